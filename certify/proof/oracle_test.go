package proof_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/enclose"
	"example.org/certify/exact/model"
	"example.org/certify/internal/brute"
	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// witnesses returns feasible points, found by brute force. No accepted proof may lose one.
func witnesses(m *model.Model) [][]*big.Rat {
	if slices.ContainsFunc(m.Vars, func(v model.Var) bool { return v.Integer }) {
		return brute.Points(m, 125)
	}
	return brute.Points(m, 36)
}

// judge returns an error if a result is false.
func judge(m *model.Model, feasible [][]*big.Rat, r *proof.Result) error {
	lower, upper := r.Lower, r.Upper // lower is the side that holds for every point
	beats := func(v enclose.Interval, bound *big.Rat) bool { return v.Hi.Cmp(bound) < 0 }
	if m.Maximize {
		lower, upper = upper, lower
		beats = func(v enclose.Interval, bound *big.Rat) bool { return v.Lo.Cmp(bound) > 0 }
	}
	for _, x := range feasible {
		if v, _ := brute.Feasible(m, x); r.Status == proof.Infeasible || lower != nil && beats(v, lower) {
			return fmt.Errorf("the result %s is refuted by the point %v", summary(r), x)
		}
	}
	if upper == nil && r.Status != proof.Unbounded {
		return nil
	}
	claim := brute.Claim{X: r.X, Enclosure: r.Enclosure, Bound: upper, Direction: r.Direction, Following: r.Following}
	if r.Curve != nil {
		claim.Curve = map[int][]*big.Rat{}
	}
	for _, term := range r.Curve {
		claim.Curve[term.Power] = term.Vector
	}
	if err := brute.Refute(m, claim); err != nil {
		return fmt.Errorf("the result %s at %v does not hold: %w", summary(r), r.X, err)
	}
	return nil
}

// A shadow follows a checker's steps, and holds it to its invariant at each: a witness stays in the current region,
// a pending one or an open leaf, until a step gives it up and lowers the floor to its objective. That catches a false
// step even where the proof's conclusion happens to be true.
type shadow struct {
	*stepper
	current []witness
	pending [][]witness
	leaves  map[int][]witness
	cutoff  *big.Rat
}

// A witness is a feasible point's enclosure of each column.
type witness []enclose.Interval

func newShadow(system *lifted.System, feasible [][]*big.Rat) (*shadow, error) {
	s := &shadow{stepper: newStepper(system, false), leaves: map[int][]witness{}}
	for _, x := range feasible {
		w, err := system.Values(system.FromModel(x), 128)
		if err != nil {
			return nil, fmt.Errorf("the feasible point %v has no place in the lifted model: %w", x, err)
		}
		s.current = append(s.current, w)
	}
	return s, s.holds(0)
}

// inside says whether w is in the box and meets the facts from the given one on.
func (s *shadow) inside(w witness, firstFact int) brute.Answer {
	answer, zero := brute.Yes, new(big.Rat)
	for j, c := range s.System().Columns {
		if c.IsBase() {
			lower, upper := s.Bounds(j)
			answer = min(answer, brute.Within(w[j], lower.Rat(), upper.Rat()))
		}
	}
	for i := firstFact; i < s.Facts() && answer != brute.No; i++ {
		var upper *big.Rat
		if s.Fact(i).Equal {
			upper = zero
		}
		answer = min(answer, brute.Within(s.Fact(i).Over(w), zero, upper))
	}
	return answer
}

func (s *shadow) holds(firstFact int) error {
	s.current = slices.DeleteFunc(s.current, func(w witness) bool {
		return brute.Within(w[s.System().Objective], nil, s.cutoff) != brute.Yes
	})
	for _, w := range s.current {
		if s.inside(w, firstFact) == brute.No {
			return fmt.Errorf("the point %v is lost", w[:s.System().Vars])
		}
	}
	return nil
}

var errRefused = errors.New("the step is refused")

// follow applies a step. It returns errRefused, or says how the step is false.
func (s *shadow) follow(line string) error {
	depth, facts, columns := s.Depth(), s.Facts(), len(s.System().Columns)
	if proof.ParseStep([]byte(line), &s.step) != nil {
		return errRefused
	}
	if s.step.Kind == step.Enter || s.step.Kind == step.Order {
		if s.Commit() != nil {
			return errRefused
		}
		s.cutoff = nil
	}
	if s.Apply(&s.step) != nil {
		return errRefused
	}
	for _, c := range s.System().Columns[columns:] {
		for i, w := range s.current {
			if c.IsDefined() {
				s.current[i] = append(w, c.Form.Over(w))
			} else {
				s.current[i] = append(w, interval.Times(w[c.A], w[c.B]))
			}
		}
	}
	switch s.step.Kind {
	case step.Enter:
		s.current = s.leaves[s.step.Leaf]
		return s.holds(0)
	case step.Open:
		s.leaves[s.step.Leaf], s.current = s.current, nil
	case step.Close:
		s.current = nil // the result's lower bound answers for them
	case step.Cutoff:
		s.cutoff = step.Min(step.Bound(s.cutoff, 1), s.step.Value).Rat()
	}
	switch {
	case s.Depth() > depth:
		var sides [brute.Yes + 1][]witness
		for _, w := range s.current {
			answer := s.inside(w, facts)
			sides[answer] = append(sides[answer], w)
		}
		s.current, s.pending = sides[brute.Yes], append(s.pending, sides[brute.No])
		return nil
	case s.Depth() == depth:
		return s.holds(facts)
	case len(s.current) > 0:
		return fmt.Errorf("the branch still holds the point %v", s.current[0][:s.System().Vars])
	case len(s.pending) > 0:
		s.current, s.pending = s.pending[len(s.pending)-1], s.pending[:len(s.pending)-1]
	}
	return s.holds(0)
}
