package export_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/leanovate/gopter"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/format/nlfile"
	"example.org/certify/internal/task/cluster"
	"example.org/certify/internal/task/export"
	"example.org/certify/internal/task/solve"
	"example.org/certify/internal/task/solve/solvetest"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/proptest"
)

// minicheck is the path of the small checker, which judges all that these tests export.
var minicheck string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "minicheck")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	minicheck = filepath.Join(folder, "minicheck.exe")
	if out, err := exec.Command("go", "build", "-o", minicheck, "example.org/certify/cmd/minicheck").CombinedOutput(); err != nil {
		log.Panicf("%v\n%s", err, out)
	}
	m.Run()
}

func spell(bound *big.Rat, infinite string) string {
	if bound == nil {
		return infinite
	}
	return bound.RatString()
}

// verdict returns what minicheck prints for a result.
func verdict(r *proof.Result, maximize bool) string {
	lower, upper := spell(r.Lower, "-inf"), spell(r.Upper, "inf")
	switch {
	case r.Status != proof.Infeasible && r.Status != proof.Unbounded:
	case (r.Status == proof.Infeasible) != maximize:
		lower = "inf"
	default:
		upper = "-inf"
	}
	return fmt.Sprintf("status %s\nlower %s\nupper %s\n", r.Status, lower, upper)
}

// confirm exports a proof, and wants minicheck to find the same result in the certificate, which it returns.
// The model's file is the given text, or else what the model converts to.
func confirm(t *testing.T, m *model.Model, text, nl []byte) (string, error) {
	t.Helper()
	want, err := proof.Check(t.Context(), m, bytes.NewReader(text), proof.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	var certificate strings.Builder
	if err := export.Write(t.Context(), &certificate, m, bytes.NewReader(text), export.Options{FileOrder: nl != nil}); err != nil {
		return "", err
	}
	if nl == nil {
		nl = nlfile.Write(m).Text
	}
	folder := t.TempDir()
	modelPath, certificatePath := filepath.Join(folder, "m.nl"), filepath.Join(folder, "m.cert")
	if err := errors.Join(os.WriteFile(modelPath, nl, 0o600), os.WriteFile(certificatePath, []byte(certificate.String()), 0o600)); err != nil {
		t.Fatal(err)
	}
	got, err := exec.Command(minicheck, modelPath, certificatePath).CombinedOutput()
	if err != nil || string(got) != verdict(want, m.Maximize) {
		return "", fmt.Errorf("minicheck says %q, and the proof shows %q", got, verdict(want, m.Maximize))
	}
	return certificate.String(), nil
}

func mustConfirm(t *testing.T, m *model.Model, text []byte) string {
	t.Helper()
	certificate, err := confirm(t, m, text, nil)
	if err != nil {
		t.Error(err)
	}
	return certificate
}

func proved(t *testing.T, m *model.Model, options solve.Options) []byte {
	t.Helper()
	const mostNodes = 60
	options.Threads = 1
	_, text := solvetest.SolvedBriefly(t, m, options, mostNodes)
	return text
}

func stored(t *testing.T, name string) (*model.Model, []byte) {
	t.Helper()
	path := filepath.Join("../../../testdata/proofs", name)
	return solvetest.ReadModel(t, path+".mod"), solvetest.Unzipped(t, path+".proof")
}

// The stored proofs use every rule of every version.
func TestStoredProofs(t *testing.T) {
	paths, _ := filepath.Glob("../../../testdata/proofs/v*/*.proof")
	if len(paths) == 0 {
		t.Fatal("there is no sample")
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Join(filepath.Base(filepath.Dir(path)), filepath.Base(path)), ".proof")
		t.Run(name, func(t *testing.T) {
			m, text := stored(t, name)
			mustConfirm(t, m, text)
		})
	}
}

func inBox(t *testing.T, lower, upper, objective string) *model.Model {
	var text strings.Builder
	for _, name := range "xyz" {
		fmt.Fprintf(&text, "var %c >= %s, <= %s;\n", name, lower, upper)
	}
	return solvetest.ParseMod(t, text.String()+"minimize f: "+objective+";\ns.t. c: x + y + z <= 4;")
}

