package sdp

import (
	"context"
	"math"
	"math/rand/v2"

	"example.org/certify/float/internal/vec"
	"example.org/certify/internal/search/tuning"
)

// A Solver holds the vectors and the multipliers of one program.
//
// Vectors are stored by coordinate: v[t·stride+i] is coordinate t of vector i. The unknowns u are not normalized. Each
// free index has rank + 1 of them, and its vector is the first rank of those over their norm. So the last takes up the
// slack of the ball, and is 0 for a binary variable and for the constant.
type Solver struct {
	*Program
	rank       int
	stride     int // of a row over all indices
	freeStride int // of a row over those up to Free
	forms      []float64
	cost       []float64 // the lower triangle of the products' coefficients

	u, v       []float64
	gram       []float64 // the lower triangle of the vectors' inner products
	hessian    []float64 // of the Lagrangian, over all indices
	constant   float64   // the Lagrangian is half the Hessian's quadratic form, plus this
	slopes     []float64 // of the Lagrangian, by coordinate of v
	radial     []float64 // by free index: the part of its slope that is along its vector
	inverse    []float64 // by free index: 1 over the norm of its unknowns
	coordinate []float64
	counting   []int32 // 0, 1, 2 and so on

	cuts    []cut
	known   map[[3]Factor]bool
	penalty float64
	scale   float64 // of the cost's coefficients
	moved   float64 // what the next multipliers gain: their squared change over twice the penalty

	// Triangles says whether the cuts may include those.
	Triangles bool
	memory    memory
	shift     float64 // what the last bound added to the diagonal
	random    *rand.Rand
}

// New returns a solver for p, with random vectors and no cuts.
func New(p *Program, seed uint64) *Solver {
	s := &Solver{Program: p, known: map[[3]Factor]bool{}, Triangles: true, random: rand.New(rand.NewPCG(seed, 0))}
	n := p.size()
	s.rank = min(p.Free+1, int(tuning.RankFactor*math.Sqrt(float64(p.Free)))+1)
	s.stride, s.freeStride = vec.Pad(n), vec.Pad(p.Free+1)
	s.cost, s.gram, s.hessian = make([]float64, n*s.stride), make([]float64, n*s.stride), make([]float64, n*s.stride)
	s.u, s.v, s.slopes = make([]float64, (s.rank+1)*s.freeStride), make([]float64, s.rank*s.stride), make([]float64, s.rank*s.stride)
	s.radial, s.inverse, s.coordinate = make([]float64, s.freeStride), make([]float64, s.freeStride), make([]float64, s.rank)
	s.forms = make([]float64, len(p.Forms)*s.freeStride)
	for i := range int32(n) {
		s.counting = append(s.counting, i)
	}
	for d, form := range p.Forms {
		copy(s.forms[d*s.freeStride:], form)
	}
	for _, e := range p.Cost {
		s.cost[s.place(e.I, e.J)] += e.Value
	}
	for t := range s.rank + 1 {
		for i := range p.Free + 1 {
			if t < s.rank || s.hasSlack(i) {
				s.u[t*s.freeStride+i] = s.random.NormFloat64()
			}
		}
	}
	s.memory = newMemory(len(s.u))
	s.scale = s.typicalCost()
	s.penalty = tuning.PenaltyShare * s.scale
	return s
}

// place returns where a product is in the lower triangle.
func (s *Solver) place(i, j int32) int32 { return max(i, j)*int32(s.stride) + min(i, j) }

func (s *Solver) hasSlack(i int) bool { return i > 0 && !s.Binary[i] }

// typicalCost returns the root mean square of the products' coefficients, over the free variables.
func (s *Solver) typicalCost() float64 {
	s.weigh()
	reduced, sum := s.reduced(), 0.0
	for i := 1; i <= s.Free; i++ {
		row := reduced[i*s.freeStride:][:s.freeStride]
		sum += vec.Dot(row, row) - row[0]*row[0]
	}
	if sum == 0 {
		return 1
	}
	return math.Sqrt(sum) / float64(s.Free)
}

// Scale returns the size of a typical coefficient of the cost.
func (s *Solver) Scale() float64 { return s.scale }

// Round minimizes over the vectors for a while, moves the multipliers, and renews the cuts. It returns an estimate of
// the bound. A certificate lags behind that by as much as the descent was inexact, and the more so the higher the
// penalty. So a round that is to polish descends for longer, and lowers the penalty.
func (s *Solver) Round(ctx context.Context, polish bool) (estimate float64) {
	s.condition()
	if polish {
		s.minimize(ctx, tuning.PolishingSteps, tuning.GradientFall*tuning.GradientFall)
	} else {
		s.minimize(ctx, tuning.RoundSteps, tuning.GradientFall)
	}
	estimate = s.value()
	s.updateWeights()
	if polish {
		s.penalty = max(s.penalty/2, tuning.LeastPenaltyShare*s.scale)
	} else {
		s.balance()
	}
	s.separate()
	return estimate
}

// balance raises the penalty if the descent has left far less to gain than the multipliers' move has gained, and lowers
// it in the opposite case.
func (s *Solver) balance() {
	left := vec.Dot(s.memory.gradient, s.memory.gradient)
	switch balanced := tuning.PenaltyBalance * s.moved; {
	case left < balanced/2:
		s.penalty = min(s.penalty*tuning.PenaltyGrowth, tuning.MostPenaltyShare*s.scale)
	case left > 2*balanced:
		s.penalty = max(s.penalty/tuning.PenaltyGrowth, tuning.PenaltyShare*s.scale)
	}
}

// condition prepares the unknowns for a descent. Their norms are free, and act as a diagonal preconditioner. A little
// noise lets the vectors leave a subspace, or the sphere, once that has become a saddle.
func (s *Solver) condition() {
	s.normalize()
	s.weigh()
	reduced := s.reduced()
	for i := range s.Free + 1 {
		size := s.penalty
		for _, h := range reduced[i*s.freeStride:][:s.Free+1] {
			size += math.Abs(h)
		}
		norm := math.Sqrt(size)
		for t := range s.rank + 1 {
			u := &s.u[t*s.freeStride+i]
			*u *= s.inverse[i]
			if t < s.rank || s.hasSlack(i) {
				*u += tuning.VectorNoise * (s.random.Float64() - 0.5)
			}
			if t == s.rank && s.hasSlack(i) && s.radial[i] > 0 {
				*u = max(math.Abs(*u), tuning.ReleasedSlack)
			}
			*u *= norm
		}
	}
}

// Mean returns the relaxation's value of an index.
func (s *Solver) Mean(i int) float64 { return s.gram[i*s.stride] }

// Spread returns how far a variable is from having one value: the sum of its squared covariances with the free ones.
func (s *Solver) Spread(i int) (sum float64) {
	for j := 1; j <= s.Free; j++ {
		covariance := s.gram[s.place(int32(i), int32(j))] - s.Mean(i)*s.Mean(j)
		sum += covariance * covariance
	}
	return sum
}
