package point

import (
	"context"
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

const (
	// maxUnknowns bounds the variables and multipliers of one stationarity system.
	maxUnknowns = 600
	// maxFaces bounds the faces that one call of Stationary tries.
	maxFaces = 4
)

// Stationary returns the point at which the objective is stationary on the face of the bounds and linear rows that
// p lies on, with p's integers. From near a local minimum that is the minimum itself, exactly. If the point is
// beyond other bounds or linear rows, those join the face.
//
// It returns p and false if the objective is not quadratic in the continuous variables, if the face has more than
// a few hundred variables, or if there is no such point that is feasible and no worse than p.
func (f *Finder) Stationary(ctx context.Context, p Point) (Point, bool) {
	gradient := f.gradient()
	if gradient == nil || p.Witness != nil || len(p.X) != len(f.variables) {
		return p, false
	}
	face := face{Finder: f, x: append(slices.Clip(p.X), ratio.Int(1)), fixed: make([]bool, len(p.X)), tight: make([]bool, len(f.planes))}
	face.narrow(0)
	for range maxFaces {
		if ctx.Err() != nil || !face.settle(ctx, gradient) {
			break
		}
		if face.narrow(-1) {
			continue
		}
		x := face.x[:len(p.X)]
		if slices.EqualFunc(x, p.X, func(a, b *big.Rat) bool { return ratio.Cmp(a, b) == 0 }) {
			return p, true
		}
		if q, err := f.judge(x); err == nil && ratio.Cmp(q.Value.Hi, p.Value.Hi) <= 0 {
			return q, true
		}
		break
	}
	return p, false
}

// A face is a set of bounds and planes that hold with equality, and a point followed by a 1.
type face struct {
	*Finder
	x            []*big.Rat
	fixed, tight []bool // by variable and by plane
}

// narrow adds the bounds and planes whose slack at x has at most the given sign, and reports whether there were any.
func (f *face) narrow(sign int) (changed bool) {
	at := linear.Integers(f.x)
	var sum big.Int
	for i, p := range f.planes {
		if !f.tight[i] && p.role != kink && p.Dot(&sum, at.Num).Sign() <= sign {
			f.tight[i], changed = true, true
		}
	}
	for j, v := range f.variables {
		f.fixed[j] = f.fixed[j] || v.integer
		for side, b := range v.bounds {
			if !f.fixed[j] && b.exact != nil && (1-2*side)*ratio.Cmp(f.x[j], b.exact) <= sign {
				f.x[j], f.fixed[j], changed = b.exact, true, true
			}
		}
	}
	return changed
}

// settle moves x to a solution of the tight planes at which the gradient in the free variables is a combination of
// theirs, and reports whether there is one. Where there are many, it moves as few variables as it can.
func (f *face) settle(ctx context.Context, gradient []linear.Row) bool {
	n := len(f.variables)
	var rows []linear.Row
	for i, p := range f.planes {
		if f.tight[i] {
			rows = append(rows, p.Row)
		}
	}
	free := make([]int, 0, n)
	for j, fixed := range f.fixed {
		if !fixed {
			free = append(free, j)
		}
	}
	basis, pivots := linear.Nonsingular(ctx, rows, n+1, free)
	if len(pivots) == len(free) { // a vertex
		solveFor(ctx, f.x, rows, basis, pivots)
		return allVanish(rows, f.x)
	}
	if len(free)+len(basis) > maxUnknowns {
		return false
	}
	// The multiplier of rows[basis[k]] is unknown n+1+k. The row's scale does not matter, but the gradient's does.
	equation := make([]int, n+1)
	for _, j := range free {
		equation[j] = len(rows)
		g := gradient[j]
		rows = append(rows, linear.Row{Index: slices.Clip(g.Index), Value: slices.Clip(g.Value)})
	}
	var unknowns []int
	for k, i := range basis {
		unknowns = append(unknowns, n+1+k)
		for at, j := range rows[i].Index {
			if j < n && !f.fixed[j] {
				e := &rows[equation[j]]
				e.Index, e.Value = append(e.Index, n+1+k), append(e.Value, new(big.Int).Mul(rows[i].Value[at], gradient[j].Den))
			}
		}
	}
	x := append(slices.Clip(f.x), make([]*big.Rat, len(basis))...)
	chosen, pivots := linear.Nonsingular(ctx, rows, len(x), append(unknowns, free...))
	solveFor(ctx, x, rows, chosen, pivots)
	f.x = x[:n+1]
	return len(chosen) == len(rows) || allVanish(rows, x)
}

func allVanish(rows []linear.Row, x []*big.Rat) bool {
	at := linear.Integers(x)
	var sum big.Int
	return !slices.ContainsFunc(rows, func(r linear.Row) bool { return r.Dot(&sum, at.Num).Sign() != 0 })
}

// quadraticGradient returns the objective's derivative in each continuous variable, or nil if they are not affine.
func (f *Finder) quadraticGradient(flat affineColumns) []linear.Row {
	s := f.system
	terms, constants := make([][]lifted.Term, s.Vars), make([]ratio.Sum, s.Vars)
	addProduct := func(coef *big.Rat, a, b lifted.Form) { // adds coef·b·∇a
		for _, t := range a.Terms {
			weight := ratio.Mul(coef, t.Coef)
			constants[t.Column].AddProduct(weight, b.Const)
			for _, u := range b.Terms {
				terms[t.Column] = append(terms[t.Column], lifted.Term{Column: u.Column, Coef: ratio.Mul(weight, u.Coef)})
			}
		}
	}
	for _, t := range s.Columns[s.Objective].Form.Terms {
		c := &s.Columns[t.Column]
		if f.shapes[t.Column] == constant {
			continue
		}
		if a, ok := flat.column(t.Column); ok {
			addProduct(t.Coef, a, lifted.Form{Const: ratio.Int(1)})
			continue
		}
		a, okA := flat.column(c.A)
		b, okB := flat.column(c.B)
		if c.Kind != lifted.Square && c.Kind != lifted.Product || !okA || !okB || len(a.Terms)*len(b.Terms) > maxUnknowns*maxUnknowns {
			return nil
		}
		addProduct(t.Coef, a, b)
		addProduct(t.Coef, b, a)
	}
	gradient := make([]linear.Row, s.Vars)
	for j := range gradient {
		gradient[j] = f.row(lifted.NewForm(constants[j].Rat(), terms[j]))
	}
	return gradient
}
