package branch

import (
	"cmp"
	"math/big"
	"slices"

	"example.org/certify/exact/lp"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// fractional returns an integer variable whose value is not an integer, or -1.
func (e *Explorer) fractional(x []*big.Rat) int {
	for j, v := range x {
		if e.system.Columns[j].Integer && !v.IsInt() {
			return j
		}
	}
	return -1
}

// branch splits a node whose relaxation has been solved.
func (e *Explorer) branch(r *relaxation, solution *lp.Result, gaps []gap) error {
	if e.reaches(e.w.Enough) && e.system.Grid == nil {
		e.stalledNodes++
		if e.stalledNodes > tuning.ExactPatience {
			return e.w.Close()
		}
	}
	if j := e.fractional(r.variables(solution.X)); j >= 0 {
		return e.split(j, solution.X[j], solution.X[j])
	}
	if e.reaches(big.NewRat(1, 1<<tuning.FixIntegerGapBits)) {
		done, err := e.FixInteger()
		if done {
			return err
		}
	}
	if c := e.withInnerJump(gaps); c != nil {
		return e.split(c.A, e.shape(c).Break.Rat(), solution.X[r.place[c.A]])
	}
	// The column to split is the one whose terms cost most together. Gaps come costliest first, which settles ties.
	costs := map[int]*big.Rat{}
	var term *lifted.Column
	best := -1
	for _, g := range gaps {
		c := &e.system.Columns[g.term]
		for _, j := range slices.Compact([]int{c.A, c.B}) {
			if lo, hi := e.w.Bounds(j); lo.Cmp(hi) >= 0 {
				continue
			}
			costs[j] = ratio.Add(cmp.Or(costs[j], ratio.Int(0)), g.cost)
			order := ratio.Cmp(costs[j], cmp.Or(costs[best], ratio.Int(-1)))
			widerFactor := order == 0 && c == term && e.wider(j, best)
			if order > 0 || widerFactor {
				term, best = c, j
			}
		}
	}
	if best >= e.system.Vars && best < e.system.Objective && e.onlyIntegersMove() { // those have finitely many values
		return e.halveOrGiveUp(nothingToSplit)
	}
	if best >= 0 && e.overflows(term) {
		return e.giveUp("a function of " + e.system.Describe(term.A) + " is too large to hold in all of a branch; scale the model")
	}
	if best >= 0 {
		x := solution.X[r.place[best]]
		at := e.splitPoint(term, best, x)
		if isSingular(term, x) { // the points are on the other side, and bound the infimum there
			x = ratio.Sub(ratio.Add(at, at), x)
		}
		return e.split(best, at, x)
	}
	if c := r.poleAt(solution); c != nil {
		return e.splitOffPole(c.A)
	}
	return e.halveOrGiveUp(nothingToSplit)
}

// overflows reports whether a term is too large to hold all over its argument's interval. No split would then raise
// its bound, and no point there can be confirmed.
func (e *Explorer) overflows(term *lifted.Column) bool {
	lo, hi := e.ends(term.A)
	if term.Kind == lifted.Product || lo == nil || hi == nil || lo.Sign()*hi.Sign() <= 0 {
		return false
	}
	tooLarge := func(x *big.Rat) bool {
		v := term.Function.Around(x, 1)
		return (v.Lo == nil) != (v.Hi == nil)
	}
	return tooLarge(lo) && tooLarge(hi)
}

const nothingToSplit = "a branch has nothing left to split, and no point of it could be proved feasible and good enough"

// onlyIntegersMove reports whether some variables are not fixed, and they are all bounded integers.
func (e *Explorer) onlyIntegersMove() bool {
	for j := range e.system.Vars {
		if lo, hi := e.w.Bounds(j); lo.IsInf() || hi.IsInf() || !e.system.Columns[j].Integer && lo.Cmp(hi) < 0 {
			return false
		}
	}
	return e.unfixedInteger() >= 0
}

// unfixedInteger returns an integer variable with finite bounds that are not equal, or -1. Splitting those comes before
// giving a branch up, so that a bounded integer model always ends with an answer.
func (e *Explorer) unfixedInteger() int {
	for j := range e.system.Vars {
		if lo, hi := e.ends(j); e.system.Columns[j].Integer && lo != nil && hi != nil && ratio.Cmp(lo, hi) < 0 {
			return j
		}
	}
	return -1
}

// halveOrGiveUp halves an integer's interval, or gives the branch up if they are all fixed.
func (e *Explorer) halveOrGiveUp(reason string) error {
	j := e.unfixedInteger()
	if j < 0 {
		return e.giveUp(reason)
	}
	lo, hi := e.ends(j)
	return e.split(j, ratio.Mul(ratio.Add(lo, hi), big.NewRat(1, 2)), lo)
}

// FixInteger splits an integer factor of one of the model's products at the best point's value, if the gap is to be
// zero, and reports whether there was one to split. Once it is fixed the product is linear, whereas the squares that
// stand for the product may be level along a face, which no splitting of theirs can close.
func (e *Explorer) FixInteger() (done bool, err error) {
	best, model := e.w.Best(), e.w.Model
	if best == nil || e.w.Gap.Sign() != 0 || model.Grid != nil {
		return false, nil
	}
	for _, c := range model.Columns {
		for _, j := range []int{c.A, c.B} {
			if c.Kind != lifted.Product || j >= model.Vars || !model.Columns[j].Integer {
				continue
			}
			if lo, hi := e.ends(j); lo != nil && hi != nil && ratio.Cmp(lo, hi) < 0 {
				x := ratio.Max(lo, ratio.Min(hi, best.X[j]))
				return true, e.split(j, x, x)
			}
		}
	}
	return false, nil
}

func (e *Explorer) wider(j, k int) bool {
	loJ, hiJ := e.ends(j)
	loK, hiK := e.ends(k)
	if loK == nil || hiK == nil {
		return false
	}
	return loJ == nil || hiJ == nil || ratio.Cmp(ratio.Sub(hiJ, loJ), ratio.Sub(hiK, loK)) > 0
}

// splitPoint returns where to split the argument j of a term, given its value x in the relaxation.
func (e *Explorer) splitPoint(c *lifted.Column, j int, x *big.Rat) *big.Rat {
	lo, hi := e.ends(j)
	if c.Kind != lifted.Product && e.bend(c) == 0 && !e.system.Columns[j].Integer {
		at := e.shape(c).Break.Rat()
		if (lo == nil || ratio.Cmp(lo, at) < 0) && (hi == nil || ratio.Cmp(at, hi) < 0) {
			return at
		}
	}
	if lo == nil || hi == nil {
		return outward(lo, hi, x)
	}
	// Splitting at the best point makes the secants exact there (Shectman and Sahinidis).
	best := e.w.Best()
	nearlyClosed := best != nil && e.w.Gap.Sign() == 0 && e.reaches(big.NewRat(1, 1<<tuning.SplitAtBestGapBits))
	if nearlyClosed && !e.system.Columns[j].Integer {
		if z := e.lift(best.X); z != nil && ratio.Cmp(lo, z[j]) < 0 && ratio.Cmp(z[j], hi) < 0 {
			return z[j]
		}
	}
	width := ratio.Sub(hi, lo)
	at := ratio.Mul(ratio.Add(ratio.Add(x, x), ratio.Add(lo, hi)), big.NewRat(1, 4)) // halfway between x and the middle
	return between(at, ratio.Add(at, ratio.Mul(width, big.NewRat(1, tuning.ExactSplitPlayParts))))
}

// outward returns a point of an unbounded interval that is well past x, on an infinite side.
func outward(lo, hi, x *big.Rat) *big.Rat {
	reach := ratio.Ceil(ratio.Mul(ratio.Max(new(big.Rat).Abs(x), ratio.Int(1)), ratio.Int(tuning.ExactOutwardGrowth)))
	switch {
	case lo != nil:
		return reach
	case hi != nil:
		return ratio.Neg(reach)
	}
	return ratio.Int(0)
}

// split branches on a base column at a point inside its interval, first on the side of x.
func (e *Explorer) split(j int, at, x *big.Rat) error {
	lo, hi := e.ends(j)
	switch {
	case e.w.Depth() > tuning.ExactDepth || at.Denom().BitLen() > tuning.SplitPointBits:
		return e.giveUp("a branch was split too often without being settled")
	case (lo == nil || hi == nil) && at.Num().BitLen()-at.Denom().BitLen() > tuning.FarthestSplitBits:
		return e.giveUpUnbounded(j)
	}
	claim := step.Claim{Column: j, Upper: ratio.Cmp(x, at) <= 0, Value: step.Rat(at)}
	if e.system.Columns[j].Integer {
		claim.Value = claim.Value.Floor()
		if hi != nil && claim.Value.Cmp(step.Rat(hi)) >= 0 {
			claim.Value = claim.Value.Plus(-1)
		}
		if !claim.Upper {
			claim.Value = claim.Value.Plus(1)
		}
	}
	return e.w.Split(claim)
}

// bisect splits the widest argument of a term, when the relaxation gives no guidance.
func (e *Explorer) bisect() error {
	var widest *lifted.Column
	column := -1
	for j := range e.system.Columns {
		if c := &e.system.Columns[j]; !c.IsBase() {
			for _, arg := range []int{c.A, c.B} {
				if lo, hi := e.w.Bounds(arg); lo.Cmp(hi) < 0 && (column < 0 || e.wider(arg, column)) {
					widest, column = c, arg
				}
			}
		}
	}
	e.stalledNodes++
	if column < 0 || e.stalledNodes > tuning.ExactBisections || e.onlyIntegersMove() {
		return e.halveOrGiveUp("a branch is feasible or infeasible by a margin too small to decide")
	}
	x, hi := e.ends(column)
	switch {
	case x != nil && hi != nil:
		x = ratio.Mul(ratio.Add(x, hi), big.NewRat(1, 2))
	case hi != nil:
		x = hi
	case x == nil:
		x = ratio.Int(0)
	}
	return e.split(column, e.splitPoint(widest, column, x), x)
}
