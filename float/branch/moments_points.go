package branch

import (
	"context"
	"slices"

	"example.org/certify/internal/search/tuning"
)

// roundMoments looks for points near a semidefinite relaxation's solution: at its mean, and at random samples.
func (e *Explorer) roundMoments(ctx context.Context, m *moments) {
	if !m.part.isBareBox() {
		for k := range tuning.ConstrainedSamples {
			e.searchFromSample(ctx, m, m.Sample(min(float64(k), 1)))
		}
		return
	}
	var best []float64
	least := e.wanted()
	for k := range tuning.Samples {
		x := m.Sample(min(float64(k), 1))
		if cost := m.Descend(x); cost < least {
			best, least = x, cost
		}
	}
	if best != nil {
		e.placeSample(m, best, e.z)
		e.round()
		e.offer(ctx, e.finder.x, tuning.Feasible)
	}
}

// searchFromMean rounds the integers of the relaxation's mean, and searches over the other variables.
func (e *Explorer) searchFromMean(ctx context.Context, m *moments) {
	e.placeSample(m, m.Sample(0), e.z)
	e.gaps.fractional = true // so that the start is not taken for feasible
	e.searchFromSolution(ctx, false)
	e.applyCutoff()
}

// placeSample sets the variables of z to a sample.
func (e *Explorer) placeSample(m *moments, sample, z []float64) {
	for j := range e.system.Vars {
		z[j] = clamp(m.mid[j]+m.radius[j]*sample[m.indexOf[j]], e.lo[j], e.hi[j])
	}
}

// searchFromSample descends over vertices from a sample. With integers it first goes to the vertex that the sample points
// to. They stay free, since the rows of a choice or an assignment have only whole vertices.
func (e *Explorer) searchFromSample(ctx context.Context, m *moments, sample []float64) {
	f := &e.finder
	towards := make([]float64, e.system.Vars)
	for j := range towards {
		f.lo[j], f.hi[j] = e.lo[j], e.hi[j]
		if i := m.indexOf[j]; i != 0 {
			f.lo[j], f.hi[j], towards[j] = f.rootLo[j], f.rootHi[j], -sample[i]/m.radius[j]
		}
	}
	e.placeSample(m, sample, f.x)
	if len(e.integers) > 0 {
		e.boundDescent()
		atVertex := e.solveDescent(ctx, towards, f.x)
		if atVertex {
			e.offerIfWhole(ctx)
		}
	}
	atVertex := e.descend(ctx, false)
	if atVertex {
		e.offerIfWhole(ctx)
	}
}

// offerIfWhole offers the finder's point, unless an integer variable has a fraction there.
func (e *Explorer) offerIfWhole(ctx context.Context) {
	x := e.finder.x
	hasFraction := func(j int32) bool { return int(j) < e.system.Vars && isFractional(x[j]) }
	if !slices.ContainsFunc(e.integers, hasFraction) {
		e.offer(ctx, x, tuning.Feasible)
	}
}
