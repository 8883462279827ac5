package export

import (
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// Logarithms need positive factors. But the proof's checker also multiplies out signs and integer powers, so that
// (-x)³/y is -x³·y⁻¹, and x·x·x is x³ whatever the sign of x. The functions here do that by algebra.

// An integerPowers is k·Π column^exponent, over base columns.
type integerPowers struct {
	k       *big.Rat
	factors []lifted.Term // the coefficients are the exponents
}

// mostDegree bounds the powers that are multiplied out. A certificate has no law for a higher one.
const mostDegree = 1000

func (r *reading) isIntegerPower(column int) bool {
	return r.columns[column].Kind == lifted.Power && r.columns[column].Exponent.IsInt()
}

// isProduct reports whether a column is made of others by products, integer powers and constant multiples.
func (r *reading) isProduct(column int) bool {
	t, wraps := r.wrapped(column)
	return len(r.factors[column]) > 1 || r.isIntegerPower(column) || wraps && (r.isProduct(t.Column) || r.factorOf(t.Column).column != column)
}

// factorOf returns the name that stands for a column that is no product: that of the column, or else of its negative
// if that is nowhere below 0.
func (r *reading) factorOf(column int) signed {
	name := r.name(single(column))
	if ends := r.span(name); !ends.improves(above, zero) && ends.improves(below, zero) {
		return signed{r.name(single(column).Neg()), -1}
	}
	return signed{name, 1}
}

// integerPowersOf multiplies out a column. ok is false if a degree on the way is too high.
func (r *reading) integerPowersOf(column int) (p integerPowers, ok bool) {
	c := r.columns[column]
	switch t, wraps := r.wrapped(column); {
	case wraps:
		p, ok = r.integerPowersOf(t.Column)
		return integerPowers{ratio.Mul(p.k, t.Coef), p.factors}, ok
	case !r.isProduct(column):
		factor := r.factorOf(column)
		return integerPowers{factor.unit(), single(factor.column).Terms}, true
	case c.Kind == lifted.Power:
		if p, ok = r.integerPowersOf(c.A); ok {
			p = p.raised(c.Exponent)
		}
	default:
		p, ok = integerPowers{k: one}, true
		for _, j := range r.factors[column] {
			factor, fits := r.integerPowersOf(j)
			p = integerPowers{ratio.Mul(p.k, factor.k), lifted.NewForm(zero, slices.Concat(p.factors, factor.factors)).Terms}
			ok = ok && fits
		}
	}
	return p, ok && !slices.ContainsFunc(p.factors, func(t lifted.Term) bool { return ratio.Cmp(abs(t.Coef), ratio.Int(mostDegree)) > 0 })
}

func (p integerPowers) raised(n *big.Rat) integerPowers {
	k, times := p.k, abs(n).Num()
	if n.Sign() < 0 {
		k = ratio.Quo(one, k)
	}
	k = ratio.Frac(new(big.Int).Exp(k.Num(), times, nil), new(big.Int).Exp(k.Denom(), times, nil))
	return integerPowers{k, lifted.Form{Terms: p.factors, Const: zero}.Scaled(n).Terms}
}

// monomialOf returns the product of the factors and of their reciprocals, without k.
func (r *reading) monomialOf(p integerPowers) int {
	product := r.one
	for _, t := range p.factors {
		base := t.Column
		if t.Coef.Sign() < 0 {
			base = r.inverse(base)
		}
		product = r.times(product, r.raised(base, abs(t.Coef).Num().Int64()))
	}
	return product
}

// restated returns a product multiplied out, and the lemma column - simpler = 0. That is nil if nothing is gained.
func (r *reading) restated(column int) (simpler lifted.Form, identity *lemma) {
	p, ok := r.integerPowersOf(column)
	if !ok || !r.isProduct(column) {
		return simpler, nil
	}
	product := r.monomialOf(p)
	if len(p.factors) == 1 && !ratio.IsOne(p.factors[0].Coef) {
		product = r.apply(function.Power(p.factors[0].Coef), p.factors[0].Column)
	}
	if product == column {
		return simpler, nil
	}
	simpler = r.formOf(product).Scaled(p.k)
	return simpler, r.byAlgebra(single(column).Plus(minusOne, simpler), r.newSum(), -1)
}

// byAlgebra returns the lemma f = 0, if the sum comes to f once all products but a kept atom are multiplied out.
func (r *reading) byAlgebra(f lifted.Form, s *sum, kept int) *lemma {
	goal := r.lemma(f, equal)
	s.addForm(minusOne, f)
	isLeft := func(j int) bool { return j != kept && r.isProduct(j) && !r.isPlainInverse(j) }
	for {
		atoms := s.atoms()
		i := slices.IndexFunc(atoms, isLeft)
		if i < 0 {
			break
		}
		definition := r.multipliedOut(atoms[i])
		if definition == nil {
			return nil
		}
		s.eliminate(definition, atoms[i])
	}
	// A term and its name are one factor, which is spelled by the name for its reciprocal to cancel it.
	for _, j := range s.atoms() {
		if !r.isPlainInverse(j) {
			continue
		}
		if t, wraps := r.wrapped(r.columns[j].A); wraps {
			s.eliminate(r.definition(r.columns[j].A), t.Column)
		}
		s.cancelInverse(j)
	}
	s.unfold(func(j int) bool { _, wraps := r.wrapped(j); return wraps })
	if s.prove(goal, one) != nil {
		return nil
	}
	return goal
}

// isPlainInverse reports whether a column is the reciprocal of a factor.
func (r *reading) isPlainInverse(column int) bool {
	c := r.columns[column]
	if c.Kind != lifted.Power || !isReciprocal(c.Function) || r.isProduct(c.A) {
		return false
	}
	_, wraps := r.wrapped(c.A)
	return wraps || r.factorOf(c.A).side > 0
}

// multipliedOut returns an equation for an atom that is a product. For t = a⁻ⁿ it is the law t·aⁿ = 1 times the reciprocal of aⁿ.
func (r *reading) multipliedOut(atom int) *lemma {
	c := r.columns[atom]
	switch {
	case c.Kind == lifted.Linear:
		return r.definition(atom)
	case c.Exponent.Sign() > 0:
		return r.powerLaw(atom)
	}
	p, _ := r.integerPowersOf(atom)
	// Only the model's own reciprocals are known to be defined.
	for _, t := range p.factors {
		if t.Coef.Sign() < 0 && max(atom, r.inverse(t.Column)) >= r.proved && r.positive(t.Column) == nil {
			return nil
		}
	}
	product := r.monomialOf(p)
	return r.byAlgebra(single(atom).Plus(ratio.Neg(p.k), r.formOf(product)), r.newSum().add(times(p.k, r.powerLaw(atom), monomial(product))), atom)
}
