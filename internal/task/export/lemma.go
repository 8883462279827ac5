package export

import (
	"errors"
	"fmt"
	"math/big"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A relation compares a form with 0.
type relation uint8

const (
	nonnegative relation = iota
	positive
	equal
	unsigned // of a monomial by which an equality is multiplied
)

// A rule is the reason for a lemma. Most are statements of a certificate.
type rule uint8

const (
	byGiven rule = iota
	bySquare
	byCombine
	byRound
	byAssume
	byRefute
	byLine
	byLaw
	byUnsplit  // VIPR's proof by cases
	bySolution // VIPR's bound from the best point
)

// A lemma says that its form is in a relation to 0. It is written when it is first cited.
type lemma struct {
	form     lifted.Form
	relation relation
	scope    int // it may be cited until the walk leaves this depth

	citedOnce bool // its label is free again after that, and it has no form
	unsound   bool // it is a sum with a negative summand, so whatever cites it fails, and another way can be tried

	// justify, unless it is nil, is yet to fill in the reason.
	justify func() error
	reason

	label       int  // 0 until it is written
	reversed    bool // it was written for VIPR with the opposite sign
	assumptions depths
	integral    *integral
}

// A reason is a rule with its operands.
type reason struct {
	rule     rule
	premises []*lemma    // refute, line, law and unsplit
	products []product   // combine and round: they add up to at most multiple·form
	multiple *big.Rat    // positive
	root     lifted.Form // square
	term     int         // line and law: the column of the function
	test     string      // line
	bits     int         // line: the precision that the test needs
}

// A product is a weight times the integral forms of its factors.
type product struct {
	weight  *big.Rat
	factors []*lemma
}

// An integral is the least positive multiple of a form that has integer coefficients. Its constant is a term.
type integral struct {
	scale, unit *big.Rat // the multiple, and its reciprocal
	columns     []int
	coefs       []*big.Int
}

func (t *table) integralOf(f lifted.Form) *integral {
	lcm, scratch := big.NewInt(1), new(big.Int)
	terms := f.Terms
	if f.Const.Sign() != 0 {
		terms = append(terms[:len(terms):len(terms)], lifted.Term{Column: t.one, Coef: f.Const})
	}
	for _, term := range terms {
		growDenominator(lcm, term.Coef, scratch)
	}
	result := &integral{one, one, make([]int, len(terms)), make([]*big.Int, len(terms))}
	if lcm.BitLen() > 1 {
		result.scale = new(big.Rat).SetInt(lcm)
		result.unit = new(big.Rat).Inv(result.scale)
	}
	for i, term := range terms {
		result.columns[i], result.coefs[i] = term.Column, term.Coef.Num()
		if !ratio.IsOne(result.scale) {
			result.coefs[i] = over(new(big.Int), term.Coef, lcm)
		}
	}
	return result
}

// growDenominator makes lcm a multiple of the denominator of r.
func growDenominator(lcm *big.Int, r *big.Rat, scratch *big.Int) {
	if r.IsInt() {
		return
	}
	twos := r.Denom().TrailingZeroBits()
	if int(twos) < r.Denom().BitLen()-1 {
		ratio.GrowLCM(lcm, r.Denom(), scratch)
	} else if has := lcm.TrailingZeroBits(); has < twos {
		lcm.Lsh(lcm, twos-has)
	}
}

// over sets z to the numerator that r has over a multiple of its denominator.
func over(z *big.Int, r *big.Rat, denominator *big.Int) *big.Int {
	if r.IsInt() {
		return z.Mul(r.Num(), denominator)
	}
	if twos := r.Denom().TrailingZeroBits(); int(twos) == r.Denom().BitLen()-1 {
		z.Rsh(denominator, twos)
	} else {
		z.Quo(denominator, r.Denom())
	}
	return z.Mul(z, r.Num())
}

// written returns the polynomial that stands for a lemma in a certificate.
func (t *table) written(l *lemma) *integral {
	if l.integral == nil {
		l.integral = t.integralOf(l.form)
	}
	return l.integral
}

func (l *lemma) isAbsurd() bool {
	return len(l.form.Terms) == 0 && (l.form.Const.Sign() < 0 || l.form.Const.Sign() == 0 && l.relation == positive)
}

// depths is the set of the splits on which a lemma rests. Bit d stands for the one that leads to depth d.
// A set is never changed once its lemma is written.
type depths []uint64

func only(depth int) depths {
	set := make(depths, depth/64+1)
	set[depth/64] = 1 << (depth % 64)
	return set
}

func (d depths) has(depth int) bool { return depth/64 < len(d) && d[depth/64]>>(depth%64)&1 == 1 }

// with adds another set to d, whose memory it reuses.
func (d depths) with(other depths) depths {
	for i, word := range other {
		if i == len(d) {
			d = append(d, 0)
		}
		d[i] |= word
	}
	return d
}

// keepUpTo drops the splits that lead below a depth. A lemma that outlives a split has discharged its assumption.
func (d depths) keepUpTo(depth int) depths {
	if depth/64 < len(d) {
		d = d[:depth/64+1]
		d[depth/64] &= 2<<(depth%64) - 1
	}
	return d
}

// write writes a lemma, unless it has been, after all that it rests on.
func (x *exporter) write(l *lemma) error {
	if l.label != 0 || l.relation == unsigned {
		return nil
	}
	if err := x.ctx.Err(); err != nil {
		return err
	}
	if l.justify != nil {
		if err := l.justify(); err != nil {
			return err
		}
		l.justify = nil
	}
	cite := func(premises []*lemma) error {
		for _, premise := range premises {
			if err := x.write(premise); err != nil {
				return err
			}
			l.assumptions = l.assumptions.with(premise.assumptions)
		}
		return nil
	}
	for _, p := range l.products {
		if err := cite(p.factors); err != nil {
			return err
		}
	}
	if err := cite(l.premises); err != nil {
		return err
	}
	l.assumptions = l.assumptions.keepUpTo(l.scope)
	err := x.out.write(l)
	l.reason = reason{} // lets go of all that only this lemma needed
	return err
}

// A site is the place of a step in the walk, at which lemmas are made for it.
type site struct {
	*exporter
	time  int // the step sees the bounds that are older than this
	scope int
	line  int // of the proof
	// attempts counts those that have failed. After the first, nothing is rounded that need not be.
	attempts int

	// Within a reading, ranges stands in for the box, and positives has the columns that are known to be positive.
	ranges    func(column int) span
	positives map[int]*lemma
}

// errShort says that an attempt to expand a step has lost too much.
var errShort = errors.New("it leaves less room than its expansion needs")

// attempt runs expand, at ever more precision until it succeeds.
func (at site) attempt(expand func(site) error) error {
	err := expand(at)
	for at.attempts < len(precisions)-1 && errors.Is(err, errShort) {
		at.attempts++
		err = expand(at)
	}
	return at.blame(err)
}

// blame names the step at which an expansion has failed.
func (at site) blame(err error) error {
	if err == nil || errors.Is(err, ErrUnsupported) || at.ctx.Err() != nil {
		return err
	}
	return fmt.Errorf("the step on line %d of the proof is valid, but %w: %w", at.line, ErrUnsupported, err)
}

// lemma returns a lemma that is yet to be given its reason.
func (at site) lemma(f lifted.Form, r relation) *lemma {
	return &lemma{form: f, relation: r, scope: at.scope}
}

// deferred returns a lemma whose reason is worked out only if it is needed.
func (at site) deferred(f lifted.Form, expand func(at site, goal *lemma) error) *lemma {
	l := at.lemma(f, nonnegative)
	l.justify = func() error { return at.attempt(func(at site) error { return expand(at, l) }) }
	return l
}

func (at site) given(f lifted.Form, r relation) *lemma {
	l := at.lemma(f, r)
	l.rule = byGiven
	return l
}

func (at site) assume(f lifted.Form, r relation) *lemma {
	l := at.lemma(f, r)
	l.rule = byAssume
	return l
}

// deny assumes that a claim is false.
func (at site) deny(l *lemma) *lemma { return at.assume(l.form.Neg(), opposite(l.relation)) }

func opposite(r relation) relation {
	if r == positive {
		return nonnegative
	}
	return positive
}

// absurdity returns the lemma 0 > 0, which is yet to be given its reason.
func (at site) absurdity() *lemma { return at.lemma(constant(zero), positive) }

// refute returns the opposite of an assumption that has led to an absurdity.
func (at site) refute(assumed, absurd *lemma) *lemma {
	l := at.lemma(assumed.form.Neg(), opposite(assumed.relation))
	l.reason = refutationOf(assumed, absurd)
	return l
}

func refutationOf(assumed, absurd *lemma) reason {
	return reason{rule: byRefute, premises: []*lemma{assumed, absurd}}
}

// square returns root² ≥ 0.
func (at site) square(root lifted.Form) *lemma {
	whole := at.integralOf(root)
	s := at.newSum()
	s.addProduct(one, whole, whole)
	l := at.lemma(s.finish(), nonnegative)
	l.reason = reason{rule: bySquare, root: root}
	return l
}

// squared returns the summand weight·root².
func (at site) squared(weight *big.Rat, root lifted.Form) summand {
	scale := at.integralOf(root).scale
	return times(ratio.Quo(weight, ratio.Mul(scale, scale)), at.square(root))
}

// monomial returns a factor for an equality.
func monomial(column int) *lemma { return &lemma{form: single(column), relation: unsigned} }

// An identity is a lemma that rests on nothing, and so is made once.
type identity struct {
	kind   identityKind
	column int
	number int64
}

type identityKind uint8

const (
	definitionOfName identityKind = iota
	lawOfPower
	gapBetweenIntegers
	sideOfAbs
)

// mostIdentities bounds the memory that the identities take, in the exporter and in the checker.
const mostIdentities = 1 << 16

func (at site) identity(key identity, derive func(at site) *lemma) *lemma {
	l := at.identities[key]
	if l == nil && len(at.identities) >= mostIdentities {
		return derive(at)
	}
	if l == nil {
		at.scope = 0
		l = derive(at)
		at.identities[key] = l
	}
	return l
}

// definition returns column - its form = 0.
func (at site) definition(column int) *lemma {
	return at.identity(identity{kind: definitionOfName, column: column}, func(at site) *lemma {
		return at.given(single(column).Plus(minusOne, at.columns[column].Form), equal)
	})
}
