package branch

import (
	"context"
	"slices"

	"example.org/certify/exact/formulation"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
)

// A Guide is a search in floating point that advises on the root. Without one, the stages that need it are left out.
type Guide interface {
	// Load takes in the formulation whenever it has changed. It reports whether the guide can work on it.
	Load(f formulation.Formulation) bool
	// Bound tightens the columns' bounds, and finds finite ones where it can. It may end the branch.
	Bound(ctx context.Context) error
	// Exchange is the [formulation.Chooser] of each quadratic's form.
	Exchange(ctx context.Context, b quadratic.Block, bothSides bool) (formulation.Exchange, bool)
	// SolveIfConvex ends the branch if one local solve, and its multipliers, will do. It reports whether such a solve
	// will bound every node, so that no relaxation need be prepared.
	SolveIfConvex(ctx context.Context) (prepared bool, err error)
	// NeedsPoint reports whether the stages that follow would go badly without a point.
	NeedsPoint() bool
	// FindPoint tries several starts, until there is a point. It may end the branch.
	FindPoint(ctx context.Context) error
	// KeepBounded returns those of the compounds whose inputs all have bounds.
	KeepBounded(compounds []formulation.Compound) []formulation.Compound
	// BoundCompounds bounds the columns of the compounds that have just been loaded. It may end the branch.
	BoundCompounds(ctx context.Context) error
	// AddCovers proves the covers by concave terms that are worth keeping.
	AddCovers(ctx context.Context) formulation.Cuts
	// AddCuts derives the cuts worth keeping. The facts from first on are earlier cuts, and last says that no
	// pass will follow.
	AddCuts(ctx context.Context, first int, last bool) formulation.Cuts
	// FixByPoint looks for a good point of a linear model with integers, and claims the bounds that its value gives
	// through the reduced costs. It may end the branch.
	FixByPoint(ctx context.Context) error
	// CapObjective gives the objective an upper bound, if it has none and the search would gain from one.
	CapObjective() error
}

// A stage is one part of the work at the root. It may end the root's branch.
type stage struct {
	run        func(*root, context.Context) error
	needsGuide bool
}

// stages is the work at the root, in order, for every engine. A stage that adds facts or columns calls [root.reload].
var stages = []stage{
	{run: (*root).roundRows},
	{run: (*root).boundBySquares},
	{run: (*root).boundAtEdges},
	{run: (*root).solveIfConvex, needsGuide: true},
	{run: (*root).findFirstPoint, needsGuide: true},
	{run: (*root).bound},
	{run: (*root).shrinkBigMs, needsGuide: true},
	{run: (*root).rewriteQuadratics},
	{run: (*root).multiplyRows, needsGuide: true},
	{run: (*root).isolateCompounds, needsGuide: true},
	{run: (*root).addCuts, needsGuide: true},
	{run: (*root).capObjective, needsGuide: true},
	{run: (*root).restart, needsGuide: true},
	{run: (*root).addCovers, needsGuide: true}, // last, since its steps branch
}

// A root is the state that the stages hand on.
type root struct {
	w        *search.Worker
	builder  *formulation.Builder
	guide    Guide // may be nil
	prepared bool  // no further stage is needed
	guided   bool  // there is a guide, and it could work on every formulation so far
}

// Prepare does the work at the root, with the advice of guide unless that is nil. It may end the root's branch. It
// returns the formulation that results, which is also the last that the guide has loaded.
func Prepare(ctx context.Context, w *search.Worker, guide Guide) (formulation.Formulation, error) {
	r := &root{w: w, builder: formulation.NewBuilder(w, w.Model), guide: guide, guided: guide != nil}
	for k, s := range stages {
		if s.needsGuide && !r.guided || k > 0 && ctx.Err() != nil { // the first stage loads the guide
			continue
		}
		if err := search.UnlessStopped(ctx, s.run(r, ctx)); err != nil {
			return formulation.Formulation{}, err
		}
		if w.Depth() == 0 || r.prepared {
			break
		}
	}
	return r.builder.Formulation(), nil
}

// reload hands the changed formulation to the guide.
func (r *root) reload() {
	if r.guide == nil {
		return
	}
	usable := r.guide.Load(r.builder.Formulation())
	r.guided = r.guided && usable
}

func (r *root) explorer() *Explorer { return New(r.w, r.builder.Formulation()) }

// roundRows comes first, so it also gives the guide its first formulation.
func (r *root) roundRows(context.Context) error {
	err := r.builder.RoundRows()
	r.reload()
	return err
}

func (r *root) boundBySquares(context.Context) error {
	r.explorer().BoundBySquares()
	return nil
}

func (r *root) boundAtEdges(context.Context) error {
	if wanted := feeding(r.w.Model, hasEdge); slices.Contains(wanted, true) {
		e := r.explorer()
		e.boundByShortRows()
		e.boundDefinitions(wanted)
	}
	return nil
}

