package vec

// Axpy adds a·x to y.
func Axpy(y []float64, a float64, x []float64) { axpyGo(y, a, x) }

// Dot returns x·y.
func Dot(x, y []float64) float64 { return dotGo(x, y) }

// MaxAbs returns the largest magnitude in x, passing over NaN.
func MaxAbs(x []float64) float64 { return maxAbsGo(x) }

// Combine adds coef[t] times row rows[t] of the matrix to out, for any number
// of rows. The caller vouches that they lie within the matrix.
func Combine(out, matrix []float64, stride int, rows []int32, coef []float64) {
	combineGo(out, matrix, stride, rows, coef)
}

// Dots sets out[i] to the product of row i with x.
func Dots(out, matrix []float64, stride int, x []float64) { dotsGo(out, matrix, stride, x) }

// RankOne adds a·u[i]·v to row i, for a u of any length.
func RankOne(matrix []float64, stride int, u []float64, a float64, v []float64) {
	rankOneGo(matrix, stride, u, a, v)
}

// Worst returns the i with the largest e²/weight[i], where e > tol is the
// distance from x[i] to [lo[i], hi[i]], or -1 if there is none.
func Worst(x, lo, hi, weight []float64, tol float64) int { return worstGo(x, lo, hi, weight, tol) }

// Ratios sets keys[i] to the key of the step t at which x[i] + t·sign·dx[i]
// leaves [lo[i]-tol, hi[i]+tol], and returns the least key. A dx[i] no larger
// than tiny counts as zero. The sign is 1 or -1.
func Ratios(keys, x, dx, lo, hi []float64, sign, tol, tiny float64) float64 {
	return ratiosGo(keys, x, dx, lo, hi, sign, tol, tiny)
}

// Next returns the least key above after, or NoKey.
func Next(keys []float64, after float64) float64 { return nextGo(keys, after) }

// Steepest adds a·dx[i]² + b·dx[i]·tau[i] to weight[i], stopping at floor.
func Steepest(weight, dx, tau []float64, a, b, floor float64) {
	steepestGo(weight, dx, tau, a, b, floor)
}

// Devex raises weight[i] to a·dx[i]².
func Devex(weight, dx []float64, a float64) { devexGo(weight, dx, a) }
