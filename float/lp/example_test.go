package lp_test

import (
	"fmt"
	"math"

	"example.org/certify/float/lp"
)

// Minimize -3x - 2y over x + y ≤ 4 and 0 ≤ x, y ≤ 3, and again with x ≤ 2.
func Example() {
	s := lp.New(2)
	for j, cost := range []float64{-3, -2} {
		s.SetBounds(j, 0, 3)
		s.SetCost(j, cost)
	}
	s.AddRow([]int32{0, 1}, []float64{1, 1}, math.Inf(-1), 4)
	limits := lp.Limits{Cutoff: math.Inf(1)}
	fmt.Println(s.Solve(limits), s.Objective(), s.X())

	s.SetBounds(0, 0, 2)
	fmt.Println(s.Solve(limits), s.Objective(), s.X())
	fmt.Println(s.Duals())
	// Output:
	// optimal -11 [3 1]
	// optimal -10 [2 2]
	// [0] [-2]
}
