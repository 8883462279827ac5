package sdp

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomProgram has some free variables, half of them binary, and then dependent ones and inequalities.
func randomProgram(r *rand.Rand, free, dependent, inequalities int) *Program {
	p := &Program{Free: free, Bounded: free + dependent, Binary: make([]bool, free+dependent+1)}
	for i := 1; i <= free; i += 2 {
		p.Binary[i] = true
	}
	for range dependent + inequalities {
		form := make([]float64, free+1)
		for i := range form {
			form[i] = r.NormFloat64() / 4
		}
		form[0] = math.Abs(form[0])
		p.Forms = append(p.Forms, form)
	}
	for i := range int32(p.Bounded + 1) {
		for j := range i + 1 {
			p.Cost = append(p.Cost, Entry{i, j, r.NormFloat64()})
		}
	}
	return p
}

func dot(form, s []float64) (sum float64) {
	for i, k := range form {
		sum += k * s[i]
	}
	return sum
}

func (p *Program) costAt(s []float64) (cost float64) {
	for _, e := range p.Cost {
		cost += e.Value * s[e.I] * s[e.J]
	}
	return cost
}

// cutAt multiplies a cut's factors as its definition says.
func (p *Program) cutAt(c Cut, s []float64) float64 {
	factor := func(k int, side float64) float64 {
		f := c.Factors[k]
		if int(f.Index) > p.Bounded {
			return s[f.Index]
		}
		return 1 + side*f.sign()*s[f.Index]
	}
	if !c.IsTriangle() {
		return factor(0, 1) * factor(1, 1)
	}
	return (factor(0, 1)*factor(1, 1)*factor(2, 1) + factor(0, -1)*factor(1, -1)*factor(2, -1)) / 2
}

func solved(t *testing.T, p *Program, rounds int) (*Solver, *Certificate) {
	s := New(p, 1)
	for round := range rounds {
		s.Round(t.Context(), round >= rounds-6)
	}
	c := s.Certify()
	if c == nil {
		t.Fatal("there is no certificate")
	}
	c.Sharpen()
	return s, c
}

// The identity is one of polynomials, so it holds at any point at all, however early the rounds stop.
func TestTheCertificateIsAnIdentity(t *testing.T) {
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 0))
		p := randomProgram(r, 5+r.IntN(8), r.IntN(3), r.IntN(4))
		_, c := solved(t, p, 1+r.IntN(15))
		s := []float64{1}
		for len(s) < p.size() {
			s = append(s, r.NormFloat64())
		}
		sum := c.Bound
		for _, cut := range c.Cuts() {
			if cut.Weight < 0 {
				t.Errorf("seed %d: the cut %v has a negative weight", seed, cut)
			}
			sum += cut.Weight * p.cutAt(cut, s)
		}
		for _, form := range c.Squares() {
			sum += dot(form, s) * dot(form, s)
		}
		for d, form := range p.Forms {
			index := p.Free + 1 + d
			sum += (s[index] - dot(form, s)) * dot(c.Excess(index), s)
		}
		for i, x := range s[1 : p.Free+1] {
			if c.diagonal[i] < 0 && !p.Binary[i+1] || c.kept[i] < 0 {
				t.Errorf("seed %d: the parabola of %d can be negative", seed, i+1)
			}
			sum += c.kept[i]*(x-c.centre[i])*(x-c.centre[i])/2 + c.diagonal[i]*(1-x*x)/2
		}
		if want := p.costAt(s); math.Abs(sum-want) > 1e-8*(1+math.Abs(want)) {
			t.Errorf("seed %d: the certificate adds up to %v where the cost is %v", seed, sum, want)
		}
	}
}

func TestTheBoundIsTightAndConfinesTheOptimum(t *testing.T) {
	const n = 11
	for seed := range uint64(6) {
		p := randomProgram(rand.New(rand.NewPCG(seed, 1)), n, 0, 0)
		for k, e := range p.Cost {
			if e.I == e.J { // concave in each variable, so that a corner is optimal
				p.Cost[k].Value = -math.Abs(e.Value)
			}
		}
		var best []float64
		for corner := range 1 << n {
			s := []float64{1}
			for i := range n {
				s = append(s, float64(2*(corner>>i&1)-1))
			}
			if best == nil || p.costAt(s) < p.costAt(best) {
				best = s
			}
		}
		solver, c := solved(t, p, 40)
		least := p.costAt(best)
		if c.Bound > least+1e-9 || c.Bound < least-1e-3 {
			t.Errorf("seed %d: the bound is %v and the minimum %v", seed, c.Bound, least)
		}
		for i := 1; i <= n; i++ {
			if lo, hi := c.Range(i, least-c.Bound+1e-9); best[i] < lo || best[i] > hi || hi-lo > 0.5 {
				t.Errorf("seed %d: variable %d is confined to [%v, %v], and is %v at the optimum", seed, i, lo, hi, best[i])
			}
		}
		if cost := solver.Descend(solver.Sample(1)); math.Abs(cost-least) > 1e-9 {
			t.Errorf("seed %d: rounding gives %v and the minimum is %v", seed, cost, least)
		}
	}
}

// Five signs in a ring cannot all differ from their neighbours. Vectors nearly can, unless triangles forbid it.
func TestTrianglesCloseAnOddRing(t *testing.T) {
	p := &Program{Free: 5, Bounded: 5, Binary: []bool{false, true, true, true, true, true}}
	for i := range int32(5) {
		p.Cost = append(p.Cost, Entry{1 + i, 1 + (i+1)%5, 1})
	}
	for triangles, want := range map[bool]float64{false: 5 * math.Cos(4*math.Pi/5), true: -3} {
		s := New(p, 1)
		s.Triangles = triangles
		for round := range 40 {
			s.Round(t.Context(), round > 30)
		}
		if got := s.Certify().Bound; math.Abs(got-want) > 1e-3 {
			t.Errorf("with triangles %v the bound is %v, want %v", triangles, got, want)
		}
	}
}
