package lp

import (
	"math"

	"example.org/certify/internal/vec"
)

// singular is the size under which a pivot counts as zero in a factorization.
const singular = 1e-11

// kernel is the square part of the matrix where the tight rows meet the basic
// columns.
type kernel struct {
	basics []int32  // the basic columns
	tights []int32  // the tight rows
	stamps []uint64 // the stamp of each tight row when it entered the inverse

	inverse     inverse
	factored    bool // the inverse belongs to the basis, but for rowsChanged
	rowsChanged bool // some stamps may be out of date
	updates     int  // pivots since the last factorization

	// These have an element for each position, padded with zeros.
	u, rho, rhs, spare []float64

	wantedRows, wantedColumns []int32
}

func (s *Solver) emptyKernel() {
	s.basics, s.tights, s.stamps = s.basics[:0], s.tights[:0], s.stamps[:0]
	s.inverse.k = 0
	s.factored, s.updates = true, 0
	s.fitScratch()
}

// fitScratch gives the kernel's vectors their padded length.
func (s *Solver) fitScratch() {
	k := len(s.basics)
	size := vec.Pad(k)
	if size > cap(s.u) {
		s.u, s.rho = make([]float64, 2*size), make([]float64, 2*size)
		s.rhs, s.spare = make([]float64, 2*size), make([]float64, 2*size)
	}
	s.u, s.rho, s.rhs, s.spare = s.u[:size], s.rho[:size], s.rhs[:size], s.spare[:size]
	for t := k; t < size; t++ {
		s.u[t], s.rho[t], s.rhs[t], s.spare[t] = 0, 0, 0, 0
	}
}

// complete fills in the basic elements of z, a move of all variables. On entry
// the rows of z hold the activity of the nonbasic columns' moves, and s.rhs
// holds what the basic columns must add to each tight row. Their moves are left
// in u.
func (s *Solver) complete(z, u []float64) {
	s.inverse.solve(u, s.rhs)
	for t, j := range s.basics {
		z[j] += u[t]
	}
	s.addColumns(z[s.base:], s.basics, u)
}

// move sets z to the move of all variables that follows when the nonbasic
// variables moved[t] change by step[t]. The basic columns' part is left in u.
func (s *Solver) move(z, u []float64, moved []int32, step []float64) {
	clear(z)
	activity := z[s.base:]
	for t, v := range moved {
		if int(v) < s.base {
			z[v] = step[t]
			s.addColumns(activity, moved[t:t+1], step[t:])
		}
	}
	for t, i := range s.tights {
		s.rhs[t] = -activity[i]
	}
	for t, v := range moved {
		if int(v) >= s.base {
			s.rhs[s.slot[v]] += step[t]
		}
	}
	s.complete(z, u)
	for _, i := range s.tights {
		activity[i] = 0
	}
	for t, v := range moved {
		z[v] = step[t]
	}
}

// tableauColumn sets dx to the derivatives of all variables by the nonbasic q.
func (s *Solver) tableauColumn(q int) {
	moved, step := [1]int32{int32(q)}, [1]float64{1}
	s.move(s.dx, s.u, moved[:], step[:])
}

// reduce rewrites the linear form g in terms of the nonbasic variables, and
// leaves in y what that added to the tight rows. Basic rows must not occur in g.
// What remains at the basic columns is rounding error.
func (s *Solver) reduce(g, y []float64) {
	for t, j := range s.basics {
		s.rhs[t] = g[j]
	}
	s.inverse.solveTransposed(y, s.rhs)
	s.substitute(g, y)
}

// substitute adds Σ y[t]·(activity - row) over the tight rows to g.
func (s *Solver) substitute(g, y []float64) {
	s.subtractRows(g, s.tights, y)
	rows := g[s.base:]
	for t, i := range s.tights {
		rows[i] += y[t]
	}
}

// tableauRow sets alpha to the derivatives of the basic p by the nonbasic
// variables, with -1 for p itself, so that alpha·x = 0.
func (s *Solver) tableauRow(p int) {
	clear(s.alpha)
	if p < s.base {
		copy(s.rho, s.inverse.row(int(s.slot[p])))
		s.substitute(s.alpha, s.rho)
		return
	}
	s.addRow(s.alpha, p-s.base, 1)
	s.reduce(s.alpha, s.rho)
	s.alpha[p] = -1
}

