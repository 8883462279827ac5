package branch

import (
	"context"
	"math"
	"math/big"

	"example.org/certify/exact/point"
	"example.org/certify/float/local"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
)

// A finder turns the relaxation's solutions into feasible points.
type finder struct {
	rootLo, rootHi []float64 // the variables' own bounds
	x, lo, hi      []float64 // a local search's point and bounds, by column

	searching, repairing throttle // of searches from any solution, and from one that is nearly feasible

	local  *local.Solver
	status local.Status    // of its last search
	spent  int             // the local solver's work
	starts int             // those made from inside the box
	tried  map[uint64]bool // for a convex model, the integer assignments that have been solved

	nodesDecided, localNodes bool // see [Explorer.prefersLocalNodes]

	descent    *descent
	rootNoted  bool
	movable    []movable
	rootValue  float64
	rootWidths []float64 // by column
}

// A movable is a variable on which a term depends, with its range when the search began.
type movable struct {
	column int32
	lo, hi float64
}

// noteRoot notes the variables that a random walk may move.
func (e *Explorer) noteRoot() {
	f := &e.finder
	f.rootNoted, f.rootValue = true, e.relaxation.value()
	f.rootWidths = make([]float64, len(e.columns))
	for _, j := range e.arguments {
		f.rootWidths[j] = e.hi[j] - e.lo[j]
	}
	for j := range int32(e.system.Vars) {
		mayReachTerm := e.columns[j].argument || e.restated()
		if mayReachTerm && e.bounded(j) && e.lo[j] < e.hi[j] {
			f.movable = append(f.movable, movable{j, e.lo[j], e.hi[j]})
		}
	}
}

func (e *Explorer) initFinder() {
	f, n := &e.finder, len(e.columns)
	f.x, f.lo, f.hi, f.tried = make([]float64, n), make([]float64, n), make([]float64, n), map[uint64]bool{}
	f.rootLo, f.rootHi = make([]float64, e.system.Vars), make([]float64, e.system.Vars)
	for j := range f.rootLo {
		f.rootLo[j], f.rootHi[j] = math.Inf(-1), math.Inf(1)
		if c := e.columns[j].source; c.Lower != nil {
			f.rootLo[j] = approx.FloatOf(c.Lower)
		}
		if c := e.columns[j].source; c.Upper != nil {
			f.rootHi[j] = approx.FloatOf(c.Upper)
		}
	}
}

// wanted returns the value that a point must beat to be worth making exact.
func (e *Explorer) wanted() float64 {
	best := e.w.Best()
	if best == nil {
		return math.Inf(1)
	}
	value := approx.Float(best.Value)
	return value - max(tuning.LeastImprovement*math.Abs(value), (value-approx.Float(best.Cutoff))/tuning.ImprovementParts)
}

// lookForPoints tries the relaxation's solution, and now and then a local search from it. It reports whether the
// cutoff has fallen.
func (e *Explorer) lookForPoints(ctx context.Context, round int) bool {
	f, before := &e.finder, e.hi[e.objective]
	if !f.rootNoted {
		e.noteRoot()
	}
	switch verdict := e.judgeSolution(); {
	case verdict != hopeless:
		improved := e.searchFromSolution(ctx, true)
		f.repairing.record(improved, tuning.RepairBackoff)
		if verdict == looksBetter && !improved && !e.illConditioned {
			e.round()
			e.illConditioned = e.evaluate(f.x) < before && e.rechecking.takeTurn() // a gain within the gap is no obstacle
		}
	case round == 0:
		e.speculate(ctx)
	}
	if round == 0 && !e.atRoot {
		e.randomWalk(ctx)
	}
	e.applyCutoff()
	return e.hi[e.objective] < before
}

// A verdict says what the relaxation's solution promises as a point.
type verdict int

const (
	hopeless    verdict = iota
	repairable          // it is nearly feasible, and the turn has come to repair such a solution
	looksBetter         // in floating point it is feasible, and beats the best point
)

// judgeSolution rounds the relaxation's solution into the finder, and judges it.
func (e *Explorer) judgeSolution() verdict {
	if e.gaps.fractional {
		return hopeless
	}
	e.round()
	value, violation := e.evaluate(e.finder.x), 0.0
	if !e.linearRows {
		violation = e.violation(e.finder.x)
	}
	if value < e.wanted() && violation < tuning.Feasible {
		return looksBetter
	}
	near := !e.linearRows && violation < tuning.Repairable && e.relaxation.value() < e.wanted()
	due := near && e.finder.repairing.takeTurn()
	if due {
		return repairable
	}
	return hopeless
}

// speculate now and then searches from a solution that promises nothing. Rounding fractional integers seldom gains once
// there is a point, so below the root it is left out.
func (e *Explorer) speculate(ctx context.Context) {
	f := &e.finder
	suitable := !e.gaps.fractional || e.w.Best() == nil || e.atRoot
	due := suitable && e.affordsLocalSearch(tuning.LocalStartParts, 0) && f.searching.takeTurn()
	if !due {
		return
	}
	improved := e.searchFromSolution(ctx, false)
	if !improved && e.w.Best() == nil && (len(e.integers) == 0 || e.w.Finder().HasEquations()) {
		improved = e.searchFromNextStart(ctx)
	}
	f.searching.record(improved, tuning.SearchBackoff)
}

