package branch

import (
	"context"
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// An activeSet is a guess at the bounds and rows that hold a quadratic program's minimum. Given those, the conditions
// of Karush, Kuhn and Tucker are linear: each tight row is 0, and so is the Lagrangian's slope in each column that no
// bound holds. Where their solution shows the guess to be wrong, it is changed and they are solved again.
type activeSet struct {
	*Explorer
	values []*big.Rat   // the columns, the multipliers, and 1
	slopes []linear.Row // by base column: the slope of Σ y·fact, over the values
	rows   []linear.Row // by fact, but for the objective's
	held   []int
	tight  []bool
}

// Sharpen returns the exact minimum and multipliers of a quadratic program, given approximate ones. It fails if they are
// too long to be worth checking, or if a few changes of the active set do not find them.
func (e *Explorer) Sharpen(ctx context.Context, m Minimum) (Minimum, bool) {
	a := e.newActiveSet(m)
	for range tuning.ActiveSets {
		if ctx.Err() != nil || !a.solve(ctx) {
			break
		}
		changed := a.revise()
		if !changed {
			return Minimum{Z: a.values[:len(m.Z)], Y: a.values[len(m.Z) : len(a.values)-1]}, true
		}
	}
	return m, false
}

func (e *Explorer) newActiveSet(m Minimum) *activeSet {
	model, one := e.w.Model, len(m.Z)+len(m.Y)
	a := &activeSet{Explorer: e, values: slices.Concat(m.Z, m.Y, []*big.Rat{ratio.Int(1)}), held: slices.Clone(m.Held)}
	slopes := e.slopes(len(m.Z))
	for _, t := range model.Rows[len(m.Y)-1].Terms {
		if c := &model.Columns[t.Column]; !c.IsBase() {
			slopes[c.A] = append(slopes[c.A], lifted.Term{Column: c.B, Coef: t.Coef})
			slopes[c.B] = append(slopes[c.B], lifted.Term{Column: c.A, Coef: t.Coef})
		}
	}
	a.slopes = make([]linear.Row, model.Objective)
	for j := range a.slopes {
		if model.Columns[j].IsBase() {
			a.slopes[j] = rowOf(slopes[j])
		}
	}
	for i, row := range model.Rows[:len(m.Y)-1] {
		a.rows = append(a.rows, rowOf(append(slices.Clone(row.Terms), lifted.Term{Column: one, Coef: row.Const})))
		a.tight = append(a.tight, row.Equal || m.Y[i].Sign() != 0)
	}
	a.values[model.Objective] = nil
	return a
}

func (a *activeSet) multiplier(fact int) int { return len(a.w.Model.Columns) + fact }

// solve meets the conditions of the present guess. Values that they leave open stay as they are, inside their bounds.
func (a *activeSet) solve(ctx context.Context) bool {
	var equations []linear.Row
	var unknowns []int
	for j, slope := range a.slopes {
		if a.values[j] == nil {
			continue
		}
		switch lo, hi := a.ends(j); a.held[j] {
		case -1:
			a.values[j] = lo
		case 1:
			a.values[j] = hi
		default:
			equations, unknowns = append(equations, slope), append(unknowns, j)
		}
	}
	for i, row := range a.rows {
		if a.tight[i] {
			equations, unknowns = append(equations, row), append(unknowns, a.multiplier(i))
		} else {
			a.values[a.multiplier(i)] = ratio.Int(0)
		}
	}
	return linear.Adjust(ctx, equations, a.values, unknowns, a.affordableBits())
}

// revise takes in the bounds and rows that the solution breaks, and lets go of those that pull where they should push.
func (a *activeSet) revise() (changed bool) {
	at := linear.Integers(a.values).Num
	var sum big.Int
	for j, slope := range a.slopes {
		if a.values[j] == nil {
			continue
		}
		lo, hi := a.ends(j)
		fixed := lo != nil && hi != nil && ratio.Cmp(lo, hi) == 0
		before := a.held[j]
		switch {
		case lo != nil && ratio.Cmp(a.values[j], lo) < 0:
			a.held[j] = -1
		case hi != nil && ratio.Cmp(a.values[j], hi) > 0:
			a.held[j] = 1
		case !fixed && slope.Dot(&sum, at).Sign() == -before:
			a.held[j] = 0
		}
		changed = changed || a.held[j] != before
	}
	for i, row := range a.rows {
		if a.w.Model.Rows[i].Equal {
			continue
		}
		slack := row.Dot(&sum, at).Sign()
		tight := slack < 0 || a.tight[i] && slack == 0 && at[a.multiplier(i)].Sign() >= 0
		changed = changed || tight != a.tight[i]
		a.tight[i] = tight
	}
	return changed
}
