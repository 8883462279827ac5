package certify_test

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/certify/certify"
	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
)

const (
	outer         = certify.MethodOuter
	simplicial    = certify.MethodSimplicial
	convexConcave = certify.MethodConvexConcave
)

func everyEngine() []certify.Engine {
	return []certify.Engine{certify.EngineBoth, certify.EngineExact, certify.EngineFloat}
}

func paperModel(t *testing.T, name string) *model.Model {
	return readSample(t, "../testdata/models/"+name)
}

// traced solves m and returns its steps. Unless the engine is the float one, the stored proof is checked.
func traced(t *testing.T, m *model.Model, options certify.Options) (r *certify.Result, steps []certify.TraceStep, text []byte) {
	t.Helper()
	options.Trace = func(s certify.TraceStep) { steps = append(steps, s) }
	if options.Engine != certify.EngineFloat {
		r, text = solveAndRecheck(t.Context(), t, m, options)
		return r, steps, text
	}
	r, err := certify.Solve(t.Context(), m, options)
	if err != nil || r.Status != certify.Uncertified {
		t.Fatalf("got %+v, %v", r, err)
	}
	return r, steps, nil
}

// encloses reports whether a result has finished, with bounds around a value that is known to within slack.
func encloses(r *certify.Result, value, slack float64) bool {
	if r.Status == proof.Limit || r.Lower == nil || r.Upper == nil {
		return false
	}
	lower, _ := r.Lower.Float64()
	upper, _ := r.Upper.Float64()
	return lower <= value+slack && value-slack <= upper
}

func TestOuterFollowsThePapersLinearExample(t *testing.T) {
	want := []string{
		"[10 0] -300 cut c4: [0 0] [0 10] [10 0]",
		"[0 10] -200 cut c3: [0 0] [0 10] [4 0] [7 3]",
		"[7 3] -165 stop: [0 0] [0 4] [4 0] [4 6] [7 3]",
	}
	for _, engine := range everyEngine() {
		_, steps, _ := traced(t, paperModel(t, "thieu-linear.mod"), certify.Options{Method: outer, Engine: engine})
		var got []string
		for _, s := range steps {
			slices.SortFunc(s.Cell, slices.Compare)
			got = append(got, fmt.Sprintf("%.9g %.9g %s: %s", s.X, s.Value, s.Choice, strings.TrimSuffix(fmt.Sprintf("%.9g", s.Cell)[1:], "]")))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got\n%s", engine, strings.Join(got, "\n"))
		}
	}
}

func TestOuterFollowsHoffmansExample(t *testing.T) {
	// The paper's Table 1, in exact arithmetic: x1, x2, f and the greatest violation.
	table := [][4]float64{
		{0.5, 5.5, -25, 450.25}, {0.5, 2.9417614, -5.9621986, 104.713359}, {6, 0, -3, 1305},
		{3.734375, 0, -1.8671875, 328.515625}, {0.5, 1.8294031, -1.7673127, 23.464628}, {2.5857190, 0, -1.2928595, 84.442283},
		{1.9780983, 0, -0.9890491, 23.628988}, {1.5919821, 0, -0.7959910, 9.541485}, {1.7850402, 0.3281804, -0.5945077, 2.385371},
		{1.6885111, 0.2966108, -0.5736967, 0.596343}, {1.6402466, 0.2808260, -0.5633373, 0.149086},
		{1.6643789, 0.2970010, -0.5616877, 0.037271}, {1.6764450, 0.3050884, -0.5608949, 0.009318},
		{1.6704119, 0.3015624, -0.5608644, 0.002329},
	}
	start := &certify.Simplex{Corner: []*big.Rat{big.NewRat(1, 2), new(big.Rat)}, Total: big.NewRat(6, 1)}
	for _, engine := range everyEngine() {
		r, steps, _ := traced(t, paperModel(t, "hoffman.mod"), certify.Options{Method: outer, Engine: engine, Simplex: start, Gap: big.NewRat(1, 1e9)})
		if len(steps) < len(table) || !encloses(r, -0.5608405427885, 1e-12) || new(big.Rat).Sub(r.Upper, r.Lower).Cmp(big.NewRat(1, 1e9)) > 0 {
			t.Fatalf("%s: got %+v after %d steps", engine, r, len(steps))
		}
		for k, row := range table {
			s := steps[k]
			if got := []float64{s.X[0], s.X[1], s.Value, s.Violation}; !slices.EqualFunc(got, row[:], func(a, b float64) bool { return math.Abs(a-b) <= 1e-6 }) {
				t.Errorf("%s, step %d: got %v, want %v", engine, k+1, got, row)
			}
		}
		if !slices.Equal(steps[2].Dropped, []int{1}) {
			t.Errorf("%s: the second cut makes the first redundant, but got %v", engine, steps[2].Dropped)
		}
	}
}

