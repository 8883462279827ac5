package solve

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"sync"
	"time"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/branch"
	"example.org/certify/exact/model"
	"example.org/certify/internal/linprog"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// Uncertified is the status of every run of [EngineFloat] that ends by itself. Nothing in its result is proved.
const Uncertified proof.Status = "uncertified"

// A Result is what [Solve] has proved, and how.
type Result struct {
	proof.Result
	Method Method // never MethodAuto; empty after [Merge]
	Nodes  int64
	// Reason says why the status is [proof.Limit], or what the float engine believes if it is [Uncertified].
	// It is for people, and its wording may change. Cause says the same for programs.
	Reason string
	Cause  Cause
	// Unproved is nil, unless the status is [proof.Limit] and a nearly feasible point is better than any proved one.
	Unproved *UnprovedPoint
}

// Solve finds the global optimum of m and proves it.
//
// If ctx ends first, the result has the status [proof.Limit] and the bounds proved so far; that is not an error.
// An error means that the options are wrong, that m is malformed or out of scope, or that the proof could not be
// written.
func Solve(ctx context.Context, m *model.Model, options Options) (*Result, error) {
	return Within(ctx, m, options, new(Scope))
}

// Within is [Solve] for a share of the tree. It leaves in the scope what a caller needs to go on.
func Within(ctx context.Context, m *model.Model, options Options, within *Scope) (*Result, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	system, err := lifted.Lift(m)
	if err != nil {
		return nil, err
	}
	if options.Start != nil && len(options.Start) != len(m.Vars) {
		return nil, fmt.Errorf("the start has %d values and the model has %d variables", len(options.Start), len(m.Vars))
	}
	if err := options.checkPaperOptions(len(m.Vars)); err != nil {
		return nil, err
	}
	s := newSolve(system, options)
	if err := s.takeUp(ctx, within); err != nil {
		return nil, err
	}
	if options.SearchTime > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.SearchTime)
		defer cancel()
	}
	method, run, err := s.choose()
	if err != nil {
		return nil, err
	}
	if options.Engine == EngineFloat {
		return s.runUnchecked(ctx, method, run)
	}
	// A part that was stopped in the middle of a step is lost, and the proof stands as it was before.
	if err := run(ctx, s.first(ctx)); err != nil && (ctx.Err() == nil || !errors.Is(err, context.Canceled)) {
		return nil, err
	}
	if err := s.seekLastCurve(ctx); err != nil {
		return nil, err
	}
	return s.finish(ctx, m, method)
}

// A solve is one call of Solve.
type solve struct {
	Options
	run      *search.Run
	recorder *recorder
	scope    *Scope
	began    time.Time

	reporting sync.Mutex
}

func newSolve(system *lifted.System, options Options) *solve {
	s := &solve{Options: options, run: &search.Run{Model: system}, began: time.Now()}
	s.run.Gap, s.run.Enough = options.Gap, options.Gap
	if options.Engine != EngineExact {
		s.run.Guide = linprog.Guide
	}
	if options.Gap == nil {
		s.run.Gap, s.run.Enough = DefaultGaps(system)
	}
	s.recorder = s.newRecorder()
	s.recorder.file, _ = options.Proof.(*ProofFile)
	s.run.NeedVersion2 = func() { s.recorder.admit(&step.Step{Kind: step.Pole}) }
	s.run.Improved = func(*search.Incumbent) { s.report() }
	return s
}

func (s *solve) newRecorder() *recorder {
	r := &recorder{tree: proof.NewTree(s.run.Model), out: s.Proof, committed: s.report, run: s.run}
	if branch.MayMeetPole(s.run.Model) {
		r.tree.Admit(&step.Step{Kind: step.Pole})
	}
	return r
}

func (s *solve) newWorker(ctx context.Context) *search.Worker {
	return &search.Worker{Run: s.run, Receiver: s.recorder.newReceiver(ctx)}
}

// first returns the worker that stands at the root.
func (s *solve) first(ctx context.Context) *search.Worker {
	w := s.newWorker(ctx)
	if s.Start == nil {
		return w
	}
	start := s.run.Model.FromModel(s.Start)
	if w.Offer(start) || !s.run.Finder().HasEquations() {
		return w
	}
	// No rational point may meet the equalities, so a start stands for the true point beside it.
	if p, err := s.run.Finder().Recover(ctx, start, big.NewRat(1, 1<<40)); err == nil {
		w.OfferPoint(p)
	}
	return w
}

// seekLastCurve looks for a curve if the search has given up a branch that has no bound.
func (s *solve) seekLastCurve(ctx context.Context) error {
	lower, _ := s.recorder.tree.Bounds()
	gaveUp := s.run.Reason() != "" && lower.Cmp(step.Inf(-1)) == 0 && !s.run.Unbounded()
	if !gaveUp || ctx.Err() != nil {
		return nil
	}
	w := s.newWorker(ctx)
	found := w.SeekCurve(ctx, tuning.MostCurves)
	if !found {
		return nil
	}
	return w.Commit()
}

func (s *solve) report() {
	if s.Progress == nil {
		return
	}
	s.reporting.Lock()
	defer s.reporting.Unlock()
	lower, upper := s.recorder.tree.Bounds()
	if best := s.run.Best(); best != nil {
		upper = step.Min(upper, best.Value)
	}
	if s.run.Model.Maximize {
		lower, upper = upper.Neg(), lower.Neg()
	}
	s.Progress(Progress{lower.Rat(), upper.Rat(), s.run.Nodes.Load(), time.Since(s.began)})
}

func (s *solve) finish(ctx context.Context, m *model.Model, method Method) (*Result, error) {
	if err := s.recorder.end(s.run.Enough); err != nil {
		return nil, err
	}
	proved, err := s.recorder.tree.Result(s.run.Enough)
	if err != nil {
		return nil, err
	}
	r := &Result{Result: *proved, Method: method, Nodes: s.run.Nodes.Load()}
	if r.Status == proof.Limit {
		r.Cause, r.Reason = s.whyStopped(ctx)
		r.Unproved = s.unproved(m)
	}
	return r, nil
}

// inModelSense turns a value of the objective that is minimized into a new one of the model's own. Nil stays nil.
func (s *solve) inModelSense(value *big.Rat) *big.Rat {
	switch {
	case value == nil:
		return nil
	case s.run.Model.Maximize:
		return new(big.Rat).Neg(value)
	}
	return new(big.Rat).Set(value)
}
