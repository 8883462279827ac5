package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestTwinsAndExpectedAnswers(t *testing.T) {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	table := "a.nl\tsolved\t-2\t-2\texact\nb.lp\tinfeasible\t\t\texact\n"
	for _, name := range []string{"a.lp", "a.nl", "a.col", "b.lp", "expected.tsv"} {
		if err := os.WriteFile(in(name), []byte(table), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := findModels([]string{dir, in("b.*")}); err != nil || !slices.Equal(got, []string{in("a.nl"), in("b.lp")}) {
		t.Errorf("found %v, %v", got, err)
	}
	near := answer{Status: "optimal", Lower: "-2000001/1000000", Upper: "-2000001/1000000"}
	for _, c := range []struct {
		file   string
		answer answer
		right  bool
	}{
		{"a.nl", answer{Status: "optimal", Lower: "-2", Upper: "-2"}, true},
		{"a.nl", near, false},
		{"a.lp", near, true},
		{"a.nl", answer{Status: "limit", Lower: "-3"}, true},
		{"a.nl", answer{Status: "limit", Lower: "-1"}, false},
		{"a.nl", answer{Status: "infeasible"}, false},
		{"b.lp", answer{Status: "infeasible"}, true},
		{"b.lp", near, false},
	} {
		if compared, err := verify(in(c.file), c.answer); !compared || (err == nil) != c.right {
			t.Errorf("%s, %+v: compared %v, error %v", c.file, c.answer, compared, err)
		}
	}
}

func TestMeansCoverWhatSCIPFinishes(t *testing.T) {
	took := func(s time.Duration) cost { return cost{wall: s * time.Second, cpu: s * time.Second} }
	s := settings{peer: peers["scip"], limit: 32 * time.Second}
	got := s.tables([]row{
		{path: "f/a-1.nl", ours: took(1), solved: true, anyPoint: true, theirs: took(16), peer: outcome{solved: true, anyPoint: true}},
		{path: "f/a-2.nl", ours: took(2), theirs: took(8), peer: outcome{solved: true, anyPoint: true}}, // a quick failure costs the whole limit
		{path: "f/a-3.nl", ours: took(1), solved: true, theirs: took(32)},
	})
	if want := "| `f/a-*` | 3 | 2 | 0 | 5.66 |  | 2 | 11.3 | 2.00 | 2.00 | 16.0 | 1 of 2 |"; !strings.Contains(got, want) {
		t.Errorf("want the line\n%s\nin\n%s", want, got)
	}
}

func TestAPublicSetHasItsOwnColumns(t *testing.T) {
	dir := t.TempDir()
	table := "file\tlow\thigh\tpeer_status\tpeer_seconds\treleased_status\treleased_seconds\na.nl\t1\t2\tlimit\t5\trefused\t0\n"
	if err := os.WriteFile(filepath.Join(dir, "expected.tsv"), []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	got, _ := lookUp(filepath.Join(dir, "a.nl"))
	if want := (expectation{outcome: "limit", low: "1", high: "2", refused: true}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAStoppedPeerRulesOutOnlyWhatItHasSeen(t *testing.T) {
	for _, c := range []struct {
		low, high, status string
		right             bool
	}{{"1", "inf", "infeasible", true}, {"-inf", "2", "unbounded", true}, {"1", "2", "infeasible", false}, {"1", "2", "unbounded", false}} {
		if err := (expectation{outcome: "limit", low: c.low, high: c.high}).admits(answer{Status: c.status}); (err == nil) != c.right {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
