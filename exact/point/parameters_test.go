package point

import (
	"testing"

	"example.org/certify/internal/trusted/dyadic"
)

// The demand, the quality and both capacities are all tight at the guess, with only two flows to meet them.
func TestFixingOneFactorLeavesALinearProgram(t *testing.T) {
	f := finder(t, `var p >= 0, <= 1; var q >= 0, <= 1; var u >= 0, <= 10; var v >= 0, <= 10; var w >= 0; minimize z: -u - v;
		s.t. shares: p + q = 1; s.t. blend: p*u + p*v = w; s.t. first: w <= 7/3; s.t. second: q*u + q*v <= 14/3; s.t. demand: u + v <= 7;`)
	g, err := f.newGuess(rats("0.33333334 0.66666668 3.00000002 4.00000001 2.33333335"))
	if err != nil {
		t.Fatal(err)
	}
	tol := dyadic.Number{M: 1, E: -30}
	p, err := f.byParameters(t.Context(), g, tol, false)
	if err != nil || p.Witness != nil || !g.within(p.X, dyadic.Number{M: 1, E: -20}) {
		t.Fatalf("got %s and %v, want a rational point near the guess", show(p.X), err)
	}
	if _, err := f.system.Evaluate(p.X); err != nil {
		t.Error(err)
	}

	f = finder(t, `var x >= 1, <= 2; var y; minimize z: x + y^2; s.t. a: y = exp(x);`)
	if g, _ = f.newGuess(rats("1.5 4.48168907")); g == nil {
		t.Fatal("no guess")
	}
	if p, err := f.byParameters(t.Context(), g, tol, false); err == nil {
		t.Errorf("got the point %s, where every one is irrational", show(p.X))
	}
}

// The flow is in more products than either proportion, but only one value of it meets the rows.
func TestFixingTheProportionsLetsTheFlowFollow(t *testing.T) {
	f := finder(t, `var p >= 0, <= 1; var q >= 0, <= 1; var flow >= 0, <= 10; minimize z: p;
		s.t. shares: p + q = 1; s.t. first: p*flow = 1.000000123457; s.t. second: q*flow = 3.000000370371;`)
	g, err := f.newGuess(rats("0.25 0.75 4.0000005"))
	if err != nil {
		t.Fatal(err)
	}
	for _, shares := range []bool{false, true} {
		if p, err := f.byParameters(t.Context(), g, dyadic.Number{M: 1, E: -30}, shares); (err == nil) != shares {
			t.Errorf("with shares %v: got %s and %v", shares, show(p.X), err)
		}
	}
}
