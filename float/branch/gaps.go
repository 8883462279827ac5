package branch

import (
	"math"
	"slices"

	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
)

// gaps says where the relaxation's solution is wrong, and what that costs by the duals.
type gaps struct {
	byColumn   []float64 // by base column: the cost that splitting it could recover
	split, cut float64   // the cost that needs splitting, and the cost that tangents recover
	rawSplit   []float64 // by base column: the relative errors, for when the duals do not see them
	rawCut     float64
	fractional bool
}

// relaxedProduct returns how far the nearer of a folded product's planes is from it at z. The plane at the corner
// (p, q) is off by (x - p)·(y - q).
func (e *Explorer) relaxedProduct(t *column, z []float64) float64 {
	p0, q0 := e.corner(t, t.cost < 0, false)
	p1, q1 := e.corner(t, t.cost < 0, true)
	x, y := z[t.a], z[t.b]
	first, second := (x-p0)*(y-q0), (x-p1)*(y-q1)
	if math.Abs(first) < math.Abs(second) {
		return first
	}
	return second
}

// measure fills in the gaps of the solution e.z, by the duals of the present combination.
func (e *Explorer) measure() {
	g, z, r := &e.gaps, e.z, e.relaxation
	g.split, g.cut, g.rawCut, g.fractional = 0, 0, 0, slices.ContainsFunc(e.integers, func(j int32) bool { return isFractional(z[j]) })
	for _, j := range e.arguments {
		g.byColumn[j], g.rawSplit[j] = 0, 0
	}
	for _, k := range r.folded {
		t := &e.columns[k]
		x, lo := z[t.a], e.lo[t.a]
		if x <= lo || x >= e.hi[t.a] {
			continue
		}
		cost := -t.cost * (x - lo) * (e.hi[t.a] - x) // a square is so far below its secant
		if t.kind != lifted.Square {
			cost = t.cost * (t.At(x) - e.lo[k] - r.secant(k)*(x-lo))
		}
		g.byColumn[t.a] += cost
		g.split += cost
	}
	for _, k := range e.products {
		t := &e.columns[k]
		var cost float64
		if r.place[k] < 0 {
			cost = math.Abs(t.cost * e.relaxedProduct(t, z))
		} else if excess := z[t.a]*z[t.b] - z[k]; t.gainsFrom(excess) {
			cost = max(-e.dual.r[k]*excess, 0)
			raw := math.Abs(excess) / (1 + math.Abs(z[k]))
			g.rawSplit[t.a] += raw
			g.rawSplit[t.b] += raw
		}
		g.byColumn[t.a] += cost
		g.byColumn[t.b] += cost
		g.split += cost
	}
	for _, k := range e.curves {
		if r.place[k] >= 0 {
			e.measureCurve(k)
		}
	}
	e.measureCompounds()
}

// gainsFrom reports whether some row gains if the term's true value is above its relaxed one by excess.
func (t *column) gainsFrom(excess float64) bool {
	return excess > 0 && t.wantsLow || excess < 0 && t.wantsHigh
}

// measureCurve books the error of a term of one column: for tangents if it is on the convex side, or else for a split.
func (e *Explorer) measureCurve(k int32) {
	g, t := &e.gaps, &e.columns[k]
	excess := t.At(clamp(e.z[t.a], e.lo[t.a], e.hi[t.a])) - e.z[k]
	e.excess[k] = 0
	raw := math.Abs(excess) / (1 + math.Abs(e.z[k]))
	if !(raw > tuning.Negligible) || !t.gainsFrom(excess) {
		return
	}
	cost := max(-e.dual.r[k]*excess, 0)
	if !finite(raw) {
		raw, cost = 1, math.Abs(e.dual.r[k])*(1+math.Abs(e.z[k]))
	}
	if excess*float64(e.bend[k]) > 2*e.slack[k] { // a tangent leaves the slack
		e.excess[k] = raw
		g.cut += cost
		g.rawCut = max(g.rawCut, raw)
		return
	}
	g.byColumn[t.a] += cost
	g.rawSplit[t.a] += raw
	g.split += cost
}
