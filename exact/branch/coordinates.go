package branch

import (
	"context"
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
	"example.org/certify/exact/lp"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// coordinates returns a coordinate system at p that is made of tight constraints as far as they are independent.
// It leaves out the coordinates that move no column of H.
func (u *underestimator) coordinates(ctx context.Context, equalitiesOnly bool) []coordinate {
	width := len(u.system.Columns)
	byColumn := make([]coordinate, width)
	inner := []int{} // the columns that no bound holds
	for j := range width {
		if !u.system.Columns[j].IsBase() || j == u.system.Objective {
			continue
		}
		c, sign := &byColumn[j], int64(1)
		lo, hi := u.w.Bounds(j)
		switch v := step.Rat(u.p[j]); {
		case equalitiesOnly && lo.Cmp(hi) < 0, v.Cmp(lo) != 0 && v.Cmp(hi) != 0:
			inner = append(inner, j)
		case v.Cmp(lo) == 0:
			c.source = &step.Product{Source: step.AboveLower, Index: j}
		default:
			c.source, sign = &step.Product{Source: step.BelowUpper, Index: j}, -1
		}
		c.form = line(j, u.p[j], ratio.Int(0), ratio.Int(sign))
	}
	slices.Reverse(inner) // defined columns come last, and are best solved for by their own definitions
	facts, matrix := u.tightFacts(equalitiesOnly)
	rows, basic := linear.IndependentContext(ctx, matrix, width, inner)
	byRow := make([]coordinate, len(rows))
	for k, i := range rows {
		row := u.w.Fact(facts[i])
		byRow[k] = coordinate{form: row.Form, source: &step.Product{Index: facts[i]}, equal: row.Equal}
	}
	factors, err := linear.FactorContext(ctx, linear.Submatrix(matrix, width, rows, basic))
	if err != nil {
		return nil
	}
	for _, j := range u.curved {
		k := slices.Index(basic, j)
		if k < 0 {
			byColumn[j].move = append(byColumn[j].move, byColumn[j].form.Terms[0])
			continue
		}
		// With y'B = unit k, e_j = Σ y_i·s_i - Σ (y'A)_c·e_c over the other columns c.
		unit := linear.NewVector(len(basic))
		unit.Num[k] = big.NewInt(1)
		y := factors.SolveTransposed(unit)
		if ctx.Err() != nil {
			return nil
		}
		others := make([]ratio.Sum, width)
		for i, numerator := range y.Num {
			if numerator.Sign() == 0 {
				continue
			}
			byRow[i].move = append(byRow[i].move, lifted.Term{Column: j, Coef: ratio.Frac(numerator, y.Den)})
			weight := new(big.Rat).SetInt(numerator)
			for _, t := range byRow[i].form.Terms {
				others[t.Column].AddProduct(weight, t.Coef)
			}
		}
		scale := ratio.Frac(big.NewInt(-1), y.Den)
		for column := range others {
			if c := &byColumn[column]; column != j && others[column].Sign() != 0 {
				coef := ratio.Mul(ratio.Mul(others[column].Rat(), scale), c.form.Terms[0].Coef)
				c.move = append(c.move, lifted.Term{Column: j, Coef: coef})
			}
		}
	}
	return slices.DeleteFunc(append(byRow, byColumn...), func(c coordinate) bool { return len(c.move) == 0 })
}

// tightFacts returns the linear facts that are tight at p: equalities first, then those that the last basis held.
func (u *underestimator) tightFacts(equalitiesOnly bool) (facts []int, matrix []linear.Row) {
	for _, i := range u.formulation.Rows {
		row := u.w.Fact(i)
		linearRow := !slices.ContainsFunc(row.Terms, func(t lifted.Term) bool { return !u.system.Columns[t.Column].IsBase() })
		if linearRow && (row.Equal || !equalitiesOnly) && row.At(u.p).Sign() == 0 {
			facts = append(facts, i)
		}
	}
	order := func(i int) int {
		switch {
		case u.w.Fact(i).Equal:
			return 0
		case u.basis.Facts[i] != lp.Basic:
			return 1
		}
		return 2
	}
	slices.SortStableFunc(facts, func(i, k int) int { return order(i) - order(k) })
	for _, i := range facts {
		var index []int
		var value []*big.Rat
		for _, t := range u.w.Fact(i).Terms {
			index, value = append(index, t.Column), append(value, t.Coef)
		}
		matrix = append(matrix, linear.NewRow(index, value))
	}
	return facts, matrix
}
