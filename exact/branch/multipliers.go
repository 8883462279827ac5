package branch

import (
	"context"
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// Closing a branch by the multipliers of a local minimum.
//
// With the multipliers as weights, the model's facts add up to the objective's column less the Lagrangian. If that is
// convex it is least at the minimum, so the sum bounds the objective by the minimum's value. The checker needs to be
// shown only the squares that make up its products, and where its other terms touch their tangents.

// A Minimum is a local minimum of the model and its multipliers, to the precision of whoever found it.
type Minimum struct {
	Z []*big.Rat // by column of the model; nil for a term
	Y []*big.Rat // by fact of the model: 1 for the objective's, and 0 for an inequality that is slack
	// Held is, by column, -1 or 1 where the lower or the upper bound holds it back, and otherwise 0.
	Held []int
	// Loose lists the columns whose slope must be cancelled exactly, since they have no curvature and no near bound.
	Loose   []int
	Touches []step.Touch
}

// BoundAt claims a bound on the objective by the minimum's multipliers, and reports whether the checker agrees. The
// bound is about room below the minimum's value.
func (e *Explorer) BoundAt(ctx context.Context, m Minimum, bound step.Number, room *big.Rat) bool {
	cancelled := e.cancelSlopes(ctx, m)
	if !cancelled {
		return false
	}
	s := step.Step{Kind: step.Tighten, Claims: []step.Claim{{Column: e.system.Objective, Value: bound}}}
	s.Touches = m.Touches
	for i, y := range m.Y {
		if y.Sign() != 0 {
			s.Weights = append(s.Weights, step.Weight{Fact: i, Value: step.Rat(y)})
		}
	}
	b := e.newBowl(e.lagrangian(m.Y), m.Z)
	convex := b.complete(ctx, word(room))
	s.Squares = b.squares
	return convex && e.w.Apply(&s) == nil
}

// lagrangian returns -Σ y·fact.
func (e *Explorer) lagrangian(y []*big.Rat) lifted.Form {
	sums := make([]ratio.Sum, len(e.w.Model.Columns))
	for i, row := range e.w.Model.Rows {
		for _, t := range row.Terms {
			sums[t.Column].AddProduct(y[i], t.Coef)
		}
	}
	f := lifted.Form{Const: ratio.Int(0)}
	for j := range sums {
		if sums[j].Sign() != 0 {
			f.Terms = append(f.Terms, lifted.Term{Column: j, Coef: ratio.Neg(sums[j].Rat())})
		}
	}
	return f
}

// cancelSlopes moves the multipliers so that they leave nothing of the loose columns, and reports whether it could.
func (e *Explorer) cancelSlopes(ctx context.Context, m Minimum) bool {
	if len(m.Loose) == 0 {
		return true
	}
	slopes := e.slopes(0)
	rows := make([]linear.Row, len(m.Loose))
	for k, j := range m.Loose {
		rows[k] = rowOf(slopes[j])
	}
	var unknowns []int
	for i, row := range e.w.Model.Rows[:len(m.Y)-1] {
		if row.Equal || m.Y[i].Sign() != 0 {
			unknowns = append(unknowns, i)
		}
	}
	return linear.Adjust(ctx, rows, m.Y, unknowns, e.affordableBits())
}

// slopes returns each column's coefficient in Σ y·fact, as terms in the multipliers, which are numbered from first on.
func (e *Explorer) slopes(first int) [][]lifted.Term {
	slopes := make([][]lifted.Term, len(e.w.Model.Columns))
	for i, row := range e.w.Model.Rows {
		for _, t := range row.Terms {
			slopes[t.Column] = append(slopes[t.Column], lifted.Term{Column: first + i, Coef: t.Coef})
		}
	}
	return slopes
}

func rowOf(terms []lifted.Term) linear.Row {
	terms = lifted.NewForm(nil, terms).Terms
	index, value := make([]int, len(terms)), make([]*big.Rat, len(terms))
	for k, t := range terms {
		index[k], value[k] = t.Column, t.Coef
	}
	return linear.NewRow(index, value)
}

// affordableBits returns the length of number at which checking a point and its multipliers is still quick, or 0 if
// the run cannot do without them, however long. The check takes a gcd for each entry of the model, whose cost is the
// square of the length.
func (e *Explorer) affordableBits() int {
	if e.w.Enough.Sign() == 0 || e.system.Vars <= tuning.ExactOptimumVariables {
		return 0
	}
	var entries int64
	for _, row := range e.w.Model.Rows {
		entries += int64(len(row.Terms))
	}
	return max(tuning.LeastAffordableBits, int(new(big.Int).Sqrt(big.NewInt(tuning.ExactOptimumWork/entries)).Int64()))
}

// IsQuadraticProgram reports whether the model's only terms are squares and products, in its objective.
func IsQuadraticProgram(model *lifted.System) bool {
	last := len(model.Rows) - 1
	isTerm := func(t lifted.Term) bool { return !model.Columns[t.Column].IsBase() }
	isCurve := func(t lifted.Term) bool { return isTerm(t) && !quadratic.IsMonomial(&model.Columns[t.Column]) }
	hasTerm := func(r lifted.Row) bool { return slices.ContainsFunc(r.Terms, isTerm) }
	return !slices.ContainsFunc(model.Rows[:last], hasTerm) && !slices.ContainsFunc(model.Rows[last].Terms, isCurve)
}
