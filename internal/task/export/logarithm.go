package export

import (
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// The tangents here come from the logarithm: its law turns products into sums, and its tangents turn those back.

// addLogLine adds the weight times the tangent to the logarithm of a positive monomial, less that logarithm. The latter
// is broken up into the logarithms of the factors, except for a kept one.
func (r *reading) addLogLine(s *sum, weight *big.Rat, column int, at valuation, kept ...int) bool {
	name := r.name(single(column))
	p := r.shortened(at.of(column))
	if r.positive(name) == nil || p.Sign() <= 0 {
		return false
	}
	log := curve{r.site, r.apply(function.Log, name), 1, zero}
	tangent := log.logTangent(p)
	if tangent == nil {
		return false
	}
	s.add(times(weight, tangent.lemma()))
	if name != column {
		s.unfoldNames(name)
	}
	return r.breakUp(s, log.term, kept)
}

// breakUp replaces a logarithm in the sum by those of its argument's factors, as far as they go.
func (r *reading) breakUp(s *sum, log int, kept []int) bool {
	if slices.Contains(kept, log) {
		return true
	}
	argument := r.columns[log].A
	if f := r.columns[argument].Form; r.columns[argument].Kind == lifted.Linear && len(f.Terms) == 0 {
		return r.boundConstantLog(s, log, f.Const)
	}
	t, wraps := r.wrapped(argument)
	if kind := r.columns[t.Column].Kind; !wraps || kind > lifted.Exp || t.Coef.Sign() < 0 {
		return true
	}
	var terms []lifted.Term
	var premises []*lemma
	var logs []int
	addLog := func(k *big.Rat, base int) {
		premises, logs = append(premises, r.positive(base)), append(logs, r.apply(function.Log, base))
		terms = append(terms, lifted.Term{Column: logs[len(logs)-1], Coef: k})
	}
	if !ratio.IsOne(t.Coef) {
		addLog(one, r.name(constant(t.Coef)))
	}
	for _, j := range r.factors[t.Column] {
		switch c := r.columns[j]; c.Kind {
		case lifted.Exp:
			terms = append(terms, lifted.Term{Column: c.A, Coef: one})
		case lifted.Power:
			addLog(c.Exponent, c.A)
		default:
			premises = append(premises, r.positive(j))
			addLog(one, r.name(single(j)))
		}
	}
	if slices.Contains(premises, nil) {
		return false
	}
	identity := lifted.NewForm(zero, append(terms, lifted.Term{Column: log, Coef: minusOne}))
	s.add(times(s.coefficient(log), r.law(log, identity, equal, premises...)))
	return !slices.ContainsFunc(logs, func(inner int) bool { return !r.breakUp(s, inner, kept) })
}

// boundConstantLog cancels the logarithm of a number by a bound on it.
func (r *reading) boundConstantLog(s *sum, log int, number *big.Rat) bool {
	k := s.coefficient(log)
	if k.Sign() == 0 {
		return true
	}
	l := curve{r.site, log, k.Sign(), zero}.level(r.span(r.columns[log].A))
	if l != nil {
		s.add(scaled(abs(k), l.summands)...)
	}
	return l != nil
}

// exponentials returns the terms k·e^u of a column that is the logarithm of their sum. One may be k·1.
func (r *reading) exponentials(column int) []lifted.Term {
	c := r.columns[column]
	total := r.columns[c.A]
	if c.Kind != lifted.Log || total.Kind != lifted.Linear || r.isInput(c.A) || total.Form.Const.Sign() < 0 || r.positive(c.A) == nil {
		return nil
	}
	terms := slices.Clone(total.Form.Terms)
	if slices.ContainsFunc(terms, func(t lifted.Term) bool { return t.Coef.Sign() < 0 || r.columns[t.Column].Kind != lifted.Exp }) {
		return nil
	}
	if total.Form.Const.Sign() > 0 {
		terms = append(terms, lifted.Term{Column: r.one, Coef: total.Form.Const})
	}
	return terms
}

// logSumExp bounds y = log Σ k·e^u from below. With ρ = e^u / e^y, each u - y is log ρ, which is below its tangent,
// and the k·ρ add up to 1.
func (t *tangency) logSumExp(s *sum, c signed) bool {
	terms := t.exponentials(c.column)
	if c.side > 0 || terms == nil {
		return false
	}
	column := t.columns[c.column]
	inverse, lines := t.inverse(column.A), t.newSum()
	for _, u := range terms {
		share := t.times(u.Column, inverse)
		if !t.addLogLine(lines, ratio.Mul(u.Coef, t.shortened(t.value.of(share))), share, t.value, c.column) {
			return false
		}
	}
	lines.add(times(one, t.definition(column.A), monomial(inverse)))
	lines.cancelInverse(inverse)
	return s.addCancelling(lines.conclude(), c)
}
