// Package cuts finds inequalities that cut a relaxation's solution off, and manages them in its linear program.
//
// A kind of cut is a [Separator]. One round asks each separator in turn, through [Pool.Separate]. The [Pool] decides
// what enters and leaves the program: it drops duplicates, takes the deepest cuts, rejects those that would harm the
// simplex, and ages them out once they stay slack.
//
// Nothing here is trusted. A separator chooses a cut in floating point and offers a recipe for the step that derives it.
// The cut is either built again in rationals, or rounded to the safe side. Its step is made only if it turns out to matter.
//
// A new kind of cut for integers is one file like mir.go, and one entry in [ForIntegers].
package cuts

import (
	"context"
	"math"
	"slices"
)

// A Separator is a kind of cut.
type Separator interface {
	// Separate looks for cuts that the program's solution violates, and gives them to [Pool.Offer].
	//
	// Tangents to a convex function are too many and too cheap for that. Their separator writes each over the row that
	// [Pool.Stalest] gives up, and reports whether it has placed any.
	Separate(ctx context.Context, pool *Pool) (placed bool)
}

// ForIntegers returns the kinds of cut that rest on integrality. Each is meant to join in once those before it have
// stalled: dense cuts from the tableau blur the solution, and would hide from the others the structure that they need.
func ForIntegers(source *Source) []Separator {
	return []Separator{together{newPath(source), newMIR(source)}, newGomory(source)}
}

// together is some kinds of cut that join in at once.
type together []Separator

func (kinds together) Separate(ctx context.Context, pool *Pool) (placed bool) {
	for _, kind := range kinds {
		if kind.Separate(ctx, pool) {
			placed = true
		}
	}
	return placed
}

// A Source is what cuts are made from. Its slices are the search's own, so they follow the box and the solution.
type Source struct {
	Rows      []Row
	Columns   []Column
	Lo, Hi, X []float64 // by column: the box and the solution
}

// A Column is a column of the lifted model.
type Column struct {
	Integer bool
	Term    bool    // it is a function of other columns, and has no bounds of its own
	Rows    []int32 // the rows that depend on it
}

// A Row says that Constant + Σ Values[k]·x[Columns[k]] is at least 0, or equal to it. It is a fact divided by
// 2^Shift, with its largest coefficient near 1 and its columns in increasing order.
type Row struct {
	Fact, Shift int
	Whole       bool // the fact takes only whole values
	Columns     []int32
	Values      []float64
	Constant    float64
	Equal       bool
}

// At returns the row's value at x.
func (r *Row) At(x []float64) float64 {
	sum := r.Constant
	for k, j := range r.Columns {
		sum += r.Values[k] * x[j]
	}
	return sum
}

func (r *Row) norm() float64 {
	sum := 0.0
	for _, v := range r.Values {
		sum += v * v
	}
	return math.Sqrt(sum)
}

// depth returns the distance by which x misses the row.
func (r *Row) depth(x []float64) float64 { return -r.At(x) / r.norm() }

// scaled returns the same fact with its largest coefficient near 1.
func (r *Row) scaled() Row {
	_, shift := math.Frexp(max(slices.Max(r.Values), -slices.Min(r.Values)))
	return r.shifted(shift)
}

// shifted returns the same fact divided by a further 2^shift.
func (r *Row) shifted(shift int) Row {
	s := *r
	s.Shift, s.Constant, s.Values = r.Shift+shift, math.Ldexp(r.Constant, -shift), slices.Clone(r.Values)
	for k, v := range s.Values {
		s.Values[k] = math.Ldexp(v, -shift)
	}
	return s
}

func (s *Source) isLinear(r *Row) bool {
	return !slices.ContainsFunc(r.Columns, func(j int32) bool { return s.Columns[j].Term })
}
