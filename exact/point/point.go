// Package point turns approximate solutions into exactly feasible ones.
//
// [Finder.Recover] guesses which bounds and rows hold with equality, solves those exactly, and gives the remaining
// variables short values. If that point is not feasible it looks for the nearest one that is, by exact linear
// programs in which tangents stand for the nonlinear rows. Guesses use word-size integer arithmetic; what is
// returned has always passed [lifted.System.Evaluate].
//
// Under a nonlinear equality it uses Newton's method instead, and returns a rational point if it can. Otherwise it
// returns a box that has passed [existence.Prove].
package point

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"sync/atomic"

	"example.org/certify/exact/lp"

	"example.org/certify/exact/enclose"
	"example.org/certify/exact/linear"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// Reach is how many tolerances a variable may move in [Finder.Recover]. Meeting a row can take many times the
// distance by which it was missed.
const Reach = 1 << 12

// ErrNotFound is wrapped by the error when no feasible point was found. It does not prove that none exists.
var ErrNotFound = errors.New("no exactly feasible point was found nearby")

// A Point is exactly feasible, unless it has a Witness: it is then the centre of a box that holds a feasible point.
// Its numbers may be shared with the system and the input, and must not be changed.
type Point struct {
	X       []*big.Rat       // the system's variables
	Value   enclose.Interval // the objective column, all over the box if there is one
	Witness *step.Witness
}

// A Finder finds feasible points of one system. It is safe for concurrent use.
type Finder struct {
	// Guide, if not nil, does the pivoting of the larger linear programs. It must be set before the first use.
	Guide lp.Guide

	system    *lifted.System
	variables []variable
	planes    []plane
	nonlinear []lifted.Form // each must be ≥ 0
	equations bool          // some equality is not linear
	poles     bool          // some function is infinite at 0
	paired    bool          // two nonlinear inequalities make an equality
	closed    bool          // bounds stay on poles, where they are otherwise moved just off them
	flat      affineColumns
	whole     func() *trial
	unproved  atomic.Pointer[Unproved]
	shapes    []shape // by column
	gradient  func() []linear.Row
}

// New prepares a Finder for s, in time proportional to its size.
func New(s *lifted.System) *Finder {
	f := &Finder{system: s}
	f.classify()
	return f
}

// Recover returns a feasible point close to x, which has a value for each variable of the system.
//
// The tolerance says how far each value may be from the one that was meant, relative to max(1, |value|); nil is 0.
// Integers are rounded. Bounds and linear rows within tolerance are met exactly, so a point near a vertex becomes
// that vertex. No variable moves by more than Reach tolerances, except that where nonlinear rows leave no interior
// it may move by the tolerance's square root. So success does not show that x was feasible within the tolerance:
// a caller who judges x must measure that in the model's own rows. The error wraps ErrNotFound, or is that of ctx.
func (f *Finder) Recover(ctx context.Context, x []*big.Rat, tolerance *big.Rat) (Point, error) {
	g, err := f.newGuess(x)
	if err != nil {
		return Point{}, err
	}
	tol := noise
	if tolerance != nil {
		tol = dyadic.Max(tol, approximate(tolerance))
	}
	reach := dyadic.MulUp(tol, dyadic.Int(Reach))
	if !g.within(g.x, reach) {
		return Point{}, fmt.Errorf("%w: a variable is far from its bounds or from an integer", ErrNotFound)
	}
	if f.equations {
		return f.solveEquations(ctx, g, tol, reach)
	}
	// If that fails, snapping may have spoiled a point that was inside. Or, where a row such as x² ≤ 0 touches its
	// bound, missing it by tol is missing the point by √tol.
	_, root, _ := dyadic.Sqrt(tol)
	for _, attempt := range [][2]dyadic.Number{{tol, reach}, {noise, reach}, {root, dyadic.Max(reach, root)}} {
		var p Point
		p, err = f.recover(ctx, g, attempt[0], attempt[1])
		if !errors.Is(err, ErrNotFound) || errors.Is(err, errLinear) || len(f.nonlinear) == 0 && !f.poles {
			return p, err
		}
	}
	if f.paired {
		return f.solveEquations(ctx, g, tol, reach)
	}
	return Point{}, err
}