func (r *root) solveIfConvex(ctx context.Context) (err error) {
	r.prepared, err = r.guide.SolveIfConvex(ctx)
	return err
}

func (r *root) findFirstPoint(ctx context.Context) error {
	if !r.guide.NeedsPoint() {
		return nil
	}
	return r.guide.FindPoint(ctx)
}

// bound finds the bounds by which the quadratics' forms are chosen. Exact programs are slow, so without a guide they
// run only where there is a product to rewrite.
func (r *root) bound(ctx context.Context) error {
	if r.guided {
		return r.guide.Bound(ctx)
	}
	if !slices.ContainsFunc(r.w.Model.Columns, func(c lifted.Column) bool { return c.Kind == lifted.Product }) {
		return nil
	}
	_, _, err := r.explorer().boundArguments(ctx, func(int) {})
	return err
}

func (r *root) shrinkBigMs(ctx context.Context) error {
	changed, err := r.builder.ShrinkBigMs(ctx)
	if changed {
		r.reload()
	}
	return err
}

// compounds returns none if the gap is to be zero, which planes never reach, or if there is no guide to find planes.
func (r *root) compounds() []formulation.Compound {
	if !r.guided || r.w.Gap.Sign() == 0 {
		return nil
	}
	return r.builder.Candidates()
}

// rewriteQuadratics replaces the blocks that are better relaxed in another form, except those that hold a compound.
func (r *root) rewriteQuadratics(ctx context.Context) error {
	isCompound := map[int]bool{}
	for _, c := range r.compounds() {
		isCompound[c.Term] = true
	}
	changed, err := r.builder.Rewrite(ctx, func(b quadratic.Block, bothSides bool) (formulation.Exchange, bool) {
		holdsCompound := slices.ContainsFunc(b.Terms, func(t lifted.Term) bool { return isCompound[t.Column] })
		switch {
		case holdsCompound, ctx.Err() != nil:
			return formulation.Exchange{}, false
		case r.guided:
			return r.guide.Exchange(ctx, b, bothSides)
		}
		return Squares(ctx, r.w, b)
	})
	if err != nil || !changed {
		return err
	}
	r.reload()
	if !r.guided {
		return nil
	}
	return r.guide.Bound(ctx)
}

// multiplyRows is for models with a nonlinear equality. Elsewhere each product is wanted on one side only, and the
// choice of each quadratic's form has already weighed the rows.
func (r *root) multiplyRows(context.Context) error {
	if !r.w.Model.HasNonlinearEquality() {
		return nil
	}
	changed, err := r.builder.MultiplyRows()
	if changed {
		r.reload()
	}
	return err
}

// isolateCompounds takes the compounds whose inputs have bounds, which must absorb the rounding of a plane's slopes.
// A first point gives a cutoff, and with it more bounds.
func (r *root) isolateCompounds(ctx context.Context) error {
	if len(r.compounds()) == 0 {
		return nil
	}
	if err := r.guide.FindPoint(ctx); err != nil || r.w.Depth() == 0 {
		return err
	}
	if err := r.guide.Bound(ctx); err != nil || r.w.Depth() == 0 {
		return err
	}
	compounds := r.guide.KeepBounded(r.compounds())
	if len(compounds) == 0 {
		return nil
	}
	if slices.ContainsFunc(compounds, func(c formulation.Compound) bool { return c.IsPerspective(r.w) }) && r.w.NeedVersion2 != nil {
		r.w.NeedVersion2()
	}
	if err := r.builder.Isolate(compounds); err != nil {
		return err
	}
	r.reload()
	return r.guide.BoundCompounds(ctx)
}

func (r *root) addCuts(ctx context.Context) error {
	first := r.w.Facts()
	for pass := range tuning.CutPasses {
		before := r.w.Facts()
		cuts := r.guide.AddCuts(ctx, first, pass == tuning.CutPasses-1)
		if r.w.Facts() == before {
			break
		}
		r.builder.NoteCuts(cuts)
		r.reload()
		if !cuts.Promising {
			break
		}
	}
	return nil
}

// restart makes cuts again for as long as a point fixes many variables, since shorter rows give stronger ones.
func (r *root) restart(ctx context.Context) error {
	for range tuning.Restarts {
		if err := r.guide.FixByPoint(ctx); err != nil || r.w.Depth() == 0 {
			return err
		}
		changed, err := r.builder.DropFixed(ctx)
		if err != nil || !changed {
			return err
		}
		r.reload()
		if err := r.addCuts(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (r *root) addCovers(ctx context.Context) error {
	before := r.w.Facts()
	cuts := r.guide.AddCovers(ctx)
	if r.w.Facts() > before {
		r.builder.NoteCuts(cuts)
		r.reload()
	}
	return nil
}

func (r *root) capObjective(context.Context) error { return r.guide.CapObjective() }
