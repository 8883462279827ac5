package lp

// liveRows lists the sparse rows that matter to this Solve, if nearly all the
// others are free. Those are then left out of each step, and their activities
// are not kept.
type liveRows struct {
	bounded int // rows that have a bound
	fewLive bool
	live    []int32
}

// leastSkipped is the number of rows from which leaving them out can pay.
const leastSkipped = 64

func (s *Solver) isFree(v int) bool { return s.lo[v] == -inf() && s.hi[v] == inf() }

// tally adds row variable v to the counts of bounded and soft rows, or with a
// change of -1 takes it out.
func (s *Solver) tally(v, change int) {
	if !s.isFree(v) {
		if s.bounded += change; finite(s.penalty[v]) {
			s.soft += change
		}
	}
}

func (s *Solver) listLive() {
	was, sparseRows := s.fewLive, len(s.rows)-s.denseRows
	s.fewLive = sparseRows >= leastSkipped && listShare*(s.bounded-s.denseRows) < sparseRows
	if s.fewLive {
		work := 0
		s.live = s.live[:0]
		for i := s.denseRows; i < len(s.rows); i++ {
			if v := s.base + i; s.state[v] != Basic || !s.isFree(v) {
				s.live, work = append(s.live, int32(i)), work+2+len(s.rows[i].index)
			}
		}
		s.fewLive = 2*work < sparseRows
	}
	s.xCurrent = s.xCurrent && !was
}

// multiplyLive sets the activities of the live rows from x.
func (s *Solver) multiplyLive(activity, x []float64) {
	for _, i := range s.live {
		activity[i] = s.rows[i].dot(x)
	}
}

// listRows notes that z is zero from head on, except at the given rows.
func (s *Solver) listRows(z *vector, head int, rows []int32) {
	z.listed, z.head, z.support = true, head, append(z.support[:0], rows...)
	for t := range z.support {
		z.support[t] += int32(s.base)
	}
}
