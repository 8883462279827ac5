package solve

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/papers/method"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
)

// A runner searches from the root, at which w stands. When it returns nil, all that it did has been committed.
// If ctx ends, it leaves its branches open and returns nil.
type runner func(ctx context.Context, w *search.Worker) error

// choose returns the method for the model, or says why the one asked for does not apply.
func (s *solve) choose() (Method, runner, error) {
	switch s.Method {
	case MethodAuto:
		if run, err := s.allocation(); err == nil {
			return MethodAllocation, run, nil
		}
		return MethodBoxes, s.boxes, nil
	case MethodBoxes:
		return MethodBoxes, s.boxes, nil
	case MethodSimplicial, MethodOuter, MethodConvexConcave:
		return s.Method, s.paper, nil
	case MethodAllocation:
		run, err := s.allocation()
		if err != nil {
			return "", nil, MethodAllocation.refusal(err)
		}
		return MethodAllocation, run, nil
	}
	return "", nil, fmt.Errorf("there is no method %q: choose auto, boxes, simplicial, outer, convex-concave or allocation", s.Method)
}

// refusal says that m is not made for a model, and why.
func (m Method) refusal(cause error) error {
	return fmt.Errorf("the method %s %w: %w; the method %s has no such need", m, method.ErrInapplicable, cause, MethodBoxes)
}

// DefaultGaps returns the gap to aim for and the one to settle for, when the user has named none.
//
// The optimum is rational if the objective takes only a grid of values, or if fixing the integers leaves a quadratic
// program. The gap is then always closed, except that an indefinite quadratic or a nonlinear row can, at a
// degenerate optimum, defeat the closing argument, and that the optimum of a large convex quadratic can have
// about as many digits as it has variables.
func DefaultGaps(system *lifted.System) (aim, enough *big.Rat) {
	zero, small := new(big.Rat), big.NewRat(1, tuning.DefaultGapParts)
	switch shape := quadratic.ShapeOf(system); {
	case shape == quadratic.Semidefinite && isLargeAndConvex(system):
		return zero, small
	case shape == quadratic.Semidefinite:
		return zero, zero
	case shape == quadratic.Indefinite || system.Grid != nil || isPiecewiseLinear(system):
		return zero, small
	}
	return small, small
}

// isLargeAndConvex reports whether a semidefinite quadratic program is the convex kind, in many continuous variables.
func isLargeAndConvex(system *lifted.System) bool {
	squares := 0
	for _, t := range system.Columns[system.Objective].Form.Terms {
		if c := &system.Columns[t.Column]; c.Kind == lifted.Square && t.Coef.Sign() > 0 && !system.Columns[c.A].Integer {
			squares++
		}
	}
	return squares > tuning.ExactOptimumVariables
}

// isPiecewiseLinear reports whether every term is an absolute value, as in min, max and most logical constraints.
func isPiecewiseLinear(system *lifted.System) bool {
	return !slices.ContainsFunc(system.Columns, func(c lifted.Column) bool { return !c.IsBase() && c.Kind != lifted.Abs })
}
