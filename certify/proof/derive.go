package proof

import (
	"errors"
	"slices"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// The rules that make a new fact from combinations.

func (c *Checker) derive(s *step.Step) error {
	if err := errors.Join(c.checkCombination(&s.Combination), c.layout.checkForm(s.Form, false)); err != nil {
		return err
	}
	if err := c.follows(&s.Combination, s.Form); err != nil {
		return err
	}
	c.facts = append(c.facts, newFact(lifted.Row{Form: s.Form}))
	return nil
}

// follows confirms that the combination less the form is at most 0 over the box.
func (c *Checker) follows(sum *step.Combination, f lifted.Form) error {
	if c.empty {
		return nil
	}
	r, err := c.residual(sum, &f)
	if err != nil {
		return err
	}
	if sign, finite := r.sign(); !finite || sign > 0 {
		return errors.New("the inequality does not follow from the combination")
	}
	return nil
}

// isWhole reports whether a form takes only whole values.
func (c *Checker) isWhole(f lifted.Form) bool {
	return f.Const.IsInt() && !slices.ContainsFunc(f.Terms, func(t lifted.Term) bool {
		return !t.Coef.IsInt() || !c.layout.Columns[t.Column].Integer
	})
}

// round confirms that a form takes only whole values, and is above -1. So it is nonnegative.
func (c *Checker) round(s *step.Step) error {
	if err := errors.Join(c.checkCombination(&s.Combination), c.layout.checkForm(s.Form, false)); err != nil {
		return err
	}
	if !c.isWhole(s.Form) {
		return errors.New("only a form of whole numbers and integer columns can be rounded")
	}
	if !c.empty {
		r, err := c.residual(&s.Combination, &lifted.Form{Const: ratio.Add(s.Form.Const, ratio.Int(1)), Terms: s.Form.Terms})
		if err != nil {
			return err
		}
		if sign, finite := r.sign(); !finite || sign >= 0 {
			return errors.New("the combination does not show that the form is above -1")
		}
	}
	c.facts = append(c.facts, newFact(lifted.Row{Form: s.Form}))
	return nil
}

// either confirms that a form is nonnegative both where a whole form is at least 1, and where it is at most 0.
func (c *Checker) either(s *step.Step) error {
	whole := s.Choice.Whole
	if err := errors.Join(c.layout.checkForm(whole, false), c.layout.checkForm(s.Form, false)); err != nil {
		return err
	}
	if !c.isWhole(whole) {
		return errors.New("only a form of whole numbers and integer columns gives a choice")
	}
	derived := newFact(lifted.Row{Form: s.Form})
	for k, given := range [2]lifted.Form{{Const: ratio.Sub(whole.Const, ratio.Int(1)), Terms: whole.Terms}, whole.Neg()} {
		side := &s.Choice.Sides[k]
		if side.Weight.Sign() < 0 {
			return errors.New("the weight of a side cannot be negative")
		}
		if err := c.checkCombination(&side.Combination); err != nil {
			return err
		}
		if c.empty || c.followsWithRoom(side, given, derived) {
			continue
		}
		if err := c.follows(&side.Combination, s.Form.Plus(ratio.Neg(side.Weight), given)); err != nil {
			return err
		}
	}
	c.facts = append(c.facts, derived)
	return nil
}

// followsWithRoom reports whether the filter shows that a side's combination, plus its weight times given, less derived,
// is negative all over the box. The filter adds up facts, so those two stand among them while it works.
func (c *Checker) followsWithRoom(side *step.Side, given lifted.Form, derived *fact) bool {
	n, sum := len(c.facts), side.Combination
	sum.Weights = append(slices.Clip(sum.Weights), step.Weight{Fact: n, Value: step.Rat(side.Weight)}, step.Weight{Fact: n + 1, Value: step.Int(-1)})
	c.facts = append(c.facts, newFact(lifted.Row{Form: given}), derived)
	negative := c.filter.confirms(&sum, nil, true)
	c.facts = c.facts[:n]
	return negative
}
