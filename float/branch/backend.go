package branch

import (
	"context"

	"example.org/certify/float/lp"
)

// A backend takes what float64 cannot settle for a proof. The explorer does not know which one it has.
// Where a method reports done or ended, it has split or ended the node.
type backend interface {
	// offer proposes a point that has about the given value, and is feasible within the tolerance. It reports whether
	// there is a new best point.
	offer(ctx context.Context, e *Explorer, z []float64, value, tolerance float64) bool

	// finishNode splits or ends a node on which floating point has failed.
	finishNode(ctx context.Context, e *Explorer) error
	// breakTie splits or ends a node whose bound is level with the cutoff.
	breakTie(ctx context.Context, e *Explorer) error
	// beforeSplit may take over a node that the explorer is about to split.
	beforeSplit(ctx context.Context, e *Explorer) (done bool, err error)

	// closeAtMinimum takes the point at which the local solver has just converged, and may end the node by it.
	closeAtMinimum(ctx context.Context, e *Explorer) error

	// The rest serves a node with unbounded columns.

	// assumeCutoff may give the objective an upper bound, by a split.
	assumeCutoff(ctx context.Context, e *Explorer) (done bool, err error)
	// boundPolynomials may bound the columns that have no relaxation yet, and reports whether it has.
	boundPolynomials(e *Explorer) bool
	// needsBounds reports whether a column is worth a linear program for each of its sides.
	needsBounds(e *Explorer, j int32) bool
	// claimBound follows such a program, which has minimized direction times the column, and ended with the status.
	claimBound(ctx context.Context, e *Explorer, j int32, direction float64, status lp.Status) (ended bool, err error)
}

// exactBackend turns to rationals, so that every step has its evidence. Each of its methods stands with the work that
// it serves.
type exactBackend struct{}
