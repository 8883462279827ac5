package proof_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/trusted/step"
)

const samplesDir = "../../testdata/proofs" // with a folder for each version

// A sample is a model with a valid proof.
type sample struct {
	name  string
	model *model.Model
	text  string
}

func readSample(t testing.TB, name string) sample {
	path := strings.TrimSuffix(glob(t, filepath.Join(samplesDir, "v*", name+".proof"))[0], ".proof")
	return sample{name, readModel(t, readFile(t, path+".mod")), readFile(t, path+".proof")}
}

func samples(t testing.TB) (all []sample) {
	for _, path := range glob(t, samplesDir+"/v*/*.proof") {
		all = append(all, readSample(t, strings.TrimSuffix(filepath.Base(path), ".proof")))
	}
	return all
}

// steps returns the lines between the header and the end line, less the comments.
func (s sample) steps() []string {
	lines := strings.Split(strings.TrimSpace(s.text), "\n")
	return slices.DeleteFunc(lines[3:len(lines)-1], func(line string) bool { return line[0] == '#' })
}

func check(m *model.Model, text string, threads int) (*proof.Result, error) {
	return proof.Check(context.Background(), m, strings.NewReader(text), proof.Options{Threads: threads})
}

func summary(r *proof.Result) string {
	words := []string{string(r.Status), "-", "-"}
	for i, v := range []*big.Rat{r.Lower, r.Upper} {
		if v != nil {
			words[i+1] = v.RatString()
		}
	}
	return strings.Join(words, " ")
}

// refused requires a proof to be invalid, for a reason that holds the given words.
func refused(t *testing.T, m *model.Model, text, words string) {
	t.Helper()
	for _, threads := range []int{1, 3} {
		_, err := check(m, text, threads)
		if _, invalid := errors.AsType[*proof.Error](err); !invalid || !strings.Contains(err.Error(), words) {
			t.Errorf("%d threads: got %v, want an invalid proof and %q:\n%.2000s", threads, err, words, text)
		}
	}
}

// The samples are proofs as each version wrote them. They must check for good, so they are never edited.
func TestSamples(t *testing.T) {
	used := map[string]bool{}
	for _, s := range samples(t) {
		want := "optimal -2 -2" // the page's example has no comment
		if _, rest, ok := strings.Cut(s.text, "# proves "); ok {
			want, _, _ = strings.Cut(rest, "\n")
		}
		for _, threads := range []int{0, 1, 3} {
			r, err := check(s.model, s.text, threads)
			if err != nil || summary(r) != want {
				t.Fatalf("%s: got %+v, %v, want %s", s.name, r, err, want)
			}
			if fault := judge(s.model, witnesses(s.model), r); fault != nil {
				t.Errorf("%s: %v", s.name, fault)
			}
		}
		for _, line := range s.steps() {
			used[strings.Fields(line)[0]] = true
		}
	}
	for _, keyword := range proof.Keywords {
		if !used[keyword] {
			t.Errorf("no sample in %s has the rule %s", samplesDir, keyword)
		}
	}
}

