// Package ratio is arithmetic on *big.Rat values that are never changed once made.
//
// A result may be one of the operands, or a shared constant. That lets the common cases (0, 1, small integers)
// skip the allocations and the gcd that every big.Rat method pays.
package ratio

import (
	"cmp"
	"math/big"
	"math/bits"
	"strconv"
)

var small = func() (table [5]big.Rat) {
	for i := range table {
		table[i].SetInt64(int64(i - 2))
	}
	return table
}()

// Int returns n.
func Int(n int64) *big.Rat {
	if -2 <= n && n <= 2 {
		return &small[n+2]
	}
	return new(big.Rat).SetInt64(n)
}

// short returns r as a fraction of two numbers below 2^31, if it is one. Their products cannot overflow.
func short(r *big.Rat) (num, den int64, ok bool) {
	if r.Num().BitLen() > 31 {
		return 0, 0, false
	}
	if r.IsInt() {
		return r.Num().Int64(), 1, true
	}
	return r.Num().Int64(), r.Denom().Int64(), r.Denom().BitLen() <= 31
}

// fraction returns num/den for den > 0.
func fraction(num, den int64) *big.Rat {
	if den > 1 {
		g := int64(gcd(uint64(max(num, -num)), uint64(den)))
		num, den = num/g, den/g
	}
	if den == 1 {
		return Int(num)
	}
	r := new(big.Rat).SetInt64(num)
	r.Denom().SetInt64(den) // a reference into r, which is in lowest terms
	return r
}

// halvings returns k if the denominator of r is 2^k, and otherwise -1.
func halvings(r *big.Rat) int {
	if r.IsInt() {
		return 0
	}
	return log2(r.Denom())
}

// log2 returns k if the positive n is 2^k, and otherwise -1.
func log2(n *big.Int) int {
	if k := n.BitLen() - 1; n.TrailingZeroBits() == uint(k) {
		return k
	}
	return -1
}

// Dyadic returns m·2^e, without the gcd that big.Rat would look for.
func Dyadic(m *big.Int, e int) *big.Rat {
	r := new(big.Rat).SetInt(m)
	if e >= 0 || m.Sign() == 0 {
		r.Num().Lsh(m, uint(max(e, 0)))
		return r
	}
	common := min(m.TrailingZeroBits(), uint(-e))
	r.Num().Rsh(m, common) // both are references into r, which is left in lowest terms
	r.Denom().Lsh(r.Denom(), uint(-e)-common)
	return r
}

func gcd(a, b uint64) uint64 {
	if a == 0 || b == 0 {
		return a | b
	}
	twos := bits.TrailingZeros64(a | b)
	for a >>= bits.TrailingZeros64(a); b != 0; b -= a {
		if b >>= bits.TrailingZeros64(b); a > b {
			a, b = b, a
		}
	}
	return a << twos
}

// IsOne reports whether r is 1.
func IsOne(r *big.Rat) bool { return r.IsInt() && r.Num().IsInt64() && r.Num().Int64() == 1 }

// Neg returns -a.
func Neg(a *big.Rat) *big.Rat {
	if n, d, ok := short(a); ok && d == 1 {
		return Int(-n)
	}
	return new(big.Rat).Neg(a)
}

// Add returns a + b.
func Add(a, b *big.Rat) *big.Rat {
	switch {
	case a.Sign() == 0:
		return b
	case b.Sign() == 0:
		return a
	}
	if n, d, ok := short(a); ok {
		if m, e, ok := short(b); ok {
			return fraction(n*e+m*d, d*e)
		}
	}
	if j, k := halvings(a), halvings(b); min(j, k) >= 0 {
		most := max(j, k)
		sum := new(big.Int).Lsh(a.Num(), uint(most-j))
		return Dyadic(sum.Add(sum, new(big.Int).Lsh(b.Num(), uint(most-k))), -most)
	}
	return new(big.Rat).Add(a, b)
}

// Sub returns a - b.
func Sub(a, b *big.Rat) *big.Rat { return Add(a, Neg(b)) }

// Mul returns a·b.
func Mul(a, b *big.Rat) *big.Rat {
	switch {
	case a.Sign() == 0 || IsOne(b):
		return a
	case b.Sign() == 0 || IsOne(a):
		return b
	case b == Int(-1):
		return Neg(a)
	}
	if n, d, ok := short(a); ok {
		if m, e, ok := short(b); ok {
			return fraction(n*m, d*e)
		}
	}
	if j, k := halvings(a), halvings(b); min(j, k) >= 0 {
		return Dyadic(new(big.Int).Mul(a.Num(), b.Num()), -j-k)
	}
	return new(big.Rat).Mul(a, b)
}

// Quo returns a / b, for b ≠ 0.
func Quo(a, b *big.Rat) *big.Rat { return Mul(a, new(big.Rat).Inv(b)) }

// Cmp returns the sign of a - b.
func Cmp(a, b *big.Rat) int {
	if n, d, ok := short(a); ok {
		if m, e, ok := short(b); ok {
			return cmp.Compare(n*e, m*d)
		}
	}
	if a == b {
		return 0
	}
	return a.Cmp(b)
}

// Min returns the lesser of a and b.
func Min(a, b *big.Rat) *big.Rat {
	if Cmp(a, b) <= 0 {
		return a
	}
	return b
}

// Max returns the greater of a and b.
func Max(a, b *big.Rat) *big.Rat {
	if Cmp(a, b) >= 0 {
		return a
	}
	return b
}

// Floor returns the greatest integer not above a.
func Floor(a *big.Rat) *big.Rat {
	if a.IsInt() {
		return a
	}
	return new(big.Rat).SetInt(new(big.Int).Div(a.Num(), a.Denom()))
}

// Ceil returns the least integer not below a.
func Ceil(a *big.Rat) *big.Rat { return Neg(Floor(Neg(a))) }

// Append appends r as "p" or "p/q".
func Append(text []byte, r *big.Rat) []byte {
	if text = appendInt(text, r.Num()); r.IsInt() {
		return text
	}
	return appendInt(append(text, '/'), r.Denom())
}

func appendInt(text []byte, n *big.Int) []byte {
	if n.IsInt64() {
		return strconv.AppendInt(text, n.Int64(), 10)
	}
	return n.Append(text, 10)
}
