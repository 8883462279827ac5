package branch

import (
	"math"
	"slices"

	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// Where a node could be split.

// A candidate is a way to split a node.
type candidate struct {
	column   int32
	down, up float64    // the first side's upper bound and the second's lower
	size     [2]float64 // what each side takes from the solution: a distance for a fraction, a cost for a term
	spatial  bool
	share    float64 // of a term's argument: its width over that at the root; otherwise 0
	// priority, from 0 to 1, decides between splits that promise no gain.
	priority float64
	score    float64
}

func (c *candidate) claim(side int) step.Claim {
	if side == 0 {
		return step.Claim{Column: int(c.column), Upper: true, Value: approx.Number(c.down)}
	}
	return step.Claim{Column: int(c.column), Value: approx.Number(c.up)}
}

// listCandidates lists the integers with fractional values, and the arguments of the terms that are furthest off.
func (e *Explorer) listCandidates() []candidate {
	list, g := e.history.candidates[:0], &e.gaps
	for _, j := range e.integers {
		x := clamp(e.z[j], e.lo[j], e.hi[j])
		if down := math.Floor(x); isFractional(x) {
			list = append(list, candidate{column: j, down: down, up: down + 1, size: [2]float64{x - down, down + 1 - x}, priority: 1})
		}
	}
	if len(list) == 0 || g.split > 0 {
		sizes, most := g.byColumn, 0.0
		priced := g.split > tuning.PricedMargins*e.dual.margin
		if len(list) == 0 && (!priced || e.dualsMissTheGap()) {
			sizes = g.rawSplit
		} else {
			e.priceRawErrors()
		}
		for _, j := range e.arguments {
			most = max(most, sizes[j])
		}
		for _, j := range e.arguments {
			if size := sizes[j]; size > tuning.CandidateShare*most {
				if c, ok := e.spatialCandidate(j, size); ok {
					c.priority = size / most * c.share
					list = append(list, c)
				}
			}
		}
	}
	if len(list) == 0 {
		list = e.lastResort(list)
	}
	e.history.candidates = list
	return list
}

// priceRawErrors shares out, by the terms' relative errors, some of the gap that the duals leave unexplained. A term
// with no price may be far off, and the splits that remove the priced errors would then go on without end.
func (e *Explorer) priceRawErrors() {
	g := &e.gaps
	unexplained := e.target() - e.value - g.split
	if !finite(unexplained) || unexplained <= 0 {
		return
	}
	worst := 1.0
	for _, j := range e.arguments {
		worst = max(worst, g.rawSplit[j])
	}
	for _, j := range e.arguments {
		g.byColumn[j] += tuning.UnexplainedShare * unexplained * g.rawSplit[j] / worst
	}
}

// dualsMissTheGap reports whether the errors that have a price are too small to matter, beside one that has none
// because its row is slack in the relaxation.
func (e *Explorer) dualsMissTheGap() bool {
	share := e.gaps.split / min(e.hi[e.objective]-e.value, 1+math.Abs(e.value))
	return share < tuning.PricedShare && slices.ContainsFunc(e.arguments, func(j int32) bool { return e.gaps.rawSplit[j] > share })
}

// spatialCandidate returns the split of a term's argument, unless its interval is too narrow. Splitting at the solution
// would cut it off best, and at the middle would shrink the box surest, so the split is between the two. In a wide interval
// the solution says little, and halves let equal variables meet equal boxes. Near a pole a
// term varies with the logarithm of its argument, so there the means are geometric.
func (e *Explorer) spatialCandidate(j int32, size float64) (candidate, bool) {
	lo, hi := e.lo[j], e.hi[j]
	x, width := clamp(e.z[j], lo, hi), hi-lo
	c := candidate{column: j, size: [2]float64{size, size}, spatial: true, share: e.shareOfRoot(j)}
	if !e.bounded(j) {
		return e.outwardCandidate(j, size), !e.isFarOut(j)
	}
	if !(width > tuning.NarrowestShare*max(-lo, hi)) || width < tuning.NarrowestWidth {
		return c, false
	}
	if e.restsOnJump(j) {
		return c, false
	}
	at := (x + lo + width/2) / 2 // halfway between the solution and the middle
	if c.share >= tuning.BisectedShare {
		at = lo + width/2
	}
	switch beside, complementary := e.besideZero(j); {
	case complementary && !e.columns[j].integer:
		at, width = beside, math.Abs(beside)
	case e.columns[j].pole && lo > 0 && hi > tuning.GeometricRatio*lo:
		at = math.Sqrt(max(x, lo) * math.Sqrt(lo*hi))
		width = min(width, at)
	case e.isVast(j):
		at = e.geometricMiddle(j)
		width = min(width, math.Abs(at))
	}
	if e.columns[j].integer {
		if isFractional(x) {
			return c, false // it is a candidate already
		}
		c.down = clamp(math.Floor(at), lo, hi-1)
		c.up = c.down + 1
		return c, true
	}
	c.down = approx.Between(at-width/tuning.SplitPlayParts, at+width/tuning.SplitPlayParts)
	for _, k := range e.columns[j].curves {
		if at := approx.Float(step.Word(e.shapes[k].Break)); e.bend[k] == 0 && at > lo && at < hi {
			c.down = at // the term changes its curvature there
		}
	}
	c.up = c.down
	return c, true
}

// shareOfRoot returns the share of its width at the root that a column has left. Where that was huge, the column's own
// magnitude stands for it.
func (e *Explorer) shareOfRoot(j int32) float64 {
	whole := e.finder.rootWidths[j]
	if !(whole < tuning.HugeWidth) {
		whole = max(math.Abs(e.z[j]), e.moderate(j))
	}
	return min(1, (e.hi[j]-e.lo[j])/(whole+tuning.NarrowestWidth))
}

// moderate returns the magnitude below which a column's values are all of a kind: 1, or its value at the best point.
func (e *Explorer) moderate(j int32) float64 {
	if best := e.w.Best(); best != nil && int(j) < len(best.X) {
		return max(1, math.Abs(approx.FloatOf(best.X[j])))
	}
	return 1
}

// nearest returns the least magnitude in a column's interval, unless that is less than moderate.
func (e *Explorer) nearest(j int32) float64 {
	return max(math.Abs(clamp(0, e.lo[j], e.hi[j])), e.moderate(j))
}

// isVast reports whether a column's interval spans many orders of magnitude, as where 1e8 stands for no bound. Halving
// would then take as many splits as the interval has bits.
func (e *Explorer) isVast(j int32) bool {
	return max(-e.lo[j], e.hi[j]) > tuning.VastRatio*e.nearest(j)
}

// geometricMiddle returns the point that halves the orders of magnitude of a vast interval, or 0 if it is vast both ways.
func (e *Explorer) geometricMiddle(j int32) float64 {
	lo, hi := e.lo[j], e.hi[j]
	nearest := e.nearest(j)
	switch {
	case min(-lo, hi) > tuning.VastRatio*nearest:
		return 0
	case hi > -lo:
		return math.Sqrt(nearest * hi)
	}
	return -math.Sqrt(nearest * -lo)
}

// restsOnJump reports whether the solution has a column at the upper end of a short interval, where one of its terms
// jumps. Only exact arithmetic can tell whether the rows let it be below that end.
func (e *Explorer) restsOnJump(j int32) bool {
	lo, hi := e.lo[j], e.hi[j]
	if hi != math.Floor(hi) || hi-lo > 1 || e.z[j] < hi-tuning.Integral || e.columns[j].integer {
		return false
	}
	return slices.ContainsFunc(e.columns[j].curves, func(k int32) bool { return e.columns[k].Entry.Whole })
}

// lastResort splits off an integer that is only nearly integral, as a big coefficient can make it.
func (e *Explorer) lastResort(list []candidate) []candidate {
	for _, j := range e.integers {
		if x := clamp(e.z[j], e.lo[j], e.hi[j]); x != math.Round(x) && math.Abs(x-math.Round(x)) > tuning.LeastFraction {
			return append(list, candidate{column: j, down: math.Floor(x), up: math.Ceil(x)})
		}
	}
	return list
}
