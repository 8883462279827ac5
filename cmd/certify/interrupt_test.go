//go:build unix

package main

import (
	"fmt"
	"io"
	"math/big"
	"math/rand"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.org/certify/certify"
)

// subsetSums is a market split problem, which takes any search far longer than a test waits.
func subsetSums() string {
	const rows, columns = 6, 50
	random := rand.New(rand.NewSource(1))
	var lp strings.Builder
	lp.WriteString("min x0\nst\n")
	for range rows {
		total := 0
		for j := range columns {
			a := random.Intn(100)
			total += a
			fmt.Fprintf(&lp, " + %d x%d", a, j)
		}
		fmt.Fprintf(&lp, " = %d\n", total/2)
	}
	lp.WriteString("binary\n")
	for j := range columns {
		fmt.Fprintf(&lp, " x%d", j)
	}
	return lp.String() + "\nend\n"
}

func TestInterruptKeepsWhatWasProved(t *testing.T) {
	dir := t.TempDir()
	modelPath, proofPath := filepath.Join(t.TempDir(), "m.lp"), filepath.Join(dir, "m.proof")
	if err := os.WriteFile(modelPath, []byte(subsetSums()), 0o666); err != nil {
		t.Fatal(err)
	}
	var stdout strings.Builder
	cmd := exec.CommandContext(t.Context(), "certify", "solve", modelPath, "--proof", proofPath, "--time-limit", "1m")
	cmd.Stdout = &stdout
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	// The search has begun once the proof has a temporary file.
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if files, _ := os.ReadDir(dir); len(files) > 0 {
			break
		}
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	time.Sleep(time.Millisecond)
	_ = cmd.Process.Signal(os.Interrupt) // an echo, as from timeout(1); the process may be gone already
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitLimit || !strings.Contains(stdout.String(), "interrupted") {
		t.Fatalf("%v\n%s", err, &stdout)
	}
	if code := run(t.Context(), []string{"check", modelPath, proofPath}, io.Discard, io.Discard); code != exitLimit {
		t.Errorf("checking the proof gives the exit code %d", code)
	}
	if files, _ := os.ReadDir(dir); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestProgressLine(t *testing.T) {
	p := certify.Progress{Lower: big.NewRat(20, 3), Upper: big.NewRat(40, 3), Nodes: 12}
	for maximize, gap := range map[bool]string{false: "0.5", true: "1"} {
		if got, want := progressLine(p, maximize, time.Minute), "1m0s  lower 6.666666  upper 13.33334  gap "+gap+"  nodes 12"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAStalledInputHeedsTheTimeLimit(t *testing.T) {
	t.Parallel()
	cmd := exec.CommandContext(t.Context(), "certify", "solve", "-", "--time-limit", "10ms")
	stdin, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = stdin.Close() }()
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != exitLimit || !strings.Contains(string(out), "the time limit was reached while reading standard input") {
		t.Errorf("%v: %s", cmd.ProcessState, out)
	}
}

func TestTwoRunsDoNotShareAProof(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p")
	first, err := certify.CreateProofFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	second := []string{"solve", "../../testdata/examples/coal.mod", "--proof", path}
	if code := run(t.Context(), second, io.Discard, &stderr); code != exitUsage || !strings.Contains(stderr.String(), "another run is writing") {
		t.Errorf("exit code %d: %s", code, &stderr)
	}
	first.Discard()
	if code := run(t.Context(), second, io.Discard, &stderr); code != 0 {
		t.Errorf("after the first has ended, exit code %d: %s", code, &stderr)
	}
}

func TestPathsStayText(t *testing.T) {
	model := concavePacking(t, 50, 12)
	dir := filepath.Join(t.TempDir(), "my $(echo x) \x1b[31m\nwork")
	var shown strings.Builder
	if code := run(t.Context(), []string{"split", model, "--parts", "2", "--dir", dir, "--threads", "1"}, &shown, &shown); code != 0 {
		t.Fatal(&shown)
	}
	_, merge, _ := strings.Cut(shown.String(), "\nthen ")
	for _, args := range [][]string{{"merge", dir}, {"job", dir + "/job-1", "--time-limit", "0"}, {"job", dir}, {"solve", dir + ".lp"}, {"solve", model, "--proof", dir}} {
		run(t.Context(), args, &shown, &shown)
	}
	if strings.Contains(shown.String(), "\x1b") || strings.Contains(shown.String(), "\nwork") {
		t.Errorf("the path reaches the terminal raw: %q", &shown)
	}
	jobs, err := os.ReadFile(filepath.Join(dir, "jobs.txt"))
	if err != nil || strings.Count(string(jobs), "\n") != 2 {
		t.Fatalf("the commands are %q, %v", jobs, err)
	}
	for line := range strings.Lines(string(jobs) + merge) {
		if _, job, isJob := strings.Cut(line, " job "); isJob { // the program that has split is this test
			line = "certify job " + job
		}
		if out, err := exec.CommandContext(t.Context(), "sh", "-c", line).CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", line, err, out)
		}
	}
}
