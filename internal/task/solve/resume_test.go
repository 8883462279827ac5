package solve_test

import (
	"bytes"
	"context"
	"errors"
	"math/big"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/task/solve"
	"example.org/certify/internal/task/solve/solvetest"
)

func TestResumingReachesTheOptimum(t *testing.T) {
	for name, m := range map[string]*model.Model{"squares": solvetest.Packing(t, 30, 10, false), "sums": solvetest.Packing(t, 12, 6, true), "allocation": solvetest.Twins(t)} {
		t.Run(name, func(t *testing.T) {
			whole := solvetest.Solved(t.Context(), t, m, solve.Options{Threads: 1})
			r, text := solvetest.SolvedBriefly(t, m, solve.Options{Threads: 1}, 1)
			rounds := 0
			for ; r.Status == proof.Limit && rounds < 50; rounds++ {
				before := solvetest.Checked(t, m, text, whole.Upper)
				r, text = solvetest.SolvedBriefly(t, m, solve.Options{Threads: 1 + rounds%2, Resume: bytes.NewReader(text)}, whole.Nodes/3+1)
				if before.Gap != nil && r.Gap.Cmp(before.Gap) > 0 {
					t.Fatalf("the gap has grown from %v to %v", before.Gap, r.Gap)
				}
			}
			if rounds == 0 || r.Method != whole.Method || solvetest.Checked(t, m, text, whole.Upper).Status != proof.Optimal {
				t.Errorf("after %d rounds of %s the status is %s", rounds, r.Method, r.Status)
			}
			if again, same := solvetest.SolvedBriefly(t, m, solve.Options{Resume: bytes.NewReader(text)}, 1); again.Nodes > 0 || !bytes.Equal(same, text) {
				t.Errorf("resuming the finished proof took %d nodes, or changed it", again.Nodes)
			}
		})
	}
}

func TestResumingAnUnbranchedProofStartsAfresh(t *testing.T) {
	m := solvetest.Packing(t, 12, 6, true)
	var empty, fresh, resumed bytes.Buffer
	ended, end := context.WithCancel(t.Context())
	end()
	solvetest.Solved(ended, t, m, solve.Options{Proof: &empty})
	solvetest.Solved(t.Context(), t, m, solve.Options{Threads: 1, Proof: &fresh})
	solvetest.Solved(t.Context(), t, m, solve.Options{Threads: 1, Proof: &resumed, Resume: &empty})
	if !bytes.Equal(fresh.Bytes(), resumed.Bytes()) {
		t.Error("the proofs differ")
	}
}

func TestResumingKeepsTheGap(t *testing.T) {
	m := solvetest.Packing(t, 30, 10, false)
	_, text := solvetest.SolvedBriefly(t, m, solve.Options{Threads: 1, Gap: big.NewRat(1, 200)}, 1)
	if r := solvetest.Solved(t.Context(), t, m, solve.Options{Resume: bytes.NewReader(text)}); r.Status != proof.WithinGap {
		t.Errorf("the status is %s", r.Status)
	}
}

func TestResumingRefusesABadProof(t *testing.T) {
	m := solvetest.Packing(t, 30, 10, false)
	_, text := solvetest.SolvedBriefly(t, m, solve.Options{Threads: 1}, 1)
	_, other := solvetest.SolvedBriefly(t, solvetest.Twins(t), solve.Options{Threads: 1}, 1)
	for name, bad := range map[string][]byte{"empty": nil, "cut short": text[:len(text)/2], "of another model": other} {
		_, err := solve.Solve(t.Context(), m, solve.Options{Resume: bytes.NewReader(bad)})
		if _, invalid := errors.AsType[*proof.Error](err); !invalid {
			t.Errorf("a proof that is %s gives %v", name, err)
		}
	}
}

// With the shortest interval, there is a checkpoint at every branching, in the middle of parts too.
func TestEveryCheckpointIsAProof(t *testing.T) {
	m, path := solvetest.Packing(t, 18, 8, false), filepath.Join(t.TempDir(), "p.gz")
	var plain bytes.Buffer
	optimum := solvetest.Solved(t.Context(), t, m, solve.Options{Threads: 1, Proof: &plain}).Upper
	file, err := solve.CreateProofFile(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Discard()
	file.Interval = time.Nanosecond
	var unfinished [][]byte
	solvetest.Solved(t.Context(), t, m, solve.Options{Threads: 1, Proof: file, Progress: func(solve.Progress) {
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
		solvetest.Checked(t, m, text, optimum)
		if r := solvetest.Solved(t.Context(), t, m, solve.Options{Resume: bytes.NewReader(text)}); r.Status != proof.Optimal || r.Upper.Cmp(optimum) != 0 {
			t.Fatalf("resuming gives %s, %v", r.Status, r.Upper)
		}
	}
	if text := solvetest.Unzipped(t, path); !bytes.Equal(text, plain.Bytes()) {
		t.Error("checkpoints have changed the proof")
	}
}

func TestResumingTakesAPointAtItsTrueValue(t *testing.T) {
	m := solvetest.ParseMod(t, "var n integer >= 0, <= 9; var x >= 1/2; minimize z: x; s.t. r: 3*x = 2*n + 1;")
	var whole bytes.Buffer
	solvetest.Solved(t.Context(), t, m, solve.Options{Proof: &whole})
	header := bytes.SplitAfter(whole.Bytes(), []byte("\n"))[:3]
	text := append(bytes.Join(header, nil), "point 11/10 at 1 1\nsplit 0<=4\nopen 1\nopen 2\nend -inf 11/10 0\n"...)
	if r := solvetest.Solved(t.Context(), t, m, solve.Options{Resume: bytes.NewReader(text)}); r.Status != proof.Optimal || showBound(r.Upper) != "1" {
		t.Errorf("got %s [%v, %v]", r.Status, r.Lower, r.Upper)
	}
}

func TestAWiderGapKeepsWhatAResumedProofHasProved(t *testing.T) {
	m := solvetest.Packing(t, 40, 10, false)
	begun, text := solvetest.SolvedBriefly(t, m, solve.Options{Threads: 1}, 100)
	if begun.Status != proof.Limit {
		t.Fatalf("the first run is %s", begun.Status)
	}
	r := solvetest.Solved(t.Context(), t, m, solve.Options{Threads: 1, Gap: big.NewRat(1, 2), Resume: bytes.NewReader(text)})
	if r.Status != proof.WithinGap || r.Upper.Cmp(begun.Upper) > 0 {
		t.Errorf("got %s with the bound %v on the maximum, which was %v before", r.Status, r.Upper, begun.Upper)
	}
}
