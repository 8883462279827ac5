// Package formulation restates a model at the root, through steps that the checker confirms, so that a search can
// relax it more tightly.
//
// A proof never forgets a fact, but a search should not relax a row that a better one has replaced. A [Formulation]
// says which facts count. A [Builder] keeps it up to date while the root is prepared: [Builder.RoundRows] and
// [Builder.ShrinkBigMs] strengthen rows with integers, [Builder.DropFixed] shortens them,
// [Builder.Rewrite] exchanges quadratics for sums of squares,
// and [Builder.Isolate] gives a column to each convex function whose parts are not all convex. A [Rounding] or a
// [Path] derives a cut. [Recover] reads the formulation back from the root of a stored proof.
package formulation

import (
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A Formulation is the facts that a search relaxes.
type Formulation struct {
	Rows []int
	// Objective says that the objective column, with coefficient 1, is at least some form.
	Objective int
	Compounds []Compound
	// Rounded marks the rows that are cuts with a margin for rounding. An exact program does better without them.
	Rounded map[int]bool
	// Fixed lists the variables that the root has fixed, and that none of these facts holds.
	Fixed []int

	defines map[int]int // by fact: the column that it defines, if it does
}

// Outer returns the rows that are left once planes stand for the compounds, and marks the base columns that none of
// those rows needs.
func (f Formulation) Outer(c step.Checker) (rows []int, hidden []bool) {
	s := c.System()
	hidden = make([]bool, len(s.Columns))
	for _, j := range f.Fixed {
		hidden[j] = true
	}
	if len(f.Compounds) == 0 {
		return f.Rows, hidden
	}
	for j := s.Objective + 1; j < len(hidden); j++ {
		hidden[j] = s.Columns[j].IsBase()
	}
	for _, compound := range f.Compounds {
		for _, j := range compound.inner(s) {
			hidden[j] = true
		}
	}
	waiting, kept := slices.Clone(f.Rows), []int{f.Objective}
	for _, compound := range f.Compounds {
		waiting = slices.DeleteFunc(waiting, func(i int) bool { return i == compound.Fact })
	}
	// A kept row uncovers its columns, and an uncovered column brings its definition in, until nothing changes.
	for done := 0; done < len(kept); {
		for ; done < len(kept); done++ {
			for _, t := range c.Fact(kept[done]).Terms {
				hidden[t.Column] = false
				if !s.Columns[t.Column].IsBase() {
					hidden[s.Columns[t.Column].A], hidden[s.Columns[t.Column].B] = false, false
				}
			}
		}
		waiting = slices.DeleteFunc(waiting, func(i int) bool {
			if column, defining := f.defines[i]; defining && hidden[column] {
				return false
			}
			kept = append(kept, i)
			return true
		})
	}
	for _, compound := range f.Compounds {
		hidden[compound.Column] = false
	}
	return slices.Sorted(slices.Values(kept[1:])), hidden
}

// Coefficient returns a column's coefficient in f, which may be 0.
func Coefficient(f lifted.Form, column int) *big.Rat {
	if at, ok := slices.BinarySearchFunc(f.Terms, column, func(t lifted.Term, j int) int { return t.Column - j }); ok {
		return f.Terms[at].Coef
	}
	return ratio.Int(0)
}

func holdsObjective(s *lifted.System, r lifted.Row) bool {
	return Coefficient(r.Form, s.Objective).Sign() != 0
}

// sides returns the signs of the inequalities that a row stands for. Of the objective only the lower bound matters.
func sides(s *lifted.System, r lifted.Row) []int64 {
	if r.Equal && !holdsObjective(s, r) {
		return []int64{1, -1}
	}
	return []int64{1}
}
