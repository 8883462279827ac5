package tuning

// Proving a minimum by its multipliers.
const (
	// MultiplierNoise is the relative error that the local solver is taken to leave in a multiplier or a slope. More
	// sends hopeless steps to the checker, and sets touch points farther out.
	MultiplierNoise float64 = 1e-7
	// NearestTouch is the least relative distance of a touch point from the minimum, and TouchGrowth the factor between
	// the distances tried. The bound loses about the square of the one chosen.
	NearestTouch, TouchGrowth float64 = 0x1p-30, 4
	// ExactOptimumVariables is the most variables of a convex quadratic program whose optimum is by default found
	// exactly, however long its numbers are.
	ExactOptimumVariables = 100
	// SparseConvexTerms is the terms for each column below which a longer convex quadratic has a local solve at every
	// node. A denser one is cheaper in a linear program, whose steps need no squares.
	SparseConvexTerms = 10
	// ExactOptimumWork bounds, for a larger one, the model's entries times the square of the bits of those numbers. It
	// is about a tenth of a second's worth.
	ExactOptimumWork = 10_000_000_000
	// LeastAffordableBits is the length that a model of any size can afford.
	LeastAffordableBits = 256
	// ActiveSets is the most guesses at the active set that are solved exactly.
	ActiveSets = 8
	// ExactPivotBits is the length up to which the numbers of a square are kept exact. More serves more singular
	// quadratics, with longer proofs.
	ExactPivotBits = 128
	// ExactPivotRow is the most terms of such a square. A longer one would spread odd denominators over many sums.
	ExactPivotRow = 32
	// PivotSlackBits says by how little a pivot is lowered when they are rounded. More serves worse conditioned
	// quadratics, until the slack no longer covers the rounding.
	PivotSlackBits = 42
	// NoisePivotBits says how far below its diagonal entry a pivot counts as 0.
	NoisePivotBits = 36
	// KinkBits is how near 0, as a power of a half, the argument of an absolute value counts as at its corner.
	KinkBits = 27
	// StiffeningParts spends one part in so many of the gap on making a singular quadratic definite.
	StiffeningParts = 4
	// CompletionWork bounds the sum of the squares of the lengths of those squares, which is what checking them costs.
	// It allows a dense block of about 900 columns.
	CompletionWork = 250_000_000
)
