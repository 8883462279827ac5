package proof_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"example.org/certify/certify/proof"
)

// The polynomial that squares and triangles add up to is found from their values alone. The checker must derive it, and
// nothing less.
func TestSquaresAndTrianglesMultiplyOutExactly(t *testing.T) {
	const source = `var x >= -1/3, <= 2; var y >= 1, <= 7/2; var w >= -4, <= -1/5;
		minimize z: x^2 + y^2 + w^2 + x*y + x*w + y*w;`
	ends := [][2]*big.Rat{{big.NewRat(-1, 3), big.NewRat(2, 1)}, {big.NewRat(1, 1), big.NewRat(7, 2)}, {big.NewRat(-4, 1), big.NewRat(-1, 5)}}
	system := lift(t, readModel(t, source))
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		fraction := func() *big.Rat { return big.NewRat(r.Int64N(41)-20, 1+r.Int64N(12)) }
		// The columns are x, y, w, their squares, and x·y, x·w and y·w. A polynomial of degree 2 is known by ten values.
		var text strings.Builder
		var summands []func(x []*big.Rat) *big.Rat
		for range 1 + r.IntN(4) {
			weight, coefs := new(big.Rat).Abs(fraction()), []*big.Rat{fraction(), fraction(), fraction(), fraction()}
			fmt.Fprintf(&text, " square %s %s", weight.RatString(), formText(coefs))
			summands = append(summands, func(x []*big.Rat) *big.Rat {
				v := new(big.Rat).Set(coefs[0])
				for j := range x {
					v.Add(v, new(big.Rat).Mul(coefs[j+1], x[j]))
				}
				return v.Mul(v, v).Mul(v, weight)
			})
		}
		for range r.IntN(4) {
			weight, columns, sides := new(big.Rat).Abs(fraction()), [3]int{}, [3]int{}
			fmt.Fprintf(&text, " triangle %s", weight.RatString())
			for k := range columns {
				columns[k], sides[k] = r.IntN(3), r.IntN(2)
				fmt.Fprintf(&text, " %s %d", []string{"lower", "upper"}[sides[k]], columns[k])
			}
			summands = append(summands, func(x []*big.Rat) *big.Rat {
				sum := new(big.Rat)
				for flip := range 2 {
					product := new(big.Rat).Set(weight)
					for k, j := range columns {
						side := sides[k] ^ flip
						slack := new(big.Rat).Sub(x[j], ends[j][side])
						product.Mul(product, slack.Mul(slack, big.NewRat(int64(1-2*side), 1)))
					}
					sum.Add(sum, product)
				}
				return sum
			})
		}
		coefs := quadraticThrough(func(x []*big.Rat) *big.Rat {
			sum := new(big.Rat)
			for _, f := range summands {
				sum.Add(sum, f(x))
			}
			return sum
		})
		s := newStepper(system, false)
		if err := s.apply("derive" + text.String() + " => " + formText(coefs)); err != nil {
			t.Errorf("seed %d: the exact sum is refused: %v", seed, err)
		}
		if written := string(proof.AppendStep(nil, &s.step)); !strings.HasPrefix(written, "derive"+text.String()+" => ") {
			t.Errorf("seed %d: %s is written as %s", seed, text.String(), written)
		}
		coefs[0].Sub(coefs[0], big.NewRat(1, 1<<60))
		if s.apply("derive"+text.String()+" => "+formText(coefs)) == nil {
			t.Errorf("seed %d: less than the exact sum is accepted", seed)
		}
	}
}

// formText writes a constant, and a coefficient for each column from 0.
func formText(coefs []*big.Rat) string {
	text := "( " + coefs[0].RatString()
	for j, k := range coefs[1:] {
		if k.Sign() != 0 {
			text += fmt.Sprintf(" %d:%s", j, k.RatString())
		}
	}
	return text + " )"
}

// quadraticThrough returns the coefficients of 1, x, y, w, x², y², w², x·y, x·w and y·w, by differences.
func quadraticThrough(f func(x []*big.Rat) *big.Rat) []*big.Rat {
	at := func(i, a, j, b int) *big.Rat {
		x := []*big.Rat{new(big.Rat), new(big.Rat), new(big.Rat)}
		x[j].SetInt64(int64(b))
		x[i].SetInt64(int64(a))
		return f(x)
	}
	sub := func(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
	coefs := make([]*big.Rat, 10)
	coefs[0] = at(0, 0, 0, 0)
	for i := range 3 {
		coefs[1+i] = sub(at(i, 1, i, 0), at(i, -1, i, 0))
		coefs[1+i].Quo(coefs[1+i], big.NewRat(2, 1))
		coefs[4+i] = sub(sub(at(i, 1, i, 0), coefs[0]), coefs[1+i])
	}
	for k, pair := range [][2]int{{0, 1}, {0, 2}, {1, 2}} {
		i, j := pair[0], pair[1]
		coefs[7+k] = sub(sub(at(i, 1, j, 1), at(i, 1, j, 0)), sub(at(i, 0, j, 1), coefs[0]))
	}
	return coefs
}

// Denominators that share no factor are not brought to one. The sums must be the same.
func TestSquaresWithUnrelatedDenominators(t *testing.T) {
	const n = 12
	system := lift(t, readModel(t, fmt.Sprintf("var x{1..%d} >= 1, <= 1; minimize z: sum{j in 1..%[1]d} x[j];", n)))
	r := rand.New(rand.NewPCG(1, 1))
	coefs, sum, weights := []*big.Rat{new(big.Rat)}, new(big.Rat), ""
	for range n {
		k := new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Exp(big.NewInt(2+r.Int64N(1<<60)), big.NewInt(3), nil))
		coefs, weights = append(coefs, k), weights+" square "+k.RatString()+" ( 0 0:1 )"
		sum.Add(sum, k)
	}
	for combination, value := range map[string]*big.Rat{weights: sum, " square 1 " + formText(coefs): new(big.Rat).Mul(sum, sum)} {
		s := newStepper(system, false)
		if err := s.apply("derive" + combination + " => " + formText([]*big.Rat{value})); err != nil {
			t.Errorf("the exact value is refused: %v", err)
		}
		less := new(big.Rat).Mul(value, big.NewRat(1<<60-1, 1<<60))
		if s.apply("derive"+combination+" => "+formText([]*big.Rat{less})) == nil {
			t.Error("less than the exact value is accepted")
		}
	}
}
