package export

import (
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A tangency puts planes above concave functions of some inputs, all of which touch at one point. It has a
// derivation for each rule by which docs/proof-format.md shows a function concave.
type tangency struct {
	*reading
	value  *valuation
	planes map[signed]*lemma
}

// A signed column is side·column, for a side of ±1.
type signed struct{ column, side int }

func (c signed) unit() *big.Rat { return ratio.Int(int64(c.side)) }

// errCurvature is worth another attempt, since a rounded range may have hidden the sign of a factor.
var errCurvature = fmt.Errorf("%w, or no derivation was found for the curvature of its function", errShort)

func isFlat(c lifted.Column) bool { return c.Kind == lifted.Variable || c.Kind == lifted.Linear }

func (at site) tangent(s *step.Step, goal *lemma) error {
	var inputs []int
	var point []*big.Rat
	for _, touch := range s.Touches {
		inputs, point = append(inputs, touch.Column), append(point, touch.At.Rat())
	}
	t := &tangency{at.newReading(inputs), at.newValuation(inputs, point), map[signed]*lemma{}}
	weight, fact := s.Weights[0].Value.Rat(), at.facts[s.Weights[0].Fact]
	flat := fact.form.Scaled(weight)
	flat.Terms = slices.DeleteFunc(flat.Terms, func(u lifted.Term) bool { return !isFlat(at.columns[u.Column]) })
	total := at.newSum().add(times(weight, fact))
	total.addForm(minusOne, flat)
	if !t.flatten(total) {
		return errCurvature
	}
	total.addForm(one, flat.Plus(minusOne, goal.form))
	total.cancelGroups(nil)
	return total.prove(goal, one)
}

// flatten adds to a concave sum what raises it to its tangent plane, and reports whether it could.
func (t *tangency) flatten(s *sum) bool {
	var quadratic []lifted.Term
	for _, u := range s.form().Terms {
		switch {
		case t.isAffine(u.Column):
		case t.isQuadratic(u.Column):
			quadratic = append(quadratic, u)
		default:
			plane := t.plane(signed{u.Column, u.Coef.Sign()})
			if plane == nil {
				return false
			}
			s.add(times(abs(u.Coef), plane))
		}
	}
	list, sign := t.squares(lifted.Form{Terms: quadratic, Const: zero})
	if len(quadratic) > 0 && sign >= 0 {
		return false
	}
	for _, q := range list {
		s.add(t.squared(abs(q.weight), shifted(q.root, ratio.Neg(t.shortened(t.value.ofForm(q.root))))))
	}
	t.toInputs(s)
	return true
}

// plane returns the lemma that an affine function of the inputs less c is nonnegative, or nil.
//
// Each rule is given a sum that holds c, and adds what leaves a concave function of simpler columns.
func (t *tangency) plane(c signed) *lemma {
	plane, known := t.planes[c]
	if known {
		return plane
	}
	rules := []func(*sum, signed) bool{
		t.byDefinition, t.byComposition, t.norm, t.entropy, t.squaresOverConcave, t.logSumExp, t.powers, t.powerNorm,
		t.relativeEntropy, t.perspective, t.byRestating,
	}
	for _, rule := range rules {
		s := t.newSum()
		s.addForm(c.unit(), single(c.column))
		if rule(s, c) && s.coefficient(c.column).Sign() == 0 && t.flatten(s) {
			s.addForm(ratio.Neg(c.unit()), single(c.column))
			plane = s.conclude()
			break
		}
		s.release()
	}
	t.planes[c] = plane
	return plane
}

// addCancelling adds the positive multiple of a lemma that cancels c, if there is one.
func (s *sum) addCancelling(l *lemma, c signed) bool {
	if l == nil {
		return false
	}
	k := coefficientIn(l.form, c.column)
	if k.Sign() != -c.side {
		return false
	}
	s.add(times(ratio.Quo(one, abs(k)), l))
	return true
}

func (t *tangency) byDefinition(s *sum, c signed) bool {
	switch column := t.columns[c.column]; {
	case column.Kind == lifted.Linear:
		s.add(times(ratio.Neg(c.unit()), t.definition(c.column)))
	case column.Kind == lifted.Max && c.side < 0 && ratio.Cmp(t.value.of(column.A), t.value.of(column.B)) >= 0:
		s.add(times(one, t.maxAbove(c.column, column.A)))
	case column.Kind == lifted.Max && c.side < 0:
		s.add(times(one, t.maxAbove(c.column, column.B)))
	default:
		return false
	}
	return true
}

func (t *tangency) byRestating(s *sum, c signed) bool {
	_, identity := t.restated(c.column)
	if identity != nil {
		s.add(times(ratio.Neg(c.unit()), identity))
	}
	return identity != nil
}

// byComposition takes the tangent of a concave function of one column. Any function of a number is level.
func (t *tangency) byComposition(s *sum, c signed) bool {
	column := t.columns[c.column]
	if column.Function == nil {
		return false
	}
	ends, p := t.span(column.A), t.value.of(column.A)
	around := interval.Hull(ends.interval(), interval.Point(p))
	around, _ = interval.Meet(around, column.Function.Domain)
	var l *line
	switch graph := (curve{t.site, c.column, c.side, zero}); {
	case t.isNumber(column.A):
		l = graph.level(ends)
	case interval.IsPoint(around), c.side*column.Function.Shape(interval.Words(around)).Bend < 0:
		l = graph.tangent(ends, p)
	}
	if l != nil {
		s.add(l.summands...)
	}
	return l != nil
}

// A factorization is a column read as other·name, where name is k·term for a function term.
type factorization struct {
	other, name, term int
	k                 *big.Rat
}

// factorize finds a factor of a product that wraps a term of the given kind.
func (r *reading) factorize(column int, wanted func(*function.Function) bool) (f factorization, ok bool) {
	c := r.columns[column]
	if c.Kind != lifted.Product {
		return f, false
	}
	for _, pair := range [2][2]int{{c.A, c.B}, {c.B, c.A}} {
		t, wraps := r.wrapped(pair[1])
		if wraps && r.columns[t.Column].Function != nil && wanted(r.columns[t.Column].Function) {
			return factorization{pair[0], pair[1], t.Column, t.Coef}, true
		}
	}
	return f, false
}

func isLog(f *function.Function) bool { return f == function.Log }

func isReciprocal(f *function.Function) bool {
	return f.Exponent != nil && ratio.Cmp(f.Exponent, minusOne) == 0
}

// inInputs returns an affine column as a form over the inputs.
func (r *reading) inInputs(column int) lifted.Form {
	s := r.newSum()
	s.addForm(one, single(column))
	r.toInputs(s)
	return s.finish()
}

// entropyWeight reads a column as k·b·log b, for an affine b.
func (r *reading) entropyWeight(column int) (f factorization, k *big.Rat) {
	f, ok := r.factorize(column, isLog)
	if !ok || !r.isAffine(f.other) || !r.isAffine(r.columns[f.term].A) {
		return f, nil
	}
	a, b := r.inInputs(f.other), r.inInputs(r.columns[f.term].A)
	if len(a.Terms) == 0 || len(b.Terms) == 0 || direction(a, true) != direction(b, true) {
		return f, nil
	}
	return f, ratio.Mul(f.k, ratio.Quo(leading(a), leading(b)))
}

// entropy bounds b·log b from below by b times the tangent to -log(1/b).
func (t *tangency) entropy(s *sum, c signed) bool {
	f, k := t.entropyWeight(c.column)
	if k == nil || k.Sign() == c.side {
		return false
	}
	b := t.columns[f.term].A
	if t.positive(b) == nil {
		return false
	}
	line := t.newSum()
	if !t.addLogLine(line, one, t.inverse(b), t.value, f.term) {
		return false
	}
	s.add(times(abs(k), t.positive(b), line.conclude()))
	s.cancelInverse(t.inverse(b))
	s.unfoldNames(f.name)
	t.toInputs(s)
	return true
}

// squaresOverConcave bounds Σ w·l²/b, for b of one sign, by adding Σ w·(l - l₀·b/b₀)²/|b|.
func (t *tangency) squaresOverConcave(s *sum, c signed) bool {
	f, ok := t.factorize(c.column, isReciprocal)
	if !ok {
		return false
	}
	b := t.columns[f.term].A
	list, sign := t.sumOfSquares(f.other)
	magnitude := t.oneSided(f.term)
	if sign == 0 || magnitude == nil || t.value.of(b).Sign() == 0 || c.side*sign*f.k.Sign()*leading(magnitude.form).Sign() > 0 {
		return false
	}
	for _, q := range list {
		rate := t.shortened(ratio.Quo(t.value.ofForm(q.root), t.value.of(b)))
		term := t.squared(abs(ratio.Mul(q.weight, f.k)), plus(q.root, ratio.Neg(rate), single(b)))
		s.add(times(term.weight, term.factors[0], magnitude))
	}
	s.unfoldNames(f.name, f.other)
	s.cancelInverse(f.term)
	return true
}

// oneSided returns ±1/b ≥ 0 if the range of b has one sign.
func (r *reading) oneSided(inverse int) *lemma {
	ends := r.span(r.columns[inverse].A)
	for end, b := range ends {
		if b != nil && !ends.improves(end, zero) {
			return curve{site: r.site, term: inverse, side: 2*end - 1}.line(zero, zero, "range", ends).lemma()
		}
	}
	return nil
}
