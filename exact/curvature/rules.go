package curvature

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/exact/enclose"
	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A shape is a set of the properties below.
type shape uint8

const (
	convex shape = 1 << iota
	concave
	quasiConvex
	quasiConcave

	curved = convex | concave
	quasi  = quasiConvex | quasiConcave
)

// times returns the shape of a function times a number of the given sign. With the sign 0 nothing is known.
func (s shape) times(sign int) shape {
	switch {
	case sign < 0:
		return s&(convex|quasiConvex)<<1 | s&(concave|quasiConcave)>>1
	case sign == 0:
		return 0
	}
	return s
}

// A judgment gives each column of a function its shape and its range, on the points of a domain at which that
// column and all before it are defined.
type judgment struct {
	*Function
	domain Domain
	wanted shape
	shapes []shape
	spans  []enclose.Interval
}

// Convex returns nil if the rules show f convex on d. Otherwise it names a part of f, and what that lacks.
func (f *Function) Convex(d Domain) error { return f.prove(d, convex) }

// Concave is the counterpart of [Function.Convex].
func (f *Function) Concave(d Domain) error { return f.prove(d, concave) }

// QuasiConcave is like [Function.Concave], for the weaker property that f is least at an end of every segment.
// Its refusal takes f for the system's objective, and so negates a term that it names if the model maximizes.
func (f *Function) QuasiConcave(d Domain) error { return f.prove(d, quasiConcave) }

// Range returns bounds on f over d. Nil is infinite.
func (f *Function) Range(d Domain) (lower, upper *big.Rat) {
	j, err := f.judge(d, 0)
	if err != nil {
		return nil, nil
	}
	s := j.spans[f.local.Objective]
	return s.Lo, s.Hi
}

func (f *Function) prove(d Domain, wanted shape) error {
	if f.nodes == nil {
		f.analyze()
	}
	// A quadratic's shape is the same on every domain.
	top := &f.nodes[f.local.Objective]
	plain := (wanted | wanted>>2) & curved
	if len(top.rest) == 0 && !slices.ContainsFunc(top.blocks, func(b block) bool { return b.shape != plain }) {
		return nil
	}
	j, err := f.judge(d, wanted)
	if err == nil && j.shapes[f.local.Objective]&wanted == 0 {
		err = j.explain(f.local.Objective, wanted)
	}
	return err
}

func (f *Function) judge(d Domain, wanted shape) (*judgment, error) {
	if f.nodes == nil {
		f.analyze()
	}
	j := &judgment{f, d, wanted, make([]shape, len(f.nodes)), make([]enclose.Interval, len(f.nodes))}
	for k := range f.nodes {
		var s shape
		switch n, c := &f.nodes[k], &f.local.Columns[k]; {
		case n.affine != nil:
			s, j.spans[k] = curved, d.span(*n.affine)
		case c.Kind == lifted.Linear:
			s, j.spans[k] = j.sum(k)
		case c.Kind == lifted.Max:
			s, j.spans[k] = j.shapes[c.A]&j.shapes[c.B]&(convex|quasiConvex), interval.Max(j.spans[c.A], j.spans[c.B])
		case c.Kind == lifted.Product:
			s, j.spans[k] = j.product(c.A, c.B)|j.product(c.B, c.A)|j.extended(k), interval.Times(j.spans[c.A], j.spans[c.B])
		default:
			x, err := j.argument(k)
			if err != nil {
				return nil, err
			}
			s = compose(c.Function, x, j.shapes[c.A]) | j.aggregate(c)
			j.spans[k], _ = c.Function.Range(x, rangeBits)
		}
		s |= j.powers(k)
		j.shapes[k], j.spans[k] = s|s&curved<<2, interval.Tame(j.spans[k])
	}
	return j, nil
}

