package export

import (
	"maps"
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// Jensen's inequality is the tangent at the unknown point, taken at each corner. For a product of powers, that is the
// inequality of the means for the reciprocals, whose weights are then the corner's values.

// A floor is the lemma that a column is at least Σ share·level over the corners, where no level is negative.
type floor struct {
	levels []*big.Rat
	*lemma
}

func (x *barycentre) floorOf(column int) *floor {
	top := x.capOf(signed{column, -1})
	if top == nil || slices.ContainsFunc(top.heights, func(h *big.Rat) bool { return h.Sign() > 0 }) {
		return nil
	}
	return &floor{negatives(top.heights), top.lemma}
}

func negatives(values []*big.Rat) []*big.Rat { return lineAt(minusOne, zero, values) }

// floorForm returns column - Σ share·level.
func (x *barycentre) floorForm(column int, levels []*big.Rat) lifted.Form {
	return x.capForm(negatives(levels), x.formOf(column).Neg())
}

// reciprocalOf returns the column 1/monomial, for one that is known to be positive.
func (r *reading) reciprocalOf(column int) (inverse int, ok bool) {
	if column == r.one {
		return column, true
	}
	name := r.name(single(column))
	return r.inverse(name), r.positive(name) != nil
}

// cancelReciprocals undoes reciprocalOf wherever a sum has the product of a monomial's name and its reciprocal.
func (s *sum) cancelReciprocals(inverses ...int) {
	for _, inverse := range inverses {
		if inverse != s.one {
			s.cancelInverse(inverse)
		}
	}
}

// asName turns a lemma on a column into the same of its name.
func (r *reading) asName(l *lemma, column int) *lemma {
	name := r.name(single(column))
	if name == column {
		return l
	}
	return r.newSum().add(times(one, l), times(coefficientIn(l.form, column), r.definition(name))).conclude()
}

// meanFloor puts a floor under a geometric mean of positive parts that have floors. It is strict if one of those is.
// at holds the values that go with each corner's levels.
//
// For each corner, Σ p·level/part + (1 - Σ p) ≥ its own level/mean. With the shares, the left sides add up to at most 1.
func (x *barycentre) meanFloor(m mean, floors []*floor, at []*valuation) *floor {
	inverse, ok := x.reciprocalOf(m.geometric)
	reversed, rest, total := mean{geometric: inverse}, one, x.newSum()
	for i, part := range m.parts {
		reciprocal, isPositive := x.reciprocalOf(part.Column)
		if !ok || !isPositive {
			return nil
		}
		reversed.parts, rest = append(reversed.parts, lifted.Term{Column: reciprocal, Coef: part.Coef}), ratio.Sub(rest, part.Coef)
		total.add(times(part.Coef, x.asName(floors[i].lemma, part.Column), x.positive(reciprocal)))
	}
	levels := make([]*big.Rat, len(x.corners))
	for v, c := range x.corners {
		left := constant(rest)
		for i, part := range reversed.parts {
			left = plus(left, ratio.Mul(part.Coef, floors[i].levels[v]), single(part.Column))
		}
		l := x.meanAtCorner(reversed, left, at[v])
		if l == nil {
			return nil
		}
		levels[v] = leading(left.Plus(minusOne, l.form))
		total.add(times(one, c.share, l))
	}
	for _, part := range reversed.parts {
		total.cancelReciprocals(part.Column)
	}
	name := x.name(single(m.geometric))
	s := x.newSum().add(times(one, x.simplify(total).conclude(), x.positive(name)))
	s.cancelReciprocals(inverse)
	goal := x.lemma(x.floorForm(m.geometric, levels), nonnegative)
	if s.strict {
		goal.relation = positive
	}
	s.addForm(minusOne, goal.form)
	s.unfold(func(j int) bool { return j == name && name != m.geometric })
	if x.simplify(s).prove(goal, one) != nil {
		return nil
	}
	return &floor{levels, goal}
}

// meanAtCorner returns left - level·geometric ≥ 0, for about the greatest level. That is 0 if left lacks a part.
func (x *barycentre) meanAtCorner(m mean, left lifted.Form, at *valuation) *lemma {
	s := x.newSum()
	if len(left.Terms) == len(m.parts) {
		tight := x.arithmetic(m, at)
		if tight == nil {
			return nil
		}
		var scale *big.Rat
		fit := func(have, want *big.Rat) {
			if have.Sign() > 0 && (scale == nil || ratio.Cmp(ratio.Quo(want, have), scale) < 0) {
				scale = ratio.Quo(want, have)
			}
		}
		for _, t := range left.Terms {
			fit(coefficientIn(tight.form, t.Column), t.Coef)
		}
		if m.geometric != x.one {
			fit(tight.form.Const, left.Const)
		}
		s.add(times(x.shortened(scale), tight))
	}
	for _, t := range left.Terms {
		s.add(times(ratio.Sub(t.Coef, s.coefficient(t.Column)), x.positive(t.Column)))
	}
	if m.geometric != x.one || len(left.Terms) < len(m.parts) {
		s.add(times(ratio.Sub(left.Const, s.coefficient(x.one)), x.positive(x.one)))
	}
	return s.conclude()
}

// valuesAt returns, for each corner, the valuation in which some columns have the given levels.
func (x *barycentre) valuesAt(columns []int, levels [][]*big.Rat) []*valuation {
	at := make([]*valuation, len(x.corners))
	for v := range at {
		at[v] = x.newValuation(x.hull.columns, x.hull.shape.Vertex(x.corners[v].vertex)) // for any factor that cancels
		for i, j := range columns {
			at[v].values[j] = levels[i][v]
		}
	}
	return at
}

// assumingPositive assumes that each column which may be 0 is positive. The caller must restore the positives.
func (r *reading) assumingPositive(columns []int) (cases map[int][2]*lemma) {
	columns = slices.DeleteFunc(slices.Clone(columns), func(j int) bool { return r.positive(j) != nil })
	r.positives, cases = maps.Clone(r.positives), map[int][2]*lemma{}
	for _, j := range columns {
		cases[j] = [2]*lemma{r.assume(single(j).Neg(), nonnegative), r.assume(single(j), positive)}
		r.positives[j] = cases[j][1]
	}
	return cases
}

func (x *barycentre) capOfPowers(c signed) *roof {
	m, rising, ok := x.meanOf(c.column, c.side < 0)
	switch {
	case !ok:
		return nil
	case c.side < 0:
		return x.capOfConcavePowers(m, rising)
	}
	return x.capOfConvexPowers(m)
}

// capOfConcavePowers is meanFloor. Where a factor is 0, so is the share of each corner at which the mean is not.
func (x *barycentre) capOfConcavePowers(m mean, factors []int) *roof {
	floors, levels := make([]*floor, len(factors)), make([][]*big.Rat, len(factors))
	for i, j := range factors {
		if floors[i] = x.floorOf(j); floors[i] == nil {
			return nil
		}
		levels[i] = floors[i].levels
	}
	outer := x.positives
	cases := x.assumingPositive(factors)
	result := x.meanFloor(m, floors, x.valuesAt(factors, levels))
	x.positives = outer
	sign := x.nonnegative(m.geometric)
	if result == nil || sign == nil {
		return nil
	}
	for i, j := range factors {
		assumed, mayBeZero := cases[j]
		if !mayBeZero {
			continue
		}
		most := zero
		for v, level := range levels[i] {
			if level.Sign() > 0 {
				most = ratio.Max(most, ratio.Quo(result.levels[v], level))
			}
		}
		s := x.newSum().add(times(one, sign), times(most, assumed[0]), times(most, floors[i].lemma))
		atZero := x.shows(result.form, s.add(x.mixture(differences(lineAt(most, zero, levels[i]), result.levels))...))
		if atZero == nil {
			return nil
		}
		both := x.lemma(result.form, nonnegative)
		x.out.cases(x.site, both, assumed, [2]*lemma{atZero, result.lemma})
		result.lemma = both
	}
	return &roof{negatives(result.levels), result.lemma}
}

// withRoom raises a positive number by more than the error of all enclosures at this site. One that is exact needs
// no room where nothing is rounded, and the step may leave none.
func (at site) withRoom(r *big.Rat, exact bool) *big.Rat {
	if exact && at.isExact() {
		return r
	}
	return at.shortenedUp(ratio.Add(r, ratio.Mul(r, ratio.Dyadic(one.Num(), at.bits()/4-at.bits()))))
}

// capOfConvexPowers caps y, which is the first part of the mean.
func (x *barycentre) capOfConvexPowers(m mean) *roof {
	y := m.parts[0].Column
	top := x.capOfForm(x.formOf(m.geometric))
	floors := make([]*floor, len(m.parts))
	if top == nil || slices.ContainsFunc(top.heights, func(h *big.Rat) bool { return h.Sign() < 0 }) {
		return nil
	}
	columns, levels := []int{m.geometric}, [][]*big.Rat{top.heights}
	for i, part := range m.parts[1:] {
		if floors[i+1] = x.floorOf(part.Column); floors[i+1] == nil {
			return nil
		}
		columns, levels = append(columns, part.Column), append(levels, floors[i+1].levels)
	}
	at, heights := x.valuesAt(columns, levels), make([]*big.Rat, len(x.corners))
	for v := range heights {
		value := at[v].of(y)
		heights[v] = x.withRoom(value, !at[v].irrational)
		at[v].values[y] = heights[v]
	}
	floors[0] = &floor{levels: heights}
	return x.capOfFirstPart(m, top, floors, at)
}

// capOfFirstPart takes a cap on a mean and floors under its parts, of which the first has only its levels. Those are a
// cap on that part, y: if y were above it, the mean would be above its own.
func (x *barycentre) capOfFirstPart(m mean, top *roof, floors []*floor, at []*valuation) *roof {
	y, heights := m.parts[0].Column, floors[0].levels
	denied := x.assume(x.floorForm(y, heights), positive)
	floors[0].lemma = denied
	sign := x.newSum().add(times(one, denied)).add(x.mixture(heights)...).conclude()
	outer := x.positives
	x.positives = maps.Clone(outer)
	defer func() { x.positives = outer }()
	x.positives[y] = sign
	if m.geometric != x.one && x.positive(m.geometric) == nil {
		atMost := x.assume(single(m.geometric).Neg(), nonnegative)
		vanishes := x.vanishes(y, atMost)
		if vanishes == nil {
			return nil
		}
		x.positives[m.geometric] = x.refute(atMost, x.clash(sign, vanishes))
	}
	least := x.meanFloor(m, floors, at)
	if least == nil {
		return nil
	}
	absurd := x.absurdity()
	s := x.newSum().add(times(one, least.lemma), times(one, top.lemma)).add(x.mixture(differences(least.levels, top.heights))...)
	if x.simplify(s).prove(absurd, one) != nil {
		return nil
	}
	return &roof{heights, x.refute(denied, absurd)}
}

// formOf is single, except that the monomial 1 is the constant.
func (t *table) formOf(column int) lifted.Form {
	if column == t.one {
		return constant(one)
	}
	return single(column)
}

// capOfLogSumExp caps y = log Σ k·e^u. If y were above its cap, each ρ = e^(u - y) would be below its own, by the
// tangents to log(1/ρ) at the corners. But the k·ρ add up to 1, and their caps to no more.
func (x *barycentre) capOfLogSumExp(c signed) *roof {
	terms := x.exponentials(c.column)
	if c.side < 0 || terms == nil {
		return nil
	}
	a := x.columns[c.column].A
	caps, powers := make([]*roof, len(terms)), make([][]*big.Rat, len(terms))
	totals := slices.Repeat([]*big.Rat{zero}, len(x.corners))
	for i, t := range terms {
		exponent := constant(zero)
		if t.Column != x.one {
			exponent = single(x.columns[t.Column].A)
		}
		if caps[i] = x.capOfForm(exponent); caps[i] == nil {
			return nil
		}
		for v, u := range caps[i].heights {
			power := function.Exp.Around(u, x.bits()).Hi
			if power == nil {
				return nil
			}
			powers[i], totals[v] = append(powers[i], power), ratio.Add(totals[v], ratio.Mul(t.Coef, power))
		}
	}
	heights := make([]*big.Rat, len(totals))
	for v, total := range totals {
		exact := ratio.IsOne(total) && !slices.ContainsFunc(caps, func(top *roof) bool { return top.heights[v].Sign() != 0 })
		totals[v] = x.withRoom(total, exact)
		height := curve{x.site, c.column, 1, zero}.height(totals[v])
		size := ratio.Add(one, abs(height))
		for _, top := range caps {
			size = ratio.Max(size, abs(top.heights[v]))
		}
		heights[v] = ratio.Add(height, ratio.Sub(x.withRoom(size, exact), size))
	}
	denied, total := x.assume(x.floorForm(c.column, heights), positive), x.newSum()
	for i, t := range terms {
		shares := make([]*big.Rat, len(totals))
		for v := range shares {
			shares[v] = x.shortened(ratio.Quo(powers[i][v], totals[v]))
		}
		l := x.belowShares(x.times(t.Column, x.inverse(a)), shares, c.column, denied, caps[i].lemma)
		if l == nil {
			return nil
		}
		total.add(times(t.Coef, l))
	}
	total.add(times(minusOne, x.definition(a), monomial(x.inverse(a))))
	total.cancelInverse(x.inverse(a))
	absurd := x.absurdity()
	if !x.cancelAffine(x.simplify(total)) || total.prove(absurd, one) != nil {
		return nil
	}
	return &roof{heights, x.refute(denied, absurd)}
}

// belowShares returns Σ share·level - ρ > 0, given lemmas that add up to log ρ being below the mean of the levels' logs.
func (x *barycentre) belowShares(rho int, levels []*big.Rat, kept int, premises ...*lemma) *lemma {
	inverse, ok := x.reciprocalOf(rho)
	if !ok {
		return nil
	}
	s, name := x.newSum(), x.name(single(rho))
	for v, level := range levels {
		at, line := x.newValuation([]int{inverse}, []*big.Rat{ratio.Quo(one, level)}), x.newSum()
		if !x.addLogLine(line, one, inverse, at, kept) {
			return nil
		}
		s.add(times(one, x.corners[v].share, line.conclude()))
	}
	for _, premise := range premises {
		s.add(times(one, premise))
	}
	// What is left, but for the multiples of 1/ρ, is affine and at most -1 at each corner.
	rest := x.simplify(s).form()
	rest.Terms = slices.DeleteFunc(rest.Terms, func(t lifted.Term) bool { return !x.isAffine(t.Column) })
	s.add(x.mixture(lineAt(minusOne, minusOne, x.at(rest)))...)
	scaledUp := x.newSum().add(times(one, x.simplify(s).conclude(), x.positive(name)))
	scaledUp.cancelReciprocals(inverse)
	scaledUp.unfoldNames(name)
	return scaledUp.conclude()
}

// cancelAffine makes 0 of an affine sum that is not positive at any corner, and reports whether the sum is affine.
func (x *barycentre) cancelAffine(s *sum) bool {
	f := s.form()
	if slices.ContainsFunc(f.Terms, func(t lifted.Term) bool { return !x.isAffine(t.Column) }) {
		return false
	}
	x.simplify(s.add(x.mixture(negatives(x.at(f)))...))
	return true
}
