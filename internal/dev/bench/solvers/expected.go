package main

import (
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.org/certify/internal/format/text"
	"example.org/certify/internal/trusted/ratio"
)

// An expectation is a line of expected.tsv: file, outcome, low, high and source; or for a public set file, low, high,
// the peer's status and time, and the release's.
type expectation struct {
	outcome, low, high string
	exact              bool // otherwise it was computed in floating point
	refused            bool // by the release
}

func expectationOf(fields []string, ofSet bool) expectation {
	if !ofSet {
		return expectation{outcome: fields[1], low: fields[2], high: fields[3], exact: fields[4] == "exact"}
	}
	return expectation{outcome: fields[3], low: fields[1], high: fields[2], refused: slices.Contains(fields[4:], "refused")}
}

// lookUp finds a model, or its twin in another format, in the expected.tsv of its folder or the one above.
func lookUp(path string) (e expectation, found bool) {
	path, err := filepath.Abs(path)
	if err != nil {
		return e, false
	}
	stem := func(p string) string { return strings.TrimSuffix(p, filepath.Ext(p)) }
	for _, folder := range []string{filepath.Dir(path), filepath.Dir(filepath.Dir(path))} {
		table, err := os.ReadFile(filepath.Join(folder, "expected.tsv"))
		if err != nil {
			continue
		}
		ofSet := strings.HasPrefix(string(table), "file\tlow\t")
		for line := range strings.Lines(string(table)) {
			f := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
			switch listed := filepath.Join(folder, f[0]); {
			case len(f) < 5:
			case listed == path:
				return expectationOf(f, ofSet), true
			case stem(listed) == stem(path): // a twin can differ in a coefficient's last digit
				e, found = expectationOf(f, ofSet), true
				e.exact = false
			}
		}
	}
	return e, found
}

// verify compares an answer with the expected one, if there is one.
func verify(path string, a answer) (compared bool, err error) {
	e, found := lookUp(path)
	if !found || a.Status == "uncertified" && a.Lower == "" {
		return false, nil
	}
	return true, e.admits(a)
}

func (e expectation) admits(a answer) error {
	noOptimum := func(status string) bool { return status == "infeasible" || status == "unbounded" }
	// A peer that stopped without a point, or without a bound, has not ruled out that there is none.
	isOpen := func(end string) bool { return end == "" || strings.HasSuffix(end, "inf") }
	if e.outcome == "limit" && noOptimum(a.Status) && (isOpen(e.low) || isOpen(e.high)) {
		return nil
	}
	if noOptimum(e.outcome) || noOptimum(a.Status) {
		if a.Status != e.outcome && a.Status != "limit" {
			return fmt.Errorf("the status is %s where the expected outcome is %s", a.Status, e.outcome)
		}
		return nil
	}
	exact := e.exact && a.Status != "uncertified"
	if exceeds(a.Lower, e.high, exact) || exceeds(e.low, a.Upper, exact) {
		return fmt.Errorf("the bounds %s and %s miss the expected %s to %s", text.Quote(a.Lower), text.Quote(a.Upper), e.low, e.high)
	}
	return nil
}

// exceeds reports whether a > b: by more than 1e-5, relative, unless both are exact. What is no number is no bound.
func exceeds(a, b string, exact bool) bool {
	x, finiteX := new(big.Rat).SetString(a)
	y, finiteY := new(big.Rat).SetString(b)
	if !finiteX || !finiteY {
		return false
	}
	if !exact {
		y = ratio.Add(y, ratio.Mul(big.NewRat(1, 100_000), ratio.Max(ratio.Int(1), new(big.Rat).Abs(y))))
	}
	return x.Cmp(y) > 0
}
