package certify_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"example.org/certify/certify"
	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
)

// packing returns a concave problem with n variables and some rows. With squared sums its root has new columns.
func packing(t testing.TB, n, rows int, squaredSums bool) *model.Model {
	r := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	sum := func(least, most int) (form string, total int) {
		for j := range n {
			a := least + r.IntN(most-least+1)
			form, total = form+fmt.Sprintf(" + (%d)*x%d", a, j), total+a
		}
		return "0" + form, total
	}
	gain, _ := sum(-20, 0)
	for j := range n {
		fmt.Fprintf(&text, "var x%d >= 0, <= 10;\n", j)
		if !squaredSums {
			gain += fmt.Sprintf(" + %d*x%d^2", 5+r.IntN(5), j)
		} else if form, _ := sum(-5, 5); j < 5 {
			gain += " + (" + form + ")^2"
		}
	}
	fmt.Fprintf(&text, "maximize gain: %s;\n", gain)
	for i := range rows {
		form, total := sum(0, 9)
		fmt.Fprintf(&text, "subject to r%d: %s <= %d;\n", i, form, 3*total)
	}
	return readModelText(t, text.String())
}

// twins returns an allocation whose tree is wide, and whose proof begins by moving each item to a new column.
func twins(t testing.TB) *model.Model {
	var text, cost, use strings.Builder
	for j := range 11 {
		fmt.Fprintf(&text, "var x%d integer, >= 0, <= 3;\n", j)
		fmt.Fprintf(&cost, " + 9/(1 + x%d)", j)
		fmt.Fprintf(&use, " + 2*x%d^2", j)
	}
	return readModelText(t, text.String()+"minimize cost: 0"+cost.String()+"; subject to budget: 0"+use.String()+" <= 55;")
}

