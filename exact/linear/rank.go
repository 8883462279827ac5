package linear

import (
	"context"
	"math/big"
	"slices"
)

// Rank returns the rank of a matrix of the given width.
func Rank(a []Row, width int) int {
	rows, _ := Independent(a, width, nil)
	return len(rows)
}

// Independent returns the rows and the columns of a largest nonsingular submatrix of a, which has the given width.
// It draws on the distinct columns listed in prefer, or on all if prefer is nil. rows is increasing, and columns[k]
// is the pivot of rows[k].
//
// Earlier rows, and columns earlier in prefer, are taken first. Size and nonsingularity are certain. The order of
// preference is judged modulo a 62-bit prime, so a choice whose determinant that prime divides is passed over.
func Independent(a []Row, width int, prefer []int) (rows, columns []int) {
	return IndependentContext(context.Background(), a, width, prefer)
}

// IndependentContext is [Independent] that returns soon after ctx ends. The submatrix is then nonsingular, but need not
// be a largest one.
func IndependentContext(ctx context.Context, a []Row, width int, prefer []int) (rows, columns []int) {
	cost, limit := costsOf(prefer, width)
	return eliminateExactly(ctx, a, sequence(len(a)), cost, limit).pivots()
}

// Nonsingular is [IndependentContext] without the proof that the submatrix is a largest one, which costs an exact solve
// for each dependent row. It is one unless a 62-bit prime happens to divide all the larger determinants.
func Nonsingular(ctx context.Context, a []Row, width int, prefer []int) (rows, columns []int) {
	cost, limit := costsOf(prefer, width)
	return eliminate(ctx, firstPrime, a, sequence(len(a)), cost, limit).pivots()
}

// costsOf prices each column by its place in prefer, and returns how many may be pivots.
func costsOf(prefer []int, width int) (cost []int, limit int) {
	if prefer == nil {
		return sequence(width), width
	}
	cost = slices.Repeat([]int{-1}, width)
	for k, j := range prefer {
		cost[j] = k
	}
	return cost, len(prefer)
}

func (e *echelon) pivots() (rows, columns []int) {
	rows, columns = make([]int, len(e.steps)), make([]int, len(e.steps))
	for k, s := range e.steps {
		rows[k], columns[k] = s.row, s.column
	}
	return rows, columns
}

// eliminateExactly returns an echelon form with as many steps as a has rank. A prime can only lower the rank,
// and only finitely many do.
func eliminateExactly(ctx context.Context, a []Row, order, cost []int, limit int) *echelon {
	for p := firstPrime; ; p = p.next() {
		e := eliminate(ctx, p, a, order, cost, limit)
		if len(e.steps) == min(limit, len(a)) || ctx.Err() != nil || e.spans(ctx, a, cost) {
			return e
		}
	}
}

// spans reports whether the pivot rows span all rows over the rationals. It works on whichever side leaves fewer
// vectors to express: the other rows or the other columns.
func (e *echelon) spans(ctx context.Context, a []Row, cost []int) bool {
	rows, columns := e.pivots()
	t := transpose(a, len(cost))
	otherRows, otherColumns := others(a, rows, nil), others(t, columns, cost)
	if len(otherRows) == 0 || len(otherColumns) == 0 {
		return true
	}
	// Number the pivots by their steps, so that e factors the square matrix.
	square, renumbered := Submatrix(a, len(cost), rows, columns), e.renumber(len(cost))
	if len(otherRows) <= len(otherColumns) {
		l := newLifter(transpose(square, len(rows)), e.p, renumbered.solveTransposed)
		return l.expresses(ctx, a, t, rows, columns, otherRows, otherColumns)
	}
	return newLifter(square, e.p, renumbered.solve).expresses(ctx, t, a, columns, rows, otherColumns, otherRows)
}

// others lists the vectors that are not zero, not chosen and not of negative cost.
func others(vectors []Row, chosen, cost []int) (rest []int) {
	taken := make([]bool, len(vectors))
	for _, i := range chosen {
		taken[i] = true
	}
	for i, v := range vectors {
		if !taken[i] && len(v.Index) > 0 && (cost == nil || cost[i] >= 0) {
			rest = append(rest, i)
		}
	}
	return rest
}

// renumber returns the factorization of the square matrix of e's pivots, in the order of its steps.
func (e *echelon) renumber(width int) *echelon {
	place := make([]int, width)
	for k, s := range e.steps {
		place[s.column] = k + 1
	}
	out := &echelon{e.p, make([]step, len(e.steps))}
	for k, s := range e.steps {
		out.steps[k] = step{k, k, s.inverse, s.lower, make([]residue, 0, len(s.upper))}
		for _, r := range s.upper {
			if place[r.at] > 0 {
				out.steps[k].upper = append(out.steps[k].upper, residue{place[r.at] - 1, r.value})
			}
		}
	}
	return out
}

// expresses reports whether, for each of the other vectors, the combination of the basis that matches it at the
// pivots also matches it elsewhere. across is the transpose of vectors.
func (l *lifter) expresses(ctx context.Context, vectors, across []Row, basis, pivots, other, elsewhere []int) bool {
	var sum, zero big.Int
	weight := make([]*big.Int, len(vectors))
	for i := range weight {
		weight[i] = &zero
	}
	for k, target := range Submatrix(vectors, len(across), other, pivots) {
		rhs := NewVector(len(pivots)).Num
		for at, j := range target.Index {
			rhs[j].Neg(target.Value[at])
		}
		y := l.solve(ctx, rhs)
		if ctx.Err() != nil {
			return false
		}
		for at, i := range basis {
			weight[i] = y.Num[at]
		}
		weight[other[k]] = y.Den
		for _, j := range elsewhere {
			if across[j].Dot(&sum, weight).Sign() != 0 {
				return false
			}
		}
		weight[other[k]] = &zero
	}
	return true
}
