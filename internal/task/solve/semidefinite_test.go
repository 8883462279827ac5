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

// A choice is a quadratic in n variables from 0 to 1, with no squares. So its minimum over the box is at a corner.
type choice [][]int // q[i][j] multiplies x_i·x_j for j < i, and q[i][i] multiplies x_i

func randomChoice(n, least, most int) choice {
	r := rand.New(rand.NewPCG(7, uint64(n)))
	q := make(choice, n)
	for i := range q {
		for range i + 1 {
			q[i] = append(q[i], least+r.IntN(most-least+1))
		}
	}
	return q
}

// model returns the quadratic over the box or, if ones is not 0, over the corners that have so many.
func (q choice) model(t *testing.T, ones int) *model.Model {
	var text strings.Builder
	if ones == 0 {
		fmt.Fprintf(&text, "var x{0..%d} >= 0, <= 1;", len(q)-1)
	} else {
		fmt.Fprintf(&text, "var x{0..%d} binary; s.t. count: sum{j in 0..%[1]d} x[j] = %d;", len(q)-1, ones)
	}
	text.WriteString("minimize f: 0")
	for i, row := range q {
		fmt.Fprintf(&text, " + (%d)*x[%d]", row[i], i)
		for j, k := range row[:i] {
			fmt.Fprintf(&text, " + (%d)*x[%d]*x[%d]", k, i, j)
		}
	}
	return solvetest.ParseMod(t, text.String()+";")
}

// minimum tries every such corner that has the chosen ones, and any others after them.
func (q choice) minimum(chosen []int, ones int) int {
	least, first := math.MaxInt/2, 0
	if ones == 0 || len(chosen) == ones {
		least = 0
	}
	if len(chosen) > 0 {
		first = chosen[len(chosen)-1] + 1
	}
	for i := first; i < len(q) && (ones == 0 || len(chosen) < ones); i++ {
		cost := q[i][i]
		for _, j := range chosen {
			cost += q[i][j]
		}
		least = min(least, cost+q.minimum(append(chosen, i), ones))
	}
	return least
}

func TestSemidefiniteBoundsProveQuadratics(t *testing.T) {
	for _, c := range []struct {
		name          string
		q             choice
		ones, threads int
		mostNodes     int64
	}{
		{"a dense box, at once", randomChoice(22, -50, 50), 0, 1, 5},
		{"a count of binaries, after a linear search", randomChoice(30, 20, 50), 7, 1, 5000},
		{"the same on threads", randomChoice(30, 20, 50), 7, 3, 15000},
	} {
		want := big.NewRat(int64(c.q.minimum(make([]int, 0, len(c.q)), c.ones)), 1)
		ctx, options := stopAfter(t, c.mostNodes)
		options.Threads = c.threads
		r, text := solveAndRecheck(ctx, t, c.q.model(t, c.ones), options)
		if r.Status != proof.Optimal || r.Upper.Cmp(want) != 0 {
			t.Errorf("%s: got %s %v after %d nodes, want %v", c.name, r.Status, r.Upper, r.Nodes, want)
		}
		if !bytes.Contains(text, []byte(" triangle ")) {
			t.Errorf("%s: the proof has no triangle", c.name)
		}
	}
}

// Whenever the search stops, just one of the two proofs is written, and it has the best point.
func TestAStoppedRaceLeavesOneProof(t *testing.T) {
	q := randomChoice(30, 20, 50)
	m, want := q.model(t, 7), big.NewRat(int64(q.minimum(make([]int, 0, len(q)), 7)), 1)
	var scope solve.Scope
	whole, err := solve.Within(t.Context(), m, solve.Options{Threads: 1}, &scope)
	if err != nil || len(scope.Leaves()) > 0 {
		t.Fatalf("the finished search leaves %d leaves in its scope, and the error %v", len(scope.Leaves()), err)
	}
	all := whole.Nodes
	for _, nodes := range []int64{100, all - 8, all - 1} {
		r, text := solvetest.SolvedBriefly(t, m, solve.Options{Threads: 1}, nodes)
		checked := solvetest.Checked(t, m, text, want)
		if showBound(checked.Lower) != showBound(r.Lower) || showBound(checked.Upper) != showBound(r.Upper) {
			t.Errorf("after %d nodes solve says [%v, %v], and its proof [%v, %v]", nodes, r.Lower, r.Upper, checked.Lower, checked.Upper)
		}
	}
}
