package solve_test

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/task/solve"
	"example.org/certify/internal/task/solve/solvetest"
)

// separable returns a concave quadratic over a box, with dense packing rows.
func separable(vars, rows int, seed uint64) *model.Model {
	random := rand.New(rand.NewPCG(seed, 0))
	m := &model.Model{Objective: model.Sum()}
	for range vars {
		x := m.AddVar(model.Var{Lower: new(big.Rat), Upper: big.NewRat(10, 1)})
		cost := model.Sum(model.Product(model.Int(-5-random.Int64N(5)), model.Square(x)), model.Product(model.Int(random.Int64N(20)), x))
		m.Objective.Args = append(m.Objective.Args, cost)
	}
	for range rows {
		body, total := model.Sum(), int64(0)
		for j := range vars {
			a := random.Int64N(10)
			body.Args, total = append(body.Args, model.Product(model.Int(a), model.Variable(j))), total+a
		}
		m.Rows = append(m.Rows, model.Row{Body: body, Upper: big.NewRat(3*total, 1)})
	}
	return m
}

// production returns a transportation problem in which each plant's output costs a square root.
func production(plants, customers int) *model.Model {
	random := rand.New(rand.NewPCG(1, 0))
	m := &model.Model{Objective: model.Sum(), Rows: make([]model.Row, plants+customers)}
	zero := new(big.Rat)
	for i := range plants {
		output := m.AddVar(model.Var{Lower: zero, Upper: big.NewRat(int64(40*customers/plants), 1)})
		m.Objective.Args = append(m.Objective.Args, model.Product(model.Int(10+random.Int64N(11)), model.Sqrt(output)))
		m.Rows[i] = model.Row{Body: model.Sum(model.Neg(output)), Lower: zero, Upper: zero}
	}
	for k := range customers {
		demand := big.NewRat(5+random.Int64N(16), 1)
		row := model.Row{Body: model.Sum(), Lower: demand, Upper: demand}
		for i := range plants {
			flow := m.AddVar(model.Var{Lower: zero})
			m.Objective.Args = append(m.Objective.Args, model.Product(model.Int(1+random.Int64N(60)), flow))
			row.Body.Args, m.Rows[i].Body.Args = append(row.Body.Args, flow), append(m.Rows[i].Body.Args, flow)
		}
		m.Rows[plants+k] = row
	}
	return m
}

// BenchmarkRootBound lifts a sparse model and proves its first bound. Time and memory should follow its size.
func BenchmarkRootBound(b *testing.B) {
	for _, size := range [][2]int{{30, 100}, {30, 1000}, {95, 316}} {
		m := production(size[0], size[1])
		b.Run(fmt.Sprintf("%dx%d", size[0], size[1]), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				// So wide a gap is met by the first point and the first bound.
				r, err := solve.Solve(context.Background(), m, solve.Options{Threads: 1, Gap: big.NewRat(1, 2)})
				if err != nil || r.Nodes > 1 {
					b.Fatalf("%v after %d nodes", err, r.Nodes)
				}
			}
		})
	}
}

// BenchmarkNodes reports the cost of a node, checking included, and that nodes do not allocate.
func BenchmarkNodes(b *testing.B) {
	m, nodes := separable(60, 15, 1), int64(0)
	b.ReportAllocs()
	for b.Loop() {
		r, err := solve.Solve(context.Background(), m, solve.Options{Threads: 1})
		if err != nil {
			b.Fatal(err)
		}
		nodes += r.Nodes
	}
	b.ReportMetric(float64(nodes)/float64(b.N), "nodes/op")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(nodes), "ns/node")
}

// BenchmarkChain solves a linear program whose rows form one chain. Time should grow about as its length does.
func BenchmarkChain(b *testing.B) {
	for _, length := range []int{10_000, 100_000} {
		random := rand.New(rand.NewPCG(1, 0))
		m := &model.Model{Objective: model.Sum()}
		for j := range length {
			x := m.AddVar(model.Var{Lower: new(big.Rat)})
			m.Objective.Args = append(m.Objective.Args, model.Product(model.Int(1+random.Int64N(9)), x))
			if j > 0 {
				m.Rows = append(m.Rows, model.Row{Body: model.Sum(model.Variable(j-1), x), Lower: big.NewRat(1+random.Int64N(9), 1)})
			}
		}
		b.Run(fmt.Sprint(length), func(b *testing.B) {
			for b.Loop() {
				if r, err := solve.Solve(b.Context(), m, solve.Options{Threads: 1}); err != nil || r.Gap == nil || r.Gap.Sign() != 0 {
					b.Fatal(r, err)
				}
			}
		})
	}
}

// BenchmarkConvexChain solves convex quadratics whose rows or products form one chain. Ten times the variables should
// take at most twenty times as long, whether the optimum's numbers stay short or grow along the chain.
func BenchmarkConvexChain(b *testing.B) {
	for _, c := range convexChains {
		for _, length := range []int{500, 5000} {
			m := solvetest.ParseMod(b, fmt.Sprintf("param n := %d; %s", length, c.text))
			b.Run(fmt.Sprintf("%s/%d", c.name, length), func(b *testing.B) {
				for b.Loop() {
					if r, err := solve.Solve(b.Context(), m, solve.Options{Threads: 1}); err != nil || r.Status == proof.Limit {
						b.Fatal(r, err)
					}
				}
			})
		}
	}
}

// BenchmarkConvexDense solves a convex quadratic that multiplies all pairs of its variables.
func BenchmarkConvexDense(b *testing.B) {
	for _, size := range []int{100, 300} {
		m := solvetest.ParseMod(b, fmt.Sprintf("param n := %d; %s", size, convexDense))
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				if r, err := solve.Solve(b.Context(), m, solve.Options{Threads: 1}); err != nil || r.Status == proof.Limit {
					b.Fatal(r, err)
				}
			}
		})
	}
}
