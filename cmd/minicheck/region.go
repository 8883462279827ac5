package main

import (
	"cmp"
	"math/big"
	"slices"
)

// A scale (k₄, k₃, k₂, k₁, p, q) is the function exp(k₄t⁴ + k₃t³ + k₂t² + k₁t)·t^p·(log t)^q of the time t.
// A scale that comes earlier in the order of these lists, divided by a later one, tends to 0.
type scale []*big.Rat

func newScale(p, q int64) scale {
	return scale{integer(0), integer(0), integer(0), integer(0), integer(p), integer(q)}
}

var (
	scaleOfOne = newScale(0, 0)
	// logarithms holds the scales whose multiples by k₄, k₃, k₂, k₁ and p add up to the logarithm of one with q = 0.
	logarithms = []scale{newScale(4, 0), newScale(3, 0), newScale(2, 0), newScale(1, 0), newScale(0, 1)}
	// eventually is a margin that anything which tends to 0 comes to stay within.
	eventually = twoTo(-20)
)

func (s scale) cmp(other scale) int { return slices.CompareFunc(s, other, (*big.Rat).Cmp) }

// times returns s·other^k.
func (s scale) times(other scale, k *big.Rat) scale {
	product := make(scale, len(s))
	for i := range s {
		product[i] = add(s[i], mul(k, other[i]))
	}
	return product
}

// A growth is a scale times a function that lies in an interval for all large times.
type growth struct {
	factor interval
	scale  scale
}

// An expansion is a sum of growths with increasing scales.
type expansion []growth

// with adds a growth to e, whose memory it reuses.
func (e expansion) with(g growth) expansion {
	i, found := slices.BinarySearchFunc(e, g.scale, func(g growth, s scale) int { return g.scale.cmp(s) })
	if found {
		g.factor = g.factor.plus(e[i].factor)
		e = slices.Delete(e, i, i+1)
	}
	if exactlyZero.holds(g.factor) {
		return e
	}
	return slices.Insert(e, i, g)
}

func (e expansion) times(other expansion) (product expansion) {
	limit(len(e)*len(other), maxPairs, "pairs of terms in a product")
	for _, g := range e {
		for _, h := range other {
			product = product.with(growth{g.factor.times(h.factor), g.scale.times(h.scale, integer(1))})
		}
	}
	return product
}

func steady(x interval) expansion { return expansion{}.with(growth{x, scaleOfOne}) }

// lead returns one growth that holds all of e.
func (e expansion) lead() growth {
	if len(e) == 0 {
		return growth{exactlyZero, scaleOfOne}
	}
	lead := e[len(e)-1]
	if slices.ContainsFunc(e[:len(e)-1], func(g growth) bool { return !g.factor.isFinite() }) {
		return growth{everything, lead.scale}
	}
	if len(e) > 1 {
		size := lead.factor.abs().lo.value
		if size.Sign() == 0 {
			size = integer(1)
		}
		lead.factor = lead.factor.widened(mul(size, eventually))
	}
	return lead
}

// bound returns an interval that holds e for all large times.
func (e expansion) bound() interval {
	lead := e.lead()
	switch lead.scale.cmp(scaleOfOne) {
	case -1:
		return lead.factor.times(interval{whole(0), finite(eventually)})
	case 1:
		return lead.factor.times(interval{finite(quo(integer(1), eventually)), plusInfinity})
	}
	return lead.factor
}

// A region is where the unknowns range. It starts with the expansion of each that is in a box. The other is the time.
type region struct {
	*algebra
	expansions   map[*atom]expansion
	gradients    map[*atom]gradient
	feasibleOnly bool // points at which a function is not defined may be left out
}

func newRegion(g *algebra) *region {
	return &region{g, map[*atom]expansion{}, map[*atom]gradient{}, false}
}

// expand expands a polynomial in the unknowns and functions of them.
func (r *region) expand(p polynomial) (sum expansion) {
	for m, c := range p {
		for _, g := range r.expandProduct(r.factors(m)).times(steady(point(c))) {
			sum = sum.with(g)
		}
	}
	return sum
}

func (r *region) expandProduct(factors []*atom) expansion {
	if len(factors) == 2 && factors[0] == factors[1] {
		return r.expandFunction(power(integer(2)), r.expandAtom(factors[0]))
	}
	product := steady(exactlyOne)
	for _, a := range factors {
		product = product.times(r.expandAtom(a))
	}
	return product
}

func (r *region) expandAtom(a *atom) expansion {
	e, known := r.expansions[a]
	switch {
	case known:
	case a.definition != nil:
		e = r.expand(a.definition)
	case a.argument != nil:
		e = r.expandFunction(a.function, r.expandAtom(a.argument))
	default:
		e = expansion{{exactlyOne, newScale(1, 0)}}
	}
	r.expansions[a] = e
	return e
}

func (r *region) expandFunction(f function, a expansion) expansion {
	lead := a.lead()
	switch {
	case len(a) > 1 && f.isPower() && f.keepsIntegers() && f.exponent.Cmp(integer(16)) <= 0:
		product := steady(exactlyOne)
		for range f.exponent.Num().Int64() {
			product = product.times(a)
		}
		return product
	case f.isPower():
		return expansion{}.with(growth{r.checkedImage(f, lead.factor), scaleOfOne.times(lead.scale, f.exponent)})
	case f.name == "log" && lead.scale[len(logarithms)].Sign() == 0: // q, which comes last, is 0
		sum := steady(r.checkedImage(f, lead.factor))
		for i, s := range logarithms {
			sum = sum.with(growth{point(lead.scale[i]), s})
		}
		return sum
	case f.name == "exp":
		return r.expandExponential(a)
	}
	return steady(r.checkedImage(f, a.bound()))
}

func (r *region) expandExponential(a expansion) expansion {
	product := newScale(0, 0)
	var rest expansion
	for _, g := range a {
		i := slices.IndexFunc(logarithms, func(s scale) bool { return s.cmp(g.scale) == 0 })
		if i >= 0 && g.factor.isPoint() {
			product[i] = g.factor.lo.value
		} else {
			rest = append(rest, g)
		}
	}
	return expansion{}.with(growth{r.checkedImage(function{name: "exp"}, rest.bound()), product})
}

func (r *region) checkedImage(f function, x interval) interval {
	if !r.feasibleOnly && !f.isDefinedOver(x) {
		reject("%s is not evidently defined at the witness", f)
	}
	return f.image(x, r.precision)
}

// A gradient encloses a function's derivative over the box, by each unknown on which it depends.
type gradient map[*atom]interval

// add adds k times another gradient.
func (g gradient) add(k interval, other gradient) gradient {
	for x, slope := range other {
		g[x] = cmp.Or(g[x], exactlyZero).plus(k.times(slope))
	}
	return g
}

// differentiate applies the product rule.
func (r *region) differentiate(p polynomial) gradient {
	sum := gradient{}
	for m, c := range p {
		factors := r.factors(m)
		for i, a := range factors {
			others := r.expandProduct(factors[:i]).times(r.expandProduct(factors[i+1:]))
			sum.add(others.bound().scaled(c), r.differentiateAtom(a))
		}
	}
	return sum
}

// differentiateAtom applies the chain rule.
func (r *region) differentiateAtom(a *atom) gradient {
	switch {
	case r.gradients[a] != nil:
	case a.definition != nil:
		r.gradients[a] = r.differentiate(a.definition)
	case a.argument != nil:
		outer := a.function.slope(r.expandAtom(a.argument).bound(), r.precision)
		r.gradients[a] = gradient{}.add(outer, r.differentiateAtom(a.argument))
	}
	return r.gradients[a]
}
