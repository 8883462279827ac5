package branch

import (
	"context"
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
	"example.org/certify/exact/lp"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// Closing the gap to zero.
//
// Secants are never exact at an optimum p inside the box, so they cannot close the gap. An underestimator is a
// linear bound on a quadratic objective that is exact at p. With e = z - p,
//
//	f(z) = f(p) + ∇f(p)·e + e'He.
//
// Take as coordinates the slacks s ≥ 0 of the constraints tight at p, and free coordinates t along the face that
// they define: e = S·s + T·t. Then
//
//	e'He = Σ s_j·a_j(z) + t'(T'HT)t,  where a_j(z) = S_j'H(e + T·t) is affine and 0 at p.
//
// At a local minimum T'HT is a sum of squares. And if a_j ≥ -δ_j over the box, the product s_j·(a_j + δ_j) is
// nonnegative. So f(z) ≥ f(p) + ∇f(p)·e - Σ δ_j·s_j. The δ_j shrink with the box; once they are below the reduced
// costs, the linear program of this bound has its minimum at p.

func (e *Explorer) underestimateAtBest(ctx context.Context) error {
	return e.underestimateAt(ctx, e.w.Best().X)
}

// underestimateAround tries the best point, unless that has been tried, and then a solution that is as good.
func (e *Explorer) underestimateAround(ctx context.Context, r *relaxation, solution *lp.Result, tried *search.Incumbent) error {
	if e.w.Best() != tried {
		if err := e.underestimateAtBest(ctx); err != nil || e.w.Settled() {
			return err
		}
	}
	x := r.variables(solution.X)
	if !e.reaches(big.NewRat(1, 1<<tuning.SecondUnderestimatorGapBits)) || samePoint(x, e.w.Best().X) {
		return nil
	}
	return e.underestimateAt(ctx, x)
}

// underestimateAt raises the branch's bound with an underestimator at x, if x is in the box and there is one.
func (e *Explorer) underestimateAt(ctx context.Context, x []*big.Rat) error {
	p := e.lift(x)
	if p == nil {
		return nil
	}
	for j := range e.system.Columns {
		if lo, hi := e.w.Bounds(j); e.system.Columns[j].IsBase() && j != e.system.Objective {
			if v := step.Rat(p[j]); v.Cmp(lo) < 0 || v.Cmp(hi) > 0 {
				return nil
			}
		}
	}
	facts := []int{e.objectiveRow().fact}
	if own := len(e.w.Model.Rows) - 1; own != facts[0] && len(e.system.Columns) <= tuning.SmallSystem {
		facts = append(facts, own)
	}
	for _, fact := range facts {
		err := newUnderestimator(e, p, fact).raiseBound(ctx)
		if err != nil || e.w.Settled() {
			return err
		}
	}
	return nil
}

// raiseBound claims the bound that the underestimator gives.
func (u *underestimator) raiseBound(ctx context.Context) error {
	e := u.Explorer
	if len(u.hessian) == 0 {
		return nil
	}
	// If H is semidefinite given the equalities alone, squares do it all, whatever the size of the box.
	row, ok := objectiveRow{}, false
	if !u.falls || len(e.system.Columns) <= tuning.SmallSystem {
		row, ok = u.bound(ctx, true)
	}
	if !ok {
		row, ok = u.bound(ctx, false)
	}
	if !ok {
		return nil
	}
	r := e.relax(row)
	solution, err := r.minimize(ctx, e.system.Objective, 1)
	if err != nil || solution.Status != lp.Optimal {
		return err
	}
	e.claim(r.combination(solution), e.system.Objective, false)
	if e.w.Settled() {
		return nil
	}
	improved := e.w.Offer(r.variables(solution.X))
	if improved {
		e.w.ApplyCutoff()
	}
	return nil
}

// An underestimator is the expansion of one objective fact around the point p.
type underestimator struct {
	*Explorer
	p       []*big.Rat
	fact    int
	tangent lifted.Form           // the objective fact, with its quadratic part replaced by its tangent at p
	hessian map[int][]lifted.Term // the rows of H
	curved  []int                 // the columns of H, in order
	falls   bool                  // H has a negative diagonal entry at a column that is not fixed
}

func newUnderestimator(e *Explorer, p []*big.Rat, fact int) *underestimator {
	row := e.w.Fact(fact)
	u := &underestimator{Explorer: e, p: p, fact: fact, hessian: map[int][]lifted.Term{}}
	var terms []lifted.Term
	var constant ratio.Sum
	constant.Add(row.Const)
	for _, t := range row.Terms {
		c := &e.system.Columns[t.Column]
		if !quadratic.IsMonomial(c) {
			terms = append(terms, t)
			continue
		}
		terms = append(terms, lifted.Term{Column: c.A, Coef: ratio.Mul(t.Coef, p[c.B])}, lifted.Term{Column: c.B, Coef: ratio.Mul(t.Coef, p[c.A])})
		constant.AddProduct(ratio.Neg(t.Coef), p[t.Column])
		h := ratio.Neg(t.Coef) // the fact is objective - f
		if c.A == c.B {
			lo, hi := e.w.Bounds(c.A)
			u.falls = u.falls || h.Sign() < 0 && lo.Cmp(hi) < 0
		} else {
			h = ratio.Mul(h, big.NewRat(1, 2))
			u.hessian[c.B] = append(u.hessian[c.B], lifted.Term{Column: c.A, Coef: h})
		}
		u.hessian[c.A] = append(u.hessian[c.A], lifted.Term{Column: c.B, Coef: h})
	}
	for j := range u.hessian {
		u.curved = append(u.curved, j)
	}
	slices.Sort(u.curved)
	u.tangent = lifted.NewForm(constant.Rat(), terms)
	return u
}

// A coordinate is the slack of a tight constraint, or a free column less its value at p.
type coordinate struct {
	form   lifted.Form   // as a function of z
	source *step.Product // nil if free
	equal  bool
	move   []lifted.Term // how far the columns of H move with it: a column of S or T
}

// bound returns the underestimator as an objective row. It uses only equalities as tight constraints if so asked.
func (u *underestimator) bound(ctx context.Context, equalitiesOnly bool) (objectiveRow, bool) {
	row := objectiveRow{fact: u.fact}
	coordinates := u.coordinates(ctx, equalitiesOnly)
	free := slices.DeleteFunc(slices.Clone(coordinates), func(c coordinate) bool { return c.source != nil })
	if len(free) > quadratic.MaxDense {
		return row, false
	}
	var reduced [][]*big.Rat // T'HT
	terms, constant := slices.Clone(u.tangent.Terms), u.tangent.Const
	for _, c := range coordinates {
		if ctx.Err() != nil {
			return row, false
		}
		pull := u.times(c.move) // H·S_j, or H·T_j
		along := make([]*big.Rat, len(free))
		for k, t := range free {
			along[k] = dot(pull, t.move)
		}
		if c.source == nil {
			reduced = append(reduced, along)
			continue
		}
		factor := u.vanishing(pull, along, free)
		if len(factor.Terms) == 0 {
			continue
		}
		if !c.equal {
			delta := u.deficit(factor)
			if delta == nil {
				return row, false
			}
			factor.Const = ratio.Add(factor.Const, delta)
			if delta.Sign() != 0 {
				loss := c.form.Scaled(delta)
				terms, constant = append(terms, loss.Terms...), ratio.Add(constant, loss.Const)
			}
		}
		row.extra.Products = append(row.extra.Products, step.Product{Source: c.source.Source, Index: c.source.Index, Factor: factor})
	}
	if len(free) > 0 {
		if !linear.SemidefiniteContext(ctx, reduced, 1) {
			return row, false
		}
		squares, _ := linear.SquaresContext(ctx, reduced)
		for _, q := range squares {
			if ctx.Err() != nil {
				return row, false
			}
			row.extra.Squares = append(row.extra.Squares, step.Square{Weight: q.Weight, Form: u.vanishing(nil, q.Form, free)})
		}
	}
	row.form = lifted.NewForm(constant, terms)
	return row, ctx.Err() == nil
}

// times returns H·v.
func (u *underestimator) times(v []lifted.Term) []lifted.Term {
	sums := map[int]*ratio.Sum{}
	for _, t := range v {
		for _, h := range u.hessian[t.Column] {
			if sums[h.Column] == nil {
				sums[h.Column] = new(ratio.Sum)
			}
			sums[h.Column].AddProduct(h.Coef, t.Coef)
		}
	}
	product := make([]lifted.Term, 0, len(sums))
	for j, sum := range sums {
		product = append(product, lifted.Term{Column: j, Coef: sum.Rat()})
	}
	return lifted.NewForm(nil, product).Terms
}

// dot multiplies two sparse vectors, of which the first is sorted.
func dot(u, v []lifted.Term) *big.Rat {
	var sum ratio.Sum
	for _, t := range v {
		if i, ok := slices.BinarySearchFunc(u, t.Column, func(s lifted.Term, j int) int { return s.Column - j }); ok {
			sum.AddProduct(u[i].Coef, t.Coef)
		}
	}
	return sum.Rat()
}

// vanishing returns v·e + Σ along[k]·t[k] as a form in z.
func (u *underestimator) vanishing(v []lifted.Term, along []*big.Rat, free []coordinate) lifted.Form {
	terms := slices.Clone(v)
	for k, t := range free {
		terms = append(terms, lifted.Term{Column: t.form.Terms[0].Column, Coef: along[k]})
	}
	f := lifted.NewForm(ratio.Int(0), terms)
	f.Const = ratio.Neg(f.At(u.p))
	return f
}

// deficit returns a short δ such that f + δ ≥ 0 over the box, or nil.
func (u *underestimator) deficit(f lifted.Form) *big.Rat {
	var least ratio.Sum
	least.Add(f.Const)
	for _, t := range f.Terms {
		end, upper := u.ends(t.Column)
		if t.Coef.Sign() < 0 {
			end = upper
		}
		if end == nil {
			return nil
		}
		least.AddProduct(t.Coef, end)
	}
	return ratio.Neg(short(least.Rat()))
}
