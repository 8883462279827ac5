package branch

import (
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	exact "example.org/certify/exact/branch"
	"example.org/certify/exact/linear"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/approx"
)

// Choosing the relaxation of each quadratic: its own products, or squares along its eigenvectors.

// A spectrum is a block's eigenvalues and eigenvectors, in float64.
type spectrum struct {
	block   quadratic.Block
	q       *mat.SymDense
	values  []float64
	vectors mat.Dense
	largest float64
}

// noise is the relative size of an eigenvalue that is put down to rounding, and left to the bounds to absorb.
const noise = 1e-11

func (e *Explorer) newSpectrum(b quadratic.Block) (*spectrum, bool) {
	s := &spectrum{block: b, q: mat.NewSymDense(len(b.Columns), nil)}
	for _, t := range b.Terms {
		c := &e.system.Columns[t.Column]
		i, _ := slices.BinarySearch(b.Columns, c.A)
		j, _ := slices.BinarySearch(b.Columns, c.B)
		v := approx.FloatOf(t.Coef)
		if i != j {
			v /= 2
		}
		if !(math.Abs(v) < largest) {
			return nil, false
		}
		s.q.SetSym(i, j, v)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(s.q, true) {
		return nil, false
	}
	s.values = eigen.Values(nil)
	eigen.VectorsTo(&s.vectors)
	s.largest = max(-s.values[0], s.values[len(s.values)-1])
	return s, true
}

// inertia counts the eigenvalues of each sign that are not noise.
func (s *spectrum) inertia() (positive, negative int) {
	for _, v := range s.values {
		if v > noise*s.largest {
			positive++
		} else if v < -noise*s.largest {
			negative++
		}
	}
	return positive, negative
}

// rewrite replaces by squares the blocks that are better relaxed so, and reports whether there were any.
func (e *Explorer) rewrite(ctx context.Context) (bool, error) {
	model := e.w.Model
	exchanges, some := map[int][]quadratic.Exchange{}, false
	for i, row := range model.Rows {
		if !quadratic.HasProduct(model, row.Form) || ctx.Err() != nil {
			continue
		}
		for _, b := range quadratic.Blocks(model, row.Form) {
			if len(b.Columns) == 1 || len(b.Columns) > quadratic.MaxDense {
				continue
			}
			if x, ok := e.exchange(b, row.Equal && i != len(model.Rows)-1); ok {
				exchanges[i], some = append(exchanges[i], x), true
			}
		}
	}
	if !some {
		return false, nil
	}
	rewriter := quadratic.NewRewriter(e.w)
	for i, row := range model.Rows {
		if quadratic.HasProduct(model, row.Form) {
			if err := rewriter.Rewrite(i, exchanges[i]); err != nil {
				return true, err
			}
		}
	}
	return true, nil
}

// exchange returns the squares for a block of a row that must be nonnegative, or zero, if squares suit it.
func (e *Explorer) exchange(b quadratic.Block, bothSides bool) (quadratic.Exchange, bool) {
	s, ok := e.newSpectrum(b)
	if !ok {
		return quadratic.Exchange{}, false
	}
	if slices.ContainsFunc(b.Columns, func(j int) bool { return !e.bounded(int32(j)) }) {
		x := quadratic.Exactly(e.system, b)
		return x, exact.Suits(e.w, x)
	}
	// In a row that must be nonnegative, it is the positive eigenvalues that need branching.
	hard, easy := s.inertia()
	if bothSides && hard == 0 {
		hard, easy = easy, 0
	}
	n := len(b.Columns)
	if hard > 0 && (2*hard > n || hard+easy == n) && tune("eig", 0) <= 0 || tune("eig", 0) < 0 {
		return quadratic.Exchange{}, false
	}
	// A quadratic of exactly low rank can be flat along a whole face, where only exact squares close a zero gap.
	if rank := hard + easy; rank < n && e.w.Gap.Sign() == 0 && e.system.Grid == nil {
		if q := b.Matrix(e.system); linear.Rank(linear.Rows(q), n) == rank {
			return quadratic.Exchange{Block: b, Squares: linear.Squares(q), Slack: new(big.Rat)}, true
		}
	}
	return e.eigenExchange(s), true
}

// eigenExchange returns the squares along the eigenvectors, with a slack that covers what they leave of the block.
func (e *Explorer) eigenExchange(s *spectrum) quadratic.Exchange {
	x, n := quadratic.Exchange{Block: s.block}, len(s.values)
	rest := mat.NewSymDense(n, nil)
	rest.CopySym(s.q)
	for k, value := range s.values {
		if math.Abs(value) <= noise*s.largest {
			continue
		}
		v, form := mat.NewVecDense(n, nil), make([]*big.Rat, n)
		for i := range form {
			v.SetVec(i, math.Round(s.vectors.At(i, k)*0x1p50)*0x1p-50)
			form[i] = approx.Rat(v.AtVec(i))
		}
		rest.SymRankOne(rest, -value, v)
		x.Squares = append(x.Squares, linear.Square{Weight: approx.Rat(value), Form: form})
	}
	slack, rounding := 0.0, 4e-16*float64(len(x.Squares)+2)*s.largest
	for i, a := range s.block.Columns {
		for j, b := range s.block.Columns {
			slack += (math.Abs(rest.At(i, j)) + rounding) * e.magnitude(int32(a)) * e.magnitude(int32(b))
		}
	}
	x.Slack = approx.Rat(approx.Short(4*slack, 8)) // a product's plane is at most 3 times its own greatest size
	return x
}
