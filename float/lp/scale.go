package lp

import "math"

const (
	scalingPasses = 4
	// maxUnit keeps products of units, and their reciprocals, in range.
	maxUnit = 0x1p300
	// negligible is the share of a row's largest element under which another
	// has no say in the scaling: it is likely to be rounding noise.
	negligible = 1e-12
)

// powerOfTwo rounds x down to a power of two, or returns 1 if x has no size.
func powerOfTwo(x float64) float64 {
	switch {
	case !(x > 0) || !finite(x):
		return 1
	case x > maxUnit:
		return maxUnit
	case x < 1/maxUnit:
		return 1 / maxUnit
	}
	return math.Float64frombits(math.Float64bits(x) & infinityBits)
}

// reciprocal returns 1/x for a power of two.
func reciprocal(x float64) float64 { return math.Float64frombits(2046<<52 - math.Float64bits(x)) }

// exponent approximates log₂|x| to within 0.09.
func exponent(x float64) float64 {
	return float64(int64(math.Float64bits(math.Abs(x))))/(1<<52) - 1023
}

// rescale changes the units of the columns so that the elements of each row are
// of like size, and those of the rows so that the largest is near 1. Units are
// powers of two, so nothing is rounded.
func (s *Solver) rescale() {
	factor := s.columnFactors()
	for j, f := range factor {
		s.changeUnit(j, f)
	}
	for i := range s.rows {
		r, largest := &s.rows[i], 0.0
		for t, j := range r.index {
			r.value[t] *= factor[j]
			largest = max(largest, math.Abs(r.value[t]))
		}
		f := powerOfTwo(largest)
		for t := range r.value {
			r.value[t] *= reciprocal(f)
		}
		s.changeUnit(s.base+i, f)
	}
	s.xCurrent, s.dCurrent = false, false
}

func (s *Solver) changeUnit(v int, f float64) {
	s.unit[v] *= f
	s.cost[v] *= f
	s.penalty[v] *= f
	s.lo[v] /= f
	s.hi[v] /= f
	s.x[v] /= f
	s.place(v, s.state[v])
}

// columnFactors balances the mean exponents of rows and columns in turn.
func (s *Solver) columnFactors() []float64 {
	shift, sum, count := make([]float64, s.n), make([]float64, s.n), make([]float64, s.n)
	for range scalingPasses {
		clear(sum)
		clear(count)
		for i := range s.rows {
			r := &s.rows[i]
			total, terms := 0.0, 0.0
			for t, j := range r.index {
				if math.Abs(r.value[t]) > negligible {
					total += exponent(r.value[t]) + shift[j]
					terms++
				}
			}
			if terms < 2 {
				continue
			}
			mean := total / terms
			for t, j := range r.index {
				if math.Abs(r.value[t]) > negligible {
					sum[j] += mean - exponent(r.value[t])
					count[j]++
				}
			}
		}
		for j, c := range count {
			if c > 0 {
				shift[j] = sum[j] / c
			}
		}
	}
	for j, e := range shift {
		// A column that is within a factor of four of the others is left alone.
		if shift[j] = 1; math.Abs(e) > 2 {
			shift[j] = math.Ldexp(1, int(math.Round(e)))
		}
	}
	return shift
}
