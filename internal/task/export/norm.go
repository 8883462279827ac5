package export

import (
	"maps"
	"math/big"
	"slices"

	"example.org/certify/exact/enclose"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// The tangents to norms: a sum of squares for the Euclidean one, and Hölder's inequality for any other.

// norm bounds y = √(Σ w·l²) from below by m = Σ w·l₀·l / n, where l₀ is l at the point and n² ≥ Σ w·l₀².
// This is the inequality of Cauchy and Schwarz. For any μ,
//
//	Σ w·(l - l₀·μ/n)² + (1 - Σ w·l₀²/n²)·μ² = y² - 2·μ·m + μ².
//
// With μ = m that contradicts m > y ≥ 0. The squares are far shorter with μ = y + ε, which contradicts m > y + ε.
func (t *tangency) norm(s *sum, c signed) bool {
	column := t.columns[c.column]
	if c.side > 0 || column.Kind != lifted.Power || ratio.Cmp(column.Exponent, half(one)) != 0 {
		return false
	}
	list, sign := t.sumOfSquares(column.A)
	if sign <= 0 {
		return false
	}
	size, values := zero, make([]*big.Rat, len(list))
	for i, q := range list {
		values[i] = t.shortened(t.value.ofForm(q.root))
		size = ratio.Add(size, ratio.Mul(q.weight, ratio.Mul(values[i], values[i])))
	}
	y := t.nonnegative(c.column)
	if size.Sign() == 0 {
		s.add(times(one, y))
		return true
	}
	root, err := enclose.Pow(size, column.Exponent, t.bits())
	if err != nil {
		return false
	}
	perLength, m := t.shortened(ratio.Quo(one, root.Hi)), constant(zero)
	for i, q := range list {
		values[i] = ratio.Mul(values[i], perLength)
		m = plus(m, ratio.Mul(q.weight, values[i]), q.root)
	}
	contradiction, mu := t.newSum(), m
	denied := t.assume(m.Plus(minusOne, y.form), positive)
	if t.isExact() {
		contradiction.add(times(one, denied, denied), times(ratio.Int(2), denied, y))
	} else {
		margin := ratio.Mul(root.Hi, ratio.Dyadic(one.Num(), -t.bits()))
		mu = shifted(y.form, margin)
		denied = t.assume(m.Plus(minusOne, mu), positive)
		raised := t.follows(t.lemma(mu, positive), times(one, y))
		contradiction.add(times(ratio.Int(2), denied, raised), times(margin, y), times(margin, raised))
	}
	for i, q := range list {
		contradiction.add(t.squared(q.weight, plus(q.root, ratio.Neg(values[i]), mu)))
	}
	contradiction.add(t.squared(ratio.Sub(one, ratio.Mul(size, ratio.Mul(perLength, perLength))), mu))
	contradiction.add(times(one, t.powerLaw(c.column)), times(one, t.definition(column.A)))
	absurd := t.absurdity()
	if contradiction.prove(absurd, one) != nil {
		return false
	}
	s.add(times(one, t.refute(denied, absurd)))
	return true
}

// A normTerm is k·power, where power is the monomial base^p.
type normTerm struct {
	k           *big.Rat
	base, power int
	root        lifted.Form // for an even p, what the model raises to it; base is that but for its sign
}

// normTerms reads y = a^q, with 0 < q < 1, as a norm: a is a sum of p-th powers, one of which may be of 1, and p·q ≥ 1.
// baseOf returns the column that is to stand for a form under an even power. p is nil if y is no norm.
func (r *reading) normTerms(y int, baseOf func(root lifted.Form) int) (terms []normTerm, p *big.Rat) {
	c := r.columns[y]
	if c.Kind != lifted.Power || c.Exponent.Sign() < 0 || ratio.Cmp(c.Exponent, one) > 0 {
		return nil, nil
	}
	terms, p = r.sumOfPowers(c.A, baseOf)
	if p == nil || ratio.Cmp(ratio.Mul(p, c.Exponent), one) < 0 {
		return nil, nil
	}
	return terms, p
}

func (r *reading) sumOfPowers(column int, baseOf func(root lifted.Form) int) (terms []normTerm, p *big.Rat) {
	whole := func(k *big.Rat, root lifted.Form, degree int64) {
		if len(root.Terms) == 0 {
			terms = append(terms, normTerm{k: ratio.Mul(k, ratio.Mul(root.Const, root.Const)), base: r.one, power: r.one})
			return
		}
		base := baseOf(root)
		terms = append(terms, normTerm{k, base, r.raised(base, degree), root})
	}
	if list, sign := r.sumOfSquares(column); sign > 0 {
		for _, q := range list {
			whole(q.weight, q.root, 2)
		}
		return terms, ratio.Int(2)
	}
	c := r.columns[column]
	if c.Kind != lifted.Linear || r.isInput(column) || c.Form.Const.Sign() < 0 {
		return nil, nil
	}
	for _, u := range c.Form.Terms {
		f := r.columns[u.Column].Function
		if f == nil || f.Exponent == nil || u.Coef.Sign() < 0 || p != nil && ratio.Cmp(p, f.Exponent) != 0 {
			return nil, nil
		}
		if p = f.Exponent; f.Degree() > 0 && f.Degree()%2 == 0 {
			whole(u.Coef, single(r.columns[u.Column].A), f.Degree())
		} else {
			terms = append(terms, normTerm{k: u.Coef, base: r.columns[u.Column].A, power: u.Column})
		}
	}
	if c.Form.Const.Sign() > 0 {
		terms = append(terms, normTerm{k: c.Form.Const, base: r.one, power: r.one})
	}
	return terms, p
}

// nameAbove returns the name of a form or of its negative, whichever is not negative at the point.
func (t *tangency) nameAbove(root lifted.Form) int {
	if t.value.ofForm(root).Sign() < 0 {
		root = root.Neg()
	}
	return t.name(root)
}

// restoreTerms undoes what normTerms has done to the terms of a column.
func (t *tangency) restoreTerms(s *sum, column int) {
	s.unfold(func(j int) bool { return j >= t.proved })
	s.multiplyOutEvenPowers(column)
}

// multiplyOutEvenPowers turns each even power in a name's definition into a product, throughout the sum.
func (s *sum) multiplyOutEvenPowers(name int) {
	for _, u := range s.columns[name].Form.Terms {
		if c := s.columns[u.Column]; c.Kind == lifted.Power && c.Degree() > 0 && c.Degree()%2 == 0 {
			s.eliminate(s.powerLaw(u.Column), u.Column)
		}
	}
}

// powerNorm bounds y = a^q from below, where a = Σ k·u^p, q < 1 and p·q ≥ 1. This is Hölder's inequality: each u is
// a geometric mean of u^p·y/a, y and 1, and the first of these add up to y. If a is 0, so is each u.
func (t *tangency) powerNorm(s *sum, c signed) bool {
	terms, p := t.normTerms(c.column, t.nameAbove)
	if c.side > 0 || p == nil {
		return false
	}
	a := t.columns[c.column].A
	if t.value.of(a).Sign() == 0 {
		return s.addCancelling(t.nonnegative(c.column), c)
	}
	outer := t.positives
	assumed := [2]*lemma{t.assume(single(a).Neg(), nonnegative), t.assume(single(a), positive)}
	t.positives = maps.Clone(outer)
	t.positives[a] = assumed[1]
	result := t.holder(c.column, terms, p)
	t.positives = outer
	if result == nil {
		return false
	}
	atZero, both := t.normAtZero(c.column, terms, assumed[0], result.form), t.lemma(result.form, nonnegative)
	if atZero == nil {
		return false
	}
	t.out.cases(t.site, both, assumed, [2]*lemma{atZero, result})
	if !s.addCancelling(both, c) {
		return false
	}
	s.unfold(func(j int) bool { return j >= t.proved })
	return true
}

// meanOfTerm reads a term's base as a geometric mean of y = a^q and the term's share of it, u^p·y/a.
func (r *reading) meanOfTerm(u normTerm, y int, p *big.Rat) mean {
	q, share := r.columns[y].Exponent, r.product(u.power, y, r.inverse(r.columns[y].A))
	scale := one // any power of the base 1 is 1 again
	if u.base != r.one {
		scale = ratio.Quo(one, ratio.Mul(p, q))
	}
	return mean{u.base, []lifted.Term{{Column: share, Coef: ratio.Mul(scale, q)}, {Column: y, Coef: ratio.Mul(scale, ratio.Sub(one, q))}}}
}

func (t *tangency) holder(y int, terms []normTerm, p *big.Rat) *lemma {
	a := t.columns[y].A
	perTotal := t.times(y, t.inverse(a))
	// The shares add up to y. That is shown apart, since it unfolds names that the result keeps.
	s, shares := t.newSum(), constant(zero)
	for _, u := range terms {
		share := t.times(u.power, perTotal)
		l := t.nonnegativeShare(u, perTotal)
		if t.value.of(u.base).Sign() > 0 {
			l = t.termMean(u, t.meanOfTerm(u, y, p), l)
		}
		if l == nil {
			return nil
		}
		s.add(times(ratio.Quo(u.k, coefficientIn(l.form, share)), l))
		shares = shares.Plus(u.k, single(share))
	}
	identity, total := t.newSum(), t.lemma(single(y).Plus(minusOne, shares), equal)
	identity.addForm(minusOne, total.form)
	identity.add(times(one, t.definition(a), monomial(perTotal)))
	identity.cancelInverse(t.inverse(a))
	t.restoreTerms(identity, a)
	if identity.prove(total, one) != nil {
		return nil
	}
	return s.add(times(one, total)).conclude()
}

// nonnegativePower returns u^p ≥ 0.
func (t *tangency) nonnegativePower(u normTerm) *lemma {
	if degree := len(t.factors[u.power]); degree > 1 {
		return t.square(single(t.raised(u.base, int64(degree/2))))
	}
	return t.nonnegative(u.power)
}

func (t *tangency) nonnegativeShare(u normTerm, perTotal int) *lemma {
	power, rest := t.nonnegativePower(u), t.positive(perTotal)
	if power == nil || rest == nil {
		return nil
	}
	return t.newSum().add(times(one, power, rest)).conclude()
}

// termMean is the inequality of the means for one term, whose base may be negative.
func (t *tangency) termMean(u normTerm, m mean, share *lemma) *lemma {
	if share == nil {
		return nil
	}
	if u.base == t.one {
		return t.arithmetic(m, t.value)
	}
	// The share is a monomial whose factors need not each be nonnegative, so its sign is given.
	t.signs[share.form.Terms[0].Column] = share
	defer delete(t.signs, share.form.Terms[0].Column)
	return t.arithmeticFromZero(m, []int{u.base})
}

// normAtZero shows the goal, which has no positive coefficient but that of y, where a ≤ 0.
func (t *tangency) normAtZero(y int, terms []normTerm, assumed *lemma, goal lifted.Form) *lemma {
	a := t.columns[y].A
	// refutation shows that the given term cannot be positive.
	refutation := func(i int, positiveTerm *lemma) *lemma {
		s := t.newSum().add(times(one, assumed), times(one, t.definition(a)))
		for k, u := range terms {
			l := t.nonnegativePower(u)
			if k == i {
				l = positiveTerm
			}
			s.add(times(u.k, l))
		}
		t.restoreTerms(s, a)
		absurd := t.absurdity()
		if s.prove(absurd, one) != nil {
			return nil
		}
		return absurd
	}
	result := t.lemma(goal, nonnegative)
	if i := slices.IndexFunc(terms, func(u normTerm) bool { return u.base == t.one }); i >= 0 {
		absurd := refutation(i, t.positive(t.one))
		if absurd == nil {
			return nil
		}
		result.reason = refutationOf(t.deny(result), absurd)
		return result
	}
	s, outer := t.newSum().add(times(coefficientIn(goal, y), t.nonnegative(y))), t.positives
	defer func() { t.positives = outer }()
	for i, u := range terms {
		above := t.assume(single(u.base), positive)
		t.positives = map[int]*lemma{u.base: above}
		power := t.positive(u.power)
		t.positives = outer
		absurd := refutation(i, power)
		if absurd == nil {
			return nil
		}
		s.add(times(ratio.Neg(coefficientIn(goal, u.base)), t.refute(above, absurd)))
	}
	s.addForm(minusOne, goal)
	if s.prove(result, one) != nil {
		return nil
	}
	return result
}
