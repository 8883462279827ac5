package cuts_test

import (
	"context"
	"testing"

	"example.org/certify/float/internal/cuts"
	"example.org/certify/internal/dev/searchtest"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A program keeps its rows by number. All are slack but those marked as binding.
type program struct {
	rows    map[int]cuts.Row
	binding map[int]bool
	added   int
}

func newProgram() *program { return &program{rows: map[int]cuts.Row{}, binding: map[int]bool{}} }

func (p *program) Round(f lifted.Form) cuts.Row {
	r := cuts.Row{Constant: approx.FloatOf(f.Const)}
	for _, t := range f.Terms {
		r.Columns, r.Values = append(r.Columns, int32(t.Column)), append(r.Values, approx.FloatOf(t.Coef))
	}
	return r
}

func (p *program) AddCut(r cuts.Row) int {
	p.rows[p.added] = r
	p.added++
	return p.added - 1
}

func (p *program) RemoveCut(id int)    { delete(p.rows, id) }
func (p *program) IsSlack(id int) bool { return !p.binding[id] }

func (p *program) TableauRow(int32) ([]int32, []float64) { return nil, nil }

// offers is a kind of cut that offers a fixed list.
type offers []cuts.Candidate

func (o offers) Separate(_ context.Context, pool *cuts.Pool) bool {
	for _, c := range o {
		pool.Offer(c)
	}
	return false
}

// atLeast is the cut coef·x ≥ depth, for the solution x = 0.
func atLeast(coef, depth float64) cuts.Candidate {
	return cuts.Candidate{Depth: depth, Sketch: true, Row: &cuts.Row{Constant: -depth, Columns: []int32{0}, Values: []float64{coef}}}
}

func fill(ctx context.Context, kinds ...cuts.Separator) (*program, *cuts.Pool, bool) {
	p := newProgram()
	pool := cuts.NewPool(p)
	return p, pool, pool.Separate(ctx, kinds, nil, []float64{0, 0})
}

func TestPoolTakesEachUsefulCutOnceDeepestFirst(t *testing.T) {
	satisfied, badlyScaled := atLeast(1, -1), atLeast(1, 3)
	badlyScaled.Row.Columns, badlyScaled.Row.Values = []int32{0, 1}, []float64{1, 1e-12}
	p, _, added := fill(t.Context(), offers{atLeast(1, 1), satisfied, atLeast(1, 2)}, offers{badlyScaled, atLeast(1, 1)})
	if !added || len(p.rows) != 2 || p.rows[0].Constant != -2*p.rows[0].Values[0] || p.rows[1].Constant != -p.rows[1].Values[0] {
		t.Errorf("added %v: %+v", added, p.rows)
	}
}

func TestPoolLimitsARound(t *testing.T) {
	var many offers
	for depth := range 2 * tuning.CutsPerRound {
		many = append(many, atLeast(1, float64(depth+1)))
	}
	if p, _, _ := fill(t.Context(), many); len(p.rows) != tuning.CutsPerRound {
		t.Errorf("%d cuts", len(p.rows))
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, added := fill(ctx, many); added {
		t.Error("cuts were built after the context had ended")
	}
}

func TestPoolAgesSlackCutsOut(t *testing.T) {
	p, pool, _ := fill(t.Context(), offers{atLeast(1, 2), atLeast(1, 1)})
	p.binding[0] = true
	for range tuning.CutAge {
		pool.Age()
	}
	if len(p.rows) != 2 || pool.Entries() != 1 {
		t.Errorf("%d rows and %d binding, want 2 and 1", len(p.rows), pool.Entries())
	}
	pool.Age()
	if _, kept := p.rows[0]; !kept || len(p.rows) != 1 {
		t.Errorf("the rows are %+v, want the binding one", p.rows)
	}
	pool.Clear()
	if len(p.rows) > 0 || pool.Entries() > 0 {
		t.Error("Clear has left a cut")
	}
}

func TestStalestSparesBindingAndFreshTangents(t *testing.T) {
	p := newProgram()
	p.binding[1] = true
	staleness := []float64{0, 9, 2, 5, 5}
	for n, want := range []int{-1, -1, -1, 2, 3, 3} {
		if got := cuts.NewPool(p).Stalest(n, func(i int) (int, float64) { return i, staleness[i] }); got != want {
			t.Errorf("of the first %d it gave up %d, want %d", n, got, want)
		}
	}
}

// The demand x + s ≥ 5 and the variable bound x ≤ 8·y give s ≥ 5·(1 - y), which neither row does alone.
func TestMIRSubstitutesAVariableBound(t *testing.T) {
	proof := searchtest.Start(t, `var x >= 0, <= 8; var s >= 0, <= 9; var y binary;
		minimize z: y + s; s.t. demand: x + s >= 5; s.t. on: x <= 8*y;`, "0")
	p := separateAndProve(t, proof, 5, 0, 0.625)
	if cut := p.rows[0]; cut.At([]float64{0, 5, 0}) != 0 || cut.At([]float64{5, 0, 1}) != 0 {
		t.Errorf("the cut %+v is not the facet", cut)
	}
}

// Three periods have the demands 2, 3 and 4. The stock from before them must cover all that comes before the first setup:
// s0 + 9·y1 + 7·y2 + 4·y3 ≥ 9. No rounding of one sum has three such coefficients.
func TestPathGivesEachPeriodTheDemandThatIsLeft(t *testing.T) {
	proof := searchtest.Start(t, `var s{0..3} >= 0; var x{1..3} >= 0; var y{1..3} binary;
		minimize z: sum{t in 0..3} s[t] + sum{t in 1..3} (x[t] + y[t]);
		s.t. balance{t in 1..3}: s[t-1] + x[t] = s[t] + t + 1; s.t. on{t in 1..3}: x[t] <= 100*y[t];`, "0")
	separateAndProve(t, proof, 0, 3, 3, 0, 5, 3, 1, 0.05, 0.03, 0.01)
	const want = "( -9 0:1 7:9 8:7 9:4 )"
	for i := range proof.Facts() {
		if f := proof.Fact(i).Form; string(f.Scaled(ratio.Quo(ratio.Int(1), f.Terms[0].Coef)).Append(nil)) == want {
			return
		}
	}
	t.Errorf("no fact is %s", want)
}

// separateAndProve runs a round of cuts at x, and has the checker confirm them all. It returns the program that holds them.
func separateAndProve(t *testing.T, proof *searchtest.Proof, x ...float64) *program {
	t.Helper()
	_, source := load(proof)
	source.X = x
	p := newProgram()
	pool := cuts.NewPool(p)
	if !pool.Separate(t.Context(), cuts.ForIntegers(source), proof, x) {
		t.Fatal("no cut")
	}
	before := proof.Facts()
	proved := pool.Prove(t.Context(), proof)
	if confirmed := proof.Facts() - before - len(proved.Auxiliary); confirmed != len(p.rows) {
		t.Errorf("%d of %d cuts were confirmed", confirmed, len(p.rows))
	}
	return p
}
