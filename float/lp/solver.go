package lp

import (
	"context"
	"math"

	"example.org/certify/float/internal/vec"
)

// State is the place of a column or a row in the basis.
type State uint8

// The states of a column or a row.
const (
	Basic   State = iota // determined by the nonbasic variables
	AtLower              // nonbasic at its lower bound
	AtUpper              // nonbasic at its upper bound
	Loose                // nonbasic at zero, with no bound or only very distant ones

	below // a basic soft row that pays for being under its lower bound
	above // a basic soft row that pays for being over its upper bound
)

func (t State) basic() bool { return t == Basic || t >= below }

const infinityBits = 0x7ff << 52

func inf() float64 { return math.Float64frombits(infinityBits) }

func finite(x float64) bool { return x*0 == 0 }

// A Solver holds one linear program and its current basis. It is not safe for
// concurrent use. Slices that it returns are valid until its next change or the
// next call of the same kind.
//
// Misuse does not panic. Solve reports Stalled while a number is NaN or a
// coefficient is infinite, and for good once an index was out of range.
type Solver struct {
	n    int // columns
	base int // row i is variable base+i; the variables from n to base are padding

	variables
	matrix
	kernel
	liveRows

	soft     int  // soft rows that have a bound
	crossed  int  // variables whose bounds enclose no number
	misused  bool // an index was out of range
	rough    bool // this Solve is still on its way from a cold start
	xCurrent bool // x was computed from the present problem and basis
	dCurrent bool // so was d

	xTol, dTol float64 // how far x and d may leave their intervals
	costSize   float64 // the largest cost, or 1 if there is none
	objective  float64
	status     Status
	iterations int
	deadline   int             // the value of iterations at which this Solve gives up
	ctx        context.Context // of this Solve
	random     uint64

	implied   []impliedBound
	pricer    pricer
	packed    line    // the support of a listed line
	passed    []int32 // the breakpoints that the last ratio test went past
	blockKeys []float64
	outRows   []int32
	outY      []float64
	outX      []float64
	outRay    []float64
}

// variables holds one element for each column and each row, in scaled terms.
type variables struct {
	state   []State
	slot    []int32   // the position in the kernel of a basic column or a tight row
	unit    []float64 // the caller's value is unit times the scaled one; a power of two
	lo, hi  []float64
	penalty []float64
	cost    []float64 // for a row, the slope of its penalty in its present state

	x, xLo, xHi []float64 // the value and its feasible interval
	d, dLo, dHi []float64 // the reduced cost, which for a row is its dual, and its feasible interval

	xWeight, dWeight []float64 // pricing weights of the dual and the primal simplex
	alpha            vector    // a row of the tableau
	dx               vector    // a column of the tableau
	work             vector
	keys             []float64
	zeros, ones      []float64
	list             []int32
}

// spareRows is the least room that a solver makes for rows to come.
const spareRows = 48

// New returns a solver with no rows, and with free columns of zero cost.
func New(columns int) *Solver { return NewWithRoom(columns, 0) }

// NewWithRoom is [New] with room for so many rows, which spares the copies of growing.
func NewWithRoom(columns, rows int) *Solver {
	s := &Solver{status: Stalled, ctx: context.Background()}
	if columns < 0 || columns >= vec.MaxLen {
		columns, s.misused = 0, true
	}
	s.n, s.base = columns, vec.Pad(max(columns, 1))
	if rows > 0 && rows < vec.MaxLen {
		s.rows = make([]row, 0, rows+spareRows)
		s.reserve(s.base + vec.Pad(rows+spareRows))
	}
	s.grow(s.base)
	for j := range s.base {
		if j >= s.n {
			s.lo[j], s.hi[j] = 0, 0
		}
		s.place(j, AtLower)
	}
	s.columns = make([][]entry, s.base)
	s.outX = make([]float64, s.base)
	s.outRay = make([]float64, s.n)
	return s
}

// floats returns all the vectors of floats that have an element for each variable.
func (s *Solver) floats() [19]*[]float64 {
	return [...]*[]float64{
		&s.cost, &s.x, &s.d, &s.alpha.at, &s.dx.at, &s.work.at, &s.keys, &s.zeros, &s.unit, &s.xWeight, &s.dWeight, &s.ones,
		&s.lo, &s.xLo, &s.dLo, &s.hi, &s.xHi, &s.dHi, &s.penalty,
	}
}

// reserve makes room for the given number of variables.
func (s *Solver) reserve(variables int) {
	if variables <= cap(s.x) {
		return
	}
	for _, v := range s.floats() {
		*v = append(make([]float64, 0, variables), *v...)
	}
}

