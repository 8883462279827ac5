package export

import (
	"slices"

	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// The functions here show the sign of a column, as the laws of logarithms need it. They return nil if they cannot.

// chain returns the product of what show finds for each atom of a monomial.
func (r *reading) chain(column int, show func(int) *lemma) *lemma {
	var factors []*lemma
	for _, j := range r.factors[column] {
		factors = append(factors, show(j))
	}
	switch {
	case slices.Contains(factors, nil):
		return nil
	case len(factors) == 0:
		return r.given(constant(one), positive)
	}
	return r.newSum().add(times(one, factors...)).conclude()
}

// through turns ±term ≥ 0 into the same of a name that is a positive multiple of the term.
func (r *reading) through(name int, t lifted.Term, l *lemma) *lemma {
	if l == nil || t.Coef.Sign() < 0 {
		return nil
	}
	return r.newSum().add(times(t.Coef, l), times(l.form.Terms[0].Coef, r.definition(name))).conclude()
}

// signByRange returns column ≥ 0, which is strict if the range allows.
func (r *reading) signByRange(column int) *lemma {
	base := r.name(single(column))
	least := r.span(base)[below]
	if least == nil || least.value.Sign() < 0 {
		return nil
	}
	goal := r.lemma(single(column), nonnegative)
	if least.value.Sign() > 0 {
		goal.relation = positive
	}
	if base == column {
		return r.follows(goal, times(one, least.lemma))
	}
	return r.follows(goal, times(one, least.lemma), times(minusOne, r.definition(base)))
}

// nonnegative returns column ≥ 0.
func (r *reading) nonnegative(column int) *lemma {
	c := r.columns[column]
	switch {
	case r.signs[column] != nil:
		return r.signs[column]
	case r.positives[column] != nil:
		return r.positives[column]
	case c.Kind == lifted.Square:
		return r.square(single(c.A))
	case len(r.factors[column]) != 1:
		return r.chain(column, r.nonnegative)
	case c.Kind == lifted.Power:
		var ends span
		if c.Exponent.IsInt() && c.Exponent.Num().Bit(0) == 1 {
			if ends[below] = (&bound{value: zero, lemma: r.nonnegative(c.A)}); ends[below].lemma == nil {
				return nil
			}
		}
		return curve{site: r.site, term: column, side: -1}.line(zero, zero, "range", ends).lemma()
	}
	if t, ok := r.wrapped(column); ok && t.Coef.Sign() > 0 {
		return r.through(column, t, r.nonnegative(t.Column))
	}
	return r.signByRange(column)
}

// positive returns column > 0.
func (r *reading) positive(column int) *lemma {
	if r.positives[column] == nil {
		r.positives[column] = r.showPositive(column)
	}
	return r.positives[column]
}

func (r *reading) showPositive(column int) *lemma {
	c := r.columns[column]
	switch {
	case len(r.factors[column]) != 1:
		return r.chain(column, r.positive)
	case c.Kind == lifted.Exp:
		return r.law(column, single(column), positive)
	case c.Kind == lifted.Power && r.positive(c.A) != nil:
		return r.law(column, single(column), positive, r.positive(c.A))
	}
	pole := slices.IndexFunc(r.columns[:r.proved], func(t lifted.Column) bool { return t.HasPole() && t.A == column })
	if pole >= 0 && r.columns[pole].Function.HasEdge() {
		return r.given(single(column), positive)
	}
	if t, ok := r.wrapped(column); ok && t.Coef.Sign() > 0 && r.positive(t.Column) != nil {
		return r.through(column, t, r.positive(t.Column))
	}
	weak := r.signByRange(column)
	if weak == nil || weak.relation == positive {
		return weak
	}
	atMost := r.assume(single(column).Neg(), nonnegative)
	if pole >= 0 {
		return r.refute(atMost, r.undefined(pole, weak, atMost))
	}
	// The column may also be a factor of what has a pole.
	for j, t := range r.columns[:r.proved] {
		if !t.HasPole() || coefficientIn(lifted.Form{Terms: r.exponents(t.A)}, column).Sign() <= 0 {
			continue
		}
		if least, most := r.nonnegative(t.A), r.vanishes(t.A, atMost); least != nil && most != nil {
			return r.refute(atMost, r.undefined(j, least, most))
		}
	}
	return nil
}

// undefined returns the absurdity of bounds that confine a term's argument to its pole, where any line holds.
func (at site) undefined(term int, bounds ...*lemma) *lemma {
	absurd := at.lemma(constant(minusOne), nonnegative)
	absurd.reason = reason{rule: byLine, term: term, test: "range", premises: bounds}
	return absurd
}

// vanishes returns -column ≥ 0, for a product of powers of nonnegative columns of which one is assumed not positive.
func (r *reading) vanishes(column int, assumed *lemma) *lemma {
	c := r.columns[column]
	switch {
	case column == assumed.form.Terms[0].Column:
		return assumed
	case len(r.factors[column]) > 1:
		for _, j := range r.factors[column] {
			rest, _ := r.quotient(column, j)
			if l, other := r.vanishes(j, assumed), r.nonnegative(rest); l != nil && other != nil {
				return r.newSum().add(times(one, l, other)).conclude()
			}
		}
	case c.Kind == lifted.Power && c.Exponent.Sign() > 0:
		ends := span{{value: zero, lemma: r.nonnegative(c.A)}, {value: zero, lemma: r.vanishes(c.A, assumed)}}
		if ends[below].lemma != nil && ends[above].lemma != nil {
			return curve{site: r.site, term: column, side: 1}.line(zero, zero, "range", ends).lemma()
		}
	}
	if t, ok := r.wrapped(column); ok {
		return r.through(column, t, r.vanishes(t.Column, assumed))
	}
	return nil
}

func (at site) law(term int, f lifted.Form, r relation, premises ...*lemma) *lemma {
	l := at.lemma(f, r)
	l.reason = reason{rule: byLaw, term: term, premises: append(premises, at.domain(term)...)}
	return l
}

var reciprocal = function.Power(ratio.Int(-1))

// inverse returns the column 1/base, for a base column that has been shown positive.
func (r *reading) inverse(base int) int { return r.apply(reciprocal, base) }

// cancelInverse uses base·(1/base) = 1 throughout a sum.
func (s *sum) cancelInverse(inverse int) {
	s.eliminate(s.powerLaw(inverse), s.times(inverse, s.columns[inverse].A))
}
