package main

import (
	"math/big"
	"strings"
)

// multiply multiplies out, and leaves like terms apart.
func multiply(a, b []term) []term {
	limitProduct(a, b)
	product := make([]term, 0, len(a)*len(b))
	for _, s := range a {
		for _, t := range b {
			product = append(product, term{new(big.Int).Mul(s.coefficient, t.coefficient), s.monomial.times(t.monomial)})
		}
	}
	return product
}

func limitProduct(a, b []term) {
	limit(len(a)*len(b), maxPairs, "pairs of terms in a product")
	limit(size(a)*len(b)+size(b)*len(a), maxProductBits, "bits in a product")
}

func size(terms []term) (bits int) {
	for _, t := range terms {
		bits += t.coefficient.BitLen() + 32*t.monomial.degree()
	}
	return bits
}

// A tally is a polynomial with integer coefficients that is being summed.
type tally map[monomial]*big.Int

// add adds k times the terms. This is where a check spends most of its time.
func (s tally) add(k *big.Int, terms []term) tally {
	var product big.Int
	for _, t := range terms {
		sum := s[t.monomial]
		if sum == nil {
			sum = new(big.Int)
			s[t.monomial] = sum
		}
		sum.Add(sum, product.Mul(k, t.coefficient))
	}
	return s
}

// squareRule multiplies each pair of terms only once, since dense squares can be most of a certificate's work.
func (c *checker) squareRule() *fact {
	f, terms := &fact{relation: nonnegative}, c.terms()
	limitProduct(terms, terms)
	twice := multiply(terms, []term{{big.NewInt(2), ""}})
	for i, t := range terms {
		f.terms = append(f.terms, multiply([]term{t}, append(twice[:i:i], t))...)
	}
	return f
}

func (c *checker) combineRule() *fact {
	f := c.claimed()
	c.confirmSum(f, f.terms, f.relation)
	return f
}

func (c *checker) roundRule() *fact {
	f := c.claimed()
	if f.relation != nonnegative || !c.isWhole(f.claim().polynomial) {
		reject("only a whole polynomial can be rounded, to >=0")
	}
	c.confirmSum(f, append([]term{{big.NewInt(1), ""}}, f.terms...), positive)
	return f
}

// confirmSum reads a multiplier and products, and confirms that they put the goal in the wanted relation.
// Their assumptions become those of f.
func (c *checker) confirmSum(f *fact, goal []term, wanted relation) {
	multiplier := parseInteger(c.word())
	if multiplier.Sign() <= 0 {
		reject("the multiplier is not positive")
	}
	rest := tally{"": new(big.Int)}.add(multiplier, goal)
	known := zero // the relation of the sum of the products so far
	for c.more() {
		weight, terms, sign := c.readProduct(f)
		rest.add(weight.Neg(weight), terms)
		if known == zero || sign == positive { // a sum is as strong as its strongest term: >0, then >=0, then =0
			known = sign
		}
	}
	for m, coefficient := range rest {
		if m != "" && coefficient.Sign() != 0 {
			reject("the products differ from the claim by more than a constant")
		}
	}
	slack := rest[""].Sign()
	if slack > 0 {
		known = positive
	}
	if slack < 0 || (wanted != nonnegative && wanted != known) {
		reject("the products do not show that the claim is %s", wanted)
	}
}

// readProduct reads a word such as 3*f*g, which f cites. It returns the weight, the product of the factors, and
// what is known of the whole.
func (c *checker) readProduct(f *fact) (weight *big.Int, terms []term, sign relation) {
	words := strings.Split(c.word(), "*")
	weight = parseInteger(words[0])
	terms = []term{{big.NewInt(1), ""}}
	sign = positive
	signed := weight.Sign() > 0
	for i, label := range words[1:] {
		var factor []term
		if a := c.atomByLabel[label]; a != nil {
			factor, signed = []term{{big.NewInt(1), a.monomial}}, false
		} else {
			premise := c.fact(label)
			f.cite(premise)
			factor = premise.terms
			if sign == positive || premise.relation == zero { // a product is as weak as its weakest factor
				sign = premise.relation
			}
		}
		if i > 0 {
			factor = multiply(terms, factor)
		}
		terms = factor
	}
	if !signed && sign != zero {
		reject("a product without an equality has an atom, or a weight that is not positive")
	}
	return weight, terms, sign
}
