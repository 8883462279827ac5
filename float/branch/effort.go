package branch

import (
	"math"

	"example.org/certify/internal/search/tuning"
)

// work returns the effort spent so far. It counts pivots, not time, so that a run can be reproduced.
func (e *Explorer) work() int {
	return e.formerWork + int(e.diver.smallWork) + e.relaxation.solver.Iterations() + tuning.SolveWork*e.relaxation.solves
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

// extremeGap keeps the logarithm of a gap finite.
const extremeGap = 1e300

func gapClass(gap float64) int {
	return int(tuning.ClassesPerOctave * math.Log2(clamp(gap, 1/extremeGap, extremeGap)))
}

func (f *effort) split(depth int, gap float64, work int) {
	f.open = append(f.open, subtree{depth, gapClass(gap), work})
}

// arrive records the subtrees that the search has left on coming to a node of the given depth.
func (f *effort) arrive(depth, work int) {
	for n := len(f.open); n > 0 && f.open[n-1].depth > depth; n-- {
		s := f.open[n-1]
		f.open = f.open[:n-1]
		if f.below[s.class] == nil {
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
	if needed && f.gain.mean > tuning.NeededProbingGain {
		return true
	}
	if f.spent > work/tuning.ProbingParts {
		return false
	}
	below := f.below[gapClass(gap)]
	if below == nil { // no subtree this large has been finished
		return f.gain.count < tuning.ProbingTrials || f.gain.mean > tuning.ProbingGain
	}
	return tuning.ProbingLeverage*below.mean*f.gain.mean > f.probing.mean
}
