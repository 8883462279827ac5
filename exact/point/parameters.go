package point

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"example.org/certify/exact/lp"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/ratio"
)

// At a degenerate vertex more rows are tight than there are variables, and no choice of a basis meets them all. A linear
// program needs no such choice. So if one factor of each product can be fixed, that is done, and the nearest point of
// what is then a polyhedron is found exactly.

// mostProjected is the most rows times variables for which such programs are worth their cost.
const mostProjected = 1 << 19

// byParameters returns a rational point near the guess. With shares set, the parameters are the factors of smaller
// range, and the other variables may leave their bounds to follow them.
func (f *Finder) byParameters(ctx context.Context, g *guess, tol dyadic.Number, shares bool) (Point, error) {
	if len(f.variables)*f.system.ModelRows > mostProjected {
		return Point{}, errors.New("the model is too large for exact programs")
	}
	t := f.newTrial(g, tactic{tol: tol, release: shares})
	if err := t.restrict(); err != nil {
		return Point{}, err
	}
	for i := range t.rows {
		t.rows[i].active = true
	}
	parameters := t.parameters(shares)
	x, err := t.project(ctx) // the parameters must meet the linear rows before they are fixed
	if err != nil {
		return Point{}, err
	}
	for j, v := range x {
		if t.place(j, v); parameters[j] {
			t.fixed[j] = v
		}
	}
	if err := t.restrict(); err != nil {
		return Point{}, err
	}
	if slices.ContainsFunc(t.rows, func(e equation) bool { return e.equal && !e.linear }) {
		return Point{}, errors.New("an equality holds an irrational value")
	}
	if x, err = t.project(ctx); err != nil {
		return Point{}, err
	}
	return f.judge(x)
}

// project returns the point nearest to the trial's that keeps its fixed variables, and meets the rows that are linear.
func (t *trial) project(ctx context.Context) ([]*big.Rat, error) {
	anchor := slices.Clone(t.fixed)
	for j := range anchor {
		if anchor[j] == nil {
			anchor[j] = t.short[j]
		}
	}
	n := t.newMoves(anchor, func(j int) bool { return t.fixed[j] == nil })
	for i, e := range t.rows {
		if !e.linear || len(e.Terms) == 0 {
			continue
		}
		form := t.restricted.Reduce(t.system.Rows[i].Form)
		row := lp.Row{Lower: ratio.Neg(form.At(anchor))}
		if e.equal {
			row.Upper = row.Lower
		}
		for _, term := range form.Terms {
			n.addTerm(&row, term.Column, term.Coef)
		}
		n.problem.Rows = append(n.problem.Rows, row)
	}
	x, err := n.nearest(ctx)
	if x == nil && err == nil {
		err = errors.New("with one factor of each product fixed, the rows conflict")
	}
	return x, err
}
