package solve

import (
	"context"

	exact "example.org/certify/exact/branch"
	"example.org/certify/exact/formulation"
	float "example.org/certify/float/branch"
	"example.org/certify/internal/linprog"
	"example.org/certify/internal/search"
)

// A beginning is a root that has been prepared: the explorer that stands there, and the means to make more.
type beginning struct {
	first    search.Explorer
	explorer func(*search.Worker) search.Explorer
	frontier search.Frontier
	rival    *float.Rival // nil unless semidefinite relaxations may be worth a fresh start
}

// boxes is the runner of branch and bound over boxes.
func (s *solve) boxes(ctx context.Context, w *search.Worker) error {
	b, err := s.prepareBoxes(ctx, w)
	if err != nil {
		return err
	}
	if b.rival != nil && s.Engine == EngineBoth && s.scope.isWhole() {
		return s.race(ctx, w, b)
	}
	return s.explore(ctx, &b.frontier, w, b.first, b.explorer)
}

// prepareBoxes does the work at the root.
func (s *solve) prepareBoxes(ctx context.Context, w *search.Worker) (*beginning, error) {
	switch {
	case s.Engine == EngineBoth && linprog.IsLinear(s.run.Model):
		return &beginning{first: newLinearExplorer(w), explorer: newLinearExplorer}, nil
	case s.Engine == EngineExact:
		return s.prepareExact(ctx, w)
	case s.recorder.resumed:
		plan := float.Resume(w)
		return beginFloat(plan, plan.Explorer(w), nil)
	case s.Engine == EngineFloat:
		return beginFloat(float.PrepareUnchecked(ctx, w))
	}
	return beginFloat(float.Prepare(ctx, w))
}

func beginFloat(plan float.Plan, first *float.Explorer, err error) (*beginning, error) {
	b := &beginning{first: first, explorer: func(w *search.Worker) search.Explorer { return plan.Explorer(w) }, rival: plan.Rival()}
	b.frontier.FirstPartNodes, b.frontier.PartNodes = plan.PartNodes(), plan.PartNodes()
	return b, err
}

func (s *solve) prepareExact(ctx context.Context, w *search.Worker) (*beginning, error) {
	var facts formulation.Formulation
	var err error
	if s.recorder.resumed {
		facts = formulation.Recover(w, s.run.Model)
	} else {
		facts, err = exact.Prepare(ctx, w, nil)
	}
	explorer := func(w *search.Worker) search.Explorer { return exact.New(w, facts) }
	return &beginning{first: explorer(w), explorer: explorer}, err
}
