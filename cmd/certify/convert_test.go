package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestConvert(t *testing.T) {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	if err := os.WriteFile(in("m.txt"), []byte("min 0.1 x(1)\nend"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args           []string
		code           int
		stdout, stderr string
	}{
		{[]string{in("m.txt"), in("m.nl.gz")}, 0, "", ""},
		{[]string{in("m.nl.gz"), "-", "--to", "lp"}, 0, "+ 0.1 x(1)", ""},
		{[]string{in("m.txt"), "-", "--to", "MOD", "--numbers", "binary64"}, 0, "0.1000000000000000055511151231257827", `"x(1)" to "x_1"`},
		{[]string{in("m.txt"), "-", "--to", "lp", "--format", "mps"}, exitUsage, "", "m.txt:1: expected a section"},
		{[]string{in("m.txt"), "-", "--numbers", "float"}, exitUsage, "", "one of exact, binary64"},
		{[]string{in("m.txt"), in("m.gms")}, exitUsage, "", "give --to"},
		{[]string{in("m.txt")}, exitUsage, "", "missing OUT"},
		{[]string{"../../testdata/models/hoffman.mod", "-", "--to", "mps"}, exitUsage, "", "not linear or quadratic"},
	} {
		var stdout, stderr strings.Builder
		code := run(t.Context(), append([]string{"convert"}, c.args...), &stdout, &stderr)
		holds := func(got, want string) bool { return strings.Contains(got, want) && (got == "") == (want == "") }
		if code != c.code || !holds(stdout.String(), c.stdout) || !holds(stderr.String(), c.stderr) {
			t.Errorf("%v: exit %d\nstdout: %s\nstderr: %s", c.args, code, &stdout, &stderr)
		}
	}
}
