package lp

import "math"

const (
	// pivotThreshold is the least share of its row's largest element that a pivot has.
	pivotThreshold = 0.1
	// pivotSearch is how many rows and columns offer a pivot before the best is taken.
	pivotSearch = 3
)

// A term is an element of a sparse vector.
type term struct {
	at    int32
	value float64
}

// buckets files rows or columns in doubly linked lists by their length.
type buckets struct{ head, next, previous []int32 }

func (b *buckets) reset(items, longest int) {
	b.head = filled(b.head, longest+2, -1)
	b.next, b.previous = filled(b.next, items, -1), filled(b.previous, items, -1)
}

func (b *buckets) insert(i int32, length int) {
	first := b.head[length]
	b.head[length], b.next[i], b.previous[i] = i, first, -1
	if first >= 0 {
		b.previous[first] = i
	}
}

func (b *buckets) remove(i int32, length int) {
	before, after := b.previous[i], b.next[i]
	if before >= 0 {
		b.next[before] = after
	} else {
		b.head[length] = after
	}
	if after >= 0 {
		b.previous[after] = before
	}
}

// filled returns n copies of value, in the memory of v if they fit.
func filled[T any](v []T, n int, value T) []T {
	if cap(v) < n {
		v = make([]T, n, n+n/4)
	}
	v = v[:n]
	for i := range v {
		v[i] = value
	}
	return v
}

// emptied returns n empty lists that keep their memory.
func emptied[T any](lists [][]T, n int) [][]T {
	const usual = 4
	lists = lists[:cap(lists)]
	if missing := n - len(lists); missing > 0 {
		pool := make([]T, usual*missing)
		for ; len(pool) > 0; pool = pool[usual:] {
			lists = append(lists, pool[:0:usual])
		}
	}
	for i := range n {
		lists[i] = lists[i][:0]
	}
	return lists[:n]
}

// An eliminator is the part of a sparse matrix that Gaussian elimination has
// yet to work on. The matrix need not be square or of full rank.
type eliminator struct {
	rows                  [][]term
	columns               [][]int32 // the rows in which each column occurs
	byLength, byOccupancy buckets   // of the rows and of the columns
	where                 []int32   // each column's place in the pivot row, or -1
	seen                  []bool    // which elements of the pivot row the present row has
	left                  int       // rows that are still filed
	work                  int
}

func (e *eliminator) reset(rows, columns int) {
	e.rows, e.columns = emptied(e.rows, rows), emptied(e.columns, columns)
	e.where, e.seen = filled(e.where, columns, -1), filled(e.seen, columns, false)
	e.byLength.reset(rows, max(rows, columns))
	e.byOccupancy.reset(columns, max(rows, columns))
	e.left, e.work = rows, 0
}

// add adds a to an element. The matrix must be entered column by column.
func (e *eliminator) add(r, c int32, a float64) {
	if row := e.rows[r]; len(row) > 0 && row[len(row)-1].at == c {
		row[len(row)-1].value += a
	} else if a != 0 {
		e.rows[r], e.columns[c] = append(row, term{c, a}), append(e.columns[c], r)
	}
}

// start follows the last call of add.
func (e *eliminator) start() {
	for r, row := range e.rows {
		e.byLength.insert(int32(r), len(row))
	}
	for c, column := range e.columns {
		e.byOccupancy.insert(int32(c), len(column))
	}
}

// A choice is the best pivot so far, by Markowitz's bound on the fill it causes.
type choice struct {
	row, column int32
	fill        int
	size        float64
}

// consider offers the elements of row r, or only the one in column c if c ≥ 0.
func (e *eliminator) consider(best *choice, r, c int32) {
	row, largest := e.rows[r], 0.0
	for _, t := range row {
		if a := math.Abs(t.value); a > largest {
			largest = a
		}
	}
	for _, t := range row {
		if c >= 0 && t.at != c {
			continue
		}
		a, others := math.Abs(t.value), len(e.columns[t.at])-1
		if !(a > singular) || others > 0 && a < pivotThreshold*largest {
			continue
		}
		if fill := others * (len(row) - 1); fill < best.fill || fill == best.fill && a > best.size {
			*best = choice{r, t.at, fill, a}
		}
	}
}

// choose returns the next pivot, with a negative row if only noise is left.
func (e *eliminator) choose() choice {
	best, offers := choice{row: -1, fill: math.MaxInt}, 0
	enough := func(length int) bool {
		offers++
		return best.row >= 0 && (offers >= pivotSearch || best.fill <= (length-1)*(length-1))
	}
	for length := 1; length < len(e.byLength.head) && e.left > 0; length++ {
		for c := e.byOccupancy.head[length]; c >= 0; c = e.byOccupancy.next[c] {
			for _, r := range e.columns[c] {
				e.consider(&best, r, c)
			}
			if enough(length) {
				return best
			}
		}
		for r := e.byLength.head[length]; r >= 0; r = e.byLength.next[r] {
			if e.consider(&best, r, -1); enough(length) {
				return best
			}
		}
	}
	return best
}

// eliminate removes the pivot's row and column, appends them divided by the
// pivot to upper and lower, and returns the pivot.
func (e *eliminator) eliminate(r, c int32, lower, upper *triangle) float64 {
	e.left--
	e.byLength.remove(r, len(e.rows[r]))
	e.byOccupancy.remove(c, len(e.columns[c]))
	pivot := e.extract(r, c)
	row := e.rows[r]
	for t, a := range row {
		column := e.columns[a.at]
		e.byOccupancy.remove(a.at, len(column))
		at := 0
		for column[at] != r {
			at++
		}
		column[at] = column[len(column)-1]
		e.columns[a.at], e.where[a.at] = column[:len(column)-1], int32(t)
		upper.terms = append(upper.terms, term{a.at, a.value / pivot})
	}
	for _, other := range e.columns[c] {
		if other == r {
			continue
		}
		e.byLength.remove(other, len(e.rows[other]))
		f := e.extract(other, c) / pivot
		lower.terms = append(lower.terms, term{other, f})
		if len(row) > 0 {
			e.subtract(other, f, row)
		}
		e.byLength.insert(other, len(e.rows[other]))
	}
	for _, a := range row {
		e.where[a.at] = -1
		e.byOccupancy.insert(a.at, len(e.columns[a.at]))
	}
	lower.closeLine()
	upper.closeLine()
	return pivot
}

// extract takes the element in column c out of row r.
func (e *eliminator) extract(r, c int32) float64 {
	row, at := e.rows[r], 0
	for row[at].at != c {
		at++
	}
	a := row[at].value
	row[at] = row[len(row)-1]
	e.rows[r] = row[:len(row)-1]
	return a
}

// subtract subtracts f times the pivot row from row r.
func (e *eliminator) subtract(r int32, f float64, pivotRow []term) {
	row := e.rows[r]
	for t, a := range row {
		if at := e.where[a.at]; at >= 0 {
			row[t].value -= f * pivotRow[at].value
			e.seen[at] = true
		}
	}
	for at, a := range pivotRow {
		if !e.seen[at] {
			row, e.columns[a.at] = append(row, term{a.at, -f * a.value}), append(e.columns[a.at], r)
		}
		e.seen[at] = false
	}
	e.rows[r] = row
	e.work += len(row)
}
