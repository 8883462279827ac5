package tuning

// The solver of semidefinite relaxations.
const (
	// RankFactor, times the root of the number of variables, is the vectors' dimension. Triangles raise the rank of the
	// solution, and with too few dimensions the bound stays behind.
	RankFactor float64 = 4.25
	// RoundSteps is the most steps of descent in a round, and PolishingSteps in one that polishes.
	RoundSteps, PolishingSteps = 25, 100
	// LeastPenaltyShare is the share to which polishing lowers the penalty.
	LeastPenaltyShare float64 = 0.03
	// PenaltyShare is the augmented Lagrangian's penalty, as a share of a typical coefficient of the cost. More moves
	// the multipliers faster, and makes each descent harder.
	PenaltyShare float64 = 2
	// MostPenaltyShare is the share to which it may grow.
	MostPenaltyShare float64 = 200
	// PenaltyGrowth is the factor by which it moves in a round.
	PenaltyGrowth float64 = 1.25
	// PenaltyBalance is the ratio that it aims for, of the squared gradient after a descent to the multipliers' gain.
	PenaltyBalance float64 = 0.3
	// QuasiNewtonPairs is the memory of L-BFGS.
	QuasiNewtonPairs = 5
	// GradientFall ends a descent once the gradient's square has fallen to this share.
	GradientFall float64 = 1e-4
	// ShortestStep ends a descent whose line search has come down to this length.
	ShortestStep float64 = 1e-6
	// VectorNoise is how far the vectors are shaken before each descent. More leaves a saddle sooner, and costs steps.
	VectorNoise float64 = 1e-4
	// ReleasedSlack is how far a vector is moved off the sphere once the cost pulls it inward.
	ReleasedSlack float64 = 0.02
	// CutsPerIndex bounds the cuts that a round adds. More takes fewer rounds, each dearer.
	CutsPerIndex float64 = 12
	// LeastViolation is the least by which a new cut is violated.
	LeastViolation float64 = 1e-5
	// ViolationShare is the same as a share of the worst violation. Less fills the program with cuts that are merely tight.
	ViolationShare float64 = 0.1
	// IdleCut is the slack from which a cut with no multiplier is dropped.
	IdleCut float64 = 1e-5
	// LeastShift is the least that is added to the Hessian's diagonal, as a share of the penalty. It keeps the factors
	// of a semidefinite matrix moderate.
	LeastShift float64 = 1e-9
	// ShiftGrowth is the ratio of the shifts that are tried in turn.
	ShiftGrowth float64 = 3
	// ShiftTrials is the most of them.
	ShiftTrials = 30
	// ShiftPrecision is the ratio to within which the best shift is then sought.
	ShiftPrecision float64 = 1.3
)

// The semidefinite relaxation of a box, and its step.
const (
	// FixedWidth is the width, over its magnitude, below which a variable counts as fixed. The error of that must stay
	// within the margin.
	FixedWidth float64 = 1e-12
	// BinaryPivotShare is what a binary's coefficient counts for, when an equality is solved for its largest.
	BinaryPivotShare float64 = 0.1
	// DependentRow is the share of an equality that must be left after elimination, for it to count as a new one.
	DependentRow float64 = 1e-9
	// CertificateBits is the precision of a step's numbers. Fewer make shorter proofs, and need a larger margin.
	CertificateBits = 44
	// CertificateMargin is that margin, as a share of the sum of the cost's terms.
	CertificateMargin float64 = 1e-10
	// FormRoundoff bounds the error of each term in a form's value, as a share of the terms' sum.
	FormRoundoff float64 = 0x1p-52
	// ConfinementPlay is the share of its new width by which a variable's claim is weakened, to be short and safe.
	ConfinementPlay float64 = 1.0 / 64
	// LeastConfinement is the share of half its width that a claim must take from a variable.
	LeastConfinement float64 = 0.1
	// Samples is the number of random roundings that are tried over a bare box, and ConstrainedSamples under rows, where
	// each takes linear programs.
	Samples, ConstrainedSamples = 16, 6
)

// Nodes that are bounded by semidefinite relaxations.
const (
	// StallRounds is the number of rounds over which a node's progress is judged.
	StallRounds = 8
	// StallGain is the share of what gap is left that they must close. Less splits later.
	StallGain float64 = 0.04
	// MostRounds ends the rounds in any case.
	MostRounds = 500
	// NearCutoff is the gap, over a typical coefficient, from which a certificate may shrink the box.
	NearCutoff float64 = 0.02
	// PolishingRounds is the most certificates that are tried at a node.
	PolishingRounds = 20
	// PolishedLag is how far a stalled node's bound may stay behind its estimate, as a share of the gap.
	PolishedLag float64 = 0.5
	// WorthClaiming is the share of the proved gap to which a stalled node must have cut it, to be worth a step.
	WorthClaiming float64 = 0.25
	// WorthClaimingAtLeaf is the same at the top of a part, whose bound is the one that a stopped run reports.
	WorthClaimingAtLeaf float64 = 0.75
	// ShrinkShare is the mean share of the widths at which a certificate is claimed at once. From ResolveShare the
	// smaller box is solved again, and not split.
	ShrinkShare, ResolveShare float64 = 0.25, 0.7
	// SliverShare is the share of its first width below which a variable no longer counts as wide.
	SliverShare float64 = 1.0 / 64
	// LeastWideVariables is the fewest wide variables that repay a semidefinite relaxation.
	LeastWideVariables = 8
	// LinearCurvature is the share of the root's products, by their widths, from which linear relaxations take over.
	LinearCurvature float64 = 0.005
	// LeastSpread is the sum of squared covariances below which a variable has one value, as far as the descents can tell.
	LeastSpread float64 = 1e-9
	// MomentFraction is the fraction from which an integer is split at its mean.
	MomentFraction float64 = 0.01
	// MomentSplitPlay is the share of its width by which a split may move to be at a short number.
	MomentSplitPlay float64 = 1.0 / 16
	// TieSplits is how many nodes that are within the accepted gap a worker splits, to tell tied optima apart. It
	// closes any more, as they may lie along a face.
	TieSplits = 16
	// KeptRelaxations is how many relaxations of earlier splits a worker keeps, to start their other sides from.
	KeptRelaxations = 24
	// SemidefinitePartNodes is the length of a part. Such nodes take long, so other workers should get leaves soon.
	SemidefinitePartNodes = 4
)

// Choosing between linear and semidefinite relaxations.
const (
	// MostIndices bounds the variables and inequalities of a semidefinite relaxation, whose cost is their cube.
	MostIndices = 400
	// DenseBlockTerms is the terms for each variable from which a quadratic over a bare box gets no linear search first.
	DenseBlockTerms = 3
	// CubesPerPivot turns that cube into the pivots that take as long. LeastRivalWork is the least that the linear search
	// gets, so that quick models lose nothing.
	CubesPerPivot, LeastRivalWork = 20, 60_000
	// ContinuousRivalRoots multiplies that work under rows, if most variables are continuous. Nearby vertices then
	// nearly tie, and it takes many semidefinite nodes to tell them apart.
	ContinuousRivalRoots = 8
	// MostRivalPatience is the multiple of that work which it may get while its gap falls fast.
	MostRivalPatience float64 = 8
	// RivalGap is the share of its gap to which the semidefinite root must come, to replace it.
	RivalGap float64 = 0.25
)
