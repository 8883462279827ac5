package stress

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"example.org/certify/certify"
	"example.org/certify/proptest"
)

// An unreadableError says that a program ended well, but left no answer that can be read.
type unreadableError struct{ error }

func (e unreadableError) Unwrap() error { return e.error }

// checkAnswers refuses a program that runs on easy cases but whose answer is never understood. The fault is then in
// its command line, and each generated case would only count as a crash. A program that always fails is left to those.
func (o *Options) checkAnswers(ctx context.Context) error {
	if o.Solver == nil && o.Enumerator == nil {
		return nil
	}
	var first error
	for _, class := range o.Classes {
		timed, cancel := context.WithTimeout(ctx, cmp.Or(o.TimeLimit, 10*time.Second))
		err := o.tryEasy(timed, class)
		late := timed.Err() != nil
		if cancel(); err == nil || late {
			return nil
		}
		if _, unreadable := errors.AsType[unreadableError](err); unreadable && first == nil {
			first = err
		}
	}
	switch {
	case first == nil:
		return nil
	case o.Enumerator != nil:
		return fmt.Errorf("no answer to an easy polyhedron could be read: %w\n"+
			"Check that the command writes a V-representation to {output}, or else to standard output, as in 'lrs {file}'", first)
	}
	return fmt.Errorf("no answer to an easy model could be read: %w\n"+
		"Check that the command reads the format that --format names (lp by default), and that it writes a solution file to {solution}, "+
		"or else only that to standard output, as in 'glpsol --lp {model} -w {solution}'", first)
}

// tryEasy runs the program on an easy case of the class.
func (o *Options) tryEasy(ctx context.Context, class proptest.Class) error {
	m, err := certify.ReadModelFrom(strings.NewReader(sample(class)), "sample.mod", certify.ReadOptions{})
	if err != nil {
		return err
	}
	if o.Solver != nil {
		_, err = o.Solver.solver(o.formatOf(caseOf(proptest.Problem{Model: m})))(ctx, m)
		return err
	}
	p, _, err := certify.PolyhedronOf(m)
	if err == nil {
		p.Variables, p.RowNames = nil, nil // as in a generated case
		_, err = o.Enumerator.enumerate(ctx, p)
	}
	return err
}
