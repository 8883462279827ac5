package lp

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
)

func dot(index []int, value, x []*big.Rat) *big.Rat {
	sum := new(big.Rat)
	for k, v := range value {
		if index != nil {
			k = index[k]
		}
		sum.Add(sum, new(big.Rat).Mul(v, x[k]))
	}
	return sum
}

// confirm checks the evidence in r against p, with no help from the solver.
func confirm(p *Problem, r *Result) error {
	all := append([]Row(nil), p.Rows...)
	for j := range p.Cost {
		all = append(all, Row{[]int{j}, []*big.Rat{big.NewRat(1, 1)}, p.Lower[j], p.Upper[j]})
	}
	for i, row := range all {
		if r.Status != Infeasible {
			if v := dot(row.Index, row.Value, r.X); row.Lower != nil && v.Cmp(row.Lower) < 0 || row.Upper != nil && v.Cmp(row.Upper) > 0 {
				return fmt.Errorf("the point misses constraint %d", i)
			}
		}
		if r.Status == Unbounded {
			if v := dot(row.Index, row.Value, r.Ray).Sign(); row.Lower != nil && v < 0 || row.Upper != nil && v > 0 {
				return fmt.Errorf("the ray leaves constraint %d", i)
			}
		}
	}
	if r.Status == Unbounded {
		if dot(nil, p.Cost, r.Ray).Sign() >= 0 {
			return errors.New("the ray does not descend")
		}
		return nil
	}
	y := append([]*big.Rat(nil), r.Duals...)
	for _, c := range p.Cost {
		if r.Status == Infeasible {
			c = new(big.Rat)
		}
		y = append(y, new(big.Rat).Set(c))
	}
	bound := new(big.Rat)
	for i, row := range all {
		if y[i].Sign() == 0 {
			continue
		}
		side := row.Lower
		if y[i].Sign() < 0 {
			side = row.Upper
		}
		if side == nil {
			return fmt.Errorf("multiplier %d uses an infinite bound", i)
		}
		bound.Add(bound, new(big.Rat).Mul(y[i], side))
		for k, j := range row.Index {
			d := y[len(p.Rows)+j]
			d.Sub(d, new(big.Rat).Mul(y[i], row.Value[k]))
		}
	}
	if r.Status == Infeasible && bound.Sign() <= 0 ||
		r.Status == Optimal && (bound.Cmp(r.Value) != 0 || dot(nil, p.Cost, r.X).Cmp(bound) != 0) {
		return fmt.Errorf("%v with value %v, but the duals prove %v", r.Status, r.Value, bound)
	}
	return nil
}

// degenerate makes a problem with many ties and every kind of bound.
func degenerate(r *rand.Rand, m, n int) *Problem {
	number := func() *big.Rat { return big.NewRat(r.Int64N(5)-2, 1+r.Int64N(5)/4*r.Int64N(4)) }
	shifted := r.IntN(2) == 0 // otherwise the origin is feasible
	bounds := func() (lower, upper *big.Rat) {
		lower = big.NewRat(-r.Int64N(3)/2, 1)
		if shifted {
			lower = number()
		}
		upper = new(big.Rat).Add(lower, big.NewRat(r.Int64N(9), 2))
		if !shifted && upper.Sign() < 0 {
			upper = new(big.Rat)
		}
		if r.IntN(3) == 0 {
			lower = nil
		}
		if r.IntN(3) == 0 {
			upper = nil
		}
		return lower, upper
	}
	p := &Problem{Rows: make([]Row, m)}
	for range n {
		lower, upper := bounds()
		p.Cost, p.Lower, p.Upper = append(p.Cost, number()), append(p.Lower, lower), append(p.Upper, upper)
	}
	for i := range p.Rows {
		row := &p.Rows[i]
		row.Lower, row.Upper = bounds()
		row.Index = r.Perm(n)[:r.IntN(n+1)]
		for range row.Index {
			row.Value = append(row.Value, number())
		}
	}
	return p
}

func TestEveryOutcomeCarriesItsEvidence(t *testing.T) {
	seen := map[Status]int{}
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 0))
		size := 7
		if seed%50 == 0 {
			size = 40
		}
		p := degenerate(r, r.IntN(size), r.IntN(size))
		guess := &Basis{make([]State, r.IntN(size+2)), make([]State, len(p.Rows))}
		for _, states := range [][]State{guess.Columns, guess.Rows} {
			for k := range states {
				states[k] = State(r.IntN(8) * r.IntN(2))
			}
		}
		for _, start := range []*Basis{nil, guess} {
			result, err := Solve(t.Context(), p, start)
			if err == nil {
				err = confirm(p, result)
			}
			if err != nil {
				t.Fatalf("seed %d, start %v: %v", seed, start, err)
			}
			seen[result.Status]++
			if again, _ := Solve(t.Context(), p, result.Basis); result.Status == Optimal && again.Pivots != 0 {
				t.Fatalf("seed %d: %d pivots from an optimal basis", seed, again.Pivots)
			}
		}
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 100 {
		t.Errorf("too few of some outcome: %v", seen)
	}
}

