package proof

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/exact/curvature"
	"example.org/certify/exact/enclose"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// The rules tangent and vertices both derive form ≥ 0 from one fact, by showing that the excess w·fact - form is at
// most 0. They read the fact's curved part as one function of several columns. If the excess is concave it is below
// its tangent. If it is convex it is greatest at a vertex.

// keptReadings bounds the functions that a Checker remembers.
const keptReadings = 1024

// A reading is a multiple of a fact, taken apart: flat + own(inputs) + Σ column·factor(inputs).
type reading struct {
	weight       step.Number
	inputs, held []int
	flat, curved lifted.Form
	own          *curvature.Function
	factors      []*curvature.Function // by held column

	judgedUnder   int // the version of the format under which own was judged on the root's box, or 0
	concaveAtRoot bool
}

func isFlat(c *lifted.Column) bool { return c.Kind == lifted.Variable || c.Kind == lifted.Linear }

// read confirms the parts of s that the two rules share. It returns the reading of its fact, and the flat part of
// the excess.
func (c *Checker) read(s *step.Step, inputs, held []int) (*reading, lifted.Form, error) {
	var none lifted.Form
	if len(s.Weights) != 1 || !s.IsLinear() || len(s.Mix) > 0 || s.Weights[0].Value.Sign() == 0 {
		return nil, none, errors.New("this rule takes one fact, with a weight other than 0")
	}
	if err := errors.Join(c.checkCombination(&s.Combination), c.checkFlat(s.Form)); err != nil {
		return nil, none, err
	}
	w, f := s.Weights[0].Value, c.facts[s.Weights[0].Fact]
	r := c.readings[f]
	if r == nil || r.weight.Cmp(w) != 0 || !slices.Equal(r.inputs, inputs) || !slices.Equal(r.held, held) {
		r = &reading{weight: w, inputs: slices.Clone(inputs), held: slices.Clone(held)}
		if err := r.takeApart(c.layout, f.Scaled(w.Rat())); err != nil {
			return nil, none, err
		}
		if c.readings == nil || len(c.readings) >= keptReadings {
			c.readings = map[*fact]*reading{}
		}
		c.readings[f] = r
	}
	return r, r.flat.Plus(ratio.Int(-1), s.Form), nil
}

func (c *Checker) checkFlat(f lifted.Form) error {
	if err := c.layout.checkForm(f, false); err != nil {
		return err
	}
	for _, t := range f.Terms {
		if !isFlat(&c.layout.Columns[t.Column]) {
			return fmt.Errorf("column %d is neither a variable nor a linear column", t.Column)
		}
	}
	return nil
}

func (r *reading) takeApart(l *layout, f lifted.Form) (err error) {
	place := map[int]int{}
	for k, j := range r.held {
		if err := l.checkBase(j); err != nil {
			return err
		}
		if _, twice := place[j]; twice {
			return fmt.Errorf("column %d is held twice", j)
		}
		place[j] = k
	}
	r.flat.Const, r.curved.Const = f.Const, ratio.Int(0)
	factors := make([][]lifted.Term, len(r.held))
	for _, t := range f.Terms {
		c := &l.Columns[t.Column]
		a, heldA := place[c.A]
		b, heldB := place[c.B]
		switch {
		case isFlat(c):
			r.flat.Terms = append(r.flat.Terms, t)
		case c.Kind == lifted.Product && heldA:
			factors[a] = append(factors[a], lifted.Term{Column: c.B, Coef: t.Coef})
		case c.Kind == lifted.Product && heldB:
			factors[b] = append(factors[b], lifted.Term{Column: c.A, Coef: t.Coef})
		default:
			r.curved.Terms = append(r.curved.Terms, t)
		}
	}
	for _, terms := range factors {
		factor, err := curvature.New(&l.System, lifted.NewForm(ratio.Int(0), terms), r.inputs)
		if err != nil {
			return err
		}
		r.factors = append(r.factors, factor)
	}
	r.own, err = curvature.New(&l.System, r.curved, r.inputs)
	return err
}

// slopes is a linear function of base columns whose coefficients are known only to within enclosures.
type slopes map[int]enclose.Interval

func (s slopes) add(column int, k enclose.Interval) {
	if old, ok := s[column]; ok {
		k = enclose.Interval{Lo: ratio.Add(old.Lo, k.Lo), Hi: ratio.Add(old.Hi, k.Hi)}
	}
	s[column] = k
}

func (s slopes) addTerms(terms []lifted.Term) {
	for _, t := range terms {
		s.add(t.Column, enclose.Interval{Lo: t.Coef, Hi: t.Coef})
	}
}

// greatest bounds Σ slope·(column - origin) over the box. It returns nil if there is no bound.
func (r *region) greatest(s slopes, origin map[int]*big.Rat) *big.Rat {
	var total ratio.Sum
	for j, k := range s {
		var peak *big.Rat
		for _, end := range r.box[j] {
			distance := end.Rat()
			if distance == nil {
				if most(ratio.Int(int64(end.Sign())), k).Sign() > 0 {
					return nil
				}
				continue
			}
			if p := origin[j]; p != nil {
				distance = ratio.Sub(distance, p)
			}
			if v := most(distance, k); peak == nil || ratio.Cmp(v, peak) > 0 {
				peak = v
			}
		}
		if peak != nil { // otherwise the slope is 0
			total.Add(peak)
		}
	}
	return total.Rat()
}

