package branch

import (
	"context"
	"math"
	"math/rand/v2"

	"example.org/certify/float/lp"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
)

// A descent is a local search over the vertices of a model with linear rows. It minimizes the objective's tangent
// plane, moves to the vertex found, and repeats. Each move improves a concave objective.
type descent struct {
	solver         *lp.Solver
	gradient, next []float64

	walk      []float64 // where the random walk between local minima stands
	walkValue float64
	random    *rand.Rand
	solves    int
	known     *search.Incumbent
	credit    float64 // the work that the walk may still do
	credited  int     // the explorer's work when credit was last given
	lastGain  int     // the explorer's work when the best point last improved
}

func (e *Explorer) newDescent() *descent {
	d := &descent{solver: lp.New(e.system.Vars), gradient: make([]float64, len(e.columns)), next: make([]float64, len(e.columns))}
	d.walk, d.walkValue, d.random = make([]float64, len(e.columns)), math.Inf(1), rand.New(rand.NewPCG(1, uint64(e.w.Nodes.Load())))
	for _, r := range e.modelRows {
		upper := math.Inf(1)
		if r.equal {
			upper = -r.constant
		}
		d.solver.AddRow(r.columns, r.values, -r.constant, upper)
	}
	return d
}

// boundDescent returns the finder's descent, with the finder's bounds.
func (e *Explorer) boundDescent() *descent {
	f := &e.finder
	if f.descent == nil {
		f.descent = e.newDescent()
	}
	for j := range e.system.Vars {
		f.descent.solver.SetBounds(j, f.lo[j], f.hi[j])
	}
	return f.descent
}

// solveDescent sets x to the vertex of least cost, and reports whether there is one.
func (e *Explorer) solveDescent(ctx context.Context, costs, x []float64) bool {
	f, d, vars := &e.finder, e.finder.descent, e.system.Vars
	for j := range vars {
		d.solver.SetCost(j, costs[j])
	}
	d.solves++
	status := solveWithin(ctx, d.solver, lp.Limits{Cutoff: math.Inf(1)})
	if status != lp.Optimal {
		return false
	}
	for j, value := range d.solver.X()[:vars] {
		x[j] = clamp(value, f.lo[j], f.hi[j])
	}
	return true
}

// descend improves the finder's point within the finder's bounds, and reports whether it ends at a vertex.
func (e *Explorer) descend(ctx context.Context, feasibleStart bool) (atVertex bool) {
	f, d := &e.finder, e.boundDescent()
	value := e.evaluate(f.x)
	if !feasibleStart {
		value = math.Inf(1)
	}
	for range tuning.DescentSteps {
		e.differentiate(f.x, d.gradient)
		solved := e.solveDescent(ctx, d.gradient, d.next)
		if !solved {
			break
		}
		next, noise := e.evaluate(d.next), tuning.DescentNoise*min(math.Abs(value), tuning.Largest)
		if !(next <= value+noise) {
			break
		}
		copy(f.x, d.next)
		atVertex = true
		if next >= value-noise {
			break
		}
		value = next
	}
	return atVertex
}

// randomWalk walks from one local minimum to another: it throws a few variables to an end of their range, and descends
// from there. It gets a share of the work that shrinks while the best point stands.
func (e *Explorer) randomWalk(ctx context.Context) {
	f, d, best := &e.finder, e.finder.descent, e.w.Best()
	if d == nil || best == nil || best.X == nil || len(e.integers) > 0 || len(f.movable) == 0 {
		return
	}
	if best != d.known {
		d.known, d.lastGain = best, e.work()
		for j, x := range best.X {
			d.walk[j] = approx.FloatOf(x)
		}
		d.walkValue = e.evaluate(d.walk)
	}
	share := tuning.WalkShare * max(float64(d.lastGain+tuning.WalkGrace)/float64(e.work()+tuning.WalkGrace), tuning.LeastWalkShare)
	d.credit += share * float64(e.work()-d.credited)
	for d.credit > 0 && ctx.Err() == nil {
		before := d.solver.Iterations() + tuning.SolveWork*d.solves
		copy(f.x, d.walk)
		for range 1 + d.random.IntN(tuning.WalkMoves) {
			m := f.movable[d.random.IntN(len(f.movable))]
			f.x[m.column] = m.lo
			if d.walk[m.column]-m.lo < (m.hi-m.lo)*d.random.Float64()*tuning.WalkUpward {
				f.x[m.column] = m.hi
			}
		}
		atVertex := e.descend(ctx, false)
		if atVertex {
			// Metropolis's rule: a minimum that is worse by Δ is accepted with probability exp(-Δ/temperature).
			allowed := tuning.WalkTemperature * d.random.ExpFloat64() * (e.wanted() - f.rootValue)
			value := e.evaluate(f.x)
			if value < d.walkValue+allowed {
				copy(d.walk, f.x)
				d.walkValue = value
				e.offer(ctx, f.x, tuning.Feasible)
			}
		}
		d.credit -= float64(d.solver.Iterations() + tuning.SolveWork*d.solves - before)
	}
	d.credited = e.work()
}

// differentiate sets g to the objective's gradient at a point that has been evaluated. An infinite slope at the edge
// of a domain gives way to the slope a little inside.
func (e *Explorer) differentiate(z, g []float64) {
	clear(g)
	g[e.objective] = 1
	e.pullBack(z, g)
}

// pullBack turns the coefficients g of a form into its derivatives, by the chain rule.
func (e *Explorer) pullBack(z, g []float64) {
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
			_, slope, _ := c.Derivatives(z[c.a])
			if !(math.Abs(slope) < tuning.DescentSteepest) && math.Abs(z[c.a]) < tuning.DescentInset {
				_, slope, _ = c.Derivatives(tuning.DescentInset)
			}
			g[c.a] += g[j] * slope
		}
	}
}
