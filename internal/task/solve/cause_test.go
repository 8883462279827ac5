package solve_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"example.org/certify/certify/proof"
	"example.org/certify/internal/task/solve"
	"example.org/certify/internal/task/solve/solvetest"
)

func TestAStoppedRunNamesItsCause(t *testing.T) {
	m := solvetest.Packing(t, 30, 10, false)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	late, release := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer release()
	for _, engine := range everyEngine() {
		for want, ctx := range map[solve.Cause]context.Context{solve.CauseInterrupted: cancelled, solve.CauseTimeLimit: late} {
			r := solvetest.Solved(ctx, t, m, solve.Options{Engine: engine})
			if r.Status != proof.Limit || r.Cause != want {
				t.Errorf("%s: got %s with the cause %q, want a limit with %q", engine, r.Status, r.Cause, want)
			}
		}
	}
}

func TestARunThatEndsByItselfNamesItsCause(t *testing.T) {
	const (
		plain     = "var x >= 0, <= 2; minimize f: -x^2;"
		empty     = "var x >= 0; var y >= 0; minimize f: x; s.t. c: x + y <= -1;"
		unbounded = "var x >= 0; var y >= 0; minimize f: -x; s.t. c: x - y <= 1;"
		// Beyond float64. The reason speaks of an unbounded model, which this is not.
		huge = "var x >= 0, <= 1; minimize f: -1e400*x^2;"
	)
	for _, c := range []struct {
		text   string
		engine solve.Engine
		status proof.Status
		cause  solve.Cause
	}{
		{plain, solve.EngineBoth, proof.Optimal, ""},
		{empty, solve.EngineBoth, proof.Infeasible, ""},
		{unbounded, solve.EngineBoth, proof.Unbounded, ""},
		{plain, solve.EngineFloat, solve.Uncertified, ""},
		{empty, solve.EngineFloat, solve.Uncertified, solve.CauseSeemsInfeasible},
		{unbounded, solve.EngineFloat, solve.Uncertified, solve.CauseSeemsUnbounded},
		{huge, solve.EngineFloat, solve.Uncertified, solve.CauseStalled},
	} {
		r := solvetest.Solved(t.Context(), t, solvetest.ParseMod(t, c.text), solve.Options{Engine: c.engine})
		if r.Status != c.status || r.Cause != c.cause || (r.Cause == "") != (r.Reason == "") {
			t.Errorf("%s in %s: got %s with %q (%s), want %s with %q", c.text, c.engine, r.Status, r.Cause, r.Reason, c.status, c.cause)
		}
	}
}

func TestAValueTooLargeToHoldEndsTheSearch(t *testing.T) {
	for _, text := range []string{
		"var x >= 40000, <= 50000; minimize f: exp(x);",
		"var x >= -50000, <= -40000; var y >= 0, <= 1; minimize f: exp(-x) - y^2;",
	} {
		for _, engine := range []solve.Engine{solve.EngineBoth, solve.EngineExact} {
			ctx, options := stopAfter(t, 50)
			options.Engine = engine
			r, _ := solveAndRecheck(ctx, t, solvetest.ParseMod(t, text), options)
			if r.Cause != solve.CauseStalled || !strings.Contains(r.Reason, "too large to hold") {
				t.Errorf("%s with %v: got %s after %d nodes: %s", text, engine, r.Status, r.Nodes, r.Reason)
			}
		}
	}
}
