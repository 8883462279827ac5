package lp

import "math"

// entering returns the state of the nonbasic q once it moves in the given direction.
func (s *Solver) entering(q int, direction float64) State {
	fixed := s.lo[q] == s.hi[q]
	switch t := s.state[q]; {
	case !finite(s.penalty[q]):
	case direction < 0 && (t == AtLower || fixed):
		return below
	case direction > 0 && (t == AtUpper || fixed):
		return above
	}
	return Basic
}

// leaving returns the state of the basic p once it stops at the end of its
// interval that lies in the given direction.
func (s *Solver) leaving(p int, direction float64) State {
	if t := s.state[p]; t == above || t == Basic && direction > 0 {
		return AtUpper
	}
	return AtLower
}

// across returns the state of the basic soft row p beyond the end of its
// interval that lies in the given direction.
func (s *Solver) across(p int, direction float64) State {
	switch {
	case s.state[p] != Basic:
		return Basic
	case direction > 0:
		return above
	}
	return below
}

// pivotAgrees compares the pivot as its row and its column give it.
func (s *Solver) pivotAgrees(q, p int) bool {
	tolerance := 1e-8
	if s.updates == 0 {
		tolerance = 1e-3 // a new factorization would do no better
	}
	return math.Abs(s.alpha.at[q]-s.dx.at[p]) <= tolerance*math.Abs(s.dx.at[p])
}

// pivot lets q enter the basis and p leave it, once x and d have moved.
func (s *Solver) pivot(q, p int, entered, left State) {
	s.exchange(q, p, s.dx.at[p])
	if p >= s.base {
		s.d[p] -= s.cost[p] // a tight row pays no penalty
	}
	s.d[q] = 0
	s.place(q, entered)
	s.place(p, left)
}
