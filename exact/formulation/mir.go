package formulation

import (
	"cmp"
	"math/big"
	"slices"

	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A Rounding is the recipe for a mixed-integer rounding cut, after Marchand and Wolsey. It holds no numbers, so a
// search in floating point can choose one and the cut is still exact.
type Rounding struct {
	// The sum is the fact First, plus the multiple of each further fact that takes its column out.
	First        int
	Eliminations []Elimination
	// The sum is then scaled to give the column Unit the coefficient Size.
	Unit int
	Size int64
	// FromUpper, if not nil, says whether a column is measured from its upper bound, and not from its lower.
	FromUpper func(column int) bool
}

// An Elimination takes a column out of a sum by adding a multiple of a fact.
type Elimination struct{ Fact, Column int }

func isLong(r *big.Rat) bool { return r.Num().BitLen()+r.Denom().BitLen() > tuning.CutBits }

// sum returns the scaled sum and its weights, which may have either sign. Each weight's Column is a fact.
func (r Rounding) sum(c step.Checker) (sum lifted.Form, weights []lifted.Term, ok bool) {
	constant, coefs := ratio.Int(0), map[int]*big.Rat{}
	coef := func(column int) *big.Rat { return cmp.Or(coefs[column], ratio.Int(0)) }
	add := func(fact int, weight *big.Rat) bool {
		row := c.Fact(fact)
		if isLong(weight) || isLong(constant) || slices.ContainsFunc(row.Terms, func(t lifted.Term) bool { return isLong(t.Coef) }) {
			return false
		}
		constant = ratio.Add(constant, ratio.Mul(weight, row.Const))
		weights = append(weights, lifted.Term{Column: fact, Coef: weight})
		for _, t := range row.Terms {
			coefs[t.Column] = ratio.Add(coef(t.Column), ratio.Mul(weight, t.Coef))
		}
		return true
	}
	ok = add(r.First, ratio.Int(1))
	for _, e := range r.Eliminations {
		ok = ok && add(e.Fact, ratio.Neg(ratio.Quo(coef(e.Column), Coefficient(c.Fact(e.Fact).Form, e.Column))))
	}
	var terms []lifted.Term
	for column, k := range coefs {
		terms = append(terms, lifted.Term{Column: column, Coef: k})
	}
	sum = lifted.NewForm(constant, terms)
	unit := coef(r.Unit)
	if !ok || unit.Sign() == 0 {
		return sum, nil, false
	}
	scale := ratio.Quo(ratio.Int(r.Size), unit)
	return sum.Scaled(scale), lifted.NewForm(ratio.Int(0), weights).Scaled(scale).Terms, true
}

// Steps returns the one step that derives the cut, or nil if there is none.
//
// The sum, with the inequalities of negative weight added back, is at most A + y - f. There A ≥ 0 holds those
// inequalities and some columns' distances from their bounds, y is whole, and 0 < f < 1. Whether y ≥ 1 or y ≤ 0, it
// follows that A + f·(y - 1) ≥ 0.
func (r Rounding) Steps(c step.Checker) []step.Step {
	sum, weights, ok := r.sum(c)
	if !ok {
		return nil
	}
	signs := make([]int64, len(sum.Terms)) // of the distances from the ends; 0 for a fixed column, which has none
	ends, atEnds := make([]*big.Rat, len(sum.Terms)), sum.Const
	for k, t := range sum.Terms {
		end, upper := c.Bounds(t.Column)
		if r.FromUpper != nil && r.FromUpper(t.Column) {
			end, signs[k] = upper, -1
		} else if end.Cmp(upper) != 0 {
			signs[k] = 1
		}
		if end.IsInf() {
			return nil
		}
		ends[k] = end.Rat()
		atEnds = ratio.Add(atEnds, ratio.Mul(t.Coef, ends[k]))
		if isLong(atEnds) {
			return nil
		}
	}
	f := ratio.Sub(ratio.Ceil(atEnds), atEnds)
	if f.Sign() == 0 {
		return nil
	}
	a, y := lifted.Form{Const: ratio.Int(0)}, lifted.Form{Const: ratio.Ceil(atEnds)}
	for k, t := range sum.Terms {
		sign := ratio.Int(signs[k])
		add := func(to *lifted.Form, times *big.Rat) { // times the distance from the bound
			if coef := ratio.Mul(times, sign); coef.Sign() != 0 {
				to.Const = ratio.Sub(to.Const, ratio.Mul(coef, ends[k]))
				to.Terms = append(to.Terms, lifted.Term{Column: t.Column, Coef: coef})
			}
		}
		rest := ratio.Mul(t.Coef, sign)
		if c.System().Columns[t.Column].Integer {
			whole := ratio.Floor(rest)
			if ratio.Cmp(ratio.Sub(rest, whole), f) >= 0 {
				whole = ratio.Ceil(rest)
			}
			add(&y, whole)
			rest = ratio.Sub(rest, whole)
		}
		add(&a, ratio.Max(rest, ratio.Int(0)))
	}
	choice := &step.Choice{Whole: y, Sides: [2]step.Side{{Weight: f}, {Weight: ratio.Sub(ratio.Int(1), f)}}}
	for _, w := range weights {
		side := &choice.Sides[1]
		if fact := c.Fact(w.Column); w.Coef.Sign() < 0 && !fact.Equal {
			side, w.Coef = &choice.Sides[0], ratio.Neg(w.Coef)
			slack := fact.Scaled(w.Coef)
			a.Const, a.Terms = ratio.Add(a.Const, slack.Const), append(a.Terms, slack.Terms...)
		}
		side.Weights = append(side.Weights, step.Weight{Fact: w.Column, Value: step.Rat(w.Coef)})
	}
	cut := lifted.NewForm(ratio.Sub(a.Const, f), a.Terms).Plus(f, y)
	if len(cut.Terms) == 0 {
		return nil
	}
	return []step.Step{{Kind: step.Either, Choice: choice, Form: cut}}
}
