package solve_test

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/internal/brute"
	"example.org/certify/internal/task/solve"
	"example.org/certify/internal/task/solve/solvetest"
)

// convexChains are models in n variables. The optimum of the last two has about as many digits.
var convexChains = []struct{ name, text string }{
	{"rows", `var x{1..n} >= 0, <= 10; minimize f: sum{j in 1..n} (x[j] - j mod 7)^2;
		s.t. pair{j in 1..n-1}: x[j] + x[j+1] >= 9;`},
	{"differences", `var x{1..n} >= -10, <= 10; minimize f: sum{j in 1..n-1} ((x[j] - x[j+1])^2 + x[j]);`},
	{"free-differences", `var x{1..n}; minimize f: sum{j in 1..n-1} ((x[j] - x[j+1])^2 + x[j]);
		s.t. first: x[1] = 0; s.t. last: x[n] = 1;`},
	{"long-rows", `var x{1..n} >= 0; minimize f: sum{j in 1..n} (1 + j mod 3)*x[j]^2;
		s.t. pair{j in 1..n-1}: 2*x[j] + 3*x[j+1] >= 9;`},
	{"long-differences", `var x{1..n};
		minimize f: sum{j in 1..n-1} (x[j] - x[j+1])^2 + sum{j in 1..n} (x[j]^2/100000 + (j mod 5)*x[j]);`},
}

const convexDense = `var x{1..n}; s.t. total: sum{j in 1..n} x[j] = 1;
	minimize f: sum{i in 1..n, j in 1..i} (if i = j then n else ((7*i*i + 3*j*j*j + i*j) mod 19 - 9)/5)*x[i]*x[j]
		+ sum{j in 1..n} (j mod 5 - 2)*x[j];`

func TestMultipliersProveAConvexModelWithNoNode(t *testing.T) {
	for _, c := range []struct {
		name, text string
		n          int
		gap        *big.Rat
		want       proof.Status
	}{
		{"rows", convexChains[0].text, 300, nil, proof.Optimal},
		{"singular", convexChains[1].text, 300, nil, proof.Optimal},
		{"singular and free", convexChains[2].text, 300, nil, proof.Optimal},
		{"long numbers", convexChains[3].text, 150, nil, proof.Optimal},
		{"numbers too long for the default", convexChains[4].text, 500, nil, proof.WithinGap},
		{"those numbers asked for", convexChains[4].text, 500, new(big.Rat), proof.Optimal},
		{"dense", convexDense, 30, nil, proof.Optimal},
		{"dense, with a gap", convexDense, 30, big.NewRat(1, 1e6), proof.WithinGap},
		{"free variables with no curvature", `var x{1..n}; s.t. total: sum{j in 1..n} x[j] = 3;
			minimize f: sum{j in 1..n-1} exp(x[j] - x[j+1]/2) + sum{j in 1..n} exp(-x[j]);`, 120, nil, proof.WithinGap},
		{"absolute values", `var x{1..n};
			minimize f: sum{j in 1..n-1} (x[j] - x[j+1])^2 + sum{j in 1..n} ((x[j] - (j*j mod 11 - 5)/3)^2 + abs(x[j]));`, 60, nil, proof.WithinGap},
		{"quadratic rows", `var x{1..n}; minimize f: sum{j in 1..n} (j mod 5 - 2)*x[j];
			s.t. ellipse{j in 1..n-1}: x[j]^2 + x[j]*x[j+1] + x[j+1]^2 <= 1 + j mod 3;`, 120, nil, proof.WithinGap},
		{"a singular Lagrangian", `var x{1..n} >= -2, <= 2; var y{1..n} >= -2, <= 2; s.t. sphere: sum{j in 1..n} (x[j]^2 + y[j]^2) = 1;
			minimize f: -sum{j in 1..n-1} (1 + j mod 3)*(x[j]*x[j+1] + y[j]*y[j+1] + x[j]*y[j+1] - y[j]*x[j+1]);`, 6, nil, proof.WithinGap},
		{"a convex Lagrangian on a sphere", `var x{1..n} >= -2, <= 2; s.t. sphere: sum{j in 1..n} x[j]^2 = 1;
			minimize f: sum{j in 1..n-1} x[j]*x[j+1] + sum{j in 1..n} (j mod 3)*x[j];`, 20, nil, proof.WithinGap},
	} {
		ctx, options := stopAfter(t, 1)
		options.Gap = c.gap
		r, _ := solveAndRecheck(ctx, t, solvetest.ParseMod(t, fmt.Sprintf("param n := %d; %s", c.n, c.text)), options)
		if r.Status != c.want || r.Nodes != 0 {
			t.Errorf("%s: got %s after %d nodes, want %s", c.name, r.Status, r.Nodes, c.want)
		}
	}
}

