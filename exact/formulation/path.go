package formulation

import (
	"math"
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// Previous stands, in the weights of one of several steps, for the fact that the step before it makes.
const Previous = math.MinInt32

// A Path is the recipe for a cut along a chain of flow balances, such as the (l, S) inequalities of lot sizing. Like a
// [Rounding] it holds no numbers.
//
// It keeps a sum Σ a·(x - lower bound) ≥ d with every a > 0: some supplies must cover a demand. A link adds a row that
// traces one supply back to its sources, which may raise d. Then it may put d·y in the place of a supply that the integer y
// switches on. That holds if y is at its lower bound, where the supply is 0, and if it is above, where d·y covers all.
type Path struct {
	Sign  int64 // of the first link's fact
	Links []Link
}

// A Link adds the multiple of Fact that takes Column out of the sum, or starts the sum. Then it replaces some supplies.
type Link struct {
	Elimination
	// Each of the Switches is a supply, with a fact that holds only it and its integer.
	Switches []Elimination
}

// Steps returns the steps that derive the cut, one for each link with switches, or nil if there is no such cut.
func (p Path) Steps(c step.Checker) (steps []step.Step) {
	sum := lifted.Form{Const: ratio.Int(0)}
	var weights []step.Weight // of a combination that is nowhere above the sum
	for k, link := range p.Links {
		row, weight := c.Fact(link.Fact).Form, ratio.Int(p.Sign)
		if k > 0 {
			weight = ratio.Neg(ratio.Quo(Coefficient(sum, link.Column), Coefficient(row, link.Column)))
		}
		if weight.Sign() == 0 || isLong(weight) {
			return nil
		}
		weights = append(weights, step.Weight{Fact: link.Fact, Value: step.Rat(weight)})
		var demand *big.Rat
		sum, demand = supplies(c, sum.Plus(weight, row))
		if demand == nil {
			return nil
		}
		if len(link.Switches) == 0 {
			continue
		}
		s, ok := switchSupplies(c, sum, demand, weights, link.Switches)
		if !ok {
			return nil
		}
		steps, sum, weights = append(steps, s), s.Form, []step.Weight{{Fact: Previous, Value: step.Int(1)}}
	}
	return steps
}

// supplies returns f with its negative terms at their columns' lower bounds, which only raises it. The demand is what that
// lacks with the others there too. It is nil if some column has no lower bound.
func supplies(c step.Checker, f lifted.Form) (sum lifted.Form, demand *big.Rat) {
	var constant, least ratio.Sum
	constant.Add(f.Const)
	least.Add(f.Const)
	for _, t := range f.Terms {
		lower, _ := c.Bounds(t.Column)
		if lower.IsInf() {
			return sum, nil
		}
		least.AddProduct(t.Coef, lower.Rat())
		if t.Coef.Sign() < 0 {
			constant.AddProduct(t.Coef, lower.Rat())
		} else {
			sum.Terms = append(sum.Terms, t)
		}
	}
	sum.Const = constant.Rat()
	return sum, ratio.Neg(least.Rat())
}

// switchSupplies returns the step that puts the demand times their integers in the place of some supplies.
//
// Let Y be the sum of those integers' distances from their lower bounds. Where Y ≥ 1, demand·Y covers the demand. Where
// Y ≤ 0, the sum holds with each switch's fact added to take its supply out, and a multiple of Y to take the integers out.
func switchSupplies(c step.Checker, sum lifted.Form, demand *big.Rat, weights []step.Weight, switches []Elimination) (s step.Step, ok bool) {
	whole, cut := lifted.Form{Const: ratio.Int(0)}, lifted.Form{Const: sum.Const, Terms: slices.Clone(sum.Terms)}
	addDistance := func(f *lifted.Form, column int, coef *big.Rat) {
		lower, _ := c.Bounds(column)
		f.Const, f.Terms = ratio.Sub(f.Const, ratio.Mul(coef, lower.Rat())), append(f.Terms, lifted.Term{Column: column, Coef: coef})
	}
	largest := demand
	for _, e := range switches {
		row, supply := c.Fact(e.Fact).Form, Coefficient(sum, e.Column)
		_, lack := supplies(c, row)
		if supply.Sign() == 0 || lack == nil || lack.Sign() < 0 {
			return s, false
		}
		integer := row.Terms[0]
		if integer.Column == e.Column {
			integer = row.Terms[1]
		}
		weight := ratio.Neg(ratio.Quo(supply, Coefficient(row, e.Column)))
		weights = append(weights, step.Weight{Fact: e.Fact, Value: step.Rat(weight)})
		largest = ratio.Max(largest, ratio.Mul(weight, integer.Coef))
		addDistance(&whole, integer.Column, ratio.Int(1))
		addDistance(&cut, integer.Column, demand)
		addDistance(&cut, e.Column, ratio.Neg(supply))
	}
	choice := &step.Choice{Whole: lifted.NewForm(whole.Const, whole.Terms), Sides: [2]step.Side{{Weight: demand}, {Weight: ratio.Sub(largest, demand)}}}
	choice.Sides[1].Weights = weights
	return step.Step{Kind: step.Either, Choice: choice, Form: lifted.NewForm(cut.Const, cut.Terms)}, demand.Sign() > 0
}
