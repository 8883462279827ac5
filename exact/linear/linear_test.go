package linear

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

type entries func(r *rand.Rand) *big.Rat

func small(r *rand.Rand) *big.Rat { return big.NewRat(r.Int64N(19)-9, 1) }

func decimal(r *rand.Rand) *big.Rat { return big.NewRat(r.Int64N(2e17)-1e17, 1e17) }

func sparse(r *rand.Rand) *big.Rat {
	if r.IntN(3) > 0 {
		return new(big.Rat)
	}
	return big.NewRat(r.Int64N(7)-3, 1+r.Int64N(3))
}

func long(r *rand.Rand) *big.Rat { return big.NewRat(r.Int64()-1<<62, 1+r.Int64N(1<<r.IntN(62))) }

// unlucky makes matrices that lose rank modulo the first prime.
func unlucky(r *rand.Rand) *big.Rat {
	return big.NewRat(int64(firstPrime)*(r.Int64N(3)-1)+r.Int64N(2), 1)
}

var kinds = []entries{small, decimal, sparse, long, unlucky}

func matrix(r *rand.Rand, m, n int, entry entries) [][]*big.Rat {
	a := make([][]*big.Rat, m)
	for i := range a {
		for range n {
			a[i] = append(a[i], entry(r))
		}
	}
	return a
}

func dot(a, b []*big.Rat) *big.Rat {
	sum := new(big.Rat)
	for i := range a {
		sum.Add(sum, new(big.Rat).Mul(a[i], b[i]))
	}
	return sum
}

func column(a [][]*big.Rat, j int) (c []*big.Rat) {
	for _, row := range a {
		c = append(c, row[j])
	}
	return c
}

// gauss lists the rows that are independent of those before them.
func gauss(a [][]*big.Rat) (rows []int) {
	var done [][]*big.Rat
	nonzero := func(v *big.Rat) bool { return v.Sign() != 0 }
	for i, row := range a {
		row = slices.Clone(row)
		for _, d := range done {
			j := slices.IndexFunc(d, nonzero)
			f := new(big.Rat).Quo(row[j], d[j])
			for k := range row {
				row[k] = new(big.Rat).Sub(row[k], new(big.Rat).Mul(f, d[k]))
			}
		}
		if slices.ContainsFunc(row, nonzero) {
			done, rows = append(done, row), append(rows, i)
		}
	}
	return rows
}

func TestSolvesSatisfyTheirSystems(t *testing.T) {
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := r.IntN(8)
		a, b := matrix(r, n, n, kinds[seed%5]), matrix(r, 1, n, kinds[r.IntN(5)])[0]
		f, err := Factor(Rows(a))
		if singular := len(gauss(a)) < n; errors.Is(err, ErrSingular) != singular {
			t.Fatalf("seed %d: singular = %v, but the error is %v", seed, singular, err)
		} else if singular {
			continue
		}
		x, y := f.Solve(Integers(b)).Rats(), f.SolveTransposed(Integers(b)).Rats()
		for i := range n {
			if dot(a[i], x).Cmp(b[i]) != 0 || dot(column(a, i), y).Cmp(b[i]) != 0 {
				t.Fatalf("seed %d: equation %d fails", seed, i)
			}
			if reduced := new(big.Rat).SetFrac(x[i].Num(), x[i].Denom()); reduced.String() != x[i].String() {
				t.Fatalf("seed %d: %v is not in lowest terms", seed, x[i])
			}
		}
	}
}

func TestFactorRefusesOtherShapes(t *testing.T) {
	one := big.NewInt(1)
	for _, row := range []Row{{Index: []int{1}, Value: []*big.Int{one}}, {Index: []int{0}}, {Index: []int{0}, Value: []*big.Int{{}}}} {
		if _, err := Factor([]Row{row}); !errors.Is(err, ErrShape) {
			t.Errorf("%v: got %v", row, err)
		}
	}
}

// product returns u·v', whose rank is at most their width.
func product(u, v [][]*big.Rat) [][]*big.Rat {
	a := make([][]*big.Rat, len(u))
	for i := range u {
		for j := range v {
			a[i] = append(a[i], dot(u[i], v[j]))
		}
	}
	return a
}

