package branch

import (
	"context"
	"math"
	"slices"

	"example.org/certify/float/lp"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
)

// Diving: integers are rounded one after another in the relaxation alone, which is solved again after each. A search of a
// neighbourhood first fixes most of them, and may then turn back many times. The checker hears of nothing but the points.

// A diver is the memory of the dives.
type diver struct {
	throttle
	count int
	// The work of plain dives, and that of neighbourhoods, which are often far cheaper and must not wait for the others.
	plainWork, neighbourhoodWork int
	basis                        lp.Snapshot
	trail                        []savedBounds

	rule     diveRule
	deadEnds int // how many more the present dive may meet
	deadline int // the work at which it stops
	improved bool
	// The best solution of a linear problem that the present dive has found, and the value that the next must beat. Making
	// a point exact costs as much as many solves, so that waits for the dive's end.
	found     []float64
	wanted    float64
	small     *smallProgram // what the present dive solves in place of the relaxation, or nil
	smallWork float64       // of all such programs
}

type savedBounds struct {
	column int32
	lo, hi float64
}

// A diveRule chooses the next rounding. The dives take the rules in turn, since each suits other models.
type diveRule int

const (
	leastLocked     diveRule = iota // the way that breaks no row, or else to the nearer integer
	nearBest                        // as leastLoss, with the integers fixed that agree with the best point: Danna, Rothberg and Le Pape's RINS
	largestFraction                 // up, as where one of several things must be chosen
	nearSolution                    // as leastLoss, with the integers fixed that are whole already: Berthold's RENS
	towardsBest                     // to the best point's value
	leastLoss                       // the way that the pseudocosts clearly prefer
)

var diveOrder = [...]diveRule{nearSolution, leastLocked, nearBest, largestFraction, nearBest, towardsBest, nearBest, leastLoss, nearBest}

func (r diveRule) fixesFirst() bool { return r == nearBest || r == nearSolution }

func (d *diver) next() diveRule { return diveOrder[d.count%len(diveOrder)] }

func (d *diver) account(rule diveRule) *int {
	if rule.fixesFirst() {
		return &d.neighbourhoodWork
	}
	return &d.plainWork
}

// diveIfDue dives from a node with fractional integers, if dives have had less than their share of the work.
func (e *Explorer) diveIfDue(ctx context.Context) {
	d := &e.diver
	parts := tuning.DiveParts
	if e.w.Best() == nil {
		parts = tuning.FirstDiveParts
	}
	affordable := func(rule diveRule) bool { return *d.account(rule) <= e.work()/parts }
	if !e.gaps.fractional || e.w.Nodes.Load() < tuning.FirstDiveNode || !slices.ContainsFunc(diveOrder[:], affordable) {
		return
	}
	if d.takeTurn() {
		for !affordable(d.next()) {
			d.count++
		}
		e.dive(ctx, tuning.LeastDiveWork)
		d.record(d.improved, tuning.DiveBackoff)
	}
}

// dive runs the next dive from the relaxation's solution, and leaves the box and the relaxation as they were. The
// allowance is the work that it may do beyond its share.
func (e *Explorer) dive(ctx context.Context, allowance int) {
	d := &e.diver
	r, z, before := e.relaxation, slices.Clone(e.z), e.work()+e.finder.spent
	fractional := e.gaps.fractional
	r.solver.Save(&d.basis)
	d.rule, d.deadEnds, d.improved = d.next(), tuning.DiveDeadEnds, false
	d.deadline = e.work() + e.work()/tuning.OneDiveParts + allowance
	d.found, d.wanted = d.found[:0], math.Inf(1)
	solved := true
	if d.rule.fixesFirst() {
		d.deadEnds = tuning.NeighbourhoodDeadEnds
		solved = e.fixNeighbourhood()
		d.smallWork += tuning.NeighbourhoodWork
		if solved && e.isLinear() {
			d.small = e.newSmallProgram()
		}
		solved = solved && e.solveInDive(ctx)
	}
	if solved {
		e.descendInDive(ctx)
	}
	e.undoDive(0)
	if len(d.found) > 0 {
		copy(e.z, d.found)
		e.takeFromDive(ctx)
	}
	d.small = nil
	r.solver.Restore(&d.basis)
	copy(e.z, z)
	e.gaps.fractional = fractional
	d.count++
	*d.account(d.rule) += e.work() + e.finder.spent - before
}

func (e *Explorer) restrictInDive(j int32, lo, hi float64) {
	e.diver.trail = append(e.diver.trail, savedBounds{j, e.lo[j], e.hi[j]})
	e.set(j, lo, hi)
}

func (e *Explorer) undoDive(length int) {
	d := &e.diver
	for _, b := range slices.Backward(d.trail[length:]) {
		e.set(b.column, b.lo, b.hi)
	}
	d.trail = d.trail[:length]
}

