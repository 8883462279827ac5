package branch

import (
	"context"
	"math"
	"slices"

	"example.org/certify/float/local"
	"example.org/certify/float/lp"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// PrepareUnchecked is [Prepare] for a worker whose receiver checks nothing. The plan's explorers take their float
// values as they are.
func PrepareUnchecked(ctx context.Context, w *search.Worker) (Plan, *Explorer, error) {
	return prepare(ctx, w, Plan{backend: floatBackend{}})
}

// floatBackend lets float64 decide everything, as an ordinary solver does.
type floatBackend struct{}

func (floatBackend) breakTie(ctx context.Context, e *Explorer) error { return e.handOver(ctx) }

func (floatBackend) beforeSplit(context.Context, *Explorer) (bool, error) { return false, nil }

func (floatBackend) closeAtMinimum(ctx context.Context, e *Explorer) error {
	e.offer(ctx, e.finder.x, local.Tolerance)
	return nil
}

func (floatBackend) assumeCutoff(context.Context, *Explorer) (bool, error) { return false, nil }

func (floatBackend) boundPolynomials(*Explorer) bool { return false }

// needsBounds holds only for the arguments of terms, which have no relaxation without them.
func (floatBackend) needsBounds(e *Explorer, j int32) bool { return e.columns[j].argument }

func (floatBackend) claimBound(_ context.Context, e *Explorer, j int32, direction float64, status lp.Status) (bool, error) {
	if r := e.relaxation; status == lp.Optimal {
		e.assumeBound(j, direction < 0, r.solver.X()[r.place[j]])
	}
	return false, nil
}

func (floatBackend) offer(_ context.Context, e *Explorer, z []float64, value, _ float64) bool {
	if e.looksUnbounded(z, value) {
		return e.w.Adopt(nil, step.Inf(-1))
	}
	x, ok := e.rationals(z)
	return ok && e.w.Adopt(x, approx.Number(value))
}

// finishNode ends a node at the value of the float simplex.
func (floatBackend) finishNode(ctx context.Context, e *Explorer) error {
	status := lp.Stalled
	switch {
	case !e.inRange:
	case e.argumentsBounded():
		status = e.relaxation.solve(ctx, math.Inf(1), 0)
	default: // as float solvers do, take a large number for infinity
		for _, j := range e.arguments {
			e.assumeBound(j, false, max(e.lo[j], min(-tuning.UncheckedInfinity, e.hi[j])))
			e.assumeBound(j, true, min(e.hi[j], max(tuning.UncheckedInfinity, e.lo[j])))
		}
		if e.argumentsBounded() {
			return nil
		}
	}
	switch status {
	case lp.Infeasible:
		return e.w.Apply(&step.Step{Kind: step.Prune})
	case lp.Optimal:
		claim := step.Claim{Column: int(e.objective), Value: approx.Number(e.relaxation.value())}
		if err := e.w.Apply(&step.Step{Kind: step.Tighten, Claims: []step.Claim{claim}}); err != nil {
			return err
		}
	case lp.Unbounded:
		e.w.Adopt(nil, step.Inf(-1))
	default:
		if ctx.Err() != nil {
			return nil
		}
		e.w.Note("the float engine could not bound a branch: the model may be unbounded or badly scaled")
	}
	return e.w.Close()
}

// assumeBound claims a bound with no evidence.
func (e *Explorer) assumeBound(j int32, upper bool, value float64) {
	e.dual.step.Claims = append(e.dual.step.Claims[:0], step.Claim{Column: int(j), Upper: upper, Value: approx.Number(value)})
	e.tighten()
}

// looksUnbounded takes a good point that has run far off, in a column with no bound of its own, for a ray.
func (e *Explorer) looksUnbounded(z []float64, value float64) bool {
	return value < -math.Sqrt(tuning.UncheckedInfinity) && slices.ContainsFunc(e.arguments, func(j int32) bool {
		c := e.columns[j].source
		return j < e.objective && (z[j] >= tuning.UncheckedInfinity && c.Upper == nil || z[j] <= -tuning.UncheckedInfinity && c.Lower == nil)
	})
}
