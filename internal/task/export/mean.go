package export

import (
	"slices"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A product of powers is convex or concave by the inequality between the arithmetic and the geometric mean.

// A mean says that the monomial geometric is a constant times the product of the parts, each to the power of its
// coefficient. The rest of the way to a total power of 1 goes to the monomial 1.
type mean struct {
	geometric int
	parts     []lifted.Term
}

// arithmetic returns the inequality between the two means, Σ k·part - k₀·geometric ≥ 0, that is tight at the point.
// Each part over the geometric mean has a logarithm below its tangent, and those logarithms add up to a constant.
func (r *reading) arithmetic(m mean, at *valuation) *lemma {
	rest := one
	for _, part := range m.parts {
		rest = ratio.Sub(rest, part.Coef)
	}
	divisor, inverse := r.name(single(m.geometric)), r.one
	if m.geometric != r.one {
		inverse = r.inverse(divisor)
	}
	if rest.Sign() < 0 || r.positive(divisor) == nil {
		return nil
	}
	lines := r.newSum()
	for _, part := range append(slices.Clone(m.parts), lifted.Term{Column: r.one, Coef: rest}) {
		share := r.times(part.Column, inverse)
		if part.Coef.Sign() == 0 || share == r.one {
			continue
		}
		argument, p := single(share), r.shortened(at.of(share))
		if r.isExact() && p.Sign() > 0 { // only the tangent at 1 is rational
			argument, p = argument.Scaled(ratio.Quo(one, p)), one
		}
		if !r.addLogTangent(lines, part.Coef, argument, p, nil) {
			return nil
		}
	}
	if r.isExact() {
		r.cancelConstantLogs(lines)
	}
	if !r.boundConstantLogs(lines) {
		return nil
	}
	if m.geometric == r.one {
		return lines.conclude()
	}
	s := r.newSum().add(times(one, lines.conclude(), r.positive(divisor)))
	s.cancelInverse(inverse)
	if divisor != m.geometric {
		s.unfoldNames(divisor)
	}
	return s.conclude()
}

// arithmeticFromZero is arithmetic where some factors of the geometric mean may be 0. It then is 0 too.
func (t *tangency) arithmeticFromZero(m mean, factors []int) *lemma {
	outer := t.positives
	cases := t.assumingPositive(factors)
	result := t.arithmetic(m, t.value)
	t.positives = outer
	for _, j := range factors {
		assumed, mayBeZero := cases[j]
		if result == nil || !mayBeZero {
			continue
		}
		s := t.newSum()
		for _, u := range result.form.Terms {
			l := t.nonnegative(u.Column)
			if u.Coef.Sign() < 0 {
				l = t.vanishes(u.Column, assumed[0])
			}
			if l == nil {
				return nil
			}
			s.add(times(abs(u.Coef), l))
		}
		atZero, both := t.lemma(result.form, nonnegative), t.lemma(result.form, nonnegative)
		s.addForm(minusOne, result.form)
		if s.prove(atZero, one) != nil {
			return nil
		}
		t.out.cases(t.site, both, assumed, [2]*lemma{atZero, result})
		result = both
	}
	return result
}

// exponents returns the powers of other columns of which a column is the product, up to a constant.
func (r *reading) exponents(column int) []lifted.Term {
	c := r.columns[column]
	if t, wraps := r.wrapped(column); wraps && t.Coef.Sign() > 0 {
		return r.exponents(t.Column)
	}
	switch c.Kind {
	case lifted.Square, lifted.Product:
		var all []lifted.Term
		for _, j := range r.factors[column] {
			all = append(all, r.exponents(j)...)
		}
		return lifted.NewForm(zero, all).Terms
	case lifted.Power:
		return lifted.Form{Terms: r.exponents(c.A), Const: zero}.Scaled(c.Exponent).Terms
	}
	return single(column).Terms
}

// meanOf reads y = Π u^p as a mean, and lists the u with p > 0. If y is to be concave, it is the geometric mean of
// the u. If it is to be convex, the one u with p > 0 is the geometric mean of y and the others, or else 1 is.
func (r *reading) meanOf(y int, concave bool) (m mean, rising []int, ok bool) {
	factors := r.exponents(y)
	if len(factors) == 0 || factors[0].Column == y {
		return m, nil, false
	}
	falling, total := []lifted.Term{{Column: y, Coef: one}}, one
	for _, u := range factors {
		if u.Coef.Sign() > 0 {
			rising = append(rising, u.Column)
		} else {
			falling, total = append(falling, lifted.Term{Column: u.Column, Coef: abs(u.Coef)}), ratio.Sub(total, u.Coef)
		}
	}
	m.geometric = r.one
	switch {
	case concave:
		return mean{y, factors}, rising, len(falling) == 1
	case len(rising) == 1:
		m.geometric, total = rising[0], coefficientIn(lifted.Form{Terms: factors}, rising[0])
	}
	m.parts = lifted.Form{Terms: falling, Const: zero}.Scaled(ratio.Quo(one, total)).Terms
	return m, rising, len(rising) <= 1
}

// powers bounds a product of powers by the inequality of the means. Where a convex one is 0, so is its tangent.
func (t *tangency) powers(s *sum, c signed) bool {
	m, rising, ok := t.meanOf(c.column, c.side > 0)
	if ok && c.side < 0 && t.value.of(c.column).Sign() == 0 {
		return s.addCancelling(t.nonnegative(c.column), c)
	}
	return ok && s.addCancelling(t.arithmeticFromZero(m, rising), c)
}
