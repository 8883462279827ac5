package branch

import (
	"context"
	"math"
	"slices"

	exact "example.org/certify/exact/branch"
	"example.org/certify/float/internal/cuts"
	"example.org/certify/float/internal/indexset"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/approx"
)

// An Explorer searches for one worker.
type Explorer struct {
	*box
	w          *search.Worker
	relaxation *relaxation
	dual       *lagrangian
	exact      *exact.Explorer
	backend    backend
	finder     finder
	diver      diver
	history    history
	probing    probing
	effort     effort
	envelopes  envelopes
	separators []cuts.Separator

	semidefinite semidefinite
	rival        *Rival

	z, excess []float64 // by column: the relaxation's solution, and a term's error on its convex side
	gaps      gaps
	value     float64 // of the relaxation

	queue        indexset.Set // the rows to propagate
	rowShares    []float64    // by product: the share of its second plane in the row being propagated
	rowThrottles []throttle
	levels       []*level // by depth

	bounding       throttle // of attempts to bound the unbounded columns
	blind          throttle // of exact nodes where the relaxation is unbounded
	formerWork     int      // that of the relaxations which have been replaced
	boundedAt      float64  // the cutoff when boundColumns last ran
	fixing         throttle // of attempts to finish a node by fixing its integer factors
	rechecking     throttle // of exact solves on the suspicion of ill conditioning
	illConditioned bool     // the relaxation's solutions cannot be made exact

	fresh        bool // the worker has just entered a leaf
	finishing    bool // it has begun to break a tie in this leaf
	atRoot       bool
	hasUnbounded bool // some base column is unbounded
	hasHuge      bool // some base column is unbounded, or as good as
	crossed      bool // a claim has made the box empty
}

func newExplorer(w *search.Worker, shared *problem, b backend) *Explorer {
	p, n := new(*shared), len(shared.columns)
	p.rows = slices.Clip(p.rows) // planes are added to a copy
	e := &Explorer{box: newBox(p), w: w, exact: exact.New(w, p.formulation), backend: b, fresh: true}
	e.dual, e.z, e.excess = newLagrangian(e.box), make([]float64, n), make([]float64, n)
	e.gaps.byColumn, e.gaps.rawSplit = make([]float64, n), make([]float64, n)
	e.queue, e.rowThrottles = indexset.New(len(p.rows)), make([]throttle, len(p.rows))
	e.rowShares = make([]float64, n)
	e.history.byColumn = make([][4]average, n)
	e.probing.least, e.probing.most = make([]float64, n), make([]float64, n)
	e.effort.below = map[int]*average{}
	for k, j := range p.formulation.Fixed { // only points hold them
		e.lo[j], e.hi[j] = p.fixedAt[k], p.fixedAt[k]
	}
	e.initFinder()
	e.initEnvelopes()
	e.separators = e.nodeSeparators()
	return e
}

// Enter implements [search.Explorer].
func (e *Explorer) Enter() {
	e.fresh, e.finishing = true, false
	e.forgetFacts(0)
}

// refresh reads the checker's box.
func (e *Explorer) refresh() {
	e.read(e.w)
	e.forgetFacts(e.w.Facts())
	e.crossed, e.hasUnbounded, e.hasHuge = false, false, false
	for _, j := range e.bases {
		e.hasUnbounded = e.hasUnbounded || j != e.objective && !e.bounded(j)
		e.hasHuge = e.hasHuge || j != e.objective && e.isHuge(j)
		e.crossed = e.crossed || e.lo[j] > e.hi[j]
	}
	if e.relaxation == nil {
		e.relaxation = newRelaxation(e.box, nil)
		e.firstPlanes()
	}
}

// applyCutoff makes the best point's cutoff the objective's upper bound.
func (e *Explorer) applyCutoff() {
	if e.w.ApplyCutoff() {
		_, upper := e.w.Bounds(int(e.objective))
		e.set(e.objective, e.lo[e.objective], approx.Float(upper))
	}
}

// target returns the value that a bound must reach to prune a node by the best point. Until there is one the objective's
// upper bound is arbitrary, and no measure of progress.
func (e *Explorer) target() float64 {
	if e.w.Best() == nil {
		return math.Inf(1)
	}
	return e.hi[e.objective]
}

// Node bounds the current branch, and then ends it or splits it.
func (e *Explorer) Node(ctx context.Context) error {
	if !e.inRange {
		return e.handOver(ctx)
	}
	e.refresh()
	if e.crossed {
		return e.w.Close()
	}
	entered := e.fresh
	origin := e.arrive()
	over := e.propagate(false)
	if over {
		e.history.learn(origin, e.target())
		return nil
	}
	if e.confinedToPole() {
		return e.handOver(ctx)
	}
	if e.prefersLocalNodes() {
		done, err := e.localNode(ctx)
		if done || err != nil {
			return err
		}
	}
	if e.hasUnbounded {
		done, err := e.boundColumns(ctx)
		if done || err != nil {
			return err
		}
		if !e.argumentsBounded() {
			if len(e.compounds) > 0 || e.seeksZeroGap() {
				return e.handOver(ctx)
			}
			e.unfold()
		}
	}
	if e.semidefinite.part != nil {
		done, err := e.semidefiniteNode(ctx)
		if done || err != nil {
			return err
		}
	}
	outcome := e.relax(ctx, origin)
	e.rival.note(e.work())
	if outcome == undecided && e.resumesSemidefinite() {
		return e.Node(ctx)
	}
	if outcome == undecided {
		outcome = e.probe(ctx)
	}
	switch {
	case outcome == ended:
		return e.closeIfCrossed()
	case ctx.Err() != nil:
		return nil
	case outcome == tied && !entered && !e.finishing && len(e.integers) > 0 && e.w.Depth() > 1:
		e.w.Postpone() // a better point may yet spare the node its exact program
		return nil
	case outcome == tied:
		e.finishing = true
		return e.backend.breakTie(ctx, e)
	case outcome == bottomless:
		return e.splitBlindly(ctx)
	case outcome == stuck:
		return e.handOver(ctx)
	}
	done, err := e.backend.beforeSplit(ctx, e)
	if done || err != nil {
		return err
	}
	if e.nearIntegerOptimum() && e.fixing.takeTurn() {
		return e.fixIntegers(ctx)
	}
	e.diveIfDue(ctx)
	return e.branch(ctx)
}
