package sdp

import (
	"math"

	"example.org/certify/float/internal/vec"
	"example.org/certify/internal/search/tuning"
)

// A Certificate shows a lower bound, up to rounding, by the identity
//
//	cost = Bound + the weighted cuts + the squares + Σ (index - its form)·Excess + Σ hᵢ(sᵢ).
//
// Each hᵢ is a parabola that is nonnegative where its free variable may be, and the rest is plainly so.
type Certificate struct {
	Bound float64

	solver *Solver
	matrix []float64 // the Lagrangian's Hessian over the free variables
	// What follows is by free variable, from 0. The matrix plus the diagonal is positive definite, and stays so without
	// what is kept. Then hᵢ is kept·(s - centre)²/2 + diagonal·(1 - s²)/2.
	diagonal, kept, centre []float64
	factors                *cholesky
}

// Certify returns the certificate of the present multipliers, or nil if the numbers have gone wrong. It holds until the
// next round.
//
// The vectors' radial slopes are the multipliers of their balls. With those on its diagonal the Hessian is nearly
// semidefinite, and a shift makes it definite. The bound is concave in that shift.
func (s *Solver) Certify() *Certificate {
	s.weigh()
	reduced := s.reduced()
	var best *Certificate
	try := func(shift float64) bool {
		c := s.shifted(reduced, shift)
		better := c != nil && (best == nil || c.Bound > best.Bound)
		if better {
			best, s.shift = c, shift
		}
		return better
	}
	least := tuning.LeastShift * s.penalty
	first := max(s.shift, least)
	for shift, trials := first, 0; best == nil; shift, trials = shift*tuning.ShiftGrowth, trials+1 {
		if trials == tuning.ShiftTrials {
			return nil
		}
		try(shift)
	}
	for falling := s.shift == first; falling && s.shift > least; {
		falling = try(s.shift / tuning.ShiftGrowth)
	}
	for ratio := math.Sqrt(tuning.ShiftGrowth); ratio > tuning.ShiftPrecision; ratio = math.Sqrt(ratio) {
		if lower := try(s.shift / ratio); !lower && s.shift > least {
			try(s.shift * ratio)
		}
	}
	return best
}

func (s *Solver) shifted(reduced []float64, shift float64) *Certificate {
	n := s.Free
	c := &Certificate{solver: s, matrix: reduced[s.freeStride+1:], diagonal: make([]float64, n), kept: make([]float64, n), factors: newCholesky(n)}
	c.Bound = s.constant + reduced[0]/2
	downhill := make([]float64, n)
	for i := range n {
		c.diagonal[i] = -s.radial[i+1]
		if s.hasSlack(i + 1) {
			c.diagonal[i] = max(c.diagonal[i], 0)
		}
		c.diagonal[i] += shift
		c.Bound -= c.diagonal[i] / 2
		downhill[i] = -reduced[i+1]
	}
	if !c.factors.factor(c.matrix, s.freeStride, c.diagonal) {
		return nil
	}
	y := c.factors.forward(downhill, 0)
	c.Bound -= vec.Dot(y, y) / 2
	c.centre = c.factors.backward(y)
	if math.IsNaN(c.Bound) || math.IsInf(c.Bound, 0) {
		return nil
	}
	return c
}

// Sharpen moves as much curvature as it can from the squares to the parabolas, which then confine their variables.
func (c *Certificate) Sharpen() {
	n, trial := len(c.kept), newCholesky(len(c.kept))
	pivots, diagonal := c.factors.pivotsLast(), make([]float64, n)
	for share := 0.5; share*float64(2*n) > 1; share /= 2 { // 1/n of each pivot can always be taken
		for i := range diagonal {
			diagonal[i] = c.diagonal[i] - share*pivots[i]
		}
		if trial.factor(c.matrix, c.solver.freeStride, diagonal) {
			for i := range c.kept {
				c.kept[i] = share * pivots[i]
			}
			c.factors = trial
			return
		}
	}
}

// Range returns an interval that holds a free variable wherever the cost is at most room above the bound.
func (c *Certificate) Range(index int, room float64) (lo, hi float64) {
	kept, diagonal, centre := c.kept[index-1], c.diagonal[index-1], c.centre[index-1]
	if !c.solver.hasSlack(index) {
		diagonal = 0 // its term is 0 at both values
	}
	// From the end -1 the parabola less the room is a + b·t + c·t², and likewise from the other.
	inset := func(centre float64) float64 {
		a, b, curve := kept*(1+centre)*(1+centre)/2-room, diagonal-kept*(1+centre), (kept-diagonal)/2
		root := math.Sqrt(b*b-4*a*curve) - b
		if a <= 0 || !(root > 0) {
			return 0
		}
		return min(2*a/root, 2)
	}
	return -1 + inset(centre), 1 - inset(-centre)
}

// Squares returns the forms, over the indices up to Free, whose squares are in the identity.
func (c *Certificate) Squares() [][]float64 {
	n := len(c.kept)
	squares := make([][]float64, n)
	for k := range squares {
		form := make([]float64, n+1)
		for i := k; i < n; i++ {
			form[i+1] = c.factors.row(i)[k] / math.Sqrt2
			form[0] -= form[i+1] * c.centre[i]
		}
		squares[k] = form
	}
	return squares
}

// Cuts returns the cuts in the identity.
func (c *Certificate) Cuts() []Cut { return c.solver.Cuts() }

// Excess returns the form, over all indices, that multiplies a dependent index less its form. With y the indices and
// y' what their forms give, y·H·y - y'·H·y' is (y - y')·H·(y + y').
func (c *Certificate) Excess(index int) []float64 {
	s := c.solver
	excess := make([]float64, s.stride)
	s.substituted(excess[:s.freeStride], index)
	for j, h := range s.hessian[index*s.stride:][:s.size()] {
		excess[j] = (excess[j] + h) / 2
	}
	return excess[:s.size()]
}
