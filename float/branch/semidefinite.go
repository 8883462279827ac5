package branch

import (
	"context"
	"math"

	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
)

// Nodes that are bounded by semidefinite relaxations. One that holds the optimum is never pruned by them. Its bound
// comes so near the best value that the box shrinks to a sliver, and linear and exact programs finish that.

// semidefinite is an explorer's state for such nodes.
type semidefinite struct {
	part        *quadraticProgram // nil if they are not in use
	mayResume   bool              // the run that is being resumed may have used them
	last        *moments
	parents     []*moments // the relaxations of the latest splits, oldest first
	noTriangles bool       // the proof's version has none
	solves      uint64
	tieSplits   int
}

// A progress is what a semidefinite relaxation has made of a node.
type progress int

const (
	stalled  progress = iota // the node must be split
	finished                 // it has been pruned, or e.crossed is set
	shrunk                   // its box is now much smaller
	failed
)

// semidefiniteNode reports whether it has split or ended the node. If not, linear programs should go on with it.
func (e *Explorer) semidefiniteNode(ctx context.Context) (done bool, err error) {
	s, depth := &e.semidefinite, e.w.Depth()
	for _, parent := range s.parents {
		if parent.holds(e.box) {
			s.last = parent
		}
	}
	for depth <= tuning.FloatDepth && !e.isNearlyLinear() && ctx.Err() == nil {
		switch e.relaxSemidefinitely(ctx) {
		case finished:
			return true, e.closeIfCrossed()
		case stalled:
			return e.splitByMoments(s.last)
		case failed:
			return ctx.Err() != nil, nil
		}
		over := e.propagate(false)
		if over {
			return true, nil
		}
	}
	return ctx.Err() != nil, nil
}

// isNearlyLinear reports whether the box has shrunk so far that linear relaxations will do.
func (e *Explorer) isNearlyLinear() bool {
	q, wide := e.semidefinite.part, 0
	for _, j := range q.variables {
		if e.hi[j]-e.lo[j] > tuning.SliverShare*q.widths[j] {
			wide++
		}
	}
	return wide < tuning.LeastWideVariables || e.curvature(q.cost) < tuning.LinearCurvature*q.curvature
}

// curvature adds up the coefficient of each term of a quadratic times the widths of its factors.
func (b *box) curvature(r *row) (sum float64) {
	for i, j := range r.columns {
		if t := &b.columns[j]; !t.source.IsBase() {
			sum += math.Abs(r.values[i]) * (b.hi[t.a] - b.lo[t.a]) * (b.hi[t.b] - b.lo[t.b])
		}
	}
	return sum
}

// relaxSemidefinitely solves the present box's relaxation, starting from the last one.
func (e *Explorer) relaxSemidefinitely(ctx context.Context) progress {
	s := &e.semidefinite
	s.solves++
	m := e.newMoments(s.part, s.solves)
	if m == nil {
		return failed
	}
	m.Triangles = !s.noTriangles
	if s.last != nil {
		m.startFrom(s.last)
	}
	s.last = m
	return e.converge(ctx, m)
}

// converge runs rounds until the bound prunes the node, shrinks it or stalls, and claims what it has then found.
func (e *Explorer) converge(ctx context.Context, m *moments) progress {
	var estimates []float64
	polish, polished := false, 0
	for round := 0; ctx.Err() == nil; round++ {
		estimate := m.Round(ctx, polish)
		if round&(round+1) == 0 {
			e.roundMoments(ctx, m)
		}
		e.applyCutoff()
		estimates = append(estimates, estimate)
		left := e.target() - estimate
		if !finite(left) {
			left = tuning.AssumedGap * (1 + math.Abs(estimate))
		}
		stalls := round >= tuning.MostRounds
		if round >= tuning.StallRounds {
			stalls = stalls || math.Abs(estimate-estimates[round-tuning.StallRounds]) < tuning.StallGain*left
		}
		polish = stalls || !(left > tuning.NearCutoff*m.Scale())
		if !polish {
			continue
		}
		if stalls && polished == 0 && len(e.integers) > 0 {
			e.searchFromMean(ctx, m)
		}
		// Polishing and checking cost as much as all the rounds, so a small gain goes unclaimed.
		worth := tuning.WorthClaiming
		if e.w.Depth() == 1 {
			worth = tuning.WorthClaimingAtLeaf
		}
		if stalls && e.w.Best() != nil && left > worth*(e.target()-e.lo[e.objective]) {
			return stalled
		}
		f := e.find(m)
		if f == nil {
			return failed
		}
		polished++
		caughtUp := estimate-f.bound < tuning.PolishedLag*left
		if f.share <= tuning.ShrinkShare || stalls && caughtUp || polished == tuning.PolishingRounds {
			return e.claimFinding(m, f)
		}
		polish = !caughtUp
	}
	return failed
}

// splitByMoments splits the variable that is furthest from having one value, unless the node only ties with the best
// point along what may be a whole face. It reports whether it has split or ended the node.
func (e *Explorer) splitByMoments(m *moments) (done bool, err error) {
	s, index := &e.semidefinite, e.mostSpread(m)
	if index == 0 {
		return false, nil
	}
	j := m.indices[index].column
	if !e.columns[j].integer && e.isGoodEnough() {
		s.tieSplits++
		if s.tieSplits > tuning.TieSplits {
			return true, e.w.Close()
		}
	}
	mean := clamp(m.mid[j]+m.radius[j]*m.Mean(index), e.lo[j], e.hi[j])
	middle, play := (mean+(e.lo[j]+e.hi[j])/2)/2, (e.hi[j]-e.lo[j])*tuning.MomentSplitPlay
	if e.columns[j].integer && math.Abs(mean-math.Round(mean)) > tuning.MomentFraction {
		middle = mean
	}
	c := candidate{column: j, down: math.Floor(middle), up: math.Floor(middle) + 1}
	if !e.columns[j].integer {
		c.down = approx.Between(middle-play, middle+play)
		c.up = c.down
	}
	side := 0
	if mean > middle {
		side = 1
	}
	s.parents = append(s.parents[max(len(s.parents)+1-tuning.KeptRelaxations, 0):], m)
	e.disownSplit()
	return true, e.w.Split(c.claim(side))
}

// mostSpread returns the index that is furthest from having one value, or 0 if all have one. An integer with the
// fraction f counts as spread over its two neighbours, which is a variance of f·(1 - f).
func (e *Explorer) mostSpread(m *moments) (index int) {
	most := tuning.LeastSpread
	for i := 1; i <= m.Bounded; i++ {
		j, spread := m.indices[i].column, 0.0
		if i <= m.Free {
			spread = m.Spread(i)
		}
		if e.columns[j].integer {
			mean := m.mid[j] + m.radius[j]*m.Mean(i)
			f := math.Abs(mean - math.Round(mean))
			variance := f * (1 - f) / (m.radius[j] * m.radius[j])
			spread = max(spread, variance*variance)
		}
		share := (e.hi[j] - e.lo[j]) / m.part.widths[j]
		if score := spread * share * share; score > most {
			index, most = i, score
		}
	}
	return index
}

// isGoodEnough reports whether the node's proved bound is within the gap that the search may settle for.
func (e *Explorer) isGoodEnough() bool {
	best := e.w.Best()
	lower, _ := e.w.Bounds(int(e.objective))
	return best != nil && lower.Cmp(e.w.CutoffFor(best.Value, e.w.Enough)) > 0
}
