// Package linprog solves linear programs exactly at nearly the speed of floating point.
//
// The float simplex does the pivoting, and the exact one confirms its last basis. Nothing here is trusted: a fault can
// cost time, but the result is always that of the exact simplex.
package linprog

import (
	"context"
	"math"
	"math/big"

	exact "example.org/certify/exact/lp"
	float "example.org/certify/float/lp"
	"example.org/certify/internal/search/approx"
)

// Solve is [exact.Solve] under the guidance of floating point. The result has the exact point, duals and basis.
func Solve(ctx context.Context, p *exact.Problem, start *exact.Basis) (*exact.Result, error) {
	return exact.SolveGuided(ctx, p, start, Guide)
}

// Guide is the float simplex as an [exact.Guide].
func Guide(ctx context.Context, p *exact.Problem, start *exact.Basis) (last *exact.Basis, suspect int) {
	program := round(p)
	solver := load(program)
	if start != nil {
		solver.SetBasis(convert(start.Columns, floatStates[:]), convert(start.Rows, floatStates[:]))
	}
	status := solver.SolveContext(ctx, float.Limits{Cutoff: math.Inf(1)})
	columns, rows := basisOf(solver, program)
	last = &exact.Basis{Columns: convert(columns, exactStates[:]), Rows: convert(rows, exactStates[:])}
	switch status {
	case float.Infeasible:
		return last, blocked(solver, program)
	case float.Unbounded:
		return last, runaway(solver, program)
	}
	return last, -1
}

var (
	exactStates = [...]exact.State{float.Basic: exact.Basic, float.AtLower: exact.AtLower, float.AtUpper: exact.AtUpper, float.Loose: exact.Loose}
	floatStates = [...]float.State{exact.Basic: float.Basic, exact.AtLower: float.AtLower, exact.AtUpper: float.AtUpper, exact.Loose: float.Loose}
)

// convert translates states by a table. One that the table lacks is its last.
func convert[From, To ~uint8](states []From, table []To) []To {
	converted := make([]To, len(states))
	for k, state := range states {
		converted[k] = table[min(int(state), len(table)-1)]
	}
	return converted
}

// A program is a linear program in float64.
type program struct {
	cost, lower, upper []float64
	rows               []row
}

type row struct {
	index        []int32
	value        []float64
	lower, upper float64
}

func round(p *exact.Problem) *program {
	n := max(len(p.Cost), len(p.Lower), len(p.Upper))
	q := &program{cost: floats(p.Cost, n, 0), lower: floats(p.Lower, n, math.Inf(-1)), upper: floats(p.Upper, n, math.Inf(1))}
	nonzeros := 0
	for _, r := range p.Rows {
		nonzeros += len(r.Index)
	}
	index, value := make([]int32, 0, nonzeros), make([]float64, 0, nonzeros)
	q.rows = make([]row, len(p.Rows))
	for i, r := range p.Rows {
		from := len(index)
		for k, j := range r.Index {
			if a := floatOr(r.Value[k], 0); a != 0 {
				index, value = append(index, int32(j)), append(value, a)
			}
		}
		to := len(index)
		q.rows[i] = row{index[from:to:to], value[from:to:to], floatOr(r.Lower, math.Inf(-1)), floatOr(r.Upper, math.Inf(1))}
	}
	return q
}

func floats(values []*big.Rat, n int, absent float64) []float64 {
	out := make([]float64, n)
	for j := range out {
		out[j] = absent
	}
	for j, v := range values {
		out[j] = floatOr(v, absent)
	}
	return out
}

func floatOr(v *big.Rat, absent float64) float64 {
	if v == nil {
		return absent
	}
	return approx.FloatOf(v)
}

func load(p *program) *float.Solver {
	solver := float.NewWithRoom(len(p.cost), len(p.rows))
	for j, c := range p.cost {
		solver.SetCost(j, c)
		solver.SetBounds(j, p.lower[j], p.upper[j])
	}
	for _, r := range p.rows {
		solver.AddRow(r.index, r.value, r.lower, r.upper)
	}
	return solver
}

func basisOf(solver *float.Solver, p *program) (columns, rows []float.State) {
	columns, rows = make([]float.State, len(p.cost)), make([]float.State, len(p.rows))
	for j := range columns {
		columns[j] = solver.ColumnState(j)
	}
	for i := range rows {
		rows[i] = solver.RowState(i)
	}
	return columns, rows
}

// blocked returns the basic variable whose row of the tableau is the Farkas ray. All other basic ones cancel in it.
func blocked(solver *float.Solver, p *program) int {
	n := len(p.cost)
	sum, size := make([]float64, n), make([]float64, n)
	rows, y := solver.Duals()
	for t, i := range rows {
		if solver.RowState(int(i)) == float.Basic {
			return n + int(i)
		}
		for k, j := range p.rows[i].index {
			sum[j] += y[t] * p.rows[i].value[k]
			size[j] += math.Abs(y[t] * p.rows[i].value[k])
		}
	}
	suspect, most := -1, 0.0
	for j := range n {
		// The square of what is left, over its parts, is small both where they cancel and where they are noise.
		if left := sum[j] * sum[j] / size[j]; solver.ColumnState(j) == float.Basic && left > most {
			suspect, most = j, left
		}
	}
	return suspect
}

// runaway returns the nonbasic variable that moves along the ray.
func runaway(solver *float.Solver, p *program) int {
	ray := solver.Ray()
	for j, d := range ray {
		if d != 0 && solver.ColumnState(j) != float.Basic {
			return j
		}
	}
	suspect, most := -1, 0.0
	for i, r := range p.rows {
		sum, size := 0.0, 0.0
		for k, j := range r.index {
			sum += r.value[k] * ray[j]
			size += math.Abs(r.value[k] * ray[j])
		}
		if share := math.Abs(sum) / size; solver.RowState(i) != float.Basic && share > most {
			suspect, most = len(ray)+i, share
		}
	}
	return suspect
}