func TestPapersMethodsOnCurvedModels(t *testing.T) {
	all, branching := []certify.Method{outer, simplicial, convexConcave}, []certify.Method{simplicial, convexConcave}
	for _, c := range []struct {
		file    string
		want    float64
		methods []certify.Method
	}{
		{"thieu-linear.mod", -165, all}, {"hoffman.mod", -0.56084054279, all}, {"curved/corners.mod", -5, all},
		{"curved/edge.mod", math.Pow(3, 0.6) + 2, all}, {"curved/product.mod", 10, all}, {"curved/cone.mod", -15.609036, branching},
		{"curved/ratio.mod", 5.0 / 12, []certify.Method{outer, convexConcave}}, {"curved/coupled.mod", -2, branching[1:]},
	} {
		m := paperModel(t, c.file)
		for _, method := range c.methods {
			for _, engine := range everyEngine() {
				for _, options := range []certify.Options{{Gap: big.NewRat(1, 10000)}, {Gap: big.NewRat(1, 20), Published: true}} {
					options.Method, options.Engine = method, engine
					if r, _, _ := traced(t, m, options); !encloses(r, c.want, 1e-6) {
						t.Errorf("%s by %s, %s, published %v: got %+v, want %v", c.file, method, engine, options.Published, r, c.want)
					}
				}
			}
		}
	}
}

func TestPapersMethodsCloseTheGapOnTraps(t *testing.T) {
	for name, want := range map[string]string{
		"barely-infeasible": "infeasible", "flat-edge": "-49/9", "near-tie-b": "-100000000000000000001/100000000000000000000",
		"pyramid-apex": "-49", "sliver": "-200", "tenths": "-2", "unbounded-slowly": "unbounded", "wide-scale": "-53/9",
	} {
		for _, method := range []certify.Method{outer, simplicial, convexConcave} {
			r, _, _ := traced(t, paperModel(t, "traps/"+name+".lp"), certify.Options{Method: method})
			if string(r.Status) != want && (r.Status != proof.Optimal || r.Lower.RatString() != want) {
				t.Errorf("%s by %s: got %+v, want %s", name, method, r, want)
			}
		}
	}
}

func TestBranchingMethodsOnAwkwardModels(t *testing.T) {
	for source, want := range map[string]float64{
		// Indefinite, with no square.
		"var x >= -1, <= 2; var y >= -1, <= 3; minimize f: x*y - x; s.t. c: x + y <= 3;": -4,
		// Its summands are 10^12 times its value.
		"var x >= 1e6, <= 1e6 + 3; var y >= 1e6, <= 1e6 + 2; minimize f: -(x - 1e6 - 1)^2 - (y - 1e6)^2; s.t. c: x + y <= 2e6 + 4;": -5,
		// One range is 10^6 times the other.
		"var x >= 0, <= 1e4; var y >= 0, <= 0.01; minimize f: -(x/1e4)^2 - (100*y)^2; s.t. c: x/1e4 + 100*y <= 1.5;": -1.25,
		// The first relaxation is least where the row has no value.
		"var x >= 0, <= 3; var y >= 0, <= 4; minimize f: 4*x + y - y^2/1e9; s.t. c: log(x) + log(y) >= 0;": 4,
	} {
		for _, method := range []certify.Method{simplicial, convexConcave} {
			ctx, options := stopAfter(t, 2000)
			options.Method = method
			if r, _ := solveAndRecheck(ctx, t, parseMod(t, source), options); !encloses(r, want, 1e-7) {
				t.Errorf("%s by %s: got %+v, want %v", source, method, r, want)
			}
		}
	}
}

