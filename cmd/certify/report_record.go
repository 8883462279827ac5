package main

import (
	"math/big"
	"slices"
	"strconv"

	"example.org/certify/certify"
	"example.org/certify/internal/report"
)

// A record keeps what a report shows of a run's course.
type record struct {
	history report.History
	steps   []certify.TraceStep // the first few, if they are in the plane
}

// drawnSteps is about as many cuts or cells as the eye can tell apart.
const drawnSteps = 120

// attach makes a run feed the record, besides whatever it feeds already. The papers' methods tell each step; the
// others tell the bounds after each part of the search and each better point.
func (r *record) attach(options *certify.Options) {
	progress, trace := options.Progress, options.Trace
	switch options.Method {
	case certify.MethodSimplicial, certify.MethodOuter, certify.MethodConvexConcave:
		options.Trace = func(s certify.TraceStep) {
			if r.history.Add(s.Lower, s.Upper); len(r.steps) < drawnSteps && len(s.Axes) <= 2 {
				r.steps = append(r.steps, s)
			}
			if trace != nil {
				trace(s)
			}
		}
	default:
		options.Progress = func(p certify.Progress) {
			if r.history.Add(p.Lower, p.Upper); progress != nil {
				progress(p)
			}
		}
	}
}

// drawSteps adds the cuts and cells of those steps whose axes are variables of the plane.
func (r *record) drawSteps(plane *report.Plane, method certify.Method) {
	switch plane.CellName = "cell"; method {
	case certify.MethodSimplicial:
		plane.CellName = "simplex"
	case certify.MethodOuter:
		plane.CellName = "first polytope"
	}
	for _, s := range r.steps {
		var axes []int
		for _, name := range s.Axes {
			axes = append(axes, slices.Index(plane.Names[:], name))
		}
		if slices.Contains(axes, -1) {
			continue
		}
		// Outer approximation shows best by its cuts, and a division by its cells, where those have an area.
		byCuts := method == certify.MethodOuter || len(axes) < 2
		if len(axes) == 2 && len(s.Cell) > 0 && (!byCuts || len(plane.Cells) == 0) {
			cell := make(report.Cell, len(s.Cell))
			for v, corner := range s.Cell {
				cell[v][axes[0]], cell[v][axes[1]] = corner[0], corner[1]
			}
			plane.Cells = append(plane.Cells, cell)
		}
		if byCuts && len(s.Cut) == len(axes)+1 {
			cut := report.Line{Label: "step " + strconv.Itoa(s.Step) + ": " + s.Choice}
			cut.Row[0] = new(big.Rat).SetFloat64(s.Cut[len(axes)])
			for k, axis := range axes {
				cut.Row[1+axis] = new(big.Rat).SetFloat64(s.Cut[k])
			}
			plane.Cuts = append(plane.Cuts, cut)
		}
	}
}
