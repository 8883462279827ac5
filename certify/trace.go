package certify

import (
	"encoding/csv"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"

	"example.org/certify/exact/model"
	"example.org/certify/internal/approx"
	"example.org/certify/internal/method"
	"example.org/certify/internal/step"
	"example.org/certify/internal/witness"
)

// A TraceStep is step k of the method simplicial, outer, convex-concave or allocation. Its numbers must not be changed.
type TraceStep struct {
	Step int // from 1
	// Exact says that the step was taken in rationals. Its float64 fields are then only rounded.
	Exact bool
	// Lower ≤ optimum ≤ Upper is the link of the proof's chain for this step. Nil is infinite.
	// Under [EngineFloat] nothing has confirmed them.
	Lower, Upper *big.Rat
	// FoundLower and FoundUpper are the same bounds as the search's arithmetic found them, before any check.
	FoundLower, FoundUpper float64

	// X is the point x^k at which the relaxation is least, in the order of the model's variables, or nil. A variable
	// that only carries the objective is NaN.
	X []float64
	// Value is the objective at X, and Violation the most by which X misses a row, or NaN.
	Value, Violation float64
	// Choice says what the method does next: "cut" and a row's name, "bisect edge", "part u from y", "halve a
	// factor", or "stop"; in allocation, "split" and a bound, or "discard".
	// A last step, "finish", gives the bounds after cells have been finished by other means.
	Choice string

	// Axes names the coordinates in which the method keeps its polytopes: variables, or affine forms in them.
	Axes []string
	// Cell holds the vertices of the polytope that gave the bound, if there are at most three axes.
	Cell     [][]float64
	Vertices int // their number
	// Cut is the next cut or dividing hyperplane: a coefficient for each axis, and then a constant. A cut keeps the
	// side where that function is positive.
	Cut []float64
	// Dropped lists the steps whose cuts the last one has made redundant.
	Dropped []int
}

// The choices of the last steps.
const stopping, finishing = method.Stop, "finish"

// A tracer passes steps on in the model's own terms.
type tracer struct {
	*solve
	last witness.Step
}

func (t *tracer) add(s witness.Step) {
	t.last = s
	system := t.run.Model
	if s.X != nil {
		places := make([]*big.Rat, system.Vars)
		for j := range places {
			places[j] = big.NewRat(int64(j+1), 1)
		}
		var x []float64
		for _, place := range system.DirectionToModel(places) { // 0 for a helper
			if x = append(x, math.NaN()); place.Sign() > 0 {
				x[len(x)-1] = s.X[place.Num().Int64()-1]
			}
		}
		s.X = x
	}
	if system.Maximize {
		s.Lower, s.Upper = t.inModelSense(s.Upper), t.inModelSense(s.Lower)
		s.FoundLower, s.FoundUpper, s.Value = -s.FoundUpper, -s.FoundLower, -s.Value
	}
	t.Trace(TraceStep(s))
}

// end adds a last step if the bounds have moved since the method's own.
func (t *tracer) end() {
	if t.Trace == nil || t.Engine == EngineFloat {
		return
	}
	lower, upper := t.journal.tree.Bounds()
	if linked := step.Bound(t.last.Lower, -1); linked.Cmp(lower) > 0 { // a cutoff has since given up more than it had to
		lower = linked
	}
	same := func(r *big.Rat, x step.Number) bool { return step.Bound(r, x.Sign()).Cmp(x) == 0 }
	if t.last.Step > 0 && same(t.last.Lower, lower) && same(t.last.Upper, upper) {
		return
	}
	t.add(witness.Step{
		Step: t.last.Step + 1, Exact: true, Lower: lower.Rat(), Upper: upper.Rat(), Choice: finishing,
		FoundLower: approx.Float(lower), FoundUpper: approx.Float(upper), Value: math.NaN(), Violation: math.NaN(),
	})
}

// A TraceWriter writes the steps of a run as CSV. docs/methods.md describes the columns.
type TraceWriter struct {
	out  *csv.Writer
	vars int
}

// NewTraceWriter writes the heading for a run on m. Give its Write method to [Options.Trace].
func NewTraceWriter(w io.Writer, m *model.Model) *TraceWriter {
	t := &TraceWriter{csv.NewWriter(w), len(m.Vars)}
	heading := strings.Fields("step arithmetic float_lower exact_lower float_upper exact_upper value violation choice vertices dropped")
	for j, v := range m.Vars {
		if heading = append(heading, v.Name); v.Name == "" {
			heading[len(heading)-1] = "x" + strconv.Itoa(j)
		} else if strings.ContainsAny(v.Name[:1], "=+-@\t\r") { // a spreadsheet would take it for a formula
			heading[len(heading)-1] = "'" + v.Name
		}
	}
	_ = t.out.Write(heading) // Flush reports it
	return t
}

// Write writes one step. An error is kept for Flush.
func (t *TraceWriter) Write(s TraceStep) {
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

// Flush writes what is buffered, and returns the first error that writing has met.
func (t *TraceWriter) Flush() error {
	t.out.Flush()
	return t.out.Error()
}
