package sdp

import (
	"math"

	"example.org/certify/float/internal/vec"
)

// The augmented Lagrangian. A constraint g ≥ 0 with the multiplier μ adds (μ₊² - μ²)/2ρ to the cost, where
// μ₊ = max(0, μ - ρ·g) is also its next multiplier. The slope is that of the plain Lagrangian with the multipliers μ₊.

// A cut is a Cut multiplied out: a constant plus three entries of the lower triangle.
type cut struct {
	places   [3]int32
	equal    bool
	coefs    [3]float32
	constant float32
	Cut
}

func (s *Solver) newCut(c Cut) cut {
	f := c.Factors
	i, j, k := f[0].Index, f[1].Index, f[2].Index
	a, b, third := float32(f[0].sign()), float32(f[1].sign()), float32(f[2].sign())
	switch {
	case int(j) > s.Bounded:
		return cut{Cut: c, places: [3]int32{s.place(i, j)}, coefs: [3]float32{1}}
	case int(i) > s.Bounded:
		return cut{Cut: c, places: [3]int32{s.place(i, 0), s.place(i, j)}, coefs: [3]float32{1, b}}
	}
	places := [3]int32{s.place(i, j), s.place(i, k), s.place(j, k)}
	return cut{Cut: c, places: places, coefs: [3]float32{a * b, a * third, b * third}, constant: 1, equal: i == j && s.Binary[i]}
}

func (c *cut) at(gram []float64) float64 {
	return float64(c.constant) + float64(c.coefs[0])*gram[c.places[0]] + float64(c.coefs[1])*gram[c.places[1]] + float64(c.coefs[2])*gram[c.places[2]]
}

// subtract takes a multiple of the cut's entries from a lower triangle.
func (c *cut) subtract(triangle []float64, weight float64) {
	triangle[c.places[0]] -= weight * float64(c.coefs[0])
	triangle[c.places[1]] -= weight * float64(c.coefs[1])
	triangle[c.places[2]] -= weight * float64(c.coefs[2])
}

// next returns the multiplier that follows weight, for a constraint of the given value.
func (s *Solver) next(weight, value float64, equal bool) float64 {
	weight -= s.penalty * value
	if weight < 0 && !equal {
		return 0
	}
	return weight
}

// normalize sets the vectors from the unknowns.
func (s *Solver) normalize() {
	clear(s.inverse)
	for t := range s.rank + 1 {
		for i, u := range s.u[t*s.freeStride:][:len(s.inverse)] {
			s.inverse[i] += u * u
		}
	}
	for i, square := range s.inverse[:s.Free+1] {
		s.inverse[i] = 1 / math.Sqrt(square)
	}
	for t := range s.rank {
		v := s.v[t*s.stride:][:s.stride]
		vec.Mul(v[:s.freeStride], s.u[t*s.freeStride:], s.inverse)
		for d := range s.Forms {
			v[s.Free+1+d] = vec.Dot(s.forms[d*s.freeStride:][:s.freeStride], v)
		}
	}
}

// multiply sets the inner products.
func (s *Solver) multiply() {
	for i := range s.size() {
		for t := range s.coordinate {
			s.coordinate[t] = s.v[t*s.stride+i]
		}
		row := s.gram[i*s.stride:][:vec.Pad(i+1)]
		clear(row)
		vec.Combine(row, s.v, s.stride, s.counting[:s.rank], s.coordinate)
	}
}

// mirror turns the Hessian from a lower triangle of coefficients into the symmetric matrix.
func (s *Solver) mirror() {
	for i := range s.size() {
		row := s.hessian[i*s.stride:][:i+1]
		for j, h := range row {
			s.hessian[j*s.stride+i] = h
		}
		row[i] *= 2
	}
}

// weigh sets the Hessian and the constant of the plain Lagrangian.
func (s *Solver) weigh() {
	copy(s.hessian, s.cost)
	s.constant = 0
	for k := range s.cuts {
		c := &s.cuts[k]
		c.subtract(s.hessian, c.Weight)
		s.constant -= c.Weight * float64(c.constant)
	}
	s.mirror()
}

// augment is weigh for the next multipliers. It returns the augmented Lagrangian less half the Hessian's quadratic form.
func (s *Solver) augment() float64 {
	copy(s.hessian, s.cost)
	gram, hessian := s.gram, s.hessian
	constant, rest := 0.0, 0.0 // the rest is (μ₊² - μ²)/2ρ + μ₊·g, which is -(μ₊ - μ)²/2ρ
	for k := range s.cuts {
		c := &s.cuts[k]
		weight := s.next(c.Weight, c.at(gram), c.equal)
		rest += (weight - c.Weight) * (weight - c.Weight)
		if weight != 0 {
			c.subtract(hessian, weight)
			constant -= weight * float64(c.constant)
		}
	}
	s.mirror()
	s.constant, s.moved = constant, rest/(2*s.penalty)
	return constant - s.moved
}

// evaluate returns the augmented Lagrangian at the unknowns, and sets its gradient.
func (s *Solver) evaluate(gradient []float64) float64 {
	s.normalize()
	s.multiply()
	value := s.augment()
	clear(s.slopes)
	clear(s.radial)
	for t := range s.rank {
		v, slope := s.v[t*s.stride:][:s.stride], s.slopes[t*s.stride:][:s.stride]
		vec.Combine(slope, s.hessian, s.stride, s.counting, v)
		value += vec.Dot(slope, v) / 2

		free := gradient[t*s.freeStride:][:s.freeStride]
		clear(free[copy(free, slope[:s.Free+1]):])
		vec.Combine(free, s.forms, s.freeStride, s.counting[:len(s.Forms)], slope[s.Free+1:])
		for i, g := range free {
			s.radial[i] += g * v[i]
		}
	}
	clear(gradient[s.rank*s.freeStride:])
	for t := range s.rank + 1 {
		g, u := gradient[t*s.freeStride:][:len(s.inverse)], s.u[t*s.freeStride:][:len(s.inverse)]
		for i, inverse := range s.inverse {
			g[i] = (g[i] - s.radial[i]*u[i]*inverse) * inverse
		}
	}
	return value
}

// value returns the plain Lagrangian at the vectors last evaluated, with the next multipliers.
func (s *Solver) value() float64 { return s.constant + vec.Dot(s.slopes, s.v)/2 }

func (s *Solver) updateWeights() {
	for k := range s.cuts {
		c := &s.cuts[k]
		c.Weight = s.next(c.Weight, c.at(s.gram), c.equal)
	}
}

// substituted returns row i of the Hessian with each dependent index replaced by its form.
func (s *Solver) substituted(out []float64, i int) {
	row := s.hessian[i*s.stride:][:s.stride]
	clear(out[copy(out, row[:s.Free+1]):])
	vec.Combine(out, s.forms, s.freeStride, s.counting[:len(s.Forms)], row[s.Free+1:])
}

// reduced returns the Hessian over the indices up to Free.
func (s *Solver) reduced() []float64 {
	if len(s.Forms) == 0 {
		return s.hessian
	}
	half := make([]float64, s.size()*s.freeStride)
	for i := range s.size() {
		s.substituted(half[i*s.freeStride:][:s.freeStride], i)
	}
	for d, form := range s.Forms {
		vec.RankOne(half, s.freeStride, form, 1, half[(s.Free+1+d)*s.freeStride:][:s.freeStride])
	}
	return half
}
