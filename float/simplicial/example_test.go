package simplicial_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"example.org/certify/float/oracle"
	"example.org/certify/float/simplicial"
)

// Two plants with economies of scale must make 5 units between them.
func ExampleMinimize() {
	cost := func(x []float64) float64 { return 2*math.Sqrt(x[0]) + 3*math.Log1p(x[1]) }
	set := oracle.Set{Lower: []float64{0, 0}, Upper: []float64{4, 3}, Rows: []oracle.Row{{A: []float64{-1, -1}, B: -5}}}
	result, err := simplicial.Minimize(context.Background(), cost, set, oracle.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.4f at %.2f\n", result.Status, result.Value, result.X)
	// Output: uncertified: 6.0794 at [4.00 1.00]
}
