package tuning

// Looking for feasible points in float64. Work is counted in pivots.
const (
	// LeastImprovement is the least relative gain for which a point is made exact, which is slow.
	LeastImprovement float64 = 1e-11
	// ImprovementParts asks it also to gain one part in so many of the allowed gap.
	ImprovementParts float64 = 16
	// Repairable is the relative violation below which a solution is worth a local search. More starts more searches
	// that fail.
	Repairable float64 = 1e-4
	// LocalStartParts starts no local search on speculation while those have had one part in so many of all work.
	LocalStartParts = 5
	// LocalWorkParts is the same limit for searches from promising solutions.
	LocalWorkParts = 2
	// LocalAllowance is the work that the local solver may do before it is held to that share.
	LocalAllowance = 5000
	// LocalWorkPerEntry is the local solver's work that costs as much as a pivot, for each row and column.
	LocalWorkPerEntry = 30
	// FirstStarts is the most starts that the root tries for a first point, and FirstStartsWork the work after which
	// it tries no other. More delays the models that have no point.
	FirstStarts, FirstStartsWork = 4, 2000
	// StartReach is how far the first start may be from the value nearest 0. Later ones take its powers in turn, up to
	// the power StartReaches.
	StartReach, StartReaches = 10, 4
	// LocalRoundings is the most integers that are rounded singly, each with a local search. The rest go at once.
	LocalRoundings = 40
	// RoughlyIntegral is how near an integer a rough local search must come for the value to count as one.
	RoughlyIntegral float64 = 1e-2
	// FirstDiveNode is the node from which dives begin. A smaller tree finds its points unaided.
	FirstDiveNode = 8
	// DiveParts holds each kind of dive to one part in so many of all work, and FirstDiveParts does until there is a point.
	DiveParts, FirstDiveParts = 16, 4
	// DiveBackoff caps the throttle of dives.
	DiveBackoff = 2000
	// OneDiveParts stops a dive once it has done one part in so many of all earlier work, and LeastDiveWork more.
	OneDiveParts, LeastDiveWork = 4, 4000
	// FirstDiveWork takes the place of LeastDiveWork before the first cuts, when a good point is mostly luck.
	FirstDiveWork = 500
	// DiveDeadEnds is how many dead ends a plain dive may meet, and NeighbourhoodDeadEnds the search of a neighbourhood. A
	// point counts as the former number.
	DiveDeadEnds, NeighbourhoodDeadEnds = 6, 300
	// CoreSize is the most integers that stay free for their low reduced cost, and no more than one in CoreParts do.
	CoreSize, CoreParts = 60, 10
	// NeighbourhoodWork is what it costs to choose a neighbourhood and to make its program.
	NeighbourhoodWork float64 = 30
	// LeastDiveGain is the relative gain that each point of one dive must have over the last. Less meets more ties.
	LeastDiveGain float64 = 1e-8
	// GridShare is the share of a grid's step that does the same. The rest allows for rounding.
	GridShare float64 = 0.99
	// LeastSmallShare is the least that a neighbourhood's own program counts for, as a share of the whole relaxation.
	LeastSmallShare float64 = 0.05
	// RootDives is the most dives that the root makes in a row for want of a point.
	RootDives = 2
	// NeighbourhoodShare is the most of the integers that a neighbourhood may leave free.
	NeighbourhoodShare float64 = 0.5
	// MaxLocal is the most variables for which the local solver is preferred to descent over vertices.
	MaxLocal = 150
	// RepairBackoff caps the throttle of searches from nearly feasible solutions.
	RepairBackoff = 64
	// SearchBackoff caps that of searches from any solution.
	SearchBackoff = 400
	// InteriorBackoff caps that of searches from inside an unbounded box.
	InteriorBackoff = 256
	// RememberedAssignments is the most integer assignments of a convex model that are remembered, so as not to be
	// solved twice.
	RememberedAssignments = 1 << 16
	// DescentSteps bounds the programs of one descent over vertices.
	DescentSteps = 20
	// DescentNoise is the relative gain below which a descent has arrived.
	DescentNoise float64 = 1e-10
	// WalkShare is the share of the work that the random walk gets while it keeps finding better points.
	WalkShare float64 = 0.25
	// WalkGrace is the work over which that share hardly fades at the start.
	WalkGrace = 500
	// LeastWalkShare is the fraction of its share that the walk keeps however long it finds nothing.
	LeastWalkShare float64 = 0.05
	// WalkMoves is the most variables that one move throws to a bound. More escapes deeper minima, and descends for
	// longer.
	WalkMoves = 4
	// WalkUpward is the share of its range below which a variable may be thrown up, and not down.
	WalkUpward float64 = 0.5
	// WalkTemperature is how much worse a minimum the walk typically accepts, as a share of the gap at the root.
	WalkTemperature float64 = 0.01
	// DescentSteepest is the slope past which, at the edge of a domain, a descent takes the slope a little inside.
	DescentSteepest float64 = 1e3
	// DescentInset is how far inside. Less pins a variable to the edge for good.
	DescentInset float64 = 1e-6
)
