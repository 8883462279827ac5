package cuts

import (
	"context"
	"math"
	"slices"

	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// Covers by concave terms, which are Lim, Linderoth and Luedtke's tilted flow covers without the switches.
//
// Measure each variable from a bound, so that a sum of rows says Σ y ≥ 1 with every y ≥ 0. A variable that has a concave
// term, and room to reach y = 1 alone, also has a concave φ: its term, plus the line that makes φ = 0 at y = 0, and φ = 1
// both at y = 1 and at the far end. Then φ ≥ min(y, 1). So the sum is still at least 1 with φ in place of any y, and where
// the program has the term on its secant, φ is far below y.
//
// The proof is by contradiction. If the cut fails, each such y is below 1, where φ ≥ y, so the rows fail too.

// A Concave is a term of one bounded column, which is concave there once it is multiplied by Sign.
type Concave struct {
	Term, Argument int32
	Sign           float64
	At             func(x float64) float64
}

// ConcaveCovers returns the separator of those cuts. Their steps split the proof and close one side, so no column can be
// defined after them.
func ConcaveCovers(source *Source, terms []Concave) Separator {
	s := &concaveCovers{Source: source, terms: make([]*Concave, len(source.Columns)), sum: make([]float64, len(source.Columns))}
	for k := range terms {
		s.terms[terms[k].Argument] = &terms[k]
	}
	return s
}

type concaveCovers struct {
	*Source
	terms []*Concave // by argument
	turn  int        // the row from which the next round starts
	work  int

	// The sum of rows in hand.
	rows     []weighted
	sum      []float64 // by column
	support  []int32
	constant float64
}

// Separate grows a sum from each row that holds a concave term's argument, until the round's work is spent.
func (s *concaveCovers) Separate(ctx context.Context, pool *Pool) bool {
	s.work = 0
	for range s.Rows {
		if s.work > tuning.CoverWork || ctx.Err() != nil {
			break
		}
		s.turn = (s.turn + 1) % len(s.Rows)
		r := &s.Rows[s.turn]
		if !s.isUsable(r) || !slices.ContainsFunc(r.Columns, func(j int32) bool { return s.terms[j] != nil }) {
			continue
		}
		s.grow(pool, weighted{r, 1})
		if r.Equal {
			s.grow(pool, weighted{r, -1})
		}
	}
	return false
}

func (s *concaveCovers) isUsable(r *Row) bool {
	return len(r.Columns) <= tuning.MIRRowLength && s.isLinear(r) && !slices.ContainsFunc(s.rows, func(w weighted) bool { return w.Row == r })
}

// grow adds one row after another, each time the one that gives the lowest cover. It offers those that are lower than
// the covers before and after them.
func (s *concaveCovers) grow(pool *Pool, first weighted) {
	s.add(first)
	before, level := math.Inf(1), s.level(nil)
	for misses := 0; misses < tuning.CoverMisses && len(s.rows) <= tuning.CoverRows; {
		next, after := s.bestNext()
		if level < 1-tuning.LeastCoverViolation && (level <= before && level < after || len(s.rows) == 1) {
			s.offer(pool)
		}
		if next.Row == nil {
			break
		}
		if misses++; after < 1-tuning.LeastCoverViolation {
			misses = 0
		}
		s.add(next)
		before, level = level, after
	}
	for _, j := range s.support {
		s.sum[j] = 0
	}
	s.rows, s.support, s.constant = s.rows[:0], s.support[:0], 0
}

func (s *concaveCovers) add(r weighted) {
	s.rows, s.constant = append(s.rows, r), s.constant+r.weight*r.Constant
	for k, j := range r.Columns {
		if !slices.Contains(s.support, j) {
			s.support = append(s.support, j)
		}
		s.sum[j] += r.weight * r.Values[k]
	}
}

// bestNext returns the row that cancels a variable which is off its bounds, and leaves the lowest cover.
func (s *concaveCovers) bestNext() (best weighted, lowest float64) {
	lowest = math.Inf(1)
	var tried []weighted
	for _, j := range s.support {
		if s.sum[j] == 0 || s.X[j]-s.Lo[j] < tuning.LeastCutViolation || s.Hi[j]-s.X[j] < tuning.LeastCutViolation {
			continue
		}
		for _, i := range s.Columns[j].Rows {
			r := &s.Rows[i]
			k, found := slices.BinarySearch(r.Columns, j)
			if !found || !s.isUsable(r) {
				continue
			}
			next := weighted{r, -s.sum[j] / r.Values[k]}
			if next.weight < 0 && !r.Equal || slices.Contains(tried, next) {
				continue
			}
			tried = append(tried, next)
			if level := s.levelWith(next); level < lowest {
				best, lowest = next, level
			}
		}
	}
	return best, lowest
}

// levelWith is level for the sum with one more row.
func (s *concaveCovers) levelWith(r weighted) float64 {
	support, constant, saved := len(s.support), s.constant, make([]float64, len(r.Columns))
	for k, j := range r.Columns {
		saved[k] = s.sum[j]
	}
	s.add(r)
	level := s.level(nil)
	for k, j := range r.Columns {
		s.sum[j] = saved[k]
	}
	s.rows, s.support, s.constant = s.rows[:len(s.rows)-1], s.support[:support], constant
	return level
}

// origin returns the bound from which a variable is measured, and the other one.
func (s *concaveCovers) origin(j int32) (near, far float64) {
	if s.Hi[j]-s.X[j] < tuning.LeastCutViolation || math.IsInf(s.Lo[j], 0) {
		return s.Hi[j], s.Lo[j]
	}
	return s.Lo[j], s.Hi[j]
}

// A summand of a cover is slope·(x - near) + factor·(term - its value at near). If the factor is 0 that is y, and otherwise
// φ, which is 1 at reach.
type summand struct {
	column                     int32
	near, reach, slope, factor float64
	size                       float64 // of the numbers that cancel in it
}

// need returns what the variables must add to the sum, from their origins.
func (s *concaveCovers) need() float64 {
	need := -s.constant
	for _, j := range s.support {
		if near, _ := s.origin(j); s.sum[j] != 0 {
			need -= s.sum[j] * near
		}
	}
	return need
}

// level returns the left side of the sum's best cover at the solution, or +∞ if there is none. It hands each summand
// to visit, unless that is nil.
func (s *concaveCovers) level(visit func(summand)) (level float64) {
	s.work += len(s.support)
	need := s.need()
	if !(need > tuning.LeastCutViolation && need < tuning.HugeWidth) {
		return math.Inf(1)
	}
	for _, j := range s.support {
		near, far := s.origin(j)
		if s.sum[j] == 0 || s.sum[j]*(far-near) <= 0 || visit == nil && s.X[j] == near {
			continue
		}
		m := summand{column: j, near: near, slope: s.sum[j] / need}
		m.size = math.Abs(m.slope * near)
		value := m.slope * (s.X[j] - near)
		if bent, at, ok := s.bend(m, far); ok && at <= value+tuning.LeastCutViolation {
			m, value = bent, at
		}
		if level += value; visit != nil {
			visit(m)
		}
	}
	return level
}

// bend returns the φ that can stand for a y, and its value at the solution.
func (s *concaveCovers) bend(y summand, far float64) (phi summand, value float64, ok bool) {
	t := s.terms[y.column]
	if t == nil || y.slope*(far-y.near) < 1+tuning.LeastCoverViolation {
		return phi, 0, false
	}
	phi = y
	phi.reach = y.near + 1/y.slope
	atNear, atReach, atFar := t.At(y.near), t.At(phi.reach), t.At(far)
	chord := (atFar - atReach) / (far - phi.reach)
	phi.factor = 1 / (atReach - atNear - chord*(phi.reach-y.near))
	phi.slope = -chord * phi.factor
	phi.size = math.Abs(phi.factor)*(math.Abs(atNear)+math.Abs(atReach)+math.Abs(atFar)) + math.Abs(phi.slope)*(math.Abs(y.near)+math.Abs(far))
	value = phi.slope*(s.X[y.column]-y.near) + phi.factor*(s.X[t.Term]-atNear)
	return phi, value, phi.factor*t.Sign > 0 && phi.size < tuning.LargestCoverSize
}

// offer offers the cover of the sum in hand.
func (s *concaveCovers) offer(pool *Pool) {
	coefs, constant, size := map[int32]float64{}, -1.0, 1.0
	var claims []step.Claim
	level := s.level(func(m summand) {
		coefs[m.column] = m.slope * (1 + tuning.CoverMargin) // a y with no far end has nothing to absorb a lower one
		if m.factor != 0 {
			t := s.terms[m.column]
			coefs[m.column], coefs[t.Term] = m.slope, m.factor
			constant -= m.factor * t.At(m.near)
			claims = append(claims, step.Claim{Column: int(m.column), Upper: m.reach > m.near, Value: approx.Number(m.reach)})
		}
		constant -= coefs[m.column] * m.near
		size += m.size
	})
	need := s.need()
	for _, j := range s.support {
		if s.sum[j] != 0 || math.IsInf(s.Hi[j]-s.Lo[j], 0) {
			near, _ := s.origin(j)
			size += math.Abs(s.sum[j] * near / need)
		}
	}
	cut := &Row{Constant: constant + tuning.CoverMargin*size}
	for j, k := range coefs {
		if k != 0 {
			cut.Columns = append(cut.Columns, j)
		}
	}
	slices.Sort(cut.Columns)
	key := 0
	for _, j := range cut.Columns {
		cut.Values, key = append(cut.Values, coefs[j]), 31*key+int(j)
	}
	var weights []step.Weight
	for _, r := range s.rows {
		weights = append(weights, step.Weight{Fact: r.Fact, Value: approx.Number(math.Ldexp(r.weight/need, -r.Shift))})
	}
	derive := func(c step.Checker) []step.Step {
		failing := step.Weight{Fact: c.Facts(), Value: step.Int(1)}
		return []step.Step{
			{Kind: step.Cut, Form: cut.Form().Neg()},
			{Kind: step.Tighten, Combination: step.Combination{Weights: []step.Weight{failing}}, Claims: claims},
			{Kind: step.Prune, Combination: step.Combination{Weights: append(weights, failing)}},
		}
	}
	if len(claims) > 0 {
		pool.Offer(Candidate{Depth: 1 - level, Key: key, Row: cut, Derive: derive})
	}
}
