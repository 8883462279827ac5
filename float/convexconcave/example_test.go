package convexconcave_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"example.org/certify/float/convexconcave"
	"example.org/certify/float/oracle"
)

// log(1 + y·e^x) is convex in x and concave in y.
func ExampleMinimize() {
	f := func(x, y, slope []float64) float64 {
		term := y[0] * math.Exp(x[0])
		slope[0] = term/(1+term) - 0.5
		return math.Log1p(term) - x[0]/2 - y[0]/2
	}
	set := oracle.Set{Lower: []float64{-2, 1}, Upper: []float64{2, 4}}
	result, err := convexconcave.Minimize(context.Background(), f, 1, set, oracle.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.4f at %.1f\n", result.Status, result.Value, result.X)
	// Output: uncertified: -0.6137 at [-1.4 4.0]
}

// x⁴ - (2x² + x) has two local minima.
func ExampleMinimizeDifference() {
	g := func(x, slope []float64) float64 {
		slope[0] = 4 * x[0] * x[0] * x[0]
		return math.Pow(x[0], 4)
	}
	h := func(x []float64) float64 { return 2*x[0]*x[0] + x[0] }
	set := oracle.Set{Lower: []float64{-3}, Upper: []float64{3}}
	result, err := convexconcave.MinimizeDifference(context.Background(), g, h, set, oracle.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.4f at %.2f\n", result.Status, result.Value, result.X)
	// Output: uncertified: -2.0562 at [1.11]
}
