package solve

import (
	"context"
	"errors"

	"example.org/certify/exact/lp"
	"example.org/certify/internal/linprog"
	"example.org/certify/internal/search"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A linearExplorer ends any branch of a linear program in one node, by the program's exact solution. It needs nothing
// of what a tree does: no propagation, no bounds on the columns and no cutoff.
type linearExplorer struct{ w *search.Worker }

func newLinearExplorer(w *search.Worker) search.Explorer { return linearExplorer{w} }

func (linearExplorer) Enter() {}

func (e linearExplorer) Node(ctx context.Context) error {
	model := e.w.Model
	solution, err := linprog.Solve(ctx, linprog.Of(model), nil)
	if err != nil {
		return search.UnlessStopped(ctx, err)
	}
	switch solution.Status {
	case lp.Infeasible:
		return search.UnlessStopped(ctx, e.w.Apply(&step.Step{Kind: step.Prune, Combination: linprog.Combination(model, solution)}))
	case lp.Unbounded:
		if !e.w.OfferRay(solution.X, solution.Ray) {
			e.w.Note("the checker has refused the ray of an unbounded linear program")
		}
		return e.w.Close()
	}
	value := step.Rat(ratio.Add(solution.Value, model.Columns[model.Objective].Form.Const))
	if err := e.w.Apply(step.Feasible(solution.X, nil, value)); err != nil {
		return e.giveUp(err)
	}
	e.w.Adopt(solution.X, value)
	if ctx.Err() != nil {
		return nil
	}
	bound := step.Step{Kind: step.Tighten, Combination: linprog.Combination(model, solution)}
	bound.Claims = []step.Claim{{Column: model.Objective, Value: value}}
	if err := e.w.Apply(&bound); err != nil {
		return e.giveUp(err)
	}
	return e.w.Close()
}

// giveUp closes the branch after the checker has refused a step, as it does one whose numbers pass its limits. A check
// that was only stopped leaves the branch open.
func (e linearExplorer) giveUp(refusal error) error {
	if errors.Is(refusal, context.Canceled) {
		return nil
	}
	e.w.Note("the solution of the linear program could not be confirmed: " + refusal.Error())
	return e.w.Close()
}
