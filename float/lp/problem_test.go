package lp

import (
	"fmt"
	"math"
)

// A mirror makes each change to a Solver and to a plain copy of the problem,
// against which it checks the Solver's certificates.
type mirror struct {
	*Solver
	lo, hi, cost []float64
	rows         []plainRow
	size         []float64 // the natural magnitude of each column
}

type plainRow struct {
	index           []int32
	value           []float64
	lo, hi, penalty float64
	live            bool
}

func newMirror(n int) *mirror {
	m := &mirror{Solver: New(n), cost: make([]float64, n)}
	for range n {
		m.lo, m.hi, m.size = append(m.lo, -inf()), append(m.hi, inf()), append(m.size, 1)
	}
	return m
}

func (m *mirror) setBounds(j int, lo, hi float64) {
	m.lo[j], m.hi[j] = lo, hi
	m.SetBounds(j, lo, hi)
}

func (m *mirror) setCost(j int, c float64) {
	m.cost[j] = c
	m.SetCost(j, c)
}

func (m *mirror) add(index []int32, value []float64, lo, hi float64) int {
	i := m.AddRow(index, value, lo, hi)
	if i == len(m.rows) {
		m.rows = append(m.rows, plainRow{})
	}
	m.rows[i] = plainRow{index, value, lo, hi, inf(), true}
	return i
}

func (m *mirror) set(i int, index []int32, value []float64, lo, hi float64) {
	m.rows[i] = plainRow{index, value, lo, hi, m.rows[i].penalty, true}
	m.SetRow(i, index, value, lo, hi)
}

func (m *mirror) setRowBounds(i int, lo, hi float64) {
	m.rows[i].lo, m.rows[i].hi = lo, hi
	m.SetRowBounds(i, lo, hi)
}

func (m *mirror) setPenalty(i int, p float64) {
	m.rows[i].penalty = p
	m.SetPenalty(i, p)
}

func (m *mirror) remove(i int) {
	m.rows[i] = plainRow{}
	m.RemoveRow(i)
}

// at returns the row's activity and the size of the terms in it.
func (r plainRow) at(x, size []float64) (activity, magnitude float64) {
	for t, j := range r.index {
		activity += r.value[t] * x[j]
		magnitude += math.Abs(r.value[t]) * (math.Abs(x[j]) + size[j])
	}
	return activity, magnitude
}

const checkTol = 1e-7

// primalValue returns the objective at X, which must be feasible.
func (m *mirror) primalValue() (value, magnitude float64, err error) {
	x := m.X()
	for j, v := range x {
		if !(max(m.lo[j]-v, v-m.hi[j]) <= checkTol*(m.size[j]+math.Abs(v))) {
			return 0, 0, fmt.Errorf("x[%d] = %g is outside [%g, %g]", j, v, m.lo[j], m.hi[j])
		}
		value += m.cost[j] * v
		magnitude += math.Abs(m.cost[j]) * (math.Abs(v) + m.size[j])
	}
	for i, r := range m.rows {
		if !r.live {
			continue
		}
		a, size := r.at(x, m.size)
		excess := max(0, r.lo-a, a-r.hi)
		if !(math.Abs(a-m.Activity(i)) <= checkTol*size) {
			return 0, 0, fmt.Errorf("row %d is %g, reported as %g", i, a, m.Activity(i))
		}
		if finite(r.penalty) {
			value += r.penalty * excess
			magnitude += r.penalty * size
		} else if excess > checkTol*size {
			return 0, 0, fmt.Errorf("row %d is violated by %g", i, excess)
		}
	}
	return value, magnitude, nil
}

// dualBound returns the bound that Duals proves for weight times the objective.
func (m *mirror) dualBound(weight float64) (bound float64, err error) {
	d, noise := make([]float64, m.n), 0.0
	for j, c := range m.cost {
		d[j] = weight * c
		noise += math.Abs(d[j]) * m.size[j]
	}
	rows, y := m.Duals()
	for t, i := range rows {
		r := m.rows[i]
		if !r.live || math.Abs(y[t]) > r.penalty || weight == 0 && finite(r.penalty) {
			return 0, fmt.Errorf("row %d cannot have the dual %g", i, y[t])
		}
		bound += min(y[t]*r.lo, y[t]*r.hi)
		for k, j := range r.index {
			d[j] -= y[t] * r.value[k]
			noise += math.Abs(y[t]*r.value[k]) * m.size[j]
		}
	}
	for j, v := range d {
		if weight != 0 && math.Abs(v-m.ReducedCost(j))*m.size[j] > 1e-9*noise+1e-12 {
			return 0, fmt.Errorf("reduced cost %d is %g, reported as %g", j, v, m.ReducedCost(j))
		}
		if term := min(v*m.lo[j], v*m.hi[j]); finite(term) {
			bound += term
		} else if math.Abs(v)*m.size[j] > 1e-9*noise+1e-12 {
			return 0, fmt.Errorf("reduced cost %d is %g towards no bound", j, v)
		}
	}
	return bound, nil
}

