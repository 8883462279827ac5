package point

import (
	"context"
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

const (
	// mostBlocks bounds the rounds of exact solving, each of which rewrites all the rows.
	mostBlocks = 16
	// mostValueBits bounds the denominator of a value that is kept exact. Along a chain of products it can double
	// with each block, and a box then says more.
	mostValueBits = 1024
	// A variable that is free to have any value gets shortDigits significant digits, and one that Newton's method
	// has moved gets fullDigits, which leaves the rows as they were.
	shortDigits, fullDigits = 12, 18
)

func (f *Finder) isLinear(form lifted.Form) bool {
	return len(form.Terms) == 0 || form.Terms[len(form.Terms)-1].Column < f.system.Vars
}

// fixNonbasic settles each variable that no row determines.
func (t *trial) fixNonbasic() {
	inBasis := make([]bool, len(t.fixed))
	for _, p := range t.basis {
		inBasis[p.variable] = true
	}
	for j, x := range t.near {
		switch {
		case inBasis[j] || t.fixed[j] != nil:
		case t.short[j] != nil:
			t.fixed[j] = t.short[j]
		default:
			t.fixed[j] = t.variables[j].clamp(fractionOr(x, fullDigits))
		}
	}
}

// guessFractions fixes the basic variables that look like simple fractions, and reports whether any does.
func (t *trial) guessFractions() bool {
	found := false
	for _, p := range t.basis {
		if r := simpleFraction(t.near[p.variable], dyadic.MulUp(noise, scale(t.near[p.variable]))); r != nil {
			t.fixed[p.variable], found = r, true
		}
	}
	return found && t.restrict() == nil
}

// solveLinearBlocks fixes the basic variables that linear rows determine, and goes on with the rows that this makes
// linear. It takes them out of the basis.
func (t *trial) solveLinearBlocks(ctx context.Context) error {
	for round := 0; ; round++ {
		if err := t.restrict(); err != nil || round == mostBlocks {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		block := t.linearBlock()
		values := t.solveBlock(ctx, block)
		if values == nil {
			return nil
		}
		solved := make([]bool, len(t.rows))
		for k, p := range block {
			t.fixed[p.variable], solved[p.row] = values[k], true
		}
		t.dropSolved(solved)
	}
}

// linearBlock returns the greatest set of linear rows of the basis that holds only as many variables as it has rows.
//
// It matches each linear row to a variable of its own. A variable that is left over is not determined, nor is the
// match of any row that holds an undetermined variable.
func (t *trial) linearBlock() []pivot {
	m := matching{rows: t.rows, owner: map[int]int{}, seen: map[int]int{}}
	holders := map[int][]int{}
	for _, p := range t.basis {
		if e := &t.rows[p.row]; e.linear && m.augment(p.row, p.row+1) {
			for _, term := range e.Terms {
				holders[term.Column] = append(holders[term.Column], p.row)
			}
		}
	}
	match := make(map[int]int, len(m.owner)) // by row
	var loose []int
	for _, p := range t.basis {
		if row, matched := m.owner[p.variable]; matched {
			match[row] = p.variable
		} else {
			loose = append(loose, p.variable)
		}
	}
	for at := 0; at < len(loose); at++ {
		for _, row := range holders[loose[at]] {
			if j, kept := match[row]; kept {
				delete(match, row)
				loose = append(loose, j)
			}
		}
	}
	var block []pivot
	for _, p := range t.basis {
		if j, kept := match[p.row]; kept {
			block = append(block, pivot{p.row, j})
		}
	}
	return block
}

// A matching gives rows distinct variables, by augmenting paths.
type matching struct {
	rows  []equation
	owner map[int]int // by variable: its row
	seen  map[int]int // by variable: the last search that reached it
}

func (m *matching) augment(row, search int) bool {
	for _, term := range m.rows[row].Terms {
		if _, taken := m.owner[term.Column]; !taken {
			m.owner[term.Column] = row
			return true
		}
	}
	for _, term := range m.rows[row].Terms {
		if m.seen[term.Column] == search {
			continue
		}
		m.seen[term.Column] = search
		if m.augment(m.owner[term.Column], search) {
			m.owner[term.Column] = row
			return true
		}
	}
	return false
}

// solveBlock returns the exact values of a block's variables, or nil if it is empty or singular or they are too long.
func (t *trial) solveBlock(ctx context.Context, block []pivot) []*big.Rat {
	if len(block) == 0 {
		return nil
	}
	place := make(map[int]int, len(block))
	for k, p := range block {
		place[p.variable] = k
	}
	square, rhs := make([]linear.Row, len(block)), make([]*big.Rat, len(block))
	for k, p := range block {
		form := t.restricted.Reduce(t.system.Rows[p.row].Form)
		square[k], rhs[k] = rowOf(form.Terms, place), ratio.Neg(form.Const)
	}
	factors, err := linear.FactorContext(ctx, square)
	if err != nil {
		return nil
	}
	values := factors.Solve(linear.Integers(rhs)).RatsContext(ctx)
	if ctx.Err() != nil || slices.ContainsFunc(values, func(v *big.Rat) bool { return v.Denom().BitLen() > mostValueBits }) {
		return nil
	}
	return values
}

// rowOf returns the terms that have a place, as a row of a matrix.
func rowOf(terms []lifted.Term, place map[int]int) linear.Row {
	index, value := make([]int, 0, len(terms)), make([]*big.Rat, 0, len(terms))
	for _, term := range terms {
		if k, placed := place[term.Column]; placed {
			index, value = append(index, k), append(value, term.Coef)
		}
	}
	return linear.NewRow(index, value)
}

// dropSolved takes the solved rows and the fixed variables out of the basis, and pairs up what they leave behind.
func (t *trial) dropSolved(solved []bool) {
	var spare []int
	for _, p := range t.basis {
		if solved[p.row] && t.fixed[p.variable] == nil {
			spare = append(spare, p.variable)
		}
	}
	t.basis = slices.DeleteFunc(t.basis, func(p pivot) bool { return solved[p.row] })
	for k, p := range t.basis {
		if t.fixed[p.variable] != nil {
			t.basis[k].variable, spare = spare[0], spare[1:]
		}
	}
}

// shortened returns a simple fraction within tol of x, or else x to a few digits, unless it has fewer.
func shortened(x *big.Rat, near, tol dyadic.Number) *big.Rat {
	if x.IsInt() {
		return x
	}
	if r := simpleFraction(near, dyadic.MulUp(tol, scale(near))); r != nil {
		return r
	}
	r, _ := significant(near, max(shortDigits, min(fullDigits, digitsFor(tol))))
	if x.Denom().Cmp(r.Denom()) <= 0 {
		return x
	}
	return r
}

// fractionOr returns the simple fraction that x is but for rounding, or else x to so many digits.
func fractionOr(x dyadic.Number, digits int) *big.Rat {
	if r := simpleFraction(x, dyadic.MulUp(rounding, scale(x))); r != nil {
		return r
	}
	r, _ := significant(x, digits)
	return r
}

// significant rounds x to about so many significant digits. It also returns the unit of the last one.
func significant(x dyadic.Number, digits int) (r, unit *big.Rat) {
	if x.M == 0 {
		return ratio.Int(0), powerOfTen(-2 * digits)
	}
	unit = powerOfTen(decade(x) - digits)
	return ratio.Mul(ratio.Floor(ratio.Add(ratio.Quo(x.Rat(), unit), big.NewRat(1, 2))), unit), unit
}

// decade returns a k with |x| < 10^k that is at most 1 above the least. x must not be 0.
func decade(x dyadic.Number) int {
	const log2, per = 30103, 100000 // a little above log₁₀ 2
	bits := x.Magnitude()
	if bits < 0 {
		return bits * (log2 - 1) / per
	}
	return (bits*log2 + per - 1) / per
}

func powerOfTen(k int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(k, -k))), nil))
	if k < 0 {
		power.Inv(power)
	}
	return power
}
