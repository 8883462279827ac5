package export

import (
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A function's curvature may depend on the range of its argument. Each range here is at least as narrow as the one by
// which the proof's checker judges.

// rangeOf returns the best that the box and the inputs' ranges say of a base column.
func (r *reading) rangeOf(column int) span {
	ends, known := r.spans[column]
	if known {
		return ends
	}
	if r.extreme == nil {
		ends = r.outer.span(column)
	}
	for end := range ends {
		for _, b := range r.boundsOn(column, end) {
			if b != nil && ends.improves(end, b.value) {
				ends[end] = b
			}
		}
	}
	r.spans[column] = ends
	return ends
}

func (r *reading) boundsOn(column, end int) []*bound {
	c := r.columns[column]
	switch {
	case r.extreme != nil && r.isAffine(column) && !r.isNumber(column):
		return []*bound{r.extreme(column, end)}
	case r.isInput(column) || !c.IsDefined():
		return nil
	case c.Kind == lifted.Max && end == below:
		var bounds []*bound
		for _, argument := range [2]int{c.A, c.B} {
			bounds = append(bounds, r.boundFrom(r.newSum().add(times(one, r.maxAbove(column, argument))), column, end))
		}
		return bounds
	case c.Kind == lifted.Max:
		return []*bound{r.boundByTerms(column, end), r.boundOfMax(column)}
	case r.isAffine(column):
		s := r.ownSide(column, end)
		s.unfold(func(j int) bool { return j != column && !r.isInput(j) })
		return []*bound{r.boundFrom(s, column, end)}
	}
	return []*bound{r.boundByTerms(column, end), r.boundBySquares(column, end)}
}

// ownSide returns a name's definition, with the sign that the name has in a bound at this end.
func (r *reading) ownSide(column, end int) *sum {
	return r.newSum().add(times(ratio.Int(int64(1-2*end)), r.definition(column)))
}

// boundByTerms is interval arithmetic, in which some terms count as one: the quadratic part if there are others, and
// otherwise the affine part.
func (r *reading) boundByTerms(column, end int) *bound {
	s, form := r.ownSide(column, end), r.columns[column].Form
	part := slices.DeleteFunc(slices.Clone(form.Terms), func(t lifted.Term) bool { return !r.isAffine(t.Column) && !r.isQuadratic(t.Column) })
	if len(part) == len(form.Terms) {
		part = slices.DeleteFunc(part, func(t lifted.Term) bool { return !r.isAffine(t.Column) })
	}
	if len(part) > 1 {
		s.add(times(ratio.Int(int64(2*end-1)), r.definition(r.name(lifted.Form{Terms: part, Const: zero}))))
	}
	return r.boundFrom(s, column, end)
}

// productPeak returns the greatest value of k·x·y over the ranges. One of McCormick's two planes shows it, or else a mean
// of them that has no slope in x or none in y.
func (r *reading) productPeak(k *big.Rat, column int) *peak {
	x, y := r.span(r.columns[column].A), r.span(r.columns[column].B)
	paired := y // the end of y that goes with each end of x
	if k.Sign() > 0 {
		paired = span{y[above], y[below]}
	}
	shares := []*big.Rat{zero, one}
	for _, ends := range [2]span{x, paired} {
		if ends.isFinite() && ends[0].value.Sign()*ends[1].value.Sign() < 0 {
			shares = append(shares, ratio.Quo(ends[0].value, ratio.Sub(ends[0].value, ends[1].value)))
		}
	}
	var best *peak
	for _, second := range shares {
		best = lower(best, planePeak(x, y, paired, [2]*big.Rat{ratio.Mul(k, ratio.Sub(one, second)), ratio.Mul(k, second)}))
	}
	return best
}

// planePeak bounds a multiple of x·y by the planes through two corners, which have the given parts of it.
func planePeak(x, y, paired span, parts [2]*big.Rat) *peak {
	p, slopeInX, slopeInY := &peak{value: zero}, zero, zero
	for end, part := range parts {
		if part.Sign() == 0 {
			continue
		}
		a, b := x[end], paired[end]
		if a == nil || b == nil {
			return nil
		}
		slopeInX, slopeInY = ratio.Add(slopeInX, ratio.Mul(part, b.value)), ratio.Add(slopeInY, ratio.Mul(part, a.value))
		p.value = ratio.Sub(p.value, ratio.Mul(part, ratio.Mul(a.value, b.value)))
		p.summands = append(p.summands, times(abs(part), a.lemma, b.lemma))
	}
	return p.withSlope(slopeInX, x).withSlope(slopeInY, y)
}

// boundBySquares bounds a quadratic by its stationary value.
func (r *reading) boundBySquares(column, end int) *bound {
	if !r.isPolynomial(column) {
		return nil
	}
	s := r.ownSide(column, end)
	for _, q := range r.decomposition(r.columns[column].Form) {
		if len(q.root.Terms) == 0 {
			continue
		}
		if q.weight.Sign() != 1-2*end {
			s.release()
			return nil
		}
		s.add(r.squared(abs(q.weight), q.root))
	}
	return r.boundFrom(s, column, end)
}

// boundOfMax bounds a maximum from above by the greater of its arguments' bounds.
func (r *reading) boundOfMax(column int) *bound {
	cases := r.casesOfMax(column)
	if cases == nil {
		return nil
	}
	tops := [2]*bound{r.span(cases.arguments[0])[above], r.span(cases.arguments[1])[above]}
	if tops[0] == nil || tops[1] == nil {
		return nil
	}
	value, proved := ratio.Max(tops[0].value, tops[1].value), make([]*lemma, len(tops))
	for i, top := range tops {
		proved[i] = r.follows(r.lemma(boundForm(column, above, value), nonnegative), times(one, top.lemma), times(one, cases.reached[i]))
	}
	return &bound{value: value, lemma: r.join(cases.pieces, proved)}
}

// maxCases are those of a maximum (a + b + |d|) / 2: d ≤ 0, and d ≥ 0.
type maxCases struct {
	pieces    []span
	arguments [2]int    // the greater one
	reached   [2]*lemma // it less the maximum ≥ 0
}

// casesOfMax uses that |d| is its own chord on each side of 0. It returns nil if d has no bounds.
func (r *reading) casesOfMax(column int) *maxCases {
	c := r.columns[column]
	distance, difference := r.distanceOf(column)
	ends := r.widened(difference, r.span(difference), minusOne, one)
	if !ends.isFinite() {
		return nil
	}
	cases := &maxCases{pieces: r.divide(difference, ends, []*big.Rat{zero}, zero), arguments: [2]int{c.A, c.B}}
	if coefficientIn(r.columns[difference].Form, c.A).Sign() > 0 {
		cases.arguments = [2]int{c.B, c.A}
	}
	for i, piece := range cases.pieces {
		chord := curve{r.site, distance, 1, zero}.line(ratio.Int(int64(2*i-1)), zero, "ends", piece)
		s := r.newSum().add(times(half(one), chord.lemma()), times(minusOne, r.definition(column)))
		s.unfoldNames(difference)
		cases.reached[i] = s.conclude()
	}
	return cases
}

// boundFrom cancels all but ±column from a sum.
func (r *reading) boundFrom(s *sum, column, end int) *bound {
	for _, j := range s.support() {
		if r.columns[j].Kind != lifted.Product {
			continue
		}
		var p *peak
		if len(r.factors[j]) == 2 {
			p = r.productPeak(s.coefficient(j), j)
		}
		if p == nil {
			s.release()
			return nil
		}
		s.add(p.summands...)
	}
	s.cancelGroups(nil, column)
	l := s.conclude()
	if len(l.form.Terms) != 1 {
		return nil
	}
	if end == below {
		return &bound{value: ratio.Neg(l.form.Const), lemma: l}
	}
	return &bound{value: l.form.Const, lemma: l}
}

// maxAbove returns max(a, b) - a ≥ 0 for either argument a. The maximum is (a + b + |d|) / 2, where d is ±(a - b).
func (at site) maxAbove(column, argument int) *lemma {
	distance, difference := at.distanceOf(column)
	side := coefficientIn(at.columns[difference].Form, argument)
	s := at.newSum().add(times(one, at.definition(column)), times(half(one), at.absSide(distance, int64(side.Sign()))))
	s.unfoldNames(difference)
	return s.conclude()
}

// distanceOf returns the columns |d| and d of a maximum.
func (t *table) distanceOf(column int) (distance, difference int) {
	terms := t.columns[column].Form.Terms
	distance = terms[slices.IndexFunc(terms, func(u lifted.Term) bool { return t.columns[u.Column].Function == function.Abs })].Column
	return distance, t.columns[distance].A
}

// widened moves a column's finite ends outward, so that they are at least as far out as the given ones.
func (at site) widened(column int, ends span, lo, hi *big.Rat) span {
	for end, value := range [2]*big.Rat{lo, hi} {
		if ends[end] != nil && !ends.improves(end, value) {
			weaker := at.lemma(boundForm(column, end, value), nonnegative)
			ends[end] = &bound{value: value, lemma: at.follows(weaker, times(one, ends[end].lemma))}
		}
	}
	return ends
}