// grow appends free basic variables.
func (s *Solver) grow(count int) {
	n := len(s.x)
	if n+count > cap(s.x) {
		s.reserve(vec.Pad(n + count + max(n-s.base, n/8, spareRows)))
	}
	for _, v := range s.floats() {
		*v = (*v)[:n+count]
	}
	for v := n; v < n+count; v++ {
		s.unit[v], s.xWeight[v], s.dWeight[v], s.ones[v] = 1, 1, 1, 1
		s.lo[v], s.xLo[v], s.dLo[v] = -inf(), -inf(), -inf()
		s.hi[v], s.xHi[v], s.dHi[v], s.penalty[v] = inf(), inf(), inf(), inf()
	}
	s.state = append(s.state, make([]State, count)...)
	s.list = append(s.list, make([]int32, count)...)
	s.slot = append(s.slot, make([]int32, count)...)
}

// place puts v in state t, or in the nearest one that its bounds allow, and
// derives its intervals. It does not move v into or out of the kernel.
func (s *Solver) place(v int, t State) {
	lo, hi, p := s.lo[v], s.hi[v], s.penalty[v]
	if t == Basic && s.state[v] == Basic {
		s.xLo[v], s.xHi[v] = lo, hi
		return
	}
	slope, dLo, dHi := 0.0, -inf(), inf()
	switch {
	case t == below && finite(p) && finite(lo):
		slope, lo, hi = -p, -inf(), lo
	case t == above && finite(p) && finite(hi):
		slope, lo, hi = p, hi, inf()
	case t.basic():
		t = Basic
	case t == Loose && !(lo > -huge) && !(hi < huge):
		s.x[v], dLo, dHi = 0, 0, 0
	case finite(lo) && (t == AtLower || t == Loose && lo > -huge || !finite(hi)):
		t, s.x[v], dLo, dHi = AtLower, lo, 0, p
		if lo == hi {
			dLo = -p
		}
	case finite(hi):
		t, s.x[v], dLo, dHi = AtUpper, hi, -p, 0
		if lo == hi {
			dHi = p
		}
	default:
		t, s.x[v], dLo, dHi = Loose, 0, 0, 0
	}
	s.state[v], s.xLo[v], s.xHi[v], s.dLo[v], s.dHi[v] = t, lo, hi, dLo, dHi
	if v >= s.base && s.cost[v] != slope {
		s.cost[v], s.dCurrent = slope, false
	}
}

// SetBounds sets the bounds of column j.
func (s *Solver) SetBounds(j int, lo, hi float64) {
	if s.isColumn(j) {
		s.bound(j, lo, hi)
	}
}

// SetCost sets the cost of column j.
func (s *Solver) SetCost(j int, c float64) {
	if !s.isColumn(j) {
		return
	}
	if c *= s.unit[j]; c != s.cost[j] {
		s.cost[j], s.dCurrent = c, false
	}
}

func (s *Solver) bound(v int, lo, hi float64) {
	scale := reciprocal(s.unit[v])
	if lo, hi = lo*scale, hi*scale; lo != s.lo[v] || hi != s.hi[v] {
		s.setInterval(v, lo, hi)
	}
}

func (s *Solver) setInterval(v int, lo, hi float64) {
	if !encloses(s.lo[v], s.hi[v]) {
		s.crossed--
	}
	if !encloses(lo, hi) {
		s.crossed++
	}
	t, before := s.state[v], s.x[v]
	if t == AtLower && lo < -huge && lo < s.lo[v] || t == AtUpper && hi > huge && hi > s.hi[v] {
		t = Loose
	}
	if v < s.base {
		s.lo[v], s.hi[v] = lo, hi
	} else {
		s.tally(v, -1)
		s.lo[v], s.hi[v] = lo, hi
		s.tally(v, 1)
	}
	s.place(v, t)
	if s.x[v] != before {
		s.xCurrent = false
	}
}

// encloses reports whether a real number lies between lo and hi.
func encloses(lo, hi float64) bool { return hi-lo >= 0 }

func (s *Solver) isColumn(j int) bool {
	if j < 0 || j >= s.n {
		s.misused = true
		return false
	}
	return true
}

// Reset returns to the basis in which no row is tight.
func (s *Solver) Reset() {
	for v := range s.state {
		s.x[v], s.xWeight[v] = 0, 1
		if v < s.base {
			s.place(v, Loose)
		} else {
			s.place(v, Basic)
		}
	}
	s.emptyKernel()
	s.xCurrent, s.dCurrent = false, false
}

// SetBasis makes the given states the basis from which the next Solve starts. Any guess will do: a basis that is
// singular or has the wrong count is repaired. A column that has no entry is at a bound, and such a row is Basic.
func (s *Solver) SetBasis(columns, rows []State) {
	s.Reset()
	for j, t := range columns[:min(len(columns), s.n)] {
		s.place(j, min(t, Loose))
	}
	for i, t := range rows[:min(len(rows), len(s.rows))] {
		s.place(s.base+i, min(t, Loose))
	}
	s.factored = false
}

// Iterations returns the number of simplex steps that all calls of Solve took.
func (s *Solver) Iterations() int { return s.iterations }