func (j *judgment) sum(k int) (shape, enclose.Interval) {
	n, form := &j.nodes[k], j.local.Columns[k].Form
	s, values := curved, j.domain.span(j.inInputs(n.level))
	for _, b := range n.blocks {
		s &= b.shape
		for _, t := range b.Terms {
			values = interval.Add(values, interval.Scale(t.Coef, j.spans[t.Column]))
		}
	}
	if len(n.blocks) > 0 && (k != j.local.Objective || j.wanted&curved == 0) {
		switch q := j.quadricOf(n); {
		case q.value == nil:
		case q.shape == convex:
			values = atLeast(values, q.value)
		case q.shape == concave:
			values = atMost(values, q.value)
		}
	}
	if hull, ok := j.domain.(Hull); ok && j.wanted&quasi != 0 && len(n.blocks) > 0 && len(n.rest) == 0 && j.quadricOf(n).value != nil {
		if j.inCone(n.quadric, 1, hull) {
			s, values = s|quasiConcave, atLeast(values, n.quadric.value)
		}
		if j.inCone(n.quadric, -1, hull) {
			s, values = s|quasiConvex, atMost(values, n.quadric.value)
		}
	}
	for _, t := range n.rest {
		s, values = s&j.shapes[t.Column].times(t.Coef.Sign()), interval.Add(values, interval.Scale(t.Coef, j.spans[t.Column]))
	}
	if len(form.Terms) == 1 {
		s |= j.shapes[form.Terms[0].Column].times(form.Terms[0].Coef.Sign())
	}
	return s, values
}

// argument returns the range of a term's argument where the term is defined, and confirms that this set is convex.
//
// The set where a concave argument is above a level is convex, and so is the set where a convex one is below it.
// So each end of the domain that the argument may pass asks for one of those shapes.
func (j *judgment) argument(k int) (enclose.Interval, error) {
	c := &j.local.Columns[k]
	x, domain, need := j.spans[c.A], c.Function.Domain, "within its domain"
	side := interval.Side(x)
	switch {
	case !c.HasPole():
		if domain.Hi == nil {
			need = "positive"
		}
	case domain.Lo != nil:
		need = "positive"
	case side > 0:
		domain.Lo, need = ratio.Int(0), "of one sign"
	case side < 0:
		domain.Hi, need = ratio.Int(0), "of one sign"
	default:
		return x, j.outsideDomain(k, "of one sign")
	}
	var needed shape
	if passes(x.Lo, domain.Lo, -1, c.HasPole()) {
		needed |= concave
	}
	if passes(x.Hi, domain.Hi, 1, c.HasPole()) {
		needed |= convex
	}
	if j.shapes[c.A]&needed != needed {
		return x, j.outsideDomain(k, need)
	}
	inside, some := interval.Meet(x, domain)
	if !some { // the term is defined nowhere, so any range is true
		return interval.Point(cmp.Or(domain.Lo, domain.Hi)), nil
	}
	return inside, nil
}

// passes reports whether the end of a range on the given side is outside a domain that ends at edge, or at an edge
// that is a pole.
func passes(end, edge *big.Rat, side int, pole bool) bool {
	if edge == nil || end == nil {
		return edge != nil
	}
	beyond := side * ratio.Cmp(end, edge)
	return beyond > 0 || beyond == 0 && pole && edge.Sign() == 0
}

func (j *judgment) outsideDomain(k int, need string) error {
	a := j.local.Columns[k].A
	return fmt.Errorf("%s needs %s to be %s, but that is only known to be %s", j.local.Describe(k), j.local.Describe(a), need, fromTo(j.spans[a]))
}

// compose returns the shape of a function of an argument that has the range x and the shape inner.
func compose(f *function.Function, x enclose.Interval, inner shape) shape {
	over := f.Shape(interval.Words(x))
	outer, followed := convex.times(over.Bend), inner.times(over.Rise)
	if inner&curved == curved {
		return outer | followed&quasi
	}
	return (outer | quasi) & followed
}

// aggregate knows the convex functions that are concave functions of a convex sum: norms, and log-sum-exp.
func (j *judgment) aggregate(c *lifted.Column) shape {
	a := &j.local.Columns[c.A]
	if c.Kind == lifted.Power && ratio.Cmp(c.Exponent, big.NewRat(1, 2)) >= 0 && !c.Exponent.IsInt() && j.signOfSquares(c.A) > 0 {
		return convex
	}
	if c.Kind != lifted.Log && c.Kind != lifted.Power || a.Kind != lifted.Linear || a.Form.Const.Sign() < 0 {
		return 0
	}
	var order *big.Rat
	for _, t := range a.Form.Terms {
		u := &j.local.Columns[t.Column]
		p := u.Exponent
		if u.Kind == lifted.Square {
			p = ratio.Int(2)
		}
		switch {
		case t.Coef.Sign() < 0:
			return 0
		case c.Kind == lifted.Log:
			if u.Kind != lifted.Exp || j.shapes[u.A]&convex == 0 {
				return 0
			}
		case p == nil || p.Cmp(ratio.Int(1)) < 0 || order != nil && p.Cmp(order) != 0 || ratio.Mul(p, c.Exponent).Cmp(ratio.Int(1)) < 0:
			return 0
		case interval.Side(j.spans[u.A]) > 0 && j.shapes[u.A]&convex != 0, j.nodes[u.A].affine != nil && p.IsInt() && p.Num().Bit(0) == 0:
			order = p
		default:
			return 0
		}
	}
	return convex
}