// On the box [0, 0] no rule sees that x³ is concave. The checker knows it from the root's box.
func TestATangentOverOnePoint(t *testing.T) {
	m := solvetest.ParseMod(t, "var x >= -2, <= 0; minimize z: -x^3;")
	header, _, _ := bytes.Cut(proved(t, m, solve.Options{}), []byte("variables x\n"))
	mustConfirm(t, m, append(header, `variables x
split 0>=0
tangent 0:1 0@0 => ( 0 2:1 )
tighten 1:1 => 2>=0
close
tighten 0:1 => 2>=0
close
point 0 at 0
end 0 0 0
`...))
}

// Each rule by which a function of several columns is convex has a derivation of its own.
func TestTangents(t *testing.T) {
	for _, c := range [][3]string{
		{"-2", "2", "log(exp(x^2) + 2*exp(y - z) + exp(-x - y) + 1) + z^2/10 - 0.3*x"},
		{"-2", "2", "sqrt(x^2 + y^2 + 2*z^2) + (x - 2)^2/2 + (y - 1)^2"},
		{"-2", "2", "(x^2 + y^2 + (z - x)^2)^0.75 - x - 0.6*y"},
		{"-2", "2", "(x^4 + y^4 + z^4)^0.25 + (x - 1)^2 + (y + 1)^2 + (z - 0.5)^2"},
		{"0", "2", "(x^1.5 + y^1.5 + 2*z^1.5 + 1)^(2/3) + (x - 1)^2 + (y - 1.5)^2 + (z - 1.5)^2"},
		{"-2", "2", "(abs(x)^3 + abs(y)^3)^(1/3) + (x - 1)^2 + (y + 1.5)^2"},
		{"0.5", "3", "(x^2 + y^2)/sqrt(z) - 3*x - 2*y + z"},
		{"0", "3", "-(2*x*y*z)^(1/3) + x^2 + 2*y^2 + z^2"},
		{"1.2", "3", "-sqrt(x*log(y)) + x^2/9 + y^2/9"},
		{"0.2", "3", "x^-0.5*y^-1.5/z + x + 2*y + z"},
		{"0.2", "3", "x^3/(y*z) - 3*x + 2*y + z"},
		{"0.1", "3", "x*log(2*x) + (y + z)*log((y + z)/3) + y^2 + (z - 1)^2"},
		{"0.1", "3", "x*(log(x) - 1) + y*(2*log(y/(x + z)) + 1) + z*log(3*z/y) + (z - 1)^2"},
		{"0.1", "3", "-z*log(1 + x/z) + (y + 1)*exp(-x/(y + 1) + z/(y + 1)) + x^2/9 + z/5 - y/9"},
		{"0", "3", "(z + 0.01)*(2*z - 3*x/(z + 0.01) + (x/(z + 0.01))^2 + (y/(z + 0.01))^2) - y - z"},
		{"-2", "2", "max(sqrt(1 + x^2 + y^2), exp(z) + x) - 0.3*x - 0.2*z"},
	} {
		t.Run(c[2], func(t *testing.T) {
			m := inBox(t, c[0], c[1], c[2])
			text := proved(t, m, solve.Options{})
			if !bytes.Contains(text, []byte("\ntangent")) {
				t.Error("the proof has no tangent")
			}
			mustConfirm(t, m, text)
		})
	}
}

// No logarithm has a tangent where a factor is 0.
func TestTangentWhereAProductIsZero(t *testing.T) {
	m := solvetest.ParseMod(t, "var x >= 0, <= 2; var y >= 1, <= 2; minimize f: x*(2*x/y)^1.5;")
	system, err := lifted.Lift(m)
	if err != nil {
		t.Fatal(err)
	}
	const steps = "tangent %d:1 0@0 1@2 => ( 0 %d:1 )\ntighten %d:1 => %[2]d>=0\nclose\nend 0 inf 0\n"
	mustConfirm(t, m, fmt.Appendf(proof.AppendHeader(nil, system), steps, len(system.Rows)-1, system.Objective, len(system.Rows)))
}

