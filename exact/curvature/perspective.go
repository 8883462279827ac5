package curvature

import (
	"cmp"

	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// Extended is a box on which the rules for perspectives apply too. They came with version 2 of the proof format.
type Extended struct{ Box }

// A perspective is t·(g(u/t) + k·t + c), for affine u and t.
//
// Where t > 0, a mean of two points with the weights λ has for u/t the mean of theirs, with weights in proportion to λ·t.
// So t·g(u/t) is convex if g is. The rest is a parabola in t.
type perspective struct {
	t         int
	g         *Function
	quotients []int // the inputs of g
	parabola  int   // the sign of k
}

// extended returns what those rules know of the product column k.
func (j *judgment) extended(k int) shape {
	if _, ok := j.domain.(Extended); !ok {
		return 0
	}
	n, c := &j.nodes[k], &j.local.Columns[k]
	if !n.perspectiveSought {
		n.perspectiveSought, n.perspective = true, cmp.Or(j.perspectiveOf(c.A, c.B), j.perspectiveOf(c.B, c.A))
	}
	return j.perspective(n.perspective) | j.entropy(c.A, c.B) | j.entropy(c.B, c.A)
}

// perspectiveOf reads t·b as a perspective, or returns nil.
func (f *Function) perspectiveOf(t, b int) *perspective {
	multiplier, c := f.nodes[t].affine, &f.local.Columns[b]
	if multiplier == nil || c.Kind != lifted.Linear {
		return nil
	}
	p := &perspective{t: t}
	if level := f.inInputs(f.nodes[b].level); len(level.Terms) > 0 {
		p.parabola = signOfRatio(linearPart(level), linearPart(*multiplier))
		if p.parabola == 0 {
			return nil
		}
	}
	rest := c.Form.Plus(ratio.Int(-1), f.nodes[b].level)
	p.quotients = Inputs(&f.local, rest, func(j int) bool {
		_, v, ok := f.quotientOf(j)
		return ok && v == t
	})
	if len(p.quotients) == 0 || p.quotients[0] < f.local.Vars { // an input is reached by another way
		return nil
	}
	var err error
	if p.g, err = New(&f.local, rest, p.quotients); err != nil {
		return nil
	}
	return p
}

func linearPart(f lifted.Form) *lifted.Form { return &lifted.Form{Terms: f.Terms, Const: ratio.Int(0)} }

// quotientOf reads a column as a multiple of u/v, for affine columns u and v.
func (f *Function) quotientOf(j int) (u, v int, ok bool) {
	c := &f.local.Columns[j]
	if c.Kind != lifted.Product {
		return 0, 0, false
	}
	for _, factors := range [2][2]int{{c.A, c.B}, {c.B, c.A}} {
		term, wraps := f.wrapped(factors[1])
		inverse := &f.local.Columns[term]
		isInverse := wraps && inverse.Kind == lifted.Power && inverse.Exponent.Cmp(ratio.Int(-1)) == 0
		if isInverse && f.nodes[factors[0]].affine != nil && f.nodes[inverse.A].affine != nil {
			return factors[0], inverse.A, true
		}
	}
	return 0, 0, false
}

// wrapped returns the column of which a linear column is a multiple.
func (f *Function) wrapped(j int) (column int, ok bool) {
	c := &f.local.Columns[j]
	if c.Kind != lifted.Linear || len(c.Form.Terms) != 1 || c.Form.Const.Sign() != 0 {
		return 0, false
	}
	return c.Form.Terms[0].Column, true
}

// perspective returns the shape of p, which may be nil. Where its quotients are defined, t is not 0.
func (j *judgment) perspective(p *perspective) shape {
	if p == nil || interval.Side(j.spans[p.t]) <= 0 {
		return 0
	}
	var box Box
	for _, q := range p.quotients {
		box.Lower, box.Upper = append(box.Lower, j.spans[q].Lo), append(box.Upper, j.spans[q].Hi)
	}
	inner, err := p.g.judge(box, curved)
	if err != nil {
		return 0
	}
	s := inner.shapes[p.g.local.Objective] & curved
	if p.parabola != 0 {
		s &= convex.times(p.parabola)
	}
	return s
}

// entropy returns the shape of a·(k·log u + c), for an affine a ≥ 0, where u is a itself or a multiple of a/v. The latter
// is the perspective of the former, and is called relative entropy.
func (j *judgment) entropy(a, b int) shape {
	c := &j.local.Columns[b]
	if j.nodes[a].affine == nil || interval.Side(j.spans[a]) <= 0 || c.Kind != lifted.Linear || len(c.Form.Terms) != 1 {
		return 0
	}
	t := c.Form.Terms[0]
	log := &j.local.Columns[t.Column]
	if log.Kind != lifted.Log {
		return 0
	}
	inner, wraps := j.wrapped(log.A)
	numerator, _, isQuotient := j.quotientOf(inner)
	if log.A == a || wraps && isQuotient && numerator == a {
		return convex.times(t.Coef.Sign())
	}
	return 0
}
