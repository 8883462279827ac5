package branch

import (
	"math"
	"math/big"

	"example.org/certify/float/internal/sdp"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// A semidefinite bound as a combination. The objective's definition plus everything in the certificate leaves a
// parabola in each variable, which the checker bounds exactly, and what rounding has left of the products.

// A translation turns a certificate into a combination.
type translation struct {
	*moments
	box     *box
	sum     step.Combination
	factors [][2][]float64 // by index and end: the form over the indices that multiplies its slack
	finite  bool
}

// combination returns the certificate's combination, unless a number has overflowed.
func (e *Explorer) combination(m *moments, c *sdp.Certificate) (step.Combination, bool) {
	t := &translation{moments: m, box: e.box, factors: make([][2][]float64, len(m.indices)), finite: true}
	t.sum.Weights = append(t.sum.Weights, step.Weight{Fact: len(e.w.Model.Rows) - 1, Value: step.Int(1)})
	for _, cut := range c.Cuts() {
		t.addCut(cut)
	}
	t.addSlacks()
	t.addEqualities(c)
	for _, form := range c.Squares() {
		t.sum.Squares = append(t.sum.Squares, step.Square{Weight: big.NewRat(1, 1), Form: t.form(form, false)})
	}
	return t.sum, t.finite
}

func (t *translation) rat(x float64) *big.Rat {
	if !finite(x) {
		t.finite, x = false, 0
	}
	return approx.Rat(x)
}

// unit returns an index's factor over the slack, or the fact, that the checker knows.
func (t *translation) unit(index int32) float64 {
	of := &t.indices[index]
	if of.row != nil {
		return math.Ldexp(of.scale, -of.row.shift)
	}
	return 1 / t.radius[of.column]
}

func (t *translation) addCut(cut sdp.Cut) {
	first, second := cut.Factors[0], cut.Factors[1]
	weight := cut.Weight * t.unit(first.Index)
	switch {
	case cut.IsTriangle():
		weight *= t.unit(second.Index) * t.unit(cut.Factors[2].Index) / 2
		triangle := step.Triangle{Weight: t.rat(approx.Short(weight, tuning.CertificateBits))}
		for k, f := range cut.Factors {
			triangle.Slacks[k] = step.Slack{Column: int(t.indices[f.Index].column), Upper: f.Upper}
		}
		t.sum.Triangles = append(t.sum.Triangles, triangle)
	case first.Index == second.Index: // a parabola in one variable needs no step
	case int(second.Index) > t.Bounded:
		facts := [2]int{t.indices[first.Index].row.fact, t.indices[second.Index].row.fact}
		t.sum.Pairs = append(t.sum.Pairs, step.Pair{Weight: t.rat(weight * t.unit(second.Index)), Facts: facts})
	default:
		form := &t.factors[first.Index][0]
		if first.Upper {
			form = &t.factors[first.Index][1]
		}
		if *form == nil {
			*form = make([]float64, t.Bounded+1)
		}
		(*form)[0] += weight
		if second.Upper {
			weight = -weight
		}
		(*form)[second.Index] += weight
	}
}

// addSlacks adds each bound and each inequality, times all that the cuts multiply it by.
func (t *translation) addSlacks() {
	for i, ends := range t.factors {
		for end, form := range ends {
			if form == nil {
				continue
			}
			p := step.Product{Source: step.AboveLower + step.Source(end), Index: int(t.indices[i].column), Factor: t.form(form, true)}
			if r := t.indices[i].row; r != nil {
				p.Source, p.Index = step.Fact, r.fact
			}
			t.sum.Products = append(t.sum.Products, p)
		}
	}
}

// addEqualities adds the multiples of the equalities that replace each dependent index by its form.
func (t *translation) addEqualities(c *sdp.Certificate) {
	if len(t.part.equalities) == 0 {
		return
	}
	multiples := make([][]float64, len(t.part.equalities))
	for i := t.Free + 1; i < len(t.indices); i++ {
		excess := c.Excess(i)
		for k, weight := range t.indices[i].equalities {
			if weight == 0 {
				continue
			}
			if multiples[k] == nil {
				multiples[k] = make([]float64, len(t.indices))
			}
			weight = math.Ldexp(weight, -t.part.equalities[k].shift)
			for j, v := range excess {
				multiples[k][j] += weight * v
			}
		}
	}
	for k, form := range multiples {
		if form != nil {
			t.sum.Products = append(t.sum.Products, step.Product{Source: step.Fact, Index: t.part.equalities[k].fact, Factor: t.form(form, false)})
		}
	}
}

// form returns a combination of indices as one of columns. If it is to be nonnegative, its constant makes sure of that.
func (t *translation) form(coefs []float64, nonnegative bool) lifted.Form {
	slopes := make([]float64, t.part.variables[len(t.part.variables)-1]+1)
	value := coefs[0] // at the middle of the box
	for i := 1; i < len(coefs); i++ {
		of := &t.indices[i]
		switch {
		case coefs[i] == 0:
		case of.row == nil:
			slopes[of.column] += coefs[i] / t.radius[of.column]
		default:
			value += coefs[i] * of.scale * of.row.at(t.mid)
			for k, j := range of.row.columns {
				slopes[j] += coefs[i] * of.scale * of.row.values[k]
			}
		}
	}
	var terms []lifted.Term
	constant, fall, size := value, 0.0, 0.0
	for j, slope := range slopes {
		if slope = approx.Short(slope, tuning.CertificateBits); slope != 0 {
			terms = append(terms, lifted.Term{Column: j, Coef: t.rat(slope)})
			constant -= slope * t.mid[j]
			fall += math.Abs(slope) * t.radius[j]
			size += math.Abs(slope) * t.box.magnitude(int32(j))
		}
	}
	if nonnegative {
		constant += max(fall-value, 0) + tuning.FormRoundoff*size*float64(len(terms)+4)
	}
	return lifted.Form{Terms: terms, Const: t.rat(constant)}
}
