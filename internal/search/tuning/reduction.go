package tuning

// Range reduction: by duals, by propagation and by probing. Each claim costs a step of the proof.
const (
	// ReductionShare is the least share of an interval that the relaxation's duals bother to cut off.
	ReductionShare float64 = 0.03
	// PropagationShare is the same for a single row. Less creeps through many small steps.
	PropagationShare float64 = 0.1
	// ThoroughPropagation divides that share at the root, where a bound serves the whole tree.
	ThoroughPropagation float64 = 10
	// PropagationRounds is how far a change is followed from row to row at a node.
	PropagationRounds = 4
	// ThoroughRounds is the same at the root.
	ThoroughRounds = 12
	// PropagatedProducts keeps propagation from rows with more products, where single planes say little and cost much.
	PropagatedProducts = 32
	// PropagationBackoff caps the throttle of a row that keeps finding nothing.
	PropagationBackoff = 1024
	// BoundPlay is the share of an interval that a bound gives up in order to be a short number.
	BoundPlay float64 = 0x1p-12
	// ObjectivePlay is the same for the objective's bound, as a share of the gap.
	ObjectivePlay float64 = 0x1p-16
	// PoleFactor is the factor by which a bound must leave a pole to be claimed, however small a share that is.
	PoleFactor float64 = 4
	// IntegerReduction is the number of an integer's values that are always worth cutting off.
	IntegerReduction float64 = 64
	// OutsideBox is how far, relatively, a new bound must cut the solution off to earn another solve.
	OutsideBox float64 = 1e-7
	// ResolveGain is the share of the gap that a smaller box must stand to close to earn another solve.
	ResolveGain float64 = 0.3
	// ContractionRounds bounds the search for the best bound on a curved group. More gives tighter bounds for more
	// evaluations.
	ContractionRounds = 12
	// UnboundedContractionRounds is the same where the interval's other end is infinite.
	UnboundedContractionRounds = 24
	// ContractionTolerance is the share of the remaining interval at which that search stops.
	ContractionTolerance float64 = 0.06
	// LeastFalsePosition is the share of the bracket below which bisection replaces false position, which would crawl.
	LeastFalsePosition float64 = 0.05
	// MostFalsePosition keeps false position off the bracket's far end.
	MostFalsePosition float64 = 0.99
	// FirstInwardReach is the first relative step from a finite bound towards an infinite one. Less finds smaller gains
	// in more steps.
	FirstInwardReach float64 = 0x1p-40
	// InwardGrowth multiplies that step. More brackets sooner and more coarsely.
	InwardGrowth float64 = 16
	// OutwardGrowth does so in the search for a first finite bound.
	OutwardGrowth float64 = 4
	// FarthestBound ends that search. A bound farther off would be of no use to the simplex.
	FarthestBound float64 = 1e18
	// ProbedShare is the least share of a node's error that a column must account for to be probed below the root.
	ProbedShare float64 = 0.02
	// ProbeAgain is the share of the gap that a round of probing must close to earn another.
	ProbeAgain float64 = 0.15
	// ProbeNear is the least share of an interval within which a known solution spares a bound its program.
	ProbeNear float64 = 0.01
	// StaleProbes is the number of columns above which the root probes them all in one program. That takes far fewer
	// pivots, but no column gains from the bounds found before it.
	StaleProbes = 32
	// ProbingParts holds probing to one part in so many of all work.
	ProbingParts = 2
	// ProbingLeverage is the share of a subtree that probing saves, over the share of its gap that it closes. A subtree
	// grows faster than its gap.
	ProbingLeverage float64 = 3
	// NeededProbingGain is the mean gain that lifts that limit, where the relaxation depends on probing.
	NeededProbingGain float64 = 0.1
	// ProbingTrials is how often probing is tried before its gain is judged.
	ProbingTrials float64 = 8
	// ProbingGain is the mean gain that keeps it going at gaps whose subtrees are of unknown size.
	ProbingGain float64 = 0.05
	// ClassesPerOctave is how finely subtrees are sorted by their gap. More is sharper, with fewer samples in each
	// class.
	ClassesPerOctave float64 = 2
	// AssumedCutoff is how far above the relaxation's value, relative to it, the first points are looked for. More
	// gives looser bounds; less more splits.
	AssumedCutoff float64 = 1e4
	// FarthestCutoff is the value past which no cutoff is assumed.
	FarthestCutoff float64 = 1e13
	// BoundingBackoff caps the throttle of attempts to bound columns that stay unbounded.
	BoundingBackoff = 1 << 16
	// BoundingWait lengthens that throttle's waits, since each attempt costs many programs.
	BoundingWait = 8
	// JointBoundingPasses is how often all half-bounded columns are bounded by one program, before each gets its own.
	JointBoundingPasses = 3
	// JointBoundingRays is the most rays whose columns drop out of that program.
	JointBoundingRays = 8
	// JointBoundingMargin is the relative margin of those bounds. Less has the checker refuse them.
	JointBoundingMargin float64 = 1e-6
	// SingleBoundingMargin is the same for one column.
	SingleBoundingMargin float64 = 1e-9
	// ProbedPoles is the most arguments that are probed to keep them off a pole. Each takes two programs, so the time
	// grows as the square.
	ProbedPoles = 100
	// SingleBounds is the most columns, other than the terms' arguments, that get programs of their own, which may be
	// exact and slow.
	SingleBounds = 40
)
