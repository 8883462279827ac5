package branch

import (
	"context"
	"math"

	"example.org/certify/float/lp"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// Bounding a node: rounds of solving, cutting and range reduction.

// An outcome is what bounding has made of a node.
type outcome int

const (
	undecided  outcome = iota // it must be split
	ended                     // it has been pruned, or e.crossed is set and it can be closed
	tied                      // its bound is too near the cutoff to tell
	bottomless                // its relaxation is unbounded
	stuck                     // floating point has failed
)

// relax solves the node's relaxation, again and again while tangents or range reduction improve it enough. The first
// round's value teaches the pseudocosts what the split at origin has gained.
func (e *Explorer) relax(ctx context.Context, origin *origin) outcome {
	previous := math.Inf(-1)
	for round := 0; ; round++ {
		e.touchBest()
		status, pruned := e.solve(ctx)
		if pruned {
			e.history.learn(origin, e.target())
			return ended
		}
		if status == lp.Unbounded {
			return bottomless
		}
		if status != lp.Optimal {
			return stuck
		}
		e.relaxation.solution(e.z)
		e.measure()
		cutoffFell := e.lookForPoints(ctx, round)
		if cutoffFell {
			e.relaxation.combine(e.dual, 1)
			if e.tryPrune() {
				return ended
			}
		}
		e.value = e.relaxation.value()
		e.history.learn(origin, e.value)
		origin = nil

		gap, gain, splitCost := e.hi[e.objective]-e.value, e.value-previous, e.gaps.split
		previous = e.value
		lastRound := round >= tuning.NodeRounds || ctx.Err() != nil
		wantsCuts := e.worthCutting(round, gap, gain)

		// Planes are costly to prove, and the next round may not need these. So cutting goes before any step.
		if wantsCuts && !lastRound && e.holdsUnproved() && !e.isTie(gap) {
			added := e.separate(ctx)
			if added {
				continue
			}
		}
		over := e.reduceAndPropagate()
		if over {
			return ended
		}
		if e.needsExactness(gap) {
			return tied
		}
		again := false
		if wantsCuts {
			again = e.separate(ctx)
		}
		if !again && len(e.unrelaxed.Items()) > 1 { // more than the objective's bound has moved
			again = e.worthSolvingAgain(gap, splitCost)
		}
		if !again || lastRound {
			return undecided
		}
	}
}

// reduceAndPropagate claims what the duals show, and follows it through the rows. It reports whether the branch is over.
func (e *Explorer) reduceAndPropagate() bool {
	shrunk := e.reduceAll()
	if !shrunk {
		return false
	}
	return e.crossed || e.propagate(false)
}

// needsExactness reports whether more rounds in floating point cannot close a gap.
func (e *Explorer) needsExactness(gap float64) bool {
	switch {
	case gap < 0 && e.system.Grid == nil && !e.gaps.fractional: // past the cutoff, and yet the duals did not prune
		return true
	case e.isTie(gap) && e.gaps.cut < tuning.TieCutMargins*e.dual.margin+gap/2: // tangents have little left to give
		return true
	}
	return e.w.Gap.Sign() == 0 && e.isTie(gap/tuning.ZeroGapTies)
}

// isTie reports whether so small a gap cannot be closed in floating point.
func (e *Explorer) isTie(gap float64) bool {
	if e.system.Grid != nil || e.gaps.fractional && len(e.arguments) > 0 {
		return false // splitting gets there
	}
	limit := tuning.TieMargins * e.dual.margin
	if e.seeksZeroGap() {
		limit = max(limit, tuning.NearTie*math.Abs(e.value))
	}
	return gap <= limit
}

// seeksZeroGap reports whether the bound must meet the best value exactly, with no grid of values to round it up to.
func (e *Explorer) seeksZeroGap() bool { return e.w.Gap.Sign() == 0 && e.system.Grid == nil }

// limit returns the value at which the relaxation's duals are sure to prune a node.
func (e *Explorer) limit() float64 {
	cutoff := e.hi[e.objective]
	return cutoff + tuning.CutoffMargins*e.dual.margin + tuning.CutoffSlack*math.Abs(cutoff)
}

// solve solves the relaxation, and prunes the node if its duals allow.
func (e *Explorer) solve(ctx context.Context) (status lp.Status, pruned bool) {
	e.applyCutoff()
	r, limit := e.relaxation, e.limit()
	r.tilted = e.hasUnbounded
	for attempt := range tuning.SolveAttempts {
		status = r.solve(ctx, limit, 0)
		if status == lp.Unbounded && r.tilted { // the objective may be level along a ray
			r.tilted = false
			status = r.solve(ctx, limit, 0)
		}
		switch status {
		case lp.Infeasible:
			r.combine(e.dual, 0)
		case lp.Unbounded:
			return status, false
		default:
			r.combine(e.dual, 1)
		}
		if e.tryPrune() {
			return status, true
		}
		if status == lp.Optimal || e.hasUnbounded || ctx.Err() != nil {
			break
		}
		// The duals did not do what the status promised. Go on to the optimum, and if that fails start afresh.
		limit = math.Inf(1)
		if status != lp.CutOff || attempt > 0 {
			r.solver.Reset()
		}
	}
	return status, false
}

// reduceAll claims the objective's bound, and the bounds that the duals give on the columns that matter.
func (e *Explorer) reduceAll() (shrunk bool) {
	l := e.dual
	l.step.Claims = l.step.Claims[:0]
	if l.unbounded == 0 {
		for _, j := range e.arguments {
			l.reduce(j, tuning.ReductionShare)
		}
		for _, j := range e.integers {
			if !e.columns[j].argument {
				l.reduce(j, 0)
			}
		}
	}
	shrunk = len(l.step.Claims) > 0
	e.claimObjective()
	confirmed := e.tighten()
	return confirmed && shrunk
}

// claimObjective appends to the step the bound that the combination gives the objective.
func (e *Explorer) claimObjective() {
	l := e.dual
	// With the coefficient 1 the objective's group is the objective itself, so its level is its bound.
	bound := l.level(e.objective)
	if l.r[e.objective] == 1 && bound > e.lo[e.objective] && finite(bound) {
		play := min(e.hi[e.objective]-bound, math.Abs(bound)) * tuning.ObjectivePlay
		l.step.Claims = append(l.step.Claims, step.Claim{Column: int(e.objective), Value: outward(bound, -max(play, 0))})
	}
}

// worthCutting reports whether another round of tangents is better than splitting.
func (e *Explorer) worthCutting(round int, gap, gain float64) bool {
	g := &e.gaps
	switch {
	case g.rawCut == 0:
		return false
	case !g.fractional && g.split <= g.cut: // a split would recover less
		return true
	case round == 0 && g.rawCut > tuning.LargeTangentError:
		return true
	case !finite(e.target()):
		gap = tuning.AssumedGap * max(1, math.Abs(e.value))
	}
	promising := g.cut > tuning.TangentPromise*gap
	gaining := round < tuning.FreeTangentRounds || gain > tuning.TangentGain*gap
	return round < tuning.TangentRounds && promising && gaining
}

// worthSolvingAgain reports whether range reduction has closed enough of the gap at the last solution.
func (e *Explorer) worthSolvingAgain(gap, costBefore float64) bool {
	for _, j := range e.unrelaxed.Items() {
		slack := tuning.OutsideBox * (1 + math.Abs(e.z[j]))
		cutOff := e.z[j] < e.lo[j]-slack || e.z[j] > e.hi[j]+slack
		if cutOff && j != e.objective {
			return true
		}
	}
	e.measure()
	return costBefore-e.gaps.split > tuning.ResolveGain*gap
}
