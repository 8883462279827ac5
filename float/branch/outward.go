package branch

import (
	"context"
	"math"
	"slices"

	"example.org/certify/internal/search/tuning"
)

// Nodes in which a term's argument has no bound. The relaxation keeps those of the planes that have finite corners, and
// the search splits such an argument ever farther out. The near side is then an ordinary box. The far side ends when
// another factor has been split off 0, or when the cutoff reaches it.

// unfold gives a column of its own to each folded term whose argument is unbounded, since such a term has no secant.
func (e *Explorer) unfold() {
	r := e.relaxation
	if r.foldsOnlyBounded() {
		return
	}
	unfolded := make([]bool, len(e.columns))
	for k := range unfolded {
		unfolded[k] = r.place[k] >= 0 || !e.columns[k].source.IsBase() && e.hasUnboundedArgument(int32(k))
	}
	e.formerWork = e.work() - int(e.diver.smallWork)
	e.relaxation = newRelaxation(e.box, unfolded)
	for _, j := range e.bases {
		e.unrelaxed.Add(j)
	}
	for _, l := range e.levels {
		l.pending = false // its basis is of the old program
	}
}

// splitBlindly splits a node whose relaxation has no minimum, or leaves it to exact arithmetic. Only that can prove a
// ray, or bound a node by exact duals, so it gets a turn for as long as it ends some.
func (e *Explorer) splitBlindly(ctx context.Context) error {
	c, ok := e.blindCandidate()
	if !ok || e.w.Depth() > tuning.FloatDepth || e.blind.takeTurn() {
		depth := e.w.Depth()
		err := e.handOver(ctx)
		e.blind.record(e.w.Depth() < depth, tuning.BlindBackoff)
		return err
	}
	e.disownSplit()
	side := 0
	if c.down < 0 { // the near side first
		side = 1
	}
	e.history.expectChild(origin{candidate: c, side: side}, e.w.Depth()+1)
	return e.w.Split(c.claim(side))
}

// blindCandidate returns a split at a pole, or else that of the earliest argument that has no bound and is not yet far
// out. Later columns are made of earlier ones, and so get their bounds from those.
func (e *Explorer) blindCandidate() (candidate, bool) {
	for _, j := range e.arguments {
		if c := &e.columns[j]; c.pole && !c.integer && e.lo[j] < 0 && e.hi[j] > 0 {
			return candidate{column: j, spatial: true}, true
		}
	}
	for _, j := range e.arguments {
		if !e.bounded(j) && !e.isFarOut(j) {
			return e.outwardCandidate(j, 0), true
		}
	}
	return candidate{}, false
}

// isFarOut reports whether all of a column's interval is so far from 0 that splitting it further is unlikely to help.
func (e *Explorer) isFarOut(j int32) bool {
	return math.Abs(clamp(0, e.lo[j], e.hi[j])) > tuning.FarOut*e.moderate(j)
}

// outwardCandidate splits an unbounded interval: at 0 if it is so both ways, and otherwise well past its finite end.
func (e *Explorer) outwardCandidate(j int32, size float64) candidate {
	c := candidate{column: j, size: [2]float64{size, size}, spatial: true, priority: 1}
	reach := math.Ceil(tuning.OutwardSplit * e.nearest(j))
	switch {
	case e.lo[j] > -tuning.Largest:
		c.down = reach
	case e.hi[j] < tuning.Largest:
		c.down = -reach
	}
	c.up = c.down
	if e.columns[j].integer {
		c.up++
	}
	return c
}

// foldsOnlyBounded reports whether every folded term has bounded arguments, so that the costs are finite.
func (r *relaxation) foldsOnlyBounded() bool {
	return !slices.ContainsFunc(r.folded, r.hasUnboundedArgument) && !slices.ContainsFunc(r.soft, r.hasUnboundedArgument)
}

func (b *box) hasUnboundedArgument(term int32) bool {
	return !b.bounded(b.columns[term].a) || !b.bounded(b.columns[term].b)
}
