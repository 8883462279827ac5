package solve_test

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/task/solve"
	"example.org/certify/internal/task/solve/solvetest"
)

// lotSizing returns the model of making one product over some periods, with a cost for each start, and its optimum by
// the recursion of Wagner and Whitin.
func lotSizing(t testing.TB, seed uint64, periods int) (*model.Model, int64) {
	random := rand.New(rand.NewPCG(seed, 0))
	var text, cost strings.Builder
	demand, start, best := make([]int64, periods), make([]int64, periods), make([]int64, periods+1)
	text.WriteString("var s0 >= 0, <= 0;\n")
	for k := range periods {
		demand[k], start[k], best[k+1] = 20+random.Int64N(80), 100+random.Int64N(300), math.MaxInt64
		fmt.Fprintf(&text, "var x%d >= 0; var s%[1]d >= 0; var y%[1]d binary; s.t. on%[1]d: x%[1]d <= 9999*y%[1]d;\n", k+1)
		fmt.Fprintf(&text, "s.t. flow%d: s%d + x%[1]d - s%[1]d = %[3]d;\n", k+1, k, demand[k])
		fmt.Fprintf(&cost, " + %d*y%d + s%[2]d", start[k], k+1)
		for made, held, carried := k, int64(0), int64(0); made >= 0; made-- {
			held, carried = held+carried, carried+demand[made]
			best[k+1] = min(best[k+1], best[made]+start[made]+held)
		}
	}
	return solvetest.ParseMod(t, fmt.Sprintf("%s s.t. end: s%d = 0; minimize cost: 0%s;", &text, periods, &cost)), best[periods]
}

// The (l, S) inequalities describe lot sizing completely, so the root needs no branch.
func TestPathCutsCloseLotSizingAtTheRoot(t *testing.T) {
	for seed := range uint64(3) {
		m, want := lotSizing(t, seed, 80)
		ctx, options := stopAfter(t, 2)
		r, _ := solveAndRecheck(ctx, t, m, options)
		if r.Status != proof.Optimal || r.Upper.Cmp(big.NewRat(want, 1)) != 0 || r.Nodes > 1 {
			t.Errorf("seed %d: got %s [%v, %v] in %d nodes, want %d", seed, r.Status, r.Lower, r.Upper, r.Nodes, want)
		}
	}
}

// A knapsack with one choice from each of many groups has few items near the margin, so the root fixes the others and
// restates its rows. The optimum comes from dynamic programming.
func TestRestatingWithoutFixedVariablesKeepsTheOptimum(t *testing.T) {
	const groups, capacity = 40, 900
	restated, branched := 0, 0
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		var text, weights, values strings.Builder
		best := make([]int64, capacity+1) // by the room that is used at most
		for g := range groups {
			fmt.Fprintf(&text, "var x%d{0..2} binary; s.t. one%[1]d: sum{k in 0..2} x%[1]d[k] = 1;\n", g)
			before := append([]int64{}, best...) // item 0 is the choice of nothing
			for k := 1; k <= 2; k++ {
				weight, value := 10+random.IntN(80), 100+random.Int64N(900)
				fmt.Fprintf(&weights, " + %d*x%d[%d]", weight, g, k)
				fmt.Fprintf(&values, " + %d*x%d[%d]", value, g, k)
				for room := weight; room <= capacity; room++ {
					best[room] = max(best[room], before[room-weight]+value)
				}
			}
		}
		m := solvetest.ParseMod(t, fmt.Sprintf("%s s.t. room: 0%s <= %d; maximize value: 0%s;", &text, &weights, capacity, &values))
		r, steps := solveAndRecheck(t.Context(), t, m, solve.Options{Threads: 1})
		if r.Status != proof.Optimal || r.Upper.Cmp(big.NewRat(best[capacity], 1)) != 0 {
			t.Errorf("seed %d: got %s [%v, %v], want %d", seed, r.Status, r.Lower, r.Upper, best[capacity])
		}
		if bytes.Contains(steps, []byte("\nderive ")) {
			restated++
		}
		if r.Nodes < 3 {
			continue
		}
		branched++
		ctx, options := stopAfter(t, 1)
		_, begun := solveAndRecheck(ctx, t, m, options)
		for name, options := range map[string]solve.Options{"resumed": {Resume: bytes.NewReader(begun)}, "float": {Engine: solve.EngineFloat}} {
			if got, _ := solvetest.Solved(t.Context(), t, m, options).Lower.Float64(); math.Abs(got-float64(best[capacity])) > 1e-2 {
				t.Errorf("seed %d, %s: got %v, want %d", seed, name, got, best[capacity])
			}
		}
	}
	if restated < 4 || branched < 2 {
		t.Errorf("only %d proofs restated a row, and %d branched", restated, branched)
	}
}
