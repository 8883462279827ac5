package branch

import (
	"context"
	"math"

	"example.org/certify/exact/formulation"
	"example.org/certify/float/internal/cuts"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/tape"
	"example.org/certify/internal/search/tuning"
)

// A compound is a convex function of several columns, with a column that stands for it. Only tangent planes tie the
// two together.
type compound struct {
	source formulation.Compound
	inputs []int32
}

func (p *problem) addCompound(source formulation.Compound) {
	c := compound{source: source}
	for _, j := range source.Inputs(p.system) {
		c.inputs, p.columns[j].argument = append(c.inputs, int32(j)), true
	}
	p.compounds, p.convexTerms = append(p.compounds, c), true
}

// An envelope is one explorer's planes under a compound.
type envelope struct {
	*compound
	at     func(x []float64, slope bool) (value float64, slopes []float64, ok bool)
	x      []float64 // by input
	planes []*plane
	// At the relaxation's solution: how far the column is below the function, and the planes' duals together.
	excess, weight float64
}

// envelopes holds one for each compound.
type envelopes struct {
	list    []envelope
	touched *search.Incumbent // the last best point at which they all got a plane
}

func (e *Explorer) initEnvelopes() {
	for k := range e.compounds {
		c := &e.compounds[k]
		if f, err := c.source.Function(e.system); err == nil { // otherwise the exact explorer gets the nodes
			at := tape.Compile[float64](f.Columns())
			e.envelopes.list = append(e.envelopes.list, envelope{compound: c, at: at, x: make([]float64, len(c.inputs))})
		}
	}
}

// setPoint puts the envelope's point at z, moved by the given share of the way to the inside of the box.
func (b *box) setPoint(v *envelope, z []float64, inward float64) {
	for k, j := range v.inputs {
		x := clamp(z[j], b.lo[j], b.hi[j])
		v.x[k] = x + inward*(inside(b.lo[j], b.hi[j])-x)
	}
}

// firstPlanes gives each compound a plane inside the box.
func (e *Explorer) firstPlanes() {
	for k := range e.envelopes.list {
		v := &e.envelopes.list[k]
		added := e.touch(v, e.z, 1, math.Inf(-1))
		if !added { // the tip of a cone, say
			e.touch(v, e.lo, tuning.OffCentre, math.Inf(-1))
		}
	}
}

// measureCompounds adds to the gaps what the planes leave of each compound.
func (e *Explorer) measureCompounds() {
	if len(e.envelopes.list) == 0 {
		return
	}
	for k := range e.envelopes.list {
		e.envelopes.list[k].weight = 0
	}
	for _, w := range e.dual.weights {
		if p := e.rows[w.row].plane; p != nil {
			p.under.weight += w.value
		}
	}
	g := &e.gaps
	for k := range e.envelopes.list {
		v := &e.envelopes.list[k]
		relaxed := e.z[v.source.Column]
		e.setPoint(v, e.z, 0)
		value, _, ok := v.at(v.x, false)
		if !ok { // at the edge of the domain
			e.setPoint(v, e.z, tuning.NearestToEdge)
			value, _, ok = v.at(v.x, false)
			if !ok {
				value = math.Inf(1)
			}
		}
		v.excess = min(value-relaxed, 1+math.Abs(relaxed))
		raw := v.excess / (1 + math.Abs(relaxed))
		if !(raw > tuning.Negligible) {
			v.excess = 0
			continue
		}
		g.cut, g.rawCut = g.cut+v.weight*v.excess, max(g.rawCut, raw)
		for _, j := range v.inputs { // should planes stop gaining
			g.rawSplit[j] += raw * (e.hi[j] - e.lo[j]) / (1 + e.magnitude(j))
		}
	}
}

// A planeSeparator adds tangent planes to the compounds.
type planeSeparator struct{ *Explorer }

// Separate adds the planes that cut the solution off.
func (e planeSeparator) Separate(context.Context, *cuts.Pool) (added bool) {
	all := &e.envelopes
	for k := range all.list {
		v := &all.list[k]
		relaxed := e.z[v.source.Column]
		if v.excess > tuning.TangentShare*e.gaps.rawCut*(1+math.Abs(relaxed)) || v.weight*v.excess > tuning.TangentShare*e.gaps.cut {
			added = e.cutOff(v, e.z, relaxed+v.excess/tuning.PlaneDepthParts) || added
		}
	}
	return added
}

// cutOff adds a plane that is above floor at z. It touches the compound at z if it can. At the edge of the domain it
// touches as far inside the box as will do.
func (e *Explorer) cutOff(v *envelope, z []float64, floor float64) bool {
	added := e.touch(v, z, 0, floor)
	for inward := 1 / tuning.EdgeApproach; !added && inward > tuning.NearestToEdge; inward /= tuning.EdgeApproach {
		added = e.touch(v, z, inward, floor)
	}
	return added
}

// touch adds the plane at the point that [box.setPoint] gives, if there is one that is above floor at z.
func (e *Explorer) touch(v *envelope, z []float64, inward, floor float64) bool {
	e.setPoint(v, z, inward)
	value, slopes, ok := v.at(v.x, true)
	height := value
	for k, slope := range slopes {
		j := v.inputs[k]
		height += slope * (clamp(z[j], e.lo[j], e.hi[j]) - v.x[k])
		ok = ok && math.Abs(slope) < tuning.Steepest
	}
	ok = ok && math.Abs(value) < tuning.Largest && height > floor
	if ok {
		e.addPlane(v, value, slopes)
	}
	return ok
}
