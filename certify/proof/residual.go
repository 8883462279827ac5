package proof

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/exact/enclose"
	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/limit"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A residual is a combination multiplied out, and bounded from above over the box, in exact arithmetic.
//
// Once each product of two columns is replaced by a plane above it, what is left is a constant plus one function
// of each base column. Its greatest value is the sum of their peaks.
type residual struct {
	*region
	sums      map[[2]int]*ratio.Sum // by monomial; see key
	groups    map[int]*group
	total     ratio.Sum // the constant and the finite peaks
	unbounded int       // the number of infinite peaks
}

// none stands for the missing factors in the key of a constant or of a single column.
const none = -1

// residual multiplies out a combination that checkCombination has accepted, less a form if one is given.
func (r *region) residual(sum *step.Combination, less *lifted.Form) (*residual, error) {
	res := &residual{region: r, sums: map[[2]int]*ratio.Sum{}, groups: map[int]*group{}}
	for _, w := range sum.Weights {
		if res.stopped() {
			return nil, errStopped
		}
		res.addForm(w.Value.Rat(), none, r.facts[w.Fact].Form)
	}
	if less != nil {
		res.addForm(ratio.Int(-1), none, *less)
	}
	for _, p := range sum.Products {
		if res.stopped() {
			return nil, errStopped
		}
		row, err := r.source(p)
		if err != nil {
			return nil, err
		}
		if !res.addProduct(row.Form, p.Factor) {
			return nil, errTooManyMonomials
		}
	}
	for _, p := range sum.Pairs {
		if res.stopped() {
			return nil, errStopped
		}
		if p.Weight.Sign() != 0 && !res.addProduct(r.facts[p.Facts[0]].Form, r.facts[p.Facts[1]].Scaled(p.Weight)) {
			return nil, errTooManyMonomials
		}
	}
	if err := res.addSquares(sum.Squares); err != nil {
		return nil, err
	}
	for _, t := range sum.Triangles {
		if res.contextEnded() { // a few words can multiply three long bounds, so no such step counts as short
			return nil, errStopped
		}
		res.addTriangle(t)
		if len(res.sums) > len(r.box)+limit.ProofMonomials {
			return nil, errTooManyMonomials
		}
	}
	if err := res.separate(sum.Mix); err != nil {
		return nil, err
	}
	for _, t := range sum.Touches {
		g := res.group(t.Column)
		g.touches = append(g.touches, t.At.Rat())
	}
	for j, g := range res.groups {
		if res.stopped() {
			return nil, errStopped
		}
		slices.SortFunc(g.touches, ratio.Cmp)
		if g.peak = g.peakOver(r.box[j]); g.peak == nil {
			res.unbounded++
		} else {
			res.total.Add(g.peak)
		}
	}
	return res, nil
}

var errStopped = fmt.Errorf("the check was stopped: %w", context.Canceled)

// longSum is the number of monomials from which a step counts as long.
const longSum = 1000

func (r *residual) stopped() bool { return len(r.sums) >= longSum && r.contextEnded() }

func (r *residual) contextEnded() bool {
	select {
	case <-r.done:
		return true
	default:
		return false
	}
}

// at returns the coefficient of the product of two columns. A term that is such a product counts as that product.
func (r *residual) at(a, b int) *ratio.Sum {
	key := [2]int{min(a, b), max(a, b)}
	if key[0] == none && key[1] != none {
		if c := &r.layout.Columns[key[1]]; c.Kind == lifted.Square || c.Kind == lifted.Product {
			key = [2]int{c.A, c.B}
		}
	}
	sum := r.sums[key]
	if sum == nil {
		sum = new(ratio.Sum)
		r.sums[key] = sum
	}
	return sum
}

// addForm adds k·column·f.
func (r *residual) addForm(k *big.Rat, column int, f lifted.Form) {
	if k.Sign() == 0 {
		return
	}
	r.at(column, none).AddProduct(k, f.Const)
	for _, t := range f.Terms {
		r.at(column, t.Column).AddProduct(k, t.Coef)
	}
}

var errTooManyMonomials = fmt.Errorf("the combination multiplies out to more than the limit of %d monomials", limit.ProofMonomials)

// addProduct adds f·g, and reports whether the monomials have stayed within their limit.
func (r *residual) addProduct(f, g lifted.Form) bool {
	most := len(r.box) + limit.ProofMonomials
	if len(f.Terms)*len(g.Terms) > 2*most { // no monomial comes from more than two pairs of terms
		return false
	}
	r.addForm(f.Const, none, g)
	for _, t := range f.Terms {
		r.addForm(t.Coef, t.Column, g)
	}
	return len(r.sums) <= most
}

