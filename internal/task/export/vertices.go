package export

import (
	"errors"
	"math/big"
	"slices"

	"example.org/certify/exact/curvature"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

var errNotConvex = errors.New("it rests on quasi-concavity alone, which --method boxes does not need")

// An excess is w·fact - form, taken apart as the step vertices reads it: flat + curved + Σ held·factor.
type excess struct {
	flat, curved lifted.Form
	factors      []lifted.Form // by held column
}

func (at site) excessOf(s *step.Step) excess {
	f := at.facts[s.Weights[0].Fact].form.Scaled(s.Weights[0].Value.Rat()).Plus(minusOne, s.Form)
	e := excess{constant(f.Const), constant(zero), slices.Repeat([]lifted.Form{constant(zero)}, len(s.Held))}
	for _, t := range f.Terms {
		c := at.columns[t.Column]
		a, b := slices.Index(s.Held, c.A), slices.Index(s.Held, c.B)
		switch {
		case isFlat(c):
			e.flat.Terms = append(e.flat.Terms, t)
		case c.Kind == lifted.Product && a >= 0:
			e.factors[a] = e.factors[a].Plus(t.Coef, single(c.B))
		case c.Kind == lifted.Product && b >= 0:
			e.factors[b] = e.factors[b].Plus(t.Coef, single(c.A))
		default:
			e.curved.Terms = append(e.curved.Terms, t)
		}
	}
	return e
}

// vertices denies the goal, and refutes that for a point which is a mean of the polytope's vertices.
func (at site) vertices(s *step.Step, h *hull, goal *lemma) error {
	shape, err := at.polytopeOf(h)
	if err != nil {
		return err
	}
	denied := at.deny(goal)
	if shape.Len() == 0 {
		absurd, err := at.dual(h, constant(zero))
		goal.reason = refutationOf(denied, absurd)
		return err
	}
	flatnesses, err := at.flatnesses(h)
	if err != nil {
		return err
	}
	e := at.excessOf(s)
	absurd, err := at.asMean(h, func(at site, corners []corner) *lemma {
		absurd := at.deferred(constant(zero), func(at site, absurd *lemma) error {
			total := at.newSum().add(times(s.Weights[0].Value.Rat(), at.facts[s.Weights[0].Fact]), times(one, denied))
			x := at.newBarycentre(h, corners, flatnesses)
			err := x.cancelExcess(total, s, e)
			if errors.Is(err, errCurvature) && !at.isConvex(e.curved, h) {
				return errNotConvex
			}
			if err != nil {
				return err
			}
			return x.simplify(total).prove(absurd, one)
		})
		absurd.relation = positive
		return absurd
	})
	goal.reason = refutationOf(denied, absurd)
	return err
}

// isConvex reports whether the proof's checker finds a function convex over a polytope.
func (at site) isConvex(f lifted.Form, h *hull) bool {
	var points curvature.Hull
	for v := range h.shape.Len() {
		points = append(points, h.shape.Vertex(v))
	}
	function, err := curvature.New(&lifted.System{Vars: at.system.Vars, Columns: at.columns[:at.proved]}, f, h.columns)
	return err == nil && function.Convex(points) == nil
}

// cancelExcess raises the excess to the mean of its values at the corners, each of which the box keeps below 0.
func (x *barycentre) cancelExcess(total *sum, s *step.Step, e excess) error {
	outside := lifted.Form{Const: zero}
	inside := lifted.Form{Terms: e.curved.Terms, Const: e.flat.Const}
	for _, t := range e.flat.Terms {
		if x.isInput(t.Column) {
			inside = inside.Plus(t.Coef, single(t.Column))
		} else {
			outside.Terms = append(outside.Terms, t)
		}
	}
	own := x.capOfForm(inside)
	if own == nil {
		return errCurvature
	}
	total.add(times(one, own.lemma))
	atCorners := make([]lifted.Form, len(x.corners))
	for v := range atCorners {
		atCorners[v] = shifted(outside, own.heights[v])
	}
	for k, held := range s.Held {
		side, sign := one, x.outer.heldSign(held)
		if sign != nil {
			side = leading(sign.form)
		}
		factor := x.capOfForm(e.factors[k].Scaled(side))
		if factor == nil {
			return errCurvature
		}
		if sign != nil { // otherwise the factor is affine, and equals its cap
			total.add(times(one, sign, factor.lemma))
		}
		for v := range atCorners {
			atCorners[v] = plus(atCorners[v], ratio.Mul(side, factor.heights[v]), single(held))
		}
	}
	for v, f := range atCorners {
		l := x.outer.notPositive(f, s.Cases)
		if l == nil {
			return errShort
		}
		total.add(times(one, x.corners[v].share, l))
	}
	return nil
}

// heldSign returns ±column ≥ 0, if the box has one of those.
func (at site) heldSign(column int) *lemma {
	ends := at.span(column)
	for end, b := range ends {
		if !ends.improves(end, zero) {
			return at.follows(at.lemma(boundForm(column, end, zero), nonnegative), times(one, b.lemma))
		}
	}
	return nil
}

// notPositive returns -f ≥ 0, by the box alone or with one of the given facts.
func (at site) notPositive(f lifted.Form, cases []int) *lemma {
	goal := at.lemma(f.Neg(), nonnegative)
	attempts := [][]summand{nil}
	for _, i := range cases {
		attempts = append(attempts, []summand{times(one, at.facts[i])})
	}
	for _, more := range attempts {
		s := at.newSum().add(more...)
		s.addForm(one, f)
		s.cancelGroups(nil)
		if s.prove(goal, one) == nil {
			return goal
		}
	}
	return nil
}

// A barycentre is a point that is a weighted mean of some corners. It shows Jensen's inequality for convex functions.
type barycentre struct {
	*reading
	hull       *hull
	corners    []corner
	values     []*valuation // by corner
	amounts    map[int]int  // the corners that have an amount, by its column
	flatnesses []flatness
	caps       map[signed]*roof
}

// A roof is a cap on a function: the lemma that it is at most Σ share·height over the corners.
type roof struct {
	heights []*big.Rat
	*lemma
}

func (at site) newBarycentre(h *hull, corners []corner, flatnesses []flatness) *barycentre {
	x := &barycentre{reading: at.newReading(h.columns), hull: h, corners: corners, flatnesses: flatnesses, caps: map[signed]*roof{}}
	x.amounts = map[int]int{}
	x.extreme = x.boundAtCorners
	for v, c := range corners {
		if c.hasAmount {
			column := c.share.form.Terms[0].Column
			x.inputs[column], x.amounts[column] = true, v
		}
		x.values = append(x.values, at.newValuation(h.columns, h.shape.Vertex(c.vertex)))
	}
	return x
}

// simplify brings a sum into the form in which all that is the same on the polytope is spelled the same.
func (x *barycentre) simplify(s *sum) *sum {
	x.toInputs(s)
	return s.reduce(x.flatnesses)
}

// at returns a form's values at the corners. A share is 1 at its own corner, and 0 at the others.
func (x *barycentre) at(f lifted.Form) []*big.Rat {
	values, rest := slices.Repeat([]*big.Rat{zero}, len(x.corners)), constant(f.Const)
	for _, t := range f.Terms {
		if v, isAmount := x.amounts[t.Column]; isAmount {
			values[v] = ratio.Quo(t.Coef, leading(x.corners[v].share.form))
		} else {
			rest.Terms = append(rest.Terms, t)
		}
	}
	for v := range values {
		values[v] = ratio.Add(values[v], x.values[v].ofForm(rest))
	}
	return values
}

// mixture returns Σ share·weight.
func (x *barycentre) mixture(weights []*big.Rat) []summand {
	summands := make([]summand, len(weights))
	for v, weight := range weights {
		summands[v] = times(weight, x.corners[v].share)
	}
	return summands
}

// capForm returns Σ share·height - f.
func (x *barycentre) capForm(heights []*big.Rat, f lifted.Form) lifted.Form {
	s := x.newSum().add(x.mixture(heights)...)
	s.addForm(minusOne, f)
	return s.finish()
}

// shows returns the lemma that a form is nonnegative, if it is the sum once the given names are unfolded.
func (x *barycentre) shows(f lifted.Form, s *sum, names ...int) *lemma {
	goal := x.lemma(f, nonnegative)
	s.addForm(minusOne, f)
	s.unfoldNames(names...)
	if x.simplify(s).prove(goal, one) != nil {
		return nil
	}
	return goal
}

// boundAtCorners bounds an affine column.
func (x *barycentre) boundAtCorners(column, end int) *bound {
	c := signed{column, 2*end - 1}
	return x.boundByCap(c, x.capOfForm(single(column).Scaled(c.unit())))
}

func (x *barycentre) boundByCap(c signed, top *roof) *bound {
	if top == nil {
		return nil
	}
	greatest := slices.MaxFunc(top.heights, ratio.Cmp)
	s := x.newSum().add(times(one, top.lemma)).add(x.mixture(apart(greatest, top.heights))...)
	l := x.shows(affine(ratio.Neg(c.unit()), c.column, greatest), s)
	if l == nil {
		return nil
	}
	return &bound{value: ratio.Mul(c.unit(), greatest), lemma: l}
}

// apart returns the distance from each value to the given one.
func apart(from *big.Rat, values []*big.Rat) []*big.Rat {
	distances := make([]*big.Rat, len(values))
	for v, value := range values {
		distances[v] = abs(ratio.Sub(from, value))
	}
	return distances
}
