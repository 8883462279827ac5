package lp_test

import (
	"context"
	"fmt"
	"math/big"

	"example.org/certify/exact/lp"
)

// Minimize -x - y with x, y ≥ 0, 3x + y ≤ 1 and x + 2y ≤ 1.
func ExampleSolve() {
	n := func(v int64) *big.Rat { return big.NewRat(v, 1) }
	r, err := lp.Solve(context.Background(), &lp.Problem{
		Cost:  []*big.Rat{n(-1), n(-1)},
		Lower: []*big.Rat{n(0), n(0)},
		Rows: []lp.Row{
			{Index: []int{0, 1}, Value: []*big.Rat{n(3), n(1)}, Upper: n(1)},
			{Index: []int{0, 1}, Value: []*big.Rat{n(1), n(2)}, Upper: n(1)},
		},
	}, nil)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(r.Status, r.Value, r.X, r.Duals)
	// Output: optimal -3/5 [1/5 2/5] [-1/5 -2/5]
}
