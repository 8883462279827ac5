package lp

import (
	"context"
	"math"

	"example.org/certify/float/internal/vec"
)

// Status is the result of Solve.
type Status uint8

// The results of Solve.
const (
	Optimal    Status = iota
	Infeasible        // Duals gives a Farkas ray, which is empty if two bounds cross
	Unbounded         // X is feasible, and Ray descends from it for ever
	CutOff            // Duals proves that the objective is at least the cutoff
	Stalled           // the iteration limit, numerical trouble or invalid input
)

func (t Status) String() string {
	return [...]string{"optimal", "infeasible", "unbounded", "cut off", "stalled"}[min(t, Stalled)]
}

// Limits says when Solve may stop early.
type Limits struct {
	// Primal keeps a feasible basis, and so takes the primal simplex. That is the shorter way after a few costs have changed.
	Primal bool
	// Cutoff is a lower bound on the objective that is good enough; +Inf for
	// none. An optimum at or above it may be reported as Optimal or as CutOff.
	Cutoff float64
	// Iterations bounds the simplex steps. Zero selects a generous default.
	Iterations int
}

const (
	primalTol    = 1e-9  // how far a scaled value may pass its bound
	dualTol      = 1e-12 // the same for a reduced cost, relative to the largest cost
	roughRows    = 200   // the size from which a cold start takes roughDualTol first
	roughDualTol = 1e-8  // wide enough to keep small pivots out of a long run
	roundoff     = 1e-14 // the relative error to expect of a well-conditioned solve
	huge         = 1e8   // a scaled value that would swamp the others, and is not visited without need
	drift        = 1e-10 // the relative residual at which the inverse is made afresh
	stallLimit   = 20    // steps without progress before a perturbation
	perturbation = 1e4   // its size, in tolerances
	calmRounds   = 6     // rounds of Solve before the tolerances begin to widen
	maxSetbacks  = 12    // rounds in a row that gain nothing before Solve gives up
)

// An outcome says why a run of the primal or the dual simplex ended.
type outcome uint8

const (
	paused outcome = iota // nothing is left to do, or no iterations to do it in
	reachedCutoff
	inaccurate
	infeasible
	unbounded
)

// Solve minimizes the objective, starting from the current basis.
func (s *Solver) Solve(limits Limits) Status { return s.SolveContext(context.Background(), limits) }

// SolveContext is Solve that stalls as soon as ctx ends.
func (s *Solver) SolveContext(ctx context.Context, limits Limits) Status {
	s.ctx = ctx
	s.status = s.solve(limits)
	s.dropImplied()
	switch s.status {
	case Infeasible:
		s.objective = inf()
	case Unbounded:
		s.objective = -inf()
	}
	return s.status
}

func (s *Solver) solve(limits Limits) Status {
	s.objective = -inf()
	if s.misused || s.invalidRows > 0 {
		return Stalled
	}
	if s.crossed > 0 {
		return s.crossedBounds()
	}
	s.prepare()
	if !finite(vec.Dot(s.cost[:s.base], s.unit)) {
		return Stalled
	}
	if limits.Iterations <= 0 {
		limits.Iterations = 2000 + 30*len(s.x)
	}
	s.deadline = s.iterations + min(limits.Iterations, math.MaxInt-s.iterations)
	return s.alternate(limits.Cutoff, limits.Primal)
}

// spent reports whether this Solve may take no further step.
func (s *Solver) spent() bool { return s.iterations >= s.deadline || s.ctx.Err() != nil }

func (s *Solver) crossedBounds() Status {
	for v := range s.lo {
		if math.IsNaN(s.lo[v]) || math.IsNaN(s.hi[v]) {
			return Stalled
		}
	}
	s.alpha.clear()
	return Infeasible
}

