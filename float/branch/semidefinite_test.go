package branch_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"example.org/certify/float/branch"
	"example.org/certify/internal/dev/searchtest"
	"example.org/certify/internal/search"
	"example.org/certify/internal/trusted/step"
)

// randomQuadratic has a dense objective over uneven boxes, with integers, a fixed variable, and rows that a point meets.
func randomQuadratic(r *rand.Rand) string {
	const n = 10
	var text strings.Builder
	var point []int
	for j := range n {
		lo, width := r.IntN(7)-3, 1+r.IntN(3)*r.IntN(2)
		if j == 0 {
			width = r.IntN(2)
		}
		kind := []string{"", "integer"}[r.IntN(2)]
		fmt.Fprintf(&text, "var x%d %s >= %d, <= %d;\n", j, kind, lo, lo+width)
		point = append(point, lo+r.IntN(width+1))
	}
	text.WriteString("minimize f: 0")
	for i := range n {
		fmt.Fprintf(&text, " + (%d/3)*x%d", r.IntN(41)-20, i)
		for j := range i + 1 {
			fmt.Fprintf(&text, " + (%d)*x%d*x%d", r.IntN(19)-9, i, j)
		}
	}
	text.WriteString(";\n")
	for i := range 1 + r.IntN(4) {
		fmt.Fprintf(&text, "s.t. r%d: 0", i)
		value := 0
		for j, x := range point {
			k := r.IntN(5) - 2
			value += k * x
			fmt.Fprintf(&text, " + (%d)*x%d", k, j)
		}
		fmt.Fprintf(&text, " %s %d;\n", []string{"<=", ">=", "="}[r.IntN(3)], value)
	}
	return text.String()
}

// A tally counts the steps that hold a certificate, and those of them that the checker refuses.
type tally struct {
	search.Receiver
	certificates, refused int
}

func (c *tally) Apply(s *step.Step) error {
	err := c.Receiver.Apply(s)
	if len(s.Triangles) > 0 {
		c.certificates++
		if err != nil {
			c.refused++
		}
	}
	return err
}

func TestTheRivalAgreesAndIsNeverRefused(t *testing.T) {
	certificates := 0
	for seed := range uint64(25) {
		source := randomQuadratic(rand.New(rand.NewPCG(seed, 2)))
		p := searchtest.Start(t, source, "1/1000000")
		plan, e, err := branch.Prepare(t.Context(), p.Worker)
		if err != nil {
			t.Fatal(err)
		}
		lower, upper := p.Finish(t, e)
		if plan.Rival() == nil {
			continue
		}

		q := searchtest.Start(t, source, "1/1000000")
		q.Admit(&step.Step{Kind: step.Pole})
		steps := &tally{Receiver: q.Receiver}
		q.Receiver = steps
		_, e, err = plan.Rival().Prepare(t.Context(), q.Worker)
		if err != nil {
			t.Fatal(err)
		}
		rivalLower, rivalUpper := q.Finish(t, e)
		if rivalLower.Cmp(upper) > 0 || lower.Cmp(rivalUpper) > 0 || rivalLower.Cmp(q.CutoffFor(rivalUpper, q.Gap)) < 0 {
			t.Errorf("seed %d: the rival proves [%v, %v], and linear programs [%v, %v]", seed, rivalLower, rivalUpper, lower, upper)
		}
		if steps.refused > 0 {
			t.Errorf("seed %d: %d of %d certificates are refused", seed, steps.refused, steps.certificates)
		}
		certificates += steps.certificates
	}
	if certificates < 15 {
		t.Errorf("only %d certificates were made", certificates)
	}
}
