package point

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/existence"
)

// Under a nonlinear equality a point is found in three stages:
//
//  1. Newton's method meets the equalities and the tight inequalities, by moving one basic variable for each row
//     that is independent (newton.go). The other variables keep short rational values. The basis avoids one factor
//     of each product and the argument of each function if it can (basis.go), so that the rows are linear in it.
//  2. Whatever the rows then determine linearly is solved exactly, block after block (rational.go). If that is all,
//     the point is rational.
//  3. What is left gets a box, for Krawczyk's test (box.go).

// A tactic says how one attempt treats the bounds and inequalities that are nearly tight.
type tactic struct {
	// tol is the relative distance within which a bound or an inequality counts as tight.
	tol dyadic.Number
	// release lets a variable leave its bound, if a row has no other way to be met.
	release bool
	// inside steps off the tight inequalities, which need then be neither solved nor exactly dependent.
	inside bool
}

// HasEquations reports whether the system has a nonlinear equality, perhaps written as two inequalities.
// Only then can a [Point] have a Witness.
func (f *Finder) HasEquations() bool { return f.equations || f.paired }

// solveEquations is Recover for a system with nonlinear equalities.
func (f *Finder) solveEquations(ctx context.Context, g *guess, tol, reach dyadic.Number) (Point, error) {
	_, root, _ := dyadic.Sqrt(tol)
	reach = dyadic.Max(reach, root)
	var first error
	var failed []*trial
	for _, how := range []tactic{
		{tol: tol},
		{tol: tol, release: true},
		{tol: noise, release: true},
		{tol: noise, release: true, inside: true},
		{tol: root, release: true}, // a solver stops this far from a double root, such as that of x² = 0
	} {
		if err := ctx.Err(); err != nil {
			return Point{}, err
		}
		t := f.newTrial(g, how)
		p, err := t.run(ctx)
		if err != nil {
			failed = append(failed, t)
		}
		if err == nil && !g.within(p.X, reach) {
			err = errors.New("the nearest one found is too far away")
		}
		if err == nil {
			return p, nil
		}
		if first == nil {
			first = err
		}
	}
	// Fixed flows can conflict with one another, where fixed proportions only ask the flows to follow them.
	for _, shares := range [2]bool{false, true} {
		p, err := f.byParameters(ctx, g, tol, shares)
		if err == nil && g.within(p.X, reach) {
			return p, nil
		}
	}
	for _, t := range failed {
		t.noteUnproved()
	}
	return Point{}, fmt.Errorf("%w: %w", ErrNotFound, first)
}

// A trial is one attempt to solve the equations.
type trial struct {
	*Finder
	tactic
	fixed  []*big.Rat      // the variables that are settled; nil for the others
	near   []dyadic.Number // the point
	short  []*big.Rat      // a short rational for near[j], or nil if that has moved since
	pinned []bool          // the variable was pushed past a bound, and now rests on it

	restricted *existence.Restriction // by fixed
	rows       []equation             // the model's
	basis      []pivot
	rank       []rank // by variable
	uses       []int  // by variable: in how many active rows it has a slope
	clock      int    // counts the rows that have been found violated
}

// An equation is a row of the model, over the atoms of the restriction.
type equation struct {
	existence.Words
	equal, linear bool
	active        bool          // Newton's method aims at it
	violated      int           // the clock when it was last found so
	target        dyadic.Number // the value aimed at
}

// A pivot is an independent row with its basic variable.
type pivot struct{ row, variable int }

func (f *Finder) newTrial(g *guess, how tactic) *trial {
	n := len(f.variables)
	t := &trial{
		Finder: f, tactic: how, fixed: make([]*big.Rat, n), near: slices.Clone(g.near[:n]), short: make([]*big.Rat, n),
		pinned: make([]bool, n), rows: make([]equation, f.system.ModelRows),
	}
	for j := range f.variables {
		v := &f.variables[j]
		bound, room := v.nearestBound(t.near[j])
		switch {
		case v.integer || v.isFixed():
			t.fixed[j] = g.x[j]
		case bound != nil && room.Cmp(how.tol) <= 0:
			t.place(j, bound)
			if !how.release || v.steep {
				t.fixed[j] = bound
			}
		default:
			t.place(j, v.clamp(shortened(g.x[j], t.near[j], how.tol)))
		}
	}
	return t
}

// place moves a variable to a short rational.
func (t *trial) place(j int, x *big.Rat) { t.short[j], t.near[j] = x, approximate(x) }

// fork returns a copy that can go its own way.
func (t *trial) fork() *trial {
	c := *t
	c.fixed, c.near, c.short = slices.Clone(t.fixed), slices.Clone(t.near), slices.Clone(t.short)
	c.pinned, c.rows, c.basis = slices.Clone(t.pinned), slices.Clone(t.rows), slices.Clone(t.basis)
	return &c
}

func (t *trial) run(ctx context.Context) (Point, error) {
	if err := t.restrict(); err != nil {
		return Point{}, err
	}
	if t.inside {
		if err := t.stepInside(ctx); err != nil {
			return Point{}, err
		}
	} else if err := t.activateTightRows(t.tol); err != nil {
		return Point{}, err
	}
	if err := t.solve(ctx); err != nil {
		return Point{}, err
	}
	// A root such as that of x² = 4 is rational, though no linear row gives it.
	if guessed := t.fork(); guessed.guessFractions() {
		if err := guessed.solve(ctx); err == nil {
			if p, err := guessed.prove(); err == nil {
				return p, nil
			}
		}
	}
	return t.prove()
}

// solve leaves free only the basic variables that are not found exactly.
func (t *trial) solve(ctx context.Context) error {
	if err := t.newton(ctx); err != nil {
		return err
	}
	t.fixNonbasic()
	return t.solveLinearBlocks(ctx)
}

// restrict puts the fixed variables into the rows.
func (t *trial) restrict() (err error) {
	if t.restricted, err = existence.Restrict(t.system, t.fixed); err != nil {
		return err
	}
	for i, row := range t.system.Rows[:t.system.ModelRows] {
		form := t.restricted.Reduce(row.Form)
		if sign := form.Const.Sign(); len(form.Terms) == 0 && (sign < 0 || row.Equal && sign > 0) {
			return fmt.Errorf("row %s is violated", row.Name)
		}
		e := &t.rows[i]
		e.Words, e.equal, e.linear = existence.InWords(form), row.Equal, t.isLinear(form)
		e.active = e.active || e.equal
	}
	return nil
}
