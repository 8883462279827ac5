package linear

import (
	"context"
	"math/big"
	"math/bits"

	"example.org/certify/internal/trusted/dyadic"
)

// A lifter solves A·x = b for a square integer A, one base-p digit of x at a time. With A = Σ A(l)·p^l, digit t is
// found from A(0)·x(t) ≡ carry + b(t) - Σ A(l)·x(t-l), l ≥ 1, so that a step needs no long number.
type lifter struct {
	p            prime
	solveModular func(x, b, scratch []uint64)
	now, past    [][]term // by row: the entries of A(0), and those of the later digits
	depth        int      // the greatest l
	normBits     int      // no row's absolute sum has more bits
	detBits      int      // Hadamard's bound on the determinant
	mostDigits   int      // if positive, solve gives up after so many
}

// A term multiplies the digit at the given distance from the start of the current step's digits.
type term struct {
	offset int
	value  int64
}

func newLifter(a []Row, p prime, solveModular func(x, b, scratch []uint64)) *lifter {
	n := len(a)
	l := &lifter{p: p, solveModular: solveModular, now: make([][]term, n), past: make([][]term, n)}
	_, size := columnCounts(a, n)
	pool, modulus := make([]term, size), p.big()
	var rest, digit big.Int
	for i, row := range a {
		l.now[i], pool = pool[:len(row.Index)], pool[len(row.Index):]
		longest := 0
		for k, j := range row.Index {
			v := row.Value[k]
			longest = max(longest, v.BitLen())
			if v.IsInt64() {
				l.now[i][k] = term{j, v.Int64()}
				continue
			}
			rest.QuoRem(v, modulus, &digit)
			l.now[i][k] = term{j, digit.Int64()}
			for d := 1; rest.Sign() != 0; d++ {
				rest.QuoRem(&rest, modulus, &digit)
				l.past[i] = append(l.past[i], term{j - d*n, digit.Int64()})
				l.depth = max(l.depth, d)
			}
		}
		spread := bits.Len(uint(len(row.Index)))
		l.normBits = max(l.normBits, longest+spread)
		l.detBits += longest + (spread+1)/2
	}
	return l
}

// solve returns x with A·x = b, and overwrites b. If it gives up, x is the zero Vector. Once ctx has ended, x holds zeros.
func (l *lifter) solve(ctx context.Context, b []*big.Int) Vector {
	n, modulus := len(b), l.p.big()
	rhsBits := 0
	for _, v := range b {
		rhsBits = max(rhsBits, v.BitLen())
	}
	if rhsBits == 0 {
		return NewVector(n)
	}
	// By Cramer's rule, this many digits are likely to be needed only when nothing cancels.
	enough := (2*l.detBits+max(rhsBits-l.detBits/n, 0)+2*margin)/61 + 1
	carry, scratch := make([]wide, n), make([]uint64, 2*n)
	digits := make([]uint64, l.depth*n, (l.depth+min(enough, 16))*n)
	var digit big.Int
	for t, attempt := 1, rhsBits/62+1; ctx.Err() == nil; t++ {
		base := len(digits)
		digits = append(digits, make([]uint64, n)...)
		for i := range carry {
			if b[i].Sign() != 0 {
				b[i].QuoRem(b[i], modulus, &digit)
				carry[i].add(digit.Int64())
			}
			carry[i].subtract(l.past[i], digits, base)
			_, scratch[i] = carry[i].divide(l.p)
		}
		l.solveModular(digits[base:], scratch[:n], scratch[n:])
		for i := range carry {
			carry[i].subtract(l.now[i], digits, base)
			carry[i], _ = carry[i].divide(l.p)
		}
		if t == attempt || t == enough || t == l.mostDigits {
			if x, ok := l.reconstruct(ctx, digits[l.depth*n:], rhsBits); ok {
				return x
			}
			if t == l.mostDigits {
				return Vector{}
			}
			attempt = t + (t+1)/2
		}
	}
	return NewVector(n)
}

// margin is the number of bits by which a fraction must be shorter than the modulus to be worth believing.
const margin = 8

