package branch

import (
	"math"

	"example.org/certify/internal/search/tuning"
)

// followInDive draws what the linear rows imply for the integers from the dive's bounds, beginning with the change at
// the given place in its trail. It reports false if some row can no longer be met. Nothing here is proved.
func (e *Explorer) followInDive(from int) bool {
	d := &e.diver
	defer e.queue.Clear()
	for range tuning.PropagationRounds {
		for _, change := range d.trail[from:] {
			for _, i := range e.columns[change.column].rows {
				if int(i) < e.objectiveRow() && e.rows[i].linear {
					e.queue.Add(i)
				}
			}
		}
		from = len(d.trail)
		for _, i := range e.queue.Items() {
			r := &e.rows[i]
			least, most, widest := e.activity(r)
			if !e.followRow(r, 1, most, widest) || r.equal && !e.followRow(r, -1, -least, widest) {
				return false
			}
		}
		e.queue.Clear()
	}
	return true
}

// followRow tightens each integer that cannot go to its other end without breaking sign·row ≥ 0. That is at most
// room, and widest is as [box.activity] gives it.
func (e *Explorer) followRow(r *row, sign, room, widest float64) (feasible bool) {
	room += tuning.Integral
	if room < 0 || !(room < widest) {
		return !(room < 0)
	}
	for k, j := range r.columns {
		v := sign * r.values[k]
		switch steps := math.Floor(room / math.Abs(v)); {
		case !e.columns[j].integer || steps >= e.hi[j]-e.lo[j]:
		case v > 0:
			e.restrictInDive(j, e.hi[j]-steps, e.hi[j])
		default:
			e.restrictInDive(j, e.lo[j], e.lo[j]+steps)
		}
	}
	return true
}
