package branch

import (
	"context"
	"maps"
	"math"
	"slices"

	"example.org/certify/float/internal/cuts"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// A linearizer replaces each term of a convex row by its tangent at the solution. That says no more than the program's
// own tangents can, but it is a linear fact, and so the cuts for integers can be made from it.
type linearizer struct{ *Explorer }

// Separate offers the linearization of each convex row that the solution violates.
func (s linearizer) Separate(_ context.Context, pool *cuts.Pool) bool {
	for i := range s.rows[:s.objectiveRow()] {
		if r := &s.rows[i]; s.isConvex(r) {
			if c, ok := s.linearize(r); ok {
				c.Key = -1 - i
				pool.Offer(c)
			}
		}
	}
	return false
}

// isConvex reports whether a row is an inequality with terms, each of which is a concave summand of a bounded column.
func (e *Explorer) isConvex(r *row) bool {
	if r.linear || r.equal || len(r.products) > 0 {
		return false
	}
	for k, j := range r.columns {
		if t := &e.columns[j]; !t.source.IsBase() && (r.values[k]*float64(e.bend[j]) >= 0 || e.slack[j] != 0) {
			return false
		}
	}
	return !slices.ContainsFunc(r.bases, e.isHuge)
}

func (e *Explorer) linearize(r *row) (cuts.Candidate, bool) {
	l := e.linearizeRow(r, func(j int32) float64 { return e.justInside(j, e.z[j]) })
	cut, ok := l.row()
	if !ok {
		return cuts.Candidate{}, false
	}
	derive := func(step.Checker) []step.Step {
		return []step.Step{{Kind: step.Derive, Form: cut.Form(), Combination: l.proof}}
	}
	return cuts.Candidate{Depth: -cut.At(e.z), Row: cut, Derive: derive}, true
}

// justInside moves x a little into a column's interval, where the slope is finite even at the edge of a domain.
func (e *Explorer) justInside(j int32, x float64) float64 {
	x = clamp(x, e.lo[j], e.hi[j])
	return approx.Short(x+(inside(e.lo[j], e.hi[j])-x)*tuning.LinearizationInset, tuning.TouchBits)
}

// A linearization is a sum of rows and of tangents, which is being built.
type linearization struct {
	coefs    map[int32]float64
	constant float64
	size     float64 // of all that has been added up, over the box
	proof    step.Combination
}

// linearizeRow replaces each term of a row by its tangent at the given value of its argument.
func (e *Explorer) linearizeRow(r *row, at func(argument int32) float64) *linearization {
	l := &linearization{coefs: map[int32]float64{}}
	e.addRowTo(l, r, 1, at)
	return l
}

// addRowTo adds y times a row. at may be nil if the row is linear.
func (e *Explorer) addRowTo(l *linearization, r *row, y float64, at func(argument int32) float64) {
	l.proof.Weights = append(l.proof.Weights, step.Weight{Fact: r.fact, Value: approx.Number(math.Ldexp(y, -r.shift))})
	l.constant += y * r.constant
	l.size += math.Abs(y * r.constant)
	for k, j := range r.columns {
		if t := &e.columns[j]; !t.source.IsBase() {
			e.addTangentTo(l, j, y*r.values[k], at(t.a))
			continue
		}
		l.coefs[j] += y * r.values[k]
		l.size += math.Abs(y*r.values[k]) * e.magnitude(j)
	}
}

// addTangentTo adds a multiple of a term's tangent at x.
func (e *Explorer) addTangentTo(l *linearization, term int32, weight, x float64) {
	t := &e.columns[term]
	value, slope, _ := t.Derivatives(x)
	l.coefs[t.a] += weight * slope
	l.constant += weight * (value - slope*x)
	l.size += math.Abs(weight*value) + math.Abs(weight*slope)*e.magnitude(t.a)
	l.proof.Touches = append(l.proof.Touches, step.Touch{Column: int(t.a), At: approx.Number(x)})
}

// row returns the sum as a cut, with a margin for its rounding, unless the simplex method could not use it.
func (l *linearization) row() (*cuts.Row, bool) {
	cut := &cuts.Row{Constant: l.constant + tuning.SharpMargin*l.size}
	for _, j := range slices.Sorted(maps.Keys(l.coefs)) {
		if l.coefs[j] != 0 {
			cut.Columns, cut.Values = append(cut.Columns, j), append(cut.Values, l.coefs[j])
		}
	}
	return cut, l.size < tuning.Steepest && len(cut.Columns) > 0
}
