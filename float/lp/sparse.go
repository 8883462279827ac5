package lp

import "example.org/certify/float/internal/vec"

const (
	// leastSparse is the size from which a kernel may be factored, not inverted.
	leastSparse = 64
	// noise is the size under which a sparse solve drops an element of the tableau.
	noise = 1e-14
)

// sparseKernel holds the factors of a large sparse kernel, and what the
// tableau's rows and columns need in order to stay sparse.
type sparseKernel struct {
	factors          factors
	rhoTerms, uTerms []term // like rho and u, by variable
	terms            []term
	touched          marks
}

// favoursSparse reports whether factors would beat an explicit inverse for a
// kernel of the given basic columns.
func (s *Solver) favoursSparse(columns []int32) bool {
	k := len(columns)
	if k < leastSparse {
		return false
	}
	nonzeros := 0
	for _, j := range columns {
		for i, a := range s.denseColumn(j) {
			if a != 0 && !s.state[s.base+i].basic() {
				nonzeros++
			}
		}
		for _, e := range s.columns[j] {
			if !s.state[s.base+int(e.row)].basic() {
				nonzeros++
			}
		}
	}
	// Factors of two nonzeros a column are a tree. With more they fill in, and
	// the explicit inverse stays ahead for longer.
	perColumn := float64(nonzeros) / float64(k)
	return float64(k) >= perColumn*min(16*perColumn, 60)
}

func (s *Solver) denseColumn(j int32) []float64 {
	return s.byColumn[int(j)*s.denseRows:][:s.denseRows]
}

func (s *Solver) fitSparse() {
	s.factors.fit(len(s.x))
	if s.touched.room() < len(s.x) {
		s.touched = newMarks(cap(s.x))
	}
}

// factorSparse factors the kernel of the given variables, and makes those
// leave it that depend on the others.
func (s *Solver) factorSparse(rows, columns []int32) {
	f := &s.factors
	s.sparse = true
	s.fitSparse()
	f.reset(len(rows), len(columns))
	for r, v := range rows {
		s.slot[v] = int32(r)
	}
	state, slot := s.state[s.base:], s.slot[s.base:]
	for c, j := range columns {
		for i, a := range s.denseColumn(j) {
			if !state[i].basic() {
				f.add(slot[i], int32(c), a)
			}
		}
		for _, e := range s.columns[j] {
			if !state[e.row].basic() {
				f.add(slot[e.row], int32(c), e.value)
			}
		}
	}
	f.decompose(s.ctx, rows, columns)
	for t, j := range f.toColumns.output {
		s.extend(int(j), int(f.toRows.output[t])-s.base)
	}
	s.fitScratch()
	for _, v := range rows {
		if f.step[v] < 0 {
			s.place(int(v), Basic)
		}
	}
	for _, j := range columns {
		if f.step[j] < 0 {
			s.place(int(j), s.nearestBound(int(j)))
		}
	}
}

// solveByPosition is a sparse solve between vectors that are indexed by
// position in the kernel. The variable at position t is offset+from[t].
func (s *Solver) solveByPosition(to *side, out, in []float64, from []int32, offset int) {
	s.terms = s.terms[:0]
	for t, v := range from {
		if in[t] != 0 {
			s.terms = append(s.terms, term{v + int32(offset), in[t]})
		}
	}
	s.terms = s.factors.solve(to, s.terms, s.terms, 0x1p-60*vec.MaxAbs(in))
	clear(out)
	for _, a := range s.terms {
		if s.inKernel(a.at) {
			out[s.slot[a.at]] = a.value
		}
	}
}

func (s *Solver) inKernel(v int32) bool { return s.state[v].basic() == (int(v) < s.base) }

// solveSparse is a sparse solve that drops the rounding errors which the
// corrections leave outside the kernel.
func (s *Solver) solveSparse(to *side, in, out []term) []term {
	out = s.factors.solve(to, in, out, noise)
	kept := out[:0]
	for _, a := range out {
		if s.inKernel(a.at) {
			kept = append(kept, a)
		}
	}
	return kept
}

// sparseRow is tableauRow for a factored kernel.
func (s *Solver) sparseRow(p int) {
	alpha, in := s.alpha.at, s.terms[:0]
	if p < s.base {
		in = append(in, term{int32(p), 1})
	} else {
		alpha[p] = -1
		r := &s.rows[p-s.base]
		for t, j := range r.index {
			alpha[j] += r.value[t]
			if s.touched.add(j); s.state[j] == Basic {
				in = append(in, term{j, r.value[t]})
			}
		}
	}
	s.terms, s.rhoTerms = in, s.solveSparse(&s.factors.toRows, in, s.rhoTerms)
	length := 0
	for _, y := range s.rhoTerms {
		i := int(y.at) - s.base
		s.addRow(alpha, i, -y.value)
		alpha[y.at] = y.value
		length += 1 + len(s.rows[i].index)
	}
	if length*listShare > len(alpha) {
		s.touched.clear()
		return
	}
	for _, y := range s.rhoTerms {
		s.touched.add(y.at)
		for _, j := range s.rows[int(y.at)-s.base].index {
			s.touched.add(j)
		}
	}
	s.touched.add(int32(p))
	s.alpha.list(&s.touched)
}

// sparseMove is move for a factored kernel. It returns the basic columns' part
// in the memory of u.
func (s *Solver) sparseMove(z *vector, u []term, moved []int32, step []float64) []term {
	u = u[:0]
	for t, v := range moved {
		if int(v) >= s.base {
			u = append(u, term{v, step[t]})
			s.touched.add(v)
			z.at[v] = step[t]
			continue
		}
		s.spread(z.at, v, step[t])
		for i, a := range s.denseColumn(v) {
			if row := int32(s.base + i); a != 0 && s.inKernel(row) {
				u = append(u, term{row, -step[t] * a})
			}
		}
		for _, e := range s.columns[v] {
			if row := int32(s.base) + e.row; s.inKernel(row) {
				u = append(u, term{row, -step[t] * e.value})
			}
		}
	}
	return s.sparseComplete(z, u, u)
}

// sparseComplete adds to z the moves of the basic variables that change the
// tight rows by rhs. It returns the basic columns' part in the memory of u.
func (s *Solver) sparseComplete(z *vector, rhs, u []term) []term {
	u = s.solveSparse(&s.factors.toColumns, rhs, u)
	for _, a := range u {
		s.spread(z.at, a.at, a.value)
	}
	z.list(&s.touched)
	return u
}

// spread moves column j by f in z, and the slack rows with it.
func (s *Solver) spread(z []float64, j int32, f float64) {
	z[j] = f
	s.touched.add(j)
	for i, a := range s.denseColumn(j) {
		if v := int32(s.base + i); a != 0 && s.state[v].basic() {
			z[v] += f * a
			s.touched.add(v)
		}
	}
	for _, e := range s.columns[j] {
		if v := int32(s.base) + e.row; s.state[v].basic() {
			z[v] += f * e.value
			s.touched.add(v)
		}
	}
}

// correctFactors accounts for the exchange of q and p in the factors.
func (s *Solver) correctFactors(q, p int, pivot float64) {
	if q < s.base {
		s.uTerms = append(s.uTerms, term{int32(q), 1})
	}
	if p >= s.base {
		s.rhoTerms = append(s.rhoTerms, term{int32(p), -1})
	}
	s.factors.correct(s.uTerms, s.rhoTerms, -1/pivot)
}
