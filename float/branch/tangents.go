package branch

import (
	"context"
	"math"
	"slices"

	"example.org/certify/float/internal/cuts"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
)

// A tangent is a row of the program on the convex side of a term.
type tangent struct {
	row              int32
	at               float64
	bend             int8 // of the term, where the tangent was made; 0 while the row is free
	intercept, slack float64
}

// A tangentSeparator adds tangents where the solution is on the wrong side of a convex term of one column.
type tangentSeparator struct{ *Explorer }

// Separate takes the terms whose error is large, either in itself or weighed by the duals.
func (s tangentSeparator) Separate(context.Context, *cuts.Pool) (placed bool) {
	for _, k := range s.curves {
		if s.relaxation.place[k] < 0 {
			continue
		}
		cost := -s.dual.r[k] * float64(s.bend[k]) * s.excess[k] * (1 + math.Abs(s.z[k]))
		matters := s.excess[k] > tuning.TangentShare*s.gaps.rawCut || cost > tuning.TangentShare*s.gaps.cut
		if !matters {
			continue
		}
		a := s.columns[k].a
		placed = s.relaxation.addTangent(k, clamp(s.z[a], s.lo[a], s.hi[a])) || placed
	}
	return placed
}

// touchBest gives each convex term and each compound its tangent at a new best point, as Quesada and Grossmann do. If
// the model is convex, these alone close the gap for that point's integers.
func (e *Explorer) touchBest() (added bool) {
	best, r := e.w.Best(), e.relaxation
	if !e.convexTerms || best == e.envelopes.touched || best.X == nil {
		return false
	}
	e.envelopes.touched = best
	z := make([]float64, len(e.columns))
	for j, x := range best.X {
		z[j] = approx.FloatOf(x)
	}
	e.evaluate(z)
	for j := int(e.objective) + 1; j < len(z); j++ {
		if c := e.columns[j].source; c.IsDefined() {
			z[j] = approx.FloatOf(c.Form.Const)
			for _, t := range c.Form.Terms {
				z[j] += approx.FloatOf(t.Coef) * z[t.Column]
			}
		}
	}
	for k := range e.envelopes.list {
		added = e.touch(&e.envelopes.list[k], z, 0, math.Inf(-1)) || added
	}
	r.update()
	for _, k := range e.curves {
		if t := &e.columns[k]; r.place[k] >= 0 && t.needsTangents(int(e.bend[k])) {
			added = r.addTangent(k, clamp(z[t.a], e.lo[t.a], e.hi[t.a])) || added
		}
	}
	return added
}

// relaxCurve sets the bounds and the secant of a term that is a column, and frees the tangents that no longer hold.
func (r *relaxation) relaxCurve(k int32) {
	t, own, bend := &r.columns[k], &r.termRows[k], r.bend[k]
	least, most := r.image(k)
	if !(least > -tuning.Largest) {
		least = math.Inf(-1)
	}
	if !(most < tuning.Largest) {
		most = math.Inf(1)
	}
	r.solver.SetBounds(int(r.place[k]), min(least, tuning.Largest), max(most, -tuning.Largest))
	lo, hi := r.lo[t.a], r.hi[t.a]
	slope := r.secant(k)
	usable := slope != 0 && math.Abs(slope) < tuning.Steepest // a level secant says no more than the bounds
	if t.kind == lifted.Square {
		usable = finite(slope)
	}
	if usable && t.needsSecant(int(bend)) {
		r.setLine(&own.rows[0], k, lo, r.lo[k]+float64(bend)*r.slack[k], slope, bend < 0)
	} else {
		r.free(own.rows[0])
	}
	for i := range own.tangents {
		r.reviewTangent(k, &own.tangents[i])
	}
	held := slices.ContainsFunc(own.tangents, func(cut tangent) bool { return cut.bend != 0 })
	if !held && t.needsTangents(int(bend)) {
		for _, x := range [3]float64{lo, hi, inside(lo, hi)} {
			r.addTangent(k, x)
		}
	}
}

