package polytope

import "math/big"

// A vector holds integers that matter only up to a positive factor. It is never changed once made.
type vector []big.Int

// point returns (1, x).
func point(x []*big.Rat) vector { return whole(append([]*big.Rat{big.NewRat(1, 1)}, x...)) }

// vector returns (-B, A), whose product with a point is positive outside h.
func (h HalfSpace) vector() vector {
	row := whole(append([]*big.Rat{h.B}, h.A...))
	row[0].Neg(&row[0])
	return row
}

// bound returns the row sign·x[j] ≤ sign·value.
func bound(n, j int, value *big.Rat, sign int64) vector {
	h := HalfSpace{A: make([]*big.Rat, n)}
	h.A[j] = big.NewRat(sign, 1)
	h.B = new(big.Rat).Mul(h.A[j], value)
	return h.vector()
}

// whole clears the denominators of x.
func whole(x []*big.Rat) vector {
	multiple, t := big.NewInt(1), new(big.Int)
	for _, r := range x {
		if r != nil && !r.IsInt() {
			multiple.Mul(multiple, t.Quo(r.Denom(), t.GCD(nil, nil, multiple, r.Denom())))
		}
	}
	v := make(vector, len(x))
	for j, r := range x {
		if r != nil {
			v[j].Mul(r.Num(), t.Quo(multiple, r.Denom()))
		}
	}
	return v
}

// dot sets sum to a·b and returns it.
func (a vector) dot(b vector, sum, scratch *big.Int) *big.Int {
	sum.SetInt64(0)
	for j := range a {
		if a[j].Sign() != 0 && b[j].Sign() != 0 {
			sum.Add(sum, scratch.Mul(&a[j], &b[j]))
		}
	}
	return sum
}

// difference returns s·a - t·b, divided by the greatest common divisor of its entries.
func difference(s *big.Int, a vector, t *big.Int, b vector) vector {
	v := make(vector, len(a))
	var divisor, x, y big.Int
	for j := range v {
		v[j].Sub(x.Mul(s, &a[j]), y.Mul(t, &b[j]))
		if divisor.BitLen() != 1 {
			divisor.GCD(nil, nil, &divisor, &v[j])
		}
	}
	if divisor.BitLen() > 1 {
		for j := range v {
			v[j].Quo(&v[j], &divisor)
		}
	}
	return v
}
