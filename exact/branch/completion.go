package branch

import (
	"container/heap"
	"context"
	"maps"
	"math/big"
	"slices"

	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A bowl is a sparse quadratic e'He + 2·b·e in the distances e = z - p from a point, out of which squares are taken
// until no product is left. That is symmetric elimination. With the pivot d = H_kk, the square
//
//	d·(e_k + Σ l_j·e_j + c)²,  where l_j = H_kj/d and c = b_k/d,
//
// holds all the terms in e_k. Exact numbers would grow with each pivot. So once they are long, d is lowered a little and
// l is rounded. That leaves a little ρ of each H_kj, which one more square takes:
//
//	2·ρ·e_k·e_j = |ρ|·(e_k ± e_j)² - |ρ|·e_k² - |ρ|·e_j².
//
// What d was lowered by pays for the part in e_k². So a definite H is a sum of short squares, exactly.
type bowl struct {
	*Explorer
	p       []*big.Rat
	columns map[int]*bowlColumn
	squares []step.Square
	loss    dyadic.Number // about how far below 0 the rest can be over the box
}

type bowlColumn struct {
	diagonal, linear ratio.Sum
	// products has an entry for each H_kj that may not be 0, with its value at the start. What the squares have taken
	// is summed up only when the column's turn comes, which keeps the sums in the cache.
	products map[int]*big.Rat
	taken    []multiple
	noise    dyadic.Number // a pivot up to this is lost in rounding
	bounded  bool
	// curved says that the column has other terms, whose slope its linear part is there to cancel.
	curved bool
	// kinked says that one is |z|. That has its touch points far apart, where a square's tangents would be poor.
	kinked bool
}

// A multiple is a number times the terms of a square.
type multiple struct {
	by    *big.Rat
	terms []lifted.Term
}

// newBowl returns the bowl of the monomials in f, and of the linear terms in their columns.
func (e *Explorer) newBowl(f lifted.Form, p []*big.Rat) *bowl {
	b, half := &bowl{Explorer: e, p: p, columns: map[int]*bowlColumn{}}, big.NewRat(1, 2)
	for _, t := range f.Terms {
		switch c := &e.system.Columns[t.Column]; c.Kind {
		case lifted.Square:
			b.column(c.A)
		case lifted.Product:
			h := ratio.Mul(t.Coef, half)
			b.column(c.A).products[c.B], b.column(c.B).products[c.A] = h, h
			b.columns[c.A].linear.AddProduct(h, p[c.B])
			b.columns[c.B].linear.AddProduct(h, p[c.A])
		}
	}
	for _, t := range f.Terms {
		c := &e.system.Columns[t.Column]
		switch {
		case c.IsBase() && b.columns[t.Column] != nil:
			b.columns[t.Column].linear.AddProduct(t.Coef, half)
		case c.IsBase(), c.Kind == lifted.Product, b.columns[c.A] == nil:
		case c.Kind == lifted.Square:
			column := b.columns[c.A]
			column.diagonal.Add(t.Coef)
			column.linear.AddProduct(t.Coef, p[c.A])
			column.noise = dyadic.MulUp(word(t.Coef).Abs(), dyadic.Number{M: 1, E: -tuning.NoisePivotBits})
		case c.Kind == lifted.Abs && p[c.A].Sign() != 0 && word(p[c.A]).Magnitude() > -tuning.KinkBits:
			b.columns[c.A].kinked = true
			b.columns[c.A].linear.AddProduct(t.Coef, big.NewRat(int64(p[c.A].Sign()), 2)) // it is linear there
		default:
			b.columns[c.A].curved = true
			b.columns[c.A].kinked = b.columns[c.A].kinked || c.Kind == lifted.Abs
		}
	}
	return b
}

func (b *bowl) column(k int) *bowlColumn {
	if b.columns[k] == nil {
		lo, hi := b.w.Bounds(k)
		b.columns[k] = &bowlColumn{products: map[int]*big.Rat{}, bounded: !lo.IsInf() && !hi.IsInf()}
	}
	return b.columns[k]
}

// complete takes the squares out, and reports whether it could, at a loss of no more than is allowed.
func (b *bowl) complete(ctx context.Context, allowed dyadic.Number) bool {
	var waiting pivotQueue
	for _, k := range slices.Sorted(maps.Keys(b.columns)) {
		b.stiffen(k, dyadic.QuoDown(allowed, dyadic.Int(tuning.StiffeningParts*int64(len(b.columns)))))
		heap.Push(&waiting, b.rank(k))
	}
	for work := 0; len(waiting) > 0; {
		next := heap.Pop(&waiting).(pivotRank)
		if b.columns[next.column] == nil || next != b.rank(next.column) { // a later entry stands for it
			continue
		}
		work += next.degree * next.degree
		if work > tuning.CompletionWork || ctx.Err() != nil {
			return false
		}
		for _, j := range b.eliminate(next.column, allowed.Sign() == 0) {
			heap.Push(&waiting, b.rank(j))
		}
		if b.loss.Cmp(allowed) > 0 {
			return false
		}
	}
	return true
}

// stiffen raises the diagonal of a bounded column by as much as costs the given loss. If H is singular but for the noise
// of the multipliers, elimination would otherwise divide by that noise.
func (b *bowl) stiffen(k int, loss dyadic.Number) {
	c := b.columns[k]
	if !c.bounded || len(c.products) == 0 || loss.Sign() <= 0 {
		return
	}
	reach := dyadic.Max(b.room(k, false), b.room(k, true))
	if reach.Sign() == 0 {
		return
	}
	raise := dyadic.Number{M: 1, E: dyadic.QuoDown(loss, dyadic.MulUp(reach, reach)).Magnitude() - 1}
	c.diagonal.Add(raise.Rat())
	b.chargeFor(k, raise)
}

// eliminate takes out all the products of column k, and returns the columns that they were with. atMinimum says that
// the point is the exact minimum.
func (b *bowl) eliminate(k int, atMinimum bool) (others []int) {
	c := b.columns[k]
	others = slices.Sorted(maps.Keys(c.products))
	row := c.row(others)
	for _, j := range others {
		delete(b.columns[j].products, k)
	}
	if d := c.diagonal.Rat(); word(d).Cmp(c.noise) > 0 && (len(others) > 0 || c.kinked) {
		b.pivot(k, d, others, row)
	}
	for i, rho := range row {
		if rho.Sign() == 0 {
			continue
		}
		weight := new(big.Rat).Abs(rho)
		terms := []lifted.Term{{Column: k, Coef: ratio.Int(1)}, {Column: others[i], Coef: ratio.Int(int64(rho.Sign()))}}
		b.addSquare(weight, terms, ratio.Int(0))
		c.diagonal.Add(ratio.Neg(weight))
		b.columns[others[i]].diagonal.Add(ratio.Neg(weight))
	}
	switch left := c.diagonal.Rat(); {
	case c.curved, c.kinked && left.Sign() > 0:
	case left.Sign() < 0:
		b.chargeFor(k, word(left).Abs())
	case left.Sign() > 0 && !atMinimum:
		b.leavePowerOfTwo(k, left)
	}
	delete(b.columns, k)
	return others
}

// row returns what is left of the column's products with the others, which are in order.
func (c *bowlColumn) row(others []int) []*big.Rat {
	sums := make([]ratio.Sum, len(others))
	for _, m := range c.taken {
		i := 0
		for _, t := range m.terms {
			for i < len(others) && others[i] < t.Column {
				i++
			}
			if i < len(others) && others[i] == t.Column {
				sums[i].AddProduct(m.by, t.Coef)
			}
		}
	}
	row := make([]*big.Rat, len(others))
	for i, j := range others {
		row[i] = ratio.Add(sums[i].Rat(), c.products[j])
	}
	return row
}

// leavePowerOfTwo takes out most of what is left of e_k². The checker divides by the rest, to find the vertex of a parabola,
// and the sum of many such quotients would have the product of their divisors for its denominator.
func (b *bowl) leavePowerOfTwo(k int, left *big.Rat) {
	linear, d := word(b.columns[k].linear.Rat()), word(left)
	if b.boundAbsorbs(k, linear, d) {
		return
	}
	weight := ratio.Sub(left, dyadic.Number{M: 1, E: d.Magnitude() - 2}.Rat())
	b.addSquare(weight, []lifted.Term{{Column: k, Coef: ratio.Int(1)}}, dyadic.QuoDown(linear, d).Rat())
}

// chargeFor adds to the loss the most that a·e_k² can be.
func (b *bowl) chargeFor(k int, a dyadic.Number) {
	reach := dyadic.Max(b.room(k, false), b.room(k, true))
	if reach.IsInf() {
		b.loss = reach
		return
	}
	b.loss = dyadic.AddUp(b.loss, dyadic.MulUp(a, dyadic.MulUp(reach, reach)))
}

// pivot takes out the square of column k, and leaves in row what is left of its products.
func (b *bowl) pivot(k int, d *big.Rat, others []int, row []*big.Rat) {
	c := b.columns[k]
	linear := c.linear.Rat()
	if c.curved || b.boundAbsorbs(k, word(linear), word(d)) {
		linear = ratio.Int(0)
	}
	l, weight := quotients(append(slices.Clip(row), linear), d)
	constant := l[len(others)]
	terms := make([]lifted.Term, len(others))
	c.diagonal.Add(ratio.Neg(weight))
	c.linear.AddProduct(ratio.Neg(weight), constant)
	for i, j := range others {
		less, column := ratio.Neg(ratio.Mul(weight, l[i])), b.columns[j]
		terms[i], row[i] = lifted.Term{Column: j, Coef: l[i]}, ratio.Add(row[i], less)
		column.diagonal.AddProduct(less, l[i])
		column.linear.AddProduct(less, constant)
		column.taken = append(column.taken, multiple{less, terms})
		for _, earlier := range others[:i] {
			if column.products[earlier] == nil {
				column.products[earlier], b.columns[earlier].products[j] = ratio.Int(0), ratio.Int(0)
			}
		}
	}
	b.addSquare(weight, append(slices.Clone(terms), lifted.Term{Column: k, Coef: ratio.Int(1)}), constant)
}

// quotients divides a short row by d if that gives short numbers. Otherwise it divides by a weight just below d, and rounds.
func quotients(row []*big.Rat, d *big.Rat) (l []*big.Rat, weight *big.Rat) {
	isLong := func(r *big.Rat) bool { return r.Num().BitLen()+r.Denom().BitLen() > tuning.ExactPivotBits }
	l = make([]*big.Rat, len(row))
	exact := len(row) <= tuning.ExactPivotRow && !isLong(d)
	for i := 0; exact && i < len(row); i++ {
		l[i] = ratio.Quo(row[i], d)
		exact = !isLong(l[i])
	}
	if exact {
		return l, d
	}
	lowered := word(d)
	lowered = dyadic.AddDown(lowered, dyadic.Number{M: -lowered.M, E: lowered.E - tuning.PivotSlackBits})
	for i, h := range row {
		l[i] = dyadic.QuoDown(word(h), lowered).Rat()
	}
	return l, lowered.Rat()
}

// boundAbsorbs reports whether the term 2·linear·e_k costs less at the column's bound than in a square of weight d.
func (b *bowl) boundAbsorbs(k int, linear, d dyadic.Number) bool {
	room := b.room(k, linear.Sign() < 0)
	return !room.IsInf() && dyadic.MulUp(dyadic.Int(2), dyadic.MulUp(room, d)).Cmp(linear.Abs()) <= 0
}

// room returns about how far the point is from a bound of a column.
func (b *bowl) room(k int, upward bool) dyadic.Number {
	end, upper := b.ends(k)
	if upward {
		end = upper
	}
	if end == nil {
		return dyadic.Inf(1)
	}
	return word(ratio.Sub(end, b.p[k])).Abs()
}

// addSquare adds weight·(Σ terms·e + constant)².
func (b *bowl) addSquare(weight *big.Rat, terms []lifted.Term, constant *big.Rat) {
	f := lifted.NewForm(ratio.Int(0), terms)
	f.Const = ratio.Sub(constant, f.At(b.p))
	b.squares = append(b.squares, step.Square{Weight: weight, Form: f})
}

// A pivotRank puts the columns with fewest products first, which keeps the fill low. But those with bounds come after
// the others, since a singular H leaves its last pivot at 0, with a rest that only bounds can absorb.
type pivotRank struct {
	bounded        bool
	degree, column int
}

func (b *bowl) rank(k int) pivotRank {
	return pivotRank{b.columns[k].bounded, len(b.columns[k].products), k}
}

type pivotQueue []pivotRank

func (q pivotQueue) Len() int      { return len(q) }
func (q pivotQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *pivotQueue) Push(x any)   { *q = append(*q, x.(pivotRank)) }

func (q pivotQueue) Less(i, j int) bool {
	switch a, b := q[i], q[j]; {
	case a.bounded != b.bounded:
		return b.bounded
	case a.degree != b.degree:
		return a.degree < b.degree
	default:
		return a.column < b.column
	}
}

func (q *pivotQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
