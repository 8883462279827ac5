// Package vec holds the float64 vector kernels of the simplex method.
//
// A vector's length must be a multiple of Lanes, unless a kernel says
// otherwise, and no operand may be shorter than the first. A matrix is stored
// by rows, stride elements apart. On amd64 the kernels use AVX2 and FMA where
// the processor has them, so their last bits depend on the machine.
package vec

import "math"

// Lanes divides the length of every vector.
const Lanes = 4

// Pad rounds n up to a multiple of Lanes.
func Pad(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// A key is a positive float64 whose low bits hold an index, so that the least
// of several keys also tells where it came from.
const (
	indexMask = MaxLen - 1
	leastKey  = 0x1p-900

	// MaxLen bounds the length of a vector that is searched through keys.
	MaxLen = 1 << 24
	// NoKey is at most the key of an element that never reaches a bound.
	NoKey = 0x1p1000
)

// Index returns the position that a key was made for.
func Index(key float64) int { return int(math.Float64bits(key) & indexMask) }

func makeKey(value float64, i int) float64 {
	return math.Float64frombits(math.Float64bits(value)&^indexMask | uint64(i))
}

func axpyGo(y []float64, a float64, x []float64) {
	for i, v := range x[:len(y)] {
		y[i] += a * v
	}
}

func dotGo(x, y []float64) float64 {
	sum := 0.0
	for i, v := range y[:len(x)] {
		sum += x[i] * v
	}
	return sum
}

func maxAbsGo(x []float64) float64 {
	most := 0.0
	for _, v := range x {
		if v = math.Abs(v); v > most {
			most = v
		}
	}
	return most
}

func combineGo(out, matrix []float64, stride int, rows []int32, coef []float64) {
	for t, i := range rows {
		axpyGo(out, coef[t], matrix[int(i)*stride:])
	}
}

func dotsGo(out, matrix []float64, stride int, x []float64) {
	for i := range out {
		out[i] = dotGo(x, matrix[i*stride:])
	}
}

func rankOneGo(matrix []float64, stride int, u []float64, a float64, v []float64) {
	for i, f := range u {
		if f != 0 {
			axpyGo(matrix[i*stride:][:len(v)], a*f, v)
		}
	}
}

func worstGo(x, lo, hi, weight []float64, tol float64) int {
	best := 0.0
	for i, v := range x {
		if e := max(lo[i]-v, v-hi[i]); e > tol {
			best = max(best, makeKey(min(e*e/weight[i]+leastKey, NoKey), i))
		}
	}
	if !(best > 0) {
		return -1
	}
	return Index(best)
}

func ratiosGo(keys, x, dx, lo, hi []float64, sign, tol, tiny float64) float64 {
	for i := range keys {
		ratio := NoKey
		if a := sign * dx[i]; a > tiny {
			ratio = (hi[i] - x[i] + tol) / a
		} else if a < -tiny {
			ratio = (x[i] - lo[i] + tol) / -a
		}
		if !(ratio < NoKey) {
			ratio = NoKey
		}
		keys[i] = makeKey(max(ratio, leastKey), i)
	}
	return nextGo(keys, 0)
}

func nextGo(keys []float64, after float64) float64 {
	least := NoKey
	for _, key := range keys {
		if key > after && key < least {
			least = key
		}
	}
	return least
}

func steepestGo(weight, dx, tau []float64, a, b, floor float64) {
	for i, w := range weight {
		if w += dx[i] * (a*dx[i] + b*tau[i]); w > floor {
			weight[i] = w
		} else {
			weight[i] = floor
		}
	}
}

func devexGo(weight, dx []float64, a float64) {
	for i, w := range weight {
		if v := a * dx[i] * dx[i]; v > w {
			weight[i] = v
		}
	}
}
