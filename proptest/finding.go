package proptest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"runtime/debug"
	"strings"
	"time"

	"github.com/leanovate/gopter"

	"example.org/certify/certify"
	"example.org/certify/internal/shrink"
)

// A Verdict classifies one answer.
type Verdict string

// The verdicts.
const (
	Right     Verdict = "right"     // the exact answer, but for the rounding of its last digits
	Close     Verdict = "close"     // it differs by no more than the tolerance
	Sensitive Verdict = "sensitive" // it differs by more, but moving the data within the tolerance would explain it
	Wrong     Verdict = "wrong"     // the tolerance does not explain it
	Crash     Verdict = "crash"     // a panic, an error, or an answer that cannot be read
	Timeout   Verdict = "timeout"   // no answer in time, or none where one is promised
	Undecided Verdict = "undecided" // the program declined, or the true answer was not proved in time
)

// A Finding is a verdict with its grounds.
type Finding struct {
	Verdict Verdict
	Cause   string // a fixed phrase, the same for all findings of a kind
	Detail  string // the numbers of this case
}

// Fails reports whether the verdict is [Wrong], [Crash] or [Timeout].
func (f Finding) Fails() bool {
	return f.Verdict == Wrong || f.Verdict == Crash || f.Verdict == Timeout
}

// String returns the verdict, the cause and the detail.
func (f Finding) String() string {
	s := string(f.Verdict)
	for _, part := range []string{f.Cause, f.Detail} {
		if part != "" {
			s += ": " + part
		}
	}
	return s
}

func found(verdict Verdict, cause, format string, args ...any) Finding {
	return Finding{verdict, cause, fmt.Sprintf(format, args...)}
}

// result discards an undecided case, so that a property cannot pass on cases that test nothing.
func (f Finding) result() *gopter.PropResult {
	if f.Verdict == Undecided {
		return &gopter.PropResult{Status: gopter.PropUndecided}
	}
	return gopter.NewPropResult(!f.Fails(), f.String())
}

// forAll is the property that no finding fails. A failing value shrinks only to values that fail for the same cause.
func forAll[T any](values gopter.Gen, check func(T) Finding) gopter.Prop {
	return func(parameters *gopter.GenParameters) *gopter.PropResult {
		drawn := values(parameters)
		anything, ok := drawn.Retrieve()
		if !ok {
			return &gopter.PropResult{Status: gopter.PropUndecided}
		}
		first, ok := anything.(T)
		if !ok {
			return &gopter.PropResult{Status: gopter.PropError, Error: fmt.Errorf("the generator gives %T where %T is needed", anything, first)}
		}
		finding := check(first)
		if !finding.Fails() {
			return finding.result()
		}
		sieved := func(value any) gopter.Shrink { return drawn.Shrinker(value).Filter(drawn.Sieve) }
		value, steps := shrink.Minimize(context.Background(), first, sieved, parameters.MaxShrinkCount, func(candidate any) bool {
			f := check(candidate.(T))
			same := f.Verdict == finding.Verdict && f.Cause == finding.Cause
			if same {
				finding = f
			}
			return same
		})
		return finding.result().AddArgs(gopter.NewPropArg(drawn, steps, value, fileText(value), first, fileText(first)))
	}
}

// fileText returns a problem or a polyhedron as a file would hold it.
func fileText(value any) string {
	var b strings.Builder
	if p, ok := value.(*certify.Polyhedron); ok && p.Write(&b) == nil {
		return b.String()
	}
	return fmt.Sprint(value)
}

// A Referee judges a program's answers against proved ones. The zero value is ready to use.
type Referee struct {
	// Tolerance is relative to max(1, magnitude), for values, coordinates and rows. If nil, it is 1e-5.
	Tolerance *big.Rat
	// TimeLimit is for each call of the program. If 0, it is 10 s.
	TimeLimit time.Duration
}

func (r Referee) tolerance() float64 {
	if r.Tolerance == nil {
		return 1e-5
	}
	t, _ := r.Tolerance.Float64()
	return t
}

func (r Referee) timeLimit() time.Duration { return cmp.Or(r.TimeLimit, 10*time.Second) }

// ErrDeclined is wrapped by the error of a program that does not take a problem. The case is then [Undecided].
var ErrDeclined = errors.New("the problem was declined")

// guarded calls f under a time limit. Unless the finding's verdict is empty, the call has failed. A call that ignores
// its context is abandoned after as long again.
func guarded[T any](ctx context.Context, limit time.Duration, f func(context.Context) (T, error)) (T, Finding) {
	type outcome struct {
		value   T
		finding Finding
	}
	timed, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		defer func() {
			if cause := recover(); cause != nil {
				o.finding = found(Crash, "panics", "%v\n%s", cause, debug.Stack())
			}
			done <- o
		}()
		var err error
		switch o.value, err = f(timed); {
		case err == nil:
		case errors.Is(err, ErrDeclined):
			o.finding = found(Undecided, "declines", "%v", err)
		case timed.Err() != nil:
			o.finding = found(Timeout, "runs out of time", "no answer in %v", limit)
		default:
			o.finding = found(Crash, "fails", "%v", err)
		}
	}()
	var o outcome
	select {
	case o = <-done:
	case <-timed.Done():
		o.finding = found(Timeout, "hangs", "no return after the time limit of %v", limit)
		const waits = 100 // many short ones, so that a pause of the whole process uses up only one
		for k := 0; k < waits; k++ {
			select {
			case o = <-done:
				k = waits
			case <-time.After(max(limit, time.Second) / waits):
			}
		}
	}
	if ctx.Err() != nil {
		o.finding = interrupted()
	}
	return o.value, o.finding
}

func interrupted() Finding { return Finding{Verdict: Undecided, Cause: "is interrupted"} }