func (f *Finder) recover(ctx context.Context, g *guess, tol, reach dyadic.Number) (Point, error) {
	x := f.snap(ctx, g, tol, digitsFor(tol))
	if !g.within(x, reach) {
		x = g.x
	}
	p, err := f.judge(x)
	if err == nil || errors.Is(err, function.ErrUndefined) && tol != noise && f.poles { // snapped onto a pole
		return p, err
	}
	p, err = f.repair(ctx, x, tol)
	if err == nil && !g.within(p.X, reach) {
		return Point{}, fmt.Errorf("%w: the nearest one found is too far away", ErrNotFound)
	}
	return p, err
}

// Nearest returns a feasible point with the integers of x rounded, however far from x it has to be. With linear
// rows alone it finds one whenever one exists, and least in a weighted sum of the distances moved.
func (f *Finder) Nearest(ctx context.Context, x []*big.Rat) (Point, error) {
	g, err := f.newGuess(x)
	if err != nil {
		return Point{}, err
	}
	if p, err := f.judge(g.x); err == nil {
		return p, nil
	}
	tol := dyadic.Number{M: 1, E: -30}
	if f.HasEquations() {
		return f.solveEquations(ctx, g, tol, dyadic.Number{M: 1, E: 64})
	}
	return f.repair(ctx, g.x, tol)
}

func (f *Finder) judge(x []*big.Rat) (Point, error) {
	value, err := f.system.Evaluate(x)
	if err != nil {
		return Point{}, fmt.Errorf("%w: %w", ErrNotFound, err)
	}
	return Point{X: x, Value: value}, nil
}

// noise is the least tolerance. It covers the rounding of a float64 and of our own sums.
var noise = dyadic.Number{M: 1, E: -50}

// A guess is a point with its integers rounded and its bounds enforced.
type guess struct {
	x           []*big.Rat
	given, near []dyadic.Number // the point as given, and x followed by a 1
}

func (f *Finder) newGuess(given []*big.Rat) (*guess, error) {
	n := len(f.variables)
	if len(given) != n {
		return nil, fmt.Errorf("%w: the point has %d values and the model has %d variables", ErrNotFound, len(given), n)
	}
	g := &guess{make([]*big.Rat, n), make([]dyadic.Number, n), make([]dyadic.Number, n+1)}
	half := big.NewRat(1, 2)
	for j, x := range given {
		if x == nil {
			x = ratio.Int(0)
		}
		v, near := &f.variables[j], approximate(x)
		g.given[j] = near
		if v.integer && !x.IsInt() {
			x = ratio.Floor(ratio.Add(x, half))
			near = approximate(x)
		}
		for side, b := range v.bounds {
			if b.exact != nil && b.passedBy(x, near, 2*side-1) {
				x, near = b.exact, b.near
			}
		}
		g.x[j], g.near[j] = x, near
	}
	g.near[n] = dyadic.Int(1)
	return g, nil
}

// within reports whether x is within the relative distance reach of the point as given.
func (g *guess) within(x []*big.Rat, reach dyadic.Number) bool {
	for j, v := range x {
		near := g.near[j]
		if v != g.x[j] {
			near = approximate(v)
		}
		if near != g.given[j] && distance(near, g.given[j]).Cmp(dyadic.MulUp(reach, scale(g.given[j]))) > 0 {
			return false
		}
	}
	return true
}

func approximate(r *big.Rat) dyadic.Number {
	if r.IsInt() && r.Num().BitLen() < dyadic.Bits {
		return dyadic.Int(r.Num().Int64())
	}
	x, _ := dyadic.Below(r)
	return x
}

func distance(a, b dyadic.Number) dyadic.Number { return dyadic.AddDown(a, b.Neg()).Abs() }

// scale returns max(1, |x|).
func scale(x dyadic.Number) dyadic.Number {
	if x.M == 0 || x.Magnitude() <= 0 {
		return dyadic.Int(1)
	}
	return x.Abs()
}
