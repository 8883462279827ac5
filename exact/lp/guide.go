package lp

import (
	"context"
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/ratio"
)

// A Guide solves p approximately, from start unless that is nil, and returns its last basis. It is not trusted.
//
// If p seems infeasible, suspect is the basic variable that cannot reach its bounds. If p seems unbounded, it is the
// nonbasic one that can move for ever. Otherwise it is -1. The columns count from 0, and the rows follow them.
type Guide func(ctx context.Context, p *Problem, start *Basis) (last *Basis, suspect int)

// For returns the guide if the problem is large enough to gain from one, and otherwise nil.
func (g Guide) For(p *Problem) Guide {
	if len(p.Rows) < tuning.GuidedRows {
		return nil
	}
	return g
}

// SolveGuided is [Solve] with a guide, which may be nil, to do the pivoting.
//
// Where the guide's basis is wrong by less than its tolerances, it is given the problem again, shifted to that basis
// and magnified until the error is plain: the iterative refinement of Gleixner, Steffy and Wolter. Rational pivots
// come only after that has failed.
func SolveGuided(ctx context.Context, p *Problem, start *Basis, guide Guide) (*Result, error) {
	n, err := p.columns()
	if err != nil {
		return nil, err
	}
	s, suspect := newSimplex(ctx, p, n), -1
	if s.crossed() {
		guide = nil
	}
	if guide != nil {
		start, suspect = guide(ctx, p, start)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	s.adopt(start)
	if s.crossed() {
		return s.unlessStopped(s.crossedResult(), nil)
	}
	x, d := s.values(), s.reduced(s.cost)
	for round := 0; guide != nil && round < tuning.RefinementRounds && ctx.Err() == nil; round++ {
		if r := s.verdict(x, d, suspect); r != nil {
			return s.unlessStopped(r, nil)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		before := slices.Clone(s.state)
		suspect = s.magnify(p, x, d).consult(guide)
		if slices.Equal(before, s.state) && suspect < 0 {
			break
		}
		x, d = s.values(), s.reduced(s.cost)
	}
	return s.unlessStopped(s.solve(x, d))
}

// unlessStopped discards whatever has come of a solve that was cut short, since its numbers mean nothing.
func (s *simplex) unlessStopped(r *Result, err error) (*Result, error) {
	if stopped := s.ctx.Err(); stopped != nil {
		return nil, stopped
	}
	return r, err
}

// verdict returns what the basis proves with no further pivot, or nil.
func (s *simplex) verdict(x, d linear.Vector, suspect int) *Result {
	known := suspect >= 0 && suspect < len(s.state)
	if known && s.state[suspect] == Basic {
		if r := s.blocked(x, suspect); r != nil {
			return r
		}
	}
	if k, _ := s.leaving(x, true); k >= 0 {
		return nil
	}
	if s.entering(d, true) < 0 {
		return s.optimum(x, d)
	}
	if !known || !s.improves(suspect, d.Num[suspect].Sign()) {
		return nil
	}
	ray := s.complete(s.single(suspect, -d.Num[suspect].Sign()))
	if leave, _, _ := s.primalRatio(x, ray); leave >= 0 {
		return nil
	}
	return s.unbounded(x, ray)
}

// blocked returns the proof of infeasibility if the basic variable k misses a bound wherever the others go.
func (s *simplex) blocked(x linear.Vector, k int) *Result {
	var miss, t big.Int
	side, beyond := s.violation(&miss, x, k)
	if !beyond {
		return nil
	}
	row := s.reduced(s.single(k, towards(side)))
	var reach ratio.Sum // how far the others can move k towards its bound, times row.Den
	for l, v := range row.Num {
		if !s.improves(l, v.Sign()) {
			continue
		}
		if !s.boxed(l) {
			return nil
		}
		reach.AddProduct(new(big.Rat).SetInt(t.Abs(v)), ratio.Sub(s.upper[l], s.lower[l]))
	}
	most := reach.Rat()
	t.Mul(most.Num(), x.Den).Mul(&t, s.bound(k, side).Denom())
	if miss.Mul(&miss, row.Den).Mul(&miss, most.Denom()).CmpAbs(&t) <= 0 {
		return nil
	}
	return s.infeasible(row, k, side)
}

// A correction is the problem as seen from a basic solution. Its costs are the reduced costs, so a tight inequality
// needs a column for its slack to carry its dual. A basis of either problem is one of the other.
type correction struct {
	*simplex
	problem Problem
	start   Basis
	slacks  []int // the row of each column after the first n
}

// magnify returns the correction in which the worst error of x is about 1, or if there is none that of d.
// One side at a time keeps the other's steps within the range of the guide's numbers.
func (s *simplex) magnify(p *Problem, x, d linear.Vector) *correction {
	view := lens{simplex: s, x: x, d: d}
	var miss big.Int
	if k, side := s.leaving(x, false); k >= 0 {
		view.primal = true
		view.zoom = x.Den.BitLen() + s.bound(k, side).Denom().BitLen() + s.unit[k]/16 - excess(&miss, x, k, s.bound(k, side)).BitLen()
	} else {
		k = s.entering(d, false)
		view.zoom = d.Den.BitLen() - s.unit[k]/16 - d.Num[k].BitLen()
	}
	c := &correction{simplex: s}
	addColumn := func(k int) {
		c.problem.Cost = append(c.problem.Cost, view.cost(k))
		c.problem.Lower = append(c.problem.Lower, view.bound(k, AtLower))
		c.problem.Upper = append(c.problem.Upper, view.bound(k, AtUpper))
		c.start.Columns = append(c.start.Columns, s.state[k])
	}
	for j := range s.n {
		addColumn(j)
	}
	for i, row := range p.Rows {
		k, inverse := s.n+i, new(big.Rat).SetFrac(big.NewInt(1), s.rowScale[i])
		c.start.Rows = append(c.start.Rows, s.state[k])
		if d.Num[k].Sign() == 0 || s.fixed(k) {
			row.Lower, row.Upper = scaled(view.bound(k, AtLower), inverse), scaled(view.bound(k, AtUpper), inverse)
		} else {
			row.Index, row.Value = append(slices.Clip(row.Index), len(c.problem.Cost)), append(slices.Clip(row.Value), ratio.Neg(inverse))
			row.Lower, row.Upper = ratio.Int(0), ratio.Int(0)
			c.slacks = append(c.slacks, i)
			addColumn(k)
		}
		c.problem.Rows = append(c.problem.Rows, row)
	}
	return c
}

func scaled(bound, factor *big.Rat) *big.Rat {
	if bound == nil {
		return nil
	}
	return ratio.Mul(bound, factor)
}

// consult has the guide solve the correction, and adopts its basis. It returns the guide's suspect.
func (c *correction) consult(guide Guide) (suspect int) {
	last, suspect := guide(c.ctx, &c.problem, &c.start)
	if last == nil || len(last.Columns) != len(c.start.Columns) || len(last.Rows) != len(c.start.Rows) {
		return -1
	}
	rows := slices.Clone(last.Rows)
	for at, i := range c.slacks {
		if rows[i] != Basic {
			rows[i] = last.Columns[c.n+at]
		}
	}
	c.adopt(&Basis{last.Columns[:c.n], rows})
	switch {
	case suspect >= len(last.Columns):
		return suspect - len(c.slacks)
	case suspect >= c.n:
		return c.n + c.slacks[suspect-c.n]
	}
	return suspect
}

// A lens magnifies either the distances of x from its bounds, or d, by 2^zoom.
type lens struct {
	*simplex
	x, d   linear.Vector
	primal bool
	zoom   int
}

// bound returns the distance from variable k to a bound, or nil if that is out of sight.
func (l *lens) bound(k int, side State) *big.Rat {
	bound := l.simplex.bound(k, side)
	if bound == nil {
		return nil
	}
	var distance, den big.Int
	distance.Neg(excess(&distance, l.x, k, bound))
	den.Mul(l.x.Den, bound.Denom())
	if !l.primal {
		return rounded(&distance, &den, 0)
	}
	if distance.Sign() != 0 && distance.BitLen()-den.BitLen()+l.zoom-l.unit[k]/16 > tuning.RefinementRangeBits {
		return nil
	}
	return rounded(&distance, &den, l.zoom)
}

// cost returns the reduced cost of variable k. While x is being mended, one of the wrong sign counts as 0.
func (l *lens) cost(k int) *big.Rat {
	d := l.d.Num[k]
	switch {
	case d.Sign() == 0, l.fixed(k), l.primal && l.improves(k, d.Sign()):
		return nil
	case l.primal:
		return rounded(d, l.d.Den, 0)
	}
	over := d.BitLen() - l.d.Den.BitLen() + l.zoom + l.unit[k]/16 - tuning.RefinementRangeBits
	return rounded(d, l.d.Den, l.zoom-max(over, 0))
}

// rounded returns num/den·2^exponent to about 62 bits.
func rounded(num, den *big.Int, exponent int) *big.Rat {
	const bits = 64
	var top, bottom big.Int
	up, down := 2*bits-num.BitLen(), max(den.BitLen()-bits-2, 0)
	if up >= 0 {
		top.Lsh(num, uint(up))
	} else {
		top.Rsh(num, uint(-up))
	}
	return ratio.Dyadic(top.Quo(&top, bottom.Rsh(den, uint(down))), exponent-up-down)
}
