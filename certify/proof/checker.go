package proof

import (
	"context"
	"errors"
	"fmt"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/limit"
	"example.org/certify/internal/trusted/step"
)

// A Checker confirms the steps of one part of a proof after another. It is for one goroutine.
//
// Its invariant: every feasible point whose objective is below the tree's floor lies in the current region, in the
// region of a pending branch, or in that of an open leaf. A region is a box on the base columns and a list of facts.
type Checker struct {
	tree *Tree
	root *root // nil while the first part has not branched
	region
	part   part
	cutoff step.Number
	filter filter

	readings map[*fact]*reading
}

// NewChecker returns a Checker for t. The first one of a tree stands at the root, ready for the first part. Any
// other must start with a step that enters a leaf.
func (t *Tree) NewChecker() *Checker {
	t.mu.Lock()
	defer t.mu.Unlock()
	c := &Checker{tree: t, part: part{outcome: noOutcome()}, cutoff: step.Inf(1)}
	c.filter.region = &c.region
	if !t.begun {
		t.begun = true
		c.begin(t.model)
	} else if t.root != nil {
		c.root = t.root
		c.restore(t.root, &leaf{})
		c.active = false
	}
	return c
}

// Watch makes the checker refuse a long step soon after ctx ends, with an error that wraps [context.Canceled]. Short
// ones still go through, so that a part can be ended.
func (c *Checker) Watch(ctx context.Context) { c.done = ctx.Done() }

// System returns the model with the columns that the proof has defined.
func (c *Checker) System() *lifted.System { return &c.layout.System }

// Bounds returns a base column's bounds in the current branch.
func (c *Checker) Bounds(column int) (lower, upper step.Number) {
	return c.box[column][below], c.box[column][above]
}

// Facts returns the number of facts in the current branch.
func (c *Checker) Facts() int { return len(c.facts) }

// Fact returns one of the facts.
func (c *Checker) Fact(index int) lifted.Row { return c.facts[index].Row }

// Depth returns the number of branches still to be ended, the current one included.
func (c *Checker) Depth() int {
	if !c.active {
		return 0
	}
	return len(c.pending) + 1
}

// Commit adds what the steps since the last Commit have shown to the tree. All their branches must have ended.
func (c *Checker) Commit() error {
	if c.active {
		return errors.New("a branch has not been ended")
	}
	if err := c.tree.commit(c.root, &c.part); err != nil {
		return err
	}
	c.part, c.cutoff = part{outcome: noOutcome()}, step.Inf(1)
	return nil
}

// Apply confirms s and carries it out. After an error nothing has changed.
func (c *Checker) Apply(s *step.Step) error {
	if needed := s.Version(); needed > c.tree.Version() {
		return fmt.Errorf("%w %d of the format, and the proof says %d", step.ErrVersion, needed, c.tree.Version())
	}
	switch s.Kind {
	case step.Point:
		return c.point(s)
	case step.Box:
		return c.existence(s)
	case step.Curve:
		return c.curve(s)
	case step.Ray:
		return c.ray(s)
	case step.Enter:
		return c.enter(s.Leaf)
	case step.Order:
		return c.order(s)
	}
	if !c.active {
		return errors.New("every branch has already ended")
	}
	if len(c.pending) >= limit.ProofDepth && (s.Kind == step.Split || s.Kind == step.Cut) {
		return fmt.Errorf("branches are nested more than %d deep", limit.ProofDepth)
	}
	switch s.Kind {
	case step.Define:
		return c.define(&s.Definition)
	case step.Derive:
		return c.derive(s)
	case step.Round:
		return c.round(s)
	case step.Either:
		return c.either(s)
	case step.Tighten:
		return c.tighten(s)
	case step.Prune:
		return c.prune(s)
	case step.Pole:
		return c.pole(s)
	case step.Split:
		return c.split(s.Claims)
	case step.Cut:
		return c.cut(s.Form)
	case step.Hull:
		return c.enclose(s)
	case step.Shave:
		return c.shave(s.Fact)
	case step.Tangent:
		return c.tangent(s)
	case step.Vertices:
		return c.vertices(s)
	case step.Cutoff:
		return c.giveUpAbove(s.Value)
	case step.Close:
		c.part.floor = step.Min(c.part.floor, c.bound())
	case step.Open:
		return c.open(s.Leaf)
	default:
		return fmt.Errorf("there is no rule %d", s.Kind)
	}
	c.endBranch()
	return nil
}

