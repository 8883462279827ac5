package solve_test

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/internal/brute"
	"example.org/certify/internal/task/solve"
	"example.org/certify/internal/task/solve/solvetest"
)

// Each model says in its first line what the root must notice.
func TestTheRootRestatesAModelSoThatFewNodesDo(t *testing.T) {
	for _, c := range []struct {
		name    string
		nodes   int64
		without string // a step that the proof should not need
	}{
		{"big-m", 25, "define"}, {"lone-norm", 100, "tangent"}, {"objvar", 60, "define"}, {"wide-factor", 3000, "define"},
		{"switched-squares", 25, "tangent"}, {"perspective", 100, "either"},
	} {
		ctx, options := stopAfter(t, c.nodes)
		r, steps := solveAndRecheck(ctx, t, solvetest.ReadModel(t, "../../../testdata/models/root/"+c.name+".mod"), options)
		if needed := bytes.Contains(steps, []byte("\n"+c.without+" ")); r.Status == proof.Limit || r.Nodes > c.nodes || needed {
			t.Errorf("%+v: got %s in %d nodes; the step is needed: %v", c, r.Status, r.Nodes, needed)
		}
	}
}

// The float engine has no exact one to fall back on, so it shows whether its own programs can be solved.
func TestATermMayLevelOffTowardsInfinity(t *testing.T) {
	r, err := solve.Solve(t.Context(), solvetest.ReadModel(t, "../../../testdata/models/root/asymptote.mod"), solve.Options{Engine: solve.EngineFloat})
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
		m := solvetest.ParseMod(t, text.String())
		want := brute.Solve(m)
		for _, engine := range []solve.Engine{"", solve.EngineExact} {
			r, steps := solveAndRecheck(t.Context(), t, m, solve.Options{Threads: 1, Engine: engine})
			if shrinking.Match(steps) {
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

func TestCutsKeepTheOptimumOfMixedModels(t *testing.T) {
	cut := 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		form := func() string {
			n := func() int { return (random.IntN(15) - 7) * min(random.IntN(4), 1) }
			return fmt.Sprintf("%d*x + %d*y/3 + %d*m + %d*n", n(), n(), n(), n())
		}
		text := "var x >= -1/2, <= 3; var y >= 0, <= 4; var m integer, >= -2, <= 1; var n integer, >= 0, <= 3;\n"
		for k, relation := range []string{"<=", ">=", []string{"=", "<="}[random.IntN(2)]} {
			text += fmt.Sprintf("s.t. r%d: %s %s %d/2;\n", k, form(), relation, random.IntN(15)-7)
		}
		text += fmt.Sprintf("s.t. on: y <= 2*n;\nminimize f: %s - %d*x^2;", form(), random.IntN(2))
		m := solvetest.ParseMod(t, text)
		want := brute.Solve(m)
		r, steps := solveAndRecheck(t.Context(), t, m, solve.Options{Threads: 1})
		if bytes.Contains(steps, []byte("\neither ")) {
			cut++
		}
		if showBound(r.Lower) != showBound(want.Reached) || showBound(r.Upper) != showBound(want.Reached) {
			t.Fatalf("seed %d: got %s [%v, %v], want %+v\n%s", seed, r.Status, r.Lower, r.Upper, want, text)
		}
	}
	if cut < 20 {
		t.Errorf("only %d proofs have a cut", cut)
	}
}

func TestAGapDoesNotMoveTheFloatEngineOffTheGrid(t *testing.T) {
	m := solvetest.ParseMod(t, "var x >= -4/3; var a integer >= -3, <= 0; var b integer >= -2, <= 0;"+
		"maximize z: 4/5*x - 4/5 + 2/3*abs(a - 2*b); s.t. r: 6*x = -7*b - 3*a - 1;")
	r := solvetest.Solved(t.Context(), t, m, solve.Options{Engine: solve.EngineFloat, Gap: big.NewRat(3, 10)})
	if r.Upper.Cmp(big.NewRat(3599, 1000)) < 0 {
		t.Errorf("the upper bound %v is below the maximum, 18/5", r.Upper)
	}
}

// The checker reads no number past its limit, and a cut multiplies the lengths of its rows' numbers.
func TestVeryLongNumbersGetNoCuts(t *testing.T) {
	for digits, want := range map[int]bool{10: true, 1000: false} {
		m := solvetest.ParseMod(t, "var x >= 0, <= 9; var y >= 0, <= 9; var n integer, >= 0, <= 9; minimize z: 3*x + 4*y + n;"+
			"s.t. r: x + y + 1."+strings.Repeat("1", digits)+"*n >= 3/2;")
		r, steps := solveAndRecheck(t.Context(), t, m, solve.Options{Threads: 1})
		if cut := bytes.Contains(steps, []byte("\neither ")); cut != want || showBound(r.Lower) != "2" {
			t.Errorf("%d digits: the bound is %v, and there is a cut: %v", digits, r.Lower, cut)
		}
	}
}

// To the nearest integer each variable of the relaxation is 0, which covers nothing.
func TestRoundingAwayFromTheRowsGivesAPointAtTheRoot(t *testing.T) {
	var text, cost strings.Builder
	const n = 10
	for j := range n {
		fmt.Fprintf(&text, "var y%d binary;\n", j)
		fmt.Fprintf(&cost, " + y%d", j)
	}
	for j := range n {
		fmt.Fprintf(&text, "s.t. r%d: y%[1]d + y%d + y%d >= 1;\n", j, (j+1)%n, (j+2)%n)
	}
	_, steps := solveAndRecheck(t.Context(), t, solvetest.ParseMod(t, text.String()+"minimize z: 0"+cost.String()+";"), solve.Options{Threads: 1})
	if root, _, _ := bytes.Cut(steps, []byte("\nsplit ")); !bytes.Contains(root, []byte("\npoint ")) {
		t.Errorf("the root has no point:\n%s", root)
	}
}

// shrinking matches the step that lowers coefficients: a choice whose first side needs no fact.
var shrinking = regexp.MustCompile(`\neither \([^)]*\) \S+ or \S+ \d+:1 =>`)
