package proof_test

import (
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/limit"
	"example.org/certify/internal/trusted/step"
)

var malformed = []string{
	"", "closed", "close 1", "end 0 0 0", "open", "open -1", "open 2147483648", "open 18446744073709551617", "cutoff",
	"cutoff 1.5", "cutoff 1e3", "cutoff +1", "cutoff --1", "cutoff 1/0", "cutoff 1/00", "cutoff 1/", "cutoff 1/-2",
	"cutoff 1p", "cutoff 1p2001", "cutoff 1p-2001", "cutoff 1p1/2", "cutoff 0x10", "cutoff infinity", "cutoff 1inf",
	"split 0<1", "split 0=1", "split 0 <= 1", "split 0<=1x", "split 0<=11<=2", "split <=1", "split 0-1",
	"cut 1", "cut ( )", "cut (1)", "cut ( 1", "cut ( inf )", "cut ( 1 0:inf )", "cut ( 1 0 )", "cut ( 1 0-1 )", "cut ( 1 -1:1 )",
	"cut (1 )", "point 0at 1", "vertices 0:1 => ( 1 ) 1", "prune 0", "prune 0-1", "prune ~2]", "prune 0:", "prune 0:1 => 0<=1", "prune ~2", "prune ~[1", "prune ~[]", "prune ~1]", "prune ~[1073741825]",
	"prune cube 1 ( 1 )", "prune square ( 1 )", "prune square inf ( 1 )", "prune fact ( 1 )", "prune -1:1",
	"prune pair 1 0", "prune pair inf 0 1", "prune pair 1 -1 0", "prune pair 1 0 1:1", "prune pair 1 0 1~0", "prune pair 1 0 1pair 1 0 1",
	"prune fact 0( 1 )", "round 0:1", "either ( 0 ) 1 => ( 0 )", "either ( 0 ) or 1 => ( 0 )", "either ( 0 ) inf or 1 => ( 0 )",
	"either ( 0 ) 1 or1 => ( 0 )", "either ( 0 ) 1 or 1 or 1 => ( 0 )", "either 1 or 1 => ( 0 )", "prune 0:1 or 1", "round 0:1 => 0<=1", "round pair 1 0 1=> ( 1 )", "vertices 0:1 => ( 1 ) hold 1cases 2",
	"tighten 0:1", "tighten 0:1 = 0<=1", "derive 0:1 ( 1 )", "define", "define 1", "define 1 2 3",
	"hull", "hull 0 1", "shave", "shave 1 2", "tangent 0:1 0@1", "tangent 0:1 => ( 1 ) hold 1", "order 1", "order 1 2 3",
	"vertices 0:1 => ( 1 ) cases 1 hold 1", "vertices 0:1 => ( 1 ) hold -1",
	"point 0 1 1", "point 0 at inf", "point 0 at -inf", "point 0 at -infx", "ray -infx along 1", "ray 1 1",
}

func TestMalformedStepsAreRefused(t *testing.T) {
	for _, line := range append(malformed, "cutoff "+strings.Repeat("7", limit.ProofDigits+1)) {
		if proof.ParseStep([]byte(line), new(step.Step)) == nil {
			t.Errorf("%.40q is accepted", line)
		}
	}
}

