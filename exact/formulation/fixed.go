package formulation

import (
	"context"
	"slices"

	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// DropFixed restates a linear formulation without the variables that the box has fixed, and without the rows that then
// hold all over the box. Every node is cheaper for it, in the search and in the checker. It costs a step for each row that
// changes, so it waits until a fair share of the variables is fixed. It reports whether it has changed anything.
func (b *Builder) DropFixed(ctx context.Context) (changed bool, err error) {
	c, f := b.checker, b.Formulation()
	if len(c.System().Columns) != b.model.Vars+1 {
		return false, nil
	}
	var fixed []int
	for j := range b.model.Vars {
		if isFixed(c, j) {
			fixed = append(fixed, j)
		}
	}
	if tuning.FixedParts*(len(fixed)-len(f.Fixed)) <= b.model.Vars-len(f.Fixed) {
		return false, nil
	}
	for _, fact := range append(f.Rows, f.Objective) {
		if ctx.Err() != nil {
			return true, nil
		}
		if err := b.shorten(fact); err != nil {
			return true, err
		}
	}
	b.current.Fixed = fixed
	return true, nil
}

func isFixed(c step.Checker, column int) bool {
	lower, upper := c.Bounds(column)
	return lower.Cmp(upper) == 0 && column != c.System().Objective
}

// shorten replaces a fact by what is left of it once the fixed variables have their values. Of an equality that leaves
// two inequalities, in succession.
func (b *Builder) shorten(fact int) error {
	c := b.checker
	row := c.Fact(fact)
	var constant ratio.Sum
	constant.Add(row.Const)
	terms := slices.DeleteFunc(slices.Clone(row.Terms), func(t lifted.Term) bool {
		if !isFixed(c, t.Column) {
			return false
		}
		value, _ := c.Bounds(t.Column)
		constant.AddProduct(t.Coef, value.Rat())
		return true
	})
	if len(terms) == len(row.Terms) {
		return nil
	}
	for _, sign := range sides(c.System(), row) {
		s := step.Step{Kind: step.Derive, Form: lifted.Form{Terms: terms, Const: constant.Rat()}.Scaled(ratio.Int(sign))}
		if !holdsObjective(c.System(), row) && holdsThroughout(c, s.Form) {
			continue
		}
		s.Weights = []step.Weight{{Fact: fact, Value: step.Int(sign)}}
		if err := c.Apply(&s); err != nil {
			return err
		}
		if b.current.Rounded[fact] {
			b.current.Rounded[c.Facts()-1] = true
		}
	}
	b.Replace(fact)
	return nil
}

// holdsThroughout reports whether a linear form is nonnegative all over the box.
func holdsThroughout(c step.Checker, f lifted.Form) bool {
	var least ratio.Sum
	least.Add(f.Const)
	for _, t := range f.Terms {
		end := worstEnd(c, t)
		if end.IsInf() {
			return false
		}
		least.AddProduct(t.Coef, end.Rat())
	}
	return least.Sign() >= 0
}

// worstEnd returns the bound at which a term is least.
func worstEnd(c step.Checker, t lifted.Term) step.Number {
	lower, upper := c.Bounds(t.Column)
	if t.Coef.Sign() < 0 {
		return upper
	}
	return lower
}
