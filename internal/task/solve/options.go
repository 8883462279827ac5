package solve

import (
	"fmt"
	"io"
	"math/big"
	"runtime"
	"time"
)

// A Method is a way of searching. docs/methods.md says which suits which problem.
type Method string

// The methods.
const (
	MethodAuto          Method = "auto"           // chosen from the model's structure
	MethodBoxes         Method = "boxes"          // branch and bound over boxes
	MethodSimplicial    Method = "simplicial"     // Horst
	MethodOuter         Method = "outer"          // Thieu, Tam and Ban
	MethodConvexConcave Method = "convex-concave" // Muu and Oettli
	MethodAllocation    Method = "allocation"     // Dai
)

// An Engine is the arithmetic of the search.
type Engine string

// The engines.
const (
	EngineBoth  Engine = "both"  // search in float64, confirm and repair exactly
	EngineFloat Engine = "float" // search in float64 and confirm nothing
	EngineExact Engine = "exact" // use no floating point
)

// Options adjust [Solve]. The zero value gives the defaults. A time limit is a deadline on the context.
type Options struct {
	Method Method // MethodAuto if empty
	Engine Engine // EngineBoth if empty
	// Gap is the relative gap (upper - lower) / max(1, |best value|) at which to stop. If nil, it is 0 where the
	// optimum is known to be rational and is not too long, and 1e-6 elsewhere.
	Gap *big.Rat
	// Threads is the number of workers, or 0 for one on each core. With 1, a run is reproducible to the byte.
	Threads int
	// Start is a point to begin from, in the order of the model's variables. It is ignored unless exactly feasible.
	Start []*big.Rat
	// Proof, if not nil, receives the proof. A [*ProofFile] also gets checkpoints.
	Proof io.Writer
	// Resume, if not nil, is a proof of the same model, plain or gzipped, whose open branches the search takes up.
	// It is checked first, and becomes the start of Proof. Its gap holds unless Gap is set. If it is not valid the
	// error is a [*proof.Error], and if the context ends before it has been read, the error is the context's.
	Resume io.Reader
	// SearchTime, if positive, is a time limit that does not count the checking of Resume.
	SearchTime time.Duration
	// Progress, if not nil, is called whenever a part of the search ends or the best point improves, from one
	// goroutine at a time. It should return quickly.
	Progress func(Progress)

	// The rest is for the methods simplicial, outer and convex-concave, which run on one thread.

	// Trace, if not nil, is called with each step. It also serves the method allocation, when that is asked for by name.
	Trace func(TraceStep)
	// Simplex, if not nil, is the enclosing simplex to start from. It must be shown to hold the feasible set.
	Simplex *Simplex
	// Published keeps to the paper where the default is a stronger rule: the longest edge of the whole simplex in
	// simplicial, and the bound R(B) in convex-concave.
	Published bool
}

// Progress is the state of a running search. Its numbers must not be changed.
type Progress struct {
	// Lower ≤ optimum ≤ Upper, as confirmed so far. Nil is infinite.
	Lower, Upper *big.Rat
	Nodes        int64
	Elapsed      time.Duration
}

// CheckOptions returns the error that [Solve] would find in o whatever the model.
func CheckOptions(o Options) error {
	_, err := o.withDefaults()
	return err
}

func (o Options) withDefaults() (Options, error) {
	if o.Method == "" {
		o.Method = MethodAuto
	}
	if o.Engine == "" {
		o.Engine = EngineBoth
	}
	if o.Threads == 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	switch {
	case o.Engine != EngineBoth && o.Engine != EngineFloat && o.Engine != EngineExact:
		return o, fmt.Errorf("there is no engine %q: choose both, float or exact", o.Engine)
	case o.Engine == EngineFloat && o.Proof != nil:
		return o, fmt.Errorf("the float engine proves nothing, so it cannot write a proof: use the engine %q", EngineBoth)
	case o.Engine == EngineFloat && o.Resume != nil:
		return o, fmt.Errorf("the float engine proves nothing, so it cannot resume a proof: use the engine %q", EngineBoth)
	case o.Gap != nil && o.Gap.Sign() < 0:
		return o, fmt.Errorf("the gap %s is negative", o.Gap.RatString())
	case o.Threads < 0 || o.Threads > maxThreads:
		return o, fmt.Errorf("the number of threads must be from 1 to %d, not %d", maxThreads, o.Threads)
	}
	return o, nil
}

const maxThreads = 4096
