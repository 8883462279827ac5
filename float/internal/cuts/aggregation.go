package cuts

import (
	"math"
	"slices"

	"example.org/certify/exact/formulation"
	"example.org/certify/float/internal/indexset"
	"example.org/certify/internal/search/tuning"
)

// An aggregation is a sum of rows, with weights of either sign.
type aggregation struct {
	columns      indexset.Set
	values       []float64 // by column
	constant     float64
	rows         []multiple
	eliminations []formulation.Elimination // how the rows after the first came in, from which the sum is redone exactly
}

type multiple struct {
	row    int
	weight float64
}

func newAggregation(columns int) aggregation {
	return aggregation{columns: indexset.New(columns), values: make([]float64, columns)}
}

func (a *aggregation) clear() {
	for _, j := range a.columns.Items() {
		a.values[j] = 0
	}
	a.columns.Clear()
	a.constant, a.rows, a.eliminations = 0, a.rows[:0], a.eliminations[:0]
}

// copy makes a the same sum as from, with no eliminations yet.
func (a *aggregation) copy(from *aggregation) {
	a.clear()
	for _, j := range from.columns.Items() {
		if v := from.values[j]; v != 0 {
			a.values[j] = v
			a.columns.Add(j)
		}
	}
	a.constant, a.rows = from.constant, append(a.rows, from.rows...)
}

// add adds weight times r, which is row i of the source.
func (a *aggregation) add(i int, r *Row, weight float64) {
	if weight == 0 {
		return
	}
	a.constant += weight * r.Constant
	a.rows = append(a.rows, multiple{i, weight})
	for k, j := range r.Columns {
		term := weight * r.Values[k]
		a.values[j] += term
		if math.Abs(a.values[j]) < tuning.MIRCancellation*math.Abs(term) {
			a.values[j] = 0
		}
		a.columns.Add(j)
	}
}

// eliminate adds the multiple of r that takes column j out.
func (a *aggregation) eliminate(j int32, i int, r *Row) {
	at, _ := slices.BinarySearch(r.Columns, j)
	a.add(i, r, -a.values[j]/r.Values[at])
	a.eliminations = append(a.eliminations, formulation.Elimination{Fact: r.Fact, Column: int(j)})
}

func (a *aggregation) holds(row int) bool {
	return slices.ContainsFunc(a.rows, func(m multiple) bool { return m.row == row })
}

// addDistance adds weight times the excess of column j over a value.
func (a *aggregation) addDistance(j int32, from, weight float64) {
	a.constant -= weight * from
	a.values[j] += weight
	a.columns.Add(j)
}

// row returns the sum, without the coefficients that are only the noise of its rounding.
func (a *aggregation) row() *Row {
	largest := 0.0
	for _, j := range a.columns.Items() {
		largest = max(largest, math.Abs(a.values[j]))
	}
	r := &Row{Constant: a.constant, Columns: slices.Clone(a.columns.Items())}
	r.Columns = slices.DeleteFunc(r.Columns, func(j int32) bool { return math.Abs(a.values[j]) <= tuning.MIRCancellation*largest })
	slices.Sort(r.Columns)
	r.Values = make([]float64, len(r.Columns))
	for k, j := range r.Columns {
		r.Values[k] = a.values[j]
	}
	return r
}
