package export

import (
	"maps"
	"math/big"

	"example.org/certify/exact/enclose"
	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// The caps on norms, which are the triangle inequality.

// capOfNorm caps y = √a by H. With the heights for levels, the cone for Y = y is 2·y²·(H - y).
func (x *barycentre) capOfNorm(c signed) *roof {
	column := x.columns[c.column]
	if c.side < 0 || column.Kind != lifted.Power || ratio.Cmp(column.Exponent, half(one)) != 0 {
		return nil
	}
	list, sign := x.sumOfSquares(column.A)
	if sign <= 0 {
		return nil
	}
	heights := x.at(single(column.A))
	for v, a := range heights {
		root, err := enclose.Pow(a, column.Exponent, x.bits())
		if err != nil {
			return nil
		}
		heights[v] = root.Hi
	}
	mean, law, two := x.newSum().add(x.mixture(heights)...).conclude(), x.powerLaw(c.column), ratio.Int(2)
	denied, absurd := x.assume(x.floorForm(c.column, heights), positive), x.absurdity()
	y := x.newSum().add(times(one, denied), times(one, mean)).conclude()
	s := x.newSum().add(x.cone(list, heights, heights, y.form)...)
	s.add(times(two, denied, y, y), times(one, law, mean), times(ratio.Neg(two), law, y))
	s.unfoldNames(column.A)
	if x.simplify(s).prove(absurd, one) != nil {
		return nil
	}
	return &roof{heights, x.refute(denied, absurd)}
}

// capOfPowerNorm caps y = a^q, where a = Σ k·u^p and p·q ≥ 1. This is Minkowski's inequality.
//
// Suppose that y is above its cap. Each w = u^p·y/a is a convex product of powers of u and y, which falls as y rises. So it
// is below the mean of its values at the corners. But the k·w add up to y, and those values to y's cap.
func (x *barycentre) capOfPowerNorm(c signed) *roof {
	terms, p := x.normTerms(c.column, x.magnitude)
	if c.side < 0 || p == nil {
		return nil
	}
	y, a := c.column, x.columns[c.column].A
	tops := make([]*roof, len(terms))
	for i, u := range terms {
		if tops[i] = x.capOfForm(x.formOf(u.base)); tops[i] == nil {
			return nil
		}
	}
	heights, parts := x.normAtCorners(terms, tops, p, x.columns[y].Exponent)
	if heights == nil {
		return nil
	}
	denied, outer := x.assume(x.floorForm(y, heights), positive), x.positives
	x.positives = maps.Clone(outer)
	defer func() { x.positives = outer }()
	x.positives[y] = x.newSum().add(times(one, denied)).add(x.mixture(heights)...).conclude()
	atMost := x.assume(single(a).Neg(), nonnegative)
	vanishes := curve{x.site, y, 1, zero}.line(zero, zero, "range", span{above: {value: zero, lemma: atMost}})
	x.positives[a] = x.refute(atMost, x.clash(x.positives[y], vanishes.lemma()))

	s, spare := x.newSum().add(times(one, denied)), heights
	for i, u := range terms {
		m := x.meanOfTerm(u, y, p)
		at := x.valuesAt([]int{m.parts[0].Column, y, u.base}, [][]*big.Rat{parts[i], heights, tops[i].heights})
		part := x.capOfFirstPart(m, tops[i], []*floor{{levels: parts[i]}, {heights, denied}}, at)
		if part == nil {
			return nil
		}
		s.add(times(u.k, part.lemma))
		spare = differences(spare, lineAt(u.k, zero, parts[i]))
	}
	excess := x.termsAbove(a, terms)
	if excess == nil {
		return nil
	}
	s.add(x.mixture(spare)...).add(times(one, excess, x.positive(x.times(y, x.inverse(a)))))
	s.cancelInverse(x.inverse(a))
	absurd := x.absurdity()
	if x.simplify(s).prove(absurd, one) != nil {
		return nil
	}
	return &roof{heights, x.refute(denied, absurd)}
}

// magnitude returns a name for |root|. A root that is not affine is a column that the proof has shown nonnegative.
func (x *barycentre) magnitude(root lifted.Form) int {
	base := x.name(root)
	if !x.isAffine(base) {
		return base
	}
	return x.name(single(x.apply(function.Abs, base)))
}

// normAtCorners returns the norm y of the caps' heights at each corner, and for each term its w there.
func (x *barycentre) normAtCorners(terms []normTerm, tops []*roof, p, q *big.Rat) (heights []*big.Rat, parts [][]*big.Rat) {
	toP, toQ := function.Power(p), function.Power(q)
	parts = make([][]*big.Rat, len(terms))
	for v := range x.corners {
		total, exact := zero, true
		for i, u := range terms {
			power := toP.Around(tops[i].heights[v], x.bits())
			if power.Hi == nil {
				return nil, nil
			}
			parts[i] = append(parts[i], power.Hi)
			total, exact = ratio.Add(total, ratio.Mul(u.k, power.Hi)), exact && interval.IsPoint(power)
		}
		norm := toQ.Around(total, x.bits())
		if norm.Hi == nil {
			return nil, nil
		}
		heights = append(heights, x.withRoom(norm.Hi, exact && interval.IsPoint(norm)))
		for _, part := range parts {
			if total.Sign() > 0 {
				part[v] = x.shortened(ratio.Mul(part[v], ratio.Quo(heights[v], total)))
			}
		}
	}
	return heights, parts
}

// termsAbove returns Σ k·power - a ≥ 0. A term differs from the model's only if its base is u = |r|, and then
//
//	u^p - r^p = (u - r)·(u + r)·Σ (u^i·r^j)², over i + j = p/2 - 1.
func (x *barycentre) termsAbove(a int, terms []normTerm) *lemma {
	s, total := x.newSum(), single(a).Neg()
	for _, u := range terms {
		total = total.Plus(u.k, x.formOf(u.power))
		if len(u.root.Terms) == 0 || x.name(u.root) == u.base {
			continue
		}
		r, distance := x.name(u.root), x.columns[u.base].Form.Terms[0].Column
		var sides [2]*lemma
		for k := range sides {
			sides[k] = x.newSum().add(times(one, x.absSide(distance, int64(1-2*k))), times(one, x.definition(u.base))).conclude()
		}
		most := int64(len(x.factors[u.power])/2 - 1)
		for i := range most + 1 {
			root := x.formOf(x.times(x.raised(u.base, i), x.raised(r, most-i)))
			s.add(times(u.k, sides[0], sides[1], x.square(root)))
		}
	}
	goal := x.lemma(total, nonnegative)
	s.addForm(minusOne, total)
	s.unfoldNames(a)
	s.multiplyOutEvenPowers(a)
	if x.simplify(s).prove(goal, one) != nil {
		return nil
	}
	return goal
}
