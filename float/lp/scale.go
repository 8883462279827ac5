package lp

import (
	"math"
	"slices"
)

const (
	scalingPasses = 4
	// sample is how many values a median is taken of.
	sample = 63
	// maxUnit keeps products of units, and their reciprocals, in range.
	maxUnit = 0x1p300
	// negligible is the share of a row's largest element under which another
	// has no say in the scaling: it is likely to be rounding noise.
	negligible = 1e-12
	// lopsidedRatio is the ratio within a row that casts doubt on the units.
	lopsidedRatio = 1e-5
	// The typical bound is scaled into [2^leastExponent, 2^mostExponent], where
	// an absolute tolerance is neither coarse nor lost in rounding.
	leastExponent, mostExponent = -1, 10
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
	if f == 1 {
		return
	}
	s.unit[v] *= f
	s.cost[v] *= f
	s.x[v] /= f
	if v >= s.base {
		s.tally(v, -1)
		s.penalty[v] *= f
		s.tally(v, 1)
	}
	s.setInterval(v, s.lo[v]/f, s.hi[v]/f)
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
			if terms < 2 || finite(s.penalty[s.base+i]) {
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
		s.temper(shift, count)
	}
	for j, e := range shift {
		if math.Abs(e) <= 2 { // close enough to the others
			shift[j] = 0
		}
	}
	common := s.commonShift(shift)
	for j, e := range shift {
		e += common
		if bound, ok := s.boundExponent(j); ok && count[j] == 0 {
			e = min(e, bound-leastExponent) // no row objects to a finer unit
		}
		shift[j] = powerOfTwo(math.Ldexp(s.unit[j], int(math.Round(e)))) * reciprocal(s.unit[j])
	}
	return shift
}

// temper checks the shift of each column that lies in few rows, where one stray
// element could mislead it. It takes the middle one of three opinions: that of
// the rows, and those that would make its cost and its bounds typical.
func (s *Solver) temper(shift, rows []float64) {
	const enoughRows = 4
	var costs, bounds []float64
	for j := 0; j < s.n; j += 1 + s.n/sample {
		if s.cost[j] != 0 {
			costs = append(costs, exponent(s.cost[j])+shift[j])
		}
		if e, ok := s.boundExponent(j); ok {
			bounds = append(bounds, e-shift[j])
		}
	}
	cost, bound := median(costs), median(bounds)
	for j, count := range rows {
		if count >= enoughRows {
			continue
		}
		byCost, byBound, abstain := 0.0, 0.0, 2
		if s.cost[j] != 0 && finite(cost) {
			byCost, abstain = cost-exponent(s.cost[j]), abstain-1
		}
		if e, ok := s.boundExponent(j); ok && finite(bound) {
			byBound, abstain = e-bound, abstain-1
		}
		if abstain < 2 {
			shift[j] = min(max(shift[j], min(byCost, byBound)), max(byCost, byBound))
		}
	}
}

// boundExponent returns the exponent of the larger finite bound of v, unless
// there is none but zero.
func (s *Solver) boundExponent(v int) (e float64, ok bool) {
	size := 0.0
	for _, b := range [2]float64{s.lo[v], s.hi[v]} {
		if finite(b) {
			size = max(size, math.Abs(b))
		}
	}
	if size == 0 {
		return 0, false
	}
	return exponent(size), true
}

// commonShift returns what to add to the exponents of all units to bring the
// typical bound into range. Bounds are often far too wide and seldom too
// narrow, so it trusts the columns or the rows, whichever have smaller ones.
func (s *Solver) commonShift(shift []float64) float64 {
	var columns, rows []float64
	for j, by := range shift {
		if e, ok := s.boundExponent(j); ok {
			columns = append(columns, e-by)
		}
	}
	for i := range s.rows {
		r, largest := &s.rows[i], -inf()
		for t, j := range r.index {
			largest = max(largest, exponent(r.value[t])+shift[j])
		}
		if e, ok := s.boundExponent(s.base + i); ok && largest > -1000 && e-largest > exponent(negligible) {
			rows = append(rows, e-largest)
		}
	}
	typical := min(median(columns), median(rows))
	if !finite(typical) {
		return 0
	}
	return math.Round(typical - min(max(typical, leastExponent), mostExponent))
}

// median returns the median of an even sample of v, or +Inf if v is empty.
func median(v []float64) float64 {
	if len(v) == 0 {
		return inf()
	}
	if len(v) > sample {
		for t := range sample {
			v[t] = v[t*len(v)/sample]
		}
		v = v[:sample]
	}
	slices.Sort(v)
	return v[len(v)/2]
}
