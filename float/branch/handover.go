package branch

import (
	"context"
	"math"
	"slices"

	exact "example.org/certify/exact/branch"
	exactlp "example.org/certify/exact/lp"
	"example.org/certify/float/internal/indexset"
	"example.org/certify/float/lp"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
)

// The nodes that float64 cannot finish.

var exactStates = [...]exactlp.State{lp.Basic: exactlp.Basic, lp.AtLower: exactlp.AtLower, lp.AtUpper: exactlp.AtUpper, lp.Loose: exactlp.Loose}

// basis returns the program's basis, for the exact simplex to start from.
func (r *relaxation) basis() exact.Basis {
	b := exact.Basis{Columns: map[int]exactlp.State{}, Facts: map[int]exactlp.State{}}
	for _, j := range r.formulation.Fixed {
		b.Columns[j] = exactlp.AtLower
	}
	for i, j := range r.placed {
		b.Columns[int(j)] = exactStates[r.solver.ColumnState(i)]
	}
	for i := range r.rows[:r.objectiveRow()] {
		if state := r.solver.RowState(i); state != lp.Basic {
			b.Facts[r.rows[i].fact] = exactlp.AtLower
		}
	}
	return b
}

// handOver has the backend split or end the node.
func (e *Explorer) handOver(ctx context.Context) error {
	e.disownSplit()
	return e.backend.finishNode(ctx, e)
}

func (exactBackend) finishNode(ctx context.Context, e *Explorer) error {
	if e.relaxation != nil {
		e.exact.StartFrom(e.relaxation.basis())
	}
	return e.exact.Node(ctx)
}

// breakTie deals with a node whose bound is level with the cutoff. The exact search's underestimator needs a small box
// around the optimum on all the columns of the model's own quadratic, which the search may never have branched on.
func (exactBackend) breakTie(ctx context.Context, e *Explorer) error {
	if e.isLargeConvex() {
		if done, err := e.localNode(ctx); done || err != nil {
			return err
		}
	}
	if done, err := e.splitWithoutRounded(ctx); done {
		return err
	}
	if !e.seeksZeroGap() {
		return e.handOver(ctx)
	}
	if columns := e.modelArguments(); len(columns) > 0 {
		over := e.probeBounds(ctx, columns, 0)
		if over {
			return e.closeIfCrossed()
		}
		_, pruned := e.solve(ctx)
		if pruned {
			return nil
		}
	}
	e.suggest(ctx)
	return e.handOver(ctx)
}

// suggest finds the exact minimum of a node that does not hold the best point, but another as good.
func (e *Explorer) suggest(ctx context.Context) {
	best := e.w.Best()
	if best == nil || e.gaps.fractional || len(e.arguments) == 0 {
		return
	}
	holdsBest := true
	for j, x := range best.X {
		v := approx.FloatOf(x)
		slack := tuning.Feasible * math.Abs(v)
		holdsBest = holdsBest && v >= e.lo[j]-slack && v <= e.hi[j]+slack
	}
	e.round()
	if holdsBest {
		return
	}
	if p, ok := e.recover(ctx, e.finder.x, tuning.Feasible); ok {
		e.w.OfferPoint(p)
		e.exact.Suggest(p.X)
	}
}

// modelArguments lists the columns of the model's terms that the formulation has rewritten away.
func (e *Explorer) modelArguments() (columns []int32) {
	if !e.restated() {
		return nil
	}
	list := indexset.New(len(e.columns))
	for _, k := range e.columns[e.objective].form.columns {
		if t := &e.columns[k]; !t.source.IsBase() {
			list.Add(t.a)
			list.Add(t.b)
		}
	}
	return slices.DeleteFunc(list.Items(), func(j int32) bool { return e.columns[j].hidden })
}

func (exactBackend) beforeSplit(ctx context.Context, e *Explorer) (done bool, err error) {
	if e.illConditioned {
		return true, e.solveExactly(ctx)
	}
	return e.exact.Multiply(ctx, 1)
}

// solveExactly hands a node over because its relaxation has a solution that looks better than any feasible point
// near it. Near-parallel rows do that. The doubt lasts for as long as exact arithmetic finds clearly better bounds.
func (e *Explorer) solveExactly(ctx context.Context) error {
	depth, value, gap := e.w.Depth(), e.value, e.hi[e.objective]-e.value
	err := e.handOver(ctx)
	if e.w.Depth() > depth {
		lower, _ := e.w.Bounds(int(e.objective))
		e.illConditioned = approx.Float(lower)-value > tuning.DoubtGain*min(gap, 1+math.Abs(value))
		e.rechecking.record(e.illConditioned, tuning.ExactBackoff)
	}
	return err
}

// nearIntegerOptimum reports whether a node of a rewritten mixed-integer quadratic has little but a zero gap left to close.
func (e *Explorer) nearIntegerOptimum() bool {
	if len(e.integers) == 0 || !e.restated() || e.gaps.fractional || !e.seeksZeroGap() {
		return false
	}
	return e.hi[e.objective]-e.value < tuning.SmallGap*max(1, math.Abs(e.value))
}

// fixIntegers splits until the integer factors are fixed. The exact explorer then has the model's own objective, in
// which their products are linear.
func (e *Explorer) fixIntegers(ctx context.Context) error {
	e.disownSplit()
	done, err := e.exact.FixInteger()
	if done {
		return err
	}
	depth := e.w.Depth()
	err = e.handOver(ctx)
	e.fixing.record(e.w.Depth() < depth, tuning.ExactBackoff)
	return err
}
