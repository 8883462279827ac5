package certify_test

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"example.org/certify/certify"
	"example.org/certify/certify/proof"
	"example.org/certify/internal/brute"
)

// Each model says in its first line what the root must notice.
func TestTheRootRestatesAModelSoThatFewNodesDo(t *testing.T) {
	for _, c := range []struct {
		name    string
		nodes   int64
		without string // a step that the proof should not need
	}{
		{"big-m", 25, "define"}, {"lone-norm", 100, "tangent"}, {"objvar", 60, "define"}, {"wide-factor", 3000, "define"},
	} {
		ctx, options := stopAfter(t, c.nodes)
		r, steps := solveAndRecheck(ctx, t, readSample(t, "../testdata/models/root/"+c.name+".mod"), options)
		if needed := bytes.Contains(steps, []byte("\n"+c.without+" ")); r.Status == proof.Limit || r.Nodes > c.nodes || needed {
			t.Errorf("%+v: got %s in %d nodes; the step is needed: %v", c, r.Status, r.Nodes, needed)
		}
	}
}

// The float engine has no exact one to fall back on, so it shows whether its own programs can be solved.
func TestATermMayLevelOffTowardsInfinity(t *testing.T) {
	r, err := certify.Solve(t.Context(), readSample(t, "../testdata/models/root/asymptote.mod"), certify.Options{Engine: certify.EngineFloat})
	if err != nil {
		t.Fatal(err)
	}
	// The optimum is 20000·√15.
	if r.Reason != "" || r.Lower.Cmp(big.NewRat(77459, 1)) < 0 || r.Upper.Cmp(big.NewRat(77460, 1)) > 0 {
		t.Errorf("got [%v, %v]: %s", r.Lower, r.Upper, r.Reason)
	}
}

func TestShrunkSwitchesAndHiddenGridsKeepTheOptimum(t *testing.T) {
	shrunk := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := func() int { return random.IntN(9) - 4 }
		var text strings.Builder
		ends := [2]int{n(), n()}
		fmt.Fprintf(&text, "var t; var x >= %d/3, <= 2;\n", n())
		for k, end := range ends {
			fmt.Fprintf(&text, "var b%d integer, >= %d, <= %d;\n", k, end, end+1)
		}
		for k, end := range ends {
			fmt.Fprintf(&text, "s.t. r%d: %d*x + %d*b%d + %d*(b%[1]d - (%[6]d)) >= %d/2;\n", k, n(), n(), 1-k, 10*n(), end+random.IntN(2), n())
		}
		fmt.Fprintf(&text, "s.t. value: 3*t = %d*b0 + %d*b1 + %d;\nminimize f: t + %d*x;", n(), n(), n(), random.IntN(2)*n())
		m := parseMod(t, text.String())
		want := brute.Solve(m)
		for _, engine := range []certify.Engine{"", certify.EngineExact} {
			r, steps := solveAndRecheck(t.Context(), t, m, certify.Options{Threads: 1, Engine: engine})
			if bytes.Contains(steps, []byte("\nderive fact")) {
				shrunk++
			}
			if (r.Status == proof.Infeasible) != (want.Outcome == brute.Infeasible) ||
				showBound(r.Lower) != showBound(want.Reached) || showBound(r.Upper) != showBound(want.Reached) {
				t.Fatalf("seed %d: got %s [%v, %v], want %+v\n%s", seed, r.Status, r.Lower, r.Upper, want, &text)
			}
		}
	}
	if shrunk < 10 {
		t.Errorf("only %d proofs shrank a row", shrunk)
	}
}
