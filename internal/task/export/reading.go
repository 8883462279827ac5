package export

import (
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A reading takes columns for functions of some inputs, as the steps tangent and vertices do. It finds the ranges of
// the columns on the way, on which their curvature may depend.
type reading struct {
	site
	outer  site // which sees the box alone
	inputs map[int]bool
	affine map[int]bool
	spans  map[int]span
	signs  map[int]*lemma // some monomials that are known to be nonnegative
	// extreme, unless it is nil, bounds an affine column over a polytope, which then takes the place of the box.
	extreme func(column, end int) *bound
}

func (at site) newReading(inputs []int) *reading {
	r := &reading{site: at, outer: at, inputs: map[int]bool{}, affine: map[int]bool{}, spans: map[int]span{}, signs: map[int]*lemma{}}
	for _, j := range inputs {
		r.inputs[j] = true
	}
	r.ranges, r.positives = r.rangeOf, map[int]*lemma{}
	return r
}

func (r *reading) isInput(column int) bool { return r.inputs[column] }

func (r *reading) isAffine(column int) bool {
	affine, known := r.affine[column]
	if !known {
		c := r.columns[column]
		curved := func(t lifted.Term) bool { return !r.isAffine(t.Column) }
		affine = r.isInput(column) || c.Kind == lifted.Linear && !slices.ContainsFunc(c.Form.Terms, curved)
		r.affine[column] = affine
	}
	return affine
}

// isNumber reports whether a column is the name of a constant.
func (r *reading) isNumber(column int) bool {
	c := r.columns[column]
	return c.Kind == lifted.Linear && len(c.Form.Terms) == 0 && !r.isInput(column)
}

// isQuadratic reports whether a column is the product of two affine ones.
func (r *reading) isQuadratic(column int) bool {
	factors := r.factors[column]
	return len(factors) == 2 && r.isAffine(factors[0]) && r.isAffine(factors[1])
}

// toInputs replaces the affine columns of a sum by the inputs.
func (r *reading) toInputs(s *sum) {
	s.unfold(func(j int) bool { return r.isAffine(j) && !r.isInput(j) })
}

// isPolynomial reports whether a column is the name of a polynomial of degree 2 in affine ones.
func (r *reading) isPolynomial(column int) bool {
	c := r.columns[column]
	other := func(t lifted.Term) bool { return !r.isAffine(t.Column) && !r.isQuadratic(t.Column) }
	return c.Kind == lifted.Linear && !r.isAffine(column) && !slices.ContainsFunc(c.Form.Terms, other)
}

// sumOfSquares returns the squares of affine forms that add up to a column, if they all have one sign.
func (r *reading) sumOfSquares(column int) (list []square, sign int) {
	if !r.isPolynomial(column) {
		return nil, 0
	}
	return r.squares(r.columns[column].Form)
}

// wrapped returns the one term of a name that has nothing else.
func (r *reading) wrapped(column int) (t lifted.Term, ok bool) {
	c := r.columns[column]
	if c.Kind != lifted.Linear || r.isInput(column) || len(c.Form.Terms) != 1 || c.Form.Const.Sign() != 0 {
		return t, false
	}
	return c.Form.Terms[0], true
}

// valuation holds the columns' values at a point of the inputs, exact if they are short and rational.
type valuation struct {
	site
	values map[int]*big.Rat
	// irrational says that some value so far could only be approximated.
	irrational bool
}

func (at site) newValuation(inputs []int, point []*big.Rat) *valuation {
	v := &valuation{site: at, values: map[int]*big.Rat{}}
	for k, j := range inputs {
		v.values[j] = point[k]
	}
	return v
}

func (v *valuation) ofForm(f lifted.Form) *big.Rat {
	var total ratio.Sum
	total.Add(f.Const)
	for _, t := range f.Terms {
		total.AddProduct(t.Coef, v.of(t.Column))
	}
	return total.Rat()
}

func (v *valuation) of(column int) *big.Rat {
	value := v.values[column]
	if value != nil {
		return value
	}
	switch c := v.columns[column]; {
	case len(v.factors[column]) != 1:
		value = one
		for _, j := range v.factors[column] {
			value = ratio.Mul(value, v.of(j))
		}
	case c.IsDefined():
		value = v.ofForm(c.Form)
	default:
		value = zero // where it is not defined, no line will be found
		if image, err := c.Function.At(v.of(c.A), v.bits()); err == nil {
			value = v.shortened(image.Lo)
			v.irrational = v.irrational || !interval.IsPoint(image)
		}
	}
	v.values[column] = value
	return value
}
