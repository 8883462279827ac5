package cuts

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.org/certify/float/internal/indexset"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// A gomory separates Gomory's mixed-integer cuts, from the rows of the simplex tableau, earlier cuts included.
//
// The tableau's weights are rounded, so the cut is made safe afterwards, much as Eifler and Gleixner do. Let N be the sum
// of the inequalities of negative weight, turned round, and P that of the other rows. For any whole form Y and any f in
// (0, 1), N + f·(Y - 1) is nonnegative where Y ≥ 1, and P - (1 - f)·Y where Y ≤ 0. So any form that is above both, all
// over the box, is a valid cut. Gomory's choice of Y and f makes it a deep one, and its coefficients and constant are
// then rounded upwards by more than the error of the sums.
type gomory struct {
	*Source
	columns indexset.Set
	entries []entry // by column
	offsets [2]float64
	size    float64 // of the constants that have gone into the offsets
}

// An entry is what the sums hold of one column.
type entry struct {
	sides [2]float64 // in N and P, and later in the two forms
	size  float64    // the sum of the magnitudes that have gone into them
	whole float64    // in Y
}

// sumError bounds the relative error of such a sum of up to a few hundred terms. If it is passed, a cut is refused.
const sumError = 0x1p-44

func newGomory(s *Source) *gomory {
	return &gomory{Source: s, columns: indexset.New(len(s.Columns)), entries: make([]entry, len(s.Columns))}
}

// Separate offers a cut for each of the most fractional integers.
func (g *gomory) Separate(ctx context.Context, pool *Pool) bool {
	distance := func(j int32) float64 { return math.Abs(g.X[j] - math.Round(g.X[j])) }
	var fractional []int32
	for j := range int32(len(g.Columns)) {
		if g.Columns[j].Integer && distance(j) > tuning.GomoryLeastFraction {
			fractional = append(fractional, j)
		}
	}
	slices.SortStableFunc(fractional, func(a, b int32) int { return cmp.Compare(distance(b), distance(a)) })
	for _, j := range fractional[:min(len(fractional), tuning.GomoryRows)] {
		if ctx.Err() != nil {
			break
		}
		if c, ok := g.from(pool.tableauRow(g.Source, j)); ok {
			c.Key = int(j)
			pool.Offer(c)
		}
	}
	return false
}

// A weighted is a row with its weight in a sum.
type weighted struct {
	*Row
	weight float64
}

func (w weighted) side() int {
	if w.weight < 0 && !w.Equal {
		return 0
	}
	return 1
}

func (g *gomory) from(rows []weighted) (Candidate, bool) {
	if len(rows) == 0 {
		return Candidate{}, false
	}
	g.add(rows)
	atEnds := g.atEnds()
	f := math.Ceil(atEnds) - atEnds
	if !(min(f, 1-f) > tuning.GomoryLeastFraction && math.Abs(atEnds) < tuning.MIRLargestConstant) {
		return Candidate{}, false
	}
	// The slack of a whole row is one more integer, so its weight can lose its whole part.
	for i, r := range rows {
		if r.Whole && !r.Equal {
			inFact := math.Ldexp(-r.weight, -r.Shift)
			rows[i].weight = math.Ldexp(wholePart(inFact, f)-inFact, r.Shift)
		}
	}
	g.add(rows)
	constant := g.chooseWhole(f)
	cut, ok := g.envelop()
	depth := cut.depth(g.X)
	if !ok || !(depth > tuning.LeastCutDepth) {
		return Candidate{}, false
	}
	whole := Row{Constant: constant}
	for _, j := range g.columns.Items() {
		if y := g.entries[j].whole; y != 0 {
			whole.Columns, whole.Values = append(whole.Columns, j), append(whole.Values, y)
		}
	}
	derive := func(step.Checker) []step.Step { return []step.Step{either(rows, &whole, f, &cut)} }
	return Candidate{Depth: depth, Row: &cut, Derive: derive}, true
}

// wholePart returns the integer that Gomory's rule takes out of a coefficient.
func wholePart(coef, f float64) float64 {
	whole := math.Floor(coef)
	if coef-whole >= f {
		whole++
	}
	return whole
}

// add forms N and P.
func (g *gomory) add(rows []weighted) {
	for _, j := range g.columns.Items() {
		g.entries[j] = entry{}
	}
	g.columns.Clear()
	g.offsets, g.size = [2]float64{}, 0
	for _, r := range rows {
		side, weight := r.side(), r.weight
		if side == 0 {
			weight = -weight
		}
		if weight == 0 {
			continue
		}
		g.offsets[side] += weight * r.Constant
		g.size += math.Abs(weight * r.Constant)
		for k, j := range r.Columns {
			e, term := &g.entries[j], weight*r.Values[k]
			e.sides[side] += term
			e.size += math.Abs(term)
			g.columns.Add(j)
		}
	}
}

