package solve

import (
	"context"
	"errors"
	"math"

	"example.org/certify/internal/search"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// A proof's leaves cannot be joined again. So to try a stronger relaxation on the whole box, a second proof is begun,
// and only one of the two is kept. Until then the text of both is held back.

// race searches from the root, where w stands, until the beginning's rival is due. It then gives the rival one node, and
// goes on with whichever is well ahead.
func (s *solve) race(ctx context.Context, w *search.Worker, b *beginning) (err error) {
	s.recorder.holding = true
	defer func() { err = errors.Join(err, s.recorder.release()) }()

	if err := s.pilot(ctx, w, b); err != nil || b.frontier.IsEmpty() || ctx.Err() != nil || w.Unbounded() {
		return err
	}

	second := s.newRecorder()
	second.holding, second.committed = true, func() {}
	second.admit(&step.Step{Kind: step.Pole}) // version 2 has the triangles
	rivalWorker := &search.Worker{Run: s.run, Receiver: second.newReceiver(ctx)}
	rival, err := s.beginRival(ctx, rivalWorker, b)
	if err == nil && s.gapOf(second) < tuning.RivalGap*s.gapOf(s.recorder) {
		second.file, second.committed = s.recorder.file, s.report
		s.recorder, w, b = second, rivalWorker, rival
		s.scope.Tree = second.tree
		s.report()
	}
	if err := errors.Join(search.UnlessStopped(ctx, err), s.restateBest(w), w.Commit(), s.recorder.release()); err != nil {
		return err
	}
	return s.searchLeaves(ctx, &b.frontier, w, s.scope.watched(s.run, b.first), b.explorer)
}

// pilot searches for as long as the rival's root will take. It doubles that time while doing so halves the gap.
func (s *solve) pilot(ctx context.Context, w *search.Worker, b *beginning) error {
	patience := 0.5
	b.frontier.Enough = func(int) bool { return b.rival.Waited() >= patience }
	defer func() { b.frontier.Enough = nil }()
	err := s.explore(ctx, &b.frontier, w, b.first, b.explorer)
	for before := math.Inf(1); err == nil && patience < tuning.MostRivalPatience; {
		gap := s.gapOf(s.recorder)
		if gap > before/2 {
			break
		}
		before, patience = gap, 2*patience
		err = s.searchLeaves(ctx, &b.frontier, w, s.scope.watched(s.run, b.first), b.explorer)
	}
	return err
}

// beginRival prepares the rival's root, and searches one node.
func (s *solve) beginRival(ctx context.Context, w *search.Worker, b *beginning) (*beginning, error) {
	if err := s.restateBest(w); err != nil {
		return nil, err
	}
	rival, err := beginFloat(b.rival.Prepare(ctx, w))
	if err != nil {
		return nil, err
	}
	rival.frontier.FirstPartNodes = 1
	return rival, rival.frontier.Begin(ctx, w, rival.first)
}

// restateBest puts the best point into a proof that may not have it.
func (s *solve) restateBest(w *search.Worker) error {
	best := s.run.Best()
	if best == nil {
		return nil
	}
	return w.Apply(step.Feasible(best.X, best.Witness, best.Value))
}

// gapOf returns how far a proof's lower bound is below the cutoff, or +∞ if there is none.
func (s *solve) gapOf(r *recorder) float64 {
	best := s.run.Best()
	if best == nil {
		return math.Inf(1)
	}
	lower, _ := r.tree.Bounds()
	return approx.Float(best.Cutoff) - approx.Float(lower)
}
