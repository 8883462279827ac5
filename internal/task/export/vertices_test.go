package export_test

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"example.org/certify/certify/proof"
	"example.org/certify/internal/task/export"
	"example.org/certify/internal/task/solve"
	"example.org/certify/internal/task/solve/solvetest"
)

func TestPapersMethods(t *testing.T) {
	for _, objective := range []string{
		"-(x - y)^2 - z^2 + 2*x",
		"-sqrt(1 + (x - y)^2 + z^2) + x/2",
		"sqrt(x + y) + log(1 + z) - exp(x - y)/9 - x",
		"min(x, 2*y - z) - abs(x - z) - exp(y^2/9)",
		"-x*log(x) - (y - z)^2/x + y",
		"(x - 0.5)^0.5*y^0.25 - x^3/(y*z)/9 - 1/(x*y)",
		"-log(exp(x) + 2*exp(y - z) + 1) + x/2",
	} {
		m := inBox(t, "0.5", "3", objective)
		for _, method := range []solve.Method{"outer", "simplicial", "convex-concave"} {
			t.Run(string(method)+" "+objective, func(t *testing.T) {
				mustConfirm(t, m, proved(t, m, solve.Options{Method: method, Gap: big.NewRat(1, 100)}))
			})
		}
	}
	for name, text := range map[solve.Method]string{
		"outer":          "var x >= 0; var y >= 0; var z >= 0; minimize f: -x^2 - 2*(y - z)^2; s.t. a: x + y + z = 3; b: x + 2*y <= 4;",
		"convex-concave": "var x >= -2, <= 2; var y >= 1, <= 3; minimize f: sqrt(y)*exp(x) - 2*x + y/9; s.t. a: x + y >= 2;",
	} {
		m := solvetest.ParseMod(t, text)
		mustConfirm(t, m, proved(t, m, solve.Options{Method: name, Gap: big.NewRat(1, 100)}))
	}
}

func TestQuasiConcavityIsRefused(t *testing.T) {
	m := solvetest.ParseMod(t, "var x >= 1, <= 4; var y >= 1, <= 4; minimize f: (x + y)*(2*x - y + 5); s.t. c: 2*x + 3*y >= 9; d: 5*x - y >= 4;")
	_, err := confirm(t, m, proved(t, m, solve.Options{Method: "outer"}), nil)
	if !errors.Is(err, export.ErrUnsupported) || !strings.Contains(err.Error(), "quasi-concavity") {
		t.Errorf("got %v", err)
	}
}

func TestNormsAtVertices(t *testing.T) {
	for _, c := range [][3]string{
		{"-2", "2", "-(x^4 + 2*(y - z)^4)^0.25 + x/2"},
		{"-2", "2", "-(x^6 + (y + 1)^6 + 3)^0.5 + z"},
		{"-2", "2", "-(x^2 + (y - z)^2 + 1)^0.75 + y"},
		{"0", "2", "-(x^1.5 + 2*(y + z)^1.5)^(2/3) + y"},
		{"-2", "2", "-(abs(x - y)^3 + max(z, 0)^3)^(1/3) + x/3"},
		{"-2", "2", "-sqrt(abs(x)^2 + exp(y - z)^2) + y"},
	} {
		m := inBox(t, c[0], c[1], c[2])
		for _, method := range []solve.Method{"outer", "simplicial"} {
			t.Run(string(method)+" "+c[2], func(t *testing.T) {
				_, text := solvetest.SolvedBriefly(t, m, solve.Options{Method: method, Gap: big.NewRat(1, 100), Threads: 1}, 4)
				mustConfirm(t, m, text)
			})
		}
	}
}

// The proof's checker multiplies out signs and integer powers, and judges a function by its argument's range.
func TestSpellingsAndRanges(t *testing.T) {
	for _, c := range [][3]string{
		{"0.5", "3", "(x + y)^3/z*z + x"},
		{"0.5", "3", "-(x^3/(-2*y)) - z"},
		{"0.5", "1.5", "-(x^3/(-2*sin(y)))"},
		{"-3", "-1", "-(x*x*x) + (y*y)^2*y^2"},
		{"-2", "2", "sqrt(1 + x^2 + y^2) + sqrt(2) + log(3)"},
		{"-2", "2", "1/(17 - (x + y)^2)"},
		{"-2", "2", "(x^2 + x*y + y^2 + exp(z))^3"},
		{"0.5", "3", "z^3/min(x, y)"},
	} {
		for method, sign := range map[solve.Method]string{"outer": "-", "boxes": ""} {
			t.Run(string(method)+" "+c[2], func(t *testing.T) {
				m := inBox(t, c[0], c[1], sign+"("+c[2]+")")
				mustConfirm(t, m, proved(t, m, solve.Options{Method: method, Gap: big.NewRat(1, 100)}))
			})
		}
	}
	// A factor that cancels may be negative, and one that is 0 at a bound may be kept from it by a pole.
	for method, text := range map[solve.Method]string{
		"outer":      "var x >= 1, <= 12; var y >= -4, <= -1; maximize f: y/((x*y)*x) - x;",
		"simplicial": "var x >= 1, <= 2; var z >= 1, <= 7; maximize f: 1/sqrt(z - 1)^-0.5 - x; s.t. c: x + 2*z <= 7;",
	} {
		m := solvetest.ParseMod(t, text)
		mustConfirm(t, m, proved(t, m, solve.Options{Method: method, Gap: big.NewRat(1, 100)}))
	}
}

