package linear

import (
	"context"
	"math/big"
	"slices"
)

// Adjust changes some entries of x so that a·x = 0, and reports whether it could. Only the unknowns may change, and
// as few of them as the rank asks for. A row that depends on the others is not looked at, and may be left unmet.
//
// If mostBits is positive, Adjust gives up once the common denominator proves to be longer than about that. It also
// gives up once ctx has ended.
func Adjust(ctx context.Context, a []Row, x []*big.Rat, unknowns []int, mostBits int) bool {
	order, cost := banded(a, len(x), unknowns)
	e := eliminate(ctx, firstPrime, a, order, cost, len(unknowns))
	rows, pivots := e.pivots()
	if len(rows) == 0 {
		return ctx.Err() == nil
	}
	rest := slices.Clone(x)
	for _, j := range pivots {
		rest[j] = nil
	}
	known, rhs := Integers(rest), NewVector(len(rows)).Num
	for k, i := range rows {
		rhs[k].Neg(a[i].Dot(rhs[k], known.Num))
	}
	l := newLifter(Submatrix(a, len(x), rows, pivots), e.p, e.renumber(len(x)).solve)
	if mostBits > 0 {
		l.mostDigits = 2*(mostBits+known.Den.BitLen())/61 + 1
	}
	solution := l.solve(ctx, rhs)
	if solution.Den == nil {
		return false
	}
	solution.Den.Mul(solution.Den, known.Den)
	values := solution.RatsContext(ctx)
	if ctx.Err() != nil {
		return false
	}
	for k, v := range values {
		x[pivots[k]] = v
	}
	return true
}

// hubRatio is how many times the mean length a row or a column must have to be kept out of the band.
const hubRatio = 8

// banded orders the rows breadth first, as Cuthill and McKee do, and prices each unknown by the last row that holds
// it. Elimination then fills in only a band. A row that meets most others comes last.
func banded(a []Row, width int, unknowns []int) (order, cost []int) {
	cost = slices.Repeat([]int{-1}, width)
	for _, j := range unknowns {
		cost[j] = 0
	}
	columns := transpose(a, width)
	_, entries := columnCounts(a, width)
	isHub := func(r Row) bool { return len(r.Index)*len(a) > hubRatio*entries }
	listed, crossed := make([]bool, len(a)), make([]bool, width)
	list := func(i int) {
		if !listed[i] && !isHub(a[i]) {
			listed[i], order = true, append(order, i)
		}
	}
	for first, next := 0, 0; first < len(a); first++ {
		list(first)
		for ; next < len(order); next++ {
			for _, j := range a[order[next]].Index {
				if cost[j] < 0 || crossed[j] || isHub(columns[j]) {
					continue
				}
				crossed[j] = true
				for _, i := range columns[j].Index {
					list(i)
				}
			}
		}
	}
	for place, i := range order {
		for _, j := range a[i].Index {
			if cost[j] >= 0 {
				cost[j] = 2*place + min(len(columns[j].Index)-1, 1) // one that no other row holds passes nothing on
			}
		}
	}
	for i := range a {
		if !listed[i] {
			order = append(order, i)
		}
	}
	return order, cost
}
