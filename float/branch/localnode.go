package branch

import (
	"context"
	"math"
	"slices"

	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
)

// Nodes of a large convex model with integers, bounded by a local solve of the continuous relaxation. That serves where
// linear programs do worst: at a tie, which would otherwise take an exact program with a tangent for each term, and under
// a long sparse quadratic, whose squares along eigenvectors would be dense.

// isLargeConvex reports whether many continuous columns are curved, in a model that looks convex.
func (e *Explorer) isLargeConvex() bool {
	curved := 0
	for _, j := range e.arguments {
		if !e.columns[j].integer {
			curved++
		}
	}
	return len(e.integers) > 0 && curved > tuning.ExactOptimumVariables && !e.restated() && e.looksConvex()
}

// prefersLocalNodes reports whether that is how to bound every node. The first call decides.
func (e *Explorer) prefersLocalNodes() bool {
	f := &e.finder
	if !f.nodesDecided {
		isLongAndSparse := func(b quadratic.Block) bool {
			return len(b.Columns) > tuning.ExactOptimumVariables && len(b.Terms) < tuning.SparseConvexTerms*len(b.Columns)
		}
		f.nodesDecided = true
		f.localNodes = e.isLargeConvex() && slices.ContainsFunc(quadratic.Blocks(e.system, e.system.Columns[e.objective].Form), isLongAndSparse)
	}
	return f.localNodes
}

// localNode reports whether it has split or ended the node.
func (e *Explorer) localNode(ctx context.Context) (done bool, err error) {
	converged := e.minimizeRelaxation(ctx)
	if !converged {
		return false, nil
	}
	e.applyCutoff()
	x, depth := e.finder.x, e.w.Depth()
	value := e.evaluate(x)
	margin := tuning.MultiplierNoise * max(1, math.Abs(value))
	j, fraction := e.mostFractional(x)
	if fraction < tuning.MultiplierNoise && value-margin <= e.target() {
		if err := e.backend.closeAtMinimum(ctx, e); err != nil || e.w.Depth() < depth {
			return true, err
		}
	}
	m, convex := e.readMinimum()
	bounded := convex && e.exact.BoundAt(ctx, m, outward(value-margin, -margin), approx.Rat(margin))
	switch {
	case bounded && e.w.Settled():
		return true, e.w.Close()
	case !bounded || j < 0:
		return false, nil
	}
	down := clamp(math.Floor(x[j]), e.lo[j], e.hi[j]-1)
	split, nearer := candidate{column: j, down: down, up: down + 1}, 0
	if x[j]-down > 0.5 {
		nearer = 1
	}
	e.disownSplit()
	return true, e.w.Split(split.claim(nearer))
}

// mostFractional returns the integer variable that is farthest from whole among those not fixed, or -1.
func (e *Explorer) mostFractional(x []float64) (column int32, fraction float64) {
	column, fraction = -1, -1
	for _, j := range e.integers {
		if distance := math.Abs(x[j] - math.Round(x[j])); int(j) < e.system.Vars && e.lo[j] < e.hi[j] && distance > fraction {
			column, fraction = j, distance
		}
	}
	return column, fraction
}
