package branch

import (
	"context"
	"math"
	"math/big"
	"slices"

	exact "example.org/certify/exact/branch"
	"example.org/certify/float/local"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A convex model needs no search: one local solve finds its minimum, and the multipliers prove it. The same goes for any
// other model whose Lagrangian happens to be convex at its minimum.

// solveIfConvex tries that on a model with no integers whose rows look convex. It may end the branch.
func (e *Explorer) solveIfConvex(ctx context.Context) error {
	if len(e.integers) > 0 || len(e.arguments) == 0 || e.crossed || !e.looksConvex() {
		return nil
	}
	if slices.ContainsFunc(e.curves, func(k int32) bool { return e.bend[k] == 0 }) { // bounds may yet give it one
		ended := e.propagate(true)
		if ended || !e.looksConvex() {
			return nil
		}
	}
	converged := e.minimizeRelaxation(ctx)
	if !converged {
		return nil
	}
	return e.backend.closeAtMinimum(ctx, e)
}

// minimizeRelaxation runs the local solver from inside the box, with the integers free within it. It reports whether that
// has converged.
func (e *Explorer) minimizeRelaxation(ctx context.Context) bool {
	e.startInside(0, nil)
	return e.minimize(ctx, local.Options{}).Status == local.Converged
}

// looksConvex reports whether no term speaks against it. Only the multipliers show which side of a definition matters.
func (e *Explorer) looksConvex() bool {
	weights := make([]float64, len(e.columns))
	for _, r := range e.rows[:e.objectiveRow()+1] {
		if r.equal && !r.linear && r.fact < e.system.ModelRows {
			return false
		}
		for k, j := range r.columns {
			weights[j] = r.values[k]
			if !r.equal && weights[j]*float64(e.bend[j]) > 0 {
				return false
			}
		}
		if slices.ContainsFunc(r.products, func(k int32) bool { return e.outweighsSquares(k, weights, 0) }) {
			return false
		}
		for _, j := range r.columns {
			weights[j] = 0
		}
	}
	return true
}

// outweighsSquares reports whether a product and its factors' squares, with the given weights, are indefinite by more
// than the noise.
func (e *Explorer) outweighsSquares(product int32, weights []float64, noise float64) bool {
	squareWeight := func(j int32) float64 {
		for _, k := range e.columns[j].curves {
			if e.columns[k].kind == lifted.Square {
				return weights[k]
			}
		}
		return 0
	}
	t := &e.columns[product]
	most := 2 * math.Sqrt(math.Abs(squareWeight(t.a)*squareWeight(t.b)))
	return math.Abs(weights[product]) > most*(1+tuning.MultiplierNoise)+noise
}

// closeAtMinimum offers the point at which the local solver has just converged, and tries its multipliers.
func (exactBackend) closeAtMinimum(ctx context.Context, e *Explorer) error {
	m, convex := e.readMinimum()
	gap := e.w.Gap
	if convex && gap.Sign() == 0 {
		closed, err := e.closeExactly(ctx, m)
		if closed || err != nil || e.system.Vars <= tuning.ExactOptimumVariables {
			return err
		}
		gap = e.w.Enough
	}
	// The point is inside its inequalities. Moving it onto them would chain them together, and its numbers with them.
	x := e.finder.x
	offered := convex && e.system.Vars > tuning.ExactOptimumVariables && e.offerAsItIs(ctx, x)
	if !offered {
		e.offer(ctx, x, local.Tolerance)
	}
	if !convex || gap.Sign() == 0 {
		return nil
	}
	_, err := e.closeWithin(ctx, m, gap)
	return err
}

// closeWithin ends the branch if the multipliers show that nothing in it beats the best point by more than the gap.
func (e *Explorer) closeWithin(ctx context.Context, m exact.Minimum, gap *big.Rat) (closed bool, err error) {
	best := e.w.Best()
	if best == nil {
		return false, nil
	}
	bound := e.w.CutoffFor(best.Value, gap)
	bounded := e.exact.BoundAt(ctx, m, bound, ratio.Sub(best.Value.Rat(), bound.Rat()))
	if !bounded || e.system.Grid != nil && !e.w.Settled() { // on a grid the cutoff is itself a better value
		return false, nil
	}
	return true, e.w.Close()
}

func (e *Explorer) closeExactly(ctx context.Context, near exact.Minimum) (closed bool, err error) {
	if !exact.IsQuadraticProgram(e.w.Model) {
		return false, nil
	}
	m, found := e.exact.Sharpen(ctx, near)
	if !found {
		return false, nil
	}
	e.w.Offer(m.Z[:e.system.Vars])
	return e.closeWithin(ctx, m, e.w.Gap)
}

func (e *Explorer) offerAsItIs(ctx context.Context, z []float64) bool {
	x, ok := e.rationals(z)
	if !ok || !(e.evaluate(z) < e.wanted()) {
		return false
	}
	p, err := e.w.Finder().Recover(ctx, x, nil)
	return err == nil && e.w.OfferPoint(p)
}

// A stationary is the Lagrangian, objective - Σ y·row, at a local minimum.
type stationary struct {
	*Explorer
	z       []float64
	y       []float64 // by fact of the model
	slopes  []float64 // by column: the Lagrangian's derivative, through all the columns made from it
	scale   float64   // the most that a typical move of one variable changes the objective
	weights []float64 // by term: its coefficient in Σ y·fact
}

// readMinimum returns the local solver's last point and multipliers, if the Lagrangian may be convex there.
func (e *Explorer) readMinimum() (m exact.Minimum, convex bool) {
	s, model := e.newStationary(), e.w.Model
	if !s.mayBeConvex() {
		return m, false
	}
	m.Z, m.Held, m.Y = make([]*big.Rat, len(model.Columns)), make([]int, len(model.Columns)), make([]*big.Rat, len(s.y))
	for i, y := range s.y {
		m.Y[i] = approx.Rat(y)
	}
	for j := range e.objective {
		if !model.Columns[j].IsBase() {
			continue
		}
		m.Z[j], m.Held[j] = approx.Rat(s.z[j]), s.heldSide(j)
		if m.Held[j] == 0 && e.isHuge(j) && !s.isCurved(j) {
			m.Loose = append(m.Loose, int(j))
		}
		m.Touches = append(m.Touches, s.touches(j)...)
	}
	return m, true
}

func (e *Explorer) newStationary() *stationary {
	model, n := e.w.Model, len(e.columns)
	s := &stationary{Explorer: e, z: e.finder.x, slopes: make([]float64, n), weights: make([]float64, n)}
	e.evaluate(s.z)
	e.differentiate(s.z, s.slopes)
	s.scale = tuning.MultiplierNoise * max(1, math.Abs(s.z[e.objective]))
	for j := range e.objective {
		if e.columns[j].source.IsBase() {
			s.scale = max(s.scale, math.Abs(s.slopes[j])*s.move(j))
		}
	}
	s.y, _ = e.finder.local.Multipliers()
	clear(s.slopes)
	s.slopes[e.objective] = 1
	for i, r := range e.modelRows {
		y := math.Ldexp(s.y[i], r.shift)
		if !r.equal && !s.isTight(r, y) {
			s.y[i] = 0
			continue
		}
		for k, j := range r.columns {
			s.slopes[j] -= y * r.values[k]
		}
	}
	e.pullBack(s.z, s.slopes)
	for _, definition := range model.Rows[model.ModelRows:] {
		s.y = append(s.y, s.slopes[definition.Terms[len(definition.Terms)-1].Column])
	}
	for j := range e.objective {
		s.weights[j] = -s.slopes[j]
	}
	return s
}

// move returns a typical move of a column.
func (s *stationary) move(j int32) float64 { return max(1, math.Abs(s.z[j])) }

// isTight reports whether a row's multiplier is larger than its slack, each on its own scale. At the end of the central
// path their product is tiny, so one of them is.
func (s *stationary) isTight(r *row, y float64) bool {
	reach := 0.0
	for k, j := range r.columns {
		reach = max(reach, math.Abs(r.values[k])*s.move(j))
	}
	return y*reach/s.scale > r.at(s.z)/reach
}

// heldSide makes the same test of a column's bounds.
func (s *stationary) heldSide(j int32) int {
	push := s.slopes[j] * s.move(j) * s.move(j) / s.scale
	switch {
	case s.lo[j] == s.hi[j]:
		return -1
	case int(j) >= s.system.Vars: // its definition's multiplier takes all of its slope
		return 0
	case push > max(s.z[j]-s.lo[j], 0):
		return -1
	case -push > max(s.hi[j]-s.z[j], 0):
		return 1
	}
	return 0
}

func (s *stationary) isCurved(j int32) bool {
	return slices.ContainsFunc(s.columns[j].curves, func(k int32) bool { return s.weights[k] != 0 })
}

// mayBeConvex reports whether each term of one column is, and each product with the squares of its factors.
func (s *stationary) mayBeConvex() bool {
	if slices.ContainsFunc(s.y, func(y float64) bool { return !finite(y) }) {
		return false
	}
	noise := tuning.MultiplierNoise * s.scale
	for _, k := range s.curves {
		wrongWay := s.weights[k]*float64(s.bend[k]) > 0 || s.bend[k] == 0
		if wrongWay && math.Abs(s.weights[k])*s.move(k) > noise {
			return false
		}
	}
	return !slices.ContainsFunc(s.products, func(k int32) bool { return s.outweighsSquares(k, s.weights, noise/s.move(k)) })
}

// touches returns a point on each side of a column's value, if it has a term other than its square. They are as near as
// they can be, given that the Lagrangian's slope must clearly change its sign between them. A side on which it never
// does gets the value itself, and needs a bound.
func (s *stationary) touches(j int32) (touches []step.Touch) {
	x := clamp(s.z[j], s.lo[j], s.hi[j])
	var curves []int32
	for _, k := range s.columns[j].curves {
		if s.weights[k] != 0 && s.columns[k].kind != lifted.Square {
			curves = append(curves, k)
		}
	}
	if len(curves) == 0 {
		return nil
	}
	if len(curves) == 1 && s.columns[curves[0]].kind == lifted.Abs { // it is its own tangent on each side
		far := approx.Number(2 * s.move(j))
		return []step.Touch{{Column: int(j), At: far.Neg()}, {Column: int(j), At: far}}
	}
	rise := func(to float64) (sum float64) {
		for _, k := range curves {
			_, here, _ := s.columns[k].Derivatives(x)
			_, there, _ := s.columns[k].Derivatives(to)
			sum += s.weights[k] * (here - there)
		}
		return sum
	}
	clearly := tuning.MultiplierNoise * s.scale / s.move(j)
	for _, side := range [2]float64{-1, 1} {
		at := x
		for reach := tuning.NearestTouch * s.move(j); reach < s.move(j); reach *= tuning.TouchGrowth {
			next := x + side*reach
			if next <= s.lo[j] || next >= s.hi[j] {
				break
			}
			if side*rise(next) > clearly {
				at = next
				break
			}
		}
		touches = append(touches, step.Touch{Column: int(j), At: approx.Number(at)})
	}
	return touches
}
