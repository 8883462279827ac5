package branch

import (
	"math"
	"slices"

	"example.org/certify/float/internal/sdp"
	"example.org/certify/internal/search/tuning"
)

// A box's semidefinite relaxation: the model's quadratic part, in the scaled variables of package sdp.

// moments is the relaxation of one box.
type moments struct {
	*sdp.Solver
	part        *quadraticProgram
	indices     []meaning
	indexOf     []int32   // by column: 0 if it is fixed
	mid, radius []float64 // by column: it is mid + radius·s
}

// A meaning says what an index stands for: a column, or a multiple of a linear inequality.
type meaning struct {
	column int32
	row    *row
	scale  float64
	// A dependent index less its form is this combination of the equalities.
	equalities []float64
}

// A line is a linear form over the constant and the columns that are not fixed, and then the weights of the equalities
// that have been added to it.
type line []float64

func (l line) cancel(k int, pivot line) {
	if factor := l[k]; factor != 0 {
		for i, v := range pivot {
			l[i] -= factor * v
		}
		l[k] = 0
	}
}

// newMoments returns the relaxation of the present box, or nil if the equalities leave no freedom.
func (e *Explorer) newMoments(q *quadraticProgram, seed uint64) *moments {
	n := len(e.columns)
	m := &moments{part: q, indexOf: make([]int32, n), mid: make([]float64, n), radius: make([]float64, n)}
	open := []int32{-1}
	for _, j := range q.variables {
		m.mid[j] = (e.lo[j] + e.hi[j]) / 2
		if width := e.hi[j] - e.lo[j]; width > tuning.FixedWidth*math.Abs(m.mid[j]) && width > 1/tuning.Largest {
			m.indexOf[j], m.radius[j], open = int32(len(open)), width/2, append(open, j)
		}
	}
	isBinary := func(j int32) bool { return j >= 0 && e.columns[j].integer && m.radius[j] == 0.5 }
	pivots := m.eliminate(open, isBinary)

	var free []int // places in a line
	for k := range open {
		if pivots[k] == nil {
			free, m.indices = append(free, k), append(m.indices, meaning{column: open[k]})
		}
	}
	p := &sdp.Program{Free: len(free) - 1, Bounded: len(open) - 1}
	if p.Free == 0 {
		return nil
	}
	addDependent := func(of meaning, l line, scale float64) {
		form := make([]float64, len(free))
		for i, k := range free {
			form[i] = scale * l[k]
		}
		for _, weight := range l[len(open):] {
			of.equalities = append(of.equalities, -scale*weight)
		}
		p.Forms, m.indices = append(p.Forms, form), append(m.indices, of)
	}
	for k, l := range pivots {
		if l != nil {
			addDependent(meaning{column: open[k]}, l, -1)
		}
	}
	for _, r := range q.inequalities {
		l := m.reducedLine(r, pivots)
		if reach, length := norms(l[1:len(open)]); l[0] < reach && length > 0 { // or else it holds all over the box
			addDependent(meaning{row: r, scale: 1 / length}, l, 1/length)
		}
	}
	for i, of := range m.indices[:len(open)] {
		if p.Binary = append(p.Binary, isBinary(of.column)); i > 0 {
			m.indexOf[of.column] = int32(i)
		}
	}
	p.Cost = m.entries(e.problem, q.cost)
	m.Solver = sdp.New(p, seed)
	return m
}

// norms returns the sum of the magnitudes, and the Euclidean length.
func norms(v []float64) (sum, length float64) {
	for _, x := range v {
		sum, length = sum+math.Abs(x), length+x*x
	}
	return sum, math.Sqrt(length)
}

// reducedLine returns a linear row as a line, without the columns that have a pivot.
func (m *moments) reducedLine(r *row, pivots []line) line {
	l := make(line, len(pivots)+len(m.part.equalities))
	l[0] = r.constant
	for i, j := range r.columns {
		l[0] += r.values[i] * m.mid[j]
		l[m.indexOf[j]] += r.values[i] * m.radius[j]
	}
	for k, pivot := range pivots {
		if pivot != nil {
			l.cancel(k, pivot)
		}
	}
	return l
}

