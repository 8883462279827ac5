package cluster_test

import (
	"bytes"
	"context"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/format/text"
	"example.org/certify/internal/task/cluster"
	"example.org/certify/internal/task/solve"
	"example.org/certify/internal/task/solve/solvetest"
)

func rewrite(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := text.WriteFile(path, func(w io.Writer) error { _, err := w.Write(content); return err }); err != nil {
		t.Fatal(err)
	}
}

// A folder is a split under test.
type folder struct {
	*testing.T
	*cluster.SplitResult
	model   *model.Model
	optimum *big.Rat
}

func newFolder(t *testing.T, m *model.Model, options cluster.SplitOptions) folder {
	t.Helper()
	options.Threads = 1
	split, err := cluster.Split(t.Context(), m, filepath.Join(t.TempDir(), "work"), options)
	if err != nil {
		t.Fatal(err)
	}
	return folder{t, split, m, solvetest.Solved(t.Context(), t, m, solve.Options{Threads: 1}).Upper}
}

func (c folder) open(dir string) *cluster.Job {
	c.Helper()
	job, err := cluster.OpenJob(dir)
	if err != nil {
		c.Fatal(err)
	}
	return job
}

// run runs a job, to its end or only to its first node.
func (c folder) run(dir string, toEnd bool) *cluster.JobResult {
	c.Helper()
	ctx, stop := context.WithCancel(c.Context())
	defer stop()
	r, err := c.open(dir).Run(ctx, solve.Options{Threads: 1, Progress: func(p solve.Progress) {
		if !toEnd && p.Nodes > 0 {
			stop()
		}
	}})
	if err != nil || (r.Open == 0) != toEnd {
		c.Fatalf("%s: got %+v, %v", dir, r, err)
	}
	return r
}

// merge merges, and expects the given states of the jobs and a proof that shows what the result says.
func (c folder) merge(status proof.Status, want ...cluster.JobState) {
	c.Helper()
	r, err := cluster.Merge(c.Context(), c.Dir, cluster.MergeOptions{})
	if err != nil {
		c.Fatal(err)
	}
	var states []cluster.JobState
	for _, job := range r.Jobs {
		states = append(states, job.State)
	}
	shown := solvetest.Checked(c.T, c.model, solvetest.Unzipped(c.T, r.Proof), c.optimum)
	if !slices.Equal(states, want) || r.Status != status || shown.Status != status || shown.Lower.Cmp(r.Lower) != 0 {
		c.Fatalf("got %s with %+v, and a proof of %s; want %s with %v", r.Status, r.Jobs, shown.Status, status, want)
	}
	if left := slices.ContainsFunc(states, func(s cluster.JobState) bool { return s != finished }); left != (r.Cause == solve.CauseOpenBranches) {
		c.Errorf("the jobs are %v, and the cause is %q", states, r.Cause)
	}
}

const finished, unfinished, missing, corrupt = cluster.JobFinished, cluster.JobUnfinished, cluster.JobMissing, cluster.JobCorrupt

func TestJobsMayBeStoppedRepeatedAndSplitAgain(t *testing.T) {
	c := newFolder(t, solvetest.Packing(t, 60, 15, false), cluster.SplitOptions{Parts: 3})
	c.merge(proof.Limit, missing, missing, missing)
	c.run(c.Jobs[0], true)
	c.run(c.Jobs[1], false)
	c.run(c.Jobs[2], false)
	c.merge(proof.Limit, finished, unfinished, unfinished)
	if again := c.run(c.Jobs[0], true); again.Nodes != 0 {
		t.Errorf("a finished job took %d more nodes", again.Nodes)
	}
	c.run(c.Jobs[1], true)
	inner, err := c.open(c.Jobs[2]).Split(t.Context(), cluster.SplitOptions{Parts: 2, Options: solve.Options{Threads: 1}})
	if err != nil || len(inner.Jobs) != 2 {
		t.Fatalf("got %+v, %v", inner, err)
	}
	c.run(inner.Jobs[1], true)
	c.merge(proof.Limit, finished, finished, missing, finished)
	c.run(inner.Jobs[0], true)
	c.merge(proof.Optimal, finished, finished, finished, finished)
}

