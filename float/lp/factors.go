package lp

import (
	"context"
	"math"
	"math/bits"
)

// A scatter is a dense vector that marks where it may be nonzero. It is all
// zero between uses.
type scatter struct {
	value []float64
	marks marks
}

func (s *scatter) fit(n int) {
	if n > len(s.value) {
		s.value, s.marks = make([]float64, n+n/4), newMarks(n+n/4)
	}
}

func (s *scatter) add(i int32, a float64) {
	s.value[i] += a
	s.marks.add(i)
}

// drain appends to out the elements that are larger than noise, and clears s.
func (s *scatter) drain(out []term, noise float64) []term {
	for w := s.marks.next(0); w < len(s.marks.words); w = s.marks.next(w + 1) {
		for word := s.marks.words[w]; word != 0; word &= word - 1 {
			i := w<<6 + bits.TrailingZeros64(word)
			if a := s.value[i]; math.Abs(a) > noise {
				out = append(out, term{int32(i), a})
			}
			s.value[i], s.marks.words[w] = 0, 0
		}
	}
	clear(s.marks.used)
	return out
}

// A triangle holds the lines of a triangular matrix, but for its unit diagonal.
type triangle struct {
	start []int32
	terms []term
}

func (t *triangle) reset()            { t.start, t.terms = append(t.start[:0], 0), t.terms[:0] }
func (t *triangle) closeLine()        { t.start = append(t.start, int32(len(t.terms))) }
func (t *triangle) line(i int) []term { return t.terms[t.start[i]:t.start[i+1]] }

// renumber replaces each index by the step of its variable, and drops those that have none.
func (t *triangle) renumber(variables, step []int32) {
	kept, from := int32(0), int32(0)
	for i, end := range t.start {
		for _, a := range t.terms[from:end] {
			if at := step[variables[a.at]]; at >= 0 {
				t.terms[kept] = term{at, a.value}
				kept++
			}
		}
		t.start[i], from = kept, end
	}
	t.terms = t.terms[:kept]
}

func (t *triangle) transpose(of *triangle) {
	t.start, t.terms = filled(t.start, len(of.start)+1, 0), filled(t.terms, len(of.terms), term{})
	for _, a := range of.terms {
		t.start[a.at+2]++
	}
	for i := 2; i < len(t.start); i++ {
		t.start[i] += t.start[i-1]
	}
	for i := range len(of.start) - 1 {
		for _, a := range of.line(i) {
			t.terms[t.start[a.at+1]] = term{int32(i), a.value}
			t.start[a.at+1]++
		}
	}
}

// A side is what one of the two solves needs of the factors.
type side struct {
	forward, backward triangle
	output            []int32 // the variable that each step yields
}

// A link is an element of a correction, in a list of all those of its variable.
type link struct {
	variable, correction, next int32
	value                      float64
}

// A correction is the rank-one term that one pivot adds to the inverse. Its
// column is links[start:middle], and its row is links[middle:end].
type correction struct {
	start, middle, end int32
	serial             uint64
}

// factors represents the inverse of a large sparse kernel as (L·D·U)⁻¹ plus one
// correction for each pivot since. It is indexed by variables, and zero outside
// the kernel, so that the kernel can grow and shrink. A solve takes time for
// the nonzeros that it meets, and one bit for each other element.
type factors struct {
	eliminator
	toColumns, toRows side
	diagonal          []float64 // the inverse of D
	step              []int32   // when each variable was eliminated, or -1

	corrections []correction
	links       []link
	head        []int32 // the latest link of each variable, or -1
	serial      uint64  // the last number given to a factorization or a correction
	born        uint64  // the number of this factorization
	credit      int     // the work that corrections may cost before factoring anew is cheaper

	bySteps, byCorrections, result scatter
	weights                        []term
}

// fit makes room for the given number of variables.
func (f *factors) fit(variables int) {
	for len(f.step) < variables {
		f.step, f.head = append(f.step, -1), append(f.head, -1)
	}
	f.result.fit(variables)
}

// decompose factors the matrix in the eliminator, whose rows and columns stand
// for the given variables. Those that get no step are dependent on the others,
// unless ctx has ended.
func (f *factors) decompose(ctx context.Context, rows, columns []int32) {
	f.truncate(0)
	pivotRows, pivotColumns := &f.toRows.output, &f.toColumns.output
	for t, r := range *pivotRows {
		f.step[r], f.step[(*pivotColumns)[t]] = -1, -1
	}
	*pivotRows, *pivotColumns, f.diagonal = (*pivotRows)[:0], (*pivotColumns)[:0], f.diagonal[:0]
	lower, upper := &f.toColumns.forward, &f.toRows.forward
	lower.reset()
	upper.reset()
	f.start()
	for p := f.choose(); p.row >= 0 && ctx.Err() == nil; p = f.choose() {
		r, c, step := rows[p.row], columns[p.column], int32(len(f.diagonal))
		f.step[r], f.step[c] = step, step
		*pivotRows, *pivotColumns = append(*pivotRows, r), append(*pivotColumns, c)
		f.diagonal = append(f.diagonal, 1/f.eliminate(p.row, p.column, lower, upper))
	}
	lower.renumber(rows, f.step)
	upper.renumber(columns, f.step)
	f.toRows.backward.transpose(lower)
	f.toColumns.backward.transpose(upper)
	f.bySteps.fit(len(f.diagonal))
	f.byCorrections.fit(f.mostCorrections() + 1)
	f.serial++
	f.born = f.serial
	f.credit = 30*(len(rows)+len(lower.terms)+len(upper.terms)) + 2*f.work + len(f.step)
}

