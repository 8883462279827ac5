package branch

import (
	"context"
	"math"
	"slices"

	exact "example.org/certify/exact/branch"
	"example.org/certify/exact/formulation"
	"example.org/certify/exact/quadratic"
	"example.org/certify/float/internal/cuts"
	"example.org/certify/float/local"
	"example.org/certify/float/lp"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// A Plan is what the workers of one search share.
type Plan struct {
	problem *problem
	backend backend

	semidefinite semidefinite // as each explorer starts
	rival        *Rival
}

// Resume returns the plan of a search whose root another run has prepared.
func Resume(w *search.Worker) Plan {
	p := newProblem(w, formulation.Recover(w, w.Model), w.Model)
	return Plan{problem: p, backend: exactBackend{}, semidefinite: semidefinite{mayResume: true}}
}

// Explorer returns an explorer for w.
func (p Plan) Explorer(w *search.Worker) *Explorer {
	e := newExplorer(w, p.problem, p.backend)
	e.semidefinite, e.rival = p.semidefinite, p.rival
	return e
}

// Prepare guides [exact.Prepare] through the work at the root, which may end the root's branch. It returns the plan,
// and the explorer for w, which keeps the basis and the tangents that the root has found.
func Prepare(ctx context.Context, w *search.Worker) (Plan, *Explorer, error) {
	return prepare(ctx, w, Plan{backend: exactBackend{}})
}

func prepare(ctx context.Context, w *search.Worker, start Plan) (Plan, *Explorer, error) {
	g := &guide{w: w, plan: start}
	_, err := exact.Prepare(ctx, w, g)
	g.atRoot, g.fresh = true, true
	if err == nil && w.Depth() > 0 {
		g.plan.rival = g.newRival()
		g.rival = g.plan.rival
	}
	return g.plan, g.Explorer, err
}

// A guide is the float search as an [exact.Guide]. Its explorer is that of the last formulation loaded.
type guide struct {
	*Explorer
	w    *search.Worker
	plan Plan
	last *vertex // where the last pass of cuts ended, until the next formulation is loaded
}

func (g *guide) Load(f formulation.Formulation) bool {
	g.plan.problem = newProblem(g.w, f, g.w.Model)
	former := g.Explorer
	g.Explorer = g.plan.Explorer(g.w)
	if former != nil {
		g.finder.local, g.finder.starts, g.diver.count = former.finder.local, former.finder.starts, former.diver.count
	}
	if g.last != nil && g.inRange {
		g.refresh()
		g.relaxation.startFrom(g.last)
	}
	g.last = nil
	return g.inRange
}

// start reads the box, unless the explorer has done so since it was loaded.
func (g *guide) start() {
	if g.relaxation == nil {
		g.refresh()
	}
}

func (g *guide) Bound(ctx context.Context) error { return g.bound(ctx) }

func (g *guide) Exchange(ctx context.Context, b quadratic.Block, bothSides bool) (formulation.Exchange, bool) {
	g.start()
	if g.choosesSemidefinite(b) {
		return formulation.Exchange{}, false
	}
	return g.exchange(ctx, b, bothSides)
}

func (g *guide) SolveIfConvex(ctx context.Context) (prepared bool, err error) {
	g.refresh()
	return g.prefersLocalNodes(), g.solveIfConvex(ctx)
}

// NeedsPoint holds where the relaxation is of no help in finding one. No solution of it meets a nonlinear equality. And
// only a cutoff may bring a term to a moderate size, if it overflows, or its argument is huge and the model is more than
// a quadratic program.
func (g *guide) NeedsPoint() bool {
	vast := len(g.integers) == 0 && slices.ContainsFunc(g.arguments, g.isHuge) && !exact.IsQuadraticProgram(g.w.Model)
	return vast || g.w.Model.HasNonlinearEquality() || slices.ContainsFunc(g.curves, g.overflows)
}

func (g *guide) FindPoint(ctx context.Context) error {
	g.refresh()
	ended := g.crossed || g.w.Best() != nil || g.propagate(true)
	if ended {
		return nil
	}
	found := g.seekFirstPoint(ctx)
	if !found || len(g.integers) > 0 || g.restated() || g.finder.status != local.Converged {
		return nil
	}
	return g.backend.closeAtMinimum(ctx, g.Explorer)
}

func (g *guide) KeepBounded(compounds []formulation.Compound) []formulation.Compound {
	g.refresh()
	unbounded := func(j int) bool { return !g.bounded(int32(j)) }
	return slices.DeleteFunc(compounds, func(c formulation.Compound) bool {
		return slices.ContainsFunc(c.Inputs(g.system), unbounded)
	})
}

func (g *guide) BoundCompounds(ctx context.Context) error {
	g.refresh()
	for i := g.objectiveRow() + 1; i < len(g.rows); i++ { // the first planes bound the new columns from below
		_, ended := g.propagateRow(i, true)
		if ended {
			return nil
		}
	}
	return g.bound(ctx)
}

// AddCuts tries its cuts in the program unproved. Only those that hold up the last bound need a step, with those from
// which they were made, and none unless they have raised it enough.
func (g *guide) AddCuts(ctx context.Context, first int, last bool) formulation.Cuts {
	g.refresh()
	if len(g.integers) == 0 || g.semidefinite.part != nil || !g.argumentsBounded() {
		return formulation.Cuts{}
	}
	pool := g.relaxation.pool
	defer pool.Clear()
	closed := g.cutInRounds(ctx, cuts.ForIntegers(g.cutSource()), last)
	entries := 0
	for _, r := range g.rows[:g.objectiveRow()] {
		entries += len(r.columns)
	}
	// Cuts must close the more of the gap, the more they add to the program.
	if cost := min(1, float64(pool.Entries())/float64(entries+1)); !(closed > tuning.LeastCutGain*cost) {
		return formulation.Cuts{}
	}
	proved := pool.Prove(ctx, g.w)
	for i, r := range g.rows[:g.objectiveRow()] {
		if r.fact >= first && closed < 1 && g.relaxation.solver.RowState(i) == lp.Basic {
			proved.Auxiliary = append(proved.Auxiliary, r.fact)
		}
	}
	g.last = g.relaxation.vertex()
	proved.Promising = g.promisesMore(closed)
	return proved
}

func (g *guide) FixByPoint(ctx context.Context) error {
	g.refresh()
	if len(g.integers) == 0 || !g.isLinear() {
		return nil
	}
	g.dual.measureRows()
	outcome := g.relax(ctx, nil)
	if outcome == undecided && g.gaps.fractional {
		g.diveAtRoot(ctx)
		outcome = g.relax(ctx, nil)
	}
	if outcome == ended {
		return g.closeIfCrossed()
	}
	g.propagate(true)
	return nil
}

// CapObjective gives the objective an upper bound until a point does, which with integers can take long. The checker's
// fast path needs one.
func (g *guide) CapObjective() error {
	g.refresh()
	if len(g.integers) == 0 || g.hasUnbounded || finite(g.hi[g.objective]) {
		return nil
	}
	sum := step.Combination{Weights: []step.Weight{{Fact: len(g.w.Model.Rows) - 1, Value: step.Int(-1)}}}
	most := approx.Float(g.w.Implied(&sum, int(g.objective), true))
	if !(math.Abs(most) < tuning.Largest) {
		return nil
	}
	claim := step.Claim{Column: int(g.objective), Upper: true, Value: outward(most+1+math.Abs(most), math.Abs(most))}
	return g.w.Apply(&step.Step{Kind: step.Tighten, Combination: sum, Claims: []step.Claim{claim}})
}
