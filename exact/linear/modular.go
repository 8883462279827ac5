package linear

import (
	"context"
	"math/big"
	"math/bits"
)

// A prime is a modulus below 2^62.
type prime uint64

const firstPrime prime = 1<<62 - 57

// next returns the greatest prime below p.
func (p prime) next() prime {
	for p -= 2; !p.big().ProbablyPrime(0); { // which is certain below 2^64
		p -= 2
	}
	return p
}

func (p prime) big() *big.Int { return big.NewInt(int64(p)) }

func (p prime) reduce(n *big.Int) uint64 {
	var r uint64
	words := n.Bits()
	for i := len(words) - 1; i >= 0; i-- {
		_, r = bits.Div64(r>>(64-bits.UintSize), r<<(bits.UintSize-1)<<1|uint64(words[i]), uint64(p))
	}
	if n.Sign() < 0 {
		return p.sub(0, r)
	}
	return r
}

// sub returns a - b if that is not negative, and a - b + p otherwise.
func (p prime) sub(a, b uint64) uint64 {
	d := a - b
	return d + uint64(p)&uint64(int64(d)>>63)
}

func (p prime) mul(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	_, r := bits.Div64(hi, lo, uint64(p))
	return r
}

func (p prime) inverse(a uint64) uint64 {
	r0, r1, t0, t1 := uint64(p), a, int64(0), int64(1)
	for r1 > 1 {
		q := r0 / r1
		r0, r1, t0, t1 = r1, r0-q*r1, t1, t0-int64(q)*t1
	}
	return p.sub(uint64(t1), 0)
}

// A residue is an entry of a sparse vector modulo a prime.
type residue struct {
	at    int
	value uint64
}

func (p prime) dot(row []residue, x []uint64) uint64 {
	var hi, lo uint64
	for _, e := range row {
		h, l := bits.Mul64(e.value, x[e.at])
		var carry uint64
		lo, carry = bits.Add64(lo, l, 0)
		hi = p.sub(hi+h+carry, uint64(p))
	}
	_, r := bits.Div64(hi, lo, uint64(p))
	return r
}

// subtract takes m·row from x. With m/p known to 64 bits, each product's quotient is off by at most 1 (Shoup).
func (p prime) subtract(x []uint64, m uint64, row []residue) {
	if m == 0 || len(row) == 0 {
		return
	}
	ratio, _ := bits.Div64(m, 0, uint64(p))
	for _, e := range row {
		q, _ := bits.Mul64(ratio, e.value)
		x[e.at] = p.sub(x[e.at], p.sub(m*e.value-q*uint64(p), uint64(p)))
	}
}

// An echelon is an LU factorization, modulo p, of the rows that are independent of those before them.
type echelon struct {
	p     prime
	steps []step
}

// A step says that its row is Σ lower[t]·U(t) + U/inverse, where U is 1 in its column and upper elsewhere.
type step struct {
	row, column  int
	inverse      uint64
	lower, upper []residue
}

// eliminate takes the rows in the given order. Each pivots on its column of least cost; columns of negative cost
// are left out. It stops after limit pivots, or once ctx has ended.
func eliminate(ctx context.Context, p prime, a []Row, order, cost []int, limit int) *echelon {
	e := &echelon{p, make([]step, 0, min(limit, len(order)))}
	work := newWorkRow(len(cost), cap(e.steps))
	var pool []residue
	for _, i := range order {
		if len(e.steps) == limit || ctx.Err() != nil {
			break
		}
		if cap(pool)-len(pool) < len(cost) { // a step has at most one entry for each column
			pool = make([]residue, 0, len(cost)*min(len(order), 8))
		}
		for k, j := range a[i].Index {
			if cost[j] >= 0 {
				work.values[j] = p.reduce(a[i].Value[k])
				work.mark(j)
			}
		}
		entries := work.reduce(e, pool[len(pool):])
		split, best := len(entries), -1
		entries = work.drain(entries)
		for k := split; k < len(entries); k++ {
			if best < 0 || cost[entries[k].at] < cost[entries[best].at] {
				best = k
			}
		}
		if best < 0 {
			continue
		}
		entries[split], entries[best] = entries[best], entries[split]
		s := step{i, entries[split].at, p.inverse(entries[split].value), entries[:split], entries[split+1:]}
		for k := range s.upper {
			s.upper[k].value = p.mul(s.upper[k].value, s.inverse)
		}
		work.pivoted(s.column, len(e.steps))
		e.steps, pool = append(e.steps, s), pool[:len(pool)+len(entries)]
	}
	return e
}

// solve sets x to the solution of A·x = b, for a square A of full rank. z is scratch.
func (e *echelon) solve(x, b, z []uint64) {
	p := e.p
	for t := range e.steps {
		s := &e.steps[t]
		z[t] = p.mul(p.sub(b[s.row], p.dot(s.lower, z)), s.inverse)
	}
	for t := len(e.steps) - 1; t >= 0; t-- {
		s := &e.steps[t]
		x[s.column] = p.sub(z[t], p.dot(s.upper, x))
	}
}

// solveTransposed sets y to the solution of A'·y = c, and overwrites c. z is scratch.
func (e *echelon) solveTransposed(y, c, z []uint64) {
	p := e.p
	for t := range e.steps {
		s := &e.steps[t]
		z[t] = c[s.column]
		p.subtract(c, z[t], s.upper)
	}
	for t := len(e.steps) - 1; t >= 0; t-- {
		s := &e.steps[t]
		y[s.row] = p.mul(z[t], s.inverse)
		p.subtract(z, y[s.row], s.lower)
	}
}
