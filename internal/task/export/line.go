package export

import (
	"cmp"
	"math/big"

	"example.org/certify/exact/enclose"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// At each attempt an irrational value is enclosed to so many bits, and then widened by as much again. That leaves room
// for the enclosures of a certificate's checker, which is asked for spareBits more. The last ones are for values near
// a zero of their function, where that checker's error is absolute and the proof's was relative.
var precisions = [...]int{64, 120, 600, 4200}

const spareBits = 8

func (at site) bits() int { return precisions[at.attempts] }

func (at site) isExact() bool { return at.attempts > 0 }

// shortened rounds a number to a machine word, unless the site is exact.
func (at site) shortened(r *big.Rat) *big.Rat {
	if at.isExact() || r.Sign() == 0 {
		return r
	}
	word, _ := dyadic.Below(r)
	return word.Rat()
}

// shortenedUp is shortened for a number that must not fall.
func (at site) shortenedUp(r *big.Rat) *big.Rat { return ratio.Neg(at.shortened(ratio.Neg(r))) }

// A curve is side·φ(x) for a term φ(x), with a side of ±1.
type curve struct {
	site
	term  int
	side  int
	slack *big.Rat // by how much it may pass its chords and tangents
}

// A line is above a curve: the summands add up to slope·x + offset - the curve.
type line struct {
	slope, offset *big.Rat
	summands      []summand
}

// lemma returns the only summand of a line that has just one.
func (l *line) lemma() *lemma { return l.summands[0].factors[0] }

func (c curve) argument() int                { return c.columns[c.term].A }
func (c curve) function() *function.Function { return c.columns[c.term].Function }

// padded turns an enclosure of φ or its slope into one of the curve's, which also holds that of the checker.
func (c curve) padded(v enclose.Interval) enclose.Interval {
	if !interval.IsPoint(v) {
		floor := one
		if f := c.function(); f == function.Exp || f.Exponent != nil { // these have a relative error
			floor = zero
		}
		margin := func(end *big.Rat) *big.Rat {
			return ratio.Mul(ratio.Max(floor, abs(end)), ratio.Dyadic(one.Num(), -c.bits()))
		}
		if v.Lo != nil {
			v.Lo = ratio.Sub(v.Lo, margin(v.Lo))
		}
		if v.Hi != nil {
			v.Hi = ratio.Add(v.Hi, margin(v.Hi))
		}
	}
	if !c.isExact() && interval.IsFinite(v) {
		v = interval.FromWords(interval.Words(v))
	}
	return interval.Scale(ratio.Int(int64(c.side)), v)
}

// height returns an upper bound on the curve at x, or nil.
func (c curve) height(x *big.Rat) *big.Rat {
	if word, isWord := dyadic.Below(x); isWord && !c.isExact() && c.function().DefinedOver(interval.Point(x)) {
		const usualExponent = 2000
		if v, ok := c.function().WordAt(word); ok && max(v.Hi.E, -v.Hi.E, v.Lo.E, -v.Lo.E) < usualExponent {
			return c.padded(interval.FromWords(v)).Hi
		}
	}
	v, err := c.function().At(x, c.bits())
	if err != nil {
		return c.outOfRange(x)
	}
	return c.padded(v).Hi
}

// outOfRange is height where the value is too large or too small to enclose. The bound is then far from it, and needs no margin.
func (c curve) outOfRange(x *big.Rat) *big.Rat {
	return interval.Scale(ratio.Int(int64(c.side)), c.function().Around(x, c.bits())).Hi
}

// line makes the lemma for a line that passes a test of the rule.
func (c curve) line(slope, offset *big.Rat, test string, ends span) *line {
	f := lifted.NewForm(offset, []lifted.Term{{Column: c.argument(), Coef: slope}, {Column: c.term, Coef: ratio.Int(int64(-c.side))}})
	l := c.lemma(f, nonnegative)
	l.reason = reason{rule: byLine, term: c.term, test: test, premises: append(ends.lemmas(), c.domain(c.term)...), bits: c.bits() + spareBits}
	return &line{slope, offset, []summand{times(one, l)}}
}

// level returns the least constant above the curve.
func (c curve) level(ends span) *line {
	var top *big.Rat
	if ends.isPoint() {
		top = c.height(ends[below].value)
	} else if values, some := c.function().Range(ends.interval(), c.bits()); some {
		top = c.padded(values).Hi
		// An end that the range takes exactly needs no margin, and the step may leave none.
		if tight := interval.Scale(ratio.Int(int64(c.side)), values).Hi; tight != nil && c.isReached(tight, ends) {
			top = tight
		}
	}
	if top == nil {
		return nil
	}
	return c.line(zero, top, "range", ends)
}

// isReached reports whether the least upper bound on the curve is a rational that any checker finds exactly, or stays far below.
func (c curve) isReached(top *big.Rat, ends span) bool {
	f := c.function()
	if top.Sign() == 0 && (f == function.Exp || f.Exponent != nil || f.Kinked) || f.KeepsRationals {
		return true
	}
	if (f.Name == "sin" || f.Name == "cos") && ratio.IsOne(top) {
		return true
	}
	for _, b := range ends {
		if b == nil {
			continue
		}
		var reached *big.Rat
		if v, err := f.At(b.value, c.bits()); err != nil {
			reached = c.outOfRange(b.value)
		} else if interval.IsPoint(v) {
			reached = ratio.Mul(v.Lo, ratio.Int(int64(c.side)))
		}
		if reached != nil && ratio.Cmp(reached, top) == 0 {
			return true
		}
	}
	return false
}

// A chord is remembered for as long as its ends are, since many steps use it.
type chord struct {
	ends  span
	slack *big.Rat
	*line
}

type chordKey struct {
	term, side, attempts int
}

// chord returns the line through the ends of a convex curve.
func (c curve) chord(ends span) *line {
	lo, hi := ends[below], ends[above]
	if c.function() == function.Square {
		return &line{ratio.Add(lo.value, hi.value), ratio.Neg(ratio.Mul(lo.value, hi.value)), []summand{times(one, lo.lemma, hi.lemma)}}
	}
	key, newer := chordKey{c.term, c.side, c.attempts}, lo
	if cmp.Or(hi.scope-lo.scope, hi.time-lo.time) > 0 {
		newer = hi
	}
	if known := newer.chords[key]; known != nil && known.ends == ends && ratio.Cmp(known.slack, c.slack) == 0 {
		return known.line
	}
	left, right := c.height(lo.value), c.height(hi.value)
	if left == nil || right == nil || !c.function().DefinedOver(ends.interval()) {
		return nil
	}
	slope := c.shortened(ratio.Quo(ratio.Sub(right, left), ratio.Sub(hi.value, lo.value)))
	offset := ratio.Max(ratio.Sub(left, ratio.Mul(slope, lo.value)), ratio.Sub(right, ratio.Mul(slope, hi.value)))
	c.scope = newer.scope
	l := c.line(slope, ratio.Add(offset, c.slack), "ends", ends)
	if newer.chords == nil {
		newer.chords = map[chordKey]*chord{}
	}
	newer.chords[key] = &chord{ends, c.slack, l}
	return l
}

// tangent returns the line that touches a concave curve at p.
func (c curve) tangent(ends span, p *big.Rat) *line {
	switch f := c.function(); {
	case f == function.Square:
		root := affine(one, c.argument(), ratio.Neg(p))
		return &line{ratio.Mul(ratio.Int(-2), p), ratio.Mul(p, p), []summand{c.squared(one, root)}}
	case f.Kinked:
		return c.wedge(sign(p))
	}
	derivative, err := c.function().Slope(p, c.bits())
	height := c.height(p)
	if err != nil || height == nil {
		return nil
	}
	// The line's slope errs on the side that does no harm towards an infinite end. The other end pays for that.
	slopes := c.padded(derivative)
	if c.isExact() || ends.isFinite() || !interval.IsPoint(derivative) {
		derivative = slopes
	} else {
		derivative = interval.Scale(ratio.Int(int64(c.side)), derivative)
	}
	slope, paying := derivative.Hi, ends[below]
	if paying == nil {
		slope, paying = derivative.Lo, ends[above]
	}
	offset := ratio.Add(ratio.Sub(height, ratio.Mul(slope, p)), c.slack)
	if doubt := ratio.Sub(derivative.Hi, derivative.Lo); doubt.Sign() > 0 {
		if paying == nil {
			return nil
		}
		offset = ratio.Add(offset, ratio.Mul(doubt, abs(ratio.Sub(p, paying.value))))
	}
	return c.line(slope, offset, string(ratio.Append([]byte("touch "), p)), ends)
}

// wedge returns -slope·x as a line above -|x|, for a slope from -1 to 1. It is a mean of the two sides.
func (c curve) wedge(slope *big.Rat) *line {
	share := half(ratio.Add(one, slope))
	return &line{ratio.Neg(slope), zero, []summand{times(share, c.absSide(c.term, 1)), times(ratio.Sub(one, share), c.absSide(c.term, -1))}}
}

// absSide returns |x| - side·x ≥ 0.
func (at site) absSide(term int, side int64) *lemma {
	return at.identity(identity{sideOfAbs, term, side}, func(at site) *lemma {
		c := curve{site: at, term: term, side: -1}
		return c.line(ratio.Int(-side), zero, "touch "+ratio.Int(side).RatString(), span{}).lemma()
	})
}

// gap returns (x - n)·(x - n - 1) ≥ 0 for an integer column: both factors have the same sign, or one is 0.
func (c curve) gap(n *big.Rat) *lemma {
	x, next := c.argument(), ratio.Add(n, one)
	derive := func(at site) *lemma {
		f := lifted.NewForm(ratio.Mul(n, next), []lifted.Term{{Column: c.term, Coef: one}, {Column: x, Coef: ratio.Neg(ratio.Add(n, next))}})
		assumed := [2]*lemma{at.assume(boundForm(x, above, n), nonnegative), at.assume(boundForm(x, below, next), nonnegative)}
		var proved [2]*lemma
		for k, a := range assumed {
			proved[k] = at.follows(at.lemma(f, nonnegative), times(one, a, a), times(one, a))
		}
		goal := at.lemma(f, nonnegative)
		at.out.cases(at, goal, assumed, proved)
		return goal
	}
	if !n.Num().IsInt64() {
		return derive(c.site)
	}
	return c.identity(identity{gapBetweenIntegers, x, n.Num().Int64()}, derive)
}

// powerLaw returns t^n - a^m = 0 for the term t = a^(m/n), or t^n·a^-m - 1 = 0 if m < 0.
func (at site) powerLaw(term int) *lemma {
	derive := func(at site) *lemma {
		c := at.columns[term]
		top, bottom := c.Exponent.Num().Int64(), c.Exponent.Denom().Int64()
		left, right := at.times(at.raised(term, bottom), at.raised(c.A, -top)), constant(one)
		if top > 0 {
			right = single(at.raised(c.A, top))
		}
		return at.law(term, single(left).Plus(minusOne, right), equal)
	}
	if len(at.domain(term)) > 0 {
		return derive(at)
	}
	return at.identity(identity{kind: lawOfPower, column: term}, derive)
}

// raised returns the monomial column^n, or 1 if n is not positive.
func (t *table) raised(column int, n int64) int {
	power := t.one
	for range n {
		power = t.times(power, column)
	}
	return power
}

// domain returns the lemmas which show that a term is defined. The model's own terms need none.
func (at site) domain(term int) []*lemma {
	if l := at.positives[at.columns[term].A]; term >= at.proved && l != nil {
		return []*lemma{l}
	}
	return nil
}
