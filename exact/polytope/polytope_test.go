package polytope_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"example.org/certify/exact/polytope"
)

func rats(values ...int64) []*big.Rat {
	x := make([]*big.Rat, len(values))
	for j, v := range values {
		x[j] = big.NewRat(v, 1)
	}
	return x
}

func cube(t *testing.T, n int) *polytope.Polytope {
	t.Helper()
	p, err := polytope.Box(rats(make([]int64, n)...), rats(slices.Repeat([]int64{1}, n)...))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func cut(t *testing.T, p *polytope.Polytope, b int64, a ...int64) polytope.Change {
	t.Helper()
	change, err := p.Cut(t.Context(), polytope.HalfSpace{A: rats(a...), B: big.NewRat(b, 1)})
	if err != nil {
		t.Fatal(err)
	}
	return change
}

func ExamplePolytope_Cut() {
	p, _ := polytope.Simplex(rats(0, 0), big.NewRat(2, 1))
	change, _ := p.Cut(context.Background(), polytope.HalfSpace{A: rats(2, 0), B: big.NewRat(1, 1)})
	fmt.Println("dropped", change.Dropped)
	for v := range p.Len() {
		fmt.Println(p.Vertex(v), p.Tight(v))
	}
	// Output:
	// dropped [1]
	// [0/1 0/1] [0 1]
	// [0/1 2/1] [0 2]
	// [1/2 0/1] [1 3]
	// [1/2 3/2] [2 3]
}

// The cube loses a corner and is then flattened to its base, which the corner's plane touches at one vertex.
func TestRemark6(t *testing.T) {
	p := cube(t, 3)
	cut(t, p, 2, 1, 1, 1)
	if p.Len() != 7 || p.Redundant() != nil {
		t.Fatalf("%d vertices, redundant rows %v", p.Len(), p.Redundant())
	}
	change := cut(t, p, 0, 0, 0, 1)
	if !change.Face || p.Len() != 4 || !slices.Equal(change.Redundant, []int{5}) {
		t.Errorf("%d vertices after %+v", p.Len(), change)
	}
	if !slices.Equal(p.Redundant(), []int{5, 6}) || !slices.Equal(p.Equalities(), []int{4, 7}) {
		t.Errorf("redundant %v, equalities %v", p.Redundant(), p.Equalities())
	}
}

func TestProposition4(t *testing.T) {
	p := cube(t, 2)
	if got := cut(t, p, 1, 1, 1).Redundant; !slices.Equal(got, []int{1, 3}) {
		t.Errorf("the diagonal makes %v redundant", got)
	}
	if got := cut(t, p, 2, 2, 2).Redundant; !slices.Equal(got, []int{5}) {
		t.Errorf("its copy makes %v redundant", got)
	}
	if cut(t, p, -1, 0, 0); p.Len() != 0 {
		t.Errorf("0 ≤ -1 leaves %d vertices", p.Len())
	}
}

func TestFailedCutAndCloneLeaveThePolytope(t *testing.T) {
	p := cube(t, 3)
	cut(t, p.Clone(), 1, 1, 1, 1)
	p.MaxVertices = 9
	h := polytope.HalfSpace{A: rats(2, 2, 2), B: big.NewRat(5, 1)}
	if _, err := p.Cut(t.Context(), h); !errors.Is(err, polytope.ErrTooLarge) {
		t.Errorf("past the limit: %v", err)
	}
	if _, err := p.Cut(t.Context(), polytope.HalfSpace{}); err == nil {
		t.Error("a short row was accepted")
	}
	if p.Len() != 8 || p.Rows() != 6 {
		t.Errorf("%d vertices, %d rows", p.Len(), p.Rows())
	}
}

// Small coefficients make most vertices degenerate. The larger dimension brings in the search tree.
func TestCutCrossesTheEdgesOfTheRankTest(t *testing.T) {
	for seed := range uint64(24) {
		random, n, cuts := rand.New(rand.NewPCG(seed, 0)), 4, 6
		if seed == 0 {
			n, cuts = 8, 1
		}
		p := cube(t, n)
		for range cuts {
			a := make([]int64, n)
			for j := range a {
				a[j] = random.Int64N(5) - 2
			}
			before := p.Clone()
			change := cut(t, p, int64(cuts/4), a...)
			var want []polytope.Edge
			for _, v := range change.Dropped {
				for k, u := range change.Kept {
					edge := before.AdjacentByRank(u, v)
					if edge != before.Adjacent(u, v) {
						t.Fatalf("seed %d: the edge tests differ on %d and %d", seed, u, v)
					}
					if edge && !slices.Contains(p.Tight(k), change.Row) {
						want = append(want, polytope.Edge{Inside: u, Outside: v})
					}
				}
			}
			if !slices.Equal(change.Crossed, want) {
				t.Fatalf("seed %d: crossed %v, want %v", seed, change.Crossed, want)
			}
		}
	}
}
