package cuts

import (
	"context"
	"math"
	"slices"

	"example.org/certify/exact/formulation"
	"example.org/certify/internal/search/tuning"
)

// A path separates the cuts that [formulation.Path] describes. They are what lot sizing needs, and a rounding of one sum
// cannot give them: each period's integer has a coefficient of its own, the demand from there to the path's end.
//
// From each balance it walks against the flow, for as long as the solution has any, and replaces every supply that is larger
// than its integer would allow.
type path struct {
	*Source
	switches []flowSwitch // by column
	sum      aggregation
	links    []formulation.Link
}

// A flowSwitch is a row that holds a continuous column at its lower bound while an integer is at its own.
type flowSwitch struct {
	row, integer int32 // the row is -1 if there is none
}

// newPath finds each column's switch, of which the last is the strongest.
func newPath(s *Source) *path {
	p := &path{Source: s, switches: slices.Repeat([]flowSwitch{{row: -1}}, len(s.Columns)), sum: newAggregation(len(s.Columns))}
	for i := range s.Rows {
		r := &s.Rows[i]
		if len(r.Columns) != 2 || r.Equal || !s.isLinear(r) || r.At(s.Lo) != 0 {
			continue
		}
		for k, j := range r.Columns {
			integer := r.Columns[1-k]
			if r.Values[k] < 0 && r.Values[1-k] > 0 && !s.Columns[j].Integer && s.Columns[integer].Integer {
				p.switches[j] = flowSwitch{int32(i), integer}
			}
		}
	}
	return p
}

// Separate offers at most one cut for each way round that a row has a switched supply.
func (p *path) Separate(ctx context.Context, pool *Pool) bool {
	for i := range p.Rows {
		for _, sign := range [2]float64{1, -1} {
			if !p.isBalance(i, sign) || ctx.Err() != nil {
				continue
			}
			if c, ok := p.from(i, sign); ok {
				pool.Offer(c)
			}
		}
	}
	return false
}

// isBalance reports whether a short linear row allows a weight of the given sign, and then has a supply with a switch.
func (p *path) isBalance(i int, sign float64) bool {
	r := &p.Rows[i]
	if sign < 0 && !r.Equal || len(r.Columns) > tuning.PathRowLength {
		return false
	}
	for k, j := range r.Columns {
		if sign*r.Values[k] > 0 && p.switches[j].row >= 0 {
			return p.isLinear(r)
		}
	}
	return false
}

// from returns the deepest cut on the path that ends in a row.
func (p *path) from(first int, sign float64) (best Candidate, found bool) {
	p.sum.clear()
	p.sum.add(first, &p.Rows[first], sign)
	p.links = p.links[:0]
	link := formulation.Elimination{Fact: p.Rows[first].Fact}
	for len(p.links) < tuning.PathRows {
		demand := p.keepSupplies()
		if !(math.Abs(demand) < tuning.Steepest) {
			break
		}
		switched := p.switchSupplies(demand)
		p.links = append(p.links, formulation.Link{Elimination: link, Switches: switched})
		if depth := p.depth(); len(switched) > 0 && depth > max(tuning.LeastCutDepth, best.Depth) {
			recipe := formulation.Path{Sign: int64(sign), Links: slices.Clone(p.links)}
			best, found = Candidate{Depth: depth, Key: first, Row: p.sum.row(), Sketch: true, Derive: recipe.Steps}, true
		}
		column, row := p.nextLink()
		if column < 0 {
			break
		}
		p.sum.eliminate(column, row, &p.Rows[row])
		link = p.sum.eliminations[len(p.sum.eliminations)-1]
	}
	return best, found
}

// keepSupplies puts the columns with negative coefficients at their lower bounds, and returns the demand.
func (p *path) keepSupplies() (demand float64) {
	s := &p.sum
	demand = -s.constant
	for _, j := range s.columns.Items() {
		demand -= times(s.values[j], p.Lo[j])
		if s.values[j] < 0 {
			s.addDistance(j, p.Lo[j], -s.values[j])
		}
	}
	return demand
}

// switchSupplies replaces the supplies that are more than the demand times their integers, and lists them.
func (p *path) switchSupplies(demand float64) (switched []formulation.Elimination) {
	if demand <= tuning.LeastCutViolation {
		return nil
	}
	s := &p.sum
	for _, j := range s.columns.Items() {
		by, supply := p.switches[j], s.values[j]*(p.X[j]-p.Lo[j])
		if by.row < 0 || supply <= demand*(p.X[by.integer]-p.Lo[by.integer]+tuning.Integral) {
			continue
		}
		s.addDistance(j, p.Lo[j], -s.values[j])
		s.addDistance(by.integer, p.Lo[by.integer], demand)
		switched = append(switched, formulation.Elimination{Fact: p.Rows[by.row].Fact, Column: int(j)})
	}
	return switched
}

// depth returns the distance by which the solution misses the sum, measured in the integers, since flows have no natural unit.
func (p *path) depth() float64 {
	value, norm := p.sum.constant, 0.0
	for _, j := range p.sum.columns.Items() {
		v := p.sum.values[j]
		value += v * p.X[j]
		if p.Columns[j].Integer {
			norm += v * v
		}
	}
	return -value / math.Sqrt(norm)
}

// nextLink returns the largest supply that a further balance traces back, and that balance. The column is -1 if there is none.
func (p *path) nextLink() (column int32, row int) {
	column, most := -1, tuning.LeastCutViolation
	for _, j := range p.sum.columns.Items() {
		supply := p.sum.values[j] * (p.X[j] - p.Lo[j])
		if p.Columns[j].Integer || !(supply > most) {
			continue
		}
		for _, i := range p.Columns[j].Rows {
			r := &p.Rows[i]
			at, held := slices.BinarySearch(r.Columns, j)
			if held && p.isBalance(int(i), -r.Values[at]) && !p.sum.holds(int(i)) && (r.Equal || r.At(p.X) <= tuning.MIRLeastRoom) {
				column, row, most = j, int(i), supply
				break
			}
		}
	}
	return column, row
}
