package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.org/certify/internal/digits"
	"example.org/certify/internal/text"
)

// A ratFlag is an exact number that is not negative. Nil stands for the default.
type ratFlag struct{ value **big.Rat }

func (f ratFlag) Type() string { return "number" }

func (f ratFlag) String() string {
	if *f.value == nil {
		return ""
	}
	return (*f.value).RatString()
}

func (f ratFlag) Set(s string) error {
	r, err := text.ParseNumber(strings.TrimSpace(s))
	if err != nil {
		return fmt.Errorf("%w; give a number such as 0, 1e-6 or 1/1000", err)
	}
	if r.Sign() < 0 {
		return errors.New("it must not be negative")
	}
	*f.value = r
	return nil
}

// A countFlag is a whole number from least to most.
type countFlag struct {
	value       *int
	least, most int
}

func (f countFlag) Type() string { return "N" }

func (f countFlag) String() string { return strconv.Itoa(*f.value) }

func (f countFlag) Set(s string) error {
	n, err := strconv.Atoi(s)
	if err != nil || n < f.least || n > f.most {
		return fmt.Errorf("give a whole number from %d to %d", f.least, f.most)
	}
	*f.value = n
	return nil
}

func addThreadsFlag(cmd *cobra.Command, threads *int) {
	cmd.Flags().Var(countFlag{threads, 0, 4096}, "threads", "use N cores (default: all)")
}

// A timeLimit is a duration such as 30s or 1h30m, or a number of seconds. The zero value is no limit.
type timeLimit struct {
	given    bool
	duration time.Duration
}

func (l *timeLimit) Type() string { return "time" }

func (l *timeLimit) String() string {
	if !l.given {
		return ""
	}
	return l.duration.String()
}

func (l *timeLimit) Set(s string) error {
	d, err := time.ParseDuration(s)
	if seconds, failure := strconv.ParseFloat(s, 64); failure == nil && seconds >= 0 {
		d, err = time.Duration(math.Min(seconds*1e9, 1<<62)), nil
	}
	if err != nil || d < 0 {
		return errors.New("give a time such as 30s, 5m or 1h30m, or a number of seconds")
	}
	*l = timeLimit{true, d}
	return nil
}

// apply starts the clock.
func (l *timeLimit) apply(ctx context.Context) (context.Context, context.CancelFunc) {
	if !l.given {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, l.duration)
}

// A display holds the flags that say how a result is shown.
type display struct {
	json, quiet bool
	digits      int
}

func (d *display) addFlags(cmd *cobra.Command) {
	d.digits = digits.Default
	cmd.Flags().BoolVar(&d.json, "json", false, "print one JSON object, with every number exact")
	cmd.Flags().Var(countFlag{&d.digits, 1, digits.Most}, "digits", "show N significant digits in decimals")
	cmd.Flags().BoolVarP(&d.quiet, "quiet", "q", false, "print the answer in one line, and no progress")
}

// checkPaths refuses a command line that would read standard input twice, or write over a file that it needs.
// Empty paths stand for flags that were not given.
func checkPaths(inputs []string, outputs ...string) error {
	if len(inputs) > 1 && inputs[0] == "-" && inputs[1] == "-" {
		return errors.New("only one file can come from standard input")
	}
	for i, output := range outputs {
		for _, input := range inputs {
			if output != "-" && sameFile(output, input) {
				return fmt.Errorf("%s is an input, and would be overwritten: choose another name", output)
			}
		}
		for _, other := range outputs[:i] {
			if sameFile(output, other) {
				return fmt.Errorf("two outputs would go to %s: choose another name for one", output)
			}
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	first, err := os.Stat(a)
	if err != nil {
		return filepath.Clean(a) == filepath.Clean(b)
	}
	second, err := os.Stat(b)
	return err == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}