func TestSplittingAResumedAllocation(t *testing.T) {
	m := solvetest.Twins(t)
	_, begun := solvetest.SolvedBriefly(t, m, solve.Options{Threads: 1}, 100)
	c := newFolder(t, m, cluster.SplitOptions{Parts: 2, Options: solve.Options{Resume: bytes.NewReader(begun)}})
	for _, dir := range c.Jobs {
		if r := c.run(dir, true); r.Method != solve.MethodAllocation {
			t.Errorf("the job's method is %s", r.Method)
		}
	}
	c.merge(proof.Optimal, finished, finished)
}

func TestASplitThatNeedsNoJobs(t *testing.T) {
	newFolder(t, solvetest.Packing(t, 4, 2, false), cluster.SplitOptions{Parts: 8}).merge(proof.Optimal)
}

func TestJobsPassPointsAndIgnoreFalseOnes(t *testing.T) {
	c := newFolder(t, solvetest.Packing(t, 40, 12, false), cluster.SplitOptions{Parts: 2})
	var line strings.Builder
	for _, v := range solvetest.Solved(t.Context(), t, c.model, solve.Options{}).X {
		line.WriteString(" " + v.RatString())
	}
	if c.Lower.Cmp(c.optimum) == 0 {
		t.Fatal("the split has found the optimum by itself, so this model tests nothing")
	}
	board := filepath.Join(c.Dir, "best.point")
	rewrite(t, board, []byte("point -1000000 at"+strings.Repeat(" 10", 40)+"\n"))
	if r := c.run(c.Jobs[0], false); r.Lower.Cmp(c.optimum) > 0 || bytes.Contains(solvetest.Unzipped(t, board), []byte("-1000000")) {
		t.Errorf("the false point was believed, or left on the board: the best value is %v", r.Lower)
	}
	rewrite(t, board, []byte("point 0 at"+line.String()+"\n"))
	if r := c.run(c.Jobs[1], false); r.Lower.Cmp(c.optimum) != 0 {
		t.Errorf("the job has the best value %v, and the board %v", r.Lower, c.optimum)
	}
}

func TestMergeTrustsNoJob(t *testing.T) {
	c := newFolder(t, solvetest.Packing(t, 30, 10, false), cluster.SplitOptions{Parts: 3})
	for _, dir := range c.Jobs {
		c.run(dir, true)
	}
	path := filepath.Join(c.Jobs[1], "done.proof.gz")
	good, start := string(solvetest.Unzipped(t, path)), string(solvetest.Unzipped(t, filepath.Join(c.Jobs[1], "start.proof.gz")))
	start = start[:strings.LastIndex(start, "end ")]
	enter, _, _ := strings.Cut(good[len(start):], "\n")
	const end = "end -inf inf 0\n"
	for name, bad := range map[string]string{
		"empty":             "",
		"cut short":         good[:len(good)-200],
		"another job's":     string(solvetest.Unzipped(t, filepath.Join(c.Jobs[0], "done.proof.gz"))),
		"a changed start":   strings.Replace(good, "split ", "split 1", 1),
		"a false step":      start + enter + "\nprune 0:1\n" + end,
		"a false point":     start + "point -1000000 at" + strings.Repeat(" 10", 30) + "\n" + end,
		"an unended branch": start + enter + "\nsplit 0<=5\nclose\n" + end,
		"a stray step":      start + "cutoff -1000000\n" + end,
		"a foreign leaf":    start + "enter 999999\nclose\n" + end,
		"more after it":     good + "close\n",
	} {
		t.Log(name)
		rewrite(t, path, []byte(bad))
		c.merge(proof.Limit, finished, corrupt, finished)
	}
	if err := os.WriteFile(path, []byte("\x1f\x8b damaged"), 0o666); err != nil {
		t.Fatal(err)
	}
	c.merge(proof.Limit, finished, corrupt, finished)
	c.run(c.Jobs[1], true)
	c.merge(proof.Optimal, finished, finished, finished)
	if err := os.RemoveAll(c.Jobs[2]); err != nil {
		t.Fatal(err)
	}
	c.merge(proof.Limit, finished, finished, missing)
}
