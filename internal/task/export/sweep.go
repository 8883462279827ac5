package export

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A sweep writes a point of a polytope as a mean of all the vertices, with no cases left for the caller.
//
// It starts with the point and a mass of 1. From these it takes as much of each vertex in turn as leaves no row
// negative. That amount is a minimum over the rows that miss the vertex, and so an atom. One of those rows is 0 from then on.
//
// In the end no mass is left. Otherwise what is left, over its mass, would be a point of the polytope, whose least face
// has a vertex. All the rows that miss this vertex would be positive there.
type sweep struct {
	site
	hull   *hull
	rows   []*lemma   // the facets, and the rows that are tight everywhere
	tight  []*big.Int // by row: the set of the turns at whose vertex it is 0
	slacks []slack    // by row
	turns  []turn

	// What is left in the end has a name for each of the hull's columns, and a last one for its mass.
	left        []int
	definitions []*lemma
	finals      []*lemma // by row: that it is not negative at what is left
	zeros       []*lemma // by row: the assumption that it is not positive there
	someLeft    *lemma   // the assumption that the mass is positive
	absurdities map[string]*lemma
}

// A slack is a row at what is left so far.
type slack struct {
	least, most *lemma   // the slack ≥ 0, and a number less the slack ≥ 0
	limit       *big.Rat // that number
	debits      []*debit
}

// A turn takes mass·amount of a vertex. The mass is the square of the vertex's denominator, so that a sum over
// all vertices of a quadratic's values does not have the product of all denominators.
type turn struct {
	vertex     int
	point      []*big.Rat
	mass       *big.Rat
	amount     *lemma // that its column is not negative
	definition *lemma // of that column, as the last minimum
	debits     []*debit
	minima     []*minimum // of the first two debits' slack/rate, of the first three, and so on
}

// A debit is what a turn takes from one slack: rate·amount.
type debit struct {
	row        int
	rate       *big.Rat
	amount     *lemma
	after      int    // the column of the slack that remains
	definition *lemma // of that column
	falls      *lemma // that it is at least the final one
}

// sweep returns all the vertices of a polytope, with the point's shares of them.
func (at site) sweep(h *hull) ([]corner, error) {
	s := &sweep{site: at, hull: h, absurdities: map[string]*lemma{}}
	if err := s.begin(); err != nil {
		return nil, err
	}
	// Each turn is written at once, or else the last would have to recurse through all the others.
	for k := range s.turns {
		if err := s.write(s.take(&s.turns[k])); err != nil {
			return nil, err
		}
	}
	if err := s.nameWhatIsLeft(); err != nil {
		return nil, err
	}
	absurd, err := s.absurdIfZero(nil)
	if err != nil {
		return nil, err
	}
	return s.corners(s.refute(s.someLeft, absurd))
}

// begin sorts the vertices. In the order of a linear function, each vertex of a simple polytope is the first of just
// one greatest face, so absurdIfZero needs only one case for it.
func (s *sweep) begin() error {
	shape := s.hull.shape
	for v := range shape.Len() {
		_, denominator := shape.Fraction(v)
		mass := new(big.Rat).SetInt(new(big.Int).Mul(denominator, denominator))
		s.turns = append(s.turns, turn{vertex: v, point: shape.Vertex(v), mass: mass})
	}
	slices.SortFunc(s.turns, func(a, b turn) int { return slices.CompareFunc(a.point, b.point, ratio.Cmp) })
	redundant, equalities := shape.Redundant(), shape.Equalities()
	for i, row := range s.hull.rows() {
		if slices.Contains(redundant, i) && !slices.Contains(equalities, i) {
			continue
		}
		most, err := s.dual(s.hull, row.form.Neg())
		if err != nil {
			return err
		}
		tight := new(big.Int)
		for k, t := range s.turns {
			if s.hull.valueAt(row.form, t.point).Sign() == 0 {
				tight.SetBit(tight, k, 1)
			}
		}
		s.rows, s.tight = append(s.rows, row), append(s.tight, tight)
		s.slacks = append(s.slacks, slack{least: row, most: most, limit: ratio.Add(most.form.Const, row.form.Const)})
	}
	return nil
}

// take carries out a turn, and returns the lemma on its amount.
func (s *sweep) take(t *turn) *lemma {
	var least quantity
	for i, row := range s.rows {
		rate := ratio.Mul(t.mass, s.hull.valueAt(row.form, t.point))
		if rate.Sign() == 0 {
			continue
		}
		room := s.slacks[i].over(rate)
		if len(t.debits) > 0 {
			m := s.lesser(least, room)
			t.minima, room = append(t.minima, m), m.quantity
		}
		t.debits, least = append(t.debits, &debit{row: i, rate: rate}), room
	}
	column, definition := s.newName(least.form)
	t.definition = definition
	t.amount = s.follows(s.lemma(single(column), nonnegative), concat(least.floor, nil, times(one, definition))...)
	// From the last row to the first, under adds up to the minimum so far less the amount.
	under := []summand{times(minusOne, definition)}
	for k, d := range slices.Backward(t.debits) {
		d.amount = t.amount
		if k == 0 {
			s.charge(d, under)
			break
		}
		m := t.minima[k-1]
		s.charge(d, concat(under, m.under[1]))
		under = []summand{times(one, s.newSum().add(concat(under, m.under[0])...).conclude())}
	}
	return t.amount
}

