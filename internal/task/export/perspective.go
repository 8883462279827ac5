package export

import (
	"slices"

	"example.org/certify/exact/curvature"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// quotientOf reads a column as u·(k/v), for affine u and v.
func (r *reading) quotientOf(column int) (f factorization, v int, ok bool) {
	f, ok = r.factorize(column, isReciprocal)
	v = r.columns[f.term].A
	return f, v, ok && r.isAffine(f.other) && r.isAffine(v)
}

// bothWays calls a rule with the factors of a product in each order, if the first is affine and the second is a name
// that is not. The rule must change nothing unless it succeeds.
func (r *reading) bothWays(column int, rule func(affine, name int) bool) bool {
	c := r.columns[column]
	applies := func(a, b int) bool {
		return r.isAffine(a) && r.columns[b].Kind == lifted.Linear && !r.isAffine(b) && rule(a, b)
	}
	return c.Kind == lifted.Product && (applies(c.A, c.B) || applies(c.B, c.A))
}

// perspective bounds v·g(u/v) by v times the plane of g, which takes the quotients for its inputs.
func (t *tangency) perspective(s *sum, c signed) bool {
	return t.bothWays(c.column, func(v, b int) bool {
		g := lifted.Form{Const: zero, Terms: slices.Clone(t.columns[b].Form.Terms)}
		g.Terms = slices.DeleteFunc(g.Terms, func(u lifted.Term) bool { return t.isAffine(u.Column) })
		quotients, ok := t.quotientsBy(g, v)
		if !ok || t.positive(v) == nil {
			return false
		}
		inner := &tangency{t.newReading(quotients), t.value, map[signed]*lemma{}}
		plane := inner.newSum()
		plane.addForm(c.unit(), g)
		if !inner.flatten(plane) {
			plane.release()
			return false
		}
		plane.addForm(ratio.Neg(c.unit()), g)
		s.add(times(one, t.positive(v), plane.conclude()))
		s.unfoldNames(b)
		for _, q := range quotients {
			f, _, _ := t.quotientOf(q)
			s.unfoldNames(f.name)
		}
		s.cancelInverse(t.inverse(v))
		t.toInputs(s)
		return true
	})
}

// quotientsBy returns the quotients by v through which g depends on the inputs, unless it does so in another way too.
func (r *reading) quotientsBy(g lifted.Form, v int) (quotients []int, ok bool) {
	isQuotient := func(j int) bool {
		_, divisor, ok := r.quotientOf(j)
		return ok && divisor == v
	}
	system := &lifted.System{Columns: r.columns}
	quotients = curvature.Inputs(system, g, func(j int) bool { return isQuotient(j) || r.isInput(j) || r.columns[j].Kind == lifted.Variable })
	return quotients, !slices.ContainsFunc(quotients, func(j int) bool { return !isQuotient(j) })
}

// relativeEntropy bounds a·(k·log u + constant) as [tangency.entropy] does. That leaves a/u, which is 1 if u is a, and a
// multiple of v if u is one of a/v.
func (t *tangency) relativeEntropy(s *sum, c signed) bool {
	return t.bothWays(c.column, func(a, b int) bool {
		terms := t.columns[b].Form.Terms
		log := t.columns[terms[0].Column]
		if len(terms) != 1 || !isLog(log.Function) || terms[0].Coef.Sign() == c.side {
			return false
		}
		u := log.A
		wrapped, wraps := t.wrapped(u)
		f, v, isQuotient := t.quotientOf(wrapped.Column)
		matches := u == a || wraps && isQuotient && f.other == a
		if !matches || t.positive(u) == nil || t.positive(a) == nil {
			return false
		}
		line := t.newSum()
		if !t.addLogLine(line, one, t.inverse(u), t.value, terms[0].Column) {
			return false
		}
		s.add(times(abs(terms[0].Coef), t.positive(a), line.conclude()))
		if u != a {
			identity := t.newSum().add(times(one, t.definition(u), monomial(t.times(v, t.inverse(u)))))
			identity.unfoldNames(f.name)
			identity.cancelInverse(f.term)
			identity.cancelInverse(t.inverse(u))
			s.eliminate(identity.conclude(), t.times(a, t.inverse(u)))
		}
		s.cancelInverse(t.inverse(u))
		s.unfoldNames(b)
		t.toInputs(s)
		return true
	})
}