// Each function is rational at its best vertex, so the proof reaches that value exactly, and leaves no room for rounding.
func TestStepsThatAreTightAtAVertex(t *testing.T) {
	for objective, want := range map[string]string{
		"sqrt(x*y)":                           "6",
		"(x*y*z/8)^(1/3) + x":                 "7",
		"-(x^3/(y*z))":                        "-125/54",
		"-(x^-0.5*y^-1.5)":                    "-1/54",
		"-(x^2 + y^2)/x + 3*y":                "-5/4",
		"-log(exp(4 - x)/4 + 3*exp(9 - y)/4)": "0",
	} {
		t.Run(objective, func(t *testing.T) {
			confirmOptimum(t, "var x >= 4, <= 5; var y >= 9, <= 11; var z >= 6, <= 7; minimize f: "+objective+";", want)
		})
	}
	confirmOptimum(t, "var x >= 0, <= 3; var y >= 0, <= 4; var z >= 0, <= 5; maximize f: (x^3 + y^3 + z^3)^(1/3);", "6")
	confirmOptimum(t, "var x >= 0, <= 4; var y >= 0, <= 9; var z >= 0, <= 4; minimize f: (x*y*z)^(1/3);", "0")
}

// confirmOptimum returns the certificate of what the method outer proves, which must be this exact value.
func confirmOptimum(t *testing.T, text, want string) string {
	t.Helper()
	m := solvetest.ParseMod(t, text)
	result, steps := solvetest.SolvedBriefly(t, m, solve.Options{Method: "outer", Gap: new(big.Rat), Threads: 1}, 100)
	if result.Status != proof.Optimal || result.Lower.RatString() != want {
		t.Errorf("got %s and %v, want %s", result.Status, result.Lower, want)
	}
	return mustConfirm(t, m, steps)
}

// inCube returns a model over [0, 1]^n, in which j is an index for the objective and the rows.
func inCube(n int, rest string) string {
	return fmt.Sprintf("set J := 1..%d; var x{J} >= 0, <= 1; maximize f: %s;", n, rest)
}

// A cube of 8 dimensions has 40,320 simplices and 256 vertices.
func TestACubeNeedsNoTriangulation(t *testing.T) {
	certificate := confirmOptimum(t, inCube(8, "sum{j in J} (x[j] - j/9)^2"), "116/27")
	if lines := strings.Count(certificate, "\n"); lines > 100_000 {
		t.Errorf("the certificate has %d lines", lines)
	}
}

// Every rule works with the shares of a sweep, on polytopes that are simple, degenerate and flat.
func TestSweeps(t *testing.T) {
	const spread = "sum{j in J} (x[j] - j/9)^2"
	for name, text := range map[string]string{
		"fractions":  inCube(6, spread+" + (x[1] - x[2])^2; s.t. a: sum{j in J} (j + 6)*x[j] <= 41"),
		"degenerate": inCube(7, spread+"; s.t. a: sum{j in J} x[j] <= 4; b: x[1] + x[2] >= x[3]"),
		"flat":       inCube(7, spread+"; s.t. a: sum{j in J} x[j] = 7/2"),
		"norms":      inCube(6, spread+" + sqrt(1 + (x[1] - x[2])^2) + (x[3]^4 + (x[4] - x[5])^4)^0.25"),
		"logarithms": inCube(6, spread+" + log(exp(x[1]) + exp(x[2] - x[3])) + (1 + x[4])*log(1 + x[4]) - x[5]^0.5*x[6]^0.25"),
		"quotients":  inCube(6, spread+" + (x[1]^2 + x[2]^2)/(1 + x[1]) + x[3]^3/(1 + x[4]) + max(exp(x[5]), 2*x[6])"),
	} {
		t.Run(name, func(t *testing.T) {
			m := solvetest.ParseMod(t, text)
			certificate := mustConfirm(t, m, proved(t, m, solve.Options{Method: "outer", Gap: big.NewRat(1, 1000)}))
			if minima := strings.Count(certificate, " abs "); minima < 100 {
				t.Errorf("there was no sweep: the certificate has %d absolute values", minima)
			}
		})
	}
}
