package proptest

import (
	"context"
	"fmt"
	"math/big"
	"math/rand"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/leanovate/gopter"
	"github.com/leanovate/gopter/gen"
	"github.com/leanovate/gopter/prop"

	"example.org/certify/certify"
	"example.org/certify/exact/polytope"
)

// checkPolyhedra runs a property, which returns what is wrong or "". POLYHEDRA_ROUNDS multiplies the number of cases.
func checkPolyhedra(t *testing.T, cases int, g gopter.Gen, property func(*certify.Polyhedron) string) {
	t.Helper()
	rounds, _ := strconv.Atoi(os.Getenv("POLYHEDRA_ROUNDS"))
	parameters := gopter.DefaultTestParametersWithSeed(int64(1 + rounds))
	parameters.MinSuccessfulTests = cases * max(rounds, 1)
	result := prop.ForAll(property, g).Check(parameters)
	if !result.Passed() {
		t.Fatalf("seed %d: %v %v\n%s\n%s", parameters.Seed(), result.Labels, result.Error, cddText(result.Args[0].Arg.(*certify.Polyhedron)), result.ErrorStack)
	}
}

// succeed turns an error into a panic, which gopter reports with the shrunk case.
func succeed[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func otherDescription(p *certify.Polyhedron) *certify.Conversion {
	if p.Generators {
		return succeed(certify.Facets(context.Background(), p, certify.PolyhedronOptions{}))
	}
	return succeed(certify.Vertices(context.Background(), p, certify.PolyhedronOptions{}))
}

func cddText(p *certify.Polyhedron) string {
	var text strings.Builder
	succeed(0, p.Write(&text))
	return text.String()
}

func convertedText(p *certify.Polyhedron) string {
	var text strings.Builder
	succeed(0, otherDescription(p).Write(&text))
	return text.String()
}

func mismatch(what string, got, want any) string {
	if fmt.Sprint(got) == fmt.Sprint(want) {
		return ""
	}
	return fmt.Sprintf("%s: got %v, want %v. ", what, got, want)
}

func anyPolyhedron(dim, rows int) gopter.Gen {
	return gen.Weighted([]gen.WeightedGen{
		{Weight: 5, Gen: GenPolyhedron(dim, rows)}, {Weight: 5, Gen: GenPointSet(dim, rows)},
		{Weight: 1, Gen: GenNearlyDegeneratePolytope(dim-1, rows/2)}, {Weight: 1, Gen: GenIllScaledPolytope(dim-1, rows/2)},
	})
}

func TestConversionAgreesWithBruteForce(t *testing.T) {
	checkPolyhedra(t, 150, anyPolyhedron(4, 9), func(p *certify.Polyhedron) string {
		c := otherDescription(p)
		if p.Generators && len(p.Rows) == 0 {
			return mismatch("the empty set", c.Row(0)[0], "-1/1")
		}
		var got []string
		for i := range c.Len() {
			for _, row := range coneRows(p) {
				if side := rowTimes(row, c.Row(i)).Sign(); side < 0 || side > 0 && i < c.Linear() {
					return fmt.Sprint(c.Row(i), " violates ", row)
				}
			}
			if pattern, _ := slackPattern(p, c.Row(i)); i >= c.Linear() {
				got = append(got, fmt.Sprint(pattern))
			}
		}
		slices.Sort(got)
		want, lines := bruteForce(p)
		return mismatch("rows", got, want) + mismatch("lines", c.Linear(), lines)
	})
}

func TestConversionMakesARoundTripThroughFiles(t *testing.T) {
	checkPolyhedra(t, 120, anyPolyhedron(5, 14), func(p *certify.Polyhedron) string {
		read := func(text string) *certify.Polyhedron {
			q, _, err := certify.ReadPolyhedronFrom(strings.NewReader(text), "text")
			return succeed(q, err)
		}
		there := convertedText(p)
		return mismatch("after two more conversions", convertedText(read(convertedText(read(there)))), there)
	})
}

func TestConversionIgnoresRowOrderAndScale(t *testing.T) {
	checkPolyhedra(t, 120, anyPolyhedron(7, 24), func(p *certify.Polyhedron) string {
		random := rand.New(rand.NewSource(int64(len(p.Rows))))
		q := &certify.Polyhedron{Generators: p.Generators, Dim: p.Dim}
		for k, i := range random.Perm(len(p.Rows)) {
			scale := tenToThe(random.Intn(81) - 40)
			scale.Mul(scale, big.NewRat(1+random.Int63n(99), 7))
			var row []*big.Rat
			for _, x := range p.Rows[i] {
				row = append(row, new(big.Rat).Mul(x, scale))
			}
			if q.Rows = append(q.Rows, row); slices.Contains(p.Linear, i) {
				q.Linear = append(q.Linear, k)
			}
		}
		return mismatch("shuffled and scaled", convertedText(q), convertedText(p))
	})
}

func TestRedundantKeepsTheSetAndNoRowMore(t *testing.T) {
	checkPolyhedra(t, 120, anyPolyhedron(5, 14), func(p *certify.Polyhedron) string {
		r, c, want := succeed(certify.Redundant(context.Background(), p, certify.PolyhedronOptions{})), otherDescription(p), convertedText(p)
		if problem := mismatch("the reduced set", convertedText(r.Reduced), want) + mismatch("empty", r.Empty, !p.Generators && c.Len() == 0); problem != "" || r.Empty {
			return problem
		}
		for i := range r.Reduced.Rows {
			smaller := withoutRow(r.Reduced, i)
			gainsOrigin := len(coneRows(smaller)) == len(coneRows(r.Reduced)) // its only point is gone
			if !gainsOrigin && convertedText(smaller) == want {
				return fmt.Sprint("row ", r.Kept[i], " is not needed")
			}
		}
		var implied []int
		for i, row := range p.Rows {
			tight := !slices.Contains(p.Linear, i) && rowTimes(row, row).Sign() > 0 && (!p.Generators || row[0].Sign() == 0)
			for k := range c.Len() {
				tight = tight && rowTimes(row, c.Row(k)).Sign() == 0
			}
			if tight {
				implied = append(implied, i)
			}
		}
		return mismatch("implied", r.Implied, implied)
	})
}

func TestAdjacencyAgreesWithRank(t *testing.T) {
	checkPolyhedra(t, 60, anyPolyhedron(4, 10), func(p *certify.Polyhedron) string {
		c := otherDescription(p)
		adjacent, rows := succeed(c.Adjacency(context.Background())), c.Polyhedron().Rows
		for u := c.Linear(); u < c.Len(); u++ {
			var want []int
			for v := c.Linear(); v < c.Len(); v++ {
				common := slices.DeleteFunc(slices.Clone(coneRows(p)), func(row []*big.Rat) bool {
					return rowTimes(row, rows[u]).Sign() != 0 || rowTimes(row, rows[v]).Sign() != 0
				})
				if u != v && len(kernelOf(p.Dim+1, common)) == c.Linear()+2 {
					want = append(want, v)
				}
			}
			if problem := mismatch(fmt.Sprint("neighbours of ", u), adjacent[u], want); problem != "" {
				return problem
			}
		}
		return ""
	})
}

func TestIncrementalPolytopeAgreesWithConversion(t *testing.T) {
	checkPolyhedra(t, 60, gen.OneGenOf(GenPolyhedron(5, 10), GenNearlyDegeneratePolytope(4, 8)), func(given *certify.Polyhedron) string {
		p := &certify.Polyhedron{Dim: given.Dim}
		one, minusOne := big.NewRat(1, 1), big.NewRat(-1, 1)
		box := succeed(polytope.Box(slices.Repeat([]*big.Rat{minusOne}, p.Dim), slices.Repeat([]*big.Rat{one}, p.Dim)))
		for j := range 2 * p.Dim {
			p.Rows = append(p.Rows, unitRow(p.Dim+1, 0))
			p.Rows[j][1+j/2].SetInt64(int64(1 - j%2*2))
		}
		var discarded []int
		for _, row := range given.Rows {
			h := polytope.HalfSpace{B: row[0]}
			for _, x := range row[1:] {
				h.A = append(h.A, new(big.Rat).Neg(x))
			}
			p.Rows, discarded = append(p.Rows, row), append(discarded, succeed(box.Cut(context.Background(), h)).Redundant...)
		}
		c := otherDescription(p)
		var got, want []string
		for v := range box.Len() {
			got = append(got, fmt.Sprint(box.Vertex(v), box.Tight(v)))
		}
		for v, tight := range succeed(c.Incidence(context.Background())) {
			want = append(want, fmt.Sprint(c.Row(v)[1:], tight))
		}
		slices.Sort(got)
		slices.Sort(want)
		problem := mismatch("vertices", got, want)
		if r := succeed(certify.Redundant(context.Background(), p, certify.PolyhedronOptions{})); !r.Empty {
			needed := slices.DeleteFunc(slices.Clone(r.Redundant), func(i int) bool { return slices.Contains(box.Equalities(), i) })
			problem += mismatch("redundant rows", box.Redundant(), needed)
		}
		text := convertedText(p)
		slices.Sort(discarded)
		for _, i := range slices.Backward(discarded) {
			p = withoutRow(p, i)
		}
		return problem + mismatch("after Procedure T", convertedText(p), text)
	})
}

func auditOf(p *certify.Polyhedron, opt certify.AuditOptions) *certify.Audit {
	return succeed(certify.AuditPolyhedron(context.Background(), p, opt))
}

func TestAuditAcceptsTheTruthAndMissesNoLostRow(t *testing.T) {
	checkPolyhedra(t, 100, anyPolyhedron(4, 10), func(p *certify.Polyhedron) string {
		truth := otherDescription(p).Polyhedron()
		if a := auditOf(p, certify.AuditOptions{Against: truth}); !a.Against.Agrees() || a.Against.WorstError != 0 {
			return fmt.Sprintf("the truth is judged %+v", a.Against)
		}
		if last := len(truth.Rows) - 1; last > 0 && rowTimes(truth.Rows[last][1:], truth.Rows[last][1:]).Sign() > 0 {
			if auditOf(p, certify.AuditOptions{Against: withoutRow(truth, last), SkipFloat: true}).Agrees() {
				return "the last row is not missed"
			}
		}
		return ""
	})
}

func TestFloatEngineGetsWellScaledDegeneracyRight(t *testing.T) {
	checkPolyhedra(t, 100, gen.OneGenOf(GenDegeneratePolytope(4, 8), GenPolyhedron(4, 10), GenPointSet(4, 10)), func(p *certify.Polyhedron) string {
		if run := auditOf(p, certify.AuditOptions{}).Float; run.Comparison == nil || !run.Comparison.Agrees() {
			return fmt.Sprintf("%+v: %+v, after %+v", run, run.Comparison, run.FirstWrong)
		}
		return ""
	})
}

// The generators are of use only if they do break floating point, and the audit only if it then says where.
func TestNearDegeneracyBreaksTheFloatEngine(t *testing.T) {
	broken := 0
	checkPolyhedra(t, 50, GenNearlyDegeneratePolytope(3, 8), func(p *certify.Polyhedron) string {
		a := auditOf(p, certify.AuditOptions{})
		if a.Agrees() {
			return ""
		}
		broken++
		return mismatch("a wrong cut is named", a.Float.FirstWrong != nil, true)
	})
	if broken < 5 {
		t.Errorf("only %d polytopes broke it", broken)
	}
}
