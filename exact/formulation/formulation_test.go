package formulation_test

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"example.org/certify/exact/formulation"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/dev/searchtest"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

func start(t *testing.T, source string) (*searchtest.Proof, *formulation.Builder) {
	p := searchtest.Start(t, source, "1/1000")
	return p, formulation.NewBuilder(p, p.Model)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func rewriteExactly(t *testing.T, p *searchtest.Proof, b *formulation.Builder) {
	t.Helper()
	_, err := b.Rewrite(t.Context(), func(block quadratic.Block, _ bool) (formulation.Exchange, bool) {
		return formulation.Exactly(p.Model, block), true
	})
	must(t, err)
}

// wantLastRow fails the test unless the formulation's last row is a positive multiple of constant + coefs·x ≥ 0.
func wantLastRow(t *testing.T, p *searchtest.Proof, b *formulation.Builder, constant int64, coefs ...int64) {
	t.Helper()
	rows := b.Formulation().Rows
	got := p.Fact(rows[len(rows)-1]).Form
	want := lifted.Form{Const: ratio.Int(constant)}
	for j, k := range coefs {
		want.Terms = append(want.Terms, lifted.Term{Column: j, Coef: ratio.Int(k)})
	}
	scale := ratio.Quo(want.Terms[0].Coef, got.Terms[0].Coef)
	if scale.Sign() < 0 || !bytes.Equal(got.Scaled(scale).Append(nil), want.Append(nil)) {
		t.Errorf("the row is %s, want %s", got.Append(nil), want.Append(nil))
	}
}

func TestRoundRows(t *testing.T) {
	p, b := start(t, `var x integer; var y integer; minimize z: x; s.t. r: 2*x + 4*y <= 7;`)
	must(t, b.RoundRows())
	wantLastRow(t, p, b, 3, -1, -2)
}

func TestShrinkBigMs(t *testing.T) {
	p, b := start(t, `var x >= 0, <= 4; var y binary; minimize z: y - x; s.t. on: x <= 1000*y;`)
	_, err := b.ShrinkBigMs(t.Context())
	must(t, err)
	wantLastRow(t, p, b, 0, -1, 4)
}

func TestShrinkBigMsLowersEveryCoefficientThatIsTooLarge(t *testing.T) {
	p, b := start(t, `var x binary; var y integer >= 0, <= 5; var w >= 0, <= 2; minimize z: x + y + w; s.t. cover: 9*x + 7*y + w >= 3;`)
	_, err := b.ShrinkBigMs(t.Context())
	must(t, err)
	wantLastRow(t, p, b, -3, 3, 3, 1)
}

func TestRoundingDerivesItsCut(t *testing.T) {
	p, b := start(t, `var x >= 0; var y integer >= 0; minimize z: 3*x - y; s.t. r: y <= x + 0.5;`)
	steps := formulation.Rounding{First: 0, Unit: 1, Size: -1}.Steps(p)
	if len(steps) != 1 {
		t.Fatal("no cut")
	}
	must(t, p.Apply(&steps[0]))
	wantLastRow(t, p, b, 0, 2, -1)
}

func TestDropFixed(t *testing.T) {
	p, b := start(t, `var x binary; var y binary; var u >= 3, <= 3; var v >= 1/3, <= 1/3; minimize z: x + 2*y + u;
		s.t. idle: x + y <= u; s.t. equal: x + 2*y + 3*v = u;`)
	changed, err := b.DropFixed(t.Context())
	must(t, err)
	f := b.Formulation()
	if !changed || !slices.Equal(f.Fixed, []int{2, 3}) || len(f.Rows) != 2 {
		t.Fatalf("changed is %v, and the formulation %+v", changed, f)
	}
	wantLastRow(t, p, b, 2, -1, -2)
	if got, want := string(p.Fact(f.Objective).Append(nil)), "( -3 0:-1 1:-2 4:1 )"; got != want {
		t.Errorf("the objective's fact is %s, want %s", got, want)
	}
	if changed, _ := b.DropFixed(t.Context()); changed {
		t.Error("the same variables were dropped twice")
	}
}

func TestRewriteReplacesItsRows(t *testing.T) {
	p, b := start(t, `var x >= 0, <= 3; var y >= 0, <= 3; minimize z: x*y - x^2; s.t. r: x^2 + x*y + y^2 <= 4;`)
	before := b.Formulation()
	rewriteExactly(t, p, b)
	f := b.Formulation()
	for _, i := range append(f.Rows, f.Objective) {
		if quadratic.HasProduct(p.System(), p.Fact(i).Form) {
			t.Errorf("fact %d still holds a product", i)
		}
	}
	if !slices.Equal(before.Rows, []int{0}) {
		t.Errorf("an earlier formulation has changed to %v", before.Rows)
	}
}

func TestIsolateHidesTheParts(t *testing.T) {
	p, b := start(t, `var x >= 1, <= 9; var y >= 1, <= 9; minimize z: sqrt(x^2 + y^2) + exp(x);`)
	must(t, b.Isolate(b.Candidates()))
	f := b.Formulation()
	if len(f.Compounds) != 1 || !slices.Equal(f.Compounds[0].Inputs(p.System()), []int{0, 1}) {
		t.Fatalf("compounds %+v, want the norm alone", f.Compounds)
	}
	if rows, hidden := f.Outer(p); len(rows) > 0 || !slices.Contains(hidden, true) {
		t.Errorf("rows %v and hidden columns %v: the sum of squares should be gone", rows, hidden)
	}
}

// A resumed run must relax what the run that wrote the proof did.
func TestRecoverAgreesWithTheBuilder(t *testing.T) {
	const box = `var x >= 1, <= 9; var y >= 1, <= 9; var n integer >= 0, <= 5; var k binary;`
	models := []string{
		box + `minimize z: sqrt(x^2 + y^2) - n*x; s.t. a: 2*n + 4*k <= 7; s.t. b: x <= 100*k + 2; s.t. c: x*n + y^2 <= 30;`,
		box + `minimize z: -exp(x*y + y^2) + n; s.t. a: sqrt(x^2 + y^2) <= n + 2;`,
		box + `minimize z: n - x - y; s.t. a: log(exp(x) + exp(y)) <= n + 2;`,
	}
	for _, c := range searchtest.Cases {
		models = append(models, c.Model)
	}
	for _, source := range models {
		p, b := start(t, source)
		must(t, b.RoundRows())
		rewriteExactly(t, p, b)
		must(t, b.Isolate(b.Candidates()))
		if got, want := formulation.Recover(p, p.Model), b.Formulation(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s\nrecovered %+v\nbuilt     %+v", source, got, want)
		}
	}
}

func TestRecoverKeepsRowsThatNothingReplaced(t *testing.T) {
	p, _ := start(t, `var x >= 0, <= 3; var y >= 0, <= 3; minimize z: -x; s.t. r: x*y <= 4;`)
	must(t, p.Apply(&step.Step{Kind: step.Define, Definition: lifted.Monomial(0, 0)}))
	if f := formulation.Recover(p, p.Model); !slices.Equal(f.Rows, []int{0}) {
		t.Errorf("rows %v", f.Rows)
	}
}
