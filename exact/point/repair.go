package point

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/exact/enclose"
	"example.org/certify/exact/linear"
	"example.org/certify/exact/lp"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

const (
	// rounds bounds the linear programs of one repair.
	rounds = 12
	// valueBits is the precision of irrational values, and slopeBits that of a curved row's tangent.
	valueBits, slopeBits = 96, 24
)

var errLinear = fmt.Errorf("%w: with these integers, the linear rows and bounds conflict", ErrNotFound)

// repair looks for a feasible point near the infeasible x. It solves for the nearest point that meets the linear
// rows, adds tangents of the nonlinear rows that this violates or nearly does, and solves again.
func (f *Finder) repair(ctx context.Context, x []*big.Rat, tol dyadic.Number) (Point, error) {
	g, err := f.newGuess(x)
	if err != nil {
		return Point{}, err
	}
	n, digits := f.newNeighbourhood(g), digitsFor(tol)
	planes := len(n.problem.Rows)
	x = g.x
	for round := range rounds {
		before := len(n.problem.Rows)
		bent := n.addTangents(x, tol, digits, round)
		if n.basis != nil && len(n.problem.Rows) == before {
			break
		}
		if x, err = n.nearest(ctx); err != nil {
			return Point{}, err
		}
		if x == nil {
			if len(n.problem.Rows) == planes {
				return Point{}, errLinear
			}
			return Point{}, fmt.Errorf("%w: the tangents of the nonlinear rows leave no room", ErrNotFound)
		}
		if bent { // the tangents' margins leave room to shorten the numbers
			g, _ = f.newGuess(x)
			if p, err := f.judge(f.snap(ctx, g, noise, digits)); err == nil {
				return p, nil
			}
		}
		var p Point
		if p, err = f.judge(x); err == nil {
			return p, nil
		}
	}
	return Point{}, err
}

// A neighbourhood is the linear program for the least move from an anchor within the bounds.
// A continuous variable has one column for moving down and one for moving up, where its bounds leave room.
type neighbourhood struct {
	*Finder
	anchor  []*big.Rat
	columns [][2]int // by variable and direction: the column, or -1
	problem lp.Problem
	basis   *lp.Basis
}

// newMoves returns a neighbourhood with no rows yet.
func (f *Finder) newMoves(anchor []*big.Rat, movable func(variable int) bool) *neighbourhood {
	n := &neighbourhood{Finder: f, anchor: anchor, columns: make([][2]int, len(anchor))}
	p := &n.problem
	for j, v := range f.variables {
		weight := dyadic.Number{M: 1, E: 1 - scale(approximate(anchor[j])).Magnitude()}.Rat()
		for side, b := range v.bounds {
			n.columns[j][side] = -1
			var room *big.Rat
			if b.exact != nil {
				room = new(big.Rat).Abs(ratio.Sub(b.exact, anchor[j]))
			}
			if movable(j) && (room == nil || room.Sign() > 0) {
				n.columns[j][side] = len(p.Cost)
				p.Cost, p.Lower, p.Upper = append(p.Cost, weight), append(p.Lower, ratio.Int(0)), append(p.Upper, room)
			}
		}
	}
	return n
}

// newNeighbourhood returns the moves of the continuous variables within the planes.
func (f *Finder) newNeighbourhood(g *guess) *neighbourhood {
	n := f.newMoves(g.x, func(j int) bool { return !f.variables[j].integer })
	p := &n.problem
	at := linear.Integers(append(slices.Clip(g.x), ratio.Int(1)))
	for _, plane := range f.planes {
		if plane.role == kink {
			continue
		}
		var sum big.Int
		row := lp.Row{Lower: ratio.Frac(sum.Neg(plane.Dot(&sum, at.Num)), at.Den)}
		if plane.role == equal {
			row.Upper = row.Lower
		}
		for k, j := range plane.Index {
			if j < len(g.x) {
				n.addTerm(&row, j, new(big.Rat).SetInt(plane.Value[k]))
			}
		}
		p.Rows = append(p.Rows, row)
	}
	return n
}

// addTerm adds coef times the move of variable j to row.
func (n *neighbourhood) addTerm(row *lp.Row, j int, coef *big.Rat) {
	if down := n.columns[j][0]; down >= 0 {
		row.Index, row.Value = append(row.Index, down), append(row.Value, ratio.Neg(coef))
	}
	if up := n.columns[j][1]; up >= 0 {
		row.Index, row.Value = append(row.Index, up), append(row.Value, coef)
	}
}

