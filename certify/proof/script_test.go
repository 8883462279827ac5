package proof_test

import (
	"errors"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/format/modelfile"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

func readModel(t testing.TB, ampl string) *model.Model {
	t.Helper()
	m, err := modelfile.Read(strings.NewReader(ampl), "test.mod", modelfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func lift(t testing.TB, m *model.Model) *lifted.System {
	t.Helper()
	system, err := lifted.Lift(m)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func glob(t testing.TB, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("nothing matches %s: %v", pattern, err)
	}
	return paths
}

// A stepper feeds one checker line by line.
type stepper struct {
	tree *proof.Tree
	*proof.Checker
	unfiltered bool
	step       step.Step
}

func newStepper(system *lifted.System, unfiltered bool) *stepper {
	tree := proof.NewTree(system)
	tree.Admit(&step.Step{Kind: step.Curve})
	return &stepper{tree: tree, Checker: tree.NewChecker(), unfiltered: unfiltered}
}

func (s *stepper) apply(line string) error {
	if err := proof.ParseStep([]byte(line), &s.step); err != nil {
		return err
	}
	if s.unfiltered && s.step.Kind <= step.Prune { // the filter declines a combination with a square
		s.step.Squares = append(s.step.Squares, step.Square{Weight: new(big.Rat), Form: lifted.Form{Const: new(big.Rat)}})
	}
	return s.Apply(&s.step)
}

func (s *stepper) state() string {
	state := fmt.Sprint(s.Depth(), s.Facts(), len(s.System().Columns))
	for j := range s.System().Columns {
		state += fmt.Sprintln(s.Bounds(j))
	}
	return state
}

// do carries out one line of a script: see TestRules.
func (s *stepper) do(line string) error {
	keyword, want, _ := strings.Cut(line, " ")
	var got string
	switch keyword {
	case "commit":
		return s.Commit()
	case "bounds":
		column, _, _ := strings.Cut(want, " ")
		j, err := strconv.Atoi(column)
		if err != nil {
			return err
		}
		lower, upper := s.Bounds(j)
		got = fmt.Sprint(j, lower, upper)
	case "last":
		f := s.Fact(s.Facts() - 1)
		got = fmt.Sprintf("%d %s", s.Facts()-1, f.Append(nil))
	case "fast":
		if err := proof.ParseStep([]byte(want), &s.step); err != nil || s.FilterConfirms(&s.step) {
			return err
		}
		return errors.New("the filter declines")
	case "implied":
		command, _, _ := strings.Cut(want, " is ")
		if err := proof.ParseStep([]byte("tighten "+command+"0"), &s.step); err != nil {
			return err
		}
		got = fmt.Sprint(command, " is ", s.Implied(&s.step.Combination, s.step.Claims[0].Column, s.step.Claims[0].Upper))
	case "depth":
		got = strconv.Itoa(s.Depth())
	case "proved":
		got = fmt.Sprint(s.tree.Bounds())
	default:
		return s.apply(line)
	}
	if got != want {
		return errors.New("got " + got)
	}
	return nil
}

// TestRules runs the scripts in testdata, with the filter and without. A script's lines are:
//
//	model AMPL          start a proof of this model
//	STEP                must be accepted
//	STEP ! WORDS        must be refused with these words, and change nothing
//	commit              end the part
//	bounds J LOW HIGH   the column's bounds
//	last N FORM         the latest fact
//	fast STEP           the filter must confirm the step, which is not carried out
//	implied C => J<= is V, where V is the best bound that the combination shows
//	depth N             the branches still to be ended
//	proved LOWER UPPER  what the committed parts show
func TestRules(t *testing.T) {
	for _, path := range glob(t, "testdata/*.steps") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			runScript(t, path, false)
			runScript(t, path, true)
		})
	}
}

func runScript(t *testing.T, path string, unfiltered bool) {
	var s *stepper
	for i, line := range strings.Split(readFile(t, path), "\n") {
		if ampl, ok := strings.CutPrefix(line, "model "); ok {
			s = newStepper(lift(t, readModel(t, ampl)), unfiltered)
			continue
		}
		if line == "" || line[0] == '#' {
			continue
		}
		command, words, refused := strings.Cut(line, " ! ")
		before := s.state()
		err := s.do(command)
		if !refused && err != nil || refused && (err == nil || !strings.Contains(err.Error(), words) || s.state() != before) {
			t.Errorf("%s:%d: %s\nunfiltered %v, error: %v\n%s", path, i+1, line, unfiltered, err, s.System().Listing())
			return
		}
	}
}
