package polytope_test

import (
	"math"
	"slices"
	"testing"

	"example.org/certify/float/polytope"
)

func TestToleranceDecidesAShallowCut(t *testing.T) {
	for tolerance, want := range map[float64]int{polytope.DefaultTolerance: 4, 1e-14: 5} {
		p, err := polytope.Box([]float64{0, 0}, []float64{1, 1})
		if err != nil {
			t.Fatal(err)
		}
		p.Tolerance = tolerance
		if _, err := p.Cut(t.Context(), polytope.HalfSpace{A: []float64{1, 1}, B: 2 - 1e-11}); err != nil || p.Len() != want {
			t.Errorf("tolerance %g: %d vertices, want %d (%v)", tolerance, p.Len(), want, err)
		}
	}
}

func TestCutOfASimplex(t *testing.T) {
	p, err := polytope.Simplex([]float64{0, 0}, 2)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := p.Cut(t.Context(), polytope.HalfSpace{A: []float64{math.NaN(), 0}}); err == nil {
		t.Error("NaN was accepted")
	}
	if _, err := p.Cut(t.Context(), polytope.HalfSpace{A: []float64{2, 0}, B: 1}); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(p.Vertex(3), []float64{0.5, 1.5}) || !slices.Equal(p.Tight(3), []int{2, 3}) {
		t.Errorf("the last vertex is %v, on rows %v", p.Vertex(3), p.Tight(3))
	}
}
