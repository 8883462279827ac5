package proptest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/leanovate/gopter"

	"example.org/certify/certify"
	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
)

// methodSteps ends a run, whatever the machine's speed. Its bounds must be right all the same.
const methodSteps = 50

// curvedModel returns a model with what the generated classes seldom have: quasi-concave and coupled objectives,
// and functions at the edges of their domains.
func curvedModel(r *rand.Rand) string {
	n := func(most int) int { return 1 + r.IntN(most) }
	form := func() string { return fmt.Sprintf("(%d*x + %d*y + %d)", r.IntN(7)-3, r.IntN(7)-3, r.IntN(9)-4) }
	positive := func() string { return fmt.Sprintf("(%d*x + %d*y + %d/3)", r.IntN(4), r.IntN(4), n(6)) }
	objectives := []string{
		positive() + "*" + positive(), form() + "/" + positive(), "-" + form() + "^2/" + positive() + " + " + form(),
		fmt.Sprintf("y*%s^2 + %s - y^2/%d", fmt.Sprintf("(x - %d)", n(3)), form(), n(4)), "sqrt(y)*exp(x/2) + " + form(),
		"x^0.6 + sqrt(4 - y) + " + form(), "log" + positive() + " + " + form() + "/4", "min(" + form() + ", " + form() + ") - abs" + form(),
		"-sqrt(1 + " + form() + "^2 + y^2) + " + form(), "x^4/20 - " + form() + "^2", "-log(exp" + form() + " + exp" + form() + ")",
	}
	rows := []string{
		form() + " <= 2", form() + " = 1", form() + "^2 + " + form() + "^2 <= 9", "abs" + form() + " + abs" + form() + " <= 5",
		"sqrt(x^2 + y^2) <= 3.5", "sqrt(x*y) >= 1/2", "log(x) + log(y) >= 0", "exp(x) + y <= 6", "x^2/" + positive() + " <= 1",
	}
	source := "var x >= 0, <= 3; var y >= 0, <= 4; minimize f: " + objectives[r.IntN(len(objectives))] + ";"
	for i := range r.IntN(3) {
		source += fmt.Sprintf(" s.t. c%d: %s;", i, rows[r.IntN(len(rows))])
	}
	return source
}

// An enclosure holds the least value of the objective when minimized. It is empty if the model is infeasible.
type enclosure struct {
	by           string
	lower, upper *big.Rat
	empty        bool
}

func exceeds(a, b *big.Rat) bool { return a != nil && b != nil && a.Cmp(b) > 0 }

func (e enclosure) contradicts(f enclosure) bool {
	return exceeds(e.lower, f.upper) || e.empty && f.upper != nil
}

func enclosureOf(by string, m *model.Model, lower, upper *big.Rat) enclosure {
	if !m.Maximize {
		return enclosure{by: by, lower: lower, upper: upper}
	}
	e := enclosure{by: by}
	if upper != nil {
		e.lower = new(big.Rat).Neg(upper)
	}
	if lower != nil {
		e.upper = new(big.Rat).Neg(lower)
	}
	return e
}

// runMethod returns the enclosure of each step and of the result, which its stored proof must show too.
func runMethod(ctx context.Context, m *model.Model, options certify.Options) (found []enclosure, status proof.Status, err error) {
	name := fmt.Sprint(options.Method, " ", options.Engine, " published=", options.Published)
	limited, stop := context.WithCancel(ctx)
	defer stop()
	var stored bytes.Buffer
	options.Proof, options.Gap, options.Threads = &stored, big.NewRat(1, 1000), 1
	options.Progress = func(p certify.Progress) {
		if p.Nodes > 2*methodSteps {
			stop()
		}
	}
	if options.Method != certify.MethodBoxes {
		options.Trace = func(s certify.TraceStep) {
			found = append(found, enclosureOf(fmt.Sprint(name, " step ", s.Step), m, s.Lower, s.Upper))
		}
	}
	result, err := solveOrDecline(limited, m, options)
	if err != nil {
		return nil, "", err
	}
	for k := 1; k < len(found); k++ {
		if last, next := found[k-1], found[k]; exceeds(last.lower, next.lower) || exceeds(next.upper, last.upper) || last.upper != nil && next.upper == nil && result.Status != proof.Unbounded {
			return nil, "", fmt.Errorf("the ordering breaks from %v to %v", last, next)
		}
	}
	if links := bytes.Count(stored.Bytes(), []byte("\norder ")); links < len(found)-1 {
		return nil, "", fmt.Errorf("%s: the trace has %d steps and the proof's chain %d links", name, len(found), links)
	}
	checked, err := proof.Check(ctx, m, &stored, proof.Options{})
	if err != nil || fmt.Sprint(checked.Status, checked.Lower, checked.Upper) != fmt.Sprint(result.Status, result.Lower, result.Upper) {
		return nil, "", fmt.Errorf("%s: the stored proof shows %v, %v", name, checked, err)
	}
	last := enclosureOf(name, m, result.Lower, result.Upper)
	last.empty = result.Status == proof.Infeasible
	return append(found[max(0, len(found)-1):], last), result.Status, nil
}

