package export

import (
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// The logarithm's law leaves logarithms of numbers in a sum. Enclosing each one costs a little room. A step that is
// tight at a rational point has none to spare, but there they add up to exactly 0, as log 12 - 2·log 2 - log 3 does.

// A constantLog is weight·log number.
type constantLog struct {
	weight, number *big.Rat
}

// constantLogs lists the columns of a sum that are logarithms of numbers.
func (r *reading) constantLogs(s *sum) []int {
	return slices.DeleteFunc(s.support(), func(j int) bool { return r.columns[j].Kind != lifted.Log || !r.isNumber(r.columns[j].A) })
}

// boundConstantLogs cancels each logarithm of a number by a bound on it, and reports whether it could.
func (r *reading) boundConstantLogs(s *sum) bool {
	for _, log := range r.constantLogs(s) {
		k := s.coefficient(log)
		l := curve{r.site, log, k.Sign(), zero}.level(r.span(r.columns[log].A))
		if l == nil {
			return false
		}
		s.add(scaled(abs(k), l.summands)...)
	}
	return true
}

// cancelConstantLogs leaves only log 1 of the logarithms of numbers, if they add up to 0. Otherwise it does nothing.
func (r *reading) cancelConstantLogs(s *sum) {
	var logs []constantLog
	for _, log := range r.constantLogs(s) {
		logs = append(logs, constantLog{s.coefficient(log), r.columns[r.columns[log].A].Form.Const})
	}
	for _, f := range factorings(logs) {
		r.addFactoring(s, f)
	}
}

// A factoring is weight·(log a + log b - log(a·b)), which is 0.
type factoring struct {
	weight, a, b *big.Rat
}

// factorings returns those that cancel a sum of logarithms, or nil if that is not 0.
//
// If it is, then the greatest integer in it has a factor in common with another. So it can be split into smaller ones.
func factorings(logs []constantLog) (list []factoring) {
	var integers []constantLog // in increasing order, with neither 1 nor a weight of 0
	add := func(weight *big.Rat, n *big.Int) {
		number := new(big.Rat).SetInt(n)
		i, found := slices.BinarySearchFunc(integers, number, func(l constantLog, n *big.Rat) int { return ratio.Cmp(l.number, n) })
		if found {
			weight = ratio.Add(weight, integers[i].weight)
			integers = slices.Delete(integers, i, i+1)
		}
		if weight.Sign() != 0 && !ratio.IsOne(number) {
			integers = slices.Insert(integers, i, constantLog{weight, number})
		}
	}
	for _, l := range logs {
		add(l.weight, l.number.Num())
		if !l.number.IsInt() {
			add(ratio.Neg(l.weight), l.number.Denom())
			list = append(list, factoring{ratio.Neg(l.weight), l.number, new(big.Rat).SetInt(l.number.Denom())})
		}
	}
	for len(integers) > 0 {
		greatest := integers[len(integers)-1]
		integers = integers[:len(integers)-1]
		a := commonFactor(greatest.number.Num(), integers)
		if a == nil {
			return nil
		}
		b := new(big.Int).Quo(greatest.number.Num(), a)
		add(greatest.weight, a)
		add(greatest.weight, b)
		list = append(list, factoring{greatest.weight, new(big.Rat).SetInt(a), new(big.Rat).SetInt(b)})
	}
	return list
}

// commonFactor returns a proper factor of n that it shares with one of some smaller numbers, or nil. The factor is
// squared as often as fits, so that a high power is split in halves.
func commonFactor(n *big.Int, smaller []constantLog) *big.Int {
	for _, l := range smaller {
		factor := new(big.Int).GCD(nil, nil, n, l.number.Num())
		if factor.BitLen() == 1 {
			continue
		}
		for {
			square := new(big.Int).Mul(factor, factor)
			if square.Cmp(n) >= 0 || new(big.Int).Rem(n, square).Sign() != 0 {
				return factor
			}
			factor = square
		}
	}
	return nil
}

// addFactoring takes the logarithm of a·[b]·[a·b]⁻¹. That is 0 since the argument is 1, and its law gives the three terms.
func (r *reading) addFactoring(s *sum, f factoring) {
	b, whole := r.name(constant(f.b)), r.name(constant(ratio.Mul(f.a, f.b)))
	unit := r.name(affine(f.a, r.times(b, r.inverse(whole)), zero))
	r.positive(unit) // for the domains of the reciprocal and the logarithm
	end := endAgainst(f.weight)
	goal, identity := r.lemma(boundForm(unit, end, one), nonnegative), r.newSum()
	identity.addForm(minusOne, goal.form)
	identity.add(times(sign(f.weight), r.powerLaw(r.inverse(whole))))
	identity.unfoldNames(unit, b, whole)
	if identity.prove(goal, one) != nil {
		return
	}
	var ends span
	ends[end] = &bound{value: one, lemma: goal}
	log := curve{r.site, r.apply(function.Log, unit), -f.weight.Sign(), zero}
	s.add(times(abs(f.weight), log.line(zero, zero, "range", ends).lemma()))
	r.breakUp(s, log.term, nil)
}
