package proof

import (
	"math/bits"

	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/step"
)

// A filter confirms most combinations in machine words, a hundred times faster than a residual does. It follows
// the same argument in fixed point, counts every rounding as an error against the step, and when in doubt declines,
// leaving the decision to the residual.
//
// A combination is divided by a power of two so that the magnitudes of its scaled coefficients add up to at most
// 2^sumBits units. Planes triple that at most, so nothing overflows. An error in a coefficient costs at most its
// own size, because scaled columns are within ±1; so once those errors are counted, the computed coefficients are
// treated as the exact ones.
type filter struct {
	*region
	cells  []cell
	images []scaledFact
	epoch  int // counts changes of scale
	memo   []memo

	sums, peaks []int64 // by column
	touches     []*step.Number
	used        struct{ bases, products []int32 }
	lists       struct{ bases, products []int32 }
	seen        []int
	round       int
}

const (
	sumBits = 57
	// coefError bounds the error of one weight times one coefficient: 1 for the product's rounding, 2^62·2/2^64
	// for the weight's and 2^59·5/2^64 for the coefficient's.
	coefError = 2
	// timesError bounds the error of times64 on a value that is up to 4 units off: 1 + 2^59·4/2^61.
	timesError = 2
	// planeError bounds the error of one product's planes, of six uses of times64 on values up to 8 units off.
	planeError = 16
)

// times64 multiplies a sum by a value, rounding down.
func times64(sum, value int64) int64 {
	hi, _ := dyadic.Mul128(sum<<(64-valueBits), value)
	return hi
}

// confirms reports whether the combination certainly shows every claim or, if empty is set, that the box is empty.
func (f *filter) confirms(sum *step.Combination, claims []step.Claim, empty bool) bool {
	if !sum.IsLinear() {
		return false
	}
	f.refresh(false)
	if f.attempt(sum, claims, empty) {
		return true
	}
	// The scales may date from a much larger box.
	epoch := f.epoch
	for _, w := range sum.Weights {
		for _, j := range f.facts[w.Fact].columns {
			if c := &f.layout.Columns[j]; c.IsBase() {
				f.touch(int(j))
			} else {
				f.touch(c.A)
				f.touch(c.B)
			}
		}
	}
	f.refresh(true)
	return f.epoch != epoch && f.attempt(sum, claims, empty)
}

func (f *filter) attempt(sum *step.Combination, claims []step.Claim, empty bool) bool {
	total, ok := f.accumulate(sum.Weights)
	if !ok {
		return false
	}
	for i := range sum.Touches {
		f.touches[sum.Touches[i].Column] = &sum.Touches[i].At
	}
	total += f.replaceProducts(sum.Mix)
	for _, j := range f.used.bases {
		f.peaks[j] = f.peak(j, below, above, &f.box[j])
		total += f.peaks[j]
	}
	ok = total < 0 || !empty && f.showsAll(total, claims)
	for _, j := range f.used.bases {
		f.sums[j], f.peaks[j] = 0, 0
		for _, k := range f.layout.terms[j] {
			f.sums[k] = 0
		}
	}
	for _, t := range sum.Touches {
		f.touches[t.Column] = nil
	}
	return ok
}

func (f *filter) showsAll(total int64, claims []step.Claim) bool {
	for _, claim := range claims {
		ends, some := f.excluded(claim)
		if !some {
			continue
		}
		j, left, right, edge := int32(claim.Column), below, spare, ends[above]
		if claim.Upper {
			left, right, edge = spare, above, ends[below]
		}
		if f.cells[j].scale == unscaled || !f.place(j, edge) || total-f.peaks[j]+f.peak(j, left, right, &ends) >= 0 {
			return false
		}
	}
	return true
}

