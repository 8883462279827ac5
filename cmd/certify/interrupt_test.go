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