// Small whole numbers make singular quadratics, dependent rows, and constraints that are tight with no multiplier.
func TestDegenerateConvexQuadraticsKeepTheirExactOptimum(t *testing.T) {
	const models = 200
	atOnce := 0
	for seed := range uint64(models) {
		random := rand.New(rand.NewPCG(seed, 0))
		form := func() string {
			return fmt.Sprintf("%d*x + %d*y + %d*z", random.IntN(3)-1, random.IntN(3)-1, random.IntN(5)-2)
		}
		var text strings.Builder
		fmt.Fprintf(&text, "var x >= 0, <= 2; var y >= -1, <= 1; var z >= -3, <= 3;\nminimize f: %s", form())
		for range 1 + random.IntN(3) {
			fmt.Fprintf(&text, " + (%s + x)^2", form())
		}
		for k := range random.IntN(4) {
			fmt.Fprintf(&text, ";\ns.t. r%d: %s %s 0", k, form(), []string{">=", "<=", "="}[random.IntN(3)])
		}
		m := solvetest.ParseMod(t, text.String()+";")
		r, _ := solveAndRecheck(t.Context(), t, m, solve.Options{Threads: 1})
		if want := brute.Solve(m); showBound(r.Lower) != showBound(want.Reached) || showBound(r.Upper) != showBound(want.Reached) {
			t.Fatalf("seed %d: got %s [%v, %v], want %+v\n%s", seed, r.Status, r.Lower, r.Upper, want, &text)
		}
		if r.Nodes == 0 {
			atOnce++
		}
	}
	if atOnce < models*9/10 {
		t.Errorf("only %d of %d needed no node", atOnce, models)
	}
}

func TestAPerspectiveNeedsVersion2(t *testing.T) {
	m := solvetest.ParseMod(t, "var x >= 1, <= 4; var y >= 1, <= 4; minimize f: x*log(x/y) + y - x/2;")
	_, steps := solveAndRecheck(t.Context(), t, m, solve.Options{Threads: 1})
	older, found := bytes.CutPrefix(steps, []byte("certify-proof 2"))
	if !found {
		t.Fatalf("the proof begins %.20s", steps)
	}
	_, err := proof.Check(t.Context(), m, strings.NewReader("certify-proof 1"+string(older)), proof.Options{})
	if err == nil || !strings.Contains(err.Error(), "not shown") {
		t.Errorf("as version 1 the proof gives: %v", err)
	}
}

func TestALargeConvexModelWithAFewIntegersTakesAFewNodes(t *testing.T) {
	for name, text := range map[string]string{
		"separable": `param n := 650; var x{1..n} >= 0, <= 10; minimize f: sum{j in 1..n} (x[j] - j mod 7)^2 + sum{k in 1..3} k*n/4*b[k];
			s.t. pair{j in 1..n-1}: x[j] + x[j+1] + 2*b[1 + j mod 3] >= 9;`,
		"a chain of free variables": `param n := 110; var x{1..n}; s.t. floor{k in 1..3}: x[20*k] + 50*b[k] >= -3;
			minimize f: sum{j in 1..n-1} (x[j] - x[j+1])^2 + sum{j in 1..n} (x[j]^2 + (j mod 5)*9*x[j]) + sum{k in 1..3} 9*k*b[k];`,
	} {
		ctx, options := stopAfter(t, 30)
		r, _ := solveAndRecheck(ctx, t, solvetest.ParseMod(t, "var b{1..3} binary; "+text), options)
		if r.Status == proof.Limit {
			t.Errorf("%s: stopped at [%v, %v]", name, r.Lower, r.Upper)
		}
	}
}
