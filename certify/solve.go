package certify

import (
	"context"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/task/solve"
)

// Uncertified is the status of every run of [EngineFloat] that ends by itself. Nothing in its result is proved.
const Uncertified proof.Status = solve.Uncertified // "uncertified"

// A Result is what [Solve] has proved, and how.
//
// Fields:
//
//	proof.Result
//	Method Method // never MethodAuto; empty after Merge
//	Nodes  int64
//	// Reason says why the status is proof.Limit, or what the float engine believes if it is Uncertified.
//	// It is for people, and its wording may change. Cause says the same for programs.
//	Reason string
//	Cause  Cause
//	// Unproved is nil, unless the status is proof.Limit and a nearly feasible point is better than any proved one.
//	Unproved *UnprovedPoint
type Result = solve.Result

// An UnprovedPoint is nearly feasible, but no feasible point has been shown to exist near it. There may be none.
//
// Fields:
//
//	X     []*big.Rat // in the order of the model's variables
//	Value *big.Rat   // the objective at X, rounded if it is irrational; it is no bound on the optimum
//	// Residual is the most by which X is known to miss a row or a domain, in the model's own scale, and Row names that.
//	Residual *big.Rat
//	Row      string
type UnprovedPoint = solve.UnprovedPoint

// A Cause says why a run has ended without a proved answer. It is empty if the run has one, and if the float engine
// has reached its gap. Later releases may add causes.
//
// It is a string.
type Cause = solve.Cause

// The causes of the status [proof.Limit]. CauseStalled can also come with [Uncertified].
const (
	CauseTimeLimit    Cause = solve.CauseTimeLimit    // "time-limit": the context's deadline or the SearchTime has passed
	CauseInterrupted  Cause = solve.CauseInterrupted  // "interrupted": the context was cancelled
	CauseStalled      Cause = solve.CauseStalled      // "stalled": the method could not close some branch, given any time
	CauseOpenBranches Cause = solve.CauseOpenBranches // "open-branches": some are left to jobs, or to another run
	CauseVerdict      Cause = solve.CauseVerdict      // "verdict": Judge needed no more of the search
)

// What [EngineFloat] believes of a model for which it has no optimum. The status is [Uncertified].
const (
	CauseSeemsInfeasible Cause = solve.CauseSeemsInfeasible // "seems-infeasible"
	CauseSeemsUnbounded  Cause = solve.CauseSeemsUnbounded  // "seems-unbounded"
)

// Solve finds the global optimum of m and proves it.
//
// If ctx ends first, the result has the status [proof.Limit] and the bounds proved so far; that is not an error.
// An error means that the options are wrong, that m is malformed or out of scope, or that the proof could not be
// written.
func Solve(ctx context.Context, m *model.Model, options Options) (*Result, error) {
	return solve.Solve(ctx, m, options)
}

// A ProofFile is an Options.Proof that is saved at intervals while the search runs. However the process ends, the
// file is the one that was there before, or a valid proof of the bounds reached, which Options.Resume can take up.
// Streams and devices, and all files on Windows, get no checkpoints.
//
// Fields:
//
//	// Interval is the time between checkpoints. If it is 0, that grows from 0.2 s to a minute as the run goes on.
//	Interval time.Duration
//
// Methods:
//
//	// Commit replaces the file by all that has been written. Call it once the search has returned with no error.
//	func (f *ProofFile) Commit() error
//
//	// Discard drops what has been written since the last checkpoint. After Commit it does nothing, so it can be deferred.
//	func (f *ProofFile) Discard()
//
//	func (f *ProofFile) Write(p []byte) (int, error)
type ProofFile = solve.ProofFile

// CreateProofFile starts the file at path, gzipped if that ends in .gz, or standard output if it is "-".
// The caller must Commit or Discard it.
func CreateProofFile(path string) (f *ProofFile, err error) {
	return solve.CreateProofFile(path)
}

// A Method is a way of searching. docs/methods.md says which suits which problem.
//
// It is a string.
type Method = solve.Method

// The methods.
const (
	MethodAuto          Method = solve.MethodAuto          // "auto": chosen from the model's structure
	MethodBoxes         Method = solve.MethodBoxes         // "boxes": branch and bound over boxes
	MethodSimplicial    Method = solve.MethodSimplicial    // "simplicial": Horst
	MethodOuter         Method = solve.MethodOuter         // "outer": Thieu, Tam and Ban
	MethodConvexConcave Method = solve.MethodConvexConcave // "convex-concave": Muu and Oettli
	MethodAllocation    Method = solve.MethodAllocation    // "allocation": Dai
)

