package export

import (
	"math/big"
	"slices"

	"example.org/certify/exact/enclose"
	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// mostEnumerated is the most values of an integer column that the proof's checker tries one by one.
const mostEnumerated = 64

// A group is the part of a sum that depends on one base column x: h = slope·x + Σ k·φ(x).
// Each way in which docs/proof-format.md bounds a group has a counterpart here that is at least as good.
type group struct {
	site
	column  int
	slope   *big.Rat
	terms   []lifted.Term
	touches []*big.Rat
}

// A peak is an upper bound on a group: h plus the summands is the value. A nil peak is infinite.
type peak struct {
	value    *big.Rat
	summands []summand
}

func lower(p, q *peak) *peak {
	if p == nil || q != nil && ratio.Cmp(q.value, p.value) < 0 {
		return q
	}
	return p
}

func (g *group) form() lifted.Form {
	return lifted.NewForm(zero, append(slices.Clone(g.terms), lifted.Term{Column: g.column, Coef: g.slope}))
}

func (g *group) function(t lifted.Term) *function.Function { return g.columns[t.Column].Function }

// shape judges a term over the column's whole interval, as the proof's checker does.
func (g *group) shape(t lifted.Term) function.Shape {
	return g.function(t).Shape(interval.Words(g.span(g.column).interval()))
}

func (s span) interval() enclose.Interval {
	return enclose.Interval{Lo: s.value(below), Hi: s.value(above)}
}

// peak bounds the group over a part of its column's interval.
func (g *group) peak(ends span) *peak {
	if len(g.terms) == 0 {
		return (&peak{value: zero}).withSlope(g.slope, ends)
	}
	slices.SortFunc(g.touches, ratio.Cmp)
	best := g.casePeak(ends, false)
	if slices.ContainsFunc(g.terms, func(t lifted.Term) bool { return g.shape(t).Almost != 0 }) {
		best = lower(best, g.casePeak(ends, true))
	}
	if best == nil {
		return g.withTails(ends)
	}
	return best
}

// withSlope adds the peak of slope·x.
func (p *peak) withSlope(slope *big.Rat, ends span) *peak {
	if p == nil || slope.Sign() == 0 {
		return p
	}
	b := ends[endAlong(slope)]
	if b == nil {
		return nil
	}
	return &peak{ratio.Add(p.value, ratio.Mul(slope, b.value)), append(p.summands, times(abs(slope), b.lemma))}
}

// casePeak is peak without the tails. If lenient, a term that is almost convex or concave counts as such.
func (g *group) casePeak(ends span, lenient bool) *peak {
	convex := !slices.ContainsFunc(g.terms, func(t lifted.Term) bool { return t.Coef.Sign()*g.shape(t).Bend <= 0 })
	if convex || ends.isPoint() || len(g.terms) == 1 && g.hasExactPeak(g.terms[0]) {
		return g.piecePeak(ends, nil, lenient)
	}
	var best *peak
	if len(g.touches) > 0 {
		best = g.touchedPeak(ends, lenient)
	} else if !lenient {
		best = g.enumeratedPeak(ends)
	}
	if best != nil && !g.isExact() {
		return best
	}
	if len(g.touches) > 1 { // in machine words the checker uses the last one alone
		best = lower(best, g.piecePeak(ends, g.touches[len(g.touches)-1], lenient))
	}
	return lower(best, g.piecePeak(ends, nil, lenient))
}

func (g *group) hasExactPeak(t lifted.Term) bool {
	return t.Coef.Sign() < 0 && (g.function(t) == function.Square || g.function(t).Kinked)
}

// touchedPeak gives each touch point the part of the interval that is nearest to it.
func (g *group) touchedPeak(ends span, lenient bool) *peak {
	var cuts, touches []*big.Rat
	for i, p := range g.touches {
		if i+1 == len(g.touches) {
			touches = append(touches, p)
			break
		}
		middle := half(ratio.Add(p, g.touches[i+1]))
		if !ends.improves(above, middle) {
			touches = append(touches, p)
			break
		}
		if ends.improves(below, middle) {
			cuts, touches = append(cuts, middle), append(touches, p)
		}
	}
	return g.byPieces(ends, cuts, zero, func(i int, piece span) *peak { return g.piecePeak(piece, touches[i], lenient) })
}

// enumeratedPeak tries each value of an integer column that has few.
func (g *group) enumeratedPeak(ends span) *peak {
	if !g.columns[g.column].Integer || !ends.isFinite() {
		return nil
	}
	if ratio.Cmp(ratio.Sub(ends[above].value, ends[below].value), ratio.Int(mostEnumerated)) >= 0 {
		return nil
	}
	var cuts []*big.Rat
	for x := ends[below].value; ratio.Cmp(x, ends[above].value) < 0; x = ratio.Add(x, one) {
		cuts = append(cuts, x)
	}
	return g.byPieces(ends, cuts, one, func(_ int, piece span) *peak { return g.piecePeak(piece, nil, false) })
}

// byPieces bounds the group by cases: x ≤ cut or x ≥ cut + gap, for each cut in increasing order.
func (g *group) byPieces(ends span, cuts []*big.Rat, gap *big.Rat, over func(i int, piece span) *peak) *peak {
	if len(cuts) == 0 {
		return over(0, ends)
	}
	pieces := g.divide(g.column, ends, cuts, gap)
	peaks, proved := make([]*peak, len(pieces)), make([]*lemma, len(pieces))
	var value *big.Rat
	for i, piece := range pieces {
		if peaks[i] = over(i, piece); peaks[i] == nil {
			return nil
		}
		if value == nil || ratio.Cmp(peaks[i].value, value) > 0 {
			value = peaks[i].value
		}
	}
	slack := shifted(g.form().Neg(), value)
	for i := range pieces {
		proved[i] = g.follows(g.lemma(slack, nonnegative), peaks[i].summands...)
	}
	return &peak{value, []summand{times(one, g.join(pieces, proved))}}
}

// divide returns the pieces of an interval, whose inner ends are assumptions.
func (at site) divide(column int, ends span, cuts []*big.Rat, gap *big.Rat) []span {
	assume := func(end int, value *big.Rat) *bound {
		return &bound{value: value, lemma: at.assume(boundForm(column, end, value), nonnegative)}
	}
	pieces := make([]span, len(cuts)+1)
	pieces[0][below], pieces[len(cuts)][above] = ends[below], ends[above]
	for i, cut := range cuts {
		pieces[i][above], pieces[i+1][below] = assume(above, cut), assume(below, ratio.Add(cut, gap))
	}
	return pieces
}

// join returns the claim that has been proved for each piece, without their assumptions.
func (at site) join(pieces []span, proved []*lemma) *lemma {
	rest := proved[len(proved)-1]
	for i := len(proved) - 2; i >= 0; i-- {
		both := at.lemma(rest.form, nonnegative)
		at.out.cases(at, both, [2]*lemma{pieces[i][above].lemma, pieces[i+1][below].lemma}, [2]*lemma{proved[i], rest})
		rest = both
	}
	return rest
}

// piecePeak puts one line above each term. A concave square or absolute value goes last, and takes the line that
// suits the others best. If there are both, each has a turn.
func (g *group) piecePeak(ends span, touch *big.Rat, lenient bool) (best *peak) {
	tried := false
	for last, t := range g.terms {
		if g.hasExactPeak(t) {
			best, tried = lower(best, g.linesPeak(ends, touch, lenient, last)), true
		}
	}
	if !tried {
		return g.linesPeak(ends, touch, lenient, -1)
	}
	return best
}

func (g *group) linesPeak(ends span, touch *big.Rat, lenient bool, last int) *peak {
	p, slope := &peak{value: zero}, g.slope
	take := func(k *big.Rat, l *line) {
		p.value, slope = ratio.Add(p.value, ratio.Mul(abs(k), l.offset)), ratio.Add(slope, ratio.Mul(abs(k), l.slope))
		p.summands = append(p.summands, scaled(abs(k), l.summands)...)
	}
	for i, t := range g.terms {
		if i == last {
			continue
		}
		l := g.lineAbove(t, ends, touch, lenient)
		if l == nil {
			return nil
		}
		take(t.Coef, l)
	}
	if last >= 0 {
		t := g.terms[last]
		take(t.Coef, g.bestLine(t.Column, ratio.Quo(slope, abs(t.Coef)), ends))
	}
	return p.withSlope(slope, ends)
}

// lineAbove returns a line above ±φ, with the sign of the term.
func (g *group) lineAbove(t lifted.Term, ends span, touch *big.Rat, lenient bool) *line {
	c := curve{site: g.site, term: t.Column, side: t.Coef.Sign(), slack: zero}
	shape := g.shape(t)
	bend := c.side * shape.Bend
	if lenient && shape.Almost != 0 {
		bend, c.slack = c.side*shape.Almost, shape.Slack.Rat()
	}
	isSquare := g.function(t) == function.Square
	switch {
	case bend > 0 && ends.isFinite() && (isSquare || !ends.isPoint()):
		return c.chord(ends)
	case bend < 0 && touch != nil && (isSquare || !ends.isPoint()):
		return c.tangent(ends, ends.clamp(touch))
	case isSquare && bend < 0:
		return c.tangent(ends, ends.clamp(zero))
	case isSquare:
		return nil
	}
	return c.level(ends)
}

// bestLine returns the line above -x² or -|x| whose sum with pull·x has the least peak.
func (g *group) bestLine(term int, pull *big.Rat, ends span) *line {
	c := curve{site: g.site, term: term, side: -1, slack: zero}
	if g.columns[term].Function != function.Square {
		slope := ratio.Max(minusOne, ratio.Min(one, pull))
		switch {
		case !ends.improves(below, zero):
			slope = one
		case !ends.improves(above, zero):
			slope = minusOne
		}
		return c.wedge(slope)
	}
	vertex := half(pull)
	inner := ends.clamp(vertex)
	switch {
	case inner != vertex && ratio.Cmp(inner, vertex) != 0:
		return c.tangent(ends, inner)
	case g.columns[g.column].Integer && !vertex.IsInt():
		return c.secants(vertex)
	case ends.isFinite():
		return c.tangent(ends, ends.clamp(g.shortened(vertex)))
	}
	return c.tangent(ends, vertex)
}

// secants returns a line above -x² at the integers that has the slope -2·vertex. It is a mean of the secants from
// the nearest integer to its two neighbours.
func (c curve) secants(vertex *big.Rat) *line {
	nearest := ratio.Floor(ratio.Add(vertex, big.NewRat(1, 2)))
	share := ratio.Add(ratio.Sub(vertex, nearest), big.NewRat(1, 2))
	twice := ratio.Add(vertex, vertex)
	return &line{
		slope: ratio.Neg(twice), offset: ratio.Mul(nearest, ratio.Sub(twice, nearest)),
		summands: []summand{times(share, c.gap(nearest)), times(ratio.Sub(one, share), c.gap(ratio.Sub(nearest, one)))},
	}
}
