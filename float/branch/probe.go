package branch

import (
	"context"
	"math"

	"example.org/certify/float/lp"
	"example.org/certify/internal/search/tuning"
)

// Range reduction by linear programs: each column is minimized and maximized over the relaxation, with the
// objective held below the cutoff.

// probing is the memory that probing reuses.
type probing struct {
	basis       lp.Snapshot // of the node, to go back to
	least, most []float64   // by column: over the solutions seen so far
	columns     []int32
	// stale keeps the program as it was when probing began, so that each basis is feasible for the next column.
	stale bool
}

// dropObjective takes the objective out of the costs and, if there is a cutoff, returns the row that it has become.
func (r *relaxation) dropObjective() (cutoffRow int) {
	r.update()
	cutoffRow = -1
	if cutoff := r.hi[r.objective]; finite(cutoff) && r.foldsOnlyBounded() {
		r.linearize(true)
		r.index, r.values = r.index[:0], r.values[:0]
		for i, c := range r.costs {
			if c != 0 {
				r.index, r.values = append(r.index, int32(i)), append(r.values, -c)
			}
		}
		slack := tuning.BoundSlack * (math.Abs(cutoff) + math.Abs(r.offset))
		cutoffRow = r.solver.AddRow(r.index, r.values, r.offset-cutoff-slack, math.Inf(1))
		r.own(cutoffRow, owner{row: int32(r.objectiveRow()), plane: noPlane})
	}
	if !r.objectiveDropped {
		r.objectiveDropped = true
		for _, k := range r.soft {
			r.free(r.termRows[k].rows[0])
			r.termRows[k].penalty = 0
		}
	}
	clear(r.costs)
	return cutoffRow
}

// optimize solves for the present costs, and makes the duals the present combination.
func (e *Explorer) optimize(ctx context.Context) lp.Status {
	r := e.relaxation
	if !e.probing.stale {
		r.update()
	}
	r.setCosts()
	r.solves++
	status := solveWithin(ctx, r.solver, lp.Limits{Cutoff: math.Inf(1), Primal: true})
	if status == lp.Optimal || status == lp.Infeasible {
		r.combine(e.dual, 0)
	}
	return status
}

// probeBounds tightens the given columns by at least the given share. It reports whether the branch is over: pruned,
// or to be closed because e.crossed is set.
func (e *Explorer) probeBounds(ctx context.Context, columns []int32, share float64) (ended bool) {
	if len(columns) == 0 {
		return false
	}
	r, l := e.relaxation, e.dual
	r.solver.Save(&e.probing.basis)
	cutoffRow := r.dropObjective()
	e.probing.stale = e.atRoot && len(columns) > tuning.StaleProbes
	defer func() {
		e.probing.stale = false
		if cutoffRow >= 0 {
			r.solver.RemoveRow(cutoffRow)
		}
		r.solver.Restore(&e.probing.basis)
	}()
	// least and most track the solutions seen so far: a bound that one of them nearly meets cannot move.
	least, most := e.probing.least, e.probing.most
	for _, j := range columns {
		least[j], most[j] = math.Inf(1), math.Inf(-1)
	}
	for _, direction := range [2]float64{-1, 1} {
		for _, j := range columns {
			near := max(share, tuning.ProbeNear) * (e.hi[j] - e.lo[j])
			if !finite(near) || e.columns[j].pole {
				near = 0
			}
			met := least[j] <= e.lo[j]+near
			if direction < 0 {
				met = most[j] >= e.hi[j]-near
			}
			if met || e.lo[j] >= e.hi[j] || ctx.Err() != nil {
				continue
			}
			r.costs[r.place[j]] = direction
			status := e.optimize(ctx)
			r.costs[r.place[j]] = 0
			if status != lp.Optimal && status != lp.Infeasible {
				continue
			}
			if e.tryPrune() {
				return true
			}
			l.step.Claims = l.step.Claims[:0]
			l.reduce(j, share)
			confirmed := e.tighten()
			if confirmed && e.crossed {
				return true
			}
			x := r.solver.X()
			for _, k := range columns {
				least[k], most[k] = min(least[k], x[r.place[k]]), max(most[k], x[r.place[k]])
			}
		}
	}
	return false
}

// probe probes the bounds of the terms' arguments, at the root and wherever else that has been paying, and solves
// the node again for as long as that closes a good part of its gap.
func (e *Explorer) probe(ctx context.Context) outcome {
	for {
		gap, cost, before := e.target()-e.value, e.gaps.split, e.value
		needsSmallerBox := cost > e.gaps.cut && gap > 0
		pays := e.atRoot || finite(gap) && e.effort.worthProbing(gap, e.work(), e.definedFactors)
		if !needsSmallerBox || !pays || ctx.Err() != nil {
			return undecided
		}
		start := e.work()
		columns := e.probing.columns[:0]
		for _, j := range e.arguments {
			if e.atRoot || e.gaps.byColumn[j] > tuning.ProbedShare*cost {
				columns = append(columns, j)
			}
		}
		e.probing.columns = columns
		over := e.probeBounds(ctx, columns, tuning.ReductionShare)
		e.effort.spent += e.work() - start
		if !over && e.atRoot && !e.linearRows {
			over = e.propagate(true)
		}
		if over {
			return ended
		}
		result := e.relax(ctx, nil)
		if result == undecided && finite(gap) {
			e.effort.probed(gap, e.hi[e.objective]-e.value, e.work()-start)
		}
		if result != undecided || !(e.value-before > tuning.ProbeAgain*min(gap, cost)) {
			return result
		}
	}
}
