package branch

import (
	"context"
	"math"

	"example.org/certify/float/internal/cuts"
	"example.org/certify/float/lp"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
)

// A relaxation is the linear program of a box.
//
// A term that only the objective holds, and that needs no tangent, is folded into the costs: a concave one as its
// secant, and a product as its first McCormick plane, with a soft row that charges whatever the second plane adds.
// Any other term is a column of its own, tied to its arguments by rows.
type relaxation struct {
	*box
	solver   *lp.Solver
	pool     *cuts.Pool
	place    []int32    // by column: its place in the program, or -1
	placed   []int32    // the reverse
	owners   []owner    // by row of the program
	termRows []termRows // by term

	folded           []int32 // the folded terms of one column
	soft             []int32 // the folded products
	costs            []float64
	priced           []float64 // the costs that the solver has
	offset           float64   // the objective less the program's
	shares           []float64 // by product: the share of its second plane in the last solution
	solves           int
	tilted           bool // the costs are tilted
	objectiveDropped bool // the costs are not the objective's

	index  []int32 // scratch
	values []float64
}

// An owner says what a row of the program stands for.
type owner struct {
	row   int32 // of the problem, or -1
	term  int32
	plane int8 // of a product: 0 to 3, or softPlane; otherwise noPlane
}

const (
	noPlane   = -1
	softPlane = 4
)

// termRows holds a term's rows in the program.
type termRows struct {
	rows     [4]int32 // a secant or soft row first, or the four planes; -1 if absent
	penalty  float64  // of a soft row, or 0 while it is free
	tangents []tangent
}

// newRelaxation folds no term that unfolded marks. That may be nil.
func newRelaxation(b *box, unfolded []bool) *relaxation {
	n := len(b.columns)
	r := &relaxation{box: b, place: make([]int32, n), termRows: make([]termRows, n), shares: make([]float64, n), objectiveDropped: true}
	for j := range b.columns {
		c := &b.columns[j]
		r.place[j], r.termRows[j].rows = -1, [4]int32{-1, -1, -1, -1}
		switch {
		case int32(j) == b.objective, c.hidden:
		case !c.source.IsBase() && !c.wantsLow && !c.wantsHigh: // the formulation does not use the term
		case c.source.IsBase() || c.inRows || unfolded != nil && unfolded[j] || c.kind != lifted.Product && !r.concaveCost(c):
			r.place[j], r.placed = int32(len(r.placed)), append(r.placed, int32(j))
		case c.kind == lifted.Product:
			r.soft = append(r.soft, int32(j))
		default:
			r.folded = append(r.folded, int32(j))
		}
	}
	r.solver, r.costs, r.priced = lp.NewWithRoom(len(r.placed), b.objectiveRow()), make([]float64, len(r.placed)), make([]float64, len(r.placed))
	r.pool = cuts.NewPool(cutProgram{r})
	for i := range b.rows[:b.objectiveRow()] {
		row, upper := &b.rows[i], math.Inf(1)
		if row.equal {
			upper = -row.constant
		}
		r.own(r.solver.AddRow(r.places(row.columns), row.values, -row.constant, upper), owner{row: int32(i), plane: noPlane})
	}
	return r
}

// concaveCost reports whether a term's cost is concave wherever the term is defined, and finite at its ends.
func (r *relaxation) concaveCost(c *column) bool {
	bend := c.Shape(math.Inf(-1), math.Inf(1)).Bend
	return float64(bend)*c.cost < 0 && (!c.source.HasPole() || r.lo[c.a] > 0)
}

// places returns the columns' places in the program, in a slice that the next row overwrites.
func (r *relaxation) places(columns []int32) []int32 {
	r.index = r.index[:0]
	for _, j := range columns {
		r.index = append(r.index, r.place[j])
	}
	return r.index
}

func (r *relaxation) own(id int, o owner) int32 {
	for len(r.owners) <= id {
		r.owners = append(r.owners, owner{})
	}
	r.owners[id] = o
	return int32(id)
}

// setRow makes or replaces one of a term's rows.
func (r *relaxation) setRow(id *int32, o owner, index []int32, values []float64, lo, hi float64) {
	if *id < 0 {
		*id = r.own(r.solver.AddRow(index, values, lo, hi), o)
	} else {
		r.solver.SetRow(int(*id), index, values, lo, hi)
	}
}

func (r *relaxation) free(id int32) {
	if id >= 0 {
		r.solver.SetRowBounds(int(id), math.Inf(-1), math.Inf(1))
	}
}

