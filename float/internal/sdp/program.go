// Package sdp bounds a quadratic program from below by semidefinite programming, and says why the bound holds.
//
// The variables s are scaled to [-1, 1], and s₀ is 1. The relaxation replaces each product sᵢ·sⱼ by the inner product of
// two vectors vᵢ and vⱼ in the unit ball, after Burer and Monteiro, so that no eigenvalue is ever computed. It is
// tightened by cuts: products of two constraints, and triangles. An augmented Lagrangian holds those, and L-BFGS
// minimizes it.
//
// The vectors prove nothing. The multipliers do: the cost less the weighted cuts is a sum of squares plus a function of
// each variable, which a [Certificate] spells out.
package sdp

// A Program is a quadratic program over indices. Index 0 is the constant 1. The indices up to Free are independent
// variables, those up to Bounded are variables that equalities determine, and the rest are the values of linear
// inequalities, which must be nonnegative.
type Program struct {
	Free, Bounded int
	// Forms gives each index after Free as a combination of those up to Free.
	Forms [][]float64
	// Binary says, by index up to Bounded, whether a variable takes only the values -1 and 1.
	Binary []bool
	Cost   []Entry
}

// An Entry is Value times the product of two indices.
type Entry struct {
	I, J  int32
	Value float64
}

// size returns the number of indices.
func (p *Program) size() int { return 1 + p.Free + len(p.Forms) }

// A Factor is nonnegative at every feasible point. For a variable it is 1 + s, or 1 - s if Upper is set. For an
// inequality it is the value itself.
type Factor struct {
	Index int32
	Upper bool
}

func (f Factor) sign() float64 {
	if f.Upper {
		return -1
	}
	return 1
}

// A Cut is the product of its first two factors, if the index of the third is 0. Otherwise it is a triangle: half the
// product of three variables' factors, plus half the product of their opposites.
type Cut struct {
	Factors [3]Factor
	Weight  float64
}

// IsTriangle reports whether the cut has three factors.
func (c *Cut) IsTriangle() bool { return c.Factors[2].Index != 0 }

// canonical returns the one way in which the solver writes a cut's factors: by falling index, and for a triangle with
// the first not Upper.
func canonical(f [3]Factor) [3]Factor {
	for _, i := range [...]int{0, 1, 0} {
		if f[i].Index < f[i+1].Index {
			f[i], f[i+1] = f[i+1], f[i]
		}
	}
	// A product of two factors is a triangle whose third variable is the constant.
	if f[2].Index == 0 && f[2].Upper || f[2].Index != 0 && f[0].Upper {
		for i := range f {
			f[i].Upper = !f[i].Upper
		}
	}
	return f
}