// descendInDive searches depth first from the present solution, until it has met too many dead ends.
func (e *Explorer) descendInDive(ctx context.Context) {
	d := &e.diver
	j, up := e.nextRounding()
	if j < 0 {
		if e.isLinear() {
			e.keepInDive()
		} else {
			e.takeFromDive(ctx)
		}
		d.deadEnds -= tuning.DiveDeadEnds
		return
	}
	if d.small != nil && !e.fixByReducedCosts() {
		d.deadEnds--
		return
	}
	x, length := e.z[j], len(d.trail)
	for _, up := range [2]bool{up, !up} {
		if d.deadEnds <= 0 || e.work() > d.deadline || ctx.Err() != nil {
			return
		}
		if up {
			e.restrictInDive(j, math.Ceil(x), e.hi[j])
		} else {
			e.restrictInDive(j, e.lo[j], math.Floor(x))
		}
		if e.followInDive(length) && e.solveInDive(ctx) {
			e.descendInDive(ctx)
		} else {
			d.deadEnds--
		}
		e.undoDive(length)
	}
}

// takeFromDive offers the point that a solution with whole integers leads to.
func (e *Explorer) takeFromDive(ctx context.Context) {
	e.gaps.fractional = false
	e.diver.improved = e.searchFromSolution(ctx, true) || e.diver.improved
	e.applyCutoff()
}

// keepInDive notes a solution with whole integers, if it is feasible once they are rounded.
func (e *Explorer) keepInDive() {
	d, x := &e.diver, e.finder.x
	e.round()
	value := e.evaluate(x)
	if value < d.wanted && e.violation(x) < e.allowedViolation() {
		gain := tuning.LeastDiveGain * math.Abs(value)
		if grid := e.system.Grid; grid != nil {
			gain = max(gain, tuning.GridShare*approx.FloatOf(grid.Step))
		}
		d.found, d.wanted = append(d.found[:0], e.z...), value-gain
	}
}

// solveInDive reports whether the relaxation has a solution that would beat the best point.
func (e *Explorer) solveInDive(ctx context.Context) bool {
	d, r := &e.diver, e.relaxation
	limit := e.diveLimit()
	if d.small != nil {
		value, work := d.small.solve(ctx, e.box, limit, e.z)
		d.smallWork += work
		return value < limit
	}
	if r.solve(ctx, limit, 0) != lp.Optimal {
		return false
	}
	r.solution(e.z)
	return r.value() < limit
}

// diveLimit returns the value below which a solution is of use to the present dive.
func (e *Explorer) diveLimit() float64 { return min(e.limit(), e.wanted(), e.diver.wanted) }

// nextRounding returns the integer variable that the rule rounds next, and which way, or -1 if none is fractional.
func (e *Explorer) nextRounding() (column int32, up bool) {
	column, least := int32(-1), math.Inf(1)
	for _, j := range e.integers {
		x := clamp(e.z[j], e.lo[j], e.hi[j])
		if int(j) >= e.system.Vars || !isFractional(x) {
			continue
		}
		if rises, score := e.rounding(j, x); score < least {
			column, up, least = j, rises, score
		}
	}
	return column, up
}

// rounding returns the way that the rule would round a variable, and a score that is less the sooner it should.
func (e *Explorer) rounding(j int32, x float64) (up bool, score float64) {
	c, best, fraction := &e.columns[j], e.w.Best(), x-math.Floor(x)
	nearer := min(fraction, 1-fraction)
	split := candidate{column: j, size: [2]float64{fraction, 1 - fraction}}
	lossDown, lossUp := e.history.estimate(&split, 0)+tuning.Feasible, e.history.estimate(&split, 1)+tuning.Feasible
	switch rule := e.diver.rule; {
	case rule == largestFraction:
		return true, 1 - fraction
	case rule == leastLocked && c.fallBreaks != c.riseBreaks:
		return c.fallBreaks, 1 + nearer // it can be rounded at any time, so it waits
	case rule == towardsBest && best != nil:
		aim := approx.FloatOf(best.X[j])
		return aim > x, math.Abs(aim - x)
	case rule == leastLoss:
		return lossUp < lossDown, min(lossUp, lossDown) / max(lossUp, lossDown)
	case rule.fixesFirst(): // as the search itself would branch
		return fraction > tuning.UpFirst, -lossUp * lossDown
	}
	return fraction > 0.5, nearer
}

// diveAtRoot dives a few times, until there is a point.
func (e *Explorer) diveAtRoot(ctx context.Context) {
	for range tuning.RootDives {
		e.diveAndSolve(ctx, tuning.LeastDiveWork)
		if e.w.Best() != nil {
			break
		}
	}
}

// diveAndSolve dives, and then solves the relaxation again, for those who read its duals or its tableau.
func (e *Explorer) diveAndSolve(ctx context.Context, allowance int) {
	e.dive(ctx, allowance)
	e.relaxation.solve(ctx, math.Inf(1), 0)
	e.relaxation.solution(e.z)
}
