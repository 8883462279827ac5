package cuts

import (
	"context"
	"math"
	"slices"

	"example.org/certify/exact/formulation"
	"example.org/certify/internal/search/tuning"
)

// A mir separates mixed-integer rounding cuts, by the heuristic of Marchand and Wolsey:
//
//  1. Aggregation adds up rows to take out the continuous columns that are inside their bounds.
//  2. Bound substitution measures each column from its nearest bound. That may be a variable bound such as x ≤ u·b.
//  3. Separation tries the scales that make a fractional integer's coefficient whole, and then each integer's other bound.
//
// All of that is in floating point. Only a cut that turns out to matter is built again, in rationals.
type mir struct {
	*Source
	slack         []float64 // by row; NaN for a row that is of no use
	variableBound []int32   // by continuous column: the row with one integer that bounds it most closely, or -1
	room          []float64 // by column: its distance from that row or from its nearest bound

	sum, substituted aggregation // before and after bound substitution
	parts            []part      // of the latter
	active           []int32     // those that are not 0 at the solution
	cut              aggregation // the rounding of those parts
}

// A part is the distance of a column from a bound, or the slack of a row, in a sum that is 0.
type part struct {
	coef, value float64
	integer     bool
	column, row int32 // one of them is -1
	fromUpper   bool
}

func newMIR(s *Source) *mir {
	n := len(s.Columns)
	return &mir{
		Source: s, slack: make([]float64, len(s.Rows)), variableBound: make([]int32, n), room: make([]float64, n),
		sum: newAggregation(n), substituted: newAggregation(n), cut: newAggregation(n),
	}
}

// Separate offers at most one cut for each row that an aggregation can start from.
func (m *mir) Separate(ctx context.Context, pool *Pool) bool {
	m.measure()
	for i := range m.Rows {
		if !m.starts(i) || ctx.Err() != nil {
			continue
		}
		if c, ok := m.from(i); ok && len(c.Row.Columns) > 0 {
			pool.Offer(c)
		}
	}
	return false
}

// A substitution says from which bound a continuous column is measured.
type substitution bool

const (
	nearest substitution = false
	// tightOnly takes the lower bound, unless another is tight. A flow then counts for what it is, however large.
	tightOnly substitution = true
)

func (m *mir) fromUpper(j int32, how substitution) bool {
	_, sign := m.end(j)
	inside := !m.Columns[j].Integer && m.Hi[j]-m.X[j] > tuning.MIRLeastRoom && !math.IsInf(m.Lo[j], 0)
	return sign < 0 && (how == nearest || !inside)
}

// measure finds the rows' slacks and the columns' nearest bounds at the solution.
func (m *mir) measure() {
	for j := range m.Columns {
		m.variableBound[j] = -1
		m.room[j] = min(m.Hi[j]-m.X[j], m.X[j]-m.Lo[j])
	}
	for i := range m.Rows {
		row := &m.Rows[i]
		if len(row.Columns) > tuning.MIRRowLength || !m.isLinear(row) {
			m.slack[i] = math.NaN()
			continue
		}
		m.slack[i] = max(row.At(m.X), 0)
		if len(row.Columns) != 2 || row.Equal {
			continue
		}
		for k, j := range row.Columns {
			isVariableBound := !m.Columns[j].Integer && m.Columns[row.Columns[1-k]].Integer
			room := m.slack[i] / math.Abs(row.Values[k])
			if isVariableBound && room <= m.room[j]+tuning.Feasible {
				m.variableBound[j], m.room[j] = int32(i), room
			}
		}
	}
}

func (m *mir) nearlyTight(row int) bool { return m.slack[row] < tuning.MIRSlack }

// starts reports whether a row is nearly tight, and is more than a variable bound.
func (m *mir) starts(i int) bool {
	boundedByIt := func(j int32) bool { return int(m.variableBound[j]) == i }
	return m.nearlyTight(i) && !slices.ContainsFunc(m.Rows[i].Columns, boundedByIt)
}

