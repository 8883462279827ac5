// Package oracle describes problems whose functions are plain Go functions, for the float methods in the packages
// outer, simplicial and convexconcave.
//
// Nothing can confirm that such a function has the curvature claimed for it, or that its values are right. So every
// result is marked [Uncertified]. For a proof, build a model and call certify.Solve.
package oracle

// A Function returns its value at x, or NaN where it has none. It must not change or keep x.
type Function func(x []float64) float64

// A Convex is a convex [Function] that also stores a subgradient at x in slope, which arrives as zeros.
type Convex func(x, slope []float64) float64

// A Row requires A·x ≤ B, or A·x = B.
type Row struct {
	A     []float64
	B     float64
	Equal bool
}

// A Set is a bounded convex set. It needs no interior.
type Set struct {
	// Lower and Upper have an entry for each variable. An entry may be infinite if the rest of the set bounds it.
	Lower, Upper []float64
	Rows         []Row
	Convex       []Convex // each must be ≤ 0
}

// Options adjust a search. The zero value gives the defaults. A time limit is a deadline on the context.
type Options struct {
	// Gap is the relative gap (Value - Lower) / max(1, |Value|) at which to stop. 0 means 1e-6.
	Gap float64
	// Tolerance is how far above 0 a convex function may be at a point that counts as feasible. 0 means 1e-6.
	Tolerance float64
	// Published keeps to the paper where the default is a stronger rule.
	Published bool
	// Trace, if not nil, is called with each step.
	Trace func(Step)
}

// A Step is step k of a search.
type Step struct {
	Lower, Upper float64   // the bounds so far
	X            []float64 // where the relaxation is least, or nil
	Violation    float64   // the most by which X misses a constraint
	Choice       string    // what is done next
}

// A Status says how a search ended. The words are those of the command line.
type Status string

// The statuses.
const (
	Uncertified Status = "uncertified" // the gap appears closed, or with no X the set appears empty
	Limit       Status = "limit"       // the context ended, or the method could get no further
)

// A Result is what a search believes. None of it is proved.
type Result struct {
	Status Status
	X      []float64 // the best point, or nil
	Value  float64   // at X, or +Inf
	Lower  float64   // a lower bound on the minimum
	Steps  int
}
