package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"example.org/certify/certify"
	"example.org/certify/float/polytope"
	"example.org/certify/internal/text"
)

func newAuditCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "audit FILE",
		Short: "Find a polyhedron's degenerate vertices, and what floating point makes of them",
		Long: `Audit lists the vertices of a polyhedron that are degenerate or nearly so, and its redundant rows and implied
equalities. It then runs the floating-point and the exact engine cut by cut, and tells which vertices the former
loses, invents or merges, and where it first goes wrong. FILE is a cdd or lrs file of either kind, or a model.
A small nonlinear model is also solved in both engines, to find the first step at which the floating-point run breaks
an ordering of its bounds, or chooses differently.

The exit code is 1 if the floating-point engine, or the output given to --against, ends with wrong vertices, or if an
ordering is broken.`,
		Example: `  certify audit model.lp
  certify audit points.ext --against hull.ine --tolerance 1e-7`,
	}
	var job polyhedronJob
	var against, reportPath string
	var asJSON bool
	var runs runAuditJob
	opt := certify.AuditOptions{Tolerance: new(float64), MaxListed: 20}
	cmd.PreRunE = func(_ *cobra.Command, args []string) error { return checkPaths([]string{args[0], against}) }
	job.attach(cmd, func(ctx context.Context, p *certify.Polyhedron, out *bufio.Writer) (err error) {
		if opt.PolyhedronOptions = job.options; against != "" {
			if opt.Against, err = readPolyhedronFile(cmd, against); err != nil {
				return &exitError{exitUsage, err}
			}
		}
		page, err := startAuditReport(reportPath, cmd.Flags().Arg(0), against)
		if err != nil {
			return &exitError{exitUsage, err}
		}
		defer page.discard()
		audit, err := certify.AuditPolyhedron(ctx, p, opt)
		if job.meter.clear(); err != nil {
			return err
		}
		search, err := runs.audit(ctx, cmd, opt.SkipFloat)
		if err != nil {
			return err
		}
		if asJSON {
			encoder := json.NewEncoder(out)
			encoder.SetEscapeHTML(false)
			err = encoder.Encode(struct {
				Agrees bool `json:"agrees"`
				*certify.Audit
				Search *certify.SearchAudit `json:"search,omitempty"`
			}{audit.Agrees() && search.Agrees(), audit, search})
		} else {
			auditPrinter{out, audit}.print(text.Name(against))
			auditPrinter{out, audit}.search(search)
		}
		if err := page.save(ctx, p, audit); err != nil {
			return &exitError{exitUsage, err}
		}
		switch {
		case err != nil:
			return err
		case !audit.Agrees() || !search.Agrees():
			return &exitError{code: exitRefuted}
		case audit.Float != nil && audit.Float.Comparison == nil:
			return &exitError{exitLimit, errors.New("the floating-point engine did not finish: " + audit.Float.Unfinished)}
		}
		return nil
	})
	flags := cmd.Flags()
	flags.StringVar(&against, "against", "", "also judge another program's conversion, in `FILE`")
	flags.Float64Var(opt.Tolerance, "tolerance", polytope.DefaultTolerance, "the relative tolerance `T` of the floating-point engine")
	flags.Float64Var(&opt.Near, "near", certify.DefaultNear, "the relative `margin` below which a row is nearly tight, and two rows nearly the same")
	flags.BoolVar(&opt.SkipFloat, "exact-only", false, "leave out the floating-point engine, whose run takes most of the time")
	flags.Var(countFlag{&opt.MaxListed, 0, math.MaxInt32}, "list", "show at most N findings of each kind; 0 for all")
	flags.BoolVar(&asJSON, "json", false, "print one JSON object")
	runs.addFlags(cmd)
	addReportFlag(cmd, &reportPath)
	return cmd
}

// An auditPrinter writes an audit for a person. An error sticks to the writer.
type auditPrinter struct {
	out *bufio.Writer
	*certify.Audit
}

func (p auditPrinter) line(format string, args ...any) {
	_, _ = fmt.Fprintf(p.out, format+"\n", args...)
}

func (p auditPrinter) print(against string) {
	p.line("%s in %s", counted(p.Rows, "row", "rows"), counted(len(p.Variables), "variable", "variables"))
	noun, implied := "vertices and rays", "Implied equalities"
	switch {
	case p.Dimension < 0 && len(p.Conflict) > 0:
		p.line("The set is empty. These rows already have no solution: %s", joinLabels(p.Conflict))
	case p.Dimension < 0:
		p.line("The set is empty.")
	case p.Generators:
		p.line("Dimension %d: %s, %s", p.Dimension, counted(p.Facets, "facet", "facets"), counted(p.Equations, "equation", "equations"))
		noun, implied = "facets", "Implied lines"
	default:
		p.line("Dimension %d: %s, %s, %s", p.Dimension, counted(p.Vertices, "vertex", "vertices"),
			counted(p.Rays, "ray", "rays"), counted(p.Lines, "line", "lines"))
		if p.Rays == 0 {
			noun = "vertices"
		}
	}
	if p.Dimension >= 0 {
		printListing(p, "\nDegenerate "+noun, "  ", p.Degenerate, func(e certify.Element) { p.withTight("  ", e) })
		printListing(p, fmt.Sprintf("Nearly degenerate %s (margin below %g)", noun, p.Near), "  ", p.NearlyDegenerate, func(m certify.NearMiss) {
			p.withTight("  ", m.Element)
			p.line("    misses row %v by a margin of %s", m.Misses, exactAndRough(m.Margin))
			if m.Element.Kind == certify.ElementVertex {
				p.line("    with a slack of %s", exactAndRough(m.Slack))
			}
		})
		p.line("Redundant rows: %s", joinLabels(p.Redundant))
		p.line("%s: %s", implied, joinLabels(p.Implied))
	}
	if p.Float != nil {
		p.floatRun(p.Float)
	}
	if p.Against != nil {
		p.line("\nAgainst %s", against)
		p.comparison(p.Against)
	}
}

