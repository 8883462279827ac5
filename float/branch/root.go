package branch

import (
	"context"
	"math"

	exact "example.org/certify/exact/branch"
	"example.org/certify/exact/quadratic"
	"example.org/certify/float/lp"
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
		err := exact.Prepare(w)
		plan = Resume(w)
		return plan, plan.Explorer(w), err
	}
	if err := e.bound(ctx); err != nil || w.Depth() == 0 {
		return plan, e, err
	}
	rewritten, err := e.rewrite(ctx)
	if rewritten && err == nil && w.Depth() > 0 {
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

// maxExactBounds is the most columns, other than the terms' arguments, that exact linear programs try to bound.
const maxExactBounds = 40

func (e *Explorer) bound(ctx context.Context) error {
	if e.refresh(); e.crossed {
		return e.w.Close()
	}
	if e.cutoff(); e.propagate(true) {
		return nil
	}
	for range 3 {
		if e.refresh(); !e.loose || !e.boundTogether() {
			break
		}
		if e.w.Depth() == 0 || e.propagate(true) {
			return nil
		}
	}
	others := 0
	for _, j := range e.bases {
		for _, direction := range [2]float64{1, -1} {
			if j == e.objective || direction > 0 && finite(e.lo[j]) || direction < 0 && finite(e.hi[j]) || e.w.Unchecked && !e.columns[j].argument {
				continue
			}
			if !e.columns[j].argument {
				if others++; others > maxExactBounds {
					continue
				}
			}
			if ended, err := e.boundAlone(ctx, j, direction); ended || err != nil {
				return err
			}
		}
	}
	return nil
}

// boundTogether bounds all the columns that have just one bound, by the greatest sum of their distances from it.
// Those that the rows leave unbounded drop out. It reports whether it got anywhere.
func (e *Explorer) boundTogether() bool {
	r, l := e.relaxation, e.dual
	if row := r.mute(); row >= 0 {
		defer r.solver.RemoveRow(row)
	}
	for _, j := range e.bases {
		switch {
		case j == e.objective || finite(e.lo[j]) == finite(e.hi[j]):
		case finite(e.lo[j]):
			r.costs[r.place[j]] = -1
		default:
			r.costs[r.place[j]] = 1
		}
	}
	l.measureRows()
	status := e.optimize()
	for round := 0; status == lp.Unbounded && round < 8; round++ {
		for i, d := range r.solver.Ray()[:len(r.costs)] {
			if d != 0 {
				r.costs[i] = 0
			}
		}
		status = e.optimize()
	}
	if status != lp.Optimal && status != lp.Infeasible {
		return false
	}
	if l.empties() {
		return e.prune()
	}
	l.step.Claims = l.step.Claims[:0]
	l.margin += 1e-6 * math.Abs(l.total) // the rows' sizes leave out the columns being bounded
	for _, j := range e.bases {
		if j != e.objective && !e.bounded(j) {
			l.reduce(j, 0)
		}
	}
	return len(l.step.Claims) > 0 && e.tighten()
}

// boundAlone bounds one column on one side, with exact duals. Rounded ones would leave a little of other unbounded
// columns over.
func (e *Explorer) boundAlone(ctx context.Context, j int32, direction float64) (ended bool, err error) {
	r := e.relaxation
	if row := r.mute(); row >= 0 {
		defer r.solver.RemoveRow(row)
	}
	r.costs[r.place[j]] = direction
	status := e.optimize()
	if e.w.Unchecked {
		if status == lp.Optimal {
			e.believeBound(j, direction < 0)
		}
		return false, nil
	}
	if status == lp.Unbounded && (!e.columns[j].argument || e.convex) {
		return false, nil
	}
	e.exact.StartFrom(r.basis())
	finding, err := e.exact.Bound(ctx, int(j), direction < 0)
	if ctx.Err() != nil || err != nil || finding == exact.Ended {
		return true, errUnlessDone(ctx, err)
	}
	if e.refresh(); finding == exact.Bounded {
		e.unpropagated.add(j)
		return e.propagate(false), nil
	}
	return false, nil
}

func errUnlessDone(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}
