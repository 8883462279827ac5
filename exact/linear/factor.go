package linear

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"sync"
)

var (
	// ErrSingular reports a matrix that has no inverse.
	ErrSingular = errors.New("the matrix is singular")
	// ErrShape reports a row with a column outside the square matrix, or with a missing or zero value.
	ErrShape = errors.New("the rows do not form a square matrix")
)

// Factors solves systems with one square matrix. It is safe for concurrent use.
type Factors struct {
	ctx           context.Context
	rows, columns []Row
	// Each row of front has one unknown once those before it are solved. So has each column of back, in the
	// transposed system. What is left is the core.
	front, back           []pivot
	coreRows, coreColumns []int
	direct, transposed    func() *lifter
}

// A pivot is the entry that settles an unknown from an equation.
type pivot struct {
	equation, unknown int
	value             *big.Int
}

// Factor prepares to solve systems with the square matrix a, which must not change while the result is in use.
func Factor(a []Row) (*Factors, error) { return FactorContext(context.Background(), a) }

// FactorContext is [Factor] for work that may be stopped. Soon after ctx ends it returns, and so does each solve, with
// numbers that mean nothing. The caller must then discard them.
func FactorContext(ctx context.Context, a []Row) (*Factors, error) {
	n := len(a)
	for _, row := range a {
		if len(row.Index) != len(row.Value) {
			return nil, ErrShape
		}
		for k, j := range row.Index {
			if j < 0 || j >= n || row.Value[k] == nil || row.Value[k].Sign() == 0 {
				return nil, ErrShape
			}
		}
	}
	f := &Factors{ctx: ctx, rows: a, columns: transpose(a, n)}
	rowDone, columnDone := make([]bool, n), make([]bool, n)
	f.front = peel(f.rows, f.columns, rowDone, columnDone)
	f.back = peel(f.columns, f.rows, columnDone, rowDone)
	size := n - len(f.front) - len(f.back)
	if size == 0 {
		return f, nil
	}
	f.coreRows, f.coreColumns = make([]int, 0, size), make([]int, 0, size)
	for i := range n {
		if !rowDone[i] {
			f.coreRows = append(f.coreRows, i)
		}
		if !columnDone[i] {
			f.coreColumns = append(f.coreColumns, i)
		}
	}
	core := Submatrix(a, n, f.coreRows, f.coreColumns)
	// Short rows first, each on its shortest column, keeps the fill low.
	order := sequence(size)
	slices.SortStableFunc(order, func(i, j int) int { return len(core[i].Index) - len(core[j].Index) })
	cost, _ := columnCounts(core, size)
	e := eliminateExactly(ctx, core, order, cost, size)
	if len(e.steps) < size && ctx.Err() == nil {
		return nil, ErrSingular
	}
	f.direct = sync.OnceValue(func() *lifter { return newLifter(core, e.p, e.solve) })
	f.transposed = sync.OnceValue(func() *lifter { return newLifter(transpose(core, size), e.p, e.solveTransposed) })
	return f, nil
}

// peel removes equations with one unknown left, for as long as there are any.
func peel(equations, unknowns []Row, used, known []bool) []pivot {
	left := make([]int, len(equations))
	var queue []int
	for i, row := range equations {
		for _, j := range row.Index {
			if !known[j] {
				left[i]++
			}
		}
		if left[i] == 1 && !used[i] {
			queue = append(queue, i)
		}
	}
	var pivots []pivot
	for at := 0; at < len(queue); at++ {
		i := queue[at]
		k := slices.IndexFunc(equations[i].Index, func(j int) bool { return !known[j] })
		if k < 0 {
			continue // it stays, as a zero row of the core
		}
		j := equations[i].Index[k]
		used[i], known[j] = true, true
		pivots = append(pivots, pivot{i, j, equations[i].Value[k]})
		for _, other := range unknowns[j].Index {
			if left[other]--; left[other] == 1 && !used[other] {
				queue = append(queue, other)
			}
		}
	}
	return pivots
}

// Solve returns x with A·x = b. b must have one entry for each row.
func (f *Factors) Solve(b Vector) Vector {
	rhs := slices.Clone(b.Num)
	for i, row := range f.rows {
		if row.Den != nil && !isOne(row.Den) {
			rhs[i] = new(big.Int).Mul(rhs[i], row.Den)
		}
	}
	x := substitute(f.ctx, f.rows, rhs, f.front, f.back, f.coreRows, f.coreColumns, f.direct)
	x.Den.Mul(x.Den, b.Den)
	return x
}

// SolveTransposed returns y with A'·y = c. c must have one entry for each column.
func (f *Factors) SolveTransposed(c Vector) Vector {
	y := substitute(f.ctx, f.columns, c.Num, f.back, f.front, f.coreColumns, f.coreRows, f.transposed)
	for i, row := range f.rows {
		if row.Den != nil && !isOne(row.Den) {
			y.Num[i].Mul(y.Num[i], row.Den)
		}
	}
	y.Den.Mul(y.Den, c.Den)
	return y
}

// substitute solves a·x = b: the first pivots in order, then the core, then the last pivots, which belong to the
// transposed system, backwards. Unknowns are 0 until they are settled, so a whole row gives what is left of b.
func substitute(ctx context.Context, a []Row, b []*big.Int, first, last []pivot, equations, unknowns []int, core func() *lifter) Vector {
	x := NewVector(len(a))
	var s, t, g big.Int
	remainder := func(z *big.Int, i int) {
		z.Mul(b[i], x.Den)
		for k, j := range a[i].Index {
			if x.Num[j].Sign() != 0 {
				z.Sub(z, t.Mul(a[i].Value[k], x.Num[j]))
			}
		}
	}
	settle := func(i, j int, value *big.Int) {
		if ctx.Err() != nil {
			return
		}
		remainder(&s, i)
		if t.QuoRem(&s, value, &g); g.Sign() != 0 {
			t.Quo(value, gcd(&g, &g, value))
			x.scale(t.Abs(&t))
			t.Quo(s.Mul(&s, &t), value)
		}
		x.Num[j].Set(&t)
	}
	for _, p := range first {
		settle(p.equation, p.unknown, p.value)
	}
	if len(equations) > 0 && ctx.Err() == nil {
		rhs := NewVector(len(equations)).Num
		for k, i := range equations {
			remainder(rhs[k], i)
		}
		part := core().solve(ctx, rhs)
		x.scale(part.Den)
		for k, j := range unknowns {
			x.Num[j] = part.Num[k]
		}
	}
	for _, p := range slices.Backward(last) {
		settle(p.unknown, p.equation, p.value)
	}
	return x
}

func sequence(n int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = i
	}
	return s
}
