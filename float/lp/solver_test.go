package lp

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"
)

func unlimited() Limits { return Limits{Cutoff: inf()} }

func all(n int) []int32 {
	index := make([]int32, n)
	for j := range index {
		index[j] = int32(j)
	}
	return index
}

// standard returns min cost·x over x ≥ 0 and rows of the form a·x ≤ b, with b last.
func standard(cost []float64, rows ...[]float64) *mirror {
	m := newMirror(len(cost))
	for j, c := range cost {
		m.setBounds(j, 0, inf())
		m.setCost(j, c)
	}
	for _, r := range rows {
		m.add(all(m.n), r[:m.n], -inf(), r[m.n])
	}
	return m
}

func (m *mirror) expect(t *testing.T, want Status, objective float64) {
	t.Helper()
	status := m.Solve(unlimited())
	if got := m.Objective(); status != want || got != objective && !(math.Abs(got-objective) <= 1e-12*math.Abs(objective)) {
		t.Fatalf("%v at %v, want %v at %v", status, got, want, objective)
	}
	if err := m.check(status, inf()); err != nil {
		t.Fatal(err)
	}
}

func TestCyclingExamples(t *testing.T) {
	beale := standard([]float64{-0.75, 150, -0.02, 6},
		[]float64{0.25, -60, -0.04, 9, 0}, []float64{0.5, -90, -0.02, 3, 0}, []float64{0, 0, 1, 0, 1})
	beale.expect(t, Optimal, -0.05)
	kuhn := standard([]float64{-2, -3, 1, 12},
		[]float64{-2, -9, 1, 9, 0}, []float64{1.0 / 3, 1, -1.0 / 3, -2, 0}, []float64{2, 3, -1, -12, 2})
	kuhn.expect(t, Optimal, -2)
}

func TestKleeMintyCube(t *testing.T) {
	const n = 14
	cost, rows := make([]float64, n), make([][]float64, n)
	for i := range n {
		cost[i], rows[i] = -math.Ldexp(1, n-1-i), make([]float64, n+1)
		for j := range i {
			rows[i][j] = math.Ldexp(1, i-j+1)
		}
		rows[i][i], rows[i][n] = 1, math.Pow(5, float64(i+1))
	}
	standard(cost, rows...).expect(t, Optimal, -math.Pow(5, n))
}

func TestAssignmentIsSolvedDespiteTies(t *testing.T) {
	const n = 70
	m, ones := newMirror(n*n), slices.Repeat([]float64{1}, n)
	for i := range n {
		var row, column []int32
		for j := range n {
			m.setBounds(i*n+j, 0, inf())
			m.setCost(i*n+j, -float64((i+2*j)%5/4))
			row, column = append(row, int32(i*n+j)), append(column, int32(j*n+i))
		}
		m.add(row, ones, 1, 1)
		m.add(column, ones, 1, 1)
	}
	m.expect(t, Optimal, -n)
}

func TestEachStatus(t *testing.T) {
	m := standard([]float64{-1, -1}, []float64{1, -1, 1})
	m.expect(t, Unbounded, -inf())
	ceiling := m.add(all(2), []float64{1, 2}, -inf(), 4)
	m.expect(t, Optimal, -3)
	floor := m.add(all(2), []float64{1, 1}, 5, inf())
	m.expect(t, Infeasible, inf())
	m.setPenalty(floor, 2)
	m.expect(t, Optimal, 1)
	if m.RowState(floor) != Basic || m.RowState(ceiling) != AtUpper {
		t.Errorf("row states %v and %v", m.RowState(floor), m.RowState(ceiling))
	}
	m.remove(floor)
	if id := m.add(nil, nil, 1, 2); id != floor {
		t.Errorf("the new row is %d, want the vacant %d", id, floor)
	}
	m.expect(t, Infeasible, inf())
	newMirror(0).expect(t, Optimal, 0)
}

func TestDistantBoundsCostNoAccuracy(t *testing.T) {
	m := newMirror(3)
	for j := range 3 {
		m.SetBounds(j, -1e30, 1e30)
	}
	m.setCost(0, 1)
	m.add(all(3), []float64{1, 1, 1}, 0.3, inf())
	m.add(all(3), []float64{1, -1, -1}, 0.1, inf())
	m.expect(t, Optimal, 0.2)
	if m.SetCost(0, -1); m.Solve(unlimited()) != Optimal || m.X()[0] != 1e30 {
		t.Errorf("x = %v, want the distant bound", m.X())
	}
}

func TestRepeatedIndicesAdd(t *testing.T) {
	for _, n := range []int{1, 100} { // a dense row, and a sparse one
		m := newMirror(n)
		m.setCost(0, -1)
		m.add([]int32{0, 0}, []float64{1, 3}, -inf(), 2)
		m.expect(t, Optimal, -0.5)
	}
}