// accumulate adds up the weighted facts into sums, and returns the constant plus a bound on the errors so far.
func (f *filter) accumulate(weights []step.Weight) (total int64, ok bool) {
	top, entries := -unscaled, 0
	for _, w := range weights {
		s := f.scaled(w.Fact)
		if !s.usable {
			return 0, false
		}
		top, entries = max(top, magnitude(w.Value.Below())+s.exponent), entries+len(s.coefs)
	}
	size := int64(0) // of the whole, in units of 2^(top-30)
	for _, w := range weights {
		size += w.Value.Below().Abs().Floor(30-top+f.images[w.Fact].exponent) + 2
	}
	shift := sumBits + 64 - coefBits - (top - 30 + bits.Len64(uint64(size)))
	for _, w := range weights {
		s := &f.images[w.Fact]
		weight := w.Value.Below().Floor(shift + s.exponent)
		addScaled(f.sums, s.of.columns, s.coefs, weight)
		constant, _ := dyadic.Mul128(weight, s.coefs[len(s.coefs)-1])
		total += constant
	}
	f.noteUsed(weights, entries)
	return total + coefError*int64(entries), true
}

func addScaled(sums []int64, columns []int32, coefs []int64, weight int64) {
	coefs = coefs[:len(columns)]
	for i, j := range columns {
		product, _ := dyadic.Mul128(weight, coefs[i])
		sums[j] += product
	}
}

// noteUsed lists the base columns and products that may have a nonzero sum, or a term with one.
func (f *filter) noteUsed(weights []step.Weight, entries int) {
	if entries >= len(f.sums) {
		f.used.bases, f.used.products = f.layout.bases, f.layout.products
		return
	}
	f.round++
	bases, products := f.lists.bases[:0], f.lists.products[:0]
	note := func(list []int32, j int) []int32 {
		if f.seen[j] == f.round {
			return list
		}
		f.seen[j] = f.round
		return append(list, int32(j))
	}
	for _, w := range weights {
		for _, j := range f.facts[w.Fact].columns {
			switch c := &f.layout.Columns[j]; {
			case c.IsBase():
				bases = note(bases, int(j))
			case c.A == c.B:
				bases = note(bases, c.A)
			default:
				bases, products = note(note(bases, c.A), c.B), note(products, int(j))
			}
		}
	}
	f.lists.bases, f.lists.products = bases, products
	f.used = f.lists
}

// replaceProducts is [residual.separate]'s first half. It returns the planes' constant plus a bound on the errors.
func (f *filter) replaceProducts(mix []uint32) (total int64) {
	for _, column := range f.used.products {
		k := f.sums[column]
		if k == 0 {
			continue
		}
		f.sums[column] = 0
		var shares [2]int64 // each has the sign of k or is 0, and they add up to k exactly
		if i := int(f.layout.ordinal[column]); i < len(mix) {
			shares[above] = times64(k, int64(mix[i])*(1<<valueBits/step.MixUnit))
		}
		shares[below] = k - shares[above]
		a, b := f.layout.factors[column][0], f.layout.factors[column][1]
		for end, share := range shares {
			if share == 0 {
				continue
			}
			other := end
			if k > 0 {
				other = 1 - end
			}
			p, q := f.cells[a].at[end][below], f.cells[b].at[other][below]
			alongA := times64(share, q)
			f.sums[a] += alongA
			f.sums[b] += times64(share, p)
			total -= times64(alongA, p)
		}
		total += planeError
	}
	return total
}

// peak bounds a base column's group from above between two of its places, whose exact values are ends.
func (f *filter) peak(j int32, left, right int, ends *[2]step.Number) int64 {
	c, slope := &f.cells[j], f.sums[j]
	atLeft, atRight := times64(slope, c.at[left][below]), times64(slope, c.at[right][below])
	for _, k := range f.layout.terms[j] {
		weight, t := f.sums[k], &f.cells[k]
		side := above
		if weight < 0 {
			side = below
		}
		switch {
		case weight == 0:
		case t.bend == 2*side-1:
			atLeft += times64(weight, t.at[left][side]) + 1
			atRight += times64(weight, t.at[right][side]) + 1
		default:
			return f.curvedPeak(j, left, right, ends)
		}
	}
	return max(atLeft, atRight) + timesError
}
