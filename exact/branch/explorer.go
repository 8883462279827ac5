// Package branch is branch and bound over boxes in rational arithmetic, with no floating point.
//
// It is the whole search under the exact engine. Under the default engine it takes over single nodes that float64
// cannot decide: those that touch the optimum when the gap must be zero, those with unbounded columns, and those
// where the float simplex has failed.
package branch

import (
	"context"
	"math/big"
	"slices"

	"example.org/certify/exact/formulation"
	"example.org/certify/exact/lp"
	"example.org/certify/exact/point"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// An Explorer searches for one worker.
type Explorer struct {
	w             *search.Worker
	system        *lifted.System
	formulation   formulation.Formulation
	tangents      map[int][]*big.Rat // by term: the latest points of tangency
	basis         Basis
	near          []*big.Rat        // the point suggested for the next node, or nil
	triedAnywhere *search.Incumbent // the last best point at which an underestimator was tried in any box
	triedForRay   *search.Incumbent // the last best point through which a ray was tried
	feedsCurve    []bool            // by column of the model, once a node has needed it
	// lastClosing has closed a node of a linear model. Where the optimum is level over many nodes, it closes the next too.
	lastClosing  *step.Combination
	rlt          rltSchedule
	stalledNodes int // nodes that met the run's Enough but not its Gap
}

// A Basis is where the next linear program starts. It can come from the float simplex.
type Basis struct {
	Columns map[int]lp.State // by column of the system; Basic if absent
	Facts   map[int]lp.State // Basic if absent
	cuts    map[cutKey]lp.State
}

// New returns an explorer that relaxes the given facts.
func New(w *search.Worker, f formulation.Formulation) *Explorer {
	return &Explorer{w: w, system: w.System(), formulation: f, tangents: map[int][]*big.Rat{}, rlt: newRLTSchedule(w.Model)}
}

// Enter implements [search.Explorer].
func (e *Explorer) Enter() {}

// StartFrom sets the basis of the next linear program.
func (e *Explorer) StartFrom(b Basis) { e.basis = b }

// Suggest names a point at which the next node may have its minimum.
func (e *Explorer) Suggest(x []*big.Rat) { e.near = x }

func samePoint(x, y []*big.Rat) bool {
	return slices.EqualFunc(x, y, func(a, b *big.Rat) bool { return ratio.Cmp(a, b) == 0 })
}

// Node bounds the current branch, and then ends it or splits it.
func (e *Explorer) Node(ctx context.Context) error {
	err := e.node(ctx)
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func (e *Explorer) node(ctx context.Context) error {
	empty := e.endAtPole()
	if empty {
		return nil
	}
	if j := e.runaway(); j >= 0 {
		return e.giveUpUnbounded(j)
	}
	if e.lastClosing != nil {
		e.claim(*e.lastClosing, e.system.Objective, false)
		if e.w.Settled() {
			return e.w.Close()
		}
	}
	tried, err := e.underestimateFirst(ctx)
	if err != nil || tried.settled {
		return e.closeUnless(err)
	}
	ended, err := e.Multiply(ctx, tuning.ExactNodeWork)
	if ended || err != nil {
		return err
	}
	if e.feedsCurve == nil {
		e.feedsCurve = feeding(e.w.Model, isCurve)
	}
	e.boundDefinitions(e.feedsCurve)
	if e.w.Settled() {
		return e.w.Close()
	}
	ended, err = e.squeezeAtPoles(ctx)
	if ended || err != nil {
		return err
	}
	for round := 0; ; round++ {
		r := e.relax(e.objectiveRow())
		solution, err := r.minimize(ctx, e.system.Objective, 1)
		switch {
		case err != nil:
			return err
		case solution.Status == lp.Unbounded:
			return e.unbounded(ctx, r, solution)
		case solution.Status == lp.Infeasible:
			return e.pruneOrBisect(ctx, r.combination(solution))
		}
		sum := r.combination(solution)
		if e.isLinear() { // the checker's bound is the program's
			e.claimValue(sum, e.system.Objective, false, step.Rat(solution.Value))
		} else {
			e.claim(sum, e.system.Objective, false)
		}
		if ctx.Err() != nil && !e.w.Settled() { // the claim may have been stopped, and must not count as refused
			return nil
		}
		err = e.offer(ctx, r, solution)
		if err != nil || e.w.Settled() {
			if e.isLinear() {
				e.lastClosing = &sum
			}
			return e.closeUnless(err)
		}
		// A convex objective needs no small box, so each new best point gets one try in whatever box is at hand.
		if best := e.w.Best(); best != tried.best && best != e.triedAnywhere && e.w.Gap.Sign() == 0 {
			tried.best, e.triedAnywhere = best, best
			err = e.underestimateAtBest(ctx)
			if err != nil || e.w.Settled() {
				return e.closeUnless(err)
			}
		}
		gaps := r.gaps(solution)
		if round < tuning.ExactRounds {
			added := e.addTangents(r, solution, gaps)
			if added {
				continue
			}
		}
		if e.nearlySettled() {
			err = e.underestimateAround(ctx, r, solution, tried.best)
			if err != nil || e.w.Settled() {
				return e.closeUnless(err)
			}
		}
		progress, err := e.closeOnJump(ctx, r, solution, gaps)
		if progress || err != nil {
			return err
		}
		r.reduce(solution)
		return e.branch(r, solution, gaps)
	}
}

// isLinear reports whether the only columns are the variables and the objective.
func (e *Explorer) isLinear() bool { return len(e.system.Columns) == e.system.Vars+1 }

// An attempt is what the underestimators have made of a node so far.
type attempt struct {
	best    *search.Incumbent // the best point at which one was tried, or nil
	settled bool
}

// underestimateFirst tries the points that are known before the node's relaxation is solved: the best one, if little
// of the gap is left, and the one suggested.
func (e *Explorer) underestimateFirst(ctx context.Context) (tried attempt, err error) {
	best, near := e.w.Best(), e.near
	e.near = nil
	if e.nearlySettled() {
		err = e.underestimateAtBest(ctx)
		tried = attempt{best, e.w.Settled()}
		if err != nil || tried.settled {
			return tried, err
		}
	}
	if near == nil || tried.best != nil && samePoint(near, tried.best.X) {
		return tried, nil
	}
	err = e.underestimateAt(ctx, near)
	tried.settled = e.w.Settled()
	return tried, err
}

// prune ends the branch by a combination, if the checker agrees.
func (e *Explorer) prune(sum step.Combination) bool {
	return e.w.Apply(&step.Step{Kind: step.Prune, Combination: sum}) == nil
}

// pruneOrBisect deals with an infeasible relaxation, which may be so only through the rounding of irrational values.
func (e *Explorer) pruneOrBisect(ctx context.Context, sum step.Combination) error {
	pruned := e.prune(sum)
	if pruned || ctx.Err() != nil {
		return nil
	}
	return e.bisect()
}

func (e *Explorer) closeUnless(err error) error {
	if err != nil {
		return err
	}
	return e.w.Close()
}

// giveUp closes the branch with the bound that it has.
func (e *Explorer) giveUp(reason string) error {
	e.w.Note(reason)
	return e.w.Close()
}

// reaches reports whether the branch's bound is within the given gap of the best point.
func (e *Explorer) reaches(gap *big.Rat) bool {
	lower, _ := e.w.Bounds(e.system.Objective)
	best := e.w.Best()
	return best != nil && lower.Cmp(e.w.CutoffFor(best.Value, gap)) >= 0
}

// nearlySettled reports whether only the last of a zero gap is left to close.
func (e *Explorer) nearlySettled() bool {
	return e.w.Gap.Sign() == 0 && e.reaches(big.NewRat(1, tuning.UnderestimatorGapParts))
}

// objectiveRow returns the formulation's objective fact, unless that has slack at the best point, as it has after an
// approximate rewriting. Then it cannot close the gap, and the model's own is used.
func (e *Explorer) objectiveRow() objectiveRow {
	fact := e.formulation.Objective
	if best, own := e.w.Best(), len(e.w.Model.Rows)-1; fact != own && best != nil && e.w.Gap.Sign() == 0 {
		if z := e.lift(best.X); z != nil && e.w.Fact(fact).At(z).Sign() != 0 {
			fact = own
		}
	}
	return objectiveRow{fact: fact, form: e.w.Fact(fact).Form}
}

// lift returns the value of every column at a point of the variables, or nil if one is irrational.
func (e *Explorer) lift(x []*big.Rat) []*big.Rat {
	z := slices.Grow(slices.Clone(x), len(e.system.Columns))
	for j := len(x); j < len(e.system.Columns); j++ {
		switch c := &e.system.Columns[j]; {
		case c.IsDefined():
			z = append(z, c.Form.At(z))
		case quadratic.IsMonomial(c):
			z = append(z, ratio.Mul(z[c.A], z[c.B]))
		default:
			v, err := c.Function.At(z[c.A], tuning.ExactPrecision)
			if err != nil || ratio.Cmp(v.Lo, v.Hi) != 0 {
				return nil
			}
			z = append(z, v.Lo)
		}
	}
	return z
}

// claim tightens a column's bound as far as the combination allows, and reports whether that bound is finite.
func (e *Explorer) claim(sum step.Combination, column int, upper bool) bool {
	return e.claimValue(sum, column, upper, e.w.Implied(&sum, column, upper))
}

// claimValue is claim for a combination whose bound is known.
func (e *Explorer) claimValue(sum step.Combination, column int, upper bool, value step.Number) bool {
	if value.IsInf() {
		return false
	}
	if r := value.Rat(); r.Denom().BitLen() > tuning.ExactBoundBits && !e.isBest(column, value) {
		// Long numbers would slow every later step. Rounding also leaves room for another checker's enclosures.
		value = step.Word(value.Below())
		if upper {
			value = step.Word(step.Rat(r).Above())
		}
	}
	return e.w.Apply(&step.Step{Kind: step.Tighten, Combination: sum, Claims: []step.Claim{{Column: column, Upper: upper, Value: value}}}) == nil
}

// isBest reports whether a bound on the objective is so near the best point's value that every digit counts.
func (e *Explorer) isBest(column int, value step.Number) bool {
	best := e.w.Best()
	return column == e.system.Objective && (best == nil || best.Cutoff.Cmp(step.Word(value.Below())) > 0)
}

// offer looks for a feasible point at or near a relaxation's solution.
func (e *Explorer) offer(ctx context.Context, r *relaxation, solution *lp.Result) error {
	defer e.w.ApplyCutoff()
	x := r.variables(solution.X)
	if e.fractional(x) >= 0 {
		return nil
	}
	if best := e.w.Best(); e.isLinear() && best != nil && best.Value.Cmp(step.Rat(solution.Value)) <= 0 {
		return nil
	}
	value, err := e.w.Model.Evaluate(x)
	if err != nil && e.w.Finder().HasEquations() {
		e.w.OfferNear(ctx, x)
		return nil
	}
	if err != nil {
		x, err = r.inside(ctx, solution)
		if x != nil {
			e.w.Offer(x)
		}
		return err
	}
	improved := e.w.Offer(x)
	if !e.isLinear() && (improved || e.w.Gap.Sign() == 0) {
		if better, ok := e.w.Finder().Stationary(ctx, point.Point{X: x, Value: value}); ok {
			e.w.Offer(better.X)
		}
	}
	return nil
}