func TestBadInput(t *testing.T) {
	for name, c := range map[string]struct {
		spoil, mend func(*Solver)
		want        Status
	}{
		"crossed bounds": {func(s *Solver) { s.SetBounds(0, 2, 1) }, func(s *Solver) { s.SetBounds(0, 0, 9) }, Infeasible},
		"NaN bound":      {func(s *Solver) { s.SetBounds(0, math.NaN(), 1) }, func(s *Solver) { s.SetBounds(0, 0, 9) }, Stalled},
		"infinite cost":  {func(s *Solver) { s.SetCost(0, inf()) }, func(s *Solver) { s.SetCost(0, -1) }, Stalled},
		"NaN element": {
			func(s *Solver) { s.SetRow(0, all(1), []float64{math.NaN()}, 0, 1) },
			func(s *Solver) { s.SetRow(0, all(1), []float64{1}, 0, 1) }, Stalled,
		},
		"no such column":   {func(s *Solver) { s.AddRow([]int32{7}, []float64{1}, 0, 1) }, nil, Stalled},
		"no such row":      {func(s *Solver) { s.RemoveRow(1) }, nil, Stalled},
		"unequal lengths":  {func(s *Solver) { s.AddRow(all(1), nil, 0, 1) }, nil, Stalled},
		"negative penalty": {func(s *Solver) { s.SetPenalty(0, -1) }, nil, Stalled},
	} {
		m := standard([]float64{-1}, []float64{1, 1})
		m.expect(t, Optimal, -1)
		if c.spoil(m.Solver); m.Solve(unlimited()) != c.want {
			t.Errorf("%s: %v, want %v", name, m.status, c.want)
		}
		if c.mend != nil {
			c.mend(m.Solver)
			m.expect(t, Optimal, -1)
		}
	}
}

// Numbers from the whole range of float64 may stall the Solver, but no more.
func TestExtremeNumbersDoNoLastingHarm(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 2))
		number := func() float64 { return r.NormFloat64() * math.Pow(10, float64(r.IntN(3)*(r.IntN(309)-154))) }
		m := newMirror(4)
		for range 12 {
			j := r.IntN(4)
			m.setBounds(j, -math.Abs(number()), math.Abs(number()))
			m.setCost(j, number())
			i := m.add(all(4), []float64{number(), number(), number(), number()}, number(), inf())
			if r.IntN(3) == 0 {
				m.setPenalty(i, math.Abs(number()))
			}
			m.Solve(unlimited())
			m.Duals()
			m.tableauMultipliers(j)
		}
		for i := range m.rows {
			m.remove(i)
		}
		for j := range 4 {
			m.setBounds(j, 1, 2)
			m.setCost(j, 0)
		}
		if status := m.Solve(unlimited()); status != Optimal {
			t.Fatalf("seed %d: a box is %v", seed, status)
		}
	}
}

func TestAgreesWithGonum(t *testing.T) {
	compared := 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 3))
		n, k := 2+r.IntN(10), 1+r.IntN(8)
		cost, rows, a, b := make([]float64, n+k), make([][]float64, k), mat.NewDense(k, n+k, nil), make([]float64, k)
		for i := range rows {
			for j := range n {
				cost[j] = r.NormFloat64()
				a.Set(i, j, r.NormFloat64()+0.5)
			}
			a.Set(i, n+i, 1)
			b[i] = r.NormFloat64() + 0.5
			rows[i] = append(mat.Row(nil, i, a)[:n], b[i])
		}
		want := Optimal
		value, _, err := gonum.Simplex(cost, a, b, 1e-10, nil)
		switch {
		case errors.Is(err, gonum.ErrInfeasible):
			want = Infeasible
		case errors.Is(err, gonum.ErrUnbounded):
			want = Unbounded
		case err != nil:
			continue
		}
		compared++
		m := standard(cost[:n], rows...)
		if got := m.Solve(unlimited()); got != want || got == Optimal && math.Abs(m.Objective()-value) > 1e-8*(1+math.Abs(value)) {
			t.Errorf("seed %d: %v at %v, but gonum finds %v at %v", seed, got, m.Objective(), want, value)
		}
	}
	if compared < 250 {
		t.Errorf("gonum solved only %d problems", compared)
	}
}

