package formulation

import (
	"slices"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// Recover returns the formulation of a root that another run has prepared, given a checker that holds its facts.
//
// A stored proof does not say which facts replaced which, so this infers it from what [Builder.Rewrite] and
// [Builder.Isolate] leave behind. Any other fact is kept as a row. Every fact is true, so a wrong inference can
// weaken the relaxation and nothing more.
func Recover(c step.Checker, model *lifted.System) Formulation {
	b := NewBuilder(c, model)
	for i := len(model.Rows); i < c.Facts(); i++ {
		if column, defining := b.current.defines[i]; defining {
			if compound, ok := compoundAt(c.System(), column, i); ok {
				b.current.Compounds = append(b.current.Compounds, compound)
			}
		}
	}
	b.recoverRewriting()
	b.recoverIsolation()
	return b.Formulation()
}

// recoverRewriting notes the rows that [Builder.Rewrite] has replaced. It replaces either none or all that
// [isRewritten] names, each side by the next nonlinear inequality, before any other such
// is derived. It alone defines linear columns before the compounds'.
func (b *Builder) recoverRewriting() {
	s := b.checker.System()
	defined := s.Columns[b.model.Objective+1:]
	if len(b.current.Compounds) > 0 {
		defined = s.Columns[b.model.Objective+1 : b.current.Compounds[0].Column]
	}
	if !slices.ContainsFunc(defined, func(c lifted.Column) bool { return c.Kind == lifted.Linear }) {
		return
	}
	var derived []int
	for i := len(b.model.Rows); i < b.checker.Facts(); i++ {
		if row := b.checker.Fact(i); !row.Equal && !s.IsAffine(row.Form) {
			derived = append(derived, i)
		}
	}
	shifted := shiftedColumns(s)
	successors := map[int][]int{}
	for i, row := range b.model.Rows {
		if !isRewritten(s, row, func(j int) bool { return shifted[j] }) {
			continue
		}
		count := len(sides(s, row))
		if len(derived) < count { // the columns were defined for another purpose
			return
		}
		successors[i], derived = derived[:count], derived[count:]
	}
	for fact, by := range successors {
		b.Replace(fact, by...)
	}
}

// recoverIsolation notes the inequalities that [Builder.Isolate] has replaced: those whose isolated form is a fact.
func (b *Builder) recoverIsolation() {
	c, compounds := b.checker, b.current.Compounds
	if len(compounds) == 0 {
		return
	}
	derived := map[string]bool{}
	for i := compounds[0].Fact; i < c.Facts(); i++ {
		derived[string(c.Fact(i).Append(nil))] = true
	}
	for _, i := range b.current.Rows {
		s, some := isolated(c, i, 1, compounds)
		if some && !c.Fact(i).Equal && derived[string(s.Form.Append(nil))] {
			b.Replace(i)
		}
	}
}

// shiftedColumns marks the columns x for which a proof has defined a column x - centre.
func shiftedColumns(s *lifted.System) map[int]bool {
	shifted := map[int]bool{}
	for _, c := range s.Columns[s.Objective+1:] {
		if len(c.Form.Terms) == 1 && c.Form.Const.Sign() != 0 && s.IsAffine(c.Form) {
			shifted[c.Form.Terms[0].Column] = true
		}
	}
	return shifted
}

// compoundAt returns the compound for which [Builder.Isolate] has defined a column, if it has: the column is plus or
// minus one nonlinear column of the model.
func compoundAt(s *lifted.System, column, fact int) (Compound, bool) {
	f := s.Columns[column].Form
	if len(f.Terms) != 1 || f.Const.Sign() != 0 || s.IsAffine(f) {
		return Compound{}, false
	}
	t := f.Terms[0]
	if !ratio.IsOne(magnitude(t.Coef)) {
		return Compound{}, false
	}
	return Compound{Term: t.Column, Sign: t.Coef.Sign(), Column: column, Fact: fact}, true
}
