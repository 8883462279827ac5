package linear

import (
	"math/bits"
	"slices"
)

// A workRow is the row that is being eliminated, held densely. Bit sets say where it may be other than 0, so that a
// sparse row does not cost a pass over all the columns and all the earlier steps.
type workRow struct {
	values         []uint64
	columns, steps []uint64 // the marked columns that are not yet pivots, and the steps of those that are
	stepOf         []int    // by column, or -1
}

// denseShare is the share of the columns, as its reciprocal, past which marking them one by one does not pay.
const denseShare = 8

func newWorkRow(width, steps int) *workRow {
	return &workRow{make([]uint64, width), make([]uint64, width/64+1), make([]uint64, steps/64+1), slices.Repeat([]int{-1}, width)}
}

func (w *workRow) pivoted(column, step int) { w.stepOf[column] = step }

func (w *workRow) mark(column int) {
	if t := w.stepOf[column]; t >= 0 {
		w.steps[t/64] |= 1 << (t % 64)
	} else {
		w.columns[column/64] |= 1 << (column % 64)
	}
}

// markAll marks every column, and every one of so many steps.
func (w *workRow) markAll(steps int) {
	fill := func(set []uint64, n int) {
		for k := range n / 64 {
			set[k] = ^uint64(0)
		}
		set[n/64] = 1<<(n%64) - 1
	}
	fill(w.columns, len(w.values))
	fill(w.steps, steps)
}

// reduce clears the pivots' columns by the steps of e, in order, and appends the multiples that it has taken. A step
// holds only the pivots of later ones.
func (w *workRow) reduce(e *echelon, multiples []residue) []residue {
	dense := false
	for k := range w.steps {
		for w.steps[k] != 0 {
			t := 64*k + bits.TrailingZeros64(w.steps[k])
			w.steps[k] &= w.steps[k] - 1
			s := &e.steps[t]
			m := w.values[s.column]
			if m == 0 {
				continue
			}
			multiples, w.values[s.column] = append(multiples, residue{t, m}), 0
			e.p.subtract(w.values, m, s.upper)
			switch {
			case dense:
			case denseShare*len(s.upper) > len(w.values):
				dense = true
				w.markAll(len(e.steps))
				clear(w.steps[:k])
			default:
				for _, r := range s.upper {
					w.mark(r.at)
				}
			}
		}
	}
	return multiples
}

// drain appends what is left of the row, in order of the columns, and leaves it empty.
func (w *workRow) drain(entries []residue) []residue {
	for k := range w.columns {
		for ; w.columns[k] != 0; w.columns[k] &= w.columns[k] - 1 {
			if j := 64*k + bits.TrailingZeros64(w.columns[k]); w.values[j] != 0 {
				entries, w.values[j] = append(entries, residue{j, w.values[j]}), 0
			}
		}
	}
	return entries
}
