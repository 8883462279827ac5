package branch

import (
	"context"

	exact "example.org/certify/exact/branch"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/search"
)

// A Plan is what the workers of one search share.
type Plan struct{ problem *problem }

// Resume returns the plan of a search whose root has been prepared, given a worker that knows the root's facts.
func Resume(w *search.Worker) Plan {
	return Plan{newProblem(w, quadratic.Formulate(w, w.Facts(), len(w.Model.Rows)), w.Model)}
}

// Explorer returns an explorer for w.
func (p Plan) Explorer(w *search.Worker) *Explorer { return newExplorer(w, p.problem) }

// Prepare bounds the columns at the root, and chooses how to relax each quadratic. It may end the root's branch.
// It returns the plan, and the explorer for w.
func Prepare(ctx context.Context, w *search.Worker) (Plan, *Explorer, error) {
	plan := Resume(w)
	e := plan.Explorer(w)
	if !e.inRange {
		err := exact.Start(ctx, w)
		plan = Resume(w)
		return plan, plan.Explorer(w), err
	}
	if err := e.bound(ctx); err != nil || w.Depth() == 0 {
		return plan, e, err
	}
	err := e.rewrite(ctx)
	if err == nil && len(w.System().Columns) > len(e.columns) {
		plan = Resume(w)
		e = plan.Explorer(w)
		err = e.bound(ctx)
	}
	e.atRoot, e.fresh = true, true
	return plan, e, err
}

// Bound proves what finite bounds it can on the base columns at the root. It may end the root's branch.
func Bound(ctx context.Context, w *search.Worker) error {
	if e := Resume(w).Explorer(w); e.inRange {
		return e.bound(ctx)
	}
	return nil
}
