package branch

import "math"

// solveWork is what a linear program and its step cost apart from their pivots, counted in pivots.
const solveWork = 8

// work returns the effort spent so far. It counts pivots, not time, so that a run can be reproduced.
func (e *Explorer) work() int {
	return e.relaxation.solver.Iterations() + solveWork*e.relaxation.solves
}

// An effort learns how much work lies below a node of a given gap, and what probing costs. Probing is worth its cost
// where it shrinks a large subtree, and not near the leaves.
type effort struct {
	below   map[int]*average // by the gap's half-octave: the logarithm of the work
	open    []subtree
	spent   int     // on probing, in all
	probing average // the work of probing one node
	gain    average // the share of the gap that probing closes
}

// A subtree is one whose search has begun.
type subtree struct{ depth, class, start int }

func gapClass(gap float64) int { return int(2 * math.Log2(clamp(gap, 1e-300, 1e300))) }

func (f *effort) split(depth int, gap float64, work int) {
	f.open = append(f.open, subtree{depth, gapClass(gap), work})
}

// arrive records the subtrees that the search has left on coming to a node of the given depth.
func (f *effort) arrive(depth, work int) {
	for n := len(f.open); n > 0 && f.open[n-1].depth > depth; n-- {
		s := f.open[n-1]
		if f.open = f.open[:n-1]; f.below[s.class] == nil {
			f.below[s.class] = new(average)
		}
		f.below[s.class].add(float64(work - s.start))
	}
}

func (f *effort) probed(before, after float64, work int) {
	f.probing.add(float64(work))
	f.gain.add(1 - after/before)
}

// worthProbing reports whether probing a node is likely to save more than it costs, given the work done so far.
// If the relaxation depends on probing, it runs whenever it has been gaining.
func (f *effort) worthProbing(gap float64, work int, needed bool) bool {
	if needed && f.gain.mean > 0.1 {
		return true
	}
	if f.spent > work/5 {
		return false
	}
	below := f.below[gapClass(gap)]
	if below == nil { // no subtree this large has been finished
		return f.gain.count < 8 || f.gain.mean > 0.05
	}
	return below.mean*f.gain.mean > f.probing.mean
}