// nearest returns the nearest point that meets the rows so far, or nil.
func (n *neighbourhood) nearest(ctx context.Context) ([]*big.Rat, error) {
	r, err := lp.SolveGuided(ctx, &n.problem, n.basis, n.Guide.For(&n.problem))
	if err != nil || r.Status != lp.Optimal {
		return nil, err
	}
	n.basis = r.Basis
	x := append([]*big.Rat{}, n.anchor...)
	for j, c := range n.columns {
		if c[0] >= 0 {
			x[j] = ratio.Sub(x[j], r.X[c[0]])
		}
		if c[1] >= 0 {
			x[j] = ratio.Add(x[j], r.X[c[1]])
		}
	}
	return x, nil
}

// addTangents adds the tangent at x of each nonlinear row that is violated or nearly tight there, and reports
// whether any of those is curved. A piecewise linear row's tangent is exact. A curved row's asks for a margin, to
// cover its curvature and the rounding of the answer, and for more in later rounds; but a row that holds is asked
// for no more than it has, since it may have no interior.
func (n *neighbourhood) addTangents(x []*big.Rat, tol dyadic.Number, digits, round int) (bent bool) {
	if len(n.nonlinear) == 0 {
		return false
	}
	values, err := n.system.Values(x, valueBits)
	if err != nil { // outside a domain, which the planes may yet restore
		return false
	}
	for _, form := range n.nonlinear {
		value := form.Over(values)
		near := approximate(value.Lo)
		if near.Cmp(dyadic.MulUp(tol, magnitude(form, values))) > 0 {
			continue
		}
		exact := n.shapeOf(form) != curved && ratio.Cmp(value.Lo, value.Hi) == 0
		var row lp.Row
		var need ratio.Sum // slope·move ≥ need
		var norm dyadic.Number
		for j, slope := range n.slopes(form, values, exact) {
			if slope == nil || slope.Sign() == 0 {
				continue
			}
			norm = dyadic.AddUp(norm, approximate(slope).Abs())
			n.addTerm(&row, j, slope)
			need.AddProduct(slope, ratio.Sub(x[j], n.anchor[j]))
		}
		if exact {
			need.Add(ratio.Neg(value.Lo))
		} else {
			bent = true
			margin := dyadic.MulUp(norm, dyadic.Number{M: 1, E: -digits * 10 / 3})
			margin.E++
			if near.Sign() >= 0 {
				margin = dyadic.Min(margin, near)
			} else {
				margin = dyadic.AddUp(margin, dyadic.Number{M: -near.M, E: near.E + min(2*round, 8) - 6})
			}
			need.Add(rounded(dyadic.AddUp(margin, near.Neg())))
		}
		row.Lower = need.Rat()
		n.problem.Rows = append(n.problem.Rows, row)
	}
	return bent
}

// magnitude returns the sum of the sizes of form's terms, none of whose columns counts as less than 1.
func magnitude(form lifted.Form, values []enclose.Interval) (sum dyadic.Number) {
	for _, t := range form.Terms {
		sum = dyadic.AddUp(sum, dyadic.MulUp(approximate(t.Coef).Abs(), scale(approximate(values[t.Column].Lo))))
	}
	return sum
}

func rounded(x dyadic.Number) *big.Rat {
	if x.M == 0 {
		return ratio.Int(0)
	}
	shift := slopeBits - x.Magnitude()
	return dyadic.Number{M: x.Floor(shift), E: -shift}.Rat()
}

// slopes returns the derivatives of form in the continuous variables, by the chain rule backwards; nil is 0.
// Unless exact is set they are rounded. An infinite slope, as of √x at 0, counts as 0.
func (f *Finder) slopes(form lifted.Form, values []enclose.Interval, exact bool) []*big.Rat {
	sums := make([]*ratio.Sum, len(values))
	add := func(j int, a, b *big.Rat) {
		if f.shapes[j] == constant {
			return
		}
		if sums[j] == nil {
			sums[j] = new(ratio.Sum)
		}
		sums[j].AddProduct(a, b)
	}
	slopes := make([]*big.Rat, len(values))
	for _, t := range form.Terms {
		add(t.Column, t.Coef, ratio.Int(1))
	}
	for j, sum := range slices.Backward(sums) {
		if sum == nil {
			continue
		}
		switch c, weight := &f.system.Columns[j], sum.Rat(); {
		case c.Kind == lifted.Variable && exact:
			slopes[j] = weight
		case c.Kind == lifted.Variable:
			slopes[j] = rounded(approximate(weight))
		case c.IsDefined():
			for _, t := range c.Form.Terms {
				add(t.Column, weight, t.Coef)
			}
		case c.Kind == lifted.Product:
			add(c.A, weight, values[c.B].Lo)
			add(c.B, weight, values[c.A].Lo)
		default:
			if slope, err := c.Function.Slope(values[c.A].Lo, 2*slopeBits); err == nil {
				add(c.A, weight, slope.Lo)
			}
		}
	}
	return slopes[:len(f.variables)]
}
