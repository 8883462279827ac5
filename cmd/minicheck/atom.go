package main

import (
	"encoding/binary"
	"math/big"
	"slices"
)

// An atom is a variable, the name of a polynomial, or a function of another atom.
type atom struct {
	monomial   monomial   // the atom alone
	definition polynomial // of a name
	function   function   // of an application, with its argument
	argument   *atom
	whole      bool // it takes only integer values
	inModel    bool // it is an application that the model makes, so it is defined at every feasible point
}

func (a *atom) isVariable() bool { return a.definition == nil && a.argument == nil }

func (a *atom) polynomial() polynomial { return polynomial{a.monomial: integer(1)} }

// An algebra makes each atom once, and knows the claims that need no proof.
type algebra struct {
	atoms        []*atom
	names        map[string]*atom // by the key of the definition
	applications map[[2]string]*atom
	given        claimSet
	precision    int // of enclosures, in bits
}

func newAlgebra() *algebra {
	return &algebra{names: map[string]*atom{}, applications: map[[2]string]*atom{}, given: claimSet{}, precision: 128}
}

func (g *algebra) newAtom(a *atom) *atom {
	a.monomial = monomial(binary.BigEndian.AppendUint32(nil, uint32(len(g.atoms))))
	g.atoms = append(g.atoms, a)
	return a
}

func (g *algebra) factors(m monomial) []*atom {
	factors := make([]*atom, m.degree())
	for i := range factors {
		factors[i] = g.atoms[m.factor(i)]
	}
	return factors
}

// asAtom returns the atom that p is, or nil.
func (g *algebra) asAtom(p polynomial) *atom {
	m := p.last()
	if len(p) == 1 && m.degree() == 1 && equals(p[m], 1) {
		return g.atoms[m.factor(0)]
	}
	return nil
}

func (g *algebra) isWhole(p polynomial) bool {
	for m, c := range p {
		if !c.IsInt() || slices.ContainsFunc(g.factors(m), func(a *atom) bool { return !a.whole }) {
			return false
		}
	}
	return true
}

func (g *algebra) isLinearInVariables(p polynomial) bool {
	for m := range p {
		if m.degree() > 1 || m.degree() == 1 && !g.atoms[m.factor(0)].isVariable() {
			return false
		}
	}
	return true
}

// name returns [p].
func (g *algebra) name(p polynomial) *atom {
	if a := g.asAtom(p); a != nil && a.argument == nil {
		return a
	}
	key := p.key()
	if g.names[key] == nil {
		a := g.newAtom(&atom{definition: p, whole: g.isWhole(p)})
		g.names[key] = a
		g.given.add(claim{a.polynomial().minus(p), zero})
	}
	return g.names[key]
}

// application returns the atom f([p]).
func (g *algebra) application(f function, p polynomial) *atom {
	argument := g.name(p)
	key := [2]string{f.String(), string(argument.monomial)}
	if g.applications[key] != nil {
		return g.applications[key]
	}
	a := g.newAtom(&atom{function: f, argument: argument, whole: argument.whole && f.keepsIntegers()})
	g.applications[key] = a
	if f.name == "floor" {
		a.whole = true
		fractionalPart := argument.polynomial().minus(a.polynomial())
		g.given.add(claim{fractionalPart, nonnegative}, claim{number(1).minus(fractionalPart), positive})
	}
	return a
}

// apply returns f(p), as a constant if it is a rational one.
func (g *algebra) apply(f function, p polynomial) polynomial {
	if p.isConstant() {
		x := point(p.coefficient(""))
		if !f.isDefinedOver(x) {
			reject("%s is not defined at %.40s", f, x.lo)
		}
		if value := f.image(x, 0); value.isPoint() {
			return constant(value.lo.value)
		}
	}
	return g.application(f, p).polynomial()
}

func (g *algebra) call(name string, p polynomial) polynomial { return g.apply(function{name: name}, p) }

// product returns p·q. It multiplies out only small linear factors, so that a product of sums stays short.
func (g *algebra) product(p, q polynomial) polynomial {
	small := p.width()*q.width() <= max(1024, p.width(), q.width())
	if small && g.isLinearInVariables(p) && g.isLinearInVariables(q) {
		return p.times(q)
	}
	return g.unexpandedProduct(p, q)
}

// unexpandedProduct returns p·q as one term, unless a factor is constant.
func (g *algebra) unexpandedProduct(p, q polynomial) polynomial {
	if p.isConstant() || q.isConstant() {
		return p.times(q)
	}
	return g.asFactor(p).times(g.asFactor(q))
}

// asFactor returns p as a multiple of one atom.
func (g *algebra) asFactor(p polynomial) polynomial {
	if len(p) > 1 {
		return g.name(p).polynomial()
	}
	m := p.last()
	return g.name(polynomial{m: integer(1)}).polynomial().scaled(p[m])
}

func (g *algebra) power(p polynomial, exponent *big.Rat) polynomial {
	switch {
	case equals(exponent, 0):
		return number(1)
	case equals(exponent, 1):
		return p
	case equals(exponent, 2):
		return g.product(p, p)
	}
	return g.apply(power(exponent), p)
}

// quotient returns p/q. It makes the atom 1/q even where that cancels, since q = 0 stays infeasible.
func (g *algebra) quotient(p, q polynomial) polynomial {
	inverse := g.power(q, integer(-1))
	k := quo(p.coefficient(q.last()), q[q.last()])
	if rest := p.minus(q.scaled(k)); rest.isConstant() {
		return constant(k).plus(rest.times(inverse))
	}
	return g.product(p, inverse)
}

// max uses max(a, b) = (a + b + |a - b|) / 2.
func (g *algebra) max(p, q polynomial) polynomial {
	if difference := p.minus(q); difference.isConstant() {
		if difference.coefficient("").Sign() < 0 {
			return q
		}
		return p
	}
	a, b := g.name(p), g.name(q)
	distance := g.call("abs", a.polynomial().minus(b.polynomial()))
	greatest := g.name(distance.plus(a.polynomial()).plus(b.polynomial()).scaled(fraction(1, 2)))
	greatest.whole = a.whole && b.whole
	return greatest.polynomial()
}