var errNoBound = errors.New("a column is left over, and lacks the bound to absorb it")

func (c *Checker) tangent(s *step.Step) error {
	inputs := make([]int, len(s.Touches))
	for k, t := range s.Touches {
		inputs[k] = t.Column
	}
	if err := c.checkHints(&s.Combination); err != nil {
		return err
	}
	r, flat, err := c.read(s, inputs, nil)
	if err == nil && !c.empty {
		err = c.belowTangent(r, flat, s.Touches)
	}
	if err == nil {
		c.facts = append(c.facts, newFact(lifted.Row{Form: s.Form}))
	}
	return err
}

func (c *Checker) belowTangent(r *reading, flat lifted.Form, touches []step.Touch) error {
	if err := c.confirmConcave(r, touches); err != nil {
		return err
	}
	if c.clearlyBelowTangent(r, flat, touches) {
		return nil
	}
	var p []*big.Rat
	origin := map[int]*big.Rat{}
	for _, t := range touches {
		origin[t.Column] = t.At.Rat()
		p = append(p, origin[t.Column])
	}
	value, gradient, err := r.own.Tangent(p, precision)
	if err != nil {
		return fmt.Errorf("there is no tangent at that point: %w", err)
	}
	var excess ratio.Sum
	excess.Add(value.Hi)
	excess.Add(flat.Const)
	for _, t := range flat.Terms {
		if at := origin[t.Column]; at != nil {
			excess.AddProduct(t.Coef, at)
		}
	}
	linear := slopes{}
	linear.addTerms(flat.Terms)
	for k, j := range r.inputs {
		linear.add(j, gradient[k])
	}
	peak := c.greatest(linear, origin)
	if peak == nil {
		return errNoBound
	}
	if excess.Add(peak); excess.Sign() > 0 {
		return &step.Shortfall{By: excess.Rat()}
	}
	return nil
}

// confirmConcave judges the reading on the box, stretched to hold the point.
//
// What is concave on the root's box is so on any within it, and that verdict is remembered. The rules can miss on a
// small box what they see on a large one, so remembering any other would make a step's fate depend on the parts that
// this checker happens to have seen.
func (c *Checker) confirmConcave(r *reading, touches []step.Touch) error {
	outsideRoot := func(t step.Touch) bool {
		ends := c.root.box[t.Column]
		return t.At.Cmp(ends[below]) < 0 || t.At.Cmp(ends[above]) > 0
	}
	if c.root != nil && !slices.ContainsFunc(touches, outsideRoot) {
		if version := c.tree.Version(); r.judgedUnder != version {
			r.judgedUnder, r.concaveAtRoot = version, c.concaveOn(c.root.box, r, touches) == nil
		}
		if r.concaveAtRoot {
			return nil
		}
	}
	return c.concaveOn(c.box, r, touches)
}

func (c *Checker) concaveOn(box [][2]step.Number, r *reading, touches []step.Touch) error {
	var domain curvature.Box
	for _, t := range touches {
		ends := box[t.Column]
		lower, upper := step.Min(ends[below], t.At), step.Min(ends[above].Neg(), t.At.Neg()).Neg()
		domain.Lower, domain.Upper = append(domain.Lower, lower.Rat()), append(domain.Upper, upper.Rat())
	}
	err := r.own.Concave(domain)
	if err != nil && c.tree.Version() >= 2 {
		err = r.own.Concave(curvature.Extended{Box: domain})
	}
	return err
}

// clearlyBelowTangent is the rest of [Checker.belowTangent] in machine words, with every rounding against the step.
func (c *Checker) clearlyBelowTangent(r *reading, flat lifted.Form, touches []step.Touch) bool {
	point := make([]dyadic.Interval, len(touches))
	for k, t := range touches {
		point[k] = step.Words(t.At, t.At)
	}
	excess, slope, ok := r.own.WordTangent(point)
	if !ok {
		return false
	}
	// add adds k·(column - origin) over the box.
	add := func(k dyadic.Interval, column int, origin dyadic.Interval) {
		ends := c.box[column]
		ok = ok && !ends[below].IsInf() && !ends[above].IsInf()
		if ok {
			excess = excess.Add(k.Mul(step.Words(ends[below], ends[above]).Add(origin.Neg())))
		}
	}
	excess = excess.Add(interval.Words(interval.Point(flat.Const)))
	for _, t := range flat.Terms {
		coef := interval.Words(interval.Point(t.Coef))
		if k := slices.Index(r.inputs, t.Column); k >= 0 {
			excess, slope[k] = excess.Add(coef.Mul(point[k])), slope[k].Add(coef)
		} else {
			add(coef, t.Column, dyadic.Interval{})
		}
	}
	for k, j := range r.inputs {
		add(slope[k], j, point[k])
	}
	return ok && excess.Hi.Sign() <= 0
}