// alternate runs whichever simplex the basis calls for until values and reduced
// costs, computed afresh, are both feasible.
func (s *Solver) alternate(cutoff float64, primal bool) Status {
	if primal {
		s.computeValues()
	}
	widen, setbacks, last, restarted := 1.0, 0, paused, false
	// A long way from a cold start is safer with a wide tolerance, which leaves the ratio test a choice of pivots.
	s.rough = s.iterations == 0 && len(s.rows) >= roughRows
	defer func() { s.rough = false }()
	for round := 0; setbacks <= maxSetbacks; round++ {
		if setbacks == maxSetbacks/2 && !restarted {
			s.restart()
			restarted = true
		}
		if round >= calmRounds && widen < 100 {
			widen *= 2
		}
		xFeasible, dFeasible := s.assess(widen, round == 0 && !primal)
		if s.rough && (xFeasible && dFeasible || s.value() >= cutoff) {
			s.rough, round = false, 0
			xFeasible, dFeasible = s.assess(1, false)
		}
		s.objective = s.value()
		switch {
		case !finite(s.objective):
			s.restart()
			setbacks += maxSetbacks/2 + 1
			continue
		case xFeasible && dFeasible:
			return Optimal
		case dFeasible && s.objective >= cutoff:
			return CutOff
		case s.spent():
			return Stalled
		}
		before := s.iterations
		if xFeasible {
			last = s.primal()
		} else {
			room := cutoff - s.objective
			if !dFeasible || last == reachedCutoff {
				room = inf()
			}
			if !dFeasible {
				s.shiftCosts()
			}
			last = s.dual(room, s.mostlySoft() && round < calmRounds)
		}
		switch last {
		case infeasible:
			return Infeasible
		case unbounded:
			s.computeValues()
			return Unbounded
		case inaccurate:
			s.factor()
		}
		if setbacks++; s.iterations > before+1 && round < 50 {
			setbacks = 0
		}
	}
	s.assess(widen, false)
	s.objective = s.value()
	return Stalled
}

// assess computes x and d, and reports which of them are feasible. If flipping
// variables makes d so, it does that: the dual simplex then settles many columns
// in each step. The primal simplex is better placed if there are many soft rows
// to pass, or only a perturbation to clean up after the first round.
func (s *Solver) assess(widen float64, first bool) (xFeasible, dFeasible bool) {
	if s.soft > 0 {
		s.computeValues()
		s.chargeSoftRows()
	}
	for {
		s.computeDuals()
		s.dTol = max(widen*dualTol*s.costSize, roundoff*vec.MaxAbs(s.d[s.base:]))
		if s.rough {
			s.dTol = max(s.dTol, roughDualTol*s.costSize)
		}
		wrong := s.outside(s.d, s.dLo, s.dHi, s.dTol)
		dFeasible = len(wrong) == 0
		if !dFeasible && !first {
			s.computeValues()
			if !s.dCurrent { // the kernel has been factored afresh
				continue
			}
		}
		if !dFeasible && !s.mostlySoft() && (first || !s.valuesFeasible(widen)) {
			dFeasible = s.flipAll(wrong)
		}
		if s.computeValues(); s.dCurrent {
			return s.valuesFeasible(widen), dFeasible
		}
	}
}

// restart is the last resort in numerical trouble: new units and a new basis.
func (s *Solver) restart() {
	s.dropImplied()
	s.arrange()
	s.Reset()
}

func (s *Solver) mostlySoft() bool { return 2*s.soft > s.bounded }

func (s *Solver) valuesFeasible(widen float64) bool {
	s.xTol = max(widen*primalTol, roundoff*vec.MaxAbs(s.x))
	return vec.Worst(s.x, s.xLo, s.xHi, s.unit, s.xTol) < 0
}

// outside lists the variables whose value is further than tol from its interval.
func (s *Solver) outside(value, lo, hi []float64, tol float64) []int32 {
	return s.list[:vec.Outside(value, lo, hi, tol, s.list)]
}

// chargeSoftRows gives each basic soft row the state that its value calls for.
func (s *Solver) chargeSoftRows() {
	for _, i := range s.outside(s.x, s.xLo, s.xHi, primalTol) {
		switch v, x := int(i), s.x[i]; {
		case !finite(s.penalty[v]):
		case x < s.lo[v]:
			s.place(v, below)
		case x > s.hi[v]:
			s.place(v, above)
		default:
			s.place(v, Basic)
		}
	}
}
