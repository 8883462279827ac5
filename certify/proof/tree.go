package proof

import (
	"fmt"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"example.org/certify/internal/trusted/asymptote"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/limit"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A Tree is what a proof has established so far. Its parts are confirmed by Checkers, of which several may work at
// once, and count from the moment they are committed.
type Tree struct {
	mu      sync.Mutex
	model   *lifted.System
	version atomic.Int32 // of the format; it admits no step of a later one
	root    *root        // nil until the first part is committed
	begun   bool         // a Checker has taken the first part
	leaves  map[int]*leaf
	spent   numberSet    // the numbers of the leaves that are no longer open
	last    int          // the greatest number of a leaf, open or not
	room    atomic.Int64 // how many more entries the open leaves may hold
	outcome

	ranking ranking
	chain   *[2]step.Number // the bounds of the last order step
}

// An outcome is what some steps have shown apart from their open leaves. The objective is the one minimized.
type outcome struct {
	floor step.Number // the least bound of a closed branch or of what a cutoff gave up
	upper step.Number
	best  *step.Step // the point, box, ray or curve that shows upper
}

func noOutcome() outcome { return outcome{floor: step.Inf(1), upper: step.Inf(1)} }

func (o *outcome) absorb(p outcome) {
	o.floor = step.Min(o.floor, p.floor)
	if p.upper.Cmp(o.upper) < 0 {
		o.upper, o.best = p.upper, p.best
	}
}

// A root is the state just before the first branching. All leaves are stored as differences from it.
type root struct {
	layout *layout
	box    [][2]step.Number
	facts  []*fact
}

// A leaf is a branch left open.
type leaf struct {
	id      int
	bound   step.Number
	changes []change
	facts   []*fact
	hull    *cage
	entered bool
}

func (l *leaf) entries() int64 { return int64(len(l.changes) + len(l.facts) + l.hull.entries()) }

// A Leaf describes a branch left open.
type Leaf struct {
	ID    int
	Bound step.Number // on the objective that is minimized
}

// NewTree returns the tree of a proof with no steps yet.
func NewTree(model *lifted.System) *Tree {
	t := &Tree{model: model, leaves: map[int]*leaf{}, spent: numberSet{}, outcome: noOutcome()}
	t.version.Store(int32(model.Version()))
	t.room.Store(limit.ProofLeafEntries)
	return t
}

// Version returns the version of the format that the proof's header must give.
func (t *Tree) Version() int { return int(t.version.Load()) }

// Admit raises the proof's version to one that has the given step. The header must not yet have been written.
func (t *Tree) Admit(s *step.Step) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.version.Store(int32(max(t.Version(), s.Version())))
}

// Model returns the system that the proof is about, without the proof's own definitions.
func (t *Tree) Model() *lifted.System { return t.model }

// Bounds returns the proved bounds on the least value of the model's objective column.
func (t *Tree) Bounds() (lower, upper step.Number) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.root == nil {
		return step.Inf(-1), t.upper
	}
	return step.Min(t.floor, t.leastOpen()), t.upper
}

// Best returns the best point, if any, and with it a direction if the model is unbounded along a ray.
// For a box that is its centre, and for a curve its start.
func (t *Tree) Best() (x, direction []*big.Rat) {
	best := t.BestStep()
	if best == nil {
		return nil, nil
	}
	return asymptote.At(best.X, best.Moves, ratio.Int(1)), best.Direction
}

// BestStep returns the step that shows the upper bound, or nil. It must not be changed.
func (t *Tree) BestStep() *step.Step {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.best
}

// Leaves returns the open leaves, in order of ID.
func (t *Tree) Leaves() []Leaf {
	t.mu.Lock()
	defer t.mu.Unlock()
	leaves := make([]Leaf, 0, len(t.leaves))
	for _, l := range t.leaves {
		leaves = append(leaves, Leaf{l.id, l.bound})
	}
	slices.SortFunc(leaves, func(a, b Leaf) int { return a.ID - b.ID })
	return leaves
}

// LastLeaf returns the greatest number that a leaf has had, open or not, or 0. No number may be used twice.
func (t *Tree) LastLeaf() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.last
}

func (t *Tree) isOpen(id int) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.leaves[id] != nil && !t.leaves[id].entered
}

// take reserves an open leaf. It keeps counting towards the lower bound until the part that enters it is committed.
func (t *Tree) take(id int) (*root, *leaf, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	l := t.leaves[id]
	if l == nil || l.entered {
		return nil, nil, fmt.Errorf("there is no open leaf %d", id)
	}
	l.entered = true
	return t.root, l, nil
}

// A part is a finished run of steps that starts at the root or at an open leaf, and ends every branch it makes.
type part struct {
	outcome
	entered *leaf
	opened  []*leaf
}

func (t *Tree) commit(r *root, p *part) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, l := range p.opened {
		if t.leaves[l.id] != nil || t.spent.has(l.id) {
			for _, added := range p.opened[:i] {
				delete(t.leaves, added.id)
			}
			return fmt.Errorf("two leaves are numbered %d", l.id)
		}
		t.leaves[l.id] = l
	}
	for _, l := range p.opened {
		t.last = max(t.last, l.id)
	}
	t.rank(p.opened)
	if p.entered != nil {
		delete(t.leaves, p.entered.id)
		t.spent.add(p.entered.id)
		t.room.Add(p.entered.entries())
	}
	if r != nil {
		t.root = r
	}
	t.absorb(p.outcome)
	return nil
}

// onGrid returns the least value that the objective can take at or above x, or strictly above it.
func onGrid(s *lifted.System, x step.Number, strictly bool) step.Number {
	if s.Grid == nil || x.IsInf() {
		return x
	}
	steps := s.Grid.Steps(x.Rat())
	if strictly && steps.IsInt() {
		steps = ratio.Add(steps, ratio.Int(1))
	}
	return step.Rat(s.Grid.At(ratio.Ceil(steps)))
}