// eliminate solves each equality for one of the open columns, by Gauss and Jordan. It returns by place the line that
// has 1 there and 0 at the other pivots, or nil. A binary is solved for only if need be, since a free one is held on
// its sphere at no cost.
func (m *moments) eliminate(open []int32, isBinary func(int32) bool) []line {
	pivots := make([]line, len(open))
	for i, r := range m.part.equalities {
		l := m.reducedLine(r, pivots)
		l[len(open)+i]++
		best, most := 0, 0.0
		for k, j := range open[1:] {
			size := math.Abs(l[k+1])
			if isBinary(j) {
				size *= tuning.BinaryPivotShare
			}
			if size >= most {
				best, most = k+1, size
			}
		}
		if most <= tuning.DependentRow*r.size(m.radius) {
			continue
		}
		lead := l[best]
		for k := range l {
			l[k] /= lead
		}
		for _, other := range pivots {
			if other != nil {
				other.cancel(best, l)
			}
		}
		pivots[best] = l
	}
	return pivots
}

// entries returns a row of degree 2 over the indices.
func (m *moments) entries(p *problem, r *row) []sdp.Entry {
	var entries []sdp.Entry
	linear := make([]float64, len(m.indices))
	linear[0] = r.constant
	add := func(k float64, j int32) {
		linear[0] += k * m.mid[j]
		linear[m.indexOf[j]] += k * m.radius[j]
	}
	for i, j := range r.columns {
		k, c := r.values[i], &p.columns[j]
		if c.source.IsBase() {
			add(k, j)
			continue
		}
		add(k*m.mid[c.a], c.b)
		linear[m.indexOf[c.a]] += k * m.mid[c.b] * m.radius[c.a]
		if value := k * m.radius[c.a] * m.radius[c.b]; value != 0 {
			entries = append(entries, sdp.Entry{I: m.indexOf[c.a], J: m.indexOf[c.b], Value: value})
		}
	}
	for i, value := range linear {
		if value != 0 {
			entries = append(entries, sdp.Entry{I: int32(i), Value: value})
		}
	}
	return entries
}

// holds reports whether the relaxation's box holds another, but for rounding.
func (m *moments) holds(b *box) bool {
	return !slices.ContainsFunc(m.part.variables, func(j int32) bool {
		reach := m.radius[j] + tuning.DependentRow*m.part.widths[j]
		return b.lo[j] < m.mid[j]-reach || b.hi[j] > m.mid[j]+reach
	})
}

// startFrom takes over the vectors and the cuts of another box's relaxation.
func (m *moments) startFrom(old *moments) {
	constant := old.Vector(0)
	m.SetVector(0, constant)
	for i := 1; i <= m.Free; i++ {
		j := m.indices[i].column
		v := old.Vector(int(old.indexOf[j]))
		for t := range v {
			v[t] = (old.radius[j]*v[t] + (old.mid[j]-m.mid[j])*constant[t]) / m.radius[j]
		}
		m.SetVector(i, v)
	}
	rows := map[*row]int32{}
	for i, of := range m.indices {
		rows[of.row] = int32(i)
	}
	for _, cut := range old.Cuts() {
		if m.translate(&cut, old, rows) {
			m.Add(cut)
		}
	}
}

// translate rewrites another relaxation's cut for this one, and reports whether it has a counterpart. A triangle with
// a column that is now fixed becomes a product of the other two.
func (m *moments) translate(cut *sdp.Cut, old *moments, rows map[*row]int32) bool {
	constants := 0
	for k := range cut.Factors {
		f := &cut.Factors[k]
		of := old.indices[f.Index]
		switch j := of.column; {
		case f.Index == 0:
		case of.row != nil:
			f.Index = rows[of.row]
			if f.Index == 0 {
				return false
			}
		case m.indexOf[j] == 0:
			f.Index, f.Upper = 0, f.Upper != (m.mid[j] < old.mid[j])
		default:
			f.Index = m.indexOf[j]
			cut.Weight *= min(1, m.radius[j]/old.radius[j])
		}
		if f.Index == 0 {
			constants++
		}
	}
	return constants <= 1
}
