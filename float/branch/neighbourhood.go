package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.org/certify/float/lp"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
)

// fixNeighbourhood fixes the integers whose values are whole and, for nearBest, those of the best point. It spares the
// core, and follows the rest through the rows. It reports whether those can still be met, and enough is fixed.
func (e *Explorer) fixNeighbourhood() bool {
	best, core := e.w.Best(), e.core()
	for _, j := range e.integers {
		if e.lo[j] == e.hi[j] || core[j] {
			continue
		}
		aim := math.Round(e.z[j])
		if e.diver.rule == nearBest && best != nil && int(j) < len(best.X) {
			aim = approx.FloatOf(best.X[j])
		}
		if math.Abs(e.z[j]-aim) <= tuning.Integral {
			e.restrictInDive(j, aim, aim)
		}
	}
	feasible, left := e.followInDive(0), 0
	for _, j := range e.integers {
		if e.lo[j] < e.hi[j] {
			left++
		}
	}
	return feasible && float64(left) < tuning.NeighbourhoodShare*float64(len(e.integers))
}

// core marks the nonbasic integers of least reduced cost, and the basic ones that must move if those do. Where few are
// fractional, as in a knapsack, better points differ mostly in the core.
func (e *Explorer) core() []bool {
	type priced struct {
		column int32
		cost   float64
	}
	r := e.relaxation
	var movable []priced
	for _, j := range e.integers {
		if at := int(r.place[j]); e.lo[j] < e.hi[j] && r.solver.ColumnState(at) != lp.Basic {
			movable = append(movable, priced{j, math.Abs(r.solver.ReducedCost(at))})
		}
	}
	slices.SortFunc(movable, func(a, b priced) int { return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.column, b.column)) })
	core := make([]bool, len(e.columns))
	for _, m := range movable[:min(len(movable)/tuning.CoreParts, tuning.CoreSize)] {
		core[m.column] = true
		for _, i := range e.columns[m.column].rows {
			if int(i) < e.objectiveRow() {
				e.markPartner(core, int(i))
			}
		}
	}
	return core
}

// markPartner marks the column that makes up for any move within a tight row, if the row has only one basic column.
func (e *Explorer) markPartner(marked []bool, row int) {
	r, partner := e.relaxation, int32(-1)
	if r.solver.RowState(row) == lp.Basic {
		return
	}
	for _, j := range e.rows[row].columns {
		if r.solver.ColumnState(int(r.place[j])) != lp.Basic {
			continue
		}
		if partner >= 0 {
			return
		}
		partner = j
	}
	if partner >= 0 {
		marked[partner] = true
	}
}

// A smallProgram is the relaxation of a linear model without its fixed columns, and the rows that cannot bind. A solve
// costs at least a pass over the program, so in a neighbourhood this one is many times faster.
type smallProgram struct {
	solver  *lp.Solver
	columns []int32
	offset  float64 // the objective less the program's
	share   float64 // its size over that of the whole relaxation
}

func (e *Explorer) newSmallProgram() *smallProgram {
	p := &smallProgram{offset: -e.rows[e.objectiveRow()].constant}
	place := make([]int32, len(e.columns))
	for _, j := range e.relaxation.placed {
		if e.lo[j] == e.hi[j] {
			e.z[j] = e.lo[j]
			p.offset += e.columns[j].cost * e.lo[j]
		} else {
			place[j], p.columns = int32(len(p.columns)), append(p.columns, j)
		}
	}
	p.solver = lp.New(len(p.columns))
	for i, j := range p.columns {
		p.solver.SetCost(i, e.columns[j].cost)
	}
	size := len(p.columns)
	var index []int32
	var values []float64
	for _, r := range e.rows[:e.objectiveRow()] {
		index, values = index[:0], values[:0]
		constant, least := r.constant, r.constant
		for k, j := range r.columns {
			least += min(r.values[k]*e.lo[j], r.values[k]*e.hi[j])
			if e.lo[j] == e.hi[j] {
				constant += r.values[k] * e.lo[j]
			} else {
				index, values = append(index, place[j]), append(values, r.values[k])
			}
		}
		if len(index) == 0 || !r.equal && least >= 0 {
			continue
		}
		upper := math.Inf(1)
		if r.equal {
			upper = -constant
		}
		p.solver.AddRow(index, values, -constant, upper)
		size++
	}
	p.share = max(float64(size)/float64(len(e.relaxation.placed)+len(e.rows)), tuning.LeastSmallShare)
	return p
}

// solve solves the program over the present box into z. It also returns its work, in pivots of the whole relaxation.
func (p *smallProgram) solve(ctx context.Context, b *box, cutoff float64, z []float64) (value, work float64) {
	for i, j := range p.columns {
		p.solver.SetBounds(i, b.lo[j], b.hi[j])
	}
	before := p.solver.Iterations()
	status := solveWithin(ctx, p.solver, lp.Limits{Cutoff: cutoff - p.offset})
	work = p.share * float64(p.solver.Iterations()-before+tuning.SolveWork)
	if status != lp.Optimal {
		return math.Inf(1), work
	}
	for i, x := range p.solver.X()[:len(p.columns)] {
		z[p.columns[i]] = x
	}
	return p.value(), work
}

func (p *smallProgram) value() float64 { return p.solver.Objective() + p.offset }

// fixByReducedCosts fixes each integer of the small program that cannot move by 1 and stay below the dive's limit. It
// reports whether the rows can still be met.
func (e *Explorer) fixByReducedCosts() bool {
	d := &e.diver
	room, length := e.diveLimit()-d.small.value(), len(d.trail)
	for i, j := range d.small.columns {
		if e.lo[j] == e.hi[j] || !e.columns[j].integer {
			continue
		}
		if cost := d.small.solver.ReducedCost(i); cost > room {
			e.restrictInDive(j, e.lo[j], e.lo[j])
		} else if -cost > room {
			e.restrictInDive(j, e.hi[j], e.hi[j])
		}
	}
	return e.followInDive(length)
}
