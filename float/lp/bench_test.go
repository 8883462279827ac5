package lp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A search is a depth-first branch and bound that minimizes a concave
// quadratic. It exists to put a realistic sequence of changes to the Solver.
type search struct {
	*Solver
	linear, curve []float64 // the objective has linear[j]·x - curve[j]·x²
	products      []product
	touching      [][]int // the products in which each column occurs
	lo, hi        []float64
	relaxed       [][2]float64 // the bounds that the Solver has
	cutoff        float64
	solves        int
	stalled       int
	trees         int
	budget        int
	levels        []*level
}

// A product is the term q·x_i·x_j, relaxed by a soft row.
type product struct {
	i, j, row int
	q         float64
}

type level struct {
	lo, hi []float64
	basis  Snapshot
}

func newSearch(n int) *search {
	return &search{
		Solver: New(n), linear: make([]float64, n), curve: make([]float64, n),
		lo: make([]float64, n), hi: slices.Repeat([]float64{1}, n), touching: make([][]int, n),
		relaxed: slices.Repeat([][2]float64{{1, 0}}, n),
	}
}

func (s *search) addDense(value []float64, lo, hi float64) {
	var index []int32
	var nonzero []float64
	for j, a := range value {
		if a != 0 {
			index, nonzero = append(index, int32(j)), append(nonzero, a)
		}
	}
	s.AddRow(index, nonzero, lo, hi)
}

// relax hands the box to the Solver and returns the relaxation's constant.
func (s *search) relax(cost []float64) (constant float64) {
	for j := range cost {
		lo, hi := s.lo[j], s.hi[j]
		if cost[j] = s.linear[j]; s.curve[j] != 0 {
			cost[j] -= s.curve[j] * (lo + hi)
			constant += s.curve[j] * lo * hi
		}
		if box := [2]float64{lo, hi}; box != s.relaxed[j] {
			s.relaxed[j] = box
			s.SetBounds(j, lo, hi)
			for _, p := range s.touching[j] {
				s.envelope(s.products[p])
			}
		}
	}
	for _, p := range s.products {
		a, b := s.corner(p)
		cost[p.i] += p.q * b
		cost[p.j] += p.q * a
		constant -= p.q * a * b
	}
	for j, c := range cost {
		s.SetCost(j, c)
	}
	return constant
}

// corner returns the point at which the product's first plane touches it.
func (s *search) corner(p product) (a, b float64) {
	if s.lo[p.i] == s.hi[p.i] || s.lo[p.j] == s.hi[p.j] || p.q > 0 {
		return s.lo[p.i], s.lo[p.j]
	}
	return s.lo[p.i], s.hi[p.j]
}

// envelope charges for the excess of the product's second plane over its first.
func (s *search) envelope(p product) {
	li, hi, lj, hj := s.lo[p.i], s.hi[p.i], s.lo[p.j], s.hi[p.j]
	index := []int32{int32(p.i), int32(p.j)}
	switch {
	case li == hi || lj == hj:
		s.SetRowBounds(p.row, -inf(), inf())
	case p.q > 0:
		s.SetRow(p.row, index, []float64{hj - lj, hi - li}, -inf(), hi*hj-li*lj)
	default:
		s.SetRow(p.row, index, []float64{hj - lj, li - hi}, -inf(), li*hj-hi*lj)
	}
}

func (s *search) visit(depth int, cost []float64) {
	if s.solves >= s.budget {
		return
	}
	s.solves++
	constant := s.relax(cost)
	cutoff := s.cutoff - constant
	status := s.Solve(Limits{Cutoff: cutoff})
	s.Duals()
	if status == Stalled {
		s.stalled++
	}
	gap := cutoff - s.Objective()
	if status != Optimal || gap <= 0 {
		return
	}
	x, value, branch, worst := s.X(), 0.0, -1, 1e-9
	for j, v := range x {
		value += v * (s.linear[j] - s.curve[j]*v)
		if e := s.curve[j] * (v - s.lo[j]) * (s.hi[j] - v); e > worst {
			branch, worst = j, e
		}
		if d := s.ReducedCost(j); s.curve[j] != 0 && math.Abs(d)*(s.hi[j]-s.lo[j]) > 1.3*gap {
			if d > 0 {
				s.hi[j] = s.lo[j] + gap/d
			} else {
				s.lo[j] = s.hi[j] + gap/d
			}
			if s.hi[j]-s.lo[j] < 0.1 && s.products != nil {
				s.lo[j], s.hi[j] = v, v
			}
		}
	}
	for _, p := range s.products {
		value += p.q * x[p.i] * x[p.j]
	}
	if s.cutoff = min(s.cutoff, value-1e-6*math.Abs(value)); branch < 0 {
		return
	}
	if depth == len(s.levels) {
		s.levels = append(s.levels, &level{})
	}
	l, at := s.levels[depth], (3*x[branch]+(s.lo[branch]+s.hi[branch])/2)/4
	l.lo, l.hi = append(l.lo[:0], s.lo...), append(l.hi[:0], s.hi...)
	s.Save(&l.basis)
	s.lo[branch] = at
	s.visit(depth+1, cost)
	copy(s.lo, l.lo)
	copy(s.hi, l.hi)
	s.Restore(&l.basis)
	s.hi[branch] = at
	s.visit(depth+1, cost)
}