// reviewTangent frees a tangent unless the term keeps its bend from the point of tangency all through the box. It
// moves the line of an almost convex term by the present slack.
func (r *relaxation) reviewTangent(k int32, cut *tangent) {
	if cut.bend == 0 {
		return
	}
	t, bend, slack := &r.columns[k], r.bend[k], r.slack[k]
	if lo, hi := r.lo[t.a], r.hi[t.a]; t.kind != lifted.Square && bend == cut.bend && (cut.at < lo || cut.at > hi) {
		bend, slack = bendOf(t.Shape(min(lo, cut.at), max(hi, cut.at)))
	}
	switch {
	case bend != cut.bend:
		cut.bend = 0
		r.free(cut.row)
	case slack != cut.slack:
		cut.slack = slack
		lo, hi := lineBounds(cut.intercept-float64(bend)*slack, bend > 0)
		r.solver.SetRowBounds(int(cut.row), lo, hi)
	}
}

// needsTangents reports whether a term of the given bend could be wrong to its gain on its convex side.
func (t *column) needsTangents(bend int) bool {
	return bend > 0 && t.wantsLow || bend < 0 && t.wantsHigh
}

// needsSecant reports the same of its other side.
func (t *column) needsSecant(bend int) bool { return t.needsTangents(-bend) }

// setLine says that a term is above, or below, the line through (x, value).
func (r *relaxation) setLine(id *int32, k int32, x, value, slope float64, above bool) {
	lo, hi := lineBounds(value-slope*x, above)
	r.index, r.values = append(r.index[:0], r.place[r.columns[k].a], r.place[k]), append(r.values[:0], -slope, 1)
	r.setRow(id, owner{-1, k, noPlane}, r.index, r.values, lo, hi)
}

func lineBounds(intercept float64, above bool) (lo, hi float64) {
	if above {
		return intercept, math.Inf(1)
	}
	return math.Inf(-1), intercept
}

// addTangent adds a term's tangent at x. For an integer column it is the chord between the integers around x.
// When the term has its fill of tangents, the slack one farthest from x makes room.
func (r *relaxation) addTangent(k int32, x float64) bool {
	t, own := &r.columns[k], &r.termRows[k]
	lo, hi := r.lo[t.a], r.hi[t.a]
	value, slope, _ := t.Derivatives(x)
	a := &r.columns[t.a]
	checkerEnumerates := a.square != 0 || hi-lo < maxEnumerated // or else no step could use the chord
	if a.integer && hi > lo && checkerEnumerates {
		x = min(math.Floor(x), hi-1)
		value = t.At(x)
		slope, x = t.At(x+1)-value, x+0.5
		value += slope / 2
	} else if !(math.Abs(slope) < tuning.Steepest) && finite(hi-lo) { // the edge of the domain: come a step nearer to it
		nearest := inside(lo, hi)
		for _, cut := range own.tangents {
			if cut.bend != 0 && math.Abs(cut.at-x) < math.Abs(nearest-x) {
				nearest = cut.at
			}
		}
		x += (nearest - x) / tuning.EdgeApproach
		value, slope, _ = t.Derivatives(x)
	}
	if !(math.Abs(slope) < tuning.Steepest && math.Abs(value) < tuning.Largest && finite(x)) {
		return false
	}
	if slices.ContainsFunc(own.tangents, func(cut tangent) bool { return cut.bend != 0 && cut.at == x }) {
		return false
	}
	slot := slices.IndexFunc(own.tangents, func(cut tangent) bool { return cut.bend == 0 })
	if slot < 0 && len(own.tangents) >= tuning.KeptTangents {
		slot = r.pool.Stalest(len(own.tangents), func(i int) (int, float64) {
			return int(own.tangents[i].row), math.Abs(own.tangents[i].at - x)
		})
	}
	if slot < 0 {
		slot, own.tangents = len(own.tangents), append(own.tangents, tangent{row: -1})
	}
	cut := &own.tangents[slot]
	cut.at, cut.bend, cut.intercept, cut.slack = x, r.bend[k], value-slope*x, r.slack[k]
	r.setLine(&cut.row, k, x, value-float64(cut.bend)*cut.slack, slope, cut.bend > 0)
	return true
}
