package branch

import "example.org/certify/internal/search/tuning"

// propagate tightens bounds row by row, starting from the columns that have changed. With thorough set it starts
// from all rows and passes over none. It reports whether it has ended the branch.
func (e *Explorer) propagate(thorough bool) (ended bool) {
	rounds := tuning.PropagationRounds
	if thorough {
		rounds = tuning.ThoroughRounds
		for i := range e.objectiveRow() + 1 {
			e.queue.Add(int32(i))
		}
	}
	defer e.queue.Clear()
	for range rounds {
		for _, j := range e.unpropagated.Items() {
			for _, i := range e.columns[j].rows {
				e.queue.Add(i)
			}
		}
		e.unpropagated.Clear()
		for _, i := range e.queue.Items() {
			if r := &e.rows[i]; r.isComplementarity() {
				e.zeroFactor(r)
			}
			// A row of integers is slack for long and then decides much, so its slack turns must not count against it.
			if len(e.integers) > 0 && e.isSlack(&e.rows[i]) {
				continue
			}
			due := thorough || e.rowThrottles[i].takeTurn()
			if !due {
				continue
			}
			paid, ended := e.propagateRow(int(i), thorough)
			if ended {
				return true
			}
			if !thorough {
				e.rowThrottles[i].record(paid, tuning.PropagationBackoff)
			}
		}
		e.queue.Clear()
	}
	return false
}

// isSlack reports whether a linear row has so much room that no one column can use it up, and so bounds none.
func (e *Explorer) isSlack(r *row) bool {
	if !r.linear {
		return false
	}
	least, most, widest := e.activity(r)
	return most >= widest && (!r.equal || -least >= widest) && finite(widest)
}

// activity returns the range of a linear row over the box, and the most that one column adds to its width.
func (b *box) activity(r *row) (least, most, widest float64) {
	least, most = r.constant, r.constant
	for k, j := range r.columns {
		low, high := r.values[k]*b.lo[j], r.values[k]*b.hi[j]
		if low > high {
			low, high = high, low
		}
		least += low
		most += high
		if high-low > widest {
			widest = high - low
		}
	}
	return least, most, widest
}

// propagateRow claims the bounds that one row gives, as a combination of that row alone: with the weight 1 and, for an
// equality, -1. It reports whether the row has shown anything, and whether that has ended the branch.
func (e *Explorer) propagateRow(i int, thorough bool) (paid, ended bool) {
	r := &e.rows[i]
	share := tuning.PropagationShare
	switch {
	case thorough:
		share /= tuning.ThoroughPropagation
	case len(r.products) > tuning.PropagatedProducts:
		return false, false
	case i == e.objectiveRow() && !e.hasHuge: // the relaxation's duals do better
		return false, false
	}
	e.dual.afresh = thorough || e.hasHuge || e.poles
	for _, y := range [2]float64{1, -1} {
		if y < 0 && !r.equal {
			break
		}
		for _, last := range [2]bool{false, true} {
			several := e.tightShares(r, y, last)
			shown, ended := e.claimByRow(i, y, share, thorough)
			paid = paid || shown
			if ended {
				return true, true
			}
			if !several {
				break
			}
		}
	}
	return paid, false
}

// claimByRow claims the bounds that one multiple of a row gives, with its products at the planes in rowShares.
func (e *Explorer) claimByRow(i int, weight, share float64, thorough bool) (shown, ended bool) {
	r, l := &e.rows[i], e.dual
	l.begin(r)
	l.add(i, weight)
	l.bound(e.rowShares)
	if e.tryPrune() {
		return true, true
	}
	if l.unbounded > 1 { // whichever column is to be bounded, another can make up for it
		return false, false
	}
	l.step.Claims = l.step.Claims[:0]
	for _, j := range r.bases {
		if thorough || e.boundsMatter(j) {
			l.reduce(j, share)
		}
	}
	shown = e.tighten()
	if shown && e.crossed {
		e.crossed = false
		return true, e.w.Close() == nil
	}
	return shown, false
}

// boundsMatter reports whether a tighter bound on a column can tell the relaxation more than its rows do: by reaching
// a term, by being rounded, or by being of moderate size.
func (e *Explorer) boundsMatter(j int32) bool {
	c := &e.columns[j]
	mayReachInteger := len(e.integers) > 0 && len(c.rows) > 1
	if j > e.objective && c.argument && !c.needsBounds && !c.feeds { // a convex square of a long sum, which gains nothing
		return e.isHuge(j)
	}
	return c.argument || c.feeds || c.integer || mayReachInteger || e.isHuge(j)
}
