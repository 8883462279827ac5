package proof_test

import (
	"context"
	"errors"
	"math/big"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

func TestAStoppedCheckerRefusesOnlyLongSteps(t *testing.T) {
	m := &model.Model{Objective: model.Int(0)}
	var terms []lifted.Term
	for j := range 60 {
		m.AddVar(model.Var{Lower: new(big.Rat), Upper: big.NewRat(1, 1)})
		terms = append(terms, lifted.Term{Column: j, Coef: big.NewRat(1, 1)})
	}
	system, err := lifted.Lift(m)
	if err != nil {
		t.Fatal(err)
	}
	// Two squares of a sum of n columns are at most 2·n² over the box.
	derive := func(c *proof.Checker, n int, asProducts bool) error {
		sum := lifted.NewForm(new(big.Rat), terms[:n])
		s := step.Step{Kind: step.Derive, Form: lifted.Form{Const: big.NewRat(int64(2*n*n), 1)}}
		if !asProducts {
			s.Squares = []step.Square{{Weight: big.NewRat(1, 1), Form: sum}, {Weight: big.NewRat(1, 1), Form: sum}}
		}
		for j := 0; asProducts && j < n; j++ {
			s.Products = append(s.Products, step.Product{Source: step.AboveLower, Index: j, Factor: sum})
		}
		return c.Apply(&s)
	}
	for _, asProducts := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		c := proof.NewTree(system).NewChecker()
		c.Watch(ctx)
		if err := derive(c, 60, asProducts); err != nil {
			t.Errorf("before the end of the context: %v", err)
		}
		cancel()
		if err := derive(c, 60, asProducts); !errors.Is(err, context.Canceled) {
			t.Errorf("a long step after it: %v", err)
		}
		if err := derive(c, 3, asProducts); err != nil {
			t.Errorf("a short step after it: %v", err)
		}
	}
}

func TestAStoppedCheckerRefusesTriangles(t *testing.T) {
	s := newStepper(lift(t, readModel(t, "var x >= 0, <= 1; minimize z: x;")), false)
	ctx, cancel := context.WithCancel(t.Context())
	s.Watch(ctx)
	const line = "derive triangle 1 lower 0 lower 0 lower 0 => ( 1 )"
	if err := s.apply(line); err != nil {
		t.Errorf("before the end of the context: %v", err)
	}
	cancel()
	if err := s.apply(line); !errors.Is(err, context.Canceled) {
		t.Errorf("after it: got %v", err)
	}
}

func TestAStoppedCheckerRefusesALongLinearStep(t *testing.T) {
	const text = "var x{1..1200} >= 0; minimize z: sum{j in 1..1200} x[j];"
	s := newStepper(lift(t, readModel(t, text)), false)
	ctx, cancel := context.WithCancel(t.Context())
	s.Watch(ctx)
	if err := s.apply("tighten 0:1 => 1200>=-1"); err != nil {
		t.Errorf("before the end of the context: %v", err)
	}
	cancel()
	if err := s.apply("tighten 0:1 => 1200>=0"); !errors.Is(err, context.Canceled) {
		t.Errorf("after it: got %v", err)
	}
}