func printListing[T any](p auditPrinter, title, indent string, listing certify.Listing[T], item func(T)) {
	if listing.Count == 0 {
		p.line("%s: none", title)
		return
	}
	p.line("%s: %d", title, listing.Count)
	for _, x := range listing.Items {
		item(x)
	}
	if more := listing.Count - len(listing.Items); more > 0 {
		p.line("%sand %d more; --list 0 shows all", indent, more)
	}
}

func (p auditPrinter) floatRun(run *certify.FloatRun) {
	p.line("\nFloating-point engine, tolerance %g, %s", run.Tolerance, counted(run.Cuts, "cut", "cuts"))
	if run.Reordered {
		p.line("  The rows were reordered, since as given they make too many vertices on the way.")
	}
	if run.Recast {
		p.line("  The slacks of some of them served as coordinates.")
	}
	if wrong := run.FirstWrong; wrong != nil {
		p.line("  First wrong at cut %d, row %v:", wrong.Cut, wrong.Row)
		p.line("    %s", p.describe(wrong.Element, false))
		if wrong.Margin.Sign() == 0 {
			p.line("    is exactly on it, but was put %s it", wrong.Float)
		} else {
			p.line("    is %s it by a margin of %s, but was put %s it", wrong.Exact, roughly(wrong.Margin), wrong.Float)
		}
		if wrong.OnStart {
			p.line("    (it lies on the simplex from which the cuts start)")
		}
	} else if run.Comparison != nil {
		p.line("  Every cut agrees with the exact engine.")
	}
	if run.Comparison == nil {
		p.line("  It did not finish: %s.", run.Unfinished)
		return
	}
	p.comparison(run.Comparison)
}

func (p auditPrinter) comparison(c *certify.Comparison) {
	accuracy := ""
	if c.WorstError > 0 {
		accuracy = fmt.Sprintf(" to within %.2g", c.WorstError)
	}
	p.line("  %s given, %d right%s", counted(c.Claimed, "row", "rows"), c.Matched, accuracy)
	if c.Agrees() {
		p.line("  Nothing is lost, invented or merged.")
		return
	}
	printListing(p, "  Lost", "    ", c.Lost, func(e certify.Element) { p.withTight("    ", e) })
	printListing(p, "  Invented", "    ", c.Invented, func(x certify.Invention) {
		p.line("    %s", p.describe(x.Element, false))
		switch {
		case x.Repeats:
			p.line("      repeats another")
		case x.Violates != nil:
			p.line("      violates row %v by a margin of %s", x.Violates, roughly(x.Margin))
		default:
			p.line("      violates no row, but is not extreme: its tight rows have rank %d", x.Element.Rank)
		}
	})
	printListing(p, "  Merged", "    ", c.Merged, func(m certify.Merger) {
		printListing(p, "    "+p.describe(m.Element, false)+" stands for", "      ", m.Of, func(e certify.Element) { p.withTight("      ", e) })
	})
}

func (p auditPrinter) withTight(indent string, e certify.Element) {
	p.line("%s%s", indent, p.describe(e, true))
	if exact := p.describe(e, true); len(exact) > 12*len(e.Row) {
		p.line("%s  about %s", indent, strings.SplitN(p.describe(e, false), " ", 2)[1])
	}
	p.line("%s  %s of rank %d: %s", indent, counted(len(e.Tight), "tight row", "tight rows"), e.Rank, joinLabels(e.Tight))
}

// describe writes an element exactly, or else to 15 digits and, unless it is a point, scaled to a size of 1.
func (p auditPrinter) describe(e certify.Element, exact bool) string {
	scale := new(big.Rat)
	for _, x := range e.Row[1:] {
		if size := new(big.Rat).Abs(x); size.Cmp(scale) > 0 {
			scale = size
		}
	}
	if exact || e.Kind == certify.ElementVertex || scale.Sign() == 0 {
		scale.SetInt64(1)
	}
	number := func(x *big.Rat) string {
		if exact {
			return x.RatString()
		}
		return new(big.Float).SetRat(new(big.Rat).Quo(x, scale)).Text('g', 15)
	}
	var parts []string
	if e.Kind != certify.ElementFacet && e.Kind != certify.ElementEquation {
		for j, x := range e.Row[1:] {
			parts = append(parts, p.Variables[j]+" = "+number(x))
		}
		return fmt.Sprintf("%s (%s)", e.Kind, strings.Join(parts, ", "))
	}
	for j, x := range e.Row[1:] {
		if x.Sign() != 0 {
			parts = append(parts, number(x)+" "+p.Variables[j])
		}
	}
	if parts == nil {
		parts = []string{"0"}
	}
	relation := ">="
	if e.Kind == certify.ElementEquation {
		relation = "="
	}
	return fmt.Sprintf("%s %s %s %s", e.Kind, strings.ReplaceAll(strings.Join(parts, " + "), "+ -", "- "), relation, number(new(big.Rat).Neg(e.Row[0])))
}

func roughly(x *big.Rat) string { return new(big.Float).SetRat(x).Text('g', 3) }

func exactAndRough(x *big.Rat) string {
	if exact := x.RatString(); len(exact) > 6 {
		return fmt.Sprintf("%s, exactly %s", roughly(x), exact)
	}
	return x.RatString()
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

func joinLabels(rows []certify.RowLabel) string {
	if len(rows) == 0 {
		return "none"
	}
	names := make([]string, len(rows))
	for k, row := range rows {
		names[k] = row.String()
	}
	return strings.Join(names, ", ")
}