// update brings the program's bounds and rows up to date with the box.
func (r *relaxation) update() {
	for _, j := range r.unrelaxed.Items() {
		if j == r.objective {
			continue
		}
		r.solver.SetBounds(int(r.place[j]), r.lo[j], max(r.lo[j], r.hi[j]))
		c := &r.columns[j]
		for _, k := range c.curves {
			if r.place[k] >= 0 {
				r.relaxCurve(k)
			}
		}
		for _, k := range c.products {
			switch t := &r.columns[k]; {
			case t.b == j && r.unrelaxed.Has(t.a): // it is dealt with under its first factor
			case r.place[k] >= 0:
				r.relaxProduct(k)
			case !r.objectiveDropped:
				r.soften(k)
			}
		}
	}
	r.unrelaxed.Clear()
}

// soften sets a folded product's soft row: the second plane's cost less the first's, which should be at most 0.
//
// The envelope is the greater of the two planes, or first + max(0, second - first). The costs hold the first, and the
// simplex charges the row's violation at a penalty that undoes its scale. So the product needs no column.
func (r *relaxation) soften(k int32) {
	t, own := &r.columns[k], &r.termRows[k]
	widthA, widthB := r.hi[t.a]-r.lo[t.a], r.hi[t.b]-r.lo[t.b]
	if !(widthA > tuning.NarrowFactor*r.magnitude(t.a) && widthB > tuning.NarrowFactor*r.magnitude(t.b)) { // the planes agree
		if own.penalty != 0 {
			own.penalty = 0
			r.free(own.rows[0])
		}
		return
	}
	p0, q0 := r.corner(t, t.cost < 0, false)
	p1, q1 := r.corner(t, t.cost < 0, true)
	size := max(widthA, widthB)
	scale := math.Copysign(1/size, t.cost)
	r.index, r.values = append(r.index[:0], r.place[t.a], r.place[t.b]), append(r.values[:0], scale*(q1-q0), scale*(p1-p0))
	r.setRow(&own.rows[0], owner{-1, k, softPlane}, r.index, r.values, math.Inf(-1), scale*(p1*q1-p0*q0))
	own.penalty = math.Abs(t.cost) * size
	r.solver.SetPenalty(int(own.rows[0]), own.penalty)
}

// relaxProduct sets the planes of a product that is a column. Slot 0 and 1 are the planes above it, 2 and 3 below.
func (r *relaxation) relaxProduct(k int32) {
	t, own := &r.columns[k], &r.termRows[k]
	least, most := math.Inf(1), math.Inf(-1)
	for slot := range int8(4) {
		over := slot < 2
		p, q := r.corner(t, over, slot&1 == 1)
		least, most = min(least, p*q), max(most, p*q)
		needed := t.wantsLow
		if over {
			needed = t.wantsHigh
		}
		if !needed || !finite(p) || !finite(q) {
			r.free(own.rows[slot])
			continue
		}
		lo, hi := -p*q, math.Inf(1)
		if over {
			lo, hi = math.Inf(-1), lo
		}
		r.index, r.values = append(r.index[:0], r.place[t.a], r.place[t.b], r.place[k]), append(r.values[:0], -q, -p, 1)
		r.setRow(&own.rows[slot], owner{-1, k, slot}, r.index, r.values, lo, hi)
	}
	if !finite(most - least) {
		least, most = math.Inf(-1), math.Inf(1)
	}
	// The checker knows only the planes, so the column's bounds must never bind where a plane would.
	width := most - least
	r.solver.SetBounds(int(r.place[k]), least-width-tuning.BoundSlack*math.Abs(least), most+width+tuning.BoundSlack*math.Abs(most))
}

// secant returns the slope of a term's chord.
func (r *relaxation) secant(k int32) float64 {
	t := &r.columns[k]
	lo, hi := r.lo[t.a], r.hi[t.a]
	switch {
	case t.kind == lifted.Square:
		return lo + hi
	case hi-lo > tuning.NarrowChord*max(math.Abs(lo), math.Abs(hi)) && hi-lo > tuning.NarrowChord:
		return (r.hi[k] - r.lo[k]) / (hi - lo)
	}
	return 0
}

// price sets the costs to the objective's.
func (r *relaxation) price() {
	r.update()
	if r.objectiveDropped {
		r.objectiveDropped = false
		for _, k := range r.soft {
			r.soften(k)
		}
	}
	r.linearize(false)
	if r.tilted {
		r.tilt()
	}
	r.setCosts()
}