// over returns slack/rate.
func (s slack) over(rate *big.Rat) quantity {
	unit := ratio.Quo(one, rate)
	return quantity{s.least.form.Scaled(unit), ratio.Mul(unit, s.limit), []summand{times(unit, s.least)}, []summand{times(unit, s.most)}}
}

// charge lowers a slack, given summands that add up to slack/rate less the amount.
func (s *sweep) charge(d *debit, under []summand) {
	r := &s.slacks[d.row]
	d.after, d.definition = s.newName(r.least.form.Plus(ratio.Neg(d.rate), d.amount.form))
	r.least = s.follows(s.lemma(single(d.after), nonnegative), append(scaled(d.rate, under), times(one, d.definition))...)
	goal := s.lemma(boundForm(d.after, above, r.limit), nonnegative)
	r.most = s.follows(goal, times(one, r.most), times(d.rate, d.amount), times(minusOne, d.definition))
	r.debits = append(r.debits, d)
}

// atWhatIsLeft returns an affine function of the hull's columns at what is left, with the mass in place of 1.
func (s *sweep) atWhatIsLeft(f lifted.Form) lifted.Form {
	var terms []lifted.Term
	for k, coefficient := range append(s.hull.dense(f), f.Const) {
		terms = append(terms, lifted.Term{Column: s.left[k], Coef: coefficient})
	}
	return lifted.NewForm(zero, terms)
}

// unfoldWhatIsLeft puts the point and the amounts into a sum, in place of what is left.
func (s *sweep) unfoldWhatIsLeft(total *sum) *sum {
	for k, j := range s.left {
		total.add(times(ratio.Neg(total.coefficient(j)), s.definitions[k]))
	}
	return total
}

// nameWhatIsLeft also shows that each row there is its last slack, and so is at most each earlier one.
func (s *sweep) nameWhatIsLeft() error {
	for k, j := range append(slices.Clone(s.hull.columns), s.one) {
		start := s.formOf(j)
		for _, t := range s.turns {
			taken := t.mass
			if j != s.one {
				taken = ratio.Mul(taken, t.point[k])
			}
			start.Terms = append(start.Terms, lifted.Term{Column: t.amount.form.Terms[0].Column, Coef: ratio.Neg(taken)})
		}
		column, definition := s.newName(lifted.NewForm(start.Const, start.Terms))
		s.left, s.definitions = append(s.left, column), append(s.definitions, definition)
	}
	s.someLeft = s.assume(s.atWhatIsLeft(constant(one)), positive)
	for i, r := range s.slacks {
		final := s.atWhatIsLeft(s.rows[i].form)
		same, total := s.lemma(r.least.form.Plus(minusOne, final), equal), s.newSum()
		total.addForm(minusOne, same.form)
		for _, d := range r.debits {
			total.add(times(one, d.definition))
		}
		if err := s.unfoldWhatIsLeft(total).prove(same, one); err != nil {
			return err
		}
		s.finals = append(s.finals, s.follows(s.lemma(final, nonnegative), times(one, r.least), times(minusOne, same)))
		s.zeros = append(s.zeros, s.assume(final.Neg(), nonnegative))
		later := []summand{times(one, same)}
		for _, d := range slices.Backward(r.debits) {
			d.falls = s.follows(s.lemma(single(d.after).Plus(minusOne, final), nonnegative), later...)
			if err := s.write(d.falls); err != nil {
				return err
			}
			later = []summand{times(one, d.falls), times(d.rate, d.amount), times(minusOne, d.definition)}
		}
	}
	return nil
}

// firstTurn returns the first one at whose vertex some rows are all 0, or -1.
func (s *sweep) firstTurn(rows []int) int {
	if len(rows) == 0 {
		return 0
	}
	common := new(big.Int).Set(s.tight[rows[0]])
	for _, i := range rows[1:] {
		common.And(common, s.tight[i])
	}
	if common.Sign() == 0 {
		return -1
	}
	return int(common.TrailingZeroBits())
}

