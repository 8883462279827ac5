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
func (r *reading) addLogLine(s *sum, weight *big.Rat, column int, at *valuation, kept ...int) bool {
	return r.addLogTangent(s, weight, single(column), r.shortened(at.of(column)), kept) && r.boundConstantLogs(s)
}

// addLogTangent is addLogLine for a multiple of a monomial, whose value is p. It leaves logarithms of numbers in the sum.
func (r *reading) addLogTangent(s *sum, weight *big.Rat, argument lifted.Form, p *big.Rat, kept []int) bool {
	name := r.name(argument)
	if r.positive(name) == nil || p.Sign() <= 0 {
		return false
	}
	log := curve{r.site, r.apply(function.Log, name), 1, zero}
	tangent := log.logTangent(p)
	if tangent == nil {
		return false
	}
	s.add(times(weight, tangent.lemma()))
	if name != argument.Terms[0].Column {
		s.unfoldNames(name)
	}
	r.breakUp(s, log.term, kept)
	return true
}

// logTangent returns the tangent to a logarithm at p > 0. Its slope is exact, so it holds everywhere.
func (c curve) logTangent(p *big.Rat) *line {
	height := c.height(p)
	if height == nil {
		return nil
	}
	return c.line(ratio.Quo(one, p), ratio.Sub(height, one), "touch "+p.RatString(), span{})
}

// breakUp replaces a logarithm in the sum by those of its argument's factors, as far as they are positive.
func (r *reading) breakUp(s *sum, log int, kept []int) {
	t, wraps := r.wrapped(r.columns[log].A)
	if slices.Contains(kept, log) || !wraps || r.columns[t.Column].Kind > lifted.Exp || t.Coef.Sign() < 0 {
		return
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
		return
	}
	identity := lifted.NewForm(zero, append(terms, lifted.Term{Column: log, Coef: minusOne}))
	s.add(times(s.coefficient(log), r.law(log, identity, equal, premises...)))
	for _, inner := range logs {
		r.breakUp(s, inner, kept)
	}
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
