package search

import (
	"context"
	"math/big"
	"sync/atomic"

	"example.org/certify/exact/point"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/asymptote"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// Two kinds of model would keep a tree search busy for ever: one that is unbounded along a curve, and one whose best
// point cannot be proved to exist. This file ends both. It also gives an engine with no local solver a way to
// meet nonlinear equalities.

// stuck is what a run remembers for that.
type stuck struct {
	nextCurve    atomic.Int64 // the number of nodes after which curves are tried again
	metUnbounded atomic.Bool  // some branch below the root has had no bound since then
	hopeless     atomic.Int64 // the nodes searched that could not improve on the unproved point

	nearFailures, nearPause atomic.Int64 // of OfferNear
}

// unprovedReason is what [Run.Reason] gives once branches are closed by a point that is not proved.
const unprovedReason = "the best point is nearly feasible, but no feasible point could be shown near it, as happens where constraints touch"

// Unproved returns the best nearly feasible point that could not be confirmed, unless a proved one is about as good.
func (r *Run) Unproved() *point.Unproved {
	finder := r.finder.Load()
	if finder == nil { // making one for a large linear program would cost a tenth of its run
		return nil
	}
	unproved := finder.Unproved()
	if best := r.Best(); unproved != nil && best != nil && r.CutoffFor(best.Value, r.unprovedGap()).Cmp(step.Rat(unproved.Value)) <= 0 {
		return nil
	}
	return unproved
}

func (r *Run) unprovedGap() *big.Rat {
	return ratio.Max(r.Enough, big.NewRat(1, tuning.UnprovedGapParts))
}

// seekCurveIfDue is SeekCurve at ever longer intervals, if some branch since the last look has had no bound. The search
// may stay long in a near branch that has one.
func (w *Worker) seekCurveIfDue(ctx context.Context) bool {
	if lower, _ := w.Bounds(w.Model.Objective); lower.IsInf() && w.Depth() > 1 {
		w.metUnbounded.Store(true)
	}
	nodes, due := w.Nodes.Load(), w.nextCurve.Load()
	if nodes < max(due, tuning.FirstCurveNodes) {
		return false
	}
	lower, _ := w.Bounds(w.Model.Objective)
	if !w.metUnbounded.Load() && !lower.IsInf() || !w.nextCurve.CompareAndSwap(due, tuning.CurveBackoff*nodes) {
		return false
	}
	w.metUnbounded.Store(false)
	return w.SeekCurve(ctx, int(nodes))
}

// SeekCurve reports whether it has proved the model unbounded along one of about so many curves of each family.
func (w *Worker) SeekCurve(ctx context.Context, tries int) bool {
	var best []*big.Rat
	if incumbent := w.Best(); incumbent != nil {
		best = incumbent.X
	}
	curve, found := w.Finder().Descent(ctx, best, min(tries, tuning.MostCurves))
	if !found || w.Apply(&step.Step{Kind: step.Curve, X: curve.X, Moves: curve.Moves}) != nil {
		return false
	}
	w.Adopt(asymptote.At(curve.X, curve.Moves, ratio.Int(1)), step.Inf(-1))
	return true
}

// settledByUnproved reports whether to close a branch that cannot improve on the best unproved point. That gives up
// finding a proved point there, or that there is none, so such branches first get as many nodes as all the others.
func (w *Worker) settledByUnproved() bool {
	unproved := w.Unproved()
	if unproved == nil {
		return false
	}
	cutoff := w.CutoffFor(step.Rat(unproved.Value), w.unprovedGap())
	if lower, _ := w.Bounds(w.Model.Objective); lower.Cmp(cutoff) < 0 {
		return false
	}
	if 2*w.hopeless.Add(1) <= w.Nodes.Load()+tuning.HopelessNodes {
		return false
	}
	w.Note(unprovedReason)
	return true
}

// OfferNear offers the point that Newton's method reaches from x, however far that is from meeting the equalities.
// Each failure to improve on the best point lengthens the run of calls that it then passes over.
func (w *Worker) OfferNear(ctx context.Context, x []*big.Rat) {
	if w.nearPause.Add(-1) >= 0 {
		return
	}
	p, err := w.Finder().Nearest(ctx, x)
	if err == nil && w.OfferPoint(p) {
		w.nearFailures.Store(0)
	}
	w.nearPause.Store(min(w.nearFailures.Add(1)-1, tuning.MostNearPause))
}
