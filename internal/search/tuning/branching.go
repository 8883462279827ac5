package tuning

// Choosing a split in float64.
const (
	// Reliability is the number of observations after which pseudocosts replace strong branching. More gives smaller
	// trees of dearer nodes.
	Reliability float64 = 2
	// StrongCandidates is the most candidates that strong branching tries at a node.
	StrongCandidates = 6
	// StrongPivots is the most pivots that it spends on each side.
	StrongPivots = 100
	// StrongParts holds it to one part in so many of all work, once it has used StrongAllowance.
	StrongParts, StrongAllowance = 4, 8000
	// MaxSpatialGain caps a gain, as a multiple of the error that a split removes, so that one lucky prune does not
	// rule the pseudocost.
	MaxSpatialGain float64 = 4
	// FloatDepth is where the exact search takes over a dive that gets nowhere.
	FloatDepth = 1500
	// ScoreFloor is the share of the gap added to each side's gain in the product score. More favours one large gain
	// over two fair ones.
	ScoreFloor float64 = 1e-3
	// LeastScoreScale keeps that floor positive where the objective is near 0.
	LeastScoreScale float64 = 1e-6
	// UpFirst is the fraction above which the upper side is searched first. Below a half it favours switching things
	// on, which finds points.
	UpFirst float64 = 0.4
	// PricedMargins is the error, in margins of rounding, below which the duals do not guide the split.
	PricedMargins float64 = 16
	// PricedShare is the share of the gap below which they do not either, if a larger error has no price.
	PricedShare float64 = 0.02
	// UnexplainedShare is the most of the gap that the duals leave unexplained which is put down to one column's errors.
	// More splits terms that cost nothing.
	UnexplainedShare float64 = 0.5
	// CandidateShare is the least share of the worst error that makes an argument a candidate. Less gives strong
	// branching more to try.
	CandidateShare float64 = 0.05
	// NarrowestShare is the relative width below which the float search leaves an interval to the exact one.
	NarrowestShare float64 = 1e-10
	// NarrowestWidth is the same in absolute terms, so that squares do not underflow.
	NarrowestWidth float64 = 1e-100
	// GeometricRatio is the ratio of its ends past which an interval near a pole is split at a geometric mean.
	GeometricRatio float64 = 1e3
	// VastRatio is how many times its moderate values an interval must reach to be split at a geometric mean. Less
	// makes lopsided splits of intervals that are merely in small units.
	VastRatio float64 = 1e4
	// OutwardSplit is the factor by which each split of an unbounded interval moves out. More takes fewer, looser boxes.
	OutwardSplit float64 = 16
	// FarOut is the multiple of its moderate values past which such an interval waits for other splits.
	FarOut float64 = 1e3
	// BlindBackoff caps the throttle of exact nodes where the relaxation has no minimum.
	BlindBackoff = 256
	// BesideZero is the share of its value at which a factor of a complementarity is split. Less leaves a smaller error
	// on the side of 0, and worse scaled planes on the other.
	BesideZero float64 = 0x1p-30
	// BisectedShare is the share of its width at the root down to which an interval is split at its middle.
	BisectedShare float64 = 0.2
	// SplitPlayParts lets a split move by one part in so many of the width, to be a short number.
	SplitPlayParts float64 = 256
	// LeastFraction is the least fraction that is split when nothing else can be.
	LeastFraction float64 = 1e-13
)