// exchange makes q basic and p nonbasic in the kernel. It follows
// tableauColumn(q) and tableauRow(p), and leaves the states to the caller.
func (s *Solver) exchange(q, p int, pivot float64) {
	k := len(s.basics)
	column, row := int(s.slot[p]), int(s.slot[q])
	switch {
	case q < s.base && p < s.base:
		s.inverse.replaceColumn(column, s.u, s.rho, pivot)
		s.setBasic(column, q)
	case q < s.base:
		s.inverse.border(s.u, s.rho, pivot)
		s.basics, s.tights, s.stamps = append(s.basics, 0), append(s.tights, 0), append(s.stamps, 0)
		s.setBasic(k, q)
		s.setTight(k, p-s.base)
		s.fitScratch()
	case p < s.base:
		s.inverse.remove(row, column, s.u, s.rho, pivot)
		s.shrink(row, column)
	default:
		s.inverse.replaceRow(row, s.u, s.rho, pivot)
		s.setTight(row, p-s.base)
	}
	s.updates++
}

func (s *Solver) setBasic(t, j int) { s.basics[t], s.slot[j] = int32(j), int32(t) }

func (s *Solver) setTight(t, i int) {
	s.tights[t], s.stamps[t], s.slot[s.base+i] = int32(i), s.rows[i].stamp, int32(t)
}

// shrink fills the positions of a row and a column with the last ones.
func (s *Solver) shrink(row, column int) {
	last := len(s.basics) - 1
	stamp := s.stamps[last]
	s.setBasic(column, int(s.basics[last]))
	s.setTight(row, int(s.tights[last]))
	s.stamps[row] = stamp
	s.basics, s.tights, s.stamps = s.basics[:last], s.tights[:last], s.stamps[:last]
	s.fitScratch()
}

// prepare brings the layout and the inverse up to date with the rows.
func (s *Solver) prepare() {
	if s.layout == 0 || s.nonzeros > 2*s.arranged {
		s.arrange()
	}
	if !s.factored {
		s.factor()
	}
	if !s.rowsChanged {
		return
	}
	for t := len(s.tights) - 1; t >= 0; t-- {
		if s.stamps[t] != s.rows[s.tights[t]].stamp {
			s.renewRow(t)
		}
	}
	s.rowsChanged = false
}

// renewRow puts the new coefficients of the tight row at position t into the
// inverse. If they would make it nearly singular, the row and a column leave.
func (s *Solver) renewRow(t int) {
	const leastPivot = 1e-5
	i := int(s.tights[t])
	g := s.alpha[:s.base]
	clear(g)
	s.addRow(g, i, 1)
	for c, j := range s.basics {
		s.rhs[c] = g[j]
	}
	s.inverse.solveTransposed(s.rho, s.rhs)
	column := s.inverse.column(s.u, t)
	s.updates++
	s.xCurrent, s.dCurrent = false, false
	if pivot := s.rho[t]; math.Abs(pivot) > leastPivot*max(1, vec.MaxAbs(s.rho)) {
		s.inverse.replaceRow(t, s.u, s.rho, pivot)
		s.setTight(t, i)
		return
	}
	j := int(s.basics[column])
	copy(s.rho, s.inverse.row(column))
	s.inverse.remove(t, column, s.u, s.rho, s.u[column])
	s.shrink(t, column)
	s.place(s.base+i, Basic)
	s.place(j, s.nearestBound(j))
}

func (s *Solver) nearestBound(v int) State {
	if s.hi[v]-s.x[v] < s.x[v]-s.lo[v] {
		return AtUpper
	}
	return AtLower
}

// factor inverts the kernel afresh, by bordering it row by row with the column
// that gives the largest pivot. Rows and columns that find no partner leave the
// kernel, which repairs a singular basis.
func (s *Solver) factor() {
	s.wantedRows, s.wantedColumns = s.wantedRows[:0], s.wantedColumns[:0]
	for v, t := range s.state {
		if v < s.base && t.basic() {
			s.wantedColumns = append(s.wantedColumns, int32(v))
		} else if v >= s.base && !t.basic() {
			s.wantedRows = append(s.wantedRows, int32(v))
		}
	}
	s.emptyKernel()
	columns := s.wantedColumns
	for _, p := range s.wantedRows {
		best, size := -1, singular
		if int(p) < s.base+len(s.rows) {
			s.tableauRow(int(p))
			for t, j := range columns {
				if a := math.Abs(s.alpha[j]); a > size {
					best, size = t, a
				}
			}
		}
		if best < 0 {
			s.place(int(p), Basic)
			continue
		}
		q := int(columns[best])
		columns[best] = columns[len(columns)-1]
		columns = columns[:len(columns)-1]
		s.tableauColumn(q)
		s.exchange(q, int(p), s.alpha[q])
	}
	for _, j := range columns {
		s.place(int(j), s.nearestBound(int(j)))
	}
	s.updates, s.rowsChanged = 0, false
	s.xCurrent, s.dCurrent = false, false
}