// Read as 0, the row would make any model infeasible.
func TestARowWithNoBodyIsRefused(t *testing.T) {
	m := &model.Model{Vars: make([]model.Var, 1), Rows: []model.Row{{Name: "demand", Body: model.Int(0), Lower: big.NewRat(4, 1)}}}
	text := string(proof.AppendHeader(nil, lift(t, m))) + "prune 0:1\nend inf inf 0\n"
	if _, err := check(m, text, 1); err != nil {
		t.Fatal(err)
	}
	m.Rows[0].Body = nil
	if r, err := check(m, text, 1); err == nil || !strings.Contains(err.Error(), "row demand: its Body is nil") {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestThePageShowsTheExample(t *testing.T) {
	page, s := readFile(t, "../../docs/proof-format.md"), readSample(t, "example")
	for _, block := range []string{s.text, string(lift(t, s.model).Listing())} {
		if !strings.Contains(page, "```\n"+block+"```\n") {
			t.Errorf("the page does not show:\n%s", block)
		}
	}
	for _, keyword := range proof.Keywords {
		if !strings.Contains(page, "`"+keyword) {
			t.Errorf("the page does not specify the rule %s", keyword)
		}
	}
}

func TestTruncatedProofsAreRefused(t *testing.T) {
	for _, s := range samples(t) {
		// A cut within the last number, the gap asked for, leaves a proof of the same bounds.
		for n := range strings.LastIndexByte(s.text, ' ') + 2 {
			if _, err := check(s.model, s.text[:n], 1); err == nil {
				t.Errorf("%s is accepted when cut to %d bytes", s.name, n)
			}
		}
	}
	s := readSample(t, "parts")
	refused(t, s.model, "certify-proof 1\n", "cut short")
	refused(t, s.model, strings.TrimSuffix(s.text, "end -4 -4 0\n"), "cut short")
	packed := gzipped(t, s.text)
	if _, err := check(s.model, packed, 1); err != nil {
		t.Error(err)
	}
	for n := range len(packed) {
		refused(t, s.model, packed[:n], "")
	}
}

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := io.WriteString(w, text); errors.Join(err, w.Close()) != nil {
		t.Fatal("gzip failed")
	}
	return packed.String()
}

func TestProofsOfOtherModelsAreRefused(t *testing.T) {
	s := readSample(t, "example")
	source := readFile(t, samplesDir+"/v1/example.mod")
	for _, change := range [][2]string{
		{"<= 1", "<= 1.000000000000000000001"}, {"<= 1", "= 1"}, {"x >= 0", "x >= -1"}, {"x >= 0", "x >= 0, <= 7"},
		{"x >= 0", "x integer >= 0"}, {"2*y", "3*y"}, {"x^2", "x^4"}, {"minimize", "maximize"}, {"z:", "z: 1"},
		{"var y", "var w; var y"}, {"subject to", "s.t. d: x <= 5; s.t."},
	} {
		refused(t, readModel(t, strings.Replace(source, change[0], change[1], 1)), s.text, "line 3: the proof is of another model")
	}
	refused(t, readModel(t, "var y >= 0; var x >= 0; minimize z: -x^2 - 2*y^2; s.t. c: x + y <= 2;"), s.text, "another model")
	// With the other model's digest, the steps themselves must fail.
	other := readModel(t, strings.Replace(source, "2*y", "3*y", 1))
	refused(t, other, string(proof.AppendHeader(nil, lift(t, other)))+strings.Join(s.steps(), "\n")+"\nend -2 -2 0\n", "line 6")
}

func TestAProofFitsEverySpellingOfItsModel(t *testing.T) {
	s := readSample(t, "example")
	for source, x := range map[string]string{
		"var y >= 0; var x >= 0; minimize o: -(x + y)^2 + y*(2*x - y); s.t. r: -3*y - 3*x >= -3;":     "[1/1 0/1]",
		"var a >= 0; var b >= 0; minimize o: -a^2 - 2*b^2; s.t. r: a + b <= 1;":                       "[0/1 1/1]",
		"var y >= 0; var x >= 0; minimize o: -y^2 - 2*x^2; s.t. r: x + y <= 1;":                       "[0/1 1/1]",
		"var t; var x >= 0; var y >= 0; minimize o: t; s.t. r: x + y <= 1; s.t. d: t = -x^2 - 2*y^2;": "[-2/1 0/1 1/1]",
	} {
		if r, err := check(readModel(t, source), s.text, 1); err != nil || fmt.Sprint(r.X) != x {
			t.Errorf("%s: got %+v, %v, want the point %s", source, r, err, x)
		}
	}
	s.model.Vars[0].Name = "a b%\n\x7f"
	header := string(proof.AppendHeader(nil, lift(t, s.model)))
	if !strings.HasSuffix(header, "variables a%20b%25%0A%7F y\n") {
		t.Errorf("the name is not escaped in %q", header)
	}
}

func TestDroppedBranchesAreRefused(t *testing.T) {
	for _, s := range samples(t) {
		lines := strings.SplitAfter(s.text, "\n")
		for i, line := range lines {
			switch keyword, _, _ := strings.Cut(strings.TrimSpace(line), " "); keyword {
			case "close", "prune", "open", "split", "cut", "enter":
				refused(t, s.model, strings.Join(slices.Delete(slices.Clone(lines), i, i+1), ""), "")
			}
		}
	}
	s := readSample(t, "parts")
	before, _, _ := strings.Cut(s.text, "enter 3")
	refused(t, s.model, before+"end -4 -4 0\n", "show only -5")
}

func TestChangedProofsAreRefused(t *testing.T) {
	for _, c := range []struct{ sample, from, to, words string }{
		{"example", "0<=1", "0<=99/100", "line 4: the bound 0<=99/100 does not follow"},
		{"example", "0:2", "0:201/100", "line 6"},
		{"example", "4>=-2", "4>=-1", "line 6"},
		{"example", "at 0 1", "at 1/100 1", "line 5: the point is not feasible"},
		{"example", "point -2", "point -3", "line 5"},
		{"example", "end -2 -2", "end -1 -2", "line 8: the proof claims the lower bound -1"},
		{"example", "end -2 -2", "end inf inf", "claims the lower bound"},
		{"example", "end -2 -2", "end -2 -3", "claims the upper bound"},
		{"example", "end -2 -2", "end -inf -inf", "claims the upper bound"},
		{"example", "-2 -2 0", "-2 -2 -1", "gap is negative"},
		{"example", "-2 -2 0", "-2 -2 inf", "finite number"},
		{"example", "-2 -2 0", "-2 -2 0 0", "end of the line"},
		{"example", "-2 -2 0", "-2 -2 0\nclose", "line 9: there is more after the end"},
		{"example", "close\n", "", "line 7: a branch has not been ended"},
		{"example", "\nvariables x y\ntighten", "\n#", "not the header"},
		{"example", "proof 1", "proof 3", "versions 1 to 2"},
		{"example", "proof 1", "proof", "versions 1 to 2"},
		{"example", "proof 1", "proof 1 1", "versions 1 to 2"},
		{"example", "certify-proof", "VIPR", "not the header"},
		{"example", "\nvariables", " 00\nvariables", "another model"},
		{"example", "variables x y", "variables x", "another model"},
		{"example", "variables x y", "variables x y w", "another model"},
		{"example", "variables x y", "variables x %y", "escape"},
		{"parts", "enter 3", "enter 2", "no open leaf 2"},
		{"parts", "enter 3", "enter 4", "no open leaf 4"},
		{"parts", "enter 3", "enter x", "expected a number"},
		{"parts", "enter 2", "enter 3\nclose\nenter 2", "line 10: there is no open leaf 3"},
		{"parts", "open 3", "open 2", "two leaves are numbered 2"},
		{"parts", "close\nend", "open 2\nend", "two leaves are numbered 2"},
		{"parts", "cutoff -4", "cutoff -5", "show only -5"},
		{"parts", "4/3", "1", "line 11"}, // and again in a later part: the first fault is the one reported
		{"outer", "order -9 -4", "order -8 -4", "line 10: the chain claims the lower bound -8"},
		{"outer", "order -9 -4", "order -9", "line 10: expected a number"},
		{"outer", "open 1\n", "", "line 9: a branch has not been ended"},
		{"outer", "order -5 -5", "order -10 -5", "the ordering is broken"},
		{"unbounded", "along 1/2", "along 1/3", "row c"},
	} {
		s := readSample(t, c.sample)
		refused(t, s.model, strings.ReplaceAll(s.text, c.from, c.to), c.words)
	}
}

func TestTheEndLineDecidesTheStatus(t *testing.T) {
	for _, c := range []struct{ sample, from, to, want string }{
		{"example", "-2 -2 0", "-3 -2 1/2", "within-gap -3 -2"},
		{"example", "-2 -2 0", "-3 -2 49/100", "limit -3 -2"},
		{"example", "-2 -2 0", "-2 0 2", "within-gap -2 0"},
		{"example", "-2 -2 0", "-2 1/2 2", "limit -2 1/2"},
		{"example", "-2 -2 0", "-inf -2 9", "limit - -2"},
		{"example", "-2 -2 0\n", "-2 inf 9\r\n\n # a comment", "limit -2 -"},
		{"products", "end -1 -1", "end -3 0", "limit 0 3"},
		{"infeasible", "inf inf", "5 inf", "limit 5 -"},
	} {
		s := readSample(t, c.sample)
		if r, err := check(s.model, strings.Replace(s.text, c.from, c.to, 1), 1); err != nil || summary(r) != c.want || (r.X == nil) != strings.HasSuffix(c.want, " -") {
			t.Errorf("%+v: got %+v, %v", c, r, err)
		}
	}
}

func TestReplayReturnsTheOpenLeaves(t *testing.T) {
	s := readSample(t, "parts")
	before, _, _ := strings.Cut(s.text, "enter 1")
	before = strings.ReplaceAll(strings.ReplaceAll(before, "open 2", "open 20"), "enter 2", "enter 20")
	tree, err := proof.Replay(t.Context(), lift(t, s.model), strings.NewReader(before+"end -8 -4 0"), proof.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(tree.Leaves(), tree.LastLeaf()); got != "[{1 -8} {3 -5}] 20" {
		t.Errorf("got the leaves %s", got)
	}
	first, second, enter := tree.NewChecker(), tree.NewChecker(), &step.Step{Kind: step.Enter, Leaf: 1}
	if first.System().Objective != 4 || first.Apply(&step.Step{Kind: step.Close}) == nil || first.Apply(enter) != nil || second.Apply(enter) == nil {
		t.Error("a later checker must start by entering a leaf that no other has")
	}
	if lower, _ := tree.Bounds(); lower.String() != "-8" {
		t.Errorf("the bound is %v: a leaf counts until the part that enters it is committed", lower)
	}
}

func TestACheckerThatHasEnteredNothingCommitsNothing(t *testing.T) {
	s := newStepper(lift(t, readSample(t, "example").model), false)
	early := s.tree.NewChecker()
	if err := errors.Join(early.Commit(), s.do("proved -inf inf"), s.do("cutoff 0"), s.do("split 4<=-1"), s.do("open 1"), s.do("close"),
		s.Commit(), early.Commit(), s.do("enter 1"), s.do("bounds 4 -inf -1")); err != nil {
		t.Error(err)
	}
}

func TestOtherErrorsAreNotVerdicts(t *testing.T) {
	s := readSample(t, "parts")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := proof.Check(ctx, s.model, strings.NewReader(s.text), proof.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after the context ended", err)
	}
	for _, m := range []*model.Model{nil, {Rows: []model.Row{{}}}} {
		_, err := check(m, s.text, 1)
		if _, invalid := errors.AsType[*proof.Error](err); invalid || err == nil {
			t.Errorf("got %v for a model that is malformed", err)
		}
	}
}

// Version 1 does not know that a perspective is convex. A refusal under it is not remembered once the version has risen.
func TestARisingVersionAdmitsMoreTangents(t *testing.T) {
	tree := proof.NewTree(lift(t, readModel(t, "var x >= -2, <= 0; var y >= 1, <= 2; minimize z: -x^3 + y*(2*log(y) + 1);")))
	s := &stepper{tree: tree, Checker: tree.NewChecker()}
	const tangent = "tangent 1:1 0@0 1@1 => ( 99 6:1 )"
	if err := s.apply("split 0>=0"); err != nil {
		t.Fatal(err)
	}
	if s.apply(tangent) == nil {
		t.Error("version 1 accepts the tangent")
	}
	tree.Admit(&step.Step{Kind: step.Pole})
	if err := s.apply(tangent); err != nil {
		t.Errorf("version 2 refuses it: %v", err)
	}
}
