package search

import (
	"cmp"
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"example.org/certify/internal/search/bestfirst"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// A Leaf is a committed open branch.
type Leaf struct {
	ID    int
	Bound step.Number
}

// A Frontier hands open leaves to workers. A worker searches its leaf depth first for one part, and then gives
// back, as new leaves, the branches that it has not reached. The zero value has no leaves, and serves for one search.
type Frontier struct {
	// Enough, if not nil, is asked after each part whether to stop, given the number of open leaves.
	Enough func(leaves int) bool
	// FirstPartNodes and PartNodes, if not 0, are the length of the first part and of every later one. With 1 the
	// search is best bound first.
	FirstPartNodes, PartNodes int
	// Committed, if not nil, is told after each part the least bound of a leaf that waits for a worker.
	Committed func(least step.Number)

	scheduler *bestfirst.Scheduler[Leaf]
	fixed     int         // the columns that the root has fixed, if Begin has seen it; no leaf holds a bound on those
	turn      int         // counts the leaves chosen while room was short
	unbounded atomic.Bool // a part has ended with the model proved unbounded
}

func (f *Frontier) open() *bestfirst.Queue[Leaf] {
	if f.scheduler == nil {
		f.scheduler = bestfirst.New(func(l Leaf) step.Number { return l.Bound }, bestfirst.NewestFirst)
	}
	return f.scheduler.Open
}

// Add adds leaves that have been committed. It must come before Search.
func (f *Frontier) Add(leaves ...Leaf) { f.open().Push(leaves...) }

// IsEmpty reports whether no leaf is left. No search may be running.
func (f *Frontier) IsEmpty() bool { return f.open().Len() == 0 }

// Begin searches the first part, which w has started.
func (f *Frontier) Begin(ctx context.Context, w *Worker, e Explorer) error {
	open := f.open()
	f.fixed = fixedColumns(w)
	opened, err := f.searchPart(ctx, w, e, cmp.Or(f.FirstPartNodes, tuning.FirstPartNodes))
	open.Push(opened...)
	f.reportPart(open)
	return err
}

// Search runs the given number of workers until no leaf is left, there are Enough, the model is found unbounded, or
// ctx ends. After Enough it may be called again. It calls hire for each worker, on that worker's goroutine, unless there is nothing to do.
func (f *Frontier) Search(ctx context.Context, threads int, hire func(index int) (*Worker, Explorer)) error {
	if open := f.open(); open.Len() == 0 || f.hasEnough(open) {
		return nil
	}
	f.scheduler.Expanded = func(open *bestfirst.Queue[Leaf]) bool {
		f.reportPart(open)
		return f.unbounded.Load() || f.hasEnough(open)
	}
	f.scheduler.Resume()
	group, ctx := errgroup.WithContext(ctx)
	for index := range threads {
		group.Go(func() error {
			w, e := hire(index)
			return f.scheduler.Work(ctx, &partWorker{frontier: f, worker: w, explorer: e, threads: threads, columns: max(baseColumns(w)-f.fixed, 1)})
		})
	}
	return group.Wait()
}

func (f *Frontier) hasEnough(open *bestfirst.Queue[Leaf]) bool {
	return f.Enough != nil && f.Enough(open.Len())
}

func (f *Frontier) reportPart(open *bestfirst.Queue[Leaf]) {
	switch {
	case f.Committed == nil:
	case open.Len() == 0:
		f.Committed(step.Inf(1))
	default:
		f.Committed(open.Least().Bound)
	}
}

// A partWorker is the [bestfirst.Worker] that expands a leaf by one part.
type partWorker struct {
	frontier *Frontier
	worker   *Worker
	explorer Explorer
	threads  int

	columns, facts int // what a leaf holds: bounds on so many columns, and the most facts of its own seen so far
	nodes          int // the length of the part for the leaf just chosen
}

func baseColumns(w *Worker) (n int) {
	for j := range w.System().Columns {
		if w.System().Columns[j].IsBase() {
			n++
		}
	}
	return n
}

func fixedColumns(w *Worker) (n int) {
	for j := range w.Model.Vars {
		if lower, upper := w.Bounds(j); lower.Cmp(upper) == 0 {
			n++
		}
	}
	return n
}

// room returns the number of leaves that the memory allows.
func (p *partWorker) room() int {
	leafSize := p.columns + p.facts/tuning.FactsPerBound
	return max(tuning.FrontierBounds/leafSize, tuning.LeavesPerThread*p.threads)
}

// Choose takes the leaf of least bound or, if there is no room for more, of greatest, which is soonest finished.
func (p *partWorker) Choose(open *bestfirst.Queue[Leaf]) (Leaf, bool) {
	others, room := open.Len()-1, p.room()
	if others <= room/2 {
		p.nodes = tuning.ShortPartNodes
		return open.PopLeast(), true
	}
	p.frontier.turn++
	p.nodes = tuning.LongPartNodes
	if others >= room {
		return open.PopGreatest(), true
	}
	if p.frontier.turn%tuning.LongPartTurns != 0 {
		p.nodes = 1
	}
	return open.PopLeast(), true
}

// Expand searches one part from the leaf.
func (p *partWorker) Expand(ctx context.Context, leaf Leaf) ([]Leaf, error) {
	w := p.worker
	if err := w.Enter(leaf.ID); err != nil {
		return nil, err
	}
	definitions := len(w.System().Columns) - len(w.Model.Columns)
	p.facts = max(p.facts, w.Facts()-len(w.Model.Rows)-definitions)
	p.explorer.Enter()
	opened, err := p.frontier.searchPart(ctx, w, p.explorer, cmp.Or(p.frontier.PartNodes, p.nodes))
	if w.Unbounded() {
		p.frontier.unbounded.Store(true)
	}
	return opened, err
}

// searchPart goes depth first for about budget nodes, leaves the remaining branches open, and commits.
func (f *Frontier) searchPart(ctx context.Context, w *Worker, e Explorer, budget int) (opened []Leaf, err error) {
	diving := false // the last node was split
	ending := false // a branch has been left open, and so are all that follow
	for nodes := 0; w.Depth() > 0 && err == nil; nodes++ {
		if !w.Settled() { // or else the cutoff would give up what the branch's own bound has proved
			w.ApplyCutoff()
		}
		// Points lie at the ends of dives. So a part runs over its budget until there is a point and the dive has ended.
		overruns := (diving || w.Best() == nil) && budget > 1 && nodes < tuning.LongPartNodes
		spent := nodes >= budget && !overruns
		// A part is short because its nodes take long, so then a waiting worker gets the first branch.
		shares := (nodes >= tuning.SharedPartNodes || nodes > 0 && budget < tuning.SharedPartNodes) && f.scheduler.Starved()
		stops := spent || shares || ctx.Err() != nil
		postponed := w.postponed
		w.postponed = false
		switch {
		case w.Settled() || w.settledByUnproved() || w.seekCurveIfDue(ctx):
			err = w.Close()
		case ending || stops || postponed:
			ending, diving = ending || stops, false
			var l Leaf
			l.ID, l.Bound, err = w.Open()
			opened = append(opened, l)
		default:
			w.Nodes.Add(1)
			depth := w.Depth()
			err = e.Node(ctx)
			diving = w.Depth() > depth
		}
	}
	if err != nil {
		return nil, err
	}
	return opened, w.Commit()
}