func TestPerspectiveCuts(t *testing.T) {
	for _, name := range []string{"switched-squares", "switched-rows"} {
		m := solvetest.ReadModel(t, "../../../testdata/models/root/"+name+".mod")
		text := proved(t, m, solve.Options{})
		if !regexp.MustCompile(`\neither .*@`).Match(text) {
			t.Errorf("%s: no tangent was lifted", name)
		}
		mustConfirm(t, m, text)
	}
}

func TestWhatTheLiftingTakesForGranted(t *testing.T) {
	for name, text := range map[string]string{
		"bounds without decimals": "var x >= 1/3, <= 22/7; var n integer >= -4/3, <= 7/3; maximize f: x^2/3 - n;",
		"helpers":                 "var x >= -1, <= 2; var t >= 1, <= 5; var u <= 3; minimize f: t + 2*u; s.t. a: t = exp(x); b: u >= (x - 1)^2;",
		"a grid by an equality":   "var n integer >= 0, <= 9; var m integer >= 0, <= 9; var c; minimize f: c/3; s.t. a: 2*c = n + 3*m; b: 5*n + 7*m >= 23;",
		"crossed bounds":          "var n integer >= 1/3, <= 2/3; maximize f: n;",
		"every function": "var x >= 0.1, <= 0.9; var y >= -1, <= 1; minimize f: tan(x) + tanh(y) + atan2(y, x) + x^y + ceil(2*x) + " +
			"log10(x) + asinh(y) + cosh(x);",
		"a curve": "var x >= 0; var y; minimize f: log(x) + y^2; s.t. a: y >= x;",
	} {
		t.Run(name, func(t *testing.T) {
			m := solvetest.ParseMod(t, text)
			mustConfirm(t, m, proved(t, m, solve.Options{}))
		})
	}
}

// The proof's checker takes any value beyond e^32768 for at least 2^2000, and a step may claim all of that.
func TestValuesOutOfRange(t *testing.T) {
	for _, bounds := range []string{">= 40000, <= 50000", ">= 40000, <= 40000"} {
		m := solvetest.ParseMod(t, "var x "+bounds+"; minimize f: exp(x);")
		system, err := lifted.Lift(m)
		if err != nil {
			t.Fatal(err)
		}
		mustConfirm(t, m, append(proof.AppendHeader(nil, system), "tighten 0:1 => 2>=1p2000\nclose\nend 1p2000 inf 0\n"...))
	}
}

func TestStoppedAndResumedProofs(t *testing.T) {
	m := solvetest.Packing(t, 12, 4, true)
	_, first := solvetest.SolvedBriefly(t, m, solve.Options{Threads: 1}, 3)
	mustConfirm(t, m, first)
	var second bytes.Buffer
	solvetest.Solved(t.Context(), t, m, solve.Options{Threads: 2, Resume: bytes.NewReader(first), Proof: &second})
	if !bytes.Contains(second.Bytes(), []byte("\nenter")) {
		t.Error("the proof has only one part")
	}
	mustConfirm(t, m, second.Bytes())
}

func TestMergedProofs(t *testing.T) {
	m, options := solvetest.Packing(t, 30, 10, false), solve.Options{Threads: 1}
	split, err := cluster.Split(t.Context(), m, filepath.Join(t.TempDir(), "work"), cluster.SplitOptions{Parts: 3, Options: options})
	if err != nil || len(split.Jobs) < 2 {
		t.Fatalf("got %+v, %v", split, err)
	}
	for _, dir := range split.Jobs {
		job, err := cluster.OpenJob(dir)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := job.Run(t.Context(), options); err != nil {
			t.Fatal(err)
		}
	}
	merged, err := cluster.Merge(t.Context(), split.Dir, cluster.MergeOptions{})
	if err != nil || merged.Status != proof.Optimal {
		t.Fatalf("got %+v, %v", merged, err)
	}
	mustConfirm(t, m, solvetest.Unzipped(t, merged.Proof))
}