// An Engine is the arithmetic of the search.
//
// It is a string.
type Engine = solve.Engine

// The engines.
const (
	EngineBoth  Engine = solve.EngineBoth  // "both": search in float64, confirm and repair exactly
	EngineFloat Engine = solve.EngineFloat // "float": search in float64 and confirm nothing
	EngineExact Engine = solve.EngineExact // "exact": use no floating point
)

// Options adjust [Solve]. The zero value gives the defaults. A time limit is a deadline on the context.
//
// Fields:
//
//	Method Method // MethodAuto if empty
//	Engine Engine // EngineBoth if empty
//	// Gap is the relative gap (upper - lower) / max(1, |best value|) at which to stop. If nil, it is 0 where the
//	// optimum is known to be rational and is not too long, and 1e-6 elsewhere.
//	Gap *big.Rat
//	// Threads is the number of workers, or 0 for one on each core. With 1, a run is reproducible to the byte.
//	Threads int
//	// Start is a point to begin from, in the order of the model's variables. It is ignored unless exactly feasible.
//	Start []*big.Rat
//	// Proof, if not nil, receives the proof. A *ProofFile also gets checkpoints.
//	Proof io.Writer
//	// Resume, if not nil, is a proof of the same model, plain or gzipped, whose open branches the search takes up.
//	// It is checked first, and becomes the start of Proof. Its gap holds unless Gap is set. If it is not valid the
//	// error is a *proof.Error, and if the context ends before it has been read, the error is the context's.
//	Resume io.Reader
//	// SearchTime, if positive, is a time limit that does not count the checking of Resume.
//	SearchTime time.Duration
//	// Progress, if not nil, is called whenever a part of the search ends or the best point improves, from one
//	// goroutine at a time. It should return quickly.
//	Progress func(Progress)
//
//	// Trace, if not nil, is called with each step. It also serves the method allocation, when that is asked for by name.
//	Trace func(TraceStep)
//	// Simplex, if not nil, is the enclosing simplex to start from. It must be shown to hold the feasible set.
//	Simplex *Simplex
//	// Published keeps to the paper where the default is a stronger rule: the longest edge of the whole simplex in
//	// simplicial, and the bound R(B) in convex-concave.
//	Published bool
type Options = solve.Options

// Progress is the state of a running search. Its numbers must not be changed.
//
// Fields:
//
//	// Lower ≤ optimum ≤ Upper, as confirmed so far. Nil is infinite.
//	Lower, Upper *big.Rat
//	Nodes        int64
//	Elapsed      time.Duration
type Progress = solve.Progress

// A Simplex is the set of points at or above Corner whose coordinates sum to at most Total.
//
// Fields:
//
//	Corner []*big.Rat // in the order of the model's variables
//	Total  *big.Rat
type Simplex = solve.Simplex

// A TraceStep is step k of the method simplicial, outer, convex-concave or allocation. Its numbers must not be changed.
//
// Fields:
//
//	Step int // from 1
//	// Exact says that the step was taken in rationals. Its float64 fields are then only rounded.
//	Exact bool
//	// Lower ≤ optimum ≤ Upper is the link of the proof's chain for this step. Nil is infinite.
//	// Under EngineFloat nothing has confirmed them.
//	Lower, Upper *big.Rat
//	// FoundLower and FoundUpper are the same bounds as the search's arithmetic found them, before any check.
//	FoundLower, FoundUpper float64
//
//	// X is the point x^k at which the relaxation is least, in the order of the model's variables, or nil. A variable
//	// that only carries the objective is NaN.
//	X []float64
//	// Value is the objective at X, and Violation the most by which X misses a row, or NaN.
//	Value, Violation float64
//	// Choice says what the method does next: "cut" and a row's name, "bisect edge", "part u from y", "halve a
//	// factor", or "stop"; in allocation, "split" and a bound, or "discard".
//	// A last step, "finish", gives the bounds after cells have been finished by other means.
//	Choice string
//
//	// Axes names the coordinates in which the method keeps its polytopes: variables, or affine forms in them.
//	Axes []string
//	// Cell holds the vertices of the polytope that gave the bound, if there are at most three axes.
//	Cell     [][]float64
//	Vertices int // their number
//	// Cut is the next cut or dividing hyperplane: a coefficient for each axis, and then a constant. A cut keeps the
//	// side where that function is positive.
//	Cut []float64
//	// Dropped lists the steps whose cuts the last one has made redundant.
//	Dropped []int
type TraceStep = solve.TraceStep
