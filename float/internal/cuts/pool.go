package cuts

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.org/certify/exact/formulation"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// A Program is the linear program that a pool keeps its cuts in.
type Program interface {
	// Round returns f ≥ 0 as a scaled row in float64.
	Round(f lifted.Form) Row
	// AddCut adds a row, and returns its number in the program.
	AddCut(r Row) (id int)
	RemoveCut(id int)
	// IsSlack reports whether the last solution would stand without a row.
	IsSlack(id int) bool
	// TableauRow returns the weights of the tight rows whose sum holds a basic column once, and no other basic one. The
	// source's rows have the first numbers, in order.
	TableauRow(column int32) (ids []int32, weights []float64)
}

// A Candidate is a cut that has been chosen in floating point, and is yet to be built.
type Candidate struct {
	// Depth is the distance by which the cut misses the solution.
	Depth float64
	// Key tells cuts of equal depth apart. Two with the same key and depth count as one.
	Key int
	// Row is the cut in floating point. Derive is put off until the cut is needed exactly.
	Row *Row
	// Sketch says that Row is only near the cut that Derive builds. Otherwise it is the cut, and has a margin for rounding.
	Sketch bool
	// Derive returns the steps of which the last has the cut as its Form, or none if exact arithmetic finds no such cut.
	// Each may use the one before it, as [formulation.Previous]. Or the first is a split on the cut, and the others end the
	// side on which it fails.
	Derive func(c step.Checker) []step.Step
}

// A Pool holds the cuts of one program.
type Pool struct {
	program Program
	checker step.Checker // of the present round
	offered []Candidate
	cuts    []*cut       // those in the program
	byID    map[int]*cut // the same
	made    []*cut       // all since the pool was last cleared, since later cuts may rest on them
	lemmas  []int        // the facts that were only steps towards a cut
	dense   []float64    // scratch, by column
}

// A cut is a row of the program, with the means to make it a fact. Until then its Fact is -1 - its place in Pool.made.
type cut struct {
	Row
	derive  func(c step.Checker) []step.Step
	id      int
	age     int  // rounds since it was last binding
	sketch  bool // its row is not yet that of its step
	rounded bool // it was made in floating point
	tried   bool // its step has gone to the checker
}

// NewPool returns an empty pool.
func NewPool(p Program) *Pool { return &Pool{program: p} }

// Offer enters a cut for this round's selection.
func (p *Pool) Offer(c Candidate) { p.offered = append(p.offered, c) }

// Finds reports whether a separator has any cut to offer. It does not touch the program.
func (p *Pool) Finds(ctx context.Context, s Separator) bool {
	p.offered = p.offered[:0]
	s.Separate(ctx, p)
	return len(p.offered) > 0
}

// Separate runs one round at the solution x, and reports whether the program has gained a row.
func (p *Pool) Separate(ctx context.Context, separators []Separator, c step.Checker, x []float64) (added bool) {
	p.offered, p.checker = p.offered[:0], c
	added = together(separators).Separate(ctx, p)
	before := len(p.cuts)
	for _, candidate := range p.deepest() {
		if ctx.Err() != nil {
			break
		}
		next := &cut{Row: candidate.Row.scaled(), derive: candidate.Derive, sketch: candidate.Sketch, rounded: !candidate.Sketch}
		if !isUseful(&next.Row, x) {
			continue
		}
		// Rows of one tableau often give nearly the same cut. Cuts from a model's own rows only look so, by their big Ms.
		if !next.rounded || !p.isParallel(&next.Row, p.cuts[before:], len(x)) {
			p.add(next)
		}
	}
	return added || len(p.cuts) > before
}

// exactRow returns a cut's row, as near to its fact as floats can be, or nil if exact arithmetic finds no such cut. A cut
// made from this one has no margin for the errors of a sketch.
func (p *Pool) exactRow(c *cut) *Row {
	if c.sketch {
		steps := c.derive(p.checker)
		c.sketch, c.derive = false, func(step.Checker) []step.Step { return steps }
		c.Columns, c.Values = nil, nil
		if len(steps) > 0 {
			built := p.program.Round(steps[len(steps)-1].Form)
			built = built.shifted(c.Shift - built.Shift)
			c.Columns, c.Values, c.Constant = built.Columns, built.Values, built.Constant
		}
	}
	if len(c.Columns) == 0 {
		return nil
	}
	return &c.Row
}

func (p *Pool) add(c *cut) {
	if p.byID == nil {
		p.byID = map[int]*cut{}
	}
	c.Fact, c.id = -1-len(p.made), p.program.AddCut(c.Row)
	p.cuts, p.made, p.byID[c.id] = append(p.cuts, c), append(p.made, c), c
}

// deepest returns the best of the offered cuts, each once.
func (p *Pool) deepest() []Candidate {
	if len(p.offered) == 0 {
		return nil
	}
	slices.SortStableFunc(p.offered, func(a, b Candidate) int { return cmp.Compare(b.Depth, a.Depth) })
	distinct := slices.CompactFunc(p.offered, func(a, b Candidate) bool {
		return a.Key == b.Key && math.Abs(a.Depth-b.Depth) < tuning.SameCutDepth
	})
	return distinct[:min(len(distinct), tuning.CutsPerRound)]
}

// isUseful reports whether a row cuts x off, and is scaled well enough for the simplex.
func isUseful(r *Row, x []float64) bool {
	tiny := func(v float64) bool { return math.Abs(v) < tuning.LeastCutCoefficient }
	return r.At(x) < -tuning.LeastCutViolation && !slices.ContainsFunc(r.Values, tiny)
}