func TestIndependentFollowsThePreference(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 0))
		m, n, k := 1+r.IntN(6), 1+r.IntN(6), r.IntN(6)
		a := product(matrix(r, m, k, sparse), matrix(r, n, k, kinds[seed%5]))
		if got, want := Rank(Rows(a), n), len(gauss(a)); got != want {
			t.Fatalf("seed %d: rank %d, want %d", seed, got, want)
		}
		prefer := r.Perm(n)[:1+r.IntN(n)]
		var byColumn, byRow [][]*big.Rat
		for _, j := range prefer {
			byColumn = append(byColumn, column(a, j))
		}
		for i := range m {
			byRow = append(byRow, column(byColumn, i))
		}
		var want []int
		for _, at := range gauss(byColumn) {
			want = append(want, prefer[at])
		}
		rows, columns := Independent(Rows(a), n, prefer)
		if _, err := Factor(Submatrix(Rows(a), n, rows, columns)); err != nil || len(rows) != len(want) {
			t.Fatalf("seed %d: %v × %v: %v, want rank %d", seed, rows, columns, err, len(want))
		}
		slices.Sort(columns)
		slices.Sort(want)
		if seed%5 != 4 && (!slices.Equal(rows, gauss(byRow)) || !slices.Equal(columns, want)) {
			t.Fatalf("seed %d: got %v × %v, want %v × %v", seed, rows, columns, gauss(byRow), want)
		}
	}
}

func symmetric(r *rand.Rand, n int, entry entries) [][]*big.Rat {
	if r.IntN(2) == 0 {
		u := matrix(r, n, r.IntN(n+3), entry)
		q := product(u, u)
		q[0][0].Add(q[0][0], big.NewRat(r.Int64N(3)-1, 1e18)) // barely definite, or barely not
		return q
	}
	q := matrix(r, n, n, entry)
	for i := range q {
		for j := range i {
			q[i][j] = q[j][i]
		}
	}
	return q
}

func TestSquaresAddUpAndTellIfSemidefinite(t *testing.T) {
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := 1 + r.IntN(6)
		q := symmetric(r, n, kinds[seed%3])
		if seed%2 == 0 {
			for _, row := range symmetricHalf(q) {
				for _, v := range row {
					v.Neg(v)
				}
			}
		}
		var forms [][]*big.Rat
		var weights []*big.Rat
		count := map[int]int{}
		for _, s := range Squares(q) {
			forms, weights = append(forms, s.Form), append(weights, s.Weight)
			count[s.Weight.Sign()]++
			if slices.ContainsFunc(s.Form, func(v *big.Rat) bool { return v.Num().CmpAbs(v.Denom()) > 0 }) {
				t.Fatalf("seed %d: the form %v has an entry above 1", seed, s.Form)
			}
		}
		if len(gauss(forms)) != len(forms) || len(gauss(q)) != len(forms) {
			t.Fatalf("seed %d: %d forms for rank %d", seed, len(forms), len(gauss(q)))
		}
		for i := range n {
			weighted := column(forms, i)
			for k, w := range weights {
				weighted[k] = new(big.Rat).Mul(w, weighted[k])
			}
			for j := range n {
				if got := dot(weighted, column(forms, j)); got.Cmp(q[i][j]) != 0 {
					t.Fatalf("seed %d: entry %d, %d is %v, want %v", seed, i, j, got, q[i][j])
				}
			}
		}
		if up, down := Semidefinite(q, 1), Semidefinite(q, -1); up != (count[-1] == 0) || down != (count[1] == 0) {
			t.Fatalf("seed %d: semidefinite upwards %t and downwards %t, but the weights' signs are %v", seed, up, down, count)
		}
	}
}

// symmetricHalf returns each distinct entry of q once.
func symmetricHalf(q [][]*big.Rat) (half [][]*big.Rat) {
	for i := range q {
		for j := range i {
			q[j][i] = q[i][j]
		}
		half = append(half, q[i][:i+1])
	}
	return half
}

func BenchmarkSolve(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 0))
	banded := make([]Row, 1000)
	for i := range banded {
		banded[i] = NewRow([]int{i, max(i-1-r.IntN(200), 0)}[:min(i+1, 2)], []*big.Rat{big.NewRat(1+r.Int64N(3), 1), small(r)}[:min(i+1, 2)])
	}
	for _, a := range [][]Row{Rows(matrix(r, 5, 5, small)), Rows(matrix(r, 20, 20, small)), Rows(matrix(r, 60, 60, decimal)), banded} {
		rhs := Integers(matrix(r, 1, len(a), small)[0])
		b.Run(fmt.Sprint(len(a)), func(b *testing.B) {
			for b.Loop() {
				f, err := Factor(a)
				if err != nil {
					b.Fatal(err)
				}
				f.Solve(rhs).Rats()
			}
		})
	}
}

func BenchmarkSymmetric(b *testing.B) {
	u := matrix(rand.New(rand.NewPCG(1, 0)), 50, 60, func(r *rand.Rand) *big.Rat { return big.NewRat(r.Int64N(2e8)-1e8, 1e8) })
	q := product(u, u)
	b.Run("squares", func(b *testing.B) {
		for b.Loop() {
			Squares(q)
		}
	})
	b.Run("semidefinite", func(b *testing.B) {
		for b.Loop() {
			Semidefinite(q, 1)
		}
	})
}