// Outer approximation of a sum of squares makes rows that are ever closer to
// parallel, over columns of very different sizes, beside big-M rows.
func TestTangentRowsConverge(t *testing.T) {
	for seed := range uint64(10 * *seedFactor) {
		r := rand.New(rand.NewPCG(seed, 4))
		const n = 12
		m, size, share := newMirror(3*n), make([]float64, n), make([]float64, n)
		for j := range n {
			size[j] = math.Pow(10, float64(r.IntN(7)-2))
			share[j] = 1 / size[j]
			m.size[j], m.size[n+j] = size[j], size[j]*size[j]
			m.setBounds(j, 0, 10*size[j])
			m.setBounds(n+j, 0, inf())
			m.setCost(n+j, share[j]*share[j])
			m.setBounds(2*n+j, 0, 1)
			m.add([]int32{int32(j), int32(2*n + j)}, []float64{1, -1e4 * size[j]}, -inf(), 0)
		}
		m.add(all(n), share, n, n)
		for round := range 60 {
			if err := m.check(m.Solve(unlimited()), inf()); err != nil {
				t.Errorf("seed %d, round %d: %v", seed, round, err)
				break
			}
			x := slices.Clone(m.X())
			for i := n + 1; i < len(m.rows); i++ {
				if m.rows[i].live && m.RowState(i) == Basic && r.IntN(40) == 0 && round < 30 {
					m.remove(i)
				}
			}
			for j := range n {
				m.add([]int32{int32(j), int32(n + j)}, []float64{2 * x[j], -1}, -inf(), x[j]*x[j])
			}
		}
		if math.Abs(m.Objective()-n) > 1e-5 {
			t.Errorf("seed %d: the bound is %v, want %v", seed, m.Objective(), n)
		}
	}
}

func TestBasicReducedCostsVanish(t *testing.T) {
	f := newFuzzer(shape{columns: 120, rows: 60, perRow: 120}, 1)
	for step := range 500 {
		for range 10 {
			j := f.IntN(f.n)
			f.setCost(j, f.number())
		}
		if status := f.Solve(unlimited()); status != Optimal {
			t.Fatalf("step %d: %v", step, status)
		}
		d, size := slices.Clone(f.cost), 0.0
		rows, y := f.Duals()
		for k, i := range rows {
			for e, j := range f.mirror.rows[i].index {
				term := y[k] * f.mirror.rows[i].value[e]
				d[j], size = d[j]-term, max(size, math.Abs(term))
			}
		}
		for j, v := range d {
			if f.ColumnState(j) == Basic && math.Abs(v) > 1e-13*size {
				t.Fatalf("step %d: column %d is basic with the reduced cost %g", step, j, v)
			}
		}
	}
}

func TestSearchesRepeatExactlyAndAllocateNothing(t *testing.T) {
	for name, build := range map[string]func() *search{
		"dense":  func() *search { return separable(10, 40) },
		"soft":   func() *search { return mcCormick(10, 24, 0.7) },
		"sparse": func() *search { return transport(20, 80, 10) },
	} {
		a, b := build(), build()
		a.aim(100)
		b.aim(100)
		if a.Iterations() != b.Iterations() || !slices.Equal(a.X(), b.X()) || a.stalled > 0 {
			t.Errorf("%s: %d and %d iterations, %d stalled", name, a.Iterations(), b.Iterations(), a.stalled)
		}
		const nodes = 200
		a.run(5 * nodes)
		before := a.trees
		// Each tree makes three slices of its own; buffers may still grow now and then.
		if got := testing.AllocsPerRun(1, func() { a.run(nodes) }); got > float64(3*(a.trees-before)+nodes/20) {
			t.Errorf("%s: %v allocations in %d nodes", name, got, nodes)
		}
	}
}

func TestSnapshotMovesToAnotherSolver(t *testing.T) {
	sh := shape{columns: 40, rows: 20, perRow: 40}
	from, to := newFuzzer(sh, 1), newFuzzer(sh, 1)
	if status := from.Solve(unlimited()); status != Optimal || from.Iterations() == 0 {
		t.Fatalf("%v after %d iterations", status, from.Iterations())
	}
	var basis Snapshot
	from.Save(&basis)
	to.Restore(&basis)
	if to.expect(t, Optimal, from.Objective()); to.Iterations() != 0 {
		t.Errorf("%d iterations from an optimal basis", to.Iterations())
	}
	bare := newMirror(from.n)
	bare.Restore(&basis)
	bare.expect(t, Optimal, 0)
}

// Copies of rows, equations among them, that differ in the seventh digit make
// kernels that are close to singular. A failure must be rare.
func TestNearlyParallelRows(t *testing.T) {
	solves, failures := 0, 0
	for seed := range uint64(40 * *seedFactor) {
		f := newFuzzer(shape{columns: 20, rows: 20, perRow: 8, open: 0.2, spread: 3, whole: seed%2 == 0}, seed)
		for range 40 {
			r := f.mirror.rows[f.IntN(len(f.mirror.rows))]
			value, shift := slices.Clone(r.value), 0.0
			for k, j := range r.index {
				e := 1e-6 * value[k] * f.NormFloat64()
				value[k], shift = value[k]+e, shift+e*f.point[j]
			}
			f.add(r.index, value, r.lo+shift, r.hi+shift)
			f.mutate()
			if solves++; f.check(f.Solve(unlimited()), inf()) != nil {
				failures++
			}
		}
	}
	if failures > solves/200 {
		t.Errorf("%d of %d solves failed", failures, solves)
	}
}
