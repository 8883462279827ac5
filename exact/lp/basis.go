package lp

import (
	"context"
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
)

// A simplex is a problem with a basis. Variables 0 to n-1 are the columns, and variable n+i is the activity of
// row i, scaled so that the row is integral. Only the kernel is factored: the rows at a bound, in the basic columns.
type simplex struct {
	ctx          context.Context // once it has ended, the numbers mean nothing
	n            int
	rows         []linear.Row
	rowScale     []*big.Int
	unit         []int // by variable: the logarithm of its scale, to make choices fair
	lower, upper []*big.Rat
	cost         linear.Vector
	state        []State

	tight, basic []int // the kernel's rows and columns
	kernel       *linear.Factors
	pivots       int
}

func newSimplex(ctx context.Context, p *Problem, n int) *simplex {
	m := len(p.Rows)
	s := &simplex{
		ctx: ctx, n: n, rows: make([]linear.Row, m), rowScale: make([]*big.Int, m), unit: make([]int, n+m),
		lower: make([]*big.Rat, n+m), upper: make([]*big.Rat, n+m), state: make([]State, n+m),
	}
	copy(s.lower, p.Lower)
	copy(s.upper, p.Upper)
	cost := make([]*big.Rat, n+m)
	copy(cost, p.Cost)
	s.cost = linear.Integers(cost)
	for i, row := range p.Rows {
		r := linear.NewRow(row.Index, row.Value)
		s.rows[i], s.rowScale[i] = linear.Row{Index: r.Index, Value: r.Value}, r.Den
		s.lower[n+i], s.upper[n+i] = times(row.Lower, r.Den), times(row.Upper, r.Den)
		for _, v := range r.Value {
			s.unit[n+i] = max(s.unit[n+i], logSize(v))
		}
	}
	return s
}

func times(bound *big.Rat, scale *big.Int) *big.Rat {
	if bound == nil || scale.BitLen() == 1 {
		return bound
	}
	r := new(big.Rat).SetInt(scale)
	return r.Mul(r, bound)
}

// logSize is roughly 16·log2|v|, for v ≠ 0.
func logSize(v *big.Int) int {
	size := v.BitLen()
	if size <= 5 {
		return 16*size - 32 + int(max(v.Int64(), -v.Int64()))<<(5-size)
	}
	var top big.Int
	return 16*(size-5) + logSize(top.Rsh(v, uint(size-5)))
}

// rest makes variable k nonbasic, in the wanted state if its bounds allow.
func (s *simplex) rest(k int, want State) {
	switch {
	case s.upper[k] != nil && (want == AtUpper || s.lower[k] == nil):
		s.state[k] = AtUpper
	case s.lower[k] != nil:
		s.state[k] = AtLower
	default:
		s.state[k] = Loose
	}
}

// adopt takes over as much of start as forms a valid basis, and factors it.
func (s *simplex) adopt(start *Basis) {
	if start == nil {
		start = &Basis{}
	}
	for j := range s.n {
		s.state[j] = AtLower
	}
	clear(s.state[s.n:])
	copy(s.state[:s.n], start.Columns)
	copy(s.state[s.n:], start.Rows)
	for k, state := range s.state {
		if state != Basic {
			s.rest(k, state)
		}
	}
	if s.factor() {
		return
	}
	rows, columns := linear.IndependentContext(s.ctx, linear.Submatrix(s.rows, s.n, s.tight, s.basic), len(s.basic), nil)
	for at, i := range s.tight {
		if _, kept := slices.BinarySearch(rows, at); !kept {
			s.state[s.n+i] = Basic
		}
	}
	for _, j := range s.basic {
		s.rest(j, AtLower)
	}
	for _, at := range columns {
		s.state[s.basic[at]] = Basic
	}
	s.factor()
}

// factor factors the kernel and reports whether the basis is valid. A pivot on a nonzero entry keeps it so.
func (s *simplex) factor() bool {
	s.tight, s.basic = s.tight[:0], s.basic[:0]
	for k, state := range s.state {
		if k < s.n && state == Basic {
			s.basic = append(s.basic, k)
		} else if k >= s.n && state != Basic {
			s.tight = append(s.tight, k-s.n)
		}
	}
	if len(s.tight) != len(s.basic) {
		return false
	}
	var err error
	s.kernel, err = linear.FactorContext(s.ctx, linear.Submatrix(s.rows, s.n, s.tight, s.basic))
	return err == nil
}

