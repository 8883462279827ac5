package proof

import (
	"math/big"

	"example.org/certify/internal/trusted/limit"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A sum of n squares in n columns has n³/6 products, so it is multiplied out in integers.
//
// A square is w·(Σ k·x)² for integers k, where the constant counts as a last term. That is the sum, over its terms, of
// w·k·x times k·x plus twice the later terms. All the squares are taken for one x before the next, so that the fractions
// w·k need a common denominator only among those that hold x.

// A tail is a square without the terms before some column.
type tail struct {
	weight  *big.Rat
	columns []int
	coefs   []*big.Int
}

// wholeSquare returns a square with the denominators of its form moved into the weight, unless they are unrelated.
func wholeSquare(q step.Square) (t tail, ok bool) {
	var values []*big.Rat
	for _, term := range q.Form.Terms {
		t.columns, values = append(t.columns, term.Column), append(values, term.Coef)
	}
	t.columns, values = append(t.columns, none), append(values, q.Form.Const)
	coefs, unit := overOneDenominator(values)
	if coefs == nil {
		return tail{}, false
	}
	return tail{ratio.Mul(q.Weight, ratio.Mul(unit, unit)), t.columns, coefs}, true
}

// overOneDenominator returns the values as integer multiples of a unit. It returns nil if those would take several times
// the room, as they do where the denominators are unrelated.
func overOneDenominator(values []*big.Rat) (numerators []*big.Int, unit *big.Rat) {
	const growth, word = 4, 64
	room := 0
	for _, v := range values {
		room += growth * (word + v.Denom().BitLen())
	}
	denominator := big.NewInt(1)
	var scratch big.Int
	for _, v := range values {
		ratio.GrowLCM(denominator, v.Denom(), &scratch)
		if len(values)*denominator.BitLen() > room {
			return nil, nil
		}
	}
	for _, v := range values {
		numerators = append(numerators, new(big.Int).Mul(v.Num(), scratch.Quo(denominator, v.Denom())))
	}
	return numerators, ratio.Frac(big.NewInt(1), denominator)
}

func (r *residual) addSquares(squares []step.Square) error {
	most := len(r.box) + limit.ProofMonomials
	tails := map[int][]tail{} // by their first column
	for _, q := range squares {
		if r.stopped() {
			return errStopped
		}
		if q.Weight.Sign() == 0 {
			continue
		}
		if len(q.Form.Terms)*len(q.Form.Terms) > 2*most {
			return errTooManyMonomials
		}
		t, whole := wholeSquare(q)
		if !whole && !r.addProduct(q.Form, q.Form.Scaled(q.Weight)) {
			return errTooManyMonomials
		}
		for ; len(t.columns) > 0; t.columns, t.coefs = t.columns[1:], t.coefs[1:] {
			tails[t.columns[0]] = append(tails[t.columns[0]], t)
		}
	}
	if len(tails) == 0 {
		return nil
	}
	row := make([]*big.Int, len(r.box)-none)
	for x, list := range tails {
		if r.stopped() {
			return errStopped
		}
		r.addTails(x, list, row)
		if len(r.sums) > most {
			return errTooManyMonomials
		}
	}
	return nil
}

// addTails adds the products of x with itself and with later columns. The row is room for one integer for each column,
// the constant first, and is all nil before and after.
func (r *residual) addTails(x int, tails []tail, row []*big.Int) {
	factors := make([]*big.Rat, len(tails))
	for k, t := range tails {
		factors[k] = ratio.Mul(t.weight, new(big.Rat).SetInt(t.coefs[0]))
	}
	numerators, unit := overOneDenominator(factors)
	if numerators == nil { // a single fraction always has room
		r.addTails(x, tails[:len(tails)/2], row)
		r.addTails(x, tails[len(tails)/2:], row)
		return
	}
	var used []int
	var product big.Int
	for k, t := range tails {
		for i, y := range t.columns {
			if row[y-none] == nil {
				row[y-none], used = new(big.Int), append(used, y)
			}
			row[y-none].Add(row[y-none], product.Mul(numerators[k], t.coefs[i]))
		}
	}
	for _, y := range used {
		sum := row[y-none]
		if y != x {
			sum.Lsh(sum, 1)
		}
		r.at(x, y).AddProduct(new(big.Rat).SetInt(sum), unit)
		row[y-none] = nil
	}
}
