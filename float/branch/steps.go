package branch

import "example.org/certify/internal/trusted/step"

// Sending the present combination to the checker. A refusal changes nothing, so the search just goes on without it.

// tryPrune ends the branch if the present combination shows that its box is empty, and reports whether it has.
func (e *Explorer) tryPrune() bool { return e.dual.empties() && e.prune() }

// prune ends the branch by the present combination, if the checker agrees.
func (e *Explorer) prune() bool {
	proved := e.provePlanes()
	if !proved {
		return false
	}
	if e.w.Apply(e.dual.prepare(step.Prune)) != nil {
		return false
	}
	e.crossed = false // the branch is over, and must not be closed a second time
	return true
}

// tighten makes the present combination's claims, if there are any and the checker agrees.
func (e *Explorer) tighten() bool {
	if len(e.dual.step.Claims) == 0 {
		return false
	}
	proved := e.provePlanes()
	if !proved {
		return false
	}
	s := e.dual.prepare(step.Tighten)
	if e.w.Apply(s) != nil {
		return false
	}
	e.takeClaims(s.Claims)
	return true
}

// takeClaims restricts the box by bounds that the checker has confirmed.
func (e *Explorer) takeClaims(claims []step.Claim) {
	for _, c := range claims {
		e.restrict(c)
		e.crossed = e.crossed || e.lo[c.Column] > e.hi[c.Column]
	}
}

func (e *Explorer) closeIfCrossed() error {
	if e.crossed {
		return e.w.Close()
	}
	return nil
}
