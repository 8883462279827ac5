package export

import (
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// The functions here cap a convex function at a mean of some corners, by the rules through which docs/proof-format.md shows it
// convex. They return nil if they cannot.

// capOfForm adds up the caps of the terms.
func (x *barycentre) capOfForm(f lifted.Form) *roof {
	s := x.newSum()
	polynomial, quadratic := constant(f.Const), constant(zero)
	heights := slices.Repeat([]*big.Rat{zero}, len(x.corners))
	for _, t := range f.Terms {
		if x.isQuadratic(t.Column) {
			quadratic.Terms = append(quadratic.Terms, t)
		}
		if x.isAffine(t.Column) || x.isQuadratic(t.Column) {
			polynomial.Terms = append(polynomial.Terms, t)
			continue
		}
		part := x.capOf(signed{t.Column, t.Coef.Sign()})
		if part == nil {
			return nil
		}
		s.add(times(abs(t.Coef), part.lemma))
		for v, height := range part.heights {
			heights[v] = ratio.Add(heights[v], ratio.Mul(abs(t.Coef), height))
		}
	}
	for v, value := range x.at(polynomial) {
		heights[v] = ratio.Add(heights[v], value)
	}
	return x.roofOf(heights, f, s.add(x.variance(quadratic)...))
}

// variance returns what a quadratic form q lacks of its cap. That is Σ shareᵥ·q(v - point). It is also
// Σ shareᵥ·share_w·q(v - w) over v < w, which needs no squares, and is the shorter for a simplex.
func (x *barycentre) variance(q lifted.Form) (summands []summand) {
	if len(q.Terms) == 0 {
		return nil
	}
	if len(x.amounts) > 0 {
		list, sign := x.squares(q)
		if sign <= 0 {
			return nil
		}
		return x.cone(list, x.at(q), x.at(constant(one)), constant(one))
	}
	for w, second := range x.corners {
		for v, first := range x.corners[:w] {
			step := func(j int) *big.Rat { return ratio.Sub(x.values[v].of(j), x.values[w].of(j)) }
			var bend ratio.Sum
			for _, t := range q.Terms {
				bend.AddProduct(t.Coef, ratio.Mul(step(x.factors[t.Column][0]), step(x.factors[t.Column][1])))
			}
			summands = append(summands, times(bend.Rat(), first.share, second.share))
		}
	}
	return summands
}

// cone takes a sum of squares Q = Σ |w|·l², with height·level ≥ Q at each corner. With H and B the means of those, it
// returns B·Q - 2·Y·Q + H·Y² for any form Y. A corner's part of that is
//
//	Σ |w|·(level·l - l(v)·Y)² / level + (height - Q(v)/level)·Y².
func (x *barycentre) cone(list []square, heights, levels []*big.Rat, y lifted.Form) (summands []summand) {
	ySquared := x.squared(one, y)
	for v, level := range levels {
		if level.Sign() == 0 {
			continue
		}
		s, spare := x.newSum(), heights[v]
		for _, q := range list {
			value, weight := x.values[v].ofForm(q.root), ratio.Quo(abs(q.weight), level)
			s.add(x.squared(weight, plus(q.root.Scaled(level), ratio.Neg(value), y)))
			spare = ratio.Sub(spare, ratio.Mul(weight, ratio.Mul(value, value)))
		}
		s.add(scaled(spare, []summand{ySquared})...)
		summands = append(summands, times(one, x.corners[v].share, s.conclude()))
	}
	return summands
}

func (x *barycentre) roofOf(heights []*big.Rat, f lifted.Form, s *sum, names ...int) *roof {
	if l := x.shows(x.capForm(heights, f), s, names...); l != nil {
		return &roof{heights, l}
	}
	return nil
}

func (c signed) form() lifted.Form { return affine(c.unit(), c.column, zero) }

func (x *barycentre) capOf(c signed) *roof {
	top, known := x.caps[c]
	if known {
		return top
	}
	if x.isAffine(c.column) {
		return x.capOfForm(c.form())
	}
	rules := []func(signed) *roof{
		x.capByDefinition, x.capOfMax, x.capByComposition, x.capOfNorm, x.capOfEntropy, x.capOfQuotient, x.capOfLogSumExp, x.capOfPowers,
		x.capOfPowerNorm, x.capByRestating,
	}
	for _, rule := range rules {
		if top = rule(c); top != nil {
			break
		}
	}
	x.caps[c] = top
	return top
}

func (x *barycentre) capByDefinition(c signed) *roof {
	if x.columns[c.column].Kind != lifted.Linear {
		return nil
	}
	inner := x.capOfForm(x.columns[c.column].Form.Scaled(c.unit()))
	if inner == nil {
		return nil
	}
	return x.roofOf(inner.heights, c.form(), x.newSum().add(times(one, inner.lemma)), c.column)
}

func (x *barycentre) capByRestating(c signed) *roof {
	simpler, identity := x.restated(c.column)
	if identity == nil {
		return nil
	}
	inner := x.capOfForm(simpler.Scaled(c.unit()))
	if inner == nil {
		return nil
	}
	return x.roofOf(inner.heights, c.form(), x.newSum().add(times(one, inner.lemma), times(ratio.Neg(c.unit()), identity)))
}

// capOfMax goes by which argument is the greater.
func (x *barycentre) capOfMax(c signed) *roof {
	if x.columns[c.column].Kind != lifted.Max || c.side < 0 {
		return nil
	}
	cases := x.casesOfMax(c.column)
	if cases == nil {
		return nil
	}
	caps := [2]*roof{x.capOf(signed{cases.arguments[0], 1}), x.capOf(signed{cases.arguments[1], 1})}
	if caps[0] == nil || caps[1] == nil {
		return nil
	}
	heights := make([]*big.Rat, len(x.corners))
	for v := range heights {
		heights[v] = ratio.Max(caps[0].heights[v], caps[1].heights[v])
	}
	return x.joinCaps(heights, c, cases.pieces, func(i int) *sum {
		return x.newSum().add(times(one, caps[i].lemma), times(one, cases.reached[i])).add(x.mixture(differences(heights, caps[i].heights))...)
	})
}

func differences(a, b []*big.Rat) []*big.Rat {
	result := make([]*big.Rat, len(a))
	for v := range a {
		result[v] = ratio.Sub(a[v], b[v])
	}
	return result
}

// joinCaps returns a cap for which each piece has its own sum.
func (x *barycentre) joinCaps(heights []*big.Rat, c signed, pieces []span, within func(i int) *sum) *roof {
	form, proved := x.capForm(heights, c.form()), make([]*lemma, len(pieces))
	for i := range pieces {
		if proved[i] = x.shows(form, within(i)); proved[i] == nil {
			return nil
		}
	}
	return &roof{heights, x.join(pieces, proved)}
}

// capByComposition caps a convex function of one column a. The corners' values of a, or of its own cap, divide its
// range into pieces. Over each the function is below a chord, and each chord is below the function at every corner.
func (x *barycentre) capByComposition(c signed) *roof {
	column := x.columns[c.column]
	if column.Function == nil {
		return nil
	}
	a, ends := column.A, x.span(column.A)
	around, _ := interval.Meet(ends.interval(), column.Function.Domain)
	shape := column.Function.Shape(interval.Words(around))
	inner := signed{a, c.side * shape.Rise}
	if x.isAffine(a) {
		inner.side = 1
	}
	if c.side*shape.Bend <= 0 && !x.isNumber(a) || inner.side == 0 {
		return nil
	}
	top := x.capOf(inner)
	if ends[endAlong(inner.unit())] = x.boundByCap(inner, top); top == nil {
		return nil
	}
	points := make([]*big.Rat, len(x.corners))
	for v := range points {
		points[v] = ratio.Mul(inner.unit(), top.heights[v])
	}
	knots := slices.CompactFunc(slices.SortedFunc(slices.Values(points), ratio.Cmp), func(p, q *big.Rat) bool { return ratio.Cmp(p, q) == 0 })
	least, greatest := knots[0], knots[len(knots)-1]
	if column.Function.Kinked && least.Sign() < 0 && greatest.Sign() > 0 { // it is straight on each side of 0
		knots = []*big.Rat{least, zero, greatest}
	}
	ends = x.widened(a, ends, least, greatest)
	cuts := slices.DeleteFunc(slices.Clone(knots), func(p *big.Rat) bool { return !ends.improves(below, p) || !ends.improves(above, p) })
	pieces := x.divide(a, ends, cuts, zero)
	slopes, lines := make([]*big.Rat, len(pieces)), make([]*peak, len(pieces))
	heights := make([]*big.Rat, len(points))
	for i, piece := range pieces {
		slopes[i] = x.chordSlope(c, piece, knots)
		if !x.isAffine(a) && slopes[i].Sign() != inner.side {
			slopes[i] = zero
		}
		g := &group{site: x.site, column: a, slope: ratio.Neg(slopes[i]), terms: c.form().Terms}
		if lines[i] = g.peak(piece); lines[i] == nil {
			return nil
		}
		for v, height := range lineAt(slopes[i], lines[i].value, points) {
			if i == 0 || ratio.Cmp(height, heights[v]) > 0 {
				heights[v] = height
			}
		}
	}
	return x.joinCaps(heights, c, pieces, func(i int) *sum {
		s := x.newSum().add(lines[i].summands...).add(x.mixture(differences(heights, lineAt(slopes[i], lines[i].value, points)))...)
		if !x.isAffine(a) {
			s.add(times(abs(slopes[i]), top.lemma))
		}
		return s
	})
}

func lineAt(slope, offset *big.Rat, points []*big.Rat) []*big.Rat {
	values := make([]*big.Rat, len(points))
	for v, p := range points {
		values[v] = ratio.Add(offset, ratio.Mul(slope, p))
	}
	return values
}

// chordSlope returns the slope over a piece between two of the knots, and 0 for any other.
func (x *barycentre) chordSlope(c signed, piece span, knots []*big.Rat) *big.Rat {
	var heights [2]*big.Rat
	for end, b := range piece {
		if b == nil || piece.isPoint() || !slices.ContainsFunc(knots, func(p *big.Rat) bool { return ratio.Cmp(p, b.value) == 0 }) {
			return zero
		}
		if heights[end] = (curve{x.site, c.column, c.side, zero}).height(b.value); heights[end] == nil {
			return zero
		}
	}
	return x.shortened(ratio.Quo(ratio.Sub(heights[above], heights[below]), ratio.Sub(piece[above].value, piece[below].value)))
}

// capOfEntropy caps b·log b by the tangents to log b at the corners, each times the corner's share of b.
func (x *barycentre) capOfEntropy(c signed) *roof {
	f, k := x.entropyWeight(c.column)
	if k == nil || k.Sign() != c.side {
		return nil
	}
	log, s := curve{x.site, f.term, 1, zero}, x.newSum()
	heights := x.at(single(log.argument()))
	for v, b := range heights {
		if b.Sign() <= 0 || log.height(b) == nil {
			return nil
		}
		weight := ratio.Mul(abs(k), b)
		s.add(times(weight, x.corners[v].share, log.logTangent(b).lemma()))
		heights[v] = ratio.Mul(weight, log.height(b))
	}
	return x.roofOf(heights, c.form(), s, f.name)
}

// capOfQuotient caps a/b, for a sum of squares a and a concave b > 0 or its mirror image. With B the mean of some
// levels below b, the cone for Y = b and (b - B)·a add up to H·b² - b·a.
func (x *barycentre) capOfQuotient(c signed) *roof {
	f, ok := x.factorize(c.column, isReciprocal)
	if !ok {
		return nil
	}
	list, sign := x.sumOfSquares(f.other)
	magnitude := x.oneSided(f.term)
	if sign == 0 || magnitude == nil || c.side*sign*f.k.Sign()*leading(magnitude.form).Sign() < 0 {
		return nil
	}
	least := x.capOf(signed{x.columns[f.term].A, -leading(magnitude.form).Sign()})
	if least == nil || slices.ContainsFunc(least.heights, func(h *big.Rat) bool { return h.Sign() >= 0 }) {
		return nil
	}
	b := single(x.columns[f.term].A).Scaled(leading(magnitude.form))
	levels, heights := negatives(least.heights), x.at(single(f.other))
	for v, a := range heights {
		heights[v] = x.shortenedUp(ratio.Quo(abs(a), levels[v]))
	}
	a := x.newSum()
	for _, q := range list {
		a.add(x.squared(abs(q.weight), q.root))
	}
	goal, whole := x.newSum(), x.integralOf(b)
	mean := x.integralOf(x.capForm(heights, constant(zero)))
	goal.addProduct(mean.unit, mean, whole, whole)
	goal.addProduct(ratio.Int(int64(-sign)), x.integralOf(single(f.other)), whole)
	cleared := x.shows(goal.finish(), x.newSum().add(x.cone(list, heights, levels, b)...).add(times(one, least.lemma, a.conclude())), f.other)
	if cleared == nil {
		return nil
	}
	s := x.newSum().add(times(abs(f.k), cleared, magnitude, magnitude))
	s.cancelInverse(f.term)
	return x.roofOf(lineAt(abs(f.k), zero, heights), c.form(), s, f.name)
}
