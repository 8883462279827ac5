package sdp

import (
	"math"

	"example.org/certify/float/internal/vec"
)

// A cholesky is the lower triangular L of a matrix L·L', by rows and with zeros above the diagonal.
type cholesky struct {
	n, stride int
	l         []float64
}

func newCholesky(n int) *cholesky {
	return &cholesky{n: n, stride: vec.Pad(n), l: make([]float64, n*vec.Pad(n))}
}

func (c *cholesky) row(i int) []float64 { return c.l[i*c.stride:][:vec.Pad(i+1)] }

// factor takes a matrix by rows, with a diagonal added. It reports whether the sum is positive definite.
func (c *cholesky) factor(matrix []float64, stride int, diagonal []float64) bool {
	for i := range c.n {
		row, given := c.row(i), matrix[i*stride:]
		clear(row)
		for j := range i {
			above := c.row(j)
			row[j] = (given[j] - vec.Dot(above, row)) / above[j]
		}
		pivot := given[i] + diagonal[i] - vec.Dot(row, row)
		if !(pivot > 0) {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// forward returns the solution of L·y = b, padded. The entries of b before first are 0.
func (c *cholesky) forward(b []float64, first int) []float64 {
	y := make([]float64, c.stride)
	for i := first; i < c.n; i++ {
		row := c.row(i)
		y[i] = (b[i] - vec.Dot(row, y)) / row[i]
	}
	return y
}

// backward returns the solution of L'·x = y. It overwrites y.
func (c *cholesky) backward(y []float64) []float64 {
	x := make([]float64, c.n)
	for i := c.n - 1; i >= 0; i-- {
		row := c.row(i)
		x[i] = y[i] / row[i]
		vec.Axpy(y[:len(row)], -x[i], row)
	}
	return x
}

// pivotsLast returns the pivot that each index would have if it came last, which is 1 over its entry on the inverse's
// diagonal. No more than that can be taken from its diagonal entry.
func (c *cholesky) pivotsLast() []float64 {
	pivots, unit := make([]float64, c.n), make([]float64, c.n)
	for i := range pivots {
		unit[i] = 1
		column := c.forward(unit, i)
		pivots[i], unit[i] = 1/vec.Dot(column, column), 0
	}
	return pivots
}
