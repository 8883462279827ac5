package solve_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/internal/task/solve/solvetest"
)

// A flowArc brings flow to a node from an earlier one, or from the source, which is -1.
type flowArc struct {
	from, to int
	price    float64
}

// cheapestTree returns the least cost of the flows in which each node is fed by one arc. With concave costs and no
// capacities, one of those is optimal. Nodes are taken from the last, whose load is then known.
func cheapestTree(arcs []flowArc, loads []float64, cost func(float64) float64) float64 {
	last := len(loads) - 1
	if last < 0 {
		return 0
	}
	least := math.Inf(1)
	for _, a := range arcs {
		if a.to != last {
			continue
		}
		rest := append([]float64{}, loads[:last]...)
		if a.from >= 0 {
			rest[a.from] += loads[last]
		}
		least = min(least, a.price*cost(loads[last])+cheapestTree(arcs, rest, cost))
	}
	return least
}

func TestCoversProveConcaveFlowsInFewNodes(t *testing.T) {
	const nodes = 9
	for seed, c := range []struct {
		flow, bounds, term string // with %[1]s for the arc's variable, and for the term the flow
		cost               func(float64) float64
	}{
		{"%[1]s", ">= 0, <= 90", "sqrt(%[1]s)", math.Sqrt},
		{"%[1]s", ">= 0", "log(1 + %[1]s)", math.Log1p},
		{"(90 - %[1]s)", ">= 0, <= 90", "(%[1]s - %[1]s^2/200)", func(x float64) float64 { return x - x*x/200 }},
		{"(%[1]s/3 - 1)", ">= 3, <= 273", "(%[1]s - %[1]s^2/200)", func(x float64) float64 { return x - x*x/200 }},
	} {
		r := rand.New(rand.NewPCG(uint64(seed), 3))
		var text strings.Builder
		var arcs []flowArc
		var objective string
		balances, demands := make([]string, nodes), make([]float64, nodes)
		for to := range nodes {
			demands[to] = float64(1 + r.IntN(9))
			for _, k := range r.Perm(to + 1)[:min(to+1, 4)] {
				a, name := flowArc{k - 1, to, float64(5 + r.IntN(25))}, fmt.Sprint("x", len(arcs))
				flow := fmt.Sprintf(c.flow, name)
				fmt.Fprintf(&text, "var %s %s;\n", name, c.bounds)
				arcs, objective = append(arcs, a), objective+fmt.Sprintf(" + %v*", a.price)+fmt.Sprintf(c.term, flow)
				if balances[to] += " + " + flow; a.from >= 0 {
					balances[a.from] += " - " + flow
				}
			}
		}
		for node, balance := range balances {
			fmt.Fprintf(&text, "s.t. node%d: 0%s = %v;\n", node, balance, demands[node])
		}
		ctx, options := stopAfter(t, 200)
		result, steps := solveAndRecheck(ctx, t, solvetest.ParseMod(t, text.String()+"minimize cost: 0"+objective+";"), options)
		got, _ := result.Upper.Float64()
		if want := cheapestTree(arcs, demands, c.cost); result.Status == proof.Limit || math.Abs(got-want) > 2e-6*want {
			t.Errorf("%s: got %s %v after %d nodes, want %v", c.term, result.Status, got, result.Nodes, want)
		}
		if !bytes.Contains(steps, []byte("\ncut ")) {
			t.Errorf("%s: the proof has no cover", c.term)
		}
	}
}