// from returns the deepest cut that an aggregation from a row leads to.
func (m *mir) from(first int) (best Candidate, found bool) {
	m.sum.clear()
	m.sum.add(first, &m.Rows[first], 1)
	for {
		for _, how := range [2]substitution{nearest, tightOnly} {
			if !m.holdsFraction() {
				break
			}
			differs := m.substituteBounds(how)
			unit, size, depth := m.bestScale()
			if depth > 0 {
				depth = m.complement(float64(size)/m.substituted.values[unit], depth)
			}
			if depth > max(tuning.LeastCutDepth, best.Depth) {
				best, found = m.candidate(unit, size, depth), true
			}
			if !differs {
				break
			}
		}
		column, row := m.nextElimination()
		if best.Depth > tuning.MIREnoughDepth || column < 0 {
			return best, found
		}
		m.sum.eliminate(column, row, &m.Rows[row])
	}
}

// holdsFraction reports whether the sum holds an integer that is inside its bounds, itself or through a variable bound.
// Only such a one gives a scale.
func (m *mir) holdsFraction() bool {
	inside := func(j int32) bool { return m.Columns[j].Integer && m.room[j] > tuning.Integral }
	return slices.ContainsFunc(m.sum.columns.Items(), func(j int32) bool {
		bound := m.variableBound[j]
		return m.sum.values[j] != 0 && (inside(j) || bound >= 0 && slices.ContainsFunc(m.Rows[bound].Columns, inside))
	})
}

// candidate returns the rounding of the present parts, scaled to give the column unit the coefficient size.
func (m *mir) candidate(unit int32, size int64, depth float64) Candidate {
	scale := float64(size) / m.substituted.values[unit]
	constant := scale * m.substituted.constant
	f := math.Ceil(constant) - constant
	var fromUpper []int
	m.cut.clear()
	m.cut.constant = f * (math.Ceil(constant) - 1)
	for _, p := range m.parts {
		switch coef := p.rounded(scale, f); {
		case p.row >= 0:
			m.cut.add(int(p.row), &m.Rows[p.row], coef)
		case p.fromUpper:
			fromUpper = append(fromUpper, int(p.column))
			m.cut.addDistance(p.column, m.Hi[p.column], -coef)
		default:
			m.cut.addDistance(p.column, m.Lo[p.column], coef)
		}
	}
	recipe := formulation.Rounding{
		First: m.Rows[m.sum.rows[0].row].Fact, Eliminations: slices.Concat(m.sum.eliminations, m.substituted.eliminations),
		Unit: int(unit), Size: size, FromUpper: among(fromUpper),
	}
	return Candidate{Depth: depth, Key: int(unit), Row: m.cut.row(), Sketch: true, Derive: recipe.Steps}
}

// nextElimination returns the continuous column of the sum that is farthest from its bounds, and the tightest row that
// can take it out. The column is -1 if there is none, or if the sum is long enough.
func (m *mir) nextElimination() (column int32, row int) {
	if len(m.sum.rows) == tuning.MIRRows {
		return -1, 0
	}
	column, most := -1, tuning.MIRLeastRoom
	for _, j := range m.sum.columns.Items() {
		if m.Columns[j].Integer || m.sum.values[j] == 0 || !(m.room[j] > most) {
			continue
		}
		least := math.Inf(1)
		for _, i := range m.Columns[j].Rows {
			if i == m.variableBound[j] || !m.nearlyTight(int(i)) {
				continue
			}
			cost := m.slack[i] + tuning.MIRLengthCost*float64(len(m.Rows[i].Columns))
			if cost < least && !m.sum.holds(int(i)) {
				column, row = j, int(i)
				most, least = m.room[j], cost
			}
		}
	}
	return column, row
}

// substituteBounds makes the sum in which variable bounds have taken out their columns, and writes it as the equation
// constant + Σ coef·part = 0 in nonnegative parts. It reports whether it has used a bound that tightOnly would not.
func (m *mir) substituteBounds(how substitution) (loose bool) {
	s := &m.substituted
	s.copy(&m.sum)
	for _, j := range m.sum.columns.Items() {
		i, tight := int(m.variableBound[j]), m.room[j] <= tuning.MIRLeastRoom
		if i >= 0 && s.values[j] != 0 && !m.sum.holds(i) && (tight || how == nearest) {
			s.eliminate(j, i, &m.Rows[i])
			loose = loose || !tight
		}
	}
	m.parts = m.parts[:0]
	for _, r := range s.rows {
		if !m.Rows[r.row].Equal {
			m.parts = append(m.parts, part{coef: -r.weight, value: m.slack[r.row], column: -1, row: int32(r.row)})
		}
	}
	for _, j := range s.columns.Items() {
		coef := s.values[j]
		if coef == 0 {
			continue
		}
		if m.Lo[j] == m.Hi[j] {
			s.constant += coef * m.Lo[j]
			continue
		}
		end, sign := m.Lo[j], 1.0
		if m.fromUpper(j, how) {
			end, sign = m.Hi[j], -1
			loose = loose || !m.fromUpper(j, tightOnly)
		}
		s.constant += coef * end
		m.parts = append(m.parts, part{sign * coef, math.Abs(m.X[j] - end), m.Columns[j].Integer, j, -1, sign < 0})
	}
	m.active = m.active[:0]
	for i := range m.parts {
		if m.parts[i].value > tuning.Feasible {
			m.active = append(m.active, int32(i))
		}
	}
	return loose
}