// maxCorrections bounds the pivots between two sparse factorizations. A large program gets one for every
// variablesPerCorrection, if that is more: its pivots seldom meet, and each factorization passes over all of it.
const maxCorrections, variablesPerCorrection = 500, 32

func (f *factors) mostCorrections() int {
	return max(maxCorrections, len(f.step)/variablesPerCorrection)
}

func (f *factors) worn() bool { return f.credit < 0 || len(f.corrections) >= f.mostCorrections() }

// correct adds scale·column·rowᵀ to the inverse.
func (f *factors) correct(column, row []term, scale float64) {
	start := int32(len(f.links))
	f.attach(column, scale)
	f.attach(row, 1)
	f.serial++
	f.corrections = append(f.corrections, correction{start, start + int32(len(column)), int32(len(f.links)), f.serial})
}

func (f *factors) attach(terms []term, scale float64) {
	for _, a := range terms {
		f.links = append(f.links, link{a.at, int32(len(f.corrections)), f.head[a.at], scale * a.value})
		f.head[a.at] = int32(len(f.links) - 1)
	}
}

// version identifies the inverse as it was after count corrections.
func (f *factors) version(count int) uint64 {
	switch {
	case count == 0:
		return f.born
	case count > len(f.corrections):
		return 0
	}
	return f.corrections[count-1].serial
}

// truncate undoes all but the first count corrections.
func (f *factors) truncate(count int) {
	if count == len(f.corrections) {
		return
	}
	start := int(f.corrections[count].start)
	for t := len(f.links) - 1; t >= start; t-- {
		f.head[f.links[t].variable] = f.links[t].next
	}
	f.links, f.corrections = f.links[:start], f.corrections[:count]
}

// solve multiplies the inverse with in, which is over tight rows if to is
// toColumns and over basic columns if it is toRows. It overwrites out with the
// elements that are larger than noise; out may share its memory with in.
func (f *factors) solve(to *side, in, out []term, noise float64) []term {
	for _, a := range in {
		if step := f.step[a.at]; step >= 0 {
			f.bySteps.add(step, a.value)
		}
		for t := f.head[a.at]; t >= 0; t = f.links[t].next {
			f.byCorrections.add(f.links[t].correction, a.value*f.links[t].value)
			f.credit--
		}
	}
	f.sweepForward(&to.forward, noise)
	f.sweepBackward(to, noise)
	f.weights = f.byCorrections.drain(f.weights[:0], noise/1024)
	for _, w := range f.weights {
		c := f.corrections[w.at]
		links := f.links[c.middle:c.end]
		if to == &f.toColumns {
			links = f.links[c.start:c.middle]
		}
		for t := range links {
			f.result.add(links[t].variable, w.value*links[t].value)
		}
		f.credit -= len(links)
	}
	return f.result.drain(out[:0], noise)
}

func (f *factors) sweepForward(t *triangle, noise float64) {
	z := &f.bySteps
	for w := z.marks.next(0); w < len(z.marks.words); w = z.marks.next(w + 1) {
		for ahead := ^uint64(0); z.marks.words[w]&ahead != 0; {
			bit := bits.TrailingZeros64(z.marks.words[w] & ahead)
			ahead = ^uint64(1) << (bit & 63)
			step := w<<6 + bit
			a := z.value[step]
			if z.value[step] = a * f.diagonal[step]; math.Abs(a) > noise/1024 {
				for _, e := range t.line(step) {
					z.add(e.at, -a*e.value)
				}
			}
		}
	}
}

func (f *factors) sweepBackward(to *side, noise float64) {
	z := &f.bySteps
	for w := z.marks.previous(len(z.marks.words) - 1); w >= 0; w = z.marks.previous(w) {
		for z.marks.words[w] != 0 {
			bit := bits.Len64(z.marks.words[w]) - 1
			z.marks.words[w] &^= 1 << (bit & 63)
			step := w<<6 + bit
			a := z.value[step]
			if z.value[step] = 0; math.Abs(a) > noise/1024 {
				f.result.add(to.output[step], a)
				for _, e := range to.backward.line(step) {
					z.add(e.at, -a*e.value)
				}
			}
		}
	}
	clear(z.marks.used)
}
