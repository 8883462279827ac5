// Package linear is exact linear algebra over the rationals: square systems, rank, and sums of squares.
//
// Numbers travel as integers over one denominator, in a [Vector] or a sparse [Row], because reducing fractions
// costs more than all the rest. [Factor] peels off the triangular part of a matrix and factors what is left
// modulo one word-size prime; each solve then lifts that to the rational answer (Dixon's method), in time that
// follows the length of the answer.
//
// No function changes its arguments. Wherever a *big.Rat is read, nil stands for 0.
package linear

import (
	"context"
	"math/big"
	"math/bits"
)

// A Vector holds the rationals Num[i]/Den, not always in lowest terms. Den is positive.
type Vector struct {
	Num []*big.Int
	Den *big.Int
}

// NewVector returns n zeros over the denominator 1.
func NewVector(n int) Vector {
	const room = 2 // words that an entry can take without a new allocation
	block, words := make([]big.Int, n+1), make([]big.Word, room*n)
	v := Vector{make([]*big.Int, n), block[n].SetInt64(1)}
	for i := range v.Num {
		v.Num[i] = block[i].SetBits(words[room*i : room*i : room*(i+1)])
	}
	return v
}

// Integers writes values over their least common denominator.
func Integers(values []*big.Rat) Vector {
	v := NewVector(len(values))
	var q, r big.Int
	for _, x := range values {
		if x == nil || x.IsInt() {
			continue
		}
		if q.QuoRem(v.Den, x.Denom(), &r); r.Sign() != 0 {
			v.Den.Mul(v.Den, q.Quo(x.Denom(), gcd(&r, &r, x.Denom())))
		}
	}
	for i, x := range values {
		switch {
		case x == nil || x.Sign() == 0:
		case x.IsInt():
			v.Num[i].Mul(x.Num(), v.Den)
		default:
			q.QuoRem(v.Den, x.Denom(), &r)
			v.Num[i].Mul(x.Num(), &q)
		}
	}
	return v
}

// Rats returns the entries as new rationals.
func (v Vector) Rats() []*big.Rat { return v.RatsContext(context.Background()) }

// RatsContext is [Vector.Rats] that leaves the remaining entries 0 once ctx has ended.
func (v Vector) RatsContext(ctx context.Context) []*big.Rat {
	// What any entry shares with Den divides what their product shares with it. That is mostly a short number,
	// so one long gcd replaces one for each entry.
	shared := v.Den
	var g, t, rest big.Int
	if v.Den.BitLen() > 256 {
		shared = big.NewInt(1)
		for _, n := range v.Num {
			if n.Sign() != 0 && ctx.Err() == nil {
				g.QuoRem(t.Mul(shared, n), v.Den, shared)
			}
		}
		gcd(shared, shared, v.Den)
	}
	block, out := make([]big.Rat, len(v.Num)), make([]*big.Rat, len(v.Num))
	for i, n := range v.Num {
		out[i] = &block[i]
		if n.Sign() == 0 || ctx.Err() != nil {
			continue
		}
		r := out[i].SetInt(n)
		if isOne(v.Den) {
			continue
		}
		// Num and Denom are references into r.
		if isOne(gcd(&g, n, shared)) {
			r.Denom().Set(v.Den)
		} else {
			r.Num().QuoRem(n, &g, &rest)
			r.Denom().QuoRem(v.Den, &g, &rest)
		}
	}
	return out
}

// A Row is a sparse vector with Value[k]/Den in column Index[k]. The columns are distinct and the values are not 0.
// Den is positive, or nil for 1.
type Row struct {
	Index []int
	Value []*big.Int
	Den   *big.Int
}

// NewRow returns the row with value[k] in column index[k], or in column k if index is nil. It drops zeros.
func NewRow(index []int, value []*big.Rat) Row {
	v := Integers(value)
	row := Row{make([]int, 0, len(value)), v.Num[:0], v.Den}
	for k, n := range v.Num {
		if n.Sign() == 0 {
			continue
		}
		if index != nil {
			k = index[k]
		}
		row.Index, row.Value = append(row.Index, k), append(row.Value, n)
	}
	return row
}

// Rows returns the rows of a dense matrix.
func Rows(a [][]*big.Rat) []Row {
	rows := make([]Row, len(a))
	for i := range a {
		rows[i] = NewRow(nil, a[i])
	}
	return rows
}

// Dot sets z to Σ Value[k]·x[Index[k]], which leaves Den out, and returns z. z must not be an entry of x.
func (r Row) Dot(z *big.Int, x []*big.Int) *big.Int {
	var t big.Int
	z.SetInt64(0)
	for k, j := range r.Index {
		if x[j].Sign() != 0 {
			z.Add(z, t.Mul(r.Value[k], x[j]))
		}
	}
	return z
}

// Submatrix returns the chosen rows and columns of a matrix of the given width, numbered in the order given.
// It shares its numbers with a.
func Submatrix(a []Row, width int, rows, columns []int) []Row {
	place := make([]int, width)
	for k, j := range columns {
		place[j] = k + 1
	}
	size := 0
	for _, i := range rows {
		size += min(len(a[i].Index), len(columns))
	}
	index, value := make([]int, 0, size), make([]*big.Int, 0, size)
	out := make([]Row, len(rows))
	for r, i := range rows {
		from := len(index)
		for k, j := range a[i].Index {
			if place[j] > 0 {
				index, value = append(index, place[j]-1), append(value, a[i].Value[k])
			}
		}
		to := len(index)
		out[r] = Row{index[from:to:to], value[from:to:to], a[i].Den}
	}
	return out
}

// transpose returns the columns of the matrix of numerators.
func transpose(a []Row, width int) []Row {
	count, size := columnCounts(a, width)
	index, value := make([]int, size), make([]*big.Int, size)
	out := make([]Row, width)
	for j, c := range count {
		out[j] = Row{Index: index[:0:c], Value: value[:0:c]}
		index, value = index[c:], value[c:]
	}
	for i, row := range a {
		for k, j := range row.Index {
			out[j].Index, out[j].Value = append(out[j].Index, i), append(out[j].Value, row.Value[k])
		}
	}
	return out
}

func columnCounts(a []Row, width int) (count []int, total int) {
	count = make([]int, width)
	for _, row := range a {
		total += len(row.Index)
		for _, j := range row.Index {
			count[j]++
		}
	}
	return count, total
}

// scale multiplies the numerators and the denominator by f > 0.
func (v Vector) scale(f *big.Int) {
	if isOne(f) {
		return
	}
	for _, n := range v.Num {
		if n.Sign() != 0 {
			n.Mul(n, f)
		}
	}
	v.Den.Mul(v.Den, f)
}

func isOne(n *big.Int) bool { return n.IsInt64() && n.Int64() == 1 }

// gcd sets z to the greatest common divisor of a and b. For single words it avoids the allocations of big.Int.GCD.
func gcd(z, a, b *big.Int) *big.Int {
	if len(a.Bits()) != 1 || len(b.Bits()) != 1 {
		return z.GCD(nil, nil, a, b)
	}
	x, y := uint64(a.Bits()[0]), uint64(b.Bits()[0])
	twos := bits.TrailingZeros64(x | y)
	for x >>= bits.TrailingZeros64(x); y != 0; {
		y >>= bits.TrailingZeros64(y)
		x, y = min(x, y), max(x, y)-min(x, y)
	}
	return z.SetUint64(x << twos)
}