func (r *residual) group(column int) *group {
	g := r.groups[column]
	if g == nil {
		box := r.box[column]
		g = &group{integer: r.layout.Columns[column].Integer, slope: ratio.Int(0), bounds: step.Words(box[below], box[above])}
		r.groups[column] = g
	}
	return g
}

// separate replaces the products by planes, and sorts everything else into the groups of the base columns.
func (r *residual) separate(mix []uint32) error {
	var products [][2]int
	for key, sum := range r.sums {
		if key[0] != none && key[0] != key[1] && sum.Sign() != 0 {
			products = append(products, key)
		}
	}
	for _, key := range products {
		if r.stopped() {
			return errStopped
		}
		share := ratio.Int(0)
		if j, ok := r.layout.monomials[key]; ok && int(r.layout.ordinal[j]) < len(mix) {
			share = big.NewRat(int64(mix[r.layout.ordinal[j]]), step.MixUnit)
		}
		k := r.sums[key].Rat()
		second := ratio.Mul(k, share)
		if !r.addPlane(ratio.Sub(k, second), key, below) || !r.addPlane(second, key, above) {
			return fmt.Errorf("the product of columns %d and %d is left over, and they lack the bounds to absorb it", key[0], key[1])
		}
	}
	for key, sum := range r.sums {
		switch {
		case r.stopped():
			return errStopped
		case sum.Sign() == 0 || key[0] != none && key[0] != key[1]:
		case key[1] == none:
			r.total.Add(sum.Rat())
		case key[0] == key[1]:
			g := r.group(key[0])
			g.terms = append(g.terms, weighted{sum.Rat(), function.Square})
		case r.layout.Columns[key[1]].IsBase():
			r.group(key[1]).slope = sum.Rat()
		default:
			c := &r.layout.Columns[key[1]]
			g := r.group(c.A)
			g.terms = append(g.terms, weighted{sum.Rat(), c.Function})
		}
	}
	return nil
}

// addPlane adds k·(q·x + p·y - p·q), which is k·x·y - k·(x-p)·(y-q). Here p is the given end of x, and q is the end
// of y that makes k·(x-p)·(y-q) nonpositive over the box. It reports whether those ends are finite.
func (r *residual) addPlane(k *big.Rat, key [2]int, end int) bool {
	if k.Sign() == 0 {
		return true
	}
	other := end
	if k.Sign() > 0 {
		other = 1 - end
	}
	p, q := r.box[key[0]][end].Rat(), r.box[key[1]][other].Rat()
	if p == nil || q == nil {
		return false
	}
	r.at(key[0], none).AddProduct(k, q)
	r.at(key[1], none).AddProduct(k, p)
	if p.Sign() != 0 && q.Sign() != 0 {
		r.at(none, none).AddProduct(k, ratio.Neg(ratio.Mul(p, q)))
	}
	return true
}

// sign returns the sign of the upper bound over the whole box, if that is finite.
func (r *residual) sign() (sign int, finite bool) { return r.total.Sign(), r.unbounded == 0 }

// shows reports whether the combination is negative wherever in the box the claim is false.
func (r *residual) shows(claim step.Claim) bool {
	ends, some := r.excluded(claim)
	if !some {
		return true
	}
	g := r.groups[claim.Column]
	if g == nil {
		sign, finite := r.sign()
		return finite && sign < 0
	}
	peak := g.peakOver(ends)
	if peak == nil || r.unbounded > 1 || r.unbounded == 1 && g.peak != nil {
		return false
	}
	var total ratio.Sum
	total.Add(r.total.Rat())
	total.Add(peak)
	if g.peak != nil {
		total.AddProduct(ratio.Int(-1), g.peak)
	}
	if total.Sign() != 0 {
		return total.Sign() < 0
	}
	// A peak of exactly 0 is enough if it is reached only at the claimed bound itself.
	if claim.Upper {
		return len(g.terms) == 0 && g.slope.Sign() < 0 && ends[below].Cmp(claim.Value) == 0
	}
	return len(g.terms) == 0 && g.slope.Sign() > 0 && ends[above].Cmp(claim.Value) == 0
}

// most returns the greatest value of k·v.
func most(k *big.Rat, v enclose.Interval) *big.Rat {
	if k.Sign() < 0 {
		return ratio.Mul(k, v.Lo)
	}
	return ratio.Mul(k, v.Hi)
}
