package proptest

import (
	"context"
	"errors"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/leanovate/gopter"

	"example.org/certify/certify"
	"example.org/certify/exact/model"
)

func modelOf(t *testing.T, source string) *model.Model {
	t.Helper()
	m, err := certify.ReadModelFrom(strings.NewReader(source), "test.mod", certify.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func numbersOf(words string) (numbers []*big.Rat) {
	for _, word := range strings.Fields(words) {
		r, _ := new(big.Rat).SetString(word)
		numbers = append(numbers, r)
	}
	return numbers
}

func TestVerdictsOnAnswers(t *testing.T) {
	const (
		plain     = "var x >= 0 <= 3; var n integer >= 0 <= 3; maximize f: x + 2*n; s.t. c: x + n <= 3.5;"
		sliver    = "var x >= 0 <= 1000; var y; minimize f: -x; s.t. a: y <= 0; s.t. b: y >= 1e-9*(x - 1);"
		barely    = "var x; minimize f: x; s.t. a: x <= 1; s.t. b: x >= 1.0000001;"
		empty     = "var x; minimize f: x; s.t. a: x <= 1; s.t. b: x >= 2;"
		unbounded = "var x >= 0; minimize f: -x;"
	)
	point := func(words string) Answer { return Answer{X: numbersOf(words)} }
	value := func(word string) Answer { return Answer{Value: numbersOf(word)[0]} }
	for _, c := range []struct {
		source string
		answer Answer
		want   string
	}{
		{plain, point("0.5 3"), "right"},
		{plain, value("6.5"), "right"},
		{plain, point("0.5000001 3"), "close"},
		{plain, point("1.5 2"), "wrong: misses a better point"},
		{plain, point("0.6 3"), "wrong: returns an infeasible point: it misses row c"},
		{plain, point("1 2.5"), "wrong: returns an infeasible point: it misses a whole value of n"},
		{plain, point("-1 3"), "wrong: returns an infeasible point: it misses a bound on x"},
		{plain, Answer{X: numbersOf("0 0"), Value: big.NewRat(13, 2)}, "wrong: misstates"},
		{plain, value("7"), "wrong: claims a value that no feasible point has"},
		{plain, Answer{Infeasible: true}, "wrong: calls a feasible model infeasible"},
		{plain, Answer{Unbounded: true}, "wrong: calls a model unbounded"},
		{plain, point("1"), "crash"},
		{plain, Answer{}, "undecided"},
		{sliver, point("1000 0"), "sensitive"},
		{sliver, value("-1000"), "sensitive"},
		{sliver, value("-2000"), "wrong"},
		{barely, point("1"), "sensitive: claims an optimum for an infeasible model"},
		{barely, value("1"), "sensitive"},
		{empty, value("1"), "wrong: claims an optimum for an infeasible model"},
		{empty, Answer{Infeasible: true, Unbounded: true}, "right"},
		{unbounded, Answer{Infeasible: true, Unbounded: true}, "right"},
		{unbounded, point("1e9"), "wrong: claims an optimum for an unbounded model"},
	} {
		solver := func(context.Context, *model.Model) (Answer, error) { return c.answer, nil }
		if f := (Referee{}).JudgeSolver(t.Context(), solver, Problem{Model: modelOf(t, c.source)}); !strings.HasPrefix(f.String(), c.want) {
			t.Errorf("%s\n%+v: got %v, want %s", c.source, c.answer, f, c.want)
		}
	}
}

func TestVerdictsOnSolversThatDoNotAnswer(t *testing.T) {
	p := Problem{Model: modelOf(t, "var x >= 0; minimize f: x;")}
	for want, solver := range map[string]Solver{
		"crash: panics":             func(context.Context, *model.Model) (Answer, error) { panic("no") },
		"crash: fails":              func(context.Context, *model.Model) (Answer, error) { return Answer{}, errors.ErrUnsupported },
		"undecided: declines":       func(context.Context, *model.Model) (Answer, error) { return Answer{}, ErrDeclined },
		"timeout: runs out of time": func(ctx context.Context, _ *model.Model) (Answer, error) { <-ctx.Done(); return Answer{}, ctx.Err() },
		"timeout: hangs":            func(context.Context, *model.Model) (Answer, error) { <-t.Context().Done(); return Answer{}, nil },
	} {
		referee := Referee{}
		if strings.HasPrefix(want, "timeout") {
			referee.TimeLimit = time.Millisecond
		}
		if f := referee.JudgeSolver(t.Context(), solver, p); !strings.HasPrefix(f.String(), want) {
			t.Errorf("got %v, want %s", f, want)
		}
	}
}

func TestAFalsePlantedOptimumIsNoticed(t *testing.T) {
	p := Problem{Model: modelOf(t, "var x >= 0 <= 2; maximize f: x^2;"), Optimum: big.NewRat(3, 1)}
	if f := (Referee{}).JudgeEngines(t.Context(), "", p); f.Verdict != Wrong || !strings.Contains(f.Cause, "planted") {
		t.Error(f)
	}
}

func TestInvariantCatchesASolverThatNeedsBounds(t *testing.T) {
	solver := func(ctx context.Context, m *model.Model) (Answer, error) {
		if m.Vars[0].Lower == nil {
			return Answer{Unbounded: true}, nil
		}
		return Certify(certify.Options{Threads: 1})(ctx, m)
	}
	parameters := gopter.DefaultTestParametersWithSeed(1)
	parameters.MaxShrinkCount = 0
	if result := (Referee{}).Invariant(solver, GenProblem(3, ClassAllocation)).Check(parameters); !strings.Contains(strings.Join(result.Labels, ""), "affine map") {
		t.Errorf("%v %v", result.Status, result.Labels)
	}
}

func TestVerdictsOnVertexLists(t *testing.T) {
	polyhedron := func(generators bool, rows string) *certify.Polyhedron {
		p := &certify.Polyhedron{Generators: generators, Dim: 2}
		for row := range strings.SplitSeq(rows, ",") {
			p.Rows = append(p.Rows, numbersOf(row))
		}
		return p
	}
	const (
		triangle = "0 1 0, 0 0 1, 1 -1 -1"
		clipped  = triangle + ", 0.9999999 -1 0"           // a corner is cut off, which leaves two close vertices
		bent     = triangle + ", 1.00000005 -1.0000001 -1" // the long side has a slight bend at its middle
		corners  = "1 0 0, 1 1 0, 1 0 1"
	)
	for _, c := range []struct{ rows, claim, want string }{
		{triangle, corners, "right"},
		{triangle, "1 0 0, 1 1.0000001 0, 1 0 1", "close"},
		{triangle, corners + ", 1 0 1", "close: lists a row twice"},
		{triangle, "1 0 0, 1 1 0", "wrong: loses a vertex: (0, 1)"},
		{triangle, corners + ", 1 1 1", "wrong: invents a vertex"},
		{triangle, corners + ", 1 0.5 0", "wrong: invents a vertex"},
		{triangle, corners + ", 0 1 0", "wrong: invents a ray"},
		{clipped, corners, "close"},
		{bent, corners, "sensitive: loses a vertex"},
		{"0 1 0, 0 0 1", "1 0 0, 0 1 0", "wrong: loses a ray"},
	} {
		enumerator := func(context.Context, *certify.Polyhedron) (*certify.Polyhedron, error) {
			return polyhedron(true, c.claim), nil
		}
		if f := (Referee{}).JudgeEnumerator(t.Context(), enumerator, polyhedron(false, c.rows)); !strings.HasPrefix(f.String(), c.want) {
			t.Errorf("%s\n%s: got %v, want %s", c.rows, c.claim, f, c.want)
		}
	}
}

func TestCutsAgreeWithinTheToleranceAndNotExactly(t *testing.T) {
	holds(t, 60, Referee{}.CutsAgree(GenDegeneratePolytope(4, 6)))
	exactly := Referee{Tolerance: new(big.Rat)}.CutsAgree(GenNearlyDegeneratePolytope(3, 6))
	if result := exactly.Check(gopter.DefaultTestParametersWithSeed(1)); result.Status != gopter.TestFailed {
		t.Errorf("with no tolerance the property is %v", result.Status)
	}
}
