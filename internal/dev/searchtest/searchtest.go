// Package searchtest lets a test drive one part of a search against the real checker.
//
// [Start] stands a worker at the root of a model. The test prepares the root and makes an explorer, and [Proof.Finish]
// searches the tree and returns what the checker has confirmed. [Cases] are models that every engine must prove.
package searchtest

import (
	"math/big"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/internal/format/modfile"
	"example.org/certify/internal/search"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A Proof is one under way.
type Proof struct {
	*search.Worker
	tree *proof.Tree
}

// Lift reads a model written in the scalar subset of AMPL.
func Lift(t testing.TB, source string) *lifted.System {
	t.Helper()
	m, err := modfile.Read(source, "test.mod", false)
	if err != nil {
		t.Fatal(err)
	}
	s, err := lifted.Lift(m)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Start returns a proof of the model with no steps yet. The gap is a rational such as "0" or "1/1000".
func Start(t testing.TB, source, gap string) *Proof {
	t.Helper()
	run := &search.Run{Model: Lift(t, source), Gap: Rat(t, gap), Enough: Rat(t, gap)}
	tree := proof.NewTree(run.Model)
	return &Proof{&search.Worker{Run: run, Receiver: tree.NewChecker()}, tree}
}

// Admit raises the proof's version to one that has the step.
func (p *Proof) Admit(s *step.Step) { p.tree.Admit(s) }

// Rat reads a rational.
func Rat(t testing.TB, text string) *big.Rat {
	t.Helper()
	r, ok := new(big.Rat).SetString(text)
	if !ok {
		t.Fatalf("%q is not a number", text)
	}
	return r
}

// Finish searches what is left of the tree, and returns the confirmed bounds on the minimum.
func (p *Proof) Finish(t testing.TB, e search.Explorer) (lower, upper step.Number) {
	t.Helper()
	var frontier search.Frontier
	if err := frontier.Begin(t.Context(), p.Worker, e); err != nil {
		t.Fatal(err)
	}
	if err := frontier.Search(t.Context(), 1, func(int) (*search.Worker, search.Explorer) { return p.Worker, e }); err != nil {
		t.Fatal(err)
	}
	return p.tree.Bounds()
}

// A Case is a model with its minimum: a rational, "infeasible" or "unbounded".
type Case struct{ Name, Model, Gap, Minimum string }

// Cases has a model for each technique of the search over boxes.
var Cases = []Case{
	{"linear", `var x >= 0; var y >= 0; minimize z: -x - y; s.t. a: 2*x + y <= 4; s.t. b: x + 3*y <= 6;`, "0", "-14/5"},
	{"knapsack", `var a binary; var b binary; var c binary; minimize z: -10*a - 6*b - 5*c; s.t. w: 5*a + 4*b + 3*c <= 7;`, "0", "-11"},
	{"parity", `var x integer; var y integer; minimize z: x; s.t. odd: 2*x - 2*y = 1;`, "0", "infeasible"},
	{"big M", `var x >= 0, <= 4; var b binary; minimize z: 3*b - x; s.t. on: x <= 1000*b;`, "0", "-1"},
	{"concave", `var x >= 0, <= 3; var y >= 0, <= 3; minimize z: -x^2 - 2*y^2; s.t. r: x + y <= 4;`, "0", "-19"},
	{"bilinear", `var x >= 0, <= 3; var y >= 0, <= 3; minimize z: -x*y; s.t. r: x + 2*y <= 3;`, "0", "-9/8"},
	{"free convex", `var x; var y; minimize z: (x - y - 1)^2 + (3*y - 1)^2 + 2;`, "0", "2"},
	{"far from 0", `var x >= 999999, <= 1000001; minimize z: (x - 1000000)^2 + 1;`, "0", "1"},
	{"exponential", `var x >= -1, <= 2; minimize z: exp(x) - x;`, "1/1000", "1"},
	{"norm", `var x >= 0, <= 9; var y >= 0, <= 9; minimize z: sqrt(x^2 + y^2); s.t. r: 3*x + 4*y >= 25;`, "1/1000", "5"},
	{"beyond float64", `var x >= 0, <= 1; minimize z: -1e70*x^2;`, "0", "-1e70"},
	{"ray", `var x >= 0; var y >= 0; minimize z: y - x^2; s.t. r: y <= x;`, "0", "unbounded"},
}

// Verify fails the test unless the bounds hold the case's minimum, and are within its gap.
func (c Case) Verify(t testing.TB, lower, upper step.Number) {
	t.Helper()
	var ok bool
	switch {
	case c.Minimum == "infeasible":
		ok = lower.Cmp(step.Inf(1)) == 0
	case c.Minimum == "unbounded":
		ok = upper.Cmp(step.Inf(-1)) == 0
	case !lower.IsInf() && !upper.IsInf():
		minimum, lo, hi := Rat(t, c.Minimum), lower.Rat(), upper.Rat()
		allowed := ratio.Mul(Rat(t, c.Gap), ratio.Max(ratio.Int(1), new(big.Rat).Abs(hi)))
		ok = lo.Cmp(minimum) <= 0 && minimum.Cmp(hi) <= 0 && ratio.Sub(hi, lo).Cmp(allowed) <= 0
	}
	if !ok {
		t.Errorf("%s: proved [%v, %v], want %s within %s", c.Name, lower, upper, c.Minimum, c.Gap)
	}
}