// bound returns the lower bound on the objective in the current region.
func (c *Checker) bound() step.Number {
	if c.empty {
		return step.Inf(1)
	}
	return onGrid(c.System(), c.box[c.layout.Objective][below], false)
}

// freeze ends the preamble: from here on the columns are fixed.
func (c *Checker) freeze() {
	if c.root == nil {
		c.root = c.snapshot()
	}
}

func (c *Checker) endBranch() {
	c.freeze()
	if c.next(); c.active {
		c.restrict(step.Claim{Column: c.layout.Objective, Upper: true, Value: c.cutoff})
	}
}

func (c *Checker) open(id int) error {
	if id < 0 {
		return errors.New("a leaf's number cannot be negative")
	}
	c.freeze()
	l := c.save(c.root, id, c.bound())
	if c.tree.room.Add(-l.entries()) < 0 {
		c.tree.room.Add(l.entries())
		return fmt.Errorf("the open leaves hold more than the limit of %d bounds and facts", limit.ProofLeafEntries)
	}
	c.part.opened = append(c.part.opened, l)
	c.endBranch()
	return nil
}

func (c *Checker) enter(id int) error {
	if c.active || c.part.entered != nil || len(c.part.opened) > 0 {
		return errors.New("the previous part has not ended")
	}
	r, l, err := c.tree.take(id)
	if err != nil {
		return err
	}
	c.root, c.part.entered = r, l
	c.restore(r, l)
	return nil
}

func (c *Checker) define(d *lifted.Column) error {
	if c.root != nil {
		return errors.New("columns can be defined only before the first branching")
	}
	if err := c.layout.define(d); err != nil {
		return err
	}
	j := len(c.layout.Columns) - 1
	c.addColumn(j)
	if d.Kind == lifted.Linear {
		c.facts = append(c.facts, newFact(lifted.Definition(j, d.Form)))
	}
	return nil
}

func (c *Checker) split(claims []step.Claim) error {
	if len(claims) != 1 {
		return errors.New("a split takes one bound")
	}
	if err := c.checkClaims(claims); err != nil {
		return err
	}
	c.freeze()
	c.push(branch{claim: c.opposite(claims[0])})
	c.restrict(claims[0])
	return nil
}

func (c *Checker) cut(f lifted.Form) error {
	if err := c.layout.checkForm(f, false); err != nil {
		return err
	}
	c.freeze()
	c.push(branch{fact: newFact(lifted.Row{Form: f.Neg()})})
	c.facts = append(c.facts, newFact(lifted.Row{Form: f}))
	return nil
}

// giveUpAbove is a split on the objective whose upper branch is closed at once. It holds to the end of the part.
func (c *Checker) giveUpAbove(value step.Number) error {
	if value.IsInf() {
		return errors.New("a cutoff must be finite")
	}
	c.part.floor = step.Min(c.part.floor, onGrid(c.System(), value, true))
	c.cutoff = step.Min(c.cutoff, value)
	c.restrict(step.Claim{Column: c.layout.Objective, Upper: true, Value: value})
	return nil
}

func (c *Checker) checkClaims(claims []step.Claim) error {
	for _, claim := range claims {
		if err := c.layout.checkBase(claim.Column); err != nil {
			return err
		}
		if claim.Value.IsInf() {
			return errors.New("a bound must be finite")
		}
	}
	return nil
}