func (m *mirror) checkRay() error {
	ray, slope, length := m.Ray(), 0.0, 0.0
	for j, v := range ray {
		length = max(length, math.Abs(v)/m.size[j])
	}
	for j, v := range ray {
		if tol := checkTol * length * m.size[j]; v > tol && finite(m.hi[j]) || v < -tol && finite(m.lo[j]) {
			return fmt.Errorf("the ray leaves the bounds of column %d", j)
		}
		slope += m.cost[j] * v
	}
	for i, r := range m.rows {
		a, size := r.at(ray, m.size)
		if tol := checkTol * size * max(1, length); a > tol && finite(r.hi) || a < -tol && finite(r.lo) {
			if !finite(r.penalty) {
				return fmt.Errorf("the ray leaves row %d", i)
			}
			slope += r.penalty * math.Abs(a)
		}
	}
	if !(slope < 0) {
		return fmt.Errorf("the ray has the slope %g", slope)
	}
	return nil
}

// check verifies the certificate that comes with a status.
func (m *mirror) check(status Status, cutoff float64) error {
	switch status {
	case Optimal:
		value, size, err := m.primalValue()
		if err != nil {
			return err
		}
		bound, err := m.dualBound(1)
		tol := checkTol * (size + 1e-3)
		if err == nil && !(math.Abs(value-bound) <= tol && math.Abs(value-m.Objective()) <= tol) {
			err = fmt.Errorf("value %g, bound %g, objective %g", value, bound, m.Objective())
		}
		return err
	case CutOff:
		bound, err := m.dualBound(1)
		if err == nil && !(bound >= cutoff-checkTol*(1+math.Abs(cutoff))) {
			err = fmt.Errorf("the bound %g is under the cutoff %g", bound, cutoff)
		}
		return err
	case Infeasible:
		bound, err := m.dualBound(0)
		if err == nil && !(bound > 0) {
			err = fmt.Errorf("the Farkas ray proves only %g", bound)
		}
		return err
	case Unbounded:
		if _, _, err := m.primalValue(); err != nil {
			return err
		}
		return m.checkRay()
	}
	return fmt.Errorf("status %v", status)
}

// tableauMultipliers returns multipliers of tight rows such that Σ y_i·a_i has 1 at the
// basic column j and 0 at the other basic columns, or nothing if j is not
// basic. It shares its slices with Duals.
func (s *Solver) tableauMultipliers(j int) (rows []int32, y []float64) {
	if s.prepare(); s.ColumnState(j) != Basic {
		return nil, nil
	}
	s.alpha, s.work = s.work, s.alpha // alpha may hold a Farkas ray
	s.tableauRow(j)
	s.refineRow(j)
	rows, y = s.outRows[:0], s.outY[:0]
	for _, i := range s.tights {
		if v := s.base + int(i); s.alpha.at[v] != 0 {
			rows, y = append(rows, i), append(y, s.alpha.at[v]*s.unit[j]*reciprocal(s.unit[v]))
		}
	}
	s.alpha, s.work = s.work, s.alpha
	s.outRows, s.outY = rows, y
	return rows, y
}

// checkTableau verifies the row of the tableau for column j, if that is basic.
func (m *mirror) checkTableau(j int) error {
	if m.ColumnState(j) != Basic {
		return nil
	}
	sum, noise := make([]float64, m.n), 0.0
	sum[j] = -1
	rows, y := m.tableauMultipliers(j)
	for t, i := range rows {
		if m.RowState(int(i)) == Basic {
			return fmt.Errorf("tableau row %d uses the slack row %d", j, i)
		}
		for k, c := range m.rows[i].index {
			sum[c] += y[t] * m.rows[i].value[k]
			noise += math.Abs(y[t]*m.rows[i].value[k]) * m.size[c]
		}
	}
	for c, v := range sum {
		if m.ColumnState(c) == Basic && !(math.Abs(v)*m.size[c] <= 1e-11*noise) {
			return fmt.Errorf("tableau row %d is off by %g at column %d", j, v, c)
		}
	}
	return nil
}