func rats(values ...string) (out []*big.Rat) {
	for _, v := range values {
		r, _ := new(big.Rat).SetString(v)
		out = append(out, r)
	}
	return out
}

func TestBealesExampleDoesNotCycle(t *testing.T) {
	all, zero := []int{0, 1, 2, 3}, new(big.Rat)
	p := &Problem{Cost: rats("-3/4", "150", "-1/50", "6"), Lower: rats("0", "0", "0", "0"), Rows: []Row{
		{all, rats("1/4", "-60", "-1/25", "9"), nil, zero},
		{all, rats("1/2", "-90", "-1/50", "3"), nil, zero},
		{[]int{2}, rats("1"), nil, big.NewRat(1, 1)},
	}}
	if r, err := Solve(t.Context(), p, nil); err != nil || r.Value.Cmp(big.NewRat(-1, 20)) != 0 {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestBadInput(t *testing.T) {
	for _, p := range []*Problem{
		{Cost: rats("1"), Lower: rats("1", "2")},
		{Cost: rats("1"), Rows: []Row{{Index: []int{1}, Value: rats("1")}}},
		{Cost: rats("1"), Rows: []Row{{Index: []int{0, 0}, Value: rats("1", "1")}}},
		{Cost: rats("1"), Rows: []Row{{Index: []int{0}}}},
	} {
		if _, err := Solve(t.Context(), p, nil); !errors.Is(err, ErrMalformed) {
			t.Errorf("%v: got %v", p, err)
		}
	}
	if r, err := Solve(t.Context(), &Problem{Lower: rats("1"), Upper: rats("0")}, nil); err != nil || r.Status != Infeasible {
		t.Errorf("crossed bounds: got %v, %v", r, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(ctx, &Problem{Cost: rats("1")}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

// A countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

// A stopped factorization or solve leaves numbers that mean nothing. Wherever that happens, none may come out.
func TestStoppingAtAnyMoment(t *testing.T) {
	const size = 5
	r := rand.New(rand.NewPCG(2, 0))
	number := func() *big.Rat { return big.NewRat(r.Int64N(2e17)-1e17, 1e17) }
	p := &Problem{Rows: make([]Row, size)}
	for j := range size {
		p.Cost, p.Lower, p.Upper = append(p.Cost, number()), append(p.Lower, big.NewRat(-99, 1)), append(p.Upper, big.NewRat(99, 1))
		for i, row := range p.Rows {
			p.Rows[i] = Row{append(row.Index, j), append(row.Value, number()), big.NewRat(-1, 1), big.NewRat(1, 1)}
		}
	}
	want, err := Solve(t.Context(), p, nil)
	if err != nil {
		t.Fatal(err)
	}
	allBasic := func(context.Context, *Problem, *Basis) (*Basis, int) { return &Basis{Columns: make([]State, size)}, -1 }
	for _, guide := range []Guide{nil, allBasic} {
		for polls := 0; ; polls++ {
			got, err := SolveGuided(&countdown{t.Context(), polls}, p, nil, guide)
			if errors.Is(err, context.Canceled) {
				continue
			}
			if err != nil || got.Value.Cmp(want.Value) != 0 || polls < 10*want.Pivots {
				t.Errorf("after %d polls and %d pivots: %v, %v", polls, want.Pivots, got, err)
			}
			break
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		m, n int
		den  int64
	}{{5, 10, 10}, {20, 60, 10}, {25, 50, 1e17}} {
		r := rand.New(rand.NewPCG(1, 0))
		number := func() *big.Rat { return big.NewRat(r.Int64N(2*c.den)-c.den, c.den) }
		p := &Problem{Rows: make([]Row, c.m)}
		for j := range c.n {
			p.Cost, p.Lower, p.Upper = append(p.Cost, number()), append(p.Lower, new(big.Rat)), append(p.Upper, big.NewRat(10, 1))
			for i, row := range p.Rows {
				p.Rows[i] = Row{append(row.Index, j), append(row.Value, number()), nil, big.NewRat(1, 1)}
			}
		}
		first, _ := Solve(b.Context(), p, nil)
		for _, start := range []*Basis{nil, first.Basis} {
			b.Run(fmt.Sprintf("%dx%d/warm=%v", c.m, c.n, start != nil), func(b *testing.B) {
				for b.Loop() {
					r, _ := Solve(b.Context(), p, start)
					b.ReportMetric(float64(r.Pivots), "pivots")
				}
			})
		}
	}
}
