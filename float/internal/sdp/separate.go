package sdp

import (
	"cmp"
	"math"
	"slices"

	"example.org/certify/internal/search/tuning"
)

// Add adds a cut with its multiplier, unless the solver has it or may not use it.
func (s *Solver) Add(c Cut) (added bool) {
	c.Factors = canonical(c.Factors)
	if s.known[c.Factors] || c.IsTriangle() && !s.Triangles {
		return false
	}
	s.known[c.Factors] = true
	s.cuts = append(s.cuts, s.newCut(c))
	return true
}

// Cuts returns the cuts that have a multiplier.
func (s *Solver) Cuts() (cuts []Cut) {
	for k := range s.cuts {
		if c := &s.cuts[k]; c.Weight != 0 {
			cuts = append(cuts, c.Cut)
		}
	}
	return cuts
}

// A violated is a cut with its value, which is negative.
type violated struct {
	factors [3]Factor
	value   float64
}

// separate drops the cuts that do nothing, and adds the most violated.
func (s *Solver) separate() {
	s.cuts = slices.DeleteFunc(s.cuts, func(c cut) bool {
		idle := c.Weight == 0 && !c.equal && c.at(s.gram) > tuning.IdleCut
		if idle {
			delete(s.known, c.Factors)
		}
		return idle
	})
	for d := s.Free + 1; d <= s.Bounded; d++ { // the ball of a dependent variable
		s.Add(Cut{Factors: [3]Factor{{int32(d), false}, {int32(d), true}}})
	}
	found := s.violatedProducts(nil)
	if s.Triangles {
		found = s.violatedTriangles(found)
	}
	worst := 0.0
	for _, v := range found {
		worst = max(worst, -v.value)
	}
	found = slices.DeleteFunc(found, func(v violated) bool { return v.value > -max(tuning.LeastViolation, tuning.ViolationShare*worst) })
	slices.SortFunc(found, func(a, b violated) int { return cmp.Compare(a.value, b.value) })
	room := int(tuning.CutsPerIndex * float64(s.size()))
	for _, v := range found {
		if room > 0 && s.Add(Cut{Factors: v.factors}) {
			room--
		}
	}
}

// violatedProducts appends the worst product of each two indices' factors, if it is negative.
func (s *Solver) violatedProducts(found []violated) []violated {
	for i := 1; i < s.size(); i++ {
		for j := 1; j < i; j++ {
			product := s.gram[i*s.stride+j]
			v := violated{factors: [3]Factor{{Index: int32(i)}, {Index: int32(j)}}}
			switch {
			case j > s.Bounded:
				v.value = product
			case i > s.Bounded:
				v.factors[1].Upper, v.value = product > 0, s.Mean(i)-math.Abs(product)
			default:
				v = s.worstTriangle(i, j, 0)
			}
			if v.value < 0 {
				found = append(found, v)
			}
		}
	}
	return found
}

// violatedTriangles appends the worst triangle on each two variables and a third before them, if it is negative.
func (s *Solver) violatedTriangles(found []violated) []violated {
	for i := 3; i <= s.Bounded; i++ {
		for j := 2; j < i; j++ {
			a, first, second := s.gram[i*s.stride+j], s.gram[i*s.stride:][:j], s.gram[j*s.stride:][:j]
			alike, unlike, third := 1+a, 1-a, 0 // a triangle is violated if |b + c| or |b - c| is above its limit
			for k := 1; k < len(first); k++ {
				sum, difference := math.Abs(first[k]+second[k]), math.Abs(first[k]-second[k])
				if sum > alike || difference > unlike {
					excess := max(sum-alike, difference-unlike)
					alike, unlike, third = alike+excess, unlike+excess, k
				}
			}
			if third != 0 {
				found = append(found, s.worstTriangle(i, j, third))
			}
		}
	}
	return found
}

// worstTriangle returns the least of the four triangles on i > j > k. With a, b and c their inner products, those are
// 1 + a ± (b + c) and 1 - a ± (b - c).
func (s *Solver) worstTriangle(i, j, k int) violated {
	a, b, c := s.gram[i*s.stride+j], s.gram[i*s.stride+k], s.gram[j*s.stride+k]
	alike, unlike := 1+a-math.Abs(b+c), 1-a-math.Abs(b-c)
	if alike < unlike {
		return violated{[3]Factor{{int32(i), false}, {int32(j), false}, {int32(k), b+c > 0}}, alike}
	}
	return violated{[3]Factor{{int32(i), false}, {int32(j), true}, {int32(k), b-c > 0}}, unlike}
}
