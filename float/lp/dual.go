package lp

import "math"

// leastWeight keeps a pricing weight positive when its update cancels.
const leastWeight = 1e-4

// dual runs the dual simplex from reduced costs that lie in their intervals. It
// stops early once the objective has risen by more than room. With hardOnly it
// leaves soft rows on the wrong side of their breakpoints.
func (s *Solver) dual(room float64, hardOnly bool) outcome {
	s.pricer.start(s.x, s.xLo, s.xHi, s.xWeight, s.xTol)
	for stalls := 0; ; {
		p := s.chooseLeaving(hardOnly)
		if p < 0 || s.iterations >= s.deadline || !s.maintain() {
			return paused
		}
		target, sign := s.xLo[p], 1.0
		if s.x[p] > s.xHi[p] {
			target, sign = s.xHi[p], -1
		}
		s.tableauRow(p)
		l := line{
			value: s.d, rate: s.alpha.at, lo: s.dLo, hi: s.dHi, sign: -sign, tol: s.dTol / 2,
			slope: math.Abs(target - s.x[p]), flat: s.xTol / 2, limit: s.penalty[p], dual: true,
		}
		q, step := s.longStep(&l, &s.alpha)
		if !finite(step) {
			return s.proveInfeasible(p, sign)
		}
		s.iterations++
		s.xCurrent, s.dCurrent = false, false
		if q >= 0 {
			if s.tableauColumn(q); !s.pivotAgrees(q, p) {
				return inaccurate
			}
		}
		room -= step * l.slope
		for _, v := range s.passed {
			room += (step - l.reach(int(v))) * math.Abs(s.alpha.at[v]) * (s.hi[v] - s.lo[v])
		}
		s.flipPassed()
		s.alpha.addTo(s.d, -sign*step)
		if q < 0 {
			s.place(p, s.across(p, -sign))
			s.d[p] = 0
			s.pricer.touch(p)
		} else {
			s.pricer.add((target-s.x[p])/s.dx.at[p], &s.dx)
			s.updateSteepestEdge(q, p)
			s.pivot(q, p, s.entering(q, sign*s.alpha.at[q]), s.leaving(p, -sign))
		}
		if room < 0 {
			return reachedCutoff
		}
		if step > s.dTol {
			stalls = 0
		} else if stalls++; stalls > stallLimit {
			s.perturb(s.d, s.dLo, s.dHi, perturbation*s.dTol, false)
			stalls = 0
		}
	}
}

// chooseLeaving returns the basic variable with the worst value, or -1.
func (s *Solver) chooseLeaving(hardOnly bool) int {
	switch {
	case hardOnly:
		return s.worstHard()
	case s.fewLive:
		return s.pricer.chooseAmong(s.base+s.denseRows, s.base, s.live)
	}
	return s.pricer.choose()
}

func (s *Solver) worstHard() int {
	s.pricer.sparse = false
	worst, most := -1, 0.0
	for _, v := range s.outside(s.x, s.xLo, s.xHi, s.xTol) {
		if finite(s.penalty[v]) {
			continue
		}
		if e := max(s.xLo[v]-s.x[v], s.x[v]-s.xHi[v]); e*e > most*s.xWeight[v] {
			worst, most = int(v), e*e/s.xWeight[v]
		}
	}
	return worst
}

// flipPassed sends the variables that the ratio test passed to their other bound.
func (s *Solver) flipPassed() {
	if len(s.passed) == 0 {
		return
	}
	steps := s.keys[:len(s.passed)]
	for t, v := range s.passed {
		steps[t] = s.hi[v] - s.lo[v]
		if s.state[v] == AtUpper {
			steps[t] = -steps[t]
		}
	}
	s.move(&s.work, s.spare, &s.terms, s.passed, steps)
	s.pricer.add(1, &s.work)
	for _, v := range s.passed {
		s.place(int(v), AtLower+AtUpper-s.state[v])
	}
}

// updateSteepestEdge applies the recurrence of Forrest and Goldfarb to the
// squared norms of the rows of the basis inverse.
func (s *Solver) updateSteepestEdge(q, p int) {
	s.rowProducts()
	f := 1 / s.dx.at[p]
	weight := s.rowNorm(p) * f * f
	s.dx.steepest(s.xWeight, s.work.at, weight, -2*f)
	s.xWeight[q] = max(weight, leastWeight)
}

// proveInfeasible checks that the basic p cannot move far enough in the
// direction sign whatever the others do, and keeps its row as the Farkas ray.
func (s *Solver) proveInfeasible(p int, sign float64) outcome {
	s.refineRow(p)
	most, size := 0.0, 0.0 // the maximum of sign·alpha·x, which is 0 at any solution
	for v, a := range s.alpha.at {
		a *= sign
		end := s.lo[v]
		if a > 0 {
			end = s.hi[v]
		}
		if math.Abs(a) <= tinyPivot && (!finite(end) || finite(s.penalty[v])) {
			s.alpha.at[v] = 0
			continue
		}
		most += a * end
		size += math.Abs(a * end)
	}
	if !(most < -roundoff*size) {
		return inaccurate
	}
	for v := s.base; v < len(s.x); v++ {
		s.alpha.at[v] *= -sign
	}
	return infeasible
}