func TestStepsThatAreNotNeededAreDropped(t *testing.T) {
	m, text := stored(t, "v1/example")
	lines := strings.SplitAfter(string(text), "\n")
	last := len(lines) - 1
	for !strings.HasPrefix(lines[last], "end") {
		last--
	}
	var steps string
	for _, line := range lines[3:last] {
		steps += line
	}
	padded := strings.Join(lines[:3], "") + "derive 0:3 => ( 7 0:-3 1:-3 )\nsplit 0>=-1\n" + steps + steps + lines[last]
	if got, want := mustConfirm(t, m, []byte(padded)), mustConfirm(t, m, text); strings.Count(got, "\n") != strings.Count(want, "\n") {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// A dense square has thousands of terms once it is multiplied out, so the checker must not keep those of every step.
func TestSquaresAreForgottenOnceTheyAreUsed(t *testing.T) {
	m, text := stored(t, "v1/example")
	head, _, _ := strings.Cut(string(text), "tighten")
	const steps = 20
	chain := "tighten 0:1 => 0<=1 1<=1\n"
	for k := range steps {
		chain += fmt.Sprintf("derive %d:1 square 1 ( 1 0:-1 1:1 ) square 1/3 ( 0 0:1 1:-2 ) => ( %d 4:1 )\n", k+1, 100*(k+1))
	}
	chain += fmt.Sprintf("tighten %d:1 => 4>=%d\nclose\nend %[2]d inf 0\n", steps+1, -100*steps)
	squares, labels := 0, map[string]bool{}
	for line := range strings.Lines(mustConfirm(t, m, []byte(head+chain))) {
		if words := strings.Fields(line); words[0] == "square" {
			squares, labels[words[1]] = squares+1, true
		}
	}
	if squares < 2*steps || len(labels) > steps/2 {
		t.Errorf("%d squares have %d labels", squares, len(labels))
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestErrors(t *testing.T) {
	m, text := stored(t, "v1/example")
	wrong := bytes.Replace(text, []byte("end -2"), []byte("end -1"), 1)
	if _, invalid := errors.AsType[*proof.Error](export.Write(t.Context(), io.Discard, m, bytes.NewReader(wrong), export.Options{})); !invalid {
		t.Error("an invalid proof is exported")
	}
	if err := export.Write(t.Context(), fullDisk{}, m, bytes.NewReader(text), export.Options{}); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("with a full disk, got %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := export.Write(ended, io.Discard, m, bytes.NewReader(text), export.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("with a context that has ended, got %v", err)
	}
	if err := export.Write(t.Context(), io.Discard, m, bytes.NewReader(text), export.Options{VIPR: true}); !errors.Is(err, export.ErrUnsupported) {
		t.Errorf("for VIPR and a nonlinear model, got %v", err)
	}
}

// generated calls try with seeded problems of every class, and the proof of each from both engines in turn.
func generated(t *testing.T, quick int, classes []proptest.Class, try func(m *model.Model, text []byte) error) {
	count, err := strconv.Atoi(os.Getenv("CERTIFY_CAMPAIGN"))
	if err != nil {
		count = quick
	}
	for seed := range count {
		parameters := gopter.DefaultGenParameters().CloneWithSeed(int64(seed))
		value, _ := proptest.GenProblem(3, classes[seed%len(classes)])(parameters).Retrieve()
		problem := value.(proptest.Problem)
		options := solve.Options{Threads: 1, Engine: []solve.Engine{"both", "exact"}[seed/len(classes)%2]}
		var text bytes.Buffer
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond) // whatever it has proved by then will do
		options.Proof = &text
		_, err := solve.Solve(ctx, problem.Model, options)
		cancel()
		if err == nil {
			err = try(problem.Model, text.Bytes())
		}
		if err != nil {
			t.Errorf("seed %d: %v\n%v", seed, err, problem)
		}
	}
}

func TestGeneratedProblems(t *testing.T) {
	generated(t, 40, proptest.AllClasses(), func(m *model.Model, text []byte) error {
		_, err := confirm(t, m, text, nil)
		return err
	})
}