// exchange makes enter basic, and puts leave in the given state. They may be the same variable.
func (s *simplex) exchange(enter, leave int, to State) {
	s.state[enter] = Basic
	s.state[leave] = to
	s.pivots++
	if enter != leave {
		s.factor()
	}
}

// bound returns the bound of variable k on the given side, or nil.
func (s *simplex) bound(k int, side State) *big.Rat {
	switch side {
	case AtLower:
		return s.lower[k]
	case AtUpper:
		return s.upper[k]
	}
	return nil
}

// values returns the basic solution.
func (s *simplex) values() linear.Vector {
	at := make([]*big.Rat, len(s.state))
	for k, state := range s.state {
		at[k] = s.bound(k, state)
	}
	return s.complete(linear.Integers(at))
}

// complete fills in the basic entries of x, which are 0, so that each row equals its activity.
func (s *simplex) complete(x linear.Vector) linear.Vector {
	rhs := linear.NewVector(len(s.tight))
	for at, i := range s.tight {
		rhs.Num[at].Sub(x.Num[s.n+i], s.rows[i].Dot(rhs.Num[at], x.Num))
	}
	part := s.kernel.Solve(rhs)
	if part.Den.BitLen() > 1 {
		for _, v := range x.Num {
			v.Mul(v, part.Den)
		}
		x.Den.Mul(x.Den, part.Den)
	}
	for at, j := range s.basic {
		x.Num[j] = part.Num[at]
	}
	for i, row := range s.rows {
		if s.state[s.n+i] == Basic {
			row.Dot(x.Num[s.n+i], x.Num)
		}
	}
	return x
}

// reduced rewrites a cost on all variables as one on the nonbasic variables alone, by subtracting
// Σ y[i]·(row i - activity i). So entry n+i of the result is y[i] plus the cost of that activity.
func (s *simplex) reduced(cost linear.Vector) linear.Vector {
	d := linear.NewVector(len(s.state))
	var t big.Int
	subtract := func(i int, y *big.Int) {
		if y.Sign() == 0 {
			return
		}
		d.Num[s.n+i].Add(d.Num[s.n+i], y)
		for k, j := range s.rows[i].Index {
			if s.state[j] != Basic || s.state[s.n+i] == Basic {
				d.Num[j].Sub(d.Num[j], t.Mul(y, s.rows[i].Value[k]))
			}
		}
	}
	for k, c := range cost.Num {
		d.Num[k].Set(c)
	}
	var y big.Int
	for i := range s.rows {
		if s.state[s.n+i] == Basic {
			subtract(i, y.Neg(cost.Num[s.n+i]))
		}
	}
	rhs := linear.Vector{Num: make([]*big.Int, len(s.basic)), Den: d.Den}
	for at, j := range s.basic {
		rhs.Num[at] = d.Num[j]
	}
	part := s.kernel.SolveTransposed(rhs)
	for _, j := range s.basic {
		d.Num[j].SetInt64(0)
	}
	if part.Den.BitLen() > 1 {
		for _, v := range d.Num {
			v.Mul(v, part.Den)
		}
	}
	for at, i := range s.tight {
		subtract(i, part.Num[at])
	}
	d.Den.Mul(part.Den, cost.Den)
	return d
}

// single returns the vector with the given sign at variable k and 0 elsewhere.
func (s *simplex) single(k, sign int) linear.Vector {
	v := linear.NewVector(len(s.state))
	v.Num[k].SetInt64(int64(sign))
	return v
}

func (s *simplex) result(status Status) *Result {
	return &Result{Status: status, Pivots: s.pivots, Basis: &Basis{s.state[:s.n:s.n], s.state[s.n:]}}
}

func (s *simplex) columnPart(v linear.Vector) []*big.Rat {
	return linear.Vector{Num: v.Num[:s.n], Den: v.Den}.RatsContext(s.ctx)
}

// duals returns the multipliers of the unscaled rows, from those of the scaled ones in d.
func (s *simplex) duals(d linear.Vector) []*big.Rat {
	y := linear.Vector{Num: d.Num[s.n:], Den: d.Den}
	for i, v := range y.Num {
		v.Mul(v, s.rowScale[i])
	}
	return y.RatsContext(s.ctx)
}
