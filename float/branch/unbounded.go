package branch

import (
	"context"
	"math"
	"slices"

	exact "example.org/certify/exact/branch"
	"example.org/certify/float/lp"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// Unbounded columns. Rounded weights leave a little of every column over, and only a bound can absorb that. So the
// search is fast only once every column has bounds: from the rows if they imply any, or else from the cutoff.

// boundColumns bounds the columns of a node that has unbounded ones. It reports whether it has split or ended the node.
func (e *Explorer) boundColumns(ctx context.Context) (done bool, err error) {
	if e.w.Best() == nil && !e.argumentsBounded() {
		e.searchFromInside(ctx)
	}
	if done, err := e.backend.assumeCutoff(ctx, e); done {
		return true, err
	}
	e.applyCutoff()
	due := e.hi[e.objective] != e.boundedAt || e.bounding.takeTurn()
	if !due {
		return false, nil
	}
	depth, before := e.w.Depth(), e.unboundedEnds()
	if err := e.bound(ctx); err != nil || e.w.Depth() != depth {
		return true, err
	}
	e.refresh()
	e.dual.measureRows()
	e.boundedAt = e.hi[e.objective]
	e.bounding.record(e.unboundedEnds() < before, tuning.BoundingBackoff)
	e.bounding.wait *= tuning.BoundingWait
	return false, nil
}

// assumeCutoff splits on the objective while there is no point, and so no cutoff. The other branch falls to the first
// point found.
func (exactBackend) assumeCutoff(ctx context.Context, e *Explorer) (done bool, err error) {
	e.applyCutoff()
	if finite(e.hi[e.objective]) || e.lo[e.objective] >= tuning.FarthestCutoff {
		return false, nil
	}
	value := max(e.lo[e.objective], 0)
	if e.argumentsBounded() {
		status := e.relaxation.solve(ctx, math.Inf(1), 0)
		if status == lp.Optimal {
			value = max(value, e.relaxation.value())
		}
	}
	e.disownSplit()
	assumed := outward(tuning.AssumedCutoff*max(value, 1), tuning.AssumedCutoff)
	return true, e.w.Split(step.Claim{Column: int(e.objective), Upper: true, Value: assumed})
}

func (exactBackend) boundPolynomials(e *Explorer) bool { return e.exact.BoundPolynomials() }

// needsBounds holds for every column, since rounded weights leave a little of each over.
func (exactBackend) needsBounds(*Explorer, int32) bool { return true }

func (e *Explorer) unboundedEnds() (n int) {
	for _, j := range e.bases {
		for _, end := range [2]float64{e.lo[j], e.hi[j]} {
			if !finite(end) && j != e.objective {
				n++
			}
		}
	}
	return n
}

// bound tightens the box and looks for the bounds that it lacks, by ever dearer means: single rows, a polynomial's
// highest powers, one program for all half-bounded columns, and one for each side of a column. It may end the branch.
func (e *Explorer) bound(ctx context.Context) error {
	e.refresh()
	if e.crossed {
		return e.w.Close()
	}
	e.applyCutoff()
	over := e.propagate(true)
	if over {
		return nil
	}
	e.refresh()
	if !e.argumentsBounded() {
		progress := e.backend.boundPolynomials(e)
		if progress {
			return e.bound(ctx)
		}
	}
	over = e.boundJointly(ctx)
	if over {
		return nil
	}
	over, err := e.boundOffPoles(ctx)
	if over {
		return err
	}
	return e.boundSingly(ctx)
}

// boundJointly alternates [Explorer.boundTogether] with propagation. It reports whether it has ended the branch.
func (e *Explorer) boundJointly(ctx context.Context) (ended bool) {
	depth := e.w.Depth()
	for range tuning.JointBoundingPasses {
		e.refresh()
		if !e.hasUnbounded {
			break
		}
		progress := e.boundTogether(ctx)
		if !progress {
			break
		}
		ended = e.w.Depth() != depth || e.propagate(true)
		if ended {
			break
		}
	}
	return ended
}

// boundOffPoles probes the arguments whose bounds allow a pole, from which the rows may keep them.
func (e *Explorer) boundOffPoles(ctx context.Context) (ended bool, err error) {
	poles := slices.DeleteFunc(slices.Clone(e.arguments), func(j int32) bool {
		return !e.columns[j].pole || e.lo[j] > 0 || e.hi[j] < 0
	})
	if len(poles) == 0 || len(poles) > tuning.ProbedPoles {
		return false, nil
	}
	ended = e.probeBounds(ctx, poles, 0)
	if ended {
		return true, e.closeIfCrossed()
	}
	return e.propagate(true), nil
}

// boundSingly gives each infinite side of a column a program of its own.
func (e *Explorer) boundSingly(ctx context.Context) error {
	others := 0 // the programs for columns that are not arguments
	for _, j := range e.bases {
		if j == e.objective || !e.backend.needsBounds(e, j) || e.holdsOverflow(j) {
			continue
		}
		for _, direction := range [2]float64{1, -1} {
			end := e.lo[j]
			if direction < 0 {
				end = e.hi[j]
			}
			if finite(end) || ctx.Err() != nil {
				continue
			}
			if !e.columns[j].argument {
				others++
				if others > tuning.SingleBounds {
					continue
				}
			}
			ended, err := e.boundAlone(ctx, j, direction)
			if ended || err != nil {
				return err
			}
		}
	}
	return nil
}

// holdsOverflow reports whether a column is defined by a term that overflows, of which the program knows nothing.
func (e *Explorer) holdsOverflow(j int32) bool {
	form := e.columns[j].form
	return form != nil && slices.ContainsFunc(form.columns, func(k int32) bool { return e.columns[k].source.Function != nil && e.overflows(k) })
}

// boundTogether bounds all the columns that have just one bound, by the greatest sum of their distances from it.
// Those that the rows leave unbounded drop out. It reports whether it got anywhere.
func (e *Explorer) boundTogether(ctx context.Context) bool {
	r, l := e.relaxation, e.dual
	if row := r.dropObjective(); row >= 0 {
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
	status := e.optimize(ctx)
	for round := 0; status == lp.Unbounded && round < tuning.JointBoundingRays; round++ {
		for i, d := range r.solver.Ray()[:len(r.costs)] {
			if d != 0 {
				r.costs[i] = 0
			}
		}
		status = e.optimize(ctx)
	}
	if status != lp.Optimal && status != lp.Infeasible {
		return false
	}
	if l.empties() {
		return e.prune()
	}
	l.step.Claims = l.step.Claims[:0]
	l.margin += tuning.JointBoundingMargin * math.Abs(l.total) // the rows' sizes leave out the columns being bounded
	for _, j := range e.bases {
		if j != e.objective && !e.bounded(j) {
			l.reduce(j, 0)
		}
	}
	return e.tighten()
}

// boundAlone bounds one column on one side.
func (e *Explorer) boundAlone(ctx context.Context, j int32, direction float64) (ended bool, err error) {
	r := e.relaxation
	if row := r.dropObjective(); row >= 0 {
		defer r.solver.RemoveRow(row)
	}
	r.costs[r.place[j]] = direction
	return e.backend.claimBound(ctx, e, j, direction, e.optimize(ctx))
}

// claimBound uses exact duals, if rounded ones leave other unbounded columns over.
func (exactBackend) claimBound(ctx context.Context, e *Explorer, j int32, direction float64, status lp.Status) (ended bool, err error) {
	if status == lp.Unbounded {
		return false, nil
	}
	l := e.dual
	l.step.Claims = l.step.Claims[:0]
	l.margin += tuning.SingleBoundingMargin * math.Abs(l.total)
	l.reduce(j, 0)
	confirmed := status == lp.Optimal && e.tighten()
	if confirmed {
		if e.crossed {
			return true, e.w.Close()
		}
		return e.propagate(false), nil
	}
	e.exact.StartFrom(e.relaxation.basis())
	finding, err := e.exact.Bound(ctx, int(j), direction < 0)
	if ctx.Err() != nil || err != nil || finding == exact.Ended {
		return true, search.UnlessStopped(ctx, err)
	}
	e.refresh()
	if finding == exact.Bounded {
		e.unpropagated.Add(j)
		return e.propagate(false), nil
	}
	return false, nil
}
