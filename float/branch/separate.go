package branch

import (
	"context"
	"math"
	"slices"

	"example.org/certify/float/internal/cuts"
	"example.org/certify/float/lp"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
)

// Cutting: how the search drives package cuts.

// A cutProgram is a relaxation as a [cuts.Program].
type cutProgram struct{ *relaxation }

func (p cutProgram) Round(f lifted.Form) cuts.Row {
	var scratch problem // a cut with a huge constant does not put the model out of range
	return scratch.newRow(f, shiftOf(f)).forCuts()
}

// AddCut adds a row with no owner, so its dual enters no step.
func (p cutProgram) AddCut(r cuts.Row) int {
	id := int32(-1)
	p.setRow(&id, owner{row: -1, plane: noPlane}, p.places(r.Columns), r.Values, -r.Constant, math.Inf(1))
	return int(id)
}

func (p cutProgram) RemoveCut(id int) { p.solver.RemoveRow(id) }

func (p cutProgram) IsSlack(id int) bool { return p.solver.RowState(id) == lp.Basic }

func (p cutProgram) TableauRow(column int32) (ids []int32, weights []float64) {
	return p.solver.TableauRow(int(p.place[column]))
}

func (r *row) forCuts() cuts.Row {
	return cuts.Row{Fact: r.fact, Shift: r.shift, Columns: r.columns, Values: r.values, Constant: r.constant, Equal: r.equal && !r.paired}
}

// cutSource returns the constraints, with the explorer's box and solution.
func (e *Explorer) cutSource() *cuts.Source {
	s := &cuts.Source{Rows: make([]cuts.Row, e.constraints), Columns: make([]cuts.Column, len(e.columns)), Lo: e.lo, Hi: e.hi, X: e.z}
	for i := range s.Rows {
		s.Rows[i] = e.rows[i].forCuts()
		fact := e.w.Fact(e.rows[i].fact)
		s.Rows[i].Whole = fact.Const.IsInt() && !slices.ContainsFunc(fact.Terms, func(t lifted.Term) bool {
			return !t.Coef.IsInt() || !e.columns[t.Column].integer
		})
	}
	for j := range s.Columns {
		c := &e.columns[j]
		constraints, _ := slices.BinarySearch(c.rows, int32(e.objectiveRow()))
		s.Columns[j] = cuts.Column{Integer: c.integer, Term: !c.source.IsBase(), Rows: c.rows[:constraints]}
	}
	return s
}

// separate runs a round of the cuts that every node gets, and reports whether the program has gained a row.
func (e *Explorer) separate(ctx context.Context) bool {
	return e.relaxation.pool.Separate(ctx, e.separators, e.w, e.z)
}

// nodeSeparators returns the kinds of cut that every node gets. They read the gaps that [Explorer.measure] has found.
func (e *Explorer) nodeSeparators() []cuts.Separator {
	return []cuts.Separator{tangentSeparator{e}, planeSeparator{e}}
}

// cutInRounds solves and separates in turn until the program's value stalls. It returns the share of the gap that the
// cuts have closed, which is 1 if nothing is left.
func (e *Explorer) cutInRounds(ctx context.Context, separators []cuts.Separator, lastPass bool) (closed float64) {
	program := e.relaxation
	var values []float64
	mayDive := len(e.arguments) == 0 // with terms a dive is slow, and its relaxation loose
	tangents := []cuts.Separator{linearizer{e}, e.newPerspectiveSeparator()}
	dived, kinds, since := false, 1, 0 // so many kinds of cut have been in use since that round
	for round := 0; ctx.Err() == nil; round++ {
		status := program.solve(ctx, math.Inf(1), 0)
		if status == lp.Infeasible {
			program.pool.KeepAll()
			return 1
		}
		if status != lp.Optimal {
			return 0
		}
		values = append(values, program.value())
		program.solution(e.z)
		program.pool.Age()
		if round == 0 && e.isLinear() && len(e.rows) >= tuning.LongCutRows {
			e.proveFirstBound()
		}
		if e.fractionalCount() == 0 && len(e.arguments) == 0 && round == 0 {
			return 0
		}

		gain, recent := values[round]-values[0], values[round]-values[max(round-tuning.CutStallRounds, 0)]
		stalled := round >= since+tuning.CutStallRounds && recent <= tuning.CutStallGain*gain
		if mayDive && e.diver.count == 0 { // few integers are fractional yet, so their neighbourhood is small
			e.diveAndSolve(ctx, tuning.FirstDiveWork)
		}
		left := e.target() - values[round]
		closed = closedShare(gain, left, values[0])
		// A point says how much is left to gain. It is dear, so it is sought only before the cuts are judged to gain little.
		judged := stalled || round >= since+tuning.CutTrialRounds
		if mayDive && !dived && judged && closed <= tuning.PromisingCutGain {
			dived = true
			e.diveAtRoot(ctx)
			left = e.target() - values[round]
			closed = closedShare(gain, left, values[0])
		}
		hopeless := round >= since+tuning.CutTrialRounds && closed <= tuning.LeastCutGain
		if left < 0 {
			return 1
		}
		spent := stalled && recent <= tuning.CutStallGap*left || hopeless || round == since+tuning.CutRounds
		added := !spent && program.pool.Separate(ctx, slices.Concat(tangents, separators[:kinds]), e.w, e.z)
		if !added && kinds == 1 && !lastPass && e.promisesMore(closed) {
			break
		}
		for ; !added && kinds < len(separators); kinds++ {
			added, since = program.pool.Separate(ctx, separators[kinds:kinds+1], e.w, e.z), round
		}
		if !added {
			break
		}
	}
	return closed
}

// proveFirstBound claims the relaxation's value before any unproved cut joins it, for a run that stops during the rounds.
func (e *Explorer) proveFirstBound() {
	e.dual.measureRows()
	e.relaxation.combine(e.dual, 1)
	e.dual.step.Claims = e.dual.step.Claims[:0]
	e.claimObjective()
	e.tighten()
}

// closedShare returns the share of the gap that a gain in the bound has closed, given what is left of it.
func closedShare(gain, left, bound float64) float64 {
	return gain / (gain + clamp(left, 0, tuning.WidestCutGap*math.Abs(bound)) + tuning.Feasible)
}

// promisesMore reports whether a further pass is likely to pay, after one that has closed a share of the gap.
func (e *Explorer) promisesMore(closed float64) bool {
	if slices.ContainsFunc(e.rows[:e.objectiveRow()], func(r row) bool { return e.isConvex(&r) }) { // its linearizations are new rows
		return closed < 1 && closed > tuning.LeastCutGain
	}
	return closed > tuning.PromisingCutGain && closed < 1 && e.fractionalCount() > tuning.PromisingFractions
}

// fractionalCount returns how many integers have fractional values in the solution.
func (e *Explorer) fractionalCount() (n int) {
	for _, j := range e.integers {
		if isFractional(e.z[j]) {
			n++
		}
	}
	return n
}