func TestSimplicialProvesThatMinorantsOnlyRise(t *testing.T) {
	for _, engine := range everyEngine()[:2] {
		_, _, text := traced(t, paperModel(t, "hoffman.mod"), certify.Options{Method: simplicial, Engine: engine})
		if all, children := bytes.Count(text, []byte("\nvertices ")), bytes.Count(text, []byte(" implies ")); children < 20 || children != all-1 {
			t.Errorf("%s: %d of %d minorants are shown to be above their parents'", engine, children, all)
		}
	}
}

func TestDefaultRulesBeatThePublishedOnes(t *testing.T) {
	for method, file := range map[certify.Method]string{simplicial: "curved/corners.mod", convexConcave: "curved/coupled.mod"} {
		options := certify.Options{Method: method, Gap: big.NewRat(1, 1000)}
		ours, _, _ := traced(t, paperModel(t, file), options)
		options.Published = true
		if theirs, _, _ := traced(t, paperModel(t, file), options); ours.Nodes >= theirs.Nodes {
			t.Errorf("%s: %d nodes by default, and %d as published", method, ours.Nodes, theirs.Nodes)
		}
	}
}

func TestPapersMethodsSayWhatIsMissing(t *testing.T) {
	const box = "var x >= -1, <= 2; var y >= 0, <= 2; "
	for _, c := range []struct {
		options       certify.Options
		source, words string
	}{
		{certify.Options{Method: outer}, "var n integer >= 0, <= 3; minimize f: -n^2;", "variable n is an integer"},
		{certify.Options{Method: outer}, "var x >= 0; minimize f: sqrt(x);", "no upper bound on x"},
		{certify.Options{Method: outer}, box + "minimize f: x; s.t. hole: x^2 + y^2 >= 1;", "row hole must be convex"},
		{certify.Options{Method: outer}, box + "minimize f: exp(x) - y^2;", "exp(x) is not shown to be concave: it is convex"},
		{certify.Options{Method: outer}, box + "maximize f: log(x + 2) + log(y + 1);", "maximized must be quasi-convex, but log("},
		{certify.Options{Method: simplicial}, "var x >= -2, <= 0; var y >= -2, <= 0; maximize f: -x^3 - y^3;", "convex part must be convex all over"},
		{certify.Options{Method: outer}, box + "minimize f: log(y) + x;", "no value at a vertex"},
		{certify.Options{Method: simplicial}, box + "minimize f: x^3;", "x is from -1 to 2"},
		{certify.Options{Method: simplicial}, "var x >= -2, <= 0; var y >= -2, <= 0; minimize f: x^3 + y^3;", "all over the enclosing polytope"},
		{certify.Options{Method: convexConcave}, box + "minimize f: x*exp(y)*y;", "convex in one factor and concave in the other"},
		{certify.Options{Method: outer, Simplex: &certify.Simplex{Corner: []*big.Rat{big.NewRat(-1, 1), {}}, Total: big.NewRat(3, 1)}}, box + "minimize f: -x^2;", "as high as 4"},
		{certify.Options{Method: outer, Simplex: &certify.Simplex{Corner: []*big.Rat{{}, {}}, Total: big.NewRat(4, 1)}}, box + "minimize f: -x^2;", "x may be as low as -1"},
		{certify.Options{Method: outer, Simplex: &certify.Simplex{}}, box + "minimize f: -x^2;", "has 0 lower bounds"},
		{certify.Options{Published: true}, box + "minimize f: -x^2;", "need the method"},
	} {
		if _, err := certify.Solve(t.Context(), parseMod(t, c.source), c.options); err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%s: got %v, want %q", c.source, err, c.words)
		}
	}
}