// round copies the solution's variables into the finder, inside the box and with the integers rounded: away from
// the rows, if those are all on one side.
func (e *Explorer) round() {
	for j := range e.system.Vars {
		c, x := &e.columns[j], clamp(e.z[j], e.lo[j], e.hi[j])
		switch {
		case !c.integer:
		case c.argument || c.fallBreaks == c.riseBreaks || !isFractional(x):
			x = math.Round(x)
		case c.fallBreaks:
			x = math.Ceil(x)
		default:
			x = math.Floor(x)
		}
		e.finder.x[j] = x
	}
}

// violation returns the worst relative violation of the model's rows at a point that has been evaluated.
func (e *Explorer) violation(z []float64) (worst float64) {
	for _, r := range e.modelRows {
		value := r.at(z)
		if r.equal {
			value = -math.Abs(value)
		}
		if !(value >= 0) {
			worst = max(worst, -value/(1+r.size(z)))
		}
	}
	return worst
}

// searchFromSolution fixes the integers, searches locally, and offers what it finds.
func (e *Explorer) searchFromSolution(ctx context.Context, nearlyFeasible bool) bool {
	f := &e.finder
	e.round()
	free, assignment := e.fixRoundedIntegers()
	affordable := e.affordsLocalSearch(tuning.LocalWorkParts, tuning.LocalAllowance)
	switch {
	case free == 0, len(e.arguments) == 0 && nearlyFeasible, f.tried[assignment]: // there is nothing to improve
	case e.linearRows && (!e.convexTerms || free > tuning.MaxLocal):
		atVertex := e.descend(ctx, !e.gaps.fractional)
		if atVertex {
			return e.offer(ctx, f.x, tuning.Feasible)
		}
		e.round()
	case affordable:
		if e.convex && len(f.tried) < tuning.RememberedAssignments {
			f.tried[assignment] = true
		}
		improved := e.searchLocally(ctx)
		if improved {
			return true
		}
		e.round()
	}
	value := e.evaluate(f.x)
	if !(value < e.wanted()) {
		return false
	}
	violation := e.violation(f.x)
	return violation < e.allowedViolation() && e.offer(ctx, f.x, max(violation, tuning.Feasible))
}

// allowedViolation returns the violation below which a solution is worth making exact.
func (e *Explorer) allowedViolation() float64 {
	if e.isLinear() {
		return tuning.LinearFeasible
	}
	return tuning.Feasible
}

// fixRoundedIntegers gives a local search the variables' own bounds, with the integers fixed at the finder's point. It
// returns the number of variables left free, and a hash of the integers' values.
func (e *Explorer) fixRoundedIntegers() (free int, hash uint64) {
	const golden = 0x9E3779B97F4A7C15 // 2^64/φ, the multiplier of Fibonacci hashing
	f := &e.finder
	hash = uint64(len(e.integers))
	for j := range e.system.Vars {
		if !e.columns[j].integer {
			f.lo[j], f.hi[j] = f.rootLo[j], f.rootHi[j]
			free++
			continue
		}
		f.lo[j], f.hi[j] = f.x[j], f.x[j]
		bits := math.Float64bits(f.x[j] + 0) // adding 0 makes -0 the same as 0
		hash = (hash^bits)*golden + hash>>29
	}
	return free, hash
}

// offer makes a point exact and offers it, if its value is worth that.
func (e *Explorer) offer(ctx context.Context, z []float64, tolerance float64) bool {
	value := e.evaluate(z)
	if !(value < e.wanted()) || !finite(value) {
		return false
	}
	return e.backend.offer(ctx, e, z, value, tolerance)
}

func (exactBackend) offer(ctx context.Context, e *Explorer, z []float64, _, tolerance float64) bool {
	p, ok := e.recover(ctx, z, tolerance)
	return ok && e.w.OfferPoint(p)
}

// recover returns an exactly feasible point near z: a stationary one, if the gap is to be zero.
func (e *Explorer) recover(ctx context.Context, z []float64, tolerance float64) (point.Point, bool) {
	x, ok := e.rationals(z)
	if !ok {
		return point.Point{}, false
	}
	p, err := e.w.Finder().Recover(ctx, x, approx.Rat(tolerance))
	if err == nil && e.w.Gap.Sign() == 0 && (e.convexTerms || tolerance > tuning.Feasible) {
		p, _ = e.w.Finder().Stationary(ctx, p)
	}
	return p, err == nil
}

func (e *Explorer) rationals(z []float64) (x []*big.Rat, ok bool) {
	x = make([]*big.Rat, e.system.Vars)
	for j := range x {
		if !finite(z[j]) {
			return nil, false
		}
		x[j] = approx.Rat(z[j])
	}
	return x, true
}
