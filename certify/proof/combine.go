package proof

import (
	"errors"
	"fmt"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// The rules here share one argument. A combination is nonnegative at every point of the region. So if it is
// negative all over some part of the box, no point of the region lies in that part.

var errNotEmpty = errors.New("the combination is not negative throughout the box")

func (c *Checker) prune(s *step.Step) error {
	if err := c.checkCombination(&s.Combination); err != nil {
		return err
	}
	if !c.empty && !c.filter.confirms(&s.Combination, nil, true) {
		r, err := c.residual(&s.Combination, nil)
		if err != nil {
			return err
		}
		if sign, finite := r.sign(); !finite || sign >= 0 {
			return errNotEmpty
		}
	}
	c.endBranch()
	return nil
}

func (c *Checker) tighten(s *step.Step) error {
	if err := c.checkCombination(&s.Combination); err != nil {
		return err
	}
	if err := c.checkClaims(s.Claims); err != nil {
		return err
	}
	if !c.empty && !c.filter.confirms(&s.Combination, s.Claims, false) {
		r, err := c.residual(&s.Combination, nil)
		if err != nil {
			return err
		}
		for _, claim := range s.Claims {
			if r.stopped() {
				return errStopped
			}
			if !r.shows(claim) {
				return fmt.Errorf("the bound %s does not follow from the combination", appendClaim(nil, claim))
			}
		}
	}
	for _, claim := range s.Claims {
		c.restrict(claim)
	}
	return nil
}

// checkCombination confirms that every summand is nonnegative in the region, and that the hints are usable.
func (c *Checker) checkCombination(sum *step.Combination) error {
	for _, w := range sum.Weights {
		switch {
		case w.Fact < 0 || w.Fact >= len(c.facts):
			return fmt.Errorf("there is no fact %d in this branch", w.Fact)
		case w.Value.IsInf():
			return fmt.Errorf("the weight of fact %d is infinite", w.Fact)
		case w.Value.Sign() < 0 && !c.facts[w.Fact].Equal:
			return fmt.Errorf("fact %d is an inequality, so its weight cannot be negative", w.Fact)
		}
	}
	for _, p := range sum.Products {
		if err := c.checkProduct(p); err != nil {
			return err
		}
	}
	for _, p := range sum.Pairs {
		if err := c.checkPair(p); err != nil {
			return err
		}
	}
	for _, q := range sum.Squares {
		if q.Weight.Sign() < 0 {
			return errors.New("the weight of a square cannot be negative")
		}
		if err := c.layout.checkForm(q.Form, true); err != nil {
			return err
		}
	}
	for _, t := range sum.Triangles {
		if err := c.checkTriangle(t); err != nil {
			return err
		}
	}
	return c.checkHints(sum)
}

func (c *Checker) checkHints(sum *step.Combination) error {
	for _, t := range sum.Touches {
		if err := c.layout.checkBase(t.Column); err != nil {
			return err
		}
		if t.At.IsInf() {
			return fmt.Errorf("the touch point of column %d is infinite", t.Column)
		}
	}
	if len(sum.Mix) > len(c.layout.products) {
		return errors.New("there are more planes than product columns")
	}
	for _, share := range sum.Mix {
		if share > step.MixUnit {
			return errors.New("a plane's share is more than the whole")
		}
	}
	return nil
}

func (c *Checker) checkProduct(p step.Product) error {
	row, err := c.source(p)
	if err != nil {
		return err
	}
	if err := errors.Join(c.layout.checkForm(row.Form, true), c.layout.checkForm(p.Factor, true)); err != nil {
		return err
	}
	if row.Equal || c.empty {
		return nil
	}
	var least ratio.Sum
	least.Add(p.Factor.Const)
	for _, t := range p.Factor.Terms {
		end := c.box[t.Column][below]
		if t.Coef.Sign() < 0 {
			end = c.box[t.Column][above]
		}
		if end.IsInf() {
			return errNegativeFactor
		}
		least.AddProduct(t.Coef, end.Rat())
	}
	if least.Sign() < 0 {
		return errNegativeFactor
	}
	return nil
}

func (c *Checker) checkPair(p step.Pair) error {
	if p.Weight.Sign() < 0 {
		return errors.New("the weight of a pair cannot be negative")
	}
	for _, i := range p.Facts {
		row, err := c.source(step.Product{Source: step.Fact, Index: i})
		if err != nil {
			return err
		}
		if err := c.layout.checkForm(row.Form, true); err != nil {
			return err
		}
	}
	return nil
}

var errNegativeFactor = errors.New("an inequality is multiplied by a form that is negative somewhere in the box")

// source returns the row that a product multiplies.
func (r *region) source(p step.Product) (lifted.Row, error) {
	if p.Source == step.Fact {
		if p.Index < 0 || p.Index >= len(r.facts) {
			return lifted.Row{}, fmt.Errorf("there is no fact %d in this branch", p.Index)
		}
		return r.facts[p.Index].Row, nil
	}
	if err := r.layout.checkBase(p.Index); err != nil {
		return lifted.Row{}, err
	}
	coef, constant := ratio.Int(1), r.box[p.Index][below].Neg()
	if p.Source == step.BelowUpper {
		coef, constant = ratio.Int(-1), r.box[p.Index][above]
	}
	if constant.IsInf() {
		return lifted.Row{}, fmt.Errorf("column %d has no such bound", p.Index)
	}
	return lifted.Row{Form: lifted.Form{Terms: []lifted.Term{{Column: p.Index, Coef: coef}}, Const: constant.Rat()}}, nil
}

// Implied returns the best bound on a base column that the combination shows, or an infinite one. It is a service to
// the searches, and proves nothing: they must still claim the bound in a step.
func (c *Checker) Implied(sum *step.Combination, column int, upper bool) step.Number {
	side := -1
	if upper {
		side = 1
	}
	if c.checkCombination(sum) != nil || c.empty {
		return step.Inf(side)
	}
	r, err := c.residual(sum, nil)
	if err != nil {
		return step.Inf(side)
	}
	g := r.group(column)
	if len(g.terms) > 0 || g.slope.Sign() != -side || r.unbounded > 1 || r.unbounded == 1 && g.peak != nil {
		return step.Inf(side)
	}
	rest := r.total.Rat()
	if g.peak != nil {
		rest = ratio.Sub(rest, g.peak)
	}
	return step.Rat(ratio.Neg(ratio.Quo(rest, g.slope)))
}
