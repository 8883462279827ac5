package sdp

import "math"

// Sample returns a value for each variable: its mean, plus spread times a Gaussian with the relaxation's covariances,
// as in Goemans and Williamson's rounding.
func (s *Solver) Sample(spread float64) []float64 {
	along := make([]float64, s.Bounded+1)
	for t := range s.rank {
		normal := s.random.NormFloat64()
		for i := range along {
			along[i] += normal * s.v[t*s.stride+i]
		}
	}
	x := make([]float64, len(along))
	for i := range x {
		mean := s.Mean(i)
		x[i] = min(max(mean+spread*(along[i]-mean*along[0]), -1), 1)
	}
	return x
}

// Descend improves a point of a program with no constraints, one variable at a time, and returns its cost.
func (s *Solver) Descend(x []float64) float64 {
	const sweeps, settled = 50, 1e-12
	x[0] = 1
	slope := make([]float64, len(x)) // of the products of two different indices
	add := func(i int, change float64) {
		for j := range slope {
			if j != i {
				slope[j] += change * s.cost[s.place(int32(i), int32(j))]
			}
		}
	}
	for i, value := range x {
		add(i, value)
	}
	for sweep, moved := 0, true; moved && sweep < sweeps; sweep++ {
		moved = false
		for i := 1; i < len(x); i++ {
			best := -math.Copysign(1, slope[i])
			if square := s.cost[i*s.stride+i]; square > 0 && s.hasSlack(i) {
				best = min(max(-slope[i]/(2*square), -1), 1)
			}
			if math.Abs(best-x[i]) > settled {
				add(i, best-x[i])
				x[i], moved = best, true
			}
		}
	}
	cost := 0.0
	for i, value := range x {
		cost += value * (slope[i]/2 + value*s.cost[i*s.stride+i])
	}
	return cost
}

// Vector returns the vector of an index.
func (s *Solver) Vector(i int) []float64 {
	v := make([]float64, s.rank)
	for t := range v {
		v[t] = s.v[t*s.stride+i]
	}
	return v
}

// SetVector starts a free index near the given vector, which may have any length.
func (s *Solver) SetVector(i int, v []float64) {
	const noise = 0.01
	square := 0.0
	for t := range s.rank {
		u := noise * s.random.NormFloat64()
		if t < len(v) {
			u += v[t]
		}
		s.u[t*s.freeStride+i], square = u, square+u*u
	}
	if s.hasSlack(i) {
		s.u[s.rank*s.freeStride+i] = math.Sqrt(max(1-square, noise*noise))
	}
}
