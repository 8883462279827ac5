package outer_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"example.org/certify/float/oracle"
	"example.org/certify/float/outer"
)

// The farthest point of an ellipse from (1, 0).
func ExampleMinimize() {
	f := func(x []float64) float64 { return -math.Hypot(x[0]-1, x[1]) }
	ellipse := func(x, slope []float64) float64 {
		slope[0], slope[1] = x[0]/2, 2*x[1]
		return x[0]*x[0]/4 + x[1]*x[1] - 1
	}
	inf := math.Inf(1)
	set := oracle.Set{Lower: []float64{-inf, -inf}, Upper: []float64{inf, inf}, Convex: []oracle.Convex{ellipse}}
	result, err := outer.Minimize(context.Background(), f, set, oracle.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.4f at x = %.2f\n", result.Status, result.Value, result.X[0])
	// Output: uncertified: -3.0000 at x = -2.00
}
