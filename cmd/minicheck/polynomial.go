package main

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"math/big"
	"slices"
)

// A monomial is a product of atoms: their numbers in increasing order, four bytes each. The empty one is 1.
type monomial string

func (m monomial) degree() int { return len(m) / 4 }

// factor returns the number of the i-th atom.
func (m monomial) factor(i int) uint32 { return binary.BigEndian.Uint32([]byte(m[4*i : 4*i+4])) }

// times merges the two lists.
func (m monomial) times(n monomial) monomial {
	merged := make([]byte, 0, 32) // a short one then needs no allocation
	for m != "" && n != "" {
		if n[:4] < m[:4] {
			m, n = n, m
		}
		merged = append(merged, m[:4]...)
		m = m[4:]
	}
	return monomial(merged) + m + n
}

// A polynomial maps monomials to coefficients, none of which is 0. Only addTerm and addMultiple change one, and
// only while it is being built.
type polynomial map[monomial]*big.Rat

func constant(c *big.Rat) polynomial { return polynomial{}.addTerm(c, "") }

func number(n int64) polynomial { return constant(integer(n)) }

func (p polynomial) addTerm(c *big.Rat, m monomial) polynomial {
	if p[m] != nil {
		c = add(c, p[m])
	}
	p[m] = bounded(c)
	if c.Sign() == 0 {
		delete(p, m)
	}
	return p
}

func (p polynomial) addMultiple(k *big.Rat, q polynomial) polynomial {
	for m, c := range q {
		p.addTerm(mul(k, c), m)
	}
	return p
}

func (p polynomial) coefficient(m monomial) *big.Rat { return cmp.Or(p[m], new(big.Rat)) }

func (p polynomial) scaled(k *big.Rat) polynomial  { return polynomial{}.addMultiple(k, p) }
func (p polynomial) neg() polynomial               { return p.scaled(integer(-1)) }
func (p polynomial) plus(q polynomial) polynomial  { return maps.Clone(p).addMultiple(integer(1), q) }
func (p polynomial) minus(q polynomial) polynomial { return maps.Clone(p).addMultiple(integer(-1), q) }

func (p polynomial) times(q polynomial) polynomial {
	limit(len(p)*len(q), maxPairs, "pairs of terms in a product")
	product := polynomial{}
	for m, c := range p {
		for n, d := range q {
			product.addTerm(mul(c, d), m.times(n))
		}
	}
	return product
}

// width counts the terms other than the constant.
func (p polynomial) width() int {
	if p[""] != nil {
		return len(p) - 1
	}
	return len(p)
}

func (p polynomial) isConstant() bool { return p.width() == 0 }

// last returns the greatest monomial in the order of strings, which is the constant one only if there is no other.
func (p polynomial) last() (last monomial) {
	for m := range p {
		last = max(last, m)
	}
	return last
}

// key is the same for two polynomials just if they are equal.
func (p polynomial) key() string {
	var text []byte
	for _, m := range slices.Sorted(maps.Keys(p)) {
		text = fmt.Appendf(text, "%x %s ", m, p[m])
	}
	return string(text)
}

// direction is the same for two polynomials just if one is a positive multiple of the other.
func (p polynomial) direction() string {
	unit, last := polynomial{}, p.last()
	for m, c := range p {
		unit[m] = quo(c, abs(p[last]))
	}
	return unit.key()
}

// A relation compares a polynomial with 0.
type relation string

const (
	nonnegative relation = ">=0"
	positive    relation = ">0"
	zero        relation = "=0"
)

// holdsFor reports whether a number of the given sign is in the relation.
func (r relation) holdsFor(sign int) bool {
	if sign == 0 {
		return r != positive
	}
	return sign > 0 && r != zero
}

// A claim says that a polynomial is in a relation.
type claim struct {
	polynomial
	relation
}

func (c claim) isTrivial() bool { return c.isConstant() && c.holdsFor(c.coefficient("").Sign()) }
func (c claim) isAbsurd() bool  { return c.isConstant() && !c.isTrivial() }

// A claimSet holds all that its claims cover: their multiples, and their weakenings to ">=0".
type claimSet map[[2]string]bool

func (s claimSet) add(claims ...claim) claimSet {
	for _, c := range claims {
		directions := []string{c.direction()}
		if c.relation == zero {
			directions = append(directions, c.neg().direction())
		}
		for _, direction := range directions {
			s[[2]string{direction, string(c.relation)}] = true
			s[[2]string{direction, string(nonnegative)}] = true
		}
	}
	return s
}

func (s claimSet) covers(c claim) bool {
	return c.isTrivial() || s[[2]string{c.direction(), string(c.relation)}]
}
