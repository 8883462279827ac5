// Package search is what every method has in common: the best point so far, the cutoff that follows from it, and
// the checker through which each step must pass. It decides nothing: a fault here can lose a proof, not forge one.
//
// A [Run] is the state of one solve. Each goroutine has a [Worker], which stands in one branch of the tree and sends
// its steps to a [Receiver]. A method supplies an [Explorer], which splits or ends that branch. The [Frontier] drives
// them in parts: a worker enters an open leaf, explores depth first for a while, leaves open what it has not reached,
// and commits. A part is the unit that the proof stores, and that the other workers see.
//
// Values are those of the lifted objective, which is always minimized.
package search

import (
	"context"
	"math/big"
	"sync"
	"sync/atomic"

	"example.org/certify/exact/lp"

	"example.org/certify/exact/point"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// A Run is the state that the workers of one solve share.
type Run struct {
	Model *lifted.System
	// Gap is the relative gap that the search aims for. Enough, which is at least Gap, is what it may settle for
	// in a branch where Gap proves too hard.
	Gap, Enough *big.Rat
	// Improved, if not nil, is called with each new best point, by the worker that found it.
	Improved func(*Incumbent)
	// NeedVersion2, if not nil, is called at the root if a later step may need version 2 of the proof format.
	NeedVersion2 func()
	// Guide, if not nil, does the pivoting of the larger exact programs.
	Guide lp.Guide
	Nodes atomic.Int64

	best   atomic.Pointer[Incumbent]
	leaves atomic.Int64
	mu     sync.Mutex
	reason string

	stuck
	finderOnce sync.Once
	finder     atomic.Pointer[point.Finder]
}

// Finder returns the means to turn approximate points into exactly feasible ones.
func (r *Run) Finder() *point.Finder {
	r.finderOnce.Do(func() {
		finder := point.New(r.Model)
		finder.Guide = r.Guide
		r.finder.Store(finder)
	})
	return r.finder.Load()
}

// An Incumbent is a feasible point of the lifted model. It never changes.
type Incumbent struct {
	X []*big.Rat
	// Witness is nil, or shows a feasible point in a tiny box around X. X itself then misses some equality.
	Witness *step.Witness
	// Value is the objective at X, rounded up if it is irrational, or -∞ if the model is unbounded.
	Value step.Number
	// Cutoff is the value above which nothing need be searched.
	Cutoff step.Number
}

// Best returns the best point so far, or nil.
func (r *Run) Best() *Incumbent { return r.best.Load() }

// NewLeaf returns a number for an open leaf that no other has had.
func (r *Run) NewLeaf() int { return int(r.leaves.Add(1)) }

// LastLeaf returns the greatest number that a leaf has had.
func (r *Run) LastLeaf() int { return int(r.leaves.Load()) }

// NumberLeavesAfter makes NewLeaf go on from id, when a run continues an earlier one.
func (r *Run) NumberLeavesAfter(id int) { r.leaves.Store(int64(id)) }

// Note records why a branch had to be ended short of the gap. The first reason is kept.
func (r *Run) Note(reason string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.reason == "" {
		r.reason = reason
	}
}

// Reason returns what Note recorded.
func (r *Run) Reason() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.reason
}

// Adopt makes x the best point if its value is the least so far. The caller has had it confirmed.
func (r *Run) Adopt(x []*big.Rat, value step.Number) bool { return r.AdoptBox(x, nil, value) }

// AdoptBox is Adopt for a point that may have a witness.
func (r *Run) AdoptBox(x []*big.Rat, witness *step.Witness, value step.Number) bool {
	found := &Incumbent{X: x, Witness: witness, Value: value, Cutoff: r.CutoffFor(value, r.Gap)}
	for {
		old := r.best.Load()
		if old != nil && old.Value.Cmp(value) <= 0 {
			return false
		}
		if r.best.CompareAndSwap(old, found) {
			break
		}
	}
	if r.Improved != nil {
		r.Improved(found)
	}
	return true
}

// UnlessStopped returns err, or nil once ctx has ended: work that a limit cuts short has not failed.
func UnlessStopped(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}
