package export

import (
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A summand is a weight times the forms of some lemmas. The weight is positive unless one of them is an equality.
type summand struct {
	weight  *big.Rat
	factors []*lemma
}

func times(weight *big.Rat, factors ...*lemma) summand { return summand{weight, factors} }

// A sum multiplies out summands, and remembers them as the reason for a lemma. Its coefficients are integers over one
// denominator, since reducing fractions would cost more than all the rest.
type sum struct {
	site
	products    []product
	strict      bool // some summand is positive
	unsound     bool // some summand is negative, so the sum shows nothing
	denominator big.Int
	used        []int      // the columns that have had a coefficient
	numerators  []*big.Int // by column
	listed      []bool     // by column: whether it is in used
	k, part     big.Int
}

// newSum returns an empty sum. It must not be used after finish or prove.
func (at site) newSum() *sum {
	s := &sum{}
	if n := len(at.spareSums); n > 0 {
		s, at.spareSums = at.spareSums[n-1], at.spareSums[:n-1]
	}
	s.site, s.products, s.strict, s.unsound = at, nil, false, false
	s.denominator.SetInt64(1)
	return s
}

func (s *sum) release() {
	for _, j := range s.used {
		s.listed[j] = false
	}
	s.used, s.products = s.used[:0], nil
	s.spareSums = append(s.spareSums, s)
}

func (s *sum) numerator(column int) *big.Int {
	if column >= len(s.listed) {
		more := len(s.columns) - len(s.listed)
		s.listed, s.numerators = append(s.listed, make([]bool, more)...), append(s.numerators, make([]*big.Int, more)...)
	}
	if s.numerators[column] == nil {
		s.numerators[column] = new(big.Int)
	}
	if !s.listed[column] {
		s.listed[column], s.used = true, append(s.used, column)
		s.numerators[column].SetInt64(0)
	}
	return s.numerators[column]
}

// admit makes the sum's denominator a multiple of the weight's.
func (s *sum) admit(weight *big.Rat) {
	if weight.IsInt() {
		return
	}
	growth := &s.k
	if twos := weight.Denom().TrailingZeroBits(); int(twos) == weight.Denom().BitLen()-1 {
		const headroom = 32 // so that the next weights are likely to fit
		if twos <= s.denominator.TrailingZeroBits() {
			return
		}
		growth.Lsh(one.Num(), twos-s.denominator.TrailingZeroBits()+headroom)
	} else {
		if s.part.Rem(&s.denominator, weight.Denom()).Sign() == 0 {
			return
		}
		growth.Quo(weight.Denom(), s.part.GCD(nil, nil, &s.denominator, weight.Denom()))
	}
	s.denominator.Mul(&s.denominator, growth)
	for _, j := range s.used {
		s.numerators[j].Set(s.part.Mul(s.numerators[j], growth))
	}
}

// addProduct adds the weight times some polynomials, with no reason.
func (s *sum) addProduct(weight *big.Rat, factors ...*integral) {
	s.admit(weight)
	s.addMultiple(over(&s.k, weight, &s.denominator), s.one, factors)
}

func (s *sum) addMultiple(k *big.Int, column int, factors []*integral) {
	first := factors[0]
	for i, j := range first.columns {
		if len(factors) > 1 {
			s.addMultiple(new(big.Int).Mul(k, first.coefs[i]), s.times(column, j), factors[1:])
			continue
		}
		total := s.numerator(s.times(column, j))
		total.Add(total, s.part.Mul(k, first.coefs[i]))
	}
}

// addSquare adds weight·root², for a weight ≥ 0. A dense square has many terms, so only this sum multiplies it out,
// and a checker may forget it as soon as the sum has been written.
func (s *sum) addSquare(weight *big.Rat, root lifted.Form) {
	if weight.Sign() == 0 {
		return
	}
	whole := s.integralOf(root)
	weight = ratio.Mul(weight, ratio.Mul(whole.unit, whole.unit))
	s.admit(weight)
	k, row := over(new(big.Int), weight, &s.denominator), new(big.Int)
	for i, j := range whole.columns {
		row.Mul(k, whole.coefs[i])
		s.addMultiple(row, j, []*integral{{columns: whole.columns[i : i+1], coefs: whole.coefs[i : i+1]}})
		s.addMultiple(row.Lsh(row, 1), j, []*integral{{columns: whole.columns[:i], coefs: whole.coefs[:i]}})
	}
	l := &lemma{scope: s.scope, citedOnce: true, reason: reason{rule: bySquare, root: root}}
	s.products = append(s.products, product{weight, []*lemma{l}})
}

// addForm adds k·f, with no reason. It must be taken away again, unless it is the goal that the sum is to prove.
func (s *sum) addForm(k *big.Rat, f lifted.Form) {
	whole := s.integralOf(f)
	s.addProduct(ratio.Mul(k, whole.unit), whole)
}

func (s *sum) add(summands ...summand) *sum {
	for _, term := range summands {
		if term.weight.Sign() == 0 {
			continue
		}
		isEquality := slices.ContainsFunc(term.factors, func(l *lemma) bool { return l.relation == equal })
		s.unsound = s.unsound || term.weight.Sign() < 0 && !isEquality
		weight, strict := term.weight, true
		factors := make([]*integral, len(term.factors))
		for i, l := range term.factors {
			factors[i] = s.written(l)
			weight = ratio.Mul(weight, factors[i].unit)
			strict = strict && l.relation == positive
			s.unsound = s.unsound || l.unsound
		}
		s.addProduct(weight, factors...)
		s.products, s.strict = append(s.products, product{weight, term.factors}), s.strict || strict
	}
	return s
}

func (s *sum) coefficient(column int) *big.Rat {
	if column >= len(s.listed) || !s.listed[column] || s.numerators[column].Sign() == 0 {
		return zero
	}
	if twos := s.denominator.TrailingZeroBits(); int(twos) == s.denominator.BitLen()-1 {
		return ratio.Dyadic(s.numerators[column], -int(twos))
	}
	return ratio.Frac(s.numerators[column], &s.denominator)
}

// dyadic multiplies the sum by the odd part of its denominator. What is computed from it then needs no gcd.
func (s *sum) dyadic() *sum {
	twos := s.denominator.TrailingZeroBits()
	odd := new(big.Rat).SetInt(s.part.Rsh(&s.denominator, twos))
	s.denominator.Lsh(one.Num(), twos)
	for i, p := range s.products {
		s.products[i].weight = ratio.Mul(p.weight, odd)
	}
	return s
}

// support lists the columns that have a coefficient, other than the constant.
func (s *sum) support() []int {
	return slices.DeleteFunc(slices.Clone(s.used), func(j int) bool { return j == s.one || s.numerators[j].Sign() == 0 })
}

func (s *sum) form() lifted.Form {
	var terms []lifted.Term
	for _, j := range s.support() {
		terms = append(terms, lifted.Term{Column: j, Coef: s.coefficient(j)})
	}
	return lifted.NewForm(s.coefficient(s.one), terms)
}

func (s *sum) finish() lifted.Form {
	defer s.release()
	return s.form()
}

// conclude returns the lemma that the sum is nonnegative, or positive if it plainly is.
func (s *sum) conclude() *lemma {
	l := s.lemma(s.form(), nonnegative)
	if s.strict {
		l.relation = positive
	}
	l.reason = reason{rule: byCombine, products: s.products, multiple: one}
	if s.unsound {
		at := s.site
		l.unsound = true
		l.justify = func() error { return at.blame(errShort) }
	}
	s.release()
	return l
}

// prove makes the sum the reason for a goal, of which the given multiple has been taken from it. What is left must be
// a constant, and not above 0.
func (s *sum) prove(goal *lemma, multiple *big.Rat) error {
	return s.settle(goal, reason{rule: byCombine, multiple: multiple}, goal.relation)
}

// proveWhole is prove for a goal that takes only integer values. It is the goal plus 1 that has been taken away.
func (s *sum) proveWhole(goal *lemma, multiple *big.Rat) error {
	return s.settle(goal, reason{rule: byRound, multiple: multiple}, positive)
}

func (s *sum) settle(goal *lemma, why reason, wanted relation) error {
	defer s.release()
	rest := s.numerator(s.one).Sign()
	if s.unsound || len(s.support()) > 0 || rest > 0 || rest == 0 && wanted == positive && !s.strict || rest < 0 && wanted == equal {
		return errShort
	}
	goal.reason = why
	goal.products = s.products
	return nil
}

// follows makes some summands the reason for a goal, and returns the goal. They must differ from it by a constant.
func (at site) follows(goal *lemma, summands ...summand) *lemma {
	goal.justify = func() error {
		s := at.newSum().add(summands...)
		s.addForm(minusOne, goal.form)
		return at.blame(s.prove(goal, one))
	}
	return goal
}

// rounded is follows for a new goal that takes only integer values, and that the summands show to be above -1.
func (at site) rounded(whole lifted.Form, summands ...summand) *lemma {
	goal := at.lemma(whole, nonnegative)
	goal.justify = func() error {
		s := at.newSum().add(summands...)
		s.addForm(minusOne, shifted(whole, one))
		return at.blame(s.proveWhole(goal, one))
	}
	return goal
}

// clash returns the absurdity that is the sum of some lemmas.
func (at site) clash(lemmas ...*lemma) *lemma {
	summands := make([]summand, len(lemmas))
	for i, l := range lemmas {
		summands[i] = times(one, l)
	}
	return at.follows(at.absurdity(), summands...)
}