func TestAStoppedPapersMethodLeavesAProofToResume(t *testing.T) {
	m := paperModel(t, "hoffman.mod")
	for _, method := range []certify.Method{outer, simplicial, convexConcave} {
		for _, last := range []int{0, 4} {
			ctx, stop := context.WithCancel(t.Context())
			stopAt := func(s certify.TraceStep) {
				if s.Step >= last {
					stop()
				}
			}
			stopAt(certify.TraceStep{})
			r, text := solveAndRecheck(ctx, t, m, certify.Options{Method: method, Trace: stopAt})
			if r.Status != proof.Limit {
				t.Errorf("%s, stopped at step %d: got %s", method, last, r.Status)
			}
			if r, _ = solveAndRecheck(t.Context(), t, m, certify.Options{Resume: bytes.NewReader(text)}); !encloses(r, -0.56084054279, 1e-10) {
				t.Errorf("%s, resumed from step %d: got %+v", method, last, r)
			}
		}
	}
}

func TestAuditFindsWhereAFloatSearchGoesWrong(t *testing.T) {
	for file, want := range map[string]string{
		"hoffman.mod": "false false", "traps/near-tie-b.lp": "false true", "traps/sliver.lp": "true true",
	} {
		a, err := certify.AuditSearch(t.Context(), paperModel(t, file), certify.Options{Method: outer}, 0)
		if err != nil || fmt.Sprint(a.Broken != nil, a.Slipped != nil) != want || a.Agrees() != (a.Broken == nil) {
			t.Errorf("%s: got %+v, %v", file, a, err)
		}
	}
	// Floating point sees a tie between (1, 0) and (0, 1), and takes the worse.
	tie := parseMod(t, "var x >= 0; var y >= 0; minimize f: -x^2 - 1.00000000000000000001*y^2; s.t. c: x + y <= 1;")
	if a, err := certify.AuditSearch(t.Context(), tie, certify.Options{Method: outer}, 0); err != nil || a.Parted == nil || a.Parted.Exact != "stop at [0 1]" {
		t.Errorf("got %+v, %v", a, err)
	}
	if a, err := certify.AuditSearch(t.Context(), paperModel(t, "hoffman.mod"), certify.Options{Method: simplicial}, 5); err != nil || a.ExactSteps != 5 || !a.Agrees() {
		t.Errorf("got %+v, %v", a, err)
	}
}

func TestPapersMethodsProveTheSmallCorpus(t *testing.T) {
	if os.Getenv("CERTIFY_CORPUS") == "" {
		t.Skip("CERTIFY_CORPUS is not set")
	}
	folder := filepath.Join(os.Getenv("CERTIFY_CORPUS"), "models")
	for _, k := range readKnown(t, folder) {
		runs := []certify.Options{{Method: outer}}
		concave := strings.HasPrefix(k.file, "concave/")
		if !concave && k.file != "families/ellipsoids-4-3.nl" && k.file != "families/norm-5-12.nl" {
			continue
		}
		m := readSample(t, filepath.Join(folder, k.file))
		if len(m.Vars) > 6 {
			continue
		}
		if gap := big.NewRat(1, 10000); concave {
			runs = append(runs, certify.Options{Method: simplicial, Gap: gap}, certify.Options{Method: convexConcave, Gap: gap})
		}
		for _, options := range runs {
			r, _ := solveAndRecheck(t.Context(), t, m, options)
			if r.Status == proof.Limit || concave && options.Gap == nil && r.Status != proof.Optimal || k.exceeds(r.Lower, k.high) || k.exceeds(k.low, r.Upper) {
				t.Errorf("%s by %s: got %+v", k.file, options.Method, r)
			}
		}
	}
}