// absurdIfZero returns an absurdity under the assumptions that some mass is left, at which the given rows are 0.
// It first drops the rows that make no difference to the first vertex, so that many faces come to the same case.
func (s *sweep) absurdIfZero(rows []int) (absurd *lemma, err error) {
	first := s.firstTurn(rows)
	for k := len(rows) - 1; k >= 0; k-- {
		if fewer := slices.Concat(rows[:k], rows[k+1:]); s.firstTurn(fewer) == first {
			rows = fewer
		}
	}
	key := fmt.Sprint(rows)
	if known := s.absurdities[key]; known != nil {
		return known, nil
	}
	if first < 0 {
		absurd, err = s.absurdOutside(rows)
	} else {
		absurd, err = s.absurdAtTurn(rows, &s.turns[first])
	}
	if err != nil {
		return nil, err
	}
	s.absurdities[key] = absurd
	return absurd, s.write(absurd)
}

// absurdOutside is absurdIfZero for rows whose sum is positive all over the polytope.
func (s *sweep) absurdOutside(rows []int) (*lemma, error) {
	f := constant(zero)
	for _, i := range rows {
		f = f.Plus(one, s.rows[i].form)
	}
	total, least, err := s.leastOf(f)
	if err != nil {
		return nil, err
	}
	for _, i := range rows {
		total.add(times(one, s.zeros[i]))
	}
	absurd := s.absurdity()
	return absurd, total.add(times(least, s.someLeft)).prove(absurd, one)
}

// leastOf returns the least value of f over the polytope, and a sum that is f less that value, at what is left.
func (s *sweep) leastOf(f lifted.Form) (total *sum, least *big.Rat, err error) {
	weights, err := s.multipliers(s.hull, s.rows, f)
	if err != nil {
		return nil, nil, err
	}
	total = s.weighted(weights, s.finals)
	return total, ratio.Sub(f.Const, total.coefficient(s.left[len(s.left)-1])), nil
}

// absurdAtTurn is absurdIfZero for a face that has the turn's vertex. Each row that misses the vertex is positive at
// what is left, by the case of a smaller face. So the minimum of the turn is above its own amount.
func (s *sweep) absurdAtTurn(rows []int, t *turn) (*lemma, error) {
	var exceeds []summand
	for k, d := range t.debits {
		place, _ := slices.BinarySearch(rows, d.row)
		absurd, err := s.absurdIfZero(slices.Insert(slices.Clone(rows), place, d.row))
		if err != nil {
			return nil, err
		}
		remains := []summand{times(one, s.refute(s.zeros[d.row], absurd)), times(one, d.falls), times(minusOne, d.definition)}
		remains = scaled(ratio.Quo(one, d.rate), remains)
		if k > 0 {
			remains = []summand{times(one, t.minima[k-1].exceeds(t.amount.form, positive, exceeds, remains))}
		}
		exceeds = remains
	}
	return s.follows(s.absurdity(), append(exceeds, times(one, t.definition))...), nil
}

// corners returns the shares, given that no mass is left. What is left is 0, but a certificate cannot make an equation of
// two inequalities. So it is divided among the vertices of one simplex, and the shares then give the point identically.
func (s *sweep) corners(noneLeft *lemma) ([]corner, error) {
	coordinates := s.barycentric()
	corners := make([]corner, len(s.turns))
	for k, t := range s.turns {
		total := s.newSum()
		f, inSimplex := coordinates[k]
		if inSimplex {
			var least *big.Rat
			var err error
			if total, least, err = s.leastOf(f); err != nil {
				return nil, err
			}
			s.unfoldWhatIsLeft(total.add(times(ratio.Neg(least), noneLeft)))
		}
		corners[k] = corner{t.vertex, total.add(times(t.mass, t.amount)).conclude(), !inSimplex}
	}
	return corners, nil
}

// barycentric returns the coordinates of a simplex that spans the polytope, by the turns of its vertices. Each vertex is
// the first of a face, and the next face is a facet of that one which misses the vertex.
func (s *sweep) barycentric() map[int]lifted.Form {
	coordinates := map[int]lifted.Form{}
	face := new(big.Int).Sub(new(big.Int).Lsh(one.Num(), uint(len(s.turns))), one.Num())
	for face.Sign() != 0 {
		k, row, most := int(face.TrailingZeroBits()), 0, -1
		for _, d := range s.turns[k].debits {
			if size := members(new(big.Int).And(face, s.tight[d.row])); size > most {
				row, most = d.row, size
			}
		}
		f := s.rows[row].form
		for earlier, g := range coordinates {
			f = plus(f, ratio.Neg(s.hull.valueAt(s.rows[row].form, s.turns[earlier].point)), g)
		}
		coordinates[k] = f.Scaled(ratio.Quo(one, s.hull.valueAt(f, s.turns[k].point)))
		face.And(face, s.tight[row])
	}
	return coordinates
}

func members(set *big.Int) (n int) {
	for _, word := range set.Bits() {
		n += bits.OnesCount(uint(word))
	}
	return n
}
