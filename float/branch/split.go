package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.org/certify/float/lp"
	"example.org/certify/internal/search/tuning"
)

// An origin is the split that made a node.
type origin struct {
	candidate
	side  int
	value float64 // of the parent's relaxation
}

// A level is a split whose second branch is pending.
type level struct {
	origin
	basis   lp.Snapshot
	pending bool // false if the exact explorer made the split
}

// arrive returns the split that made the current node, if it is known, and restores its parent's basis.
func (e *Explorer) arrive() *origin {
	h, depth := &e.history, e.w.Depth()
	e.unpropagated.Clear()
	if e.fresh {
		e.fresh, h.hasChild = false, false
		for _, l := range e.levels {
			l.pending = false
		}
		e.dual.measureRows()
		e.effort.open = e.effort.open[:0]
	}
	e.effort.arrive(depth, e.work())
	var o *origin
	if h.hasChild && depth == h.childDepth {
		o = &h.child
	} else if depth < len(e.levels) && e.levels[depth].pending {
		l := e.levels[depth]
		l.pending, o = false, &l.origin
		e.relaxation.solver.Restore(&l.basis)
	}
	h.hasChild = false
	if o != nil {
		e.unpropagated.Add(o.column)
	}
	return o
}

// disownSplit says that the next split, if there is one, is not this explorer's.
func (e *Explorer) disownSplit() {
	if depth := e.w.Depth(); depth < len(e.levels) {
		e.levels[depth].pending = false
	}
}

// branch splits the node on the candidate that promises most on both sides. It tries out those with little history.
func (e *Explorer) branch(ctx context.Context) error {
	e.atRoot = false
	candidates := e.listCandidates()
	if len(candidates) == 0 || e.w.Depth() > tuning.FloatDepth {
		return e.handOver(ctx)
	}
	depth, h := e.w.Depth(), &e.history
	for len(e.levels) <= depth {
		e.levels = append(e.levels, new(level))
	}
	l := e.levels[depth]
	e.relaxation.solver.Save(&l.basis)
	e.effort.split(depth, e.target()-e.value, e.work())

	rule := e.productRule()
	for i := range candidates {
		c := &candidates[i]
		c.score = rule.score(c, h.estimate(c, 0), h.estimate(c, 1))
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.score, a.score), int(a.column-b.column)) })
	best := &candidates[0]
	for i := range min(len(candidates), tuning.StrongCandidates) {
		c := &candidates[i]
		if len(candidates) > 1 && !h.reliable(c) && h.strongWork <= e.work()/tuning.StrongParts+tuning.StrongAllowance {
			var gains [2]float64
			for side := range gains {
				gain, pruned := e.strongBranch(ctx, c, side, &l.basis)
				if pruned {
					l.pending = false
					h.expectChild(origin{*c, 1 - side, e.value}, depth)
					return nil
				}
				gains[side] = gain
			}
			c.score = rule.score(c, gains[0], gains[1])
		}
		if c.score > best.score {
			best = c
		}
	}
	side := e.firstSide(best)
	l.origin, l.pending = origin{*best, 1 - side, e.value}, true
	h.expectChild(origin{*best, side, e.value}, depth+1)
	return e.w.Split(best.claim(side))
}

// A productRule scores a split by the product of its sides' gains. A gain past the gap prunes no better than the gap
// itself, and the floor lets one side count where the other gains nothing.
type productRule struct{ gap, floor float64 }

func (e *Explorer) productRule() productRule {
	gap := e.target() - e.value
	floor := tuning.ScoreFloor * min(gap, max(math.Abs(e.value), tuning.LeastScoreScale))
	if !finite(gap) {
		gap = tuning.AssumedGap * (1 + math.Abs(e.value))
	}
	return productRule{gap, floor}
}

func (r productRule) score(c *candidate, down, up float64) float64 {
	product := (min(down, r.gap) + r.floor) * (min(up, r.gap) + r.floor)
	if c.share > 0 { // a split of a wide interval goes on paying further down, where the gains do not look
		product *= c.share
	}
	return product + c.priority*r.floor*r.floor
}

// firstSide returns the side that is likelier to hold good points: 0 for the lower, 1 for the upper.
func (e *Explorer) firstSide(c *candidate) int {
	up := e.z[c.column]-c.down > tuning.UpFirst
	if binary := e.hi[c.column]-e.lo[c.column] == 1; binary && e.w.Best() == nil && len(e.arguments) == 0 {
		up = true // switching off decides little, and a dive that only does so can pass over hundreds of columns
	}
	if c.spatial {
		up = e.history.estimate(c, 1) < e.history.estimate(c, 0)
	}
	if up {
		return 1
	}
	return 0
}

// strongBranch solves one side of a candidate, and returns the gain in the bound. If that side can be pruned it makes the
// split and prunes it, which leaves the worker in the other.
func (e *Explorer) strongBranch(ctx context.Context, c *candidate, side int, basis *lp.Snapshot) (gain float64, pruned bool) {
	r, j := e.relaxation, c.column
	lo, hi, cutoff := e.lo[j], e.hi[j], e.target()
	if side == 0 {
		e.set(j, lo, c.down)
	} else {
		e.set(j, c.up, hi)
	}
	before := e.work()
	status := r.solve(ctx, e.limit(), tuning.StrongPivots)
	e.history.strongWork += e.work() - before
	value := min(r.value(), cutoff)
	if status == lp.Stalled && len(r.soft) > 0 { // the primal simplex was running, whose value is no bound
		value = e.value
	}
	if status == lp.Infeasible || status == lp.CutOff {
		weight := 1.0
		if status == lp.Infeasible {
			weight = 0
		}
		r.combine(e.dual, weight)
		if e.dual.empties() {
			pruned = e.w.Split(c.claim(side)) == nil
		}
		if pruned {
			e.prune() // if the checker refuses after all, the split stands and the search goes on in this side
		}
	}
	e.history.learn(&origin{*c, side, e.value}, value)
	e.set(j, lo, hi)
	r.solver.Restore(basis)
	return max(value-e.value, 0), pruned
}
