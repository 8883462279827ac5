package explain

import (
	"context"
	"math"
	"slices"

	"example.org/certify/certify/proof"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/task/measure"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// A search tightens every bound that it can, and few of those steps lead anywhere. So the members that a proof of
// infeasibility rests on are found backwards, as a SAT solver's core is: the steps that end a branch count, and so
// does any earlier step that gives a fact or a bound which a counting step takes.
//
// This is a guess. It overlooks which branch a step is in, and judges in floats whether a column cancels. Whoever
// uses it must prove the set infeasible afresh.

// A premise is a fact, or one bound of a column.
type premise struct {
	source step.Source
	index  int
}

func boundOf(column int, upper bool) premise {
	if upper {
		return premise{step.BelowUpper, column}
	}
	return premise{step.AboveLower, column}
}

// An inference is what one step takes and gives.
type inference struct {
	takes, gives []premise
	decisive     bool // it ends a branch, or leaves it empty
}

// A tracer reads a proof into inferences.
type tracer struct {
	inferences   []inference
	facts, depth int // before the step
}

func (t *tracer) before(c *proof.Checker, s *step.Step) {
	t.facts, t.depth = c.Facts(), c.Depth()
	var in inference
	if t.depth > 0 {
		in.addCombination(c, &s.Combination)
	}
	if s.Choice != nil {
		in.addCombination(c, &s.Choice.Sides[0].Combination)
		in.addCombination(c, &s.Choice.Sides[1].Combination)
	}
	if s.Kind != step.Cut {
		in.addForm(c.System(), s.Form)
	}
	if s.Kind == step.Pole {
		in.addColumn(c.System(), s.Column)
	}
	t.inferences = append(t.inferences, in)
}

func (t *tracer) after(c *proof.Checker, s *step.Step) {
	in := &t.inferences[len(t.inferences)-1]
	if c.Depth() < t.depth {
		in.decisive = true
		return
	}
	for i := t.facts; i < c.Facts() && s.Kind != step.Enter; i++ {
		in.gives = append(in.gives, premise{step.Fact, i})
	}
	for _, claim := range s.Claims {
		in.gives = append(in.gives, boundOf(claim.Column, claim.Upper))
		if lower, upper := c.Bounds(claim.Column); lower.Cmp(upper) > 0 {
			in.decisive = true
			in.takes = append(in.takes, boundOf(claim.Column, !claim.Upper))
		}
	}
}

// addCombination takes the facts of a sum, and the bounds at which its columns peak.
func (in *inference) addCombination(c *proof.Checker, sum *step.Combination) {
	system := c.System()
	type coefficient struct{ net, size float64 }
	coefficients := map[int]coefficient{}
	for _, w := range sum.Weights {
		in.takes = append(in.takes, premise{step.Fact, w.Fact})
		for _, term := range c.Fact(w.Fact).Terms {
			part, known := approx.Float(w.Value)*approx.FloatOf(term.Coef), coefficients[term.Column]
			coefficients[term.Column] = coefficient{known.net + part, known.size + math.Abs(part)}
		}
	}
	for j, k := range coefficients {
		switch {
		case math.Abs(k.net) <= tuning.CancelledShare*k.size:
		case system.Columns[j].IsBase():
			in.takes = append(in.takes, boundOf(j, k.net > 0))
		default:
			in.addColumn(system, j)
		}
	}
	addFact := func(i int) {
		in.takes = append(in.takes, premise{step.Fact, i})
		in.addForm(system, c.Fact(i).Form)
	}
	for _, p := range sum.Products {
		in.addForm(system, p.Factor)
		if p.Source == step.Fact {
			addFact(p.Index)
		} else {
			in.addColumn(system, p.Index)
		}
	}
	for _, p := range sum.Pairs {
		addFact(p.Facts[0])
		addFact(p.Facts[1])
	}
	for _, t := range sum.Triangles {
		for _, slack := range t.Slacks {
			in.addColumn(system, slack.Column)
		}
	}
}

func (in *inference) addForm(system *lifted.System, f lifted.Form) {
	for _, term := range f.Terms {
		in.addColumn(system, term.Column)
	}
}

// addColumn takes both bounds of a base column, or those of a term's arguments.
func (in *inference) addColumn(system *lifted.System, j int) {
	if c := &system.Columns[j]; !c.IsBase() {
		in.addColumn(system, c.A)
		in.addColumn(system, c.B)
		return
	}
	in.takes = append(in.takes, boundOf(j, false), boundOf(j, true))
}

// premises returns all that the decisive inferences rest on.
func (t *tracer) premises() map[premise]bool {
	taken := map[premise]bool{}
	for _, in := range slices.Backward(t.inferences) {
		if in.decisive || slices.ContainsFunc(in.gives, func(p premise) bool { return taken[p] }) {
			for _, p := range in.takes {
				taken[p] = true
			}
		}
	}
	return taken
}

// used guesses the members that a proof of the submodel's infeasibility rests on. It may name bounds that the
// submodel lacks, and is empty if the proof cannot be followed.
func (sub submodel) used(ctx context.Context, system *lifted.System, transcript *Transcript) []Member {
	var t tracer
	if transcript.replay(ctx, system, &t) != nil {
		return nil
	}
	var members []Member
	names := map[string]bool{} // a row keeps its name in the system, but not its place
	for p := range t.premises() {
		switch {
		case p.source == step.Fact && p.index < system.ModelRows:
			names[system.Rows[p.index].Name] = true
		case p.source == step.AboveLower && p.index < system.Vars:
			members = append(members, Member{Lower, sub.variables[system.Origin(p.index)]})
		case p.source == step.BelowUpper && p.index < system.Vars:
			members = append(members, Member{Upper, sub.variables[system.Origin(p.index)]})
		}
	}
	for i, row := range sub.Rows {
		if names[measure.NameAt(row.Name, "c", i)] {
			members = append(members, sub.owners[i])
		}
	}
	return union(members)
}
