package branch

import (
	"errors"
	"math"

	"example.org/certify/float/internal/sdp"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// A finding is what a semidefinite certificate shows of a node.
type finding struct {
	*sdp.Certificate
	bound  float64      // on the objective, less a margin for rounding
	claims []step.Claim // on the variables
	share  float64      // the mean share of their widths that would be left; 0 if the node is pruned
}

// find returns what the relaxation's present multipliers show, or nil if its numbers have gone wrong.
func (e *Explorer) find(m *moments) *finding {
	c := m.Certify()
	if c == nil {
		return nil
	}
	size := 0.0
	for _, entry := range m.Cost {
		size += math.Abs(entry.Value)
	}
	f := &finding{Certificate: c, bound: c.Bound - tuning.CertificateMargin*size}
	switch room := e.hi[e.objective] - f.bound; {
	case !finite(room):
		f.share = 1
	case room >= 0:
		c.Sharpen()
		for i := 1; i <= m.Free; i++ {
			f.share += e.confine(m, f, i, room) / float64(m.Free)
		}
	}
	return f
}

// confine adds the claims on one variable, and returns the share of its width that they leave.
func (e *Explorer) confine(m *moments, f *finding, index int, room float64) (share float64) {
	j := m.indices[index].column
	lo, hi := f.Range(index, room)
	play := m.radius[j] * max(hi-lo, tuning.SliverShare*tuning.SliverShare) * tuning.ConfinementPlay
	lo, hi = m.mid[j]+m.radius[j]*lo-play, m.mid[j]+m.radius[j]*hi+play
	if e.columns[j].integer {
		lo, hi, play = math.Ceil(lo), math.Floor(hi), 0
	}
	least := tuning.LeastConfinement * m.radius[j]
	if lo-play > e.lo[j]+least {
		f.claims = append(f.claims, step.Claim{Column: int(j), Value: outward(lo, -play)})
	}
	if hi+play < e.hi[j]-least {
		f.claims = append(f.claims, step.Claim{Column: int(j), Upper: true, Value: outward(hi, play)})
	}
	return clamp((hi-lo)/(2*m.radius[j]), 0, 1)
}

// claimFinding sends a finding to the checker, as one step.
func (e *Explorer) claimFinding(m *moments, f *finding) progress {
	sum, ok := e.combination(m, f.Certificate)
	if !ok {
		return failed
	}
	s := &step.Step{Kind: step.Prune, Combination: sum}
	if room := e.hi[e.objective] - f.bound; room >= 0 {
		play := min(room, math.Abs(f.bound)) * tuning.ObjectivePlay
		s.Kind, s.Claims = step.Tighten, append(f.claims, step.Claim{Column: int(e.objective), Value: outward(f.bound, -play)})
	}
	if err := e.w.Apply(s); err != nil {
		e.semidefinite.noTriangles = e.semidefinite.noTriangles || errors.Is(err, step.ErrVersion)
		return failed
	}
	e.takeClaims(s.Claims)
	switch {
	case s.Kind == step.Prune || e.crossed:
		return finished
	case f.share <= tuning.ResolveShare:
		return shrunk
	}
	return stalled
}
