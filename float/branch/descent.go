package branch

import (
	"math"

	"example.org/certify/exact/lifted"
	"example.org/certify/float/lp"
)

// A descent is a local search over the vertices of a model with linear rows. It minimizes the objective's tangent
// plane, moves to the vertex found, and repeats. Each move improves a concave objective.
type descent struct {
	solver         *lp.Solver
	gradient, next []float64
}

const descentSteps = 20

func (e *Explorer) newDescent() *descent {
	d := &descent{solver: lp.New(e.system.Vars), gradient: make([]float64, len(e.columns)), next: make([]float64, len(e.columns))}
	for _, r := range e.modelRows {
		upper := math.Inf(1)
		if r.equal {
			upper = -r.constant
		}
		d.solver.AddRow(r.columns, r.values, -r.constant, upper)
	}
	return d
}

// descend improves the finder's point within the finder's bounds, and reports whether it ends at a vertex.
func (e *Explorer) descend() (atVertex bool) {
	f, vars := &e.finder, e.system.Vars
	if f.descent == nil {
		f.descent = e.newDescent()
	}
	d := f.descent
	for j := range vars {
		d.solver.SetBounds(j, f.lo[j], f.hi[j])
	}
	value := e.evaluate(f.x)
	if e.gaps.fractional {
		value = math.Inf(1) // rounding may have made the point infeasible
	}
	for range descentSteps {
		e.differentiate(f.x, d.gradient)
		for j := range vars {
			d.solver.SetCost(j, d.gradient[j])
		}
		if d.solver.Solve(lp.Limits{Cutoff: math.Inf(1)}) != lp.Optimal {
			break
		}
		for j, x := range d.solver.X()[:vars] {
			d.next[j] = clamp(x, f.lo[j], f.hi[j])
		}
		next, noise := e.evaluate(d.next), 1e-10*min(math.Abs(value), largest)
		if !(next <= value+noise) {
			break
		}
		copy(f.x, d.next)
		if atVertex = true; next >= value-noise {
			break
		}
		value = next
	}
	return atVertex
}

// differentiate sets g to the objective's gradient at a point that has been evaluated. An infinite slope at the edge
// of a domain gives way to the slope a little inside.
func (e *Explorer) differentiate(z, g []float64) {
	clear(g)
	g[e.objective] = 1
	for j := e.system.Objective; j >= e.system.Vars; j-- {
		switch c := &e.columns[j]; {
		case g[j] == 0:
		case c.form != nil:
			for i, k := range c.form.columns {
				g[k] += g[j] * c.form.values[i]
			}
		case c.kind <= lifted.Product:
			g[c.a] += g[j] * z[c.b]
			g[c.b] += g[j] * z[c.a]
		default:
			_, slope, _ := c.derivatives(z[c.a])
			if !(math.Abs(slope) < 1e3) && math.Abs(z[c.a]) < 1e-6 {
				_, slope, _ = c.derivatives(1e-6)
			}
			g[c.a] += g[j] * slope
		}
	}
}