// tilt lowers the cost of each half-bounded column towards its infinite end. The duals then leave it a true reduced
// cost that points to its bound, by more than rounding, even if it is basic.
func (r *relaxation) tilt() {
	by := 0.0
	for _, c := range r.costs {
		by = max(by, tuning.Tilt*math.Abs(c))
	}
	for _, j := range r.bases {
		switch {
		case j == r.objective || finite(r.lo[j]) == finite(r.hi[j]):
		case finite(r.lo[j]):
			r.costs[r.place[j]] -= by
			r.offset += by * r.lo[j]
		default:
			r.costs[r.place[j]] += by
			r.offset -= by * r.hi[j]
		}
	}
}

// linearize computes the costs and the offset, with the products at their first planes, or mixed by their shares.
func (r *relaxation) linearize(mixed bool) {
	r.offset = -r.rows[r.objectiveRow()].constant
	for i, j := range r.placed {
		r.costs[i] = r.columns[j].cost
	}
	for _, k := range r.folded {
		t := &r.columns[k]
		slope := r.secant(k)
		r.costs[r.place[t.a]] += t.cost * slope
		r.offset += t.cost * (r.lo[k] - slope*r.lo[t.a])
	}
	for _, k := range r.soft {
		t := &r.columns[k]
		p, q := r.corner(t, t.cost < 0, false)
		pq := p * q
		if share := r.shares[k]; mixed && share > 0 {
			p1, q1 := r.corner(t, t.cost < 0, true)
			p, q, pq = p+share*(p1-p), q+share*(q1-q), pq+share*(p1*q1-pq)
		}
		r.costs[r.place[t.a]] += t.cost * q
		r.costs[r.place[t.b]] += t.cost * p
		r.offset -= t.cost * pq
	}
}

func (r *relaxation) setCosts() {
	for i, c := range r.costs {
		if c != r.priced[i] {
			r.priced[i] = c
			r.solver.SetCost(i, c)
		}
	}
}

// solve minimizes the objective's relaxation, and stops early once that is above the cutoff.
func (r *relaxation) solve(ctx context.Context, cutoff float64, iterations int) lp.Status {
	r.price()
	r.solves++
	return solveWithin(ctx, r.solver, lp.Limits{Cutoff: cutoff - r.offset, Iterations: iterations})
}

// solveWithin solves until ctx ends or, unless the limits say otherwise, until so many pivots show that it has stalled.
func solveWithin(ctx context.Context, s *lp.Solver, limits lp.Limits) lp.Status {
	if limits.Iterations <= 0 {
		limits.Iterations = tuning.LeastPivots + tuning.PivotsPerColumn*s.Columns()
	}
	return s.SolveContext(ctx, limits)
}

func (r *relaxation) value() float64 { return r.solver.Objective() + r.offset }

// combine makes l the combination that the program's duals propose, with the given weight on the objective row.
// Rows that tie terms to their arguments are left out: the checker does their work better itself.
func (r *relaxation) combine(l *lagrangian, objectiveWeight float64) {
	l.begin(nil)
	rows, duals := r.solver.Duals()
	for _, k := range r.products {
		if r.place[k] >= 0 || !r.objectiveDropped {
			r.shares[k] = 0
		}
	}
	l.add(r.objectiveRow(), objectiveWeight)
	size := 0.0
	for i, id := range rows {
		if o := r.owners[id]; o.row >= 0 {
			size = max(size, math.Abs(duals[i])*l.sizes[o.row])
		}
	}
	for i, id := range rows { // a dual that is mere rounding would lengthen the proof, and may hold an unbounded column
		o, y := r.owners[id], math.Abs(duals[i])
		if o.row < 0 {
			continue
		}
		if y*l.sizes[o.row] >= tuning.NoiseDualShare*size || y > tuning.NoiseDual {
			l.add(int(o.row), duals[i])
		}
	}
	// A product's share of its second plane is that plane's part of the product's whole weight.
	for i, id := range rows {
		switch o := r.owners[id]; {
		case o.plane == softPlane && r.termRows[o.term].penalty > 0:
			r.shares[o.term] = -duals[i] / r.termRows[o.term].penalty
		case o.plane == 1 && l.r[o.term] > 0, o.plane == 3 && l.r[o.term] < 0:
			r.shares[o.term] = math.Abs(duals[i] / l.r[o.term])
		}
	}
	l.bound(r.shares)
}

// solution copies the program's solution into z, by column.
func (r *relaxation) solution(z []float64) {
	for i, x := range r.solver.X()[:len(r.placed)] {
		z[r.placed[i]] = x
	}
}