// isParallel reports whether a row is at a small angle to one of the others, and so would add little.
func (p *Pool) isParallel(r *Row, others []*cut, columns int) bool {
	if len(p.dense) < columns {
		p.dense = make([]float64, columns)
	}
	norm := r.norm()
	for k, j := range r.Columns {
		p.dense[j] = r.Values[k] / norm
	}
	parallel := slices.ContainsFunc(others, func(c *cut) bool {
		dot := c.At(p.dense) - c.Constant
		return dot > 0 && dot > tuning.ParallelCuts*c.norm()
	})
	for _, j := range r.Columns {
		p.dense[j] = 0
	}
	return parallel
}

// tableauRow returns the rows and cuts that make a basic column's row of the tableau, or nil if that needs a row which
// is no linear fact.
func (p *Pool) tableauRow(s *Source, column int32) (rows []weighted) {
	ids, weights := p.program.TableauRow(column)
	for k, id := range ids {
		var row *Row
		if c := p.byID[int(id)]; c != nil {
			row = p.exactRow(c)
		} else if int(id) < len(s.Rows) && s.isLinear(&s.Rows[id]) {
			row = &s.Rows[id]
		}
		switch {
		case math.Abs(weights[k]) < tuning.GomoryLeastWeight:
		case row == nil:
			return nil
		default:
			rows = append(rows, weighted{row, weights[k]})
		}
	}
	return rows
}

// Age follows a solve that has reached an optimum. It removes the cuts that have been slack for too long.
func (p *Pool) Age() {
	kept := p.cuts[:0]
	for _, c := range p.cuts {
		c.age++
		if !p.program.IsSlack(c.id) {
			c.age = 0
		}
		if c.age > tuning.CutAge {
			p.program.RemoveCut(c.id)
			delete(p.byID, c.id)
			continue
		}
		kept = append(kept, c)
	}
	p.cuts = kept
}

// KeepAll follows a solve that has found the program infeasible. Any cut may have caused that, so all count as binding.
func (p *Pool) KeepAll() {
	for _, c := range p.cuts {
		c.age = 0
	}
}

// Entries returns the number of coefficients in the binding cuts.
func (p *Pool) Entries() (n int) {
	for _, c := range p.cuts {
		if c.age == 0 {
			n += len(c.Columns)
		}
	}
	return n
}

// Prove makes facts of the cuts that the last solution rests on, as far as the checker agrees.
func (p *Pool) Prove(ctx context.Context, c step.Checker) (proved formulation.Cuts) {
	// If a proof by contradiction fails, its two sides stay as branches, which must agree on all the other facts.
	depth := c.Depth()
	for _, binding := range p.cuts {
		if binding.age == 0 && ctx.Err() == nil && c.Depth() == depth {
			p.prove(binding, c)
		}
	}
	proved.Auxiliary = slices.Clone(p.lemmas)
	for _, made := range p.made {
		switch {
		case made.Fact < 0:
		case made.age > 0:
			proved.Auxiliary = append(proved.Auxiliary, made.Fact)
		case made.rounded:
			proved.Rounded = append(proved.Rounded, made.Fact)
		}
	}
	return proved
}

// prove reports whether a cut is a fact, after proving it and the cuts that it rests on.
func (p *Pool) prove(target *cut, c step.Checker) bool {
	if target.tried {
		return target.Fact >= 0
	}
	target.tried = true
	steps := target.derive(c)
	for k := range steps {
		if k > 0 && steps[k].Kind != step.Prune && steps[k].Kind != step.Tighten {
			p.lemmas = append(p.lemmas, c.Facts()-1)
		}
		if !p.apply(&steps[k], c) {
			if k > 0 && steps[0].Kind == step.Cut {
				p.lemmas = append(p.lemmas, c.Facts()-1)
			}
			return false
		}
	}
	if len(steps) > 0 {
		target.Fact = c.Facts() - 1
	}
	return len(steps) > 0
}

// apply reports whether the checker confirms a step, and the cuts that it rests on.
func (p *Pool) apply(s *step.Step, c step.Checker) bool {
	if s.Choice != nil {
		for _, side := range s.Choice.Sides {
			if !p.resolve(side.Weights, c) {
				return false
			}
		}
	}
	return c.Apply(s) == nil
}

// resolve proves the cuts among the weights, and gives them their numbers.
func (p *Pool) resolve(weights []step.Weight, c step.Checker) bool {
	for k, w := range weights {
		if w.Fact == formulation.Previous {
			weights[k].Fact = c.Facts() - 1
		}
		if weights[k].Fact >= 0 {
			continue
		}
		earlier := p.made[-1-w.Fact]
		if !p.prove(earlier, c) {
			return false
		}
		weights[k].Fact = earlier.Fact
	}
	return true
}

// Tight returns the facts of the proved cuts that the last solution rests on.
func (p *Pool) Tight() (facts []int) {
	for _, c := range p.cuts {
		if c.Fact >= 0 && !p.program.IsSlack(c.id) {
			facts = append(facts, c.Fact)
		}
	}
	return facts
}

// Clear takes the selected cuts out of the program.
func (p *Pool) Clear() {
	for _, c := range p.cuts {
		p.program.RemoveCut(c.id)
	}
	p.cuts, p.made, p.byID, p.lemmas = nil, nil, nil, nil
}

// Stalest returns which of a function's n tangents should make room for a new one: the first of greatest staleness
// among the slack ones, or -1. tangent gives each one's row and its staleness, which is not positive if it must stay.
func (p *Pool) Stalest(n int, tangent func(i int) (id int, staleness float64)) int {
	stalest, most := -1, 0.0
	for i := range n {
		id, staleness := tangent(i)
		if staleness > most && p.program.IsSlack(id) {
			stalest, most = i, staleness
		}
	}
	return stalest
}