func TestStepsAreWrittenAsTheyAreRead(t *testing.T) {
	var s step.Step // reused, as the reader does
	for _, line := range []string{
		"define ( 1/3 0:-1 )", "define 0 1", "derive 0:1p-1 fact 1 ( 1 ) lower 0 ( 2 ) upper 0 ( 3 ) square 4 ( 0 1:1 ) 0@1/3 ~01[5] => ( 1 )",
		"tighten 0:1 => 0<=1 1>=-2", "prune", "split 0>=1", "cut ( 0 0:1 )", "cutoff 3", "close", "open 1", "enter 1", "point 1 at 1/2 -1",
		"ray 0 along 1", "hull 1 0>=0", "shave 2", "vertices 0:1 => ( 1 ) hold 0 1 cases 2 implies 3", "vertices 0:1 => ( 1 )",
		"round 0:1 pair 1/3 2 0 pair 4 1 1 square 4 ( 0 1:1 ) => ( 1 0:-2 )", "tangent 0:1 0@1 => ( 1 )", "order -inf 3",
		"either ( -1 0:2 ) 1/3 0:1 2@1 or 2/3 1:-1 square 4 ( 0 1:1 ) ~1 => ( 1 0:-2 )", "either ( 0 ) 0 or 0 => ( 0 )",
	} {
		if err := proof.ParseStep([]byte(line), &s); err != nil || string(proof.AppendStep(nil, &s)) != line+"\n" {
			t.Errorf("%s is written as %s, %v", line, proof.AppendStep(nil, &s), err)
		}
	}
}

func TestNumbersAreReadExactly(t *testing.T) {
	for text, want := range map[string]string{
		"010/3": "10/3", "-0": "0", "3p-2": "3/4", "-3p2": "-12", "6/4": "3/2", "0p2000": "0",
		"999999999999999999": "999999999999999999", "9999999999999999999": "9999999999999999999",
		"18446744073709551617p-1": "18446744073709551617/2", "36893488147419103232p-65": "1",
	} {
		var s step.Step
		if err := proof.ParseStep([]byte("cutoff\t"+text+"\r"), &s); err != nil || s.Value.Rat().RatString() != want {
			t.Errorf("%s: got %v, %v, want %s", text, s.Value, err, want)
		}
	}
}

// endless repeats its text for ever.
type endless string

func (e endless) Read(p []byte) (n int, _ error) {
	for n < len(p) {
		n += copy(p[n:], e)
	}
	return n, nil
}

func TestEndlessInputIsRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("reaching the limit takes much memory")
	}
	s := readSample(t, "example")
	for _, filler := range []string{strings.Repeat("\x00", 4096), "#" + strings.Repeat(" ", 4094) + "\n"} {
		in := io.MultiReader(strings.NewReader(s.text), endless(filler))
		if _, err := proof.Check(t.Context(), s.model, in, proof.Options{}); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%.3q...: got %v", filler, err)
		}
	}
}

func TestLongLinesAndPartsAreReadWhole(t *testing.T) {
	s := readSample(t, "parts")
	long := strings.ReplaceAll(s.text, " => ", strings.Repeat(" ", 200_000)+"=> ")
	if _, err := check(s.model, long, 2); err != nil {
		t.Error(err)
	}
	refused(t, s.model, strings.Replace(long, "1<=3/2", "1<=1", 1), "line 15")
	// The reader must not wait for a worker that has given up.
	refused(t, s.model, strings.Replace(s.text, "open 1", "prune\n"+strings.Repeat("cutoff 0"+strings.Repeat(" ", 1<<17)+"\n", 80), 1), "line 8")
}

func TestDepthIsLimited(t *testing.T) {
	if testing.Short() {
		t.Skip("reaching the limit takes much memory")
	}
	s := newStepper(lift(t, readSample(t, "example").model), false)
	split := &step.Step{Kind: step.Split, Claims: []step.Claim{{}}}
	for range limit.ProofDepth {
		if err := s.Apply(split); err != nil {
			t.Fatal(err)
		}
	}
	if s.Apply(split) == nil || s.apply("cut ( 0 )") == nil || s.apply("close") != nil {
		t.Error("at the limit, a branch may end but not divide")
	}
}

