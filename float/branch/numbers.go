package branch

import (
	"math"

	"example.org/certify/internal/search/tuning"
)

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func clamp(x, lo, hi float64) float64 {
	if x < lo {
		return lo
	}
	if x > hi {
		return hi
	}
	return x
}

// inside returns a point well inside an interval.
func inside(lo, hi float64) float64 {
	switch {
	case finite(lo) && finite(hi):
		return lo + (hi-lo)/2
	case finite(lo):
		return lo + max(1, math.Abs(lo))
	case finite(hi):
		return hi - max(1, math.Abs(hi))
	}
	return 0
}

// isFractional reports whether x is too far from an integer to count as one.
func isFractional(x float64) bool { return math.Abs(x-math.Round(x)) > tuning.Integral }
