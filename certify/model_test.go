package certify_test

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"example.org/certify/certify"
	"example.org/certify/exact/model"
)

func TestARowNeedsABody(t *testing.T) {
	m := &model.Model{Vars: []model.Var{{}}, Rows: []model.Row{{Name: "demand", Lower: big.NewRat(4, 1)}}}
	_, solving := certify.Solve(t.Context(), m, certify.Options{})
	_, judging := certify.Judge(t.Context(), m, certify.Claim{X: []*big.Rat{{}}}, certify.JudgeOptions{})
	_, splitting := certify.Split(t.Context(), m, t.TempDir(), certify.SplitOptions{Parts: 2})
	_, _, converting := certify.PolyhedronOf(m)
	for _, err := range []error{solving, judging, splitting, converting} {
		if err == nil || !strings.Contains(err.Error(), "demand") || !strings.Contains(err.Error(), "is nil") {
			t.Errorf("got %v", err)
		}
	}
}

func TestAPolyhedronNamesVariablesAsAProofDoes(t *testing.T) {
	m := &model.Model{Vars: []model.Var{{}, {}}, Rows: []model.Row{{Body: model.Sum(model.Variable(0), model.Variable(1)), Upper: new(big.Rat)}}}
	var proved strings.Builder
	if _, err := certify.Solve(t.Context(), m, certify.Options{Proof: &proved}); err != nil {
		t.Fatal(err)
	}
	p, _, err := certify.PolyhedronOf(m)
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(proved.String(), "variables "+strings.Join(p.Variables, " ")+"\n") || !slices.Equal(p.RowNames, []string{"c0"}) {
		t.Errorf("the polyhedron has %v and %v, and the proof is\n%s", p.Variables, p.RowNames, &proved)
	}
}
