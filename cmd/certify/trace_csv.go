package main

import (
	"encoding/csv"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"

	"example.org/certify/certify"
	"example.org/certify/exact/model"
)

// A traceWriter writes the steps of a run as CSV. docs/methods.md describes the columns.
type traceWriter struct {
	out  *csv.Writer
	vars int
}

// traceColumns returns the headings that come before the variables' names.
func traceColumns() []string {
	return strings.Fields("step arithmetic float_lower exact_lower float_upper exact_upper value violation choice vertices dropped")
}

// newTraceWriter writes the heading for a run on m.
func newTraceWriter(w io.Writer, m *model.Model) *traceWriter {
	t := &traceWriter{csv.NewWriter(w), len(m.Vars)}
	heading := traceColumns()
	for j, v := range m.Vars {
		if heading = append(heading, v.Name); v.Name == "" {
			heading[len(heading)-1] = "x" + strconv.Itoa(j)
		} else if strings.ContainsAny(v.Name[:1], "=+-@\t\r") { // a spreadsheet would take it for a formula
			heading[len(heading)-1] = "'" + v.Name
		}
	}
	_ = t.out.Write(heading) // flush reports it
	return t
}

// write writes one step. An error is kept for flush.
func (t *traceWriter) write(s certify.TraceStep) {
	float := func(x float64) string {
		if math.IsNaN(x) {
			return ""
		}
		return strconv.FormatFloat(x+0, 'g', -1, 64)
	}
	exact := func(r *big.Rat) string {
		if r == nil {
			return ""
		}
		return r.RatString()
	}
	arithmetic, dropped := "float", make([]string, len(s.Dropped))
	if s.Exact {
		arithmetic = "exact"
	}
	for i, k := range s.Dropped {
		dropped[i] = strconv.Itoa(k)
	}
	row := []string{
		strconv.Itoa(s.Step), arithmetic, float(s.FoundLower), exact(s.Lower), float(s.FoundUpper), exact(s.Upper),
		float(s.Value), float(s.Violation), s.Choice, strconv.Itoa(s.Vertices), strings.Join(dropped, " "),
	}
	point := make([]string, t.vars)
	for j, v := range s.X {
		point[j] = float(v)
	}
	_ = t.out.Write(append(row, point...))
}

// flush writes what is buffered, and returns the first error that writing has met.
func (t *traceWriter) flush() error {
	t.out.Flush()
	return t.out.Error()
}