// product returns what is known of a·b from the role of b as a second factor or as a reciprocal.
func (j *judgment) product(a, b int) (s shape) {
	signA, signB := interval.Side(j.spans[a]), interval.Side(j.spans[b])
	if j.shapes[a].times(signA)&j.shapes[b].times(signB)&concave != 0 {
		s = quasiConcave.times(signA * signB)
	}
	wrapper := &j.local.Columns[b]
	if wrapper.Kind != lifted.Linear || len(wrapper.Form.Terms) != 1 || wrapper.Form.Const.Sign() != 0 {
		return s
	}
	t := wrapper.Form.Terms[0]
	switch u := &j.local.Columns[t.Column]; {
	case u.Kind == lifted.Log: // a·log(k·a) is 1/k times b·log b, for b = k·a
		return s | convex.times(t.Coef.Sign()*signOfRatio(j.nodes[u.A].affine, j.nodes[a].affine))
	case u.Kind == lifted.Power && u.Exponent.Cmp(ratio.Int(-1)) == 0:
		return s | j.quotient(a, u.A).times(t.Coef.Sign())
	}
	return s
}

// signOfRatio returns the sign of k if f = k·g and neither is constant, and otherwise 0.
// Nil is a column that is not affine.
func signOfRatio(f, g *lifted.Form) int {
	if f == nil || g == nil || len(f.Terms)*len(g.Terms) == 0 {
		return 0
	}
	k := ratio.Quo(f.Terms[0].Coef, g.Terms[0].Coef)
	if rest := f.Plus(ratio.Neg(k), *g); len(rest.Terms) > 0 || rest.Const.Sign() != 0 {
		return 0
	}
	return k.Sign()
}

// quotient returns the shape of a / b, where b has one sign.
func (j *judgment) quotient(a, b int) (s shape) {
	signA, signB := interval.Side(j.spans[a]), interval.Side(j.spans[b])
	above, below := j.shapes[a].times(signA), j.shapes[b].times(signB) // of the magnitudes
	if below&concave != 0 {
		s = convex.times(j.signOfSquares(a))
	}
	if below&curved == curved {
		s |= j.shapes[a] & curved << 2
	}
	s |= (above & below.times(-1) & curved << 2).times(signA)
	return s.times(signB)
}

// powers returns the shape of column k as a product of powers.
func (j *judgment) powers(k int) shape {
	m := j.nodes[k].monomial
	if len(m.factors) == 0 || m.factors[0].Column == k {
		return 0
	}
	if t := m.factors[0]; len(m.factors) == 1 && m.whole && t.Coef.Cmp(ratio.Int(1)) > 0 {
		return compose(function.Power(t.Coef), j.spans[t.Column], j.shapes[t.Column]).times(m.sign)
	}
	var degree ratio.Sum
	rising, allConcave, mayBeConvex := 0, true, true
	for _, t := range m.factors {
		if interval.Side(j.spans[t.Column]) <= 0 {
			return 0
		}
		degree.Add(t.Coef)
		if t.Coef.Sign() > 0 {
			rising++
		}
		allConcave = allConcave && j.shapes[t.Column]&concave != 0
		mayBeConvex = mayBeConvex && j.shapes[t.Column].times(t.Coef.Sign())&convex != 0
	}
	var s shape
	order := degree.Rat().Cmp(ratio.Int(1))
	if allConcave && rising == len(m.factors) {
		if s = quasiConcave; order <= 0 {
			s |= concave
		}
	}
	if mayBeConvex && (rising == 0 || rising == 1 && order >= 0) {
		s |= convex
	}
	return s.times(m.sign)
}