func TestOpenLeavesAreLimited(t *testing.T) {
	s := newStepper(lift(t, readSample(t, "example").model), false)
	s.tree.SetRoom(3)
	for i, line := range []string{
		"split 0>=1", "open 1", "cut ( 1 )", "split 1>=1", "!open 2", "close", "close", "open 2", "commit", // 1 entry, then 2
		"enter 2", "close", "commit", "enter 1", "cut ( 1 )", "open 3",
	} {
		if command, refuse := strings.CutPrefix(line, "!"); (s.do(command) != nil) != refuse {
			t.Fatalf("step %d, %s, has the wrong verdict", i, line)
		}
	}
	s = newStepper(lift(t, readSample(t, "example").model), false)
	s.tree.SetRoom(2)
	if s.apply("hull 0 0>=0 1>=0") != nil || s.apply("open 1") == nil {
		t.Error("the three vertices of a leaf's polytope do not count")
	}
}

func TestMonomialsAreLimited(t *testing.T) {
	const n = 2000
	s := newStepper(lift(t, &model.Model{Vars: make([]model.Var, n)}), false)
	form := "( 0"
	for j := range n {
		form += fmt.Sprintf(" %d:1", j)
	}
	form += " )"
	if err := s.apply("define " + form); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{"prune square 1 " + form, "prune fact 1 " + form, "prune pair 1 1 1"} {
		if err := s.apply(line); err == nil || !strings.Contains(err.Error(), "monomials") {
			t.Errorf("%.20s: got %v", line, err)
		}
	}
	if err := s.apply("derive pair 0 1 1 square 0 " + form + " => ( 0 )"); err != nil {
		t.Errorf("a pair or a square of weight 0 has no monomials, but: %v", err)
	}
}

func TestPolytopesAreLimited(t *testing.T) {
	for _, c := range []struct {
		columns     int
		last, words string
	}{
		{limit.HullColumns + 1, "", "limit"},
		{400, "shave 2", "too many vertices"},
		{2, "vertices 0:1 => ( 0 ) hold" + strings.Repeat(" 0", limit.HullColumns+1), "limits"},
	} {
		s := newStepper(lift(t, &model.Model{Vars: slices.Repeat([]model.Var{{Lower: new(big.Rat)}}, c.columns)}), false)
		sum, half, bounds := "cut ( 2", "cut ( 1", "hull 1"
		for j := range c.columns {
			sum, bounds = fmt.Sprint(sum, " ", j, ":-1"), fmt.Sprint(bounds, " ", j, ">=0")
			if j%2 == 0 {
				half += fmt.Sprint(" ", j, ":-1")
			}
		}
		var err error
		for _, line := range []string{sum + " )", half + " )", bounds, c.last} {
			if err == nil {
				err = s.apply(line)
			}
		}
		if err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%d columns: got %v", c.columns, err)
		}
	}
}

// A search hands over steps that no parser has seen.
func TestStepsThatCannotBeWrittenAreRefused(t *testing.T) {
	one := lifted.Form{Const: big.NewRat(1, 1)}
	for _, bad := range []step.Step{
		{Kind: 200},
		{Kind: step.Open, Leaf: -1},
		{Kind: step.Shave, Curved: step.Curved{Fact: -1}},
		{Kind: step.Split, Claims: []step.Claim{{Column: -1}}},
		{Kind: step.Define, Definition: lifted.Column{Kind: lifted.Log}},
		{Kind: step.Cut, Form: lifted.Form{Const: one.Const, Terms: []lifted.Term{{Column: -1, Coef: one.Const}}}},
		{Kind: step.Tighten, Combination: step.Combination{Weights: []step.Weight{{Fact: -1}}}},
		{Kind: step.Tighten, Combination: step.Combination{Products: []step.Product{{Index: -1, Factor: one}}}},
		{Kind: step.Tighten, Combination: step.Combination{Pairs: []step.Pair{{Weight: one.Const, Facts: [2]int{0, -1}}}}},
		{Kind: step.Tighten, Combination: step.Combination{Mix: []uint32{step.MixUnit + 1}}},
	} {
		if newStepper(lift(t, readSample(t, "products").model), false).Apply(&bad) == nil {
			t.Errorf("%+v is accepted", bad)
		}
	}
}
