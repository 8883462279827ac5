package formulation

import (
	"context"
	"math/big"

	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// ShrinkBigMs lowers each coefficient by which one step of an integer satisfies a linear row with room to spare, such as
// the "big M" of x ≤ 1000·b where x ≤ 4. It reports whether it has replaced any row.
func (b *Builder) ShrinkBigMs(ctx context.Context) (some bool, err error) {
	c, model := b.checker, b.model
	for i, row := range model.Rows[:model.ModelRows] {
		if ctx.Err() != nil {
			break
		}
		if row.Equal || !model.IsAffine(row.Form) {
			continue
		}
		if s, ok := shrunk(c, i); ok {
			if err := c.Apply(&s); err != nil {
				return some, err
			}
			b.Replace(i)
			some = true
		}
	}
	return some, nil
}

// shrunk returns the step that takes the spare room out of a fact, if that is a fair part of some coefficient.
//
// With each column measured from its worst end, the fact is Σ a·s - d ≥ 0 with every a > 0. Let Y be the sum of the
// integers s whose a is above d. Where Y ≤ 0 the fact holds without them. Where Y ≥ 1, d·Y alone makes up for d. So each
// such a may be lowered to d.
func shrunk(c step.Checker, fact int) (s step.Step, ok bool) {
	row := c.Fact(fact).Form
	worst := make([]*big.Rat, len(row.Terms))
	var least ratio.Sum
	least.Add(row.Const)
	for k, t := range row.Terms {
		end := worstEnd(c, t)
		if end.IsInf() {
			return s, false
		}
		worst[k] = end.Rat()
		least.AddProduct(t.Coef, worst[k])
	}
	if least.Sign() >= 0 {
		return s, false
	}
	deficit := ratio.Neg(least.Rat())
	enough := ratio.Mul(deficit, big.NewRat(tuning.BigMParts+1, tuning.BigMParts))
	whole, lowered := lifted.Form{Const: ratio.Int(0)}, lifted.Form{Const: row.Const}
	largest := deficit
	for k, t := range row.Terms {
		lo, hi := c.Bounds(t.Column)
		if size := magnitude(t.Coef); c.System().Columns[t.Column].Integer && lo.Cmp(hi) < 0 && ratio.Cmp(size, deficit) > 0 {
			sign := ratio.Int(int64(t.Coef.Sign()))
			whole.Terms, whole.Const = append(whole.Terms, lifted.Term{Column: t.Column, Coef: sign}), ratio.Sub(whole.Const, ratio.Mul(sign, worst[k]))
			coef := ratio.Mul(sign, deficit)
			lowered.Const = ratio.Add(lowered.Const, ratio.Mul(ratio.Sub(t.Coef, coef), worst[k]))
			t.Coef, largest = coef, ratio.Max(largest, size)
		}
		lowered.Terms = append(lowered.Terms, t)
	}
	choice := &step.Choice{Whole: whole, Sides: [2]step.Side{{Weight: deficit}, {Weight: ratio.Sub(largest, deficit)}}}
	choice.Sides[1].Weights = []step.Weight{{Fact: fact, Value: step.Int(1)}}
	return step.Step{Kind: step.Either, Choice: choice, Form: lowered}, ratio.Cmp(largest, enough) >= 0
}

func magnitude(r *big.Rat) *big.Rat { return new(big.Rat).Abs(r) }
