package export

import (
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// The steps here share one argument. A combination is a sum of nonnegative things. Adding more of them, which are
// McCormick's products, lines and bounds, cancels each column in turn, until only a constant is left.

// combination multiplies out a combination.
func (at site) combination(c *step.Combination) *sum {
	s := at.newSum()
	for _, w := range c.Weights {
		s.add(times(w.Value.Rat(), at.facts[w.Fact]))
	}
	for _, p := range c.Products {
		s.addFactored(p)
	}
	for _, p := range c.Pairs {
		s.add(times(p.Weight, at.facts[p.Facts[0]], at.facts[p.Facts[1]]))
	}
	for _, q := range c.Squares {
		s.addSquare(q.Weight, q.Form)
	}
	for _, t := range c.Triangles {
		s.addTriangle(t)
	}
	return s
}

// addTriangle adds the product of three bounds, and that of the opposite three.
func (s *sum) addTriangle(t step.Triangle) {
	var named, opposite []*lemma
	for _, slack := range t.Slacks {
		ends := s.span(slack.Column)
		if slack.Upper {
			ends[below], ends[above] = ends[above], ends[below]
		}
		named, opposite = append(named, ends[below].lemma), append(opposite, ends[above].lemma)
	}
	s.add(times(t.Weight, named...), times(t.Weight, opposite...))
}

// addFactored adds a fact or a bound times a form. For an inequality, the form is a constant plus bounds.
func (s *sum) addFactored(p step.Product) {
	var source *lemma
	switch p.Source {
	case step.Fact:
		source = s.facts[p.Index]
	case step.AboveLower:
		source = s.span(p.Index)[below].lemma
	default:
		source = s.span(p.Index)[above].lemma
	}
	least := p.Factor.Const
	for _, t := range p.Factor.Terms {
		if source.relation == equal {
			s.add(times(t.Coef, source, monomial(t.Column)))
			continue
		}
		b := s.span(t.Column)[endAgainst(t.Coef)]
		s.add(times(abs(t.Coef), source, b.lemma))
		least = ratio.Add(least, ratio.Mul(t.Coef, b.value))
	}
	s.add(times(least, source))
}

// endAgainst returns the end at which k·x is least, and endAlong the one at which it is greatest.
func endAgainst(k *big.Rat) int { return (1 - k.Sign()) / 2 }
func endAlong(k *big.Rat) int   { return (1 + k.Sign()) / 2 }

// cancelProducts adds McCormick's products for each product of two columns, in the shares that mix gives.
func (s *sum) cancelProducts(mix []uint32) error {
	for _, j := range s.support() {
		c := s.columns[j]
		if c.Kind != lifted.Product {
			continue
		}
		k, second := s.coefficient(j), zero
		if i, listed := s.ordinals[j]; listed && i < len(mix) {
			second = ratio.Mul(k, big.NewRat(int64(mix[i]), step.MixUnit))
		}
		for end, share := range [2]*big.Rat{ratio.Sub(k, second), second} {
			if share.Sign() == 0 {
				continue
			}
			other := end
			if k.Sign() > 0 {
				other = 1 - end
			}
			p, q := s.span(c.A)[end], s.span(c.B)[other]
			if p == nil || q == nil {
				return errShort
			}
			s.add(times(abs(share), p.lemma, q.lemma))
		}
	}
	return nil
}

// groups sorts the sum, which has no product left, by base column.
func (s *sum) groups(touches []step.Touch) []*group {
	var groups []*group
	byColumn := map[int]*group{}
	for _, j := range s.support() {
		base := j
		if !s.columns[j].IsBase() {
			base = s.columns[j].A
		}
		g := byColumn[base]
		if g == nil {
			g = &group{site: s.site, column: base, slope: zero}
			groups, byColumn[base] = append(groups, g), g
		}
		if j == base {
			g.slope = s.coefficient(j)
		} else {
			g.terms = append(g.terms, lifted.Term{Column: j, Coef: s.coefficient(j)})
		}
	}
	for _, t := range touches {
		if g := byColumn[t.Column]; g != nil {
			g.touches = append(g.touches, t.At.Rat())
		}
	}
	return groups
}

// cancelGroups replaces each group by its peak over the box, if it has one. It returns those of the kept columns.
func (s *sum) cancelGroups(touches []step.Touch, kept ...int) (left []*group) {
	for _, g := range s.groups(touches) {
		if _, keep := slices.BinarySearch(kept, g.column); keep {
			left = append(left, g)
		} else if p := g.peak(s.span(g.column)); p != nil {
			s.add(p.summands...)
		}
	}
	return left
}

// cancelAll leaves only a constant, if the box allows.
func (s *sum) cancelAll(c *step.Combination) error {
	err := s.cancelProducts(c.Mix)
	s.cancelGroups(c.Touches)
	return err
}

// derive justifies a goal that is at least the combination plus some more summands, all over the box.
func (at site) derive(c *step.Combination, goal *lemma, more ...summand) error {
	s := at.combination(c).add(more...)
	if goal.isAbsurd() { // any multiple of the combination will do
		s.dyadic()
	}
	s.addForm(minusOne, goal.form)
	if err := s.cancelAll(c); err != nil {
		return err
	}
	return s.prove(goal, one)
}

func (at site) round(c *step.Combination, goal *lemma) error {
	s := at.combination(c)
	s.addForm(minusOne, shifted(goal.form, one))
	if err := s.cancelAll(c); err != nil {
		return err
	}
	return s.proveWhole(goal, one)
}

func (at site) either(choice *step.Choice, goal *lemma) error {
	var assumed, proved [2]*lemma
	for k, f := range [2]lifted.Form{shifted(choice.Whole, minusOne), choice.Whole.Neg()} {
		assumed[k], proved[k] = at.assume(f, nonnegative), at.lemma(goal.form, nonnegative)
		if err := at.derive(&choice.Sides[k].Combination, proved[k], times(choice.Sides[k].Weight, assumed[k])); err != nil {
			return err
		}
	}
	at.out.cases(at, goal, assumed, proved)
	return nil
}

// emptiness returns the absurdity with which a step ends its branch.
func (at site) emptiness(s *step.Step) *lemma {
	absurd := at.deferred(constant(zero), func(at site, goal *lemma) error {
		if s.Kind == step.Pole {
			return at.pole(s, goal)
		}
		return at.derive(&s.Combination, goal)
	})
	absurd.relation = positive
	return absurd
}