// end returns the bound from which a column is measured, and 1 if that is the lower one or else -1.
func (s *Source) end(j int32) (end, sign float64) {
	if s.Hi[j]-s.X[j] < s.X[j]-s.Lo[j] {
		return s.Hi[j], -1
	}
	return s.Lo[j], 1
}

// atEnds returns P - N with each column at its end.
func (g *gomory) atEnds() float64 {
	sum := g.offsets[1] - g.offsets[0]
	for _, j := range g.columns.Items() {
		end, _ := g.end(j)
		sum += (g.entries[j].sides[1] - g.entries[j].sides[0]) * end
	}
	return sum
}

// chooseWhole chooses Y, and turns N and P into the two forms. It returns the constant of Y.
func (g *gomory) chooseWhole(f float64) (constant float64) {
	constant = math.Round(g.atEnds() + f)
	for _, j := range g.columns.Items() {
		if e := &g.entries[j]; g.Columns[j].Integer {
			end, sign := g.end(j)
			e.whole = sign * wholePart(sign*(e.sides[1]-e.sides[0]), f)
			e.sides[0] += f * e.whole
			e.sides[1] -= (1 - f) * e.whole
			e.size += math.Abs(e.whole)
			constant -= e.whole * end
		}
	}
	g.offsets[0] += f * (constant - 1)
	g.offsets[1] -= (1 - f) * constant
	g.size += math.Abs(constant) + 1
	return constant
}

// envelop returns a short form that is above both forms over the box, unless that would be too long or badly scaled.
func (g *gomory) envelop() (cut Row, ok bool) {
	tightest := func(j int32) float64 {
		_, sign := g.end(j)
		e := &g.entries[j]
		return sign * max(sign*e.sides[0], sign*e.sides[1])
	}
	largest := 0.0
	for _, j := range g.columns.Items() {
		if g.Lo[j] < g.Hi[j] {
			largest = max(largest, math.Abs(tightest(j)))
		}
	}
	columns, least := slices.Sorted(slices.Values(g.columns.Items())), tuning.GomoryLeastCoefficient*largest
	needed, size := g.offsets, g.size // what the constant must be, for each form
	for _, j := range columns {
		e, lo, hi := &g.entries[j], g.Lo[j], g.Hi[j]
		coef, noise := g.coefficient(j, tightest(j), least), sumError*e.size
		for side, own := range e.sides {
			over := max(times(own-coef+noise, hi), times(own-coef-noise, hi), times(own-coef+noise, lo), times(own-coef-noise, lo))
			needed[side] += over
			size += math.Abs(over)
		}
		if coef != 0 {
			cut.Columns, cut.Values = append(cut.Columns, j), append(cut.Values, coef)
		}
	}
	cut.Constant = max(needed[0], needed[1]) + sumError*size
	longest := tuning.GomoryLength + len(g.Columns)/tuning.GomoryLengthParts
	ok = len(cut.Columns) > 0 && len(cut.Columns) <= longest && math.Abs(cut.Constant) < tuning.MIRLargestConstant*largest
	return cut, ok
}

// coefficient returns a short number for the cut, which is 0 or at least least in magnitude. Where the column has no far
// bound to pay for rounding, it is on the safe side of the tightest one.
func (g *gomory) coefficient(j int32, tightest, least float64) float64 {
	_, sign := g.end(j)
	noise := sumError * g.entries[j].size
	safe := sign*tightest + 2*noise + math.Abs(tightest)*math.Ldexp(1, 1-tuning.CutCoefficientBits)
	width := g.Hi[j] - g.Lo[j]
	switch {
	case width == 0, math.Abs(safe) < least && (safe <= 0 || safe*width < least):
		return 0
	case math.Abs(safe) < least:
		safe = least
	}
	return sign * approx.Short(safe, tuning.CutCoefficientBits)
}

// times is a product in which 0·∞ is 0.
func times(k, x float64) float64 {
	if k == 0 {
		return 0
	}
	return k * x
}

// either returns the step that derives a cut.
func either(rows []weighted, whole *Row, f float64, cut *Row) step.Step {
	choice := &step.Choice{Whole: whole.Form(), Sides: [2]step.Side{{Weight: approx.Rat(f)}, {Weight: approx.Rat(1 - f)}}}
	for _, r := range rows {
		weight := math.Ldexp(r.weight, -r.Shift)
		if r.side() == 0 {
			weight = -weight
		}
		if side := &choice.Sides[r.side()]; weight != 0 {
			side.Weights = append(side.Weights, step.Weight{Fact: r.Fact, Value: approx.Number(weight)})
		}
	}
	return step.Step{Kind: step.Either, Choice: choice, Form: cut.Form()}
}

// Form returns the row exactly as its floats stand.
func (r *Row) Form() lifted.Form {
	terms := make([]lifted.Term, len(r.Columns))
	for k, j := range r.Columns {
		terms[k] = lifted.Term{Column: int(j), Coef: approx.Rat(math.Ldexp(r.Values[k], r.Shift))}
	}
	return lifted.NewForm(approx.Rat(math.Ldexp(r.Constant, r.Shift)), terms)
}
