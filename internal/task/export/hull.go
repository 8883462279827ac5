package export

import (
	"math/big"
	"slices"

	"example.org/certify/exact/lp"
	"example.org/certify/exact/polytope"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A hull is a region's polytope. Its vertices are found only if a step that rests on them is needed.
type hull struct {
	columns []int
	parent  *hull    // nil for the first simplex
	added   []*lemma // the rows that the parent lacks
	shape   *polytope.Polytope
}

// enclose returns the region's polytope after a step hull or shave.
func (at site) enclose(s *step.Step) *hull {
	if s.Kind == step.Shave {
		return &hull{columns: at.hull.columns, parent: at.hull, added: []*lemma{at.facts[s.Fact]}}
	}
	h := &hull{}
	for _, claim := range s.Claims {
		row := at.lemma(boundForm(claim.Column, below, claim.Value.Rat()), nonnegative)
		h.columns = append(h.columns, claim.Column)
		h.added = append(h.added, at.follows(row, times(one, at.span(claim.Column)[below].lemma)))
	}
	h.added = append(h.added, at.facts[s.Fact])
	return h
}

func (h *hull) rows() []*lemma {
	var chain [][]*lemma
	for ; h != nil; h = h.parent {
		chain = append(chain, h.added)
	}
	slices.Reverse(chain)
	return slices.Concat(chain...)
}

// dense returns a form's coefficients on the hull's columns.
func (h *hull) dense(f lifted.Form) []*big.Rat {
	coefs := make([]*big.Rat, len(h.columns))
	for k, j := range h.columns {
		coefs[k] = coefficientIn(f, j)
	}
	return coefs
}

func (at site) polytopeOf(h *hull) (shape *polytope.Polytope, err error) {
	switch {
	case h.shape != nil:
		return h.shape, nil
	case h.parent == nil:
		corner := make([]*big.Rat, len(h.columns))
		for k := range corner {
			corner[k] = ratio.Neg(h.added[k].form.Const)
		}
		h.shape, err = polytope.Simplex(corner, h.added[len(corner)].form.Const)
		return h.shape, err
	}
	if shape, err = at.polytopeOf(h.parent); err != nil {
		return nil, err
	}
	row := h.added[0].form
	shape = shape.Clone()
	if _, err = shape.Cut(at.ctx, polytope.HalfSpace{A: h.dense(row.Neg()), B: row.Const}); err == nil {
		h.shape = shape
	}
	return shape, err
}

// dual returns the sum of the hull's rows that shows the least value of f over it, or that it is empty.
func (at site) dual(h *hull, f lifted.Form) (*lemma, error) {
	rows := h.rows()
	weights, err := at.multipliers(h, rows, f)
	if err != nil {
		return nil, err
	}
	return at.weighted(weights, rows).conclude(), nil
}

// multipliers returns the weights of dual, for some rows that describe the hull.
func (at site) multipliers(h *hull, rows []*lemma, f lifted.Form) ([]*big.Rat, error) {
	problem := &lp.Problem{Cost: h.dense(f)}
	for _, row := range rows {
		constraint := lp.Row{Lower: ratio.Neg(row.form.Const)}
		for _, t := range renumbered(row.form.Terms, h.columns) {
			constraint.Index, constraint.Value = append(constraint.Index, t.Column), append(constraint.Value, t.Coef)
		}
		problem.Rows = append(problem.Rows, constraint)
	}
	result, err := lp.Solve(at.ctx, problem, nil)
	if err != nil {
		return nil, err
	}
	return result.Duals, nil
}

func (at site) weighted(weights []*big.Rat, lemmas []*lemma) *sum {
	s := at.newSum()
	for i, weight := range weights {
		s.add(times(weight, lemmas[i]))
	}
	return s
}

// valueAt returns a form in the hull's columns at a point of them.
func (h *hull) valueAt(f lifted.Form, point []*big.Rat) *big.Rat {
	return lifted.Form{Terms: renumbered(f.Terms, h.columns), Const: f.Const}.At(point)
}

// A flatness is a form that is 0 all over a polytope, as two inequalities show, and the column that it is solved for.
type flatness struct {
	sides [2]*lemma // of the form, and of its negative
	pivot int
}

// flatnesses returns a triangular system for the affine hull of a polytope.
func (at site) flatnesses(h *hull) (system []flatness, err error) {
	rows := h.rows()
	for _, i := range h.shape.Equalities() {
		reduced := at.newSum().add(times(one, rows[i])).reduce(system).conclude()
		if len(reduced.form.Terms) == 0 {
			continue
		}
		negative, err := at.dual(h, reduced.form.Neg())
		if err != nil {
			return nil, err
		}
		system = append(system, flatness{[2]*lemma{reduced, negative}, reduced.form.Terms[0].Column})
	}
	return system, nil
}

// reduce eliminates the pivots. A multiple of a form that is 0 is e·q = (e·(1 + q)² + (-e)·(1 - q)²) / 4.
func (s *sum) reduce(system []flatness) *sum {
	for _, e := range system {
		lead := ratio.Neg(coefficientIn(e.sides[0].form, e.pivot))
		s.cancelMultiples(e.pivot, func(k *big.Rat, q int) {
			k = ratio.Quo(k, lead)
			if q == s.one {
				s.add(times(abs(k), e.sides[endAgainst(k)]))
				return
			}
			for side, l := range e.sides {
				term := s.squared(ratio.Quo(abs(k), ratio.Int(4)), affine(ratio.Int(int64(k.Sign()*(1-2*side))), q, one))
				s.add(times(term.weight, term.factors[0], l))
			}
		})
	}
	return s
}

func renumbered(terms []lifted.Term, columns []int) []lifted.Term {
	terms = slices.Clone(terms)
	for i := range terms {
		terms[i].Column = slices.Index(columns, terms[i].Column)
	}
	return terms
}

// A corner is a vertex, with the point's share of it.
type corner struct {
	vertex int
	share  *lemma
	// hasAmount says that the share is a multiple of an atom of its own. Any other is affine in the point and in those.
	hasAmount bool
}

// asMean returns the absurdity that within shows, given a point of the polytope as a mean of some corners.
//
// A triangulation makes no atom, and is the cheaper way for a small polytope. But a cube of n dimensions has n! simplices,
// and a sweep takes only one step for each vertex and each facet that misses it.
func (at site) asMean(h *hull, within func(site, []corner) *lemma) (*lemma, error) {
	t, face, rows := at.newTriangulation(h, within)
	steps := 0
	for _, f := range t.facetsOf(face, rows) {
		steps += len(face) - len(f.vertices)
	}
	if t.count(face, rows, steps) <= steps || len(face) == 1 {
		return t.pull(face, rows, nil), nil
	}
	corners, err := at.sweep(h)
	if err != nil {
		return nil, err
	}
	return within(at, corners), nil
}