// tree searches from the root until it is done or has solved so many programs.
func (s *search) tree(solves int) (complete bool) {
	lo, hi := slices.Clone(s.lo), slices.Clone(s.hi)
	s.budget = s.solves + solves
	s.trees++
	s.visit(0, make([]float64, s.n))
	copy(s.lo, lo)
	copy(s.hi, hi)
	return s.solves < s.budget
}

// aim raises the cutoff from the root's bound until the tree has the given
// size, so that its nodes are like those of a search with a good incumbent.
func (s *search) aim(nodes int) {
	root := s.relax(make([]float64, s.n))
	s.Solve(Limits{Cutoff: inf()})
	root += s.Objective()
	for gap := 1e-3; gap < 1; gap *= 1.2 {
		if s.cutoff = root + gap*math.Abs(root); !s.tree(nodes) {
			return
		}
	}
}

// run repeats the search until it has solved the given number of programs.
func (s *search) run(solves int) {
	for end := s.solves + solves; s.solves < end; {
		s.tree(end - s.solves)
	}
}

// packing has m dense rows over the first n of its columns.
func packing(r *rand.Rand, m, n, extra int) *search {
	s := newSearch(n + extra)
	for range m {
		value, sum := make([]float64, n), 0.0
		for j := range value {
			value[j] = float64(r.IntN(10))
			sum += value[j]
		}
		s.addDense(value, -inf(), 0.4*sum)
	}
	return s
}

func separable(m, n int) *search {
	r := rand.New(rand.NewPCG(1, 1))
	s := packing(r, m, n, 0)
	for j := range n {
		s.linear[j], s.curve[j] = 20*r.Float64(), 25+20*r.Float64()
	}
	return s
}

// lowRank is concave in a few columns that equal dense forms of the others.
func lowRank(m, n, rank int) *search {
	r := rand.New(rand.NewPCG(2, 1))
	s := packing(r, m, n, rank)
	for j := range n {
		s.linear[j] = 80*r.Float64() - 40
	}
	for k := n; k < n+rank; k++ {
		value := make([]float64, n+rank)
		for j := range n {
			value[j] = float64(r.IntN(11) - 5)
		}
		value[k], s.lo[k], s.hi[k], s.curve[k] = -1, -1.3*float64(n), 1.3*float64(n), 1
		s.addDense(value, 0, 0)
	}
	return s
}

func mcCormick(m, n int, density float64) *search {
	r := rand.New(rand.NewPCG(3, 1))
	s := newSearch(n)
	for range m {
		value, sum := make([]float64, n), 0.0
		for j := range value {
			if r.Float64() < 0.4 {
				value[j] = 6*r.Float64() - 2
				sum += math.Abs(value[j])
			}
		}
		s.addDense(value, -inf(), 0.2*sum)
	}
	for i := range n {
		s.linear[i] = 4 * r.Float64()
		for j := range i {
			if r.Float64() < density {
				p := product{i, j, s.AddRow(nil, nil, 0, 0), r.NormFloat64()}
				s.SetPenalty(p.row, math.Abs(p.q))
				s.touching[i], s.touching[j] = append(s.touching[i], len(s.products)), append(s.touching[j], len(s.products))
				s.products = append(s.products, p)
			}
		}
		s.curve[i] = (2 + r.Float64()) * math.Sqrt(density*float64(n))
	}
	return s
}