func solved(ctx context.Context, t *testing.T, m *model.Model, options certify.Options) *certify.Result {
	t.Helper()
	r, err := certify.Solve(ctx, m, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// checked returns what a proof shows, which must not contradict the optimum.
func checked(t *testing.T, m *model.Model, text []byte, optimum *big.Rat) *proof.Result {
	t.Helper()
	r, err := proof.Check(t.Context(), m, bytes.NewReader(text), proof.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r.Lower != nil && r.Lower.Cmp(optimum) > 0 || r.Upper != nil && r.Upper.Cmp(optimum) < 0 {
		t.Fatalf("the optimum %v is not between %v and %v", optimum, r.Lower, r.Upper)
	}
	return r
}

// solvedBriefly stops the search once it has seen the given number of nodes, and returns the proof.
func solvedBriefly(t *testing.T, m *model.Model, options certify.Options, nodes int64) (*certify.Result, []byte) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var text bytes.Buffer
	options.Proof, options.Progress = &text, func(p certify.Progress) {
		if p.Nodes >= nodes {
			stop()
		}
	}
	r := solved(ctx, t, m, options)
	return r, text.Bytes()
}

func TestResumingReachesTheOptimum(t *testing.T) {
	for name, m := range map[string]*model.Model{"squares": packing(t, 30, 10, false), "sums": packing(t, 12, 6, true), "allocation": twins(t)} {
		t.Run(name, func(t *testing.T) {
			whole := solved(t.Context(), t, m, certify.Options{Threads: 1})
			r, text := solvedBriefly(t, m, certify.Options{Threads: 1}, 1)
			rounds := 0
			for ; r.Status == proof.Limit && rounds < 50; rounds++ {
				before := checked(t, m, text, whole.Upper)
				r, text = solvedBriefly(t, m, certify.Options{Threads: 1 + rounds%2, Resume: bytes.NewReader(text)}, whole.Nodes/3+1)
				if before.Gap != nil && r.Gap.Cmp(before.Gap) > 0 {
					t.Fatalf("the gap has grown from %v to %v", before.Gap, r.Gap)
				}
			}
			if rounds == 0 || r.Method != whole.Method || checked(t, m, text, whole.Upper).Status != proof.Optimal {
				t.Errorf("after %d rounds of %s the status is %s", rounds, r.Method, r.Status)
			}
			if again, same := solvedBriefly(t, m, certify.Options{Resume: bytes.NewReader(text)}, 1); again.Nodes > 0 || !bytes.Equal(same, text) {
				t.Errorf("resuming the finished proof took %d nodes, or changed it", again.Nodes)
			}
		})
	}
}

func TestResumingAnUnbranchedProofStartsAfresh(t *testing.T) {
	m := packing(t, 12, 6, true)
	var empty, fresh, resumed bytes.Buffer
	ended, end := context.WithCancel(t.Context())
	end()
	solved(ended, t, m, certify.Options{Proof: &empty})
	solved(t.Context(), t, m, certify.Options{Threads: 1, Proof: &fresh})
	solved(t.Context(), t, m, certify.Options{Threads: 1, Proof: &resumed, Resume: &empty})
	if !bytes.Equal(fresh.Bytes(), resumed.Bytes()) {
		t.Error("the proofs differ")
	}
}

func TestResumingKeepsTheGap(t *testing.T) {
	m := packing(t, 30, 10, false)
	_, text := solvedBriefly(t, m, certify.Options{Threads: 1, Gap: big.NewRat(1, 200)}, 1)
	if r := solved(t.Context(), t, m, certify.Options{Resume: bytes.NewReader(text)}); r.Status != proof.WithinGap {
		t.Errorf("the status is %s", r.Status)
	}
}

func TestResumingRefusesABadProof(t *testing.T) {
	m := packing(t, 30, 10, false)
	_, text := solvedBriefly(t, m, certify.Options{Threads: 1}, 1)
	_, other := solvedBriefly(t, twins(t), certify.Options{Threads: 1}, 1)
	for name, bad := range map[string][]byte{"empty": nil, "cut short": text[:len(text)/2], "of another model": other} {
		_, err := certify.Solve(t.Context(), m, certify.Options{Resume: bytes.NewReader(bad)})
		if _, invalid := errors.AsType[*proof.Error](err); !invalid {
			t.Errorf("a proof that is %s gives %v", name, err)
		}
	}
}

// With the shortest interval, there is a checkpoint at every branching, in the middle of parts too.
func TestEveryCheckpointIsAProof(t *testing.T) {
	m, path := packing(t, 18, 8, false), filepath.Join(t.TempDir(), "p.gz")
	var plain bytes.Buffer
	optimum := solved(t.Context(), t, m, certify.Options{Threads: 1, Proof: &plain}).Upper
	file, err := certify.CreateProofFile(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Discard()
	file.Interval = time.Nanosecond
	var unfinished [][]byte
	solved(t.Context(), t, m, certify.Options{Threads: 1, Proof: file, Progress: func(certify.Progress) {
		if text, err := os.ReadFile(path); err == nil {
			unfinished = append(unfinished, text)
		}
	}})
	if err := file.Commit(); err != nil {
		t.Fatal(err)
	}
	if len(unfinished) < 2 && runtime.GOOS != "windows" {
		t.Fatalf("there were %d checkpoints", len(unfinished))
	}
	for _, text := range unfinished {
		checked(t, m, text, optimum)
		if r := solved(t.Context(), t, m, certify.Options{Resume: bytes.NewReader(text)}); r.Status != proof.Optimal || r.Upper.Cmp(optimum) != 0 {
			t.Fatalf("resuming gives %s, %v", r.Status, r.Upper)
		}
	}
	if text := unzipped(t, path); !bytes.Equal(text, plain.Bytes()) {
		t.Error("checkpoints have changed the proof")
	}
}

func TestResumingTakesAPointAtItsTrueValue(t *testing.T) {
	m := parseMod(t, "var n integer >= 0, <= 9; var x >= 1/2; minimize z: x; s.t. r: 3*x = 2*n + 1;")
	var whole bytes.Buffer
	solved(t.Context(), t, m, certify.Options{Proof: &whole})
	header := bytes.SplitAfter(whole.Bytes(), []byte("\n"))[:3]
	text := append(bytes.Join(header, nil), "point 11/10 at 1 1\nsplit 0<=4\nopen 1\nopen 2\nend -inf 11/10 0\n"...)
	if r := solved(t.Context(), t, m, certify.Options{Resume: bytes.NewReader(text)}); r.Status != proof.Optimal || showBound(r.Upper) != "1" {
		t.Errorf("got %s [%v, %v]", r.Status, r.Lower, r.Upper)
	}
}
