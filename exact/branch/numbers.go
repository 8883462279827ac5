package branch

import (
	"math/big"

	"example.org/certify/exact/enclose"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// Keeping numbers short, which decides the speed of exact arithmetic.

// word returns a number in a machine word, a little below r.
func word(r *big.Rat) dyadic.Number { return step.Rat(r).Below() }

// short rounds to a word-size dyadic number.
func short(r *big.Rat) *big.Rat { return step.Word(step.Rat(r).Below()).Rat() }

// middle returns an enclosure's value if it is exact, and otherwise a short number close to it.
func middle(v enclose.Interval) *big.Rat {
	if ratio.Cmp(v.Lo, v.Hi) == 0 {
		return v.Lo
	}
	return short(v.Lo)
}

// between returns a number with few digits in [lo, hi].
func between(lo, hi *big.Rat) *big.Rat {
	width := step.Rat(ratio.Sub(hi, lo)).Below()
	if width.M == 0 {
		return lo
	}
	width.M, width.E = 1, width.Magnitude()-1
	return ratio.Mul(ratio.Ceil(ratio.Quo(lo, width.Rat())), width.Rat())
}
