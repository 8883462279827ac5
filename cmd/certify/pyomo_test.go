package main

import (
	"cmp"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// TestPyomo needs a Python that can import Pyomo: python3, or the one that CERTIFY_PYTHON names.
func TestPyomo(t *testing.T) {
	python := cmp.Or(os.Getenv("CERTIFY_PYTHON"), "python3")
	if err := exec.CommandContext(t.Context(), python, "-c", "import pyomo").Run(); err != nil {
		t.Skipf("%s cannot import Pyomo: %v", python, err)
	}
	cmd := exec.CommandContext(t.Context(), python, "testdata/pyomo_client.py") // TestMain has put certify on PATH
	var stderr strings.Builder
	cmd.Stderr = &stderr
	got, err := cmd.Output()
	const want = "optimal 7.0 3.0 2.0\ninfeasible\nmaxIterations\nunbounded\ninternalSolverError\n"
	if err != nil || strings.ReplaceAll(string(got), "\r", "") != want {
		t.Errorf("got\n%s\nwant\n%s\n%v\n%s", got, want, err, &stderr)
	}
}
