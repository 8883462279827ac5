package step

import "errors"

// ErrVersion begins the refusal of a step that the proof's version does not have.
var ErrVersion = errors.New("the rule needs version")

// Version returns the first version of the proof format that has the rule.
// Version 1 is frozen: a new rule must be numbered after [Order].
func (k Kind) Version() int {
	if k > Order {
		return 2
	}
	return 1
}

// Version returns the first version of the proof format that has the step's rule, and all that its combinations hold.
func (s *Step) Version() int {
	triangles := 0
	switch s.Kind {
	case Derive, Round, Tighten, Prune:
		triangles = len(s.Triangles)
	case Either:
		triangles = len(s.Choice.Sides[0].Triangles) + len(s.Choice.Sides[1].Triangles)
	}
	if triangles > 0 {
		return 2
	}
	return s.Kind.Version()
}
