package export

import (
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// newName returns a column for a form, and the lemma that they differ by 0. Unlike name, it never finds an old column,
// and the lemma ends with the site's scope.
func (at site) newName(f lifted.Form) (column int, definition *lemma) {
	column = at.addAtom(lifted.Column{Kind: lifted.Linear, Form: f})
	return column, at.given(single(column).Plus(minusOne, f), equal)
}

// A quantity is a form between 0 and a number.
type quantity struct {
	form        lifted.Form
	most        *big.Rat
	floor, roof []summand // they add up to the form, and to most less the form
}

// A minimum is the lesser of two quantities a and b. It is b + (d - |d|)/2, where d = a - b.
type minimum struct {
	site
	quantity
	// The rest are for a and for b.
	under   [2][]summand // they add up to it less the minimum
	assumed [2]*lemma    // that it is the lesser
	reached [2][]summand // under that assumption, they add up to the minimum less it
}

func (at site) lesser(a, b quantity) *minimum {
	d, definition := at.newName(a.form.Plus(minusOne, b.form))
	distance := at.addAtom(lifted.Applied(function.Abs, d))
	m := &minimum{site: at}
	m.form, m.most = b.form.Plus(half(one), single(d).Plus(minusOne, single(distance))), b.most
	// |d| is below a chord only over a finite interval.
	ends := span{{value: ratio.Neg(ratio.Ceil(b.most))}, {value: ratio.Ceil(a.most)}}
	reasons := [2][]summand{concat(a.floor, b.roof, times(one, definition)), concat(a.roof, b.floor, times(minusOne, definition))}
	for end, side := range [2]*big.Rat{minusOne, one} {
		ends[end].lemma = at.follows(at.lemma(boundForm(d, end, ends[end].value), nonnegative), reasons[end]...)
		m.assumed[end] = at.assume(affine(side, d, zero), nonnegative)
		piece := span{ends[end], {value: zero, lemma: m.assumed[end]}}
		m.reached[end] = scaled(half(one), curve{at, distance, 1, zero}.line(side, zero, "ends", piece).summands)
		m.under[end] = scaled(half(one), curve{at, distance, -1, zero}.line(ratio.Neg(side), zero, "touch "+side.RatString(), span{}).summands)
	}
	m.reached[0] = append(m.reached[0], times(one, definition))
	m.under[0] = append(m.under[0], times(minusOne, definition))
	m.floor = []summand{times(one, m.exceeds(constant(zero), nonnegative, a.floor, b.floor))}
	m.roof = concat(b.roof, m.under[1])
	return m
}

// exceeds returns that the minimum less f is in a relation to 0, given summands that show it of a and of b.
func (m *minimum) exceeds(f lifted.Form, r relation, ofA, ofB []summand) *lemma {
	goal := m.lemma(m.form.Plus(minusOne, f), r)
	denied := m.deny(goal)
	var refuted [2]*lemma
	for k, known := range [2][]summand{ofA, ofB} {
		refuted[k] = m.refute(m.assumed[k], m.follows(m.absurdity(), concat(known, m.reached[k], times(one, denied))...))
	}
	goal.reason = refutationOf(denied, m.clash(refuted[:]...))
	return goal
}

func concat(a, b []summand, more ...summand) []summand { return slices.Concat(a, b, more) }
