package cuts_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.org/certify/float/internal/cuts"
	"example.org/certify/float/lp"
	"example.org/certify/internal/dev/searchtest"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/trusted/step"
)

// A simplex is a program that is really solved.
type simplex struct {
	*program
	*lp.Solver
}

func (s simplex) AddCut(r cuts.Row) int {
	return s.AddRow(r.Columns, r.Values, -r.Constant, math.Inf(1))
}
func (s simplex) RemoveCut(id int)    { s.RemoveRow(id) }
func (s simplex) IsSlack(id int) bool { return s.RowState(id) == lp.Basic }

func (s simplex) TableauRow(j int32) ([]int32, []float64) { return s.Solver.TableauRow(int(j)) }

// A tally counts the steps that a checker refuses.
type tally struct {
	step.Checker
	refused []error
}

func (c *tally) Apply(s *step.Step) error {
	err := c.Checker.Apply(s)
	if err != nil {
		c.refused = append(c.refused, err)
	}
	return err
}

// packing returns a mixed-integer program with bounds of every kind, and coefficients that floats cannot hold.
func packing(r *rand.Rand, n int) string {
	var text strings.Builder
	sum := func() (terms string) {
		for j := range n {
			terms += fmt.Sprintf(" + %d/%d*x%d", 1+r.IntN(19), 1+2*r.IntN(2), j)
		}
		return terms
	}
	for j := range n {
		kinds := []string{"integer >= 0", "integer >= -2, <= 3", "binary", ">= 1/3", ">= 0, <= 7/10"}
		fmt.Fprintf(&text, "var x%d %s;\n", j, kinds[r.IntN(len(kinds))])
	}
	fmt.Fprintf(&text, "maximize z: %s;\n", sum())
	for i := range 2 + r.IntN(3) {
		fmt.Fprintf(&text, "s.t. r%d: %s <= %d;\n", i, sum(), 50+r.IntN(50))
	}
	return text.String()
}

func load(proof *searchtest.Proof) (simplex, *cuts.Source) {
	model := proof.Model
	s, source := simplex{newProgram(), lp.New(model.Vars)}, &cuts.Source{}
	for j, c := range model.Columns[:model.Vars] {
		lo, hi := proof.Bounds(j)
		source.Columns = append(source.Columns, cuts.Column{Integer: c.Integer})
		source.Lo, source.Hi = append(source.Lo, approx.Float(lo)), append(source.Hi, approx.Float(hi))
		s.SetBounds(j, source.Lo[j], source.Hi[j])
	}
	for _, t := range model.Columns[model.Objective].Form.Terms {
		s.SetCost(t.Column, approx.FloatOf(t.Coef))
	}
	for i, fact := range model.Rows[:model.ModelRows] {
		row := s.Round(fact.Form)
		row.Fact, row.Whole = i, true
		for _, j := range row.Columns {
			source.Columns[j].Rows = append(source.Columns[j].Rows, int32(i))
			row.Whole = row.Whole && source.Columns[j].Integer
		}
		source.Rows = append(source.Rows, row)
		s.AddCut(row)
	}
	return s, source
}

func TestGomoryCutsOfAnyRankRaiseTheBoundAndAreConfirmed(t *testing.T) {
	raised, auxiliary := 0, 0
	for seed := range uint64(60) {
		text := packing(rand.New(rand.NewPCG(seed, 5)), 6)
		proof := searchtest.Start(t, text, "0")
		s, source := load(proof)
		pool, gomory := cuts.NewPool(s), cuts.ForIntegers(source)[1:]
		var values []float64
		for round := 0; s.Solve(lp.Limits{Cutoff: math.Inf(1)}) == lp.Optimal; round++ {
			values, source.X = append(values, s.Objective()), s.X()
			pool.Age()
			if round == 5 || !pool.Separate(t.Context(), gomory, proof, source.X) {
				break
			}
		}
		checker := &tally{Checker: proof}
		proved := pool.Prove(t.Context(), checker)
		if len(checker.refused) > 0 {
			t.Fatalf("seed %d: %v\n%s", seed, checker.refused, text)
		}
		if len(proved.Rounded) > 0 && values[len(values)-1] > values[0]+1e-3 {
			raised++
		}
		auxiliary += len(proved.Auxiliary)
	}
	if raised < 30 || auxiliary == 0 {
		t.Errorf("cuts raised the bound of %d models of 60, by way of %d others", raised, auxiliary)
	}
}