func TestEveryMethodThatAppliesEnclosesOneOptimum(t *testing.T) {
	seeds := 30
	if n, err := strconv.Atoi(os.Getenv("CERTIFY_CAMPAIGN")); err == nil {
		seeds = n
	}
	problems := GenProblem(3, ClassLP, ClassConcave, ClassIndefinite, ClassAllocation, ClassConvexRows, ClassDC)
	finished := map[certify.Method]int{}
	for seed := range seeds {
		p := Problem{Model: modelOf(t, curvedModel(rand.New(rand.NewPCG(uint64(seed), 0))))}
		if seed%2 == 1 {
			generated, _ := problems(gopter.DefaultGenParameters().CloneWithSeed(int64(seed))).Retrieve()
			p = generated.(Problem)
		}
		all := []enclosure{enclosureOf("the planted optimum", p.Model, p.Optimum, p.Optimum)}
		for _, method := range []certify.Method{
			certify.MethodBoxes, certify.MethodOuter, certify.MethodSimplicial, certify.MethodConvexConcave, certify.MethodAllocation,
		} {
			for _, engine := range []certify.Engine{certify.EngineBoth, certify.EngineExact} {
				published := seed%5 == 0 && (method == certify.MethodSimplicial || method == certify.MethodConvexConcave)
				found, status, err := runMethod(t.Context(), p.Model, certify.Options{Method: method, Engine: engine, Published: published})
				if errors.Is(err, ErrDeclined) {
					break
				} else if err != nil {
					t.Fatalf("seed %d: %v\n%v", seed, err, p)
				}
				if all = append(all, found...); status != proof.Limit {
					finished[method]++
				} else if testing.Verbose() {
					t.Logf("seed %d: %s %s stopped short", seed, method, engine)
				}
			}
		}
		for _, e := range all {
			if k := slices.IndexFunc(all, e.contradicts); k >= 0 {
				t.Fatalf("seed %d: %v contradicts %v\n%v", seed, e, all[k], p)
			}
		}
	}
	for method, share := range map[certify.Method]int{certify.MethodOuter: 2, certify.MethodSimplicial: 2, certify.MethodConvexConcave: 1, certify.MethodAllocation: 30} {
		if finished[method] < seeds/share {
			t.Errorf("%s finished only %d runs on %d problems", method, finished[method], seeds)
		}
	}
}

func TestAProofWithABrokenOrderingIsRejected(t *testing.T) {
	m, err := certify.ReadModel("../testdata/models/thieu-linear.mod", certify.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for _, method := range []certify.Method{certify.MethodOuter, certify.MethodSimplicial, certify.MethodConvexConcave} {
		var stored strings.Builder
		if _, err := certify.Solve(t.Context(), m, certify.Options{Method: method, Proof: &stored}); err != nil {
			t.Fatal(err)
		}
		lines := strings.Split(stored.String(), "\n")
		isLink := func(line string) bool { return strings.HasPrefix(line, "order ") }
		first := slices.IndexFunc(lines, isLink)
		second := first + 1 + slices.IndexFunc(lines[first+1:], isLink)
		link := strings.Fields(lines[second])
		for changed, words := range map[string]string{
			"order -1000 " + link[2]:     "the lower bound falls",
			"order " + link[1] + " 0":    "the upper bound rises",
			"order -164 " + link[2]:      "the branches show only",
			"order " + link[1] + " -166": "the points show only",
		} {
			text := strings.Join(slices.Replace(slices.Clone(lines), second, second+1, changed), "\n")
			if _, err := proof.Check(t.Context(), m, strings.NewReader(text), proof.Options{}); err == nil || !strings.Contains(err.Error(), words) {
				t.Errorf("%s with %q: got %v, want %q", method, changed, err, words)
			}
		}
	}
}
