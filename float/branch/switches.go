package branch

import (
	"context"
	"maps"
	"math"
	"slices"

	"example.org/certify/float/internal/cuts"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// Perspective cuts, after Frangioni and Gentile. A switch u is a binary that confines other columns while it is off, as
// in x ≤ M·u. A tangent L ≥ 0 of a convex function of those columns is then at least some m > 0, so
//
//	L - m·(1 - u) ≥ 0.
//
// These cuts are the tangents of the function's perspective, which is the convex hull of the two cases. The deepest
// touches where the solution would be with the switch fully on: x₀ + (x - x₀)/u, for the value x₀ that it has when off.

// A switchOff is a binary at one of its values.
type switchOff struct {
	binary int32
	at     float64
}

// A link is a row that holds only a continuous column and a binary.
type link struct {
	row            *row
	binary         int32
	value, byValue float64 // the coefficients of the column and of the binary
}

// A perspectiveSeparator cuts the convex rows, and the convex terms of the objective.
type perspectiveSeparator struct {
	*Explorer
	links       map[int32][]link
	definitions map[int32]*row // of the columns that are made from a single other
}

func (e *Explorer) newPerspectiveSeparator() perspectiveSeparator {
	s := perspectiveSeparator{e, map[int32][]link{}, map[int32]*row{}}
	isBinary := func(j int32) bool { return e.columns[j].integer && e.lo[j] == 0 && e.hi[j] == 1 }
	for i := range e.rows[:e.objectiveRow()] {
		r := &e.rows[i]
		if !e.convexTerms || !r.linear || len(r.columns) != 2 || r.paired {
			continue
		}
		if r.equal && r.fact >= e.system.ModelRows {
			s.definitions[r.columns[1]] = r
		}
		for k, j := range r.columns {
			if other := r.columns[1-k]; isBinary(other) && !isBinary(j) {
				s.links[j] = append(s.links[j], link{r, other, r.values[k], r.values[1-k]})
			}
		}
	}
	return s
}

// Separate offers a cut for each function and each of its switches that the solution leaves half on.
func (s perspectiveSeparator) Separate(_ context.Context, pool *cuts.Pool) bool {
	if len(s.links) == 0 {
		return false
	}
	offer := func(key int, bases []int32, tangent func(switchOff) (on, off *linearization)) {
		for _, u := range s.switchesOf(bases) {
			on, off := tangent(u)
			if c, ok := s.lift(on, off, u); ok {
				c.Key = key
				pool.Offer(c)
			}
		}
	}
	for i := range s.rows[:s.objectiveRow()] {
		if r := &s.rows[i]; s.isConvex(r) {
			offer(-1-i, r.bases, func(u switchOff) (on, off *linearization) { return s.tangentOfRow(r, u) })
		}
	}
	for _, k := range s.curves {
		if t := &s.columns[k]; t.cost*float64(s.bend[k]) > 0 && s.slack[k] == 0 && !s.isHuge(t.a) {
			offer(-1-len(s.rows)-int(k), []int32{t.a}, func(u switchOff) (on, off *linearization) { return s.tangentOfTerm(k, u) })
		}
	}
	return false
}

// source returns the column that j is made from, or j itself.
func (s perspectiveSeparator) source(j int32) int32 {
	if r := s.definitions[j]; r != nil {
		return r.columns[0]
	}
	return j
}

// switchesOf lists the switches of some columns that are fractional in the solution.
func (s perspectiveSeparator) switchesOf(bases []int32) (found []switchOff) {
	for _, j := range bases {
		for _, l := range s.links[s.source(j)] {
			u := switchOff{binary: l.binary}
			if l.byValue < 0 {
				u.at = 1
			}
			if on := s.onShare(u); on > tuning.LeastSwitchShare && on < 1-tuning.LeastSwitchShare && !slices.Contains(found, u) {
				found = append(found, u)
			}
		}
	}
	return found
}

func (s perspectiveSeparator) onShare(u switchOff) float64 { return math.Abs(s.z[u.binary] - u.at) }

// whenOff returns the end of a column's interval, on the given side, while a switch is off. The link that sets it may be nil.
func (s perspectiveSeparator) whenOff(j int32, side float64, u switchOff) (end float64, by *link) {
	end = s.lo[j]
	if side > 0 {
		end = s.hi[j]
	}
	for k, l := range s.links[j] {
		bound := -(l.row.constant + l.byValue*u.at) / l.value
		if l.binary == u.binary && (l.row.equal || side*l.value < 0) && side*bound < side*end {
			end, by = bound, &s.links[j][k]
		}
	}
	return end, by
}

// offAndOn returns the value x₀ of an argument while the switch is off, and the point at which the cut should touch.
func (s perspectiveSeparator) offAndOn(j int32, u switchOff) (off, on float64) {
	off, _ = s.whenOff(s.source(j), -1, u)
	if r := s.definitions[j]; r != nil {
		off = -(r.constant + r.values[0]*off) / r.values[1]
	}
	off = clamp(off, s.lo[j], s.hi[j])
	return off, s.justInside(j, off+(s.z[j]-off)/s.onShare(u))
}

// tangentOfRow returns a row's tangent L, and -L as a start for bounding it while the switch is off.
func (s perspectiveSeparator) tangentOfRow(r *row, u switchOff) (on, off *linearization) {
	on = s.linearizeRow(r, func(j int32) float64 {
		_, at := s.offAndOn(j, u)
		return at
	})
	off = &linearization{coefs: map[int32]float64{}, constant: -on.constant}
	for j, c := range on.coefs {
		off.coefs[j] = -c
	}
	return on, off
}

// tangentOfTerm does the same for L = ±(term - its tangent), whose negative is below the tangent at x₀.
func (s perspectiveSeparator) tangentOfTerm(k int32, u switchOff) (on, off *linearization) {
	bend := float64(s.bend[k])
	x0, at := s.offAndOn(s.columns[k].a, u)
	on, off = &linearization{coefs: map[int32]float64{k: bend}}, &linearization{coefs: map[int32]float64{}}
	s.addTangentTo(on, k, -bend, at)
	s.addTangentTo(off, k, bend, at)
	off.proof.Touches = nil
	s.addTangentTo(off, k, -bend, x0)
	return on, off
}

// lift returns the cut L - m·(1 - u) ≥ 0, if m is positive.
func (s perspectiveSeparator) lift(on, off *linearization, u switchOff) (cuts.Candidate, bool) {
	s.cancelByLinks(off, u)
	peak, slope := off.constant+off.coefs[u.binary]*u.at, math.Abs(off.coefs[u.binary])
	for _, j := range slices.Sorted(maps.Keys(off.coefs)) {
		if c := off.coefs[j]; j != u.binary {
			peak += max(c*s.lo[j], c*s.hi[j])
		}
	}
	size := on.size + off.size
	m := -peak - tuning.SharpMargin*size
	if !(m > tuning.Feasible*size) {
		return cuts.Candidate{}, false
	}
	sign := 1 - 2*u.at // u = sign·(binary - at)
	on.coefs[u.binary] += m * sign
	on.constant -= m * (1 - u.at)
	on.size = size
	cut, ok := on.row()
	if !ok {
		return cuts.Candidate{}, false
	}
	derive := func(step.Checker) []step.Step {
		whole := lifted.Form{Const: approx.Rat(u.at), Terms: []lifted.Term{{Column: int(u.binary), Coef: ratio.Int(int64(sign))}}}
		sides := [2]step.Side{{Weight: approx.Rat(m), Combination: on.proof}, {Weight: approx.Rat(slope), Combination: off.proof}}
		return []step.Step{{Kind: step.Either, Form: cut.Form(), Choice: &step.Choice{Whole: whole, Sides: sides}}}
	}
	return cuts.Candidate{Depth: -cut.At(s.z), Row: cut, Derive: derive}, true
}

// cancelByLinks adds to a form the rows that take out the columns which the switch confines on their rising side.
func (s perspectiveSeparator) cancelByLinks(f *linearization, u switchOff) {
	for _, j := range slices.Sorted(maps.Keys(f.coefs)) {
		if r := s.definitions[j]; r != nil {
			s.addRowTo(f, r, -f.coefs[j]/r.values[1], nil)
		}
	}
	for _, j := range slices.Sorted(maps.Keys(f.coefs)) {
		if _, l := s.whenOff(j, math.Copysign(1, f.coefs[j]), u); l != nil && f.coefs[j] != 0 {
			s.addRowTo(f, l.row, -f.coefs[j]/l.value, nil)
		}
	}
}