// reconstruct looks for short Num and Den with Num ≡ Den·x modulo P, the power of p that the digits reach.
// Then A·Num ≡ Den·b; and if both sides are below P/2 in magnitude, they are equal.
func (l *lifter) reconstruct(ctx context.Context, digits []uint64, rhsBits int) (Vector, bool) {
	n, p := len(l.now), l.p.big()
	modulus := new(big.Int).Exp(p, big.NewInt(int64(len(digits)/n)), nil)
	room := modulus.BitLen() - 2
	denBits := min((room-margin)/2, l.detBits, room-rhsBits)
	numBits := room - max(denBits+margin, l.normBits)
	if denBits < 1 || numBits < 1 {
		return Vector{}, false
	}
	x := NewVector(n)
	var y, t, digit big.Int
	for j := range n {
		if ctx.Err() != nil {
			return Vector{}, false
		}
		y.SetInt64(0)
		for at := len(digits) - n + j; at >= 0; at -= n {
			y.Add(t.Mul(&y, p), digit.SetUint64(digits[at]))
		}
		digit.QuoRem(t.Mul(&y, x.Den), modulus, &y)
		switch {
		case y.BitLen() <= numBits:
			x.Num[j].Set(&y)
		case t.Sub(&y, modulus).BitLen() <= numBits:
			x.Num[j].Set(&t)
		default:
			num, den := shortFraction(&y, modulus, numBits)
			if x.scale(den); x.Den.BitLen() > denBits {
				return Vector{}, false
			}
			x.Num[j].Set(num)
		}
	}
	for _, v := range x.Num {
		if v.BitLen()+l.normBits > room {
			return Vector{}, false
		}
	}
	return x, true
}

// shortFraction runs Euclid's algorithm on modulus and y until the remainder num has at most numBits bits.
// It returns num ≡ den·y with den > 0.
func shortFraction(y, modulus *big.Int, numBits int) (num, den *big.Int) {
	r0, r1, t0, t1 := new(big.Int).Set(modulus), new(big.Int).Set(y), new(big.Int), big.NewInt(1)
	var q, u, v, w big.Int
	for r1.BitLen() > numBits {
		// Lehmer: the leading words decide several quotients, which shorten r0 by about half a word.
		shift := uint(max(r0.BitLen()-62, 0))
		m := leadingSteps(u.Rsh(r0, shift).Int64(), v.Rsh(r1, shift).Int64(), numBits-int(shift))
		if m[1] == 0 {
			q.QuoRem(r0, r1, &u)
			r0.Set(&u)
			t0.Sub(t0, u.Mul(&q, t1))
			r0, r1, t0, t1 = r1, r0, t1, t0
			continue
		}
		for _, pair := range [][2]*big.Int{{r0, r1}, {t0, t1}} {
			a, b := pair[0], pair[1]
			u.Mul(a, q.SetInt64(m[0]))
			v.Mul(b, q.SetInt64(m[1]))
			w.Mul(a, q.SetInt64(m[2]))
			a.Add(&u, &v)
			b.Add(&w, v.Mul(b, q.SetInt64(m[3])))
		}
	}
	if t1.Sign() < 0 {
		return r1.Neg(r1), t1.Neg(t1)
	}
	return r1, t1
}

// leadingSteps returns, by rows, the matrix of those steps of Euclid's algorithm that are the same for all
// numbers that begin with x and y (Knuth's Algorithm L). It stops before y is down to stopBits bits.
func leadingSteps(x, y int64, stopBits int) [4]int64 {
	a, b, c, d := int64(1), int64(0), int64(0), int64(1)
	for y+c > 0 && y+d > 0 && bits.Len64(uint64(y)) > stopBits+1 {
		q := (x + a) / (y + c)
		if q != (x+b)/(y+d) {
			break
		}
		a, b, c, d, x, y = c, d, a-q*c, b-q*d, y, x-q*y
	}
	return [4]int64{a, b, c, d}
}

// A wide is a 192-bit two's complement integer, low word first. It holds a sum of up to 2^64 products of words.
type wide [3]uint64

func (w *wide) add(n int64) {
	var c uint64
	w[0], c = bits.Add64(w[0], uint64(n), 0)
	w[1], c = bits.Add64(w[1], uint64(n>>63), c)
	w[2] += uint64(n>>63) + c
}

func (w *wide) subtract(terms []term, digits []uint64, base int) {
	w0, w1, w2 := w[0], w[1], w[2]
	for _, t := range terms {
		hi, lo := dyadic.Mul128(t.value, int64(digits[base+t.offset]))
		var b uint64
		w0, b = bits.Sub64(w0, lo, 0)
		w1, b = bits.Sub64(w1, uint64(hi), b)
		w2, _ = bits.Sub64(w2, uint64(hi>>63), b)
	}
	*w = wide{w0, w1, w2}
}

// divide returns ⌊w/p⌋ and the remainder. For w < 0, ⌊w/p⌋ = ^(^w/p).
func (w *wide) divide(p prime) (q wide, r uint64) {
	sign := uint64(int64(w[2]) >> 63)
	r = w[2] ^ sign // far below p, as there are far fewer than 2^60 terms
	q[1], r = bits.Div64(r, w[1]^sign, uint64(p))
	q[0], r = bits.Div64(r, w[0]^sign, uint64(p))
	return wide{q[0] ^ sign, q[1] ^ sign, sign}, (r ^ sign) + uint64(p)&sign
}
