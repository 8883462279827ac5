package ratio

import (
	"cmp"
	"math/big"
	"math/bits"
)

// A Sum adds rationals over a common denominator, and reduces once at the end. The zero value is 0.
//
// Its value is wordNum/wordDen + num/den. Short summands go to the former, which allocates nothing.
type Sum struct {
	wordNum, wordDen int64   // wordDen is 0 while there is no such summand
	num, den         big.Int // den is 0 until a summand has a denominator
	n, d, q          big.Int
	r                big.Int
}

// Add adds a.
func (s *Sum) Add(a *big.Rat) { s.AddProduct(a, Int(1)) }

// AddProduct adds a·b.
func (s *Sum) AddProduct(a, b *big.Rat) {
	if a.Sign() == 0 || b.Sign() == 0 {
		return
	}
	if s.addShortProduct(a, b) {
		return
	}
	s.n.Mul(a.Num(), b.Num())
	switch {
	case a.IsInt() && b.IsInt():
		if s.den.Sign() == 0 {
			s.num.Add(&s.num, &s.n)
		} else {
			s.num.Add(&s.num, s.q.Mul(&s.n, &s.den))
		}
	case a.IsInt():
		s.addOver(b.Denom())
	case b.IsInt():
		s.addOver(a.Denom())
	default:
		s.addOver(s.d.Mul(a.Denom(), b.Denom()))
	}
}

// addShortProduct adds a·b to the part in words, and reports whether everything fitted. If not, nothing has changed.
func (s *Sum) addShortProduct(a, b *big.Rat) bool {
	aNum, aDen, aFits := inWords(a)
	bNum, bDen, bFits := inWords(b)
	if !aFits || !bFits || !productFits(aNum, bNum) || !productFits(aDen, bDen) {
		return false
	}
	num, den := aNum*bNum, aDen*bDen
	if s.wordDen == 0 {
		s.wordNum, s.wordDen = num, den
		return true
	}
	old, fresh := int64(1), int64(1) // the factors that bring the sum so far, and the summand, to one denominator
	if den != s.wordDen {
		common := int64(gcd(uint64(den), uint64(s.wordDen)))
		old, fresh = den/common, s.wordDen/common
	}
	if !productFits(s.wordNum, old) || !productFits(s.wordDen, old) || !productFits(num, fresh) {
		return false
	}
	s.wordNum, s.wordDen = s.wordNum*old+num*fresh, s.wordDen*old
	return true
}

// inWords returns r as a fraction of two numbers below 2^62, if it is one.
func inWords(r *big.Rat) (num, den int64, ok bool) {
	if r.Num().BitLen() > 62 {
		return 0, 0, false
	}
	if r.IsInt() {
		return r.Num().Int64(), 1, true
	}
	return r.Num().Int64(), r.Denom().Int64(), r.Denom().BitLen() <= 62
}

// productFits reports whether |x·y| is surely below 2^62, so that two such products can be added. Neither may be -2^63.
func productFits(x, y int64) bool {
	return bits.Len64(uint64(max(x, -x)))+bits.Len64(uint64(max(y, -y))) <= 62
}

// gather moves the part in words to the long part, unless that is 0. It reports whether the long part holds the sum.
func (s *Sum) gather() (long bool) {
	if s.num.Sign() == 0 {
		return false
	}
	if s.wordNum != 0 {
		s.n.SetInt64(s.wordNum)
		s.addOver(s.d.SetInt64(s.wordDen))
		s.wordNum, s.wordDen = 0, 0
	}
	return true
}

// addOver adds s.n / den.
func (s *Sum) addOver(den *big.Int) {
	if s.den.Sign() == 0 {
		s.den.SetInt64(1)
	}
	if k := den.TrailingZeroBits(); int(k) == den.BitLen()-1 { // den is 2^k, so shifts do the work of dividing
		lacking := k - min(k, s.den.TrailingZeroBits())
		s.num.Lsh(&s.num, lacking)
		s.den.Lsh(&s.den, lacking)
		s.q.Rsh(&s.den, k)
	} else if s.q.QuoRem(&s.den, den, &s.r); s.r.Sign() != 0 {
		s.r.GCD(nil, nil, &s.r, den)
		s.q.Quo(&s.den, &s.r)
		s.r.Quo(den, &s.r)
		s.num.Mul(&s.num, &s.r)
		s.den.Mul(&s.den, &s.r)
	}
	s.num.Add(&s.num, s.r.Mul(&s.n, &s.q))
}

// Sign returns the sign of the sum.
func (s *Sum) Sign() int {
	if long := s.gather(); long {
		return s.num.Sign()
	}
	return cmp.Compare(s.wordNum, 0)
}

// Rat returns the sum.
func (s *Sum) Rat() *big.Rat {
	if long := s.gather(); !long {
		return fraction(s.wordNum, max(s.wordDen, 1))
	}
	if s.den.Sign() == 0 {
		return Frac(&s.num, Int(1).Num())
	}
	return Frac(&s.num, &s.den)
}

// Frac returns num/den, for den > 0.
func Frac(num, den *big.Int) *big.Rat {
	switch {
	case num.Sign() == 0:
		return Int(0)
	case num.BitLen() < 63 && den.BitLen() < 63:
		return fraction(num.Int64(), den.Int64())
	case log2(den) >= 0:
		return Dyadic(num, -log2(den))
	}
	return new(big.Rat).SetFrac(num, den)
}

// A Content finds the greatest rational of which some rationals are all integer multiples: the gcd of their
// numerators over the lcm of their denominators. The zero value has seen none.
type Content struct{ gcd, lcm, scratch big.Int }

// Add takes r into account.
func (c *Content) Add(r *big.Rat) {
	if c.gcd.BitLen() != 1 {
		c.gcd.GCD(nil, nil, &c.gcd, r.Num())
	}
	if !r.IsInt() {
		GrowLCM(c.Denom(), r.Denom(), &c.scratch)
	}
}

// Denom returns the lcm of the denominators, as a reference into c.
func (c *Content) Denom() *big.Int {
	if c.lcm.Sign() == 0 {
		c.lcm.SetInt64(1)
	}
	return &c.lcm
}

// Rat returns the content as a new rational: 0 if every number was 0.
func (c *Content) Rat() *big.Rat { return new(big.Rat).SetFrac(&c.gcd, c.Denom()) }

// GrowLCM sets lcm to the least common multiple of the positive lcm and n.
func GrowLCM(lcm, n, scratch *big.Int) {
	if scratch.Rem(lcm, n).Sign() != 0 {
		lcm.Mul(lcm, scratch.Quo(n, scratch.GCD(nil, nil, scratch, n)))
	}
}
