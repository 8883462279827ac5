package branch

import (
	"context"
	"math"
	"math/rand/v2"

	"example.org/certify/float/local"
	"example.org/certify/internal/search/tuning"
)

// Local search by the interior-point method. It needs no relaxation, so it also serves a box that is unbounded.

// minimize runs the local solver from the finder's point, within the finder's bounds, and books its work in pivots.
func (e *Explorer) minimize(ctx context.Context, options local.Options) local.Result {
	f := &e.finder
	if f.local == nil {
		f.local = local.New(e.w.Model)
	}
	result := f.local.Search(ctx, f.x[:e.system.Vars], f.lo, f.hi, options)
	f.status = result.Status
	f.spent += tuning.SolveWork*result.Iterations/2 + result.Work/(tuning.LocalWorkPerEntry*(len(e.columns)+len(e.rows)))
	return result
}

// searchLocally minimizes from the finder's point, and reports whether that has given a new best point.
func (e *Explorer) searchLocally(ctx context.Context) bool {
	result := e.minimize(ctx, local.Options{})
	return result.Value < e.wanted() && e.offer(ctx, e.finder.x, local.Tolerance)
}

// affordsLocalSearch reports whether the local solver has had less than one part in so many of the work. Until there
// is a point it may have as much as the search itself.
func (e *Explorer) affordsLocalSearch(parts, allowance int) bool {
	if e.w.Best() == nil {
		parts = 1
	}
	return e.finder.spent <= e.work()/parts+allowance
}

// searchFromInside looks for a point from a start in the box: the first time a central one, and then random ones.
func (e *Explorer) searchFromInside(ctx context.Context) {
	f := &e.finder
	due := f.searching.takeTurn()
	if !due {
		return
	}
	f.searching.record(e.searchFromNextStart(ctx), tuning.InteriorBackoff)
}

// seekFirstPoint tries several starts, and reports whether the last has given a point.
func (e *Explorer) seekFirstPoint(ctx context.Context) (found bool) {
	for range tuning.FirstStarts {
		if found || ctx.Err() != nil || e.finder.spent > tuning.FirstStartsWork {
			break
		}
		found = e.searchFromNextStart(ctx)
	}
	return found
}

func (e *Explorer) searchFromNextStart(ctx context.Context) bool {
	f := &e.finder
	random := rand.New(rand.NewPCG(uint64(f.starts), uint64(e.w.Nodes.Load())))
	e.startInside(f.starts, random)
	f.starts++
	if len(e.integers) > 0 {
		rounded := e.roundLocally(ctx, random)
		if !rounded {
			return false
		}
	}
	return e.searchLocally(ctx)
}

// startInside gives the finder the start of the given number. It takes the box's bounds only for the integers.
func (e *Explorer) startInside(number int, random *rand.Rand) {
	f := &e.finder
	for j := range e.system.Vars {
		f.lo[j], f.hi[j], f.x[j] = f.rootLo[j], f.rootHi[j], startWithin(e.lo[j], e.hi[j], number, random)
		if e.columns[j].integer {
			f.lo[j], f.hi[j] = e.lo[j], e.hi[j]
		}
	}
}

// startWithin returns a variable's value at the start of the given number. Wide bounds are mostly a modeller's word
// for none, so the starts keep to moderate values, within a reach that varies from one start to the next.
func startWithin(lo, hi float64, number int, random *rand.Rand) float64 {
	reach := math.Pow(tuning.StartReach, float64(1+number%tuning.StartReaches))
	nearest := clamp(0, lo, hi)
	reach *= max(1, math.Abs(nearest))
	lo, hi = max(lo, nearest-reach), min(hi, nearest+reach)
	if number == 0 && lo < 0 && hi > 0 { // products have no slope at 0
		lo = 0
	}
	if number == 0 {
		return inside(lo, hi)
	}
	return lo + (hi-lo)*random.Float64()
}

// roundLocally fixes the integers in the finder's bounds, a few at a time, and minimizes the continuous relaxation in
// between. A rounding that leaves no point is turned round once. It reports whether all are fixed.
func (e *Explorer) roundLocally(ctx context.Context, random *rand.Rand) bool {
	f := &e.finder
	feasible := func() bool { return finite(e.minimize(ctx, local.Options{Rough: true}).Value) }
	if !feasible() {
		return false
	}
	vars := e.system.Vars
	x, lo, hi := make([]float64, vars), make([]float64, vars), make([]float64, vars)
	for round := 0; round < tuning.LocalRoundings && ctx.Err() == nil; round++ {
		j := e.nextToRound(random)
		if j < 0 {
			break
		}
		copy(x, f.x)
		copy(lo, f.lo)
		copy(hi, f.hi)
		f.lo[j] = math.Ceil(x[j])
		if feasible() {
			continue
		}
		copy(f.x, x)
		copy(f.lo, lo)
		copy(f.hi, hi)
		f.hi[j] = math.Floor(x[j])
		if !feasible() {
			return false
		}
	}
	for j := range vars {
		if e.columns[j].integer {
			f.x[j] = math.Round(clamp(f.x[j], f.lo[j], f.hi[j]))
			f.lo[j], f.hi[j] = f.x[j], f.x[j]
		}
	}
	return true
}

// nextToRound returns the fractional integer that is nearest to being rounded up, or -1. Switching something on decides
// more than switching it off. After the first start the choice is blurred, so that each takes its own way.
func (e *Explorer) nextToRound(random *rand.Rand) int {
	f := &e.finder
	best, highest := -1, 0.0
	for j := range e.system.Vars {
		fraction := f.x[j] - math.Floor(f.x[j])
		if !e.columns[j].integer || f.lo[j] == f.hi[j] || min(fraction, 1-fraction) < tuning.RoughlyIntegral {
			continue
		}
		if f.starts > 1 {
			fraction *= 1 + random.Float64()
		}
		if fraction > highest {
			best, highest = j, fraction
		}
	}
	return best
}