// bestScale returns the column whose coefficient is best made whole, that coefficient, and the depth of the cut.
func (m *mir) bestScale() (unit int32, size int64, depth float64) {
	try := func(j int32, to int64) {
		if d := m.depth(float64(to) / m.substituted.values[j]); d > depth*(1+tuning.MIRBetterDepth) {
			unit, size, depth = j, to, d
		}
	}
	tried := make([]float64, 0, tuning.MIRScales)
	for _, j := range m.substituted.columns.Items() {
		coef := math.Abs(m.substituted.values[j])
		insideBounds := m.Columns[j].Integer && m.room[j] > tuning.Integral
		if !insideBounds || coef == 0 || len(tried) == tuning.MIRScales || slices.Contains(tried, coef) {
			continue
		}
		tried = append(tried, coef)
		try(j, 1)
		try(j, -1)
	}
	if depth == 0 {
		return unit, size, 0
	}
	for to := 2 * size; max(to, -to) <= tuning.MIRMultiple; to *= 2 {
		try(unit, to)
	}
	return unit, size, depth
}

// complement measures each integer that is inside its bounds from the other one, if that deepens the cut. It returns the
// new depth.
func (m *mir) complement(scale, depth float64) float64 {
	for _, i := range m.active {
		p := &m.parts[i]
		if !p.integer || math.IsInf(m.Hi[p.column]-m.Lo[p.column], 0) {
			continue
		}
		before, constant := *p, m.substituted.constant
		width := m.Hi[p.column] - m.Lo[p.column]
		m.substituted.constant += p.coef * width
		p.coef, p.value, p.fromUpper = -p.coef, width-p.value, !p.fromUpper
		if d := m.depth(scale); d > depth*(1+tuning.MIRBetterDepth) {
			depth = d
		} else {
			*p, m.substituted.constant = before, constant
		}
	}
	return depth
}

// depth returns the distance by which the solution misses the rounding of the scaled sum, in the space of its parts.
//
// Let the scaled sum be c + Σ a·part = 0, and f = ⌈c⌉ - c. The cut that [formulation.Rounding.Steps] derives is
//
//	f·(⌈c⌉ - 1) + Σ over integers (f·⌊a⌋ + min(a - ⌊a⌋, f))·part + Σ over the others max(a, 0)·part ≥ 0.
func (m *mir) depth(scale float64) float64 {
	constant := scale * m.substituted.constant
	f := math.Ceil(constant) - constant
	fractional := f > tuning.MIRLeastFraction && f < 1-tuning.MIRLeastFraction
	if !fractional || !(math.Abs(constant) < tuning.MIRLargestConstant) {
		return 0
	}
	value, norm := f*(math.Ceil(constant)-1), 0.0
	for _, i := range m.active {
		value += m.parts[i].rounded(scale, f) * m.parts[i].value
	}
	if value >= 0 {
		return 0
	}
	for i := range m.parts {
		coef := m.parts[i].rounded(scale, f)
		norm += coef * coef
	}
	if norm == 0 {
		return 0
	}
	return -value / math.Sqrt(norm)
}

// rounded returns a part's coefficient in the cut.
func (p *part) rounded(scale, f float64) float64 {
	a := scale * p.coef
	if !p.integer {
		return max(a, 0)
	}
	whole := math.Floor(a)
	return f*whole + min(a-whole, f)
}

// among returns the test of whether a column is one of those given.
func among(columns []int) func(int) bool {
	columns = slices.Sorted(slices.Values(columns))
	return func(j int) bool {
		_, found := slices.BinarySearch(columns, j)
		return found
	}
}