// transport ships from plants, whose costs are concave, to customers.
func transport(plants, customers, routes int) *search {
	r := rand.New(rand.NewPCG(4, 1))
	s := newSearch(plants + customers*routes)
	index, value := make([][]int32, plants), make([][]float64, plants)
	capacity := 10 * float64(customers) / float64(plants)
	for c := range customers {
		var served []int32
		demand := float64(1 + r.IntN(9))
		for t, p := range r.Perm(plants)[:routes] {
			j := plants + c*routes + t
			s.linear[j], s.hi[j] = float64(1+r.IntN(50)), demand
			served, index[p], value[p] = append(served, int32(j)), append(index[p], int32(j)), append(value[p], 1)
		}
		s.AddRow(served, slices.Repeat([]float64{1}, routes), demand, demand)
	}
	for p := range plants {
		s.hi[p], s.linear[p], s.curve[p] = capacity, 40+10*r.Float64(), 20/capacity
		s.AddRow(append(index[p], int32(p)), append(value[p], -1), 0, 0)
	}
	return s
}

// banded has sparse rows, each over columns that lie near one another.
func banded(m, n int) *search {
	r := rand.New(rand.NewPCG(5, 1))
	s := newSearch(n)
	for i := range m {
		var index []int32
		var value []float64
		for _, t := range r.Perm(30)[:4] {
			index, value = append(index, int32((i*n/m+t)%n)), append(value, 1+3*r.Float64())
		}
		s.AddRow(index, value, -inf(), 3+2*r.Float64())
	}
	for j := range n {
		s.linear[j], s.curve[j] = -1-r.Float64(), r.Float64()
	}
	return s
}

func report(b *testing.B, s *Solver, before int) {
	pivots := float64(s.Iterations() - before)
	b.ReportMetric(pivots/float64(b.N), "pivots/op")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/max(pivots, 1), "ns/pivot")
}

// BenchmarkSearch times a node: the changes, Save or Restore, Solve and Duals.
func BenchmarkSearch(b *testing.B) {
	for _, c := range []struct {
		name string
		make func() *search
	}{
		{"separable-10x30", func() *search { return separable(10, 30) }},
		{"separable-15x100", func() *search { return separable(15, 100) }},
		{"lowrank-60x210", func() *search { return lowRank(50, 200, 10) }},
		{"mccormick-20x40+300", func() *search { return mcCormick(20, 40, 0.4) }},
		{"mccormick-25x50+800", func() *search { return mcCormick(25, 50, 0.65) }},
		{"transport-130x3030", func() *search { return transport(30, 100, 30) }},
		{"banded-255x150", func() *search { return banded(255, 150) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			s := c.make()
			s.aim(1000)
			before := s.Iterations()
			b.ResetTimer()
			s.run(b.N)
			if report(b, s.Solver, before); s.stalled > 0 {
				b.Errorf("%d programs stalled", s.stalled)
			}
		})
	}
}

// BenchmarkCold times the first Solve of a large sparse program.
func BenchmarkCold(b *testing.B) {
	for _, c := range []struct {
		name string
		make func() *search
	}{
		{"transport-130x3030", func() *search { return transport(30, 100, 30) }},
		{"transport-1300x30300", func() *search { return transport(300, 1000, 30) }},
		{"banded-2000x3000", func() *search { return banded(2000, 3000) }},
		{"banded-20000x30000", func() *search { return banded(20000, 30000) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			s := c.make()
			s.relax(make([]float64, s.n))
			for b.Loop() {
				s.Reset()
				if status := s.Solve(Limits{Cutoff: inf()}); status != Optimal {
					b.Fatal(status)
				}
			}
			report(b, s.Solver, 0)
		})
	}
}

// BenchmarkRanges minimizes and maximizes one column after another.
func BenchmarkRanges(b *testing.B) {
	for _, c := range []struct {
		name string
		s    *search
	}{
		{"30x110", lowRank(20, 100, 10)}, {"60x210", lowRank(50, 200, 10)}, {"separable-15x100", separable(15, 100)},
		{"banded-255x150", banded(255, 150)}, {"transport-130x3030", transport(30, 100, 30)},
	} {
		b.Run(c.name, func(b *testing.B) {
			s := c.s
			s.relax(make([]float64, s.n))
			for j := range s.n {
				s.SetCost(j, 0)
			}
			before := s.Iterations()
			for t := 0; b.Loop(); t++ {
				j := (s.n - 10 + t%20) % s.n
				s.SetCost(j, float64(t/20%2*2-1))
				if status := s.Solve(Limits{Cutoff: inf()}); status != Optimal {
					b.Fatal(status)
				}
				s.SetCost(j, 0)
			}
			report(b, s.Solver, before)
		})
	}
}
