package main

import "math/big"

// The functions here enclose an elementary function at a rational, with an error near 2^-bits. The enclosures are
// right whatever bits is. Only their widths depend on it.

// series encloses 1 + c₁·y + c₂·y² + ..., where step(n) is c_n / c_(n-1) as a fraction. That must be at most 1,
// and at most 1/2 once it is multiplied by |y|.
//
// It counts in units of 2^-bits. Rounding y costs a term at most 1 unit, and its own two roundings 1 each.
// It inherits half the error of the term before, so no term is off by more than 6. The last one is computed as 0,
// so it and the tail that follows are at most 12.
func series(y *big.Rat, bits int, step func(n int64) (top, bottom int64)) interval {
	if y.Sign() == 0 {
		return exactlyOne
	}
	one := twoTo(bits)
	units := floor(mul(y, one))
	term, sum := new(big.Int).Set(one.Num()), new(big.Int)
	n := int64(0)
	for term.Sign() != 0 {
		sum.Add(sum, term)
		n++
		top, bottom := step(n)
		term.Mul(term, units)
		term.Mul(term, big.NewInt(top))
		term.Rsh(term, uint(bits))
		term.Quo(term, big.NewInt(bottom))
	}
	return point(new(big.Rat).SetInt(sum)).widened(integer(6*n + 12)).scaled(twoTo(-bits))
}

// exponential halves x until it is at most 1/2, sums the series, and squares as many times.
func exponential(x *big.Rat, bits int) interval {
	switch {
	case x.Cmp(integer(maxGrowth)) > 0:
		return interval{exponential(integer(maxGrowth), bits).lo, plusInfinity}
	case x.Cmp(integer(-maxGrowth)) < 0:
		return interval{whole(0), exponential(integer(-maxGrowth), bits).hi}
	}
	halvings := max(0, magnitude(x)+2)
	value := series(mul(x, twoTo(-halvings)), bits, func(n int64) (int64, int64) { return 1, n })
	for range halvings {
		value = interval{value.lo.times(value.lo), value.hi.times(value.hi)}.rounded(bits)
	}
	return value
}

// oddSeries encloses x·(1 + y/3 + y²/5 + ...) for |y| ≤ 1/2. That is atanh x for y = x², and atan x for y = -x².
func oddSeries(x, y *big.Rat, bits int) interval {
	return series(y, bits, func(n int64) (int64, int64) { return 2*n - 1, 2*n + 1 }).scaled(x)
}

// logarithm uses log x = 2·atanh((x - 1) / (x + 1)) for 1/4 < x < 4. It takes a power of 2 out of any other x > 0.
func logarithm(x *big.Rat, bits int) interval {
	if e := magnitude(x); e < -1 || e > 1 {
		ofTwo := function{name: "log"}.value(integer(2), bits)
		return logarithm(mul(x, twoTo(-e)), bits).plus(ofTwo.scaled(integer(int64(e))))
	}
	z := quo(sub(x, integer(1)), add(x, integer(1)))
	return oddSeries(z, mul(z, z), bits).scaled(integer(2))
}

// halfPi uses Euler's π/4 = atan(1/2) + atan(1/3).
func halfPi(bits int) interval {
	atan := function{name: "atan"}
	return atan.value(fraction(1, 2), bits).plus(atan.value(fraction(1, 3), bits)).scaled(integer(2))
}

// arctangent uses atan x = π/4 + atan((x - 1) / (x + 1)) for x > 1/2. That brings x below 1, and from there into
// [-1/3, 0].
func arctangent(x *big.Rat, bits int) interval {
	switch {
	case x.Sign() < 0:
		return arctangent(neg(x), bits).neg()
	case x.Cmp(fraction(1, 2)) > 0:
		turned := quo(sub(x, integer(1)), add(x, integer(1)))
		return halfPi(bits).scaled(fraction(1, 2)).plus(arctangent(turned, bits))
	}
	return oddSeries(x, neg(mul(x, x)), bits)
}

// arcsine uses asin x = 2·atan(x / (1 + √(1 - x²))), for |x| ≤ 1.
func arcsine(x *big.Rat, bits int) interval {
	divisor := raise(sub(integer(1), mul(x, x)), fraction(1, 2), bits).plus(exactlyOne)
	one, other := arctangent(quo(x, divisor.lo.value), bits), arctangent(quo(x, divisor.hi.value), bits)
	return one.hull(other).scaled(integer(2))
}

// quarterTurns encloses x / (π/2). It also returns the enclosure of π/2, which is finer the greater x is.
func quarterTurns(x *big.Rat, bits int) (turns, quarter interval) {
	limit(magnitude(x), maxArgumentBits, "bits before the point of an angle")
	quarter = halfPi(bits + max(0, magnitude(x)))
	return point(quo(x, quarter.lo.value)).hull(point(quo(x, quarter.hi.value))), quarter
}

// sine encloses sin(x + shift·π/2). It takes off the nearest multiple of π/2, which leaves less than 1.
func sine(x *big.Rat, shift int64, bits int) interval {
	turns, quarter := quarterTurns(x, bits)
	nearest := floor(add(turns.lo.value, fraction(1, 2)))
	rest := point(x).minus(quarter.scaled(new(big.Rat).SetInt(nearest)))
	r := rest.lo.value
	quadrant := (new(big.Int).Mod(nearest, big.NewInt(4)).Int64() + shift) % 4
	var value interval
	if quadrant%2 == 0 {
		value = series(neg(mul(r, r)), bits, func(n int64) (int64, int64) { return 1, 2 * n * (2*n + 1) }).scaled(r)
	} else {
		value = series(neg(mul(r, r)), bits, func(n int64) (int64, int64) { return 1, 2 * n * (2*n - 1) })
	}
	if quadrant >= 2 {
		value = value.neg()
	}
	return value.widened(sub(rest.hi.value, r)) // no slope is steeper than 1
}

// raise encloses x^p for x > 0, or for x = 0 and p > 0. It is exact if x^p is rational.
func raise(x, p *big.Rat, bits int) interval {
	top, bottom := x.Num(), x.Denom()
	if !p.IsInt() {
		top, bottom = root(top, p.Denom()), root(bottom, p.Denom())
	}
	if top == nil || bottom == nil {
		exponent := logarithm(x, bits).scaled(p).rounded(bits)
		return interval{exponential(exponent.lo.value, bits).lo, exponential(exponent.hi.value, bits).hi}
	}
	m := new(big.Int).Abs(p.Num())
	size := max(0, top.BitLen()+bottom.BitLen()-2) // if this is not 0, the root was of low degree, so m is small
	limit(size*int(m.Int64()), maxBits, "bits in a power")
	if p.Sign() < 0 {
		top, bottom = bottom, top
	}
	return point(new(big.Rat).SetFrac(new(big.Int).Exp(top, m, nil), new(big.Int).Exp(bottom, m, nil)))
}

// root returns the integer whose n-th power is x ≥ 0, or nil. It finds the binary digits from the top.
func root(x, n *big.Int) *big.Int {
	limit(x.BitLen(), maxArgumentBits, "bits under a root")
	r, power := new(big.Int), new(big.Int)
	highest := new(big.Int).Quo(big.NewInt(int64(x.BitLen()-1)), n)
	for bit := int(highest.Int64()); bit >= 0; bit-- {
		r.SetBit(r, bit, 1)
		if power.Exp(r, n, nil).Cmp(x) > 0 {
			r.SetBit(r, bit, 0)
		}
	}
	if power.Exp(r, n, nil).Cmp(x) != 0 {
		return nil
	}
	return r
}
