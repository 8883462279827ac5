package curvature_test

import (
	"math/big"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"example.org/certify/exact/curvature"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/ratio"
)

// Each rule gets functions that meet it, and some that miss one of its conditions. No earlier rule knows any of them.
func TestPerspectives(t *testing.T) {
	box, _ := rectangle(1, 3, 1, 2)
	for source, want := range map[string]string{
		"y*exp(x/y)":                         "v",
		"y*log(1 + x/y)":                     "^q",
		"(y + 1)*(exp(x/(y + 1)) - 2)":       "v",
		"(y + 1)*(3*y + (x/(y + 1) - 1)^4)":  "v",
		"(y + 1)*(-3*y + (x/(y + 1) - 1)^4)": "",
		"y*(x + exp(x/y))":                   "",
		"y*(exp(y) + exp(x/y))":              "",
		"(y + 1)*exp(x/y)":                   "",
		"y*exp(x^2/y)":                       "",
		"y*sin(9*x/y)":                       "",
		"(y - 3)*exp(x/(y - 3))":             "",
		"exp(x)*(y + exp(y))":                "",
		"y*(max(x, 1/y) + 1)":                "",
		"y*exp(x*y^-2)":                      "",
		"y*exp(x*exp(y))":                    "",
		"y*exp(x*(1/y + exp(y)))":            "",
		"(x*y)*(log(x*y) + 1)":               "",
		"x*(log(x) + sin(9*y))":              "",
		"x*(sin(x) + 1)":                     "",
		"x*log(x/y)":                         "v",
		"x*(5 - 2*log(3*x/(x + y)))":         "^q",
		"x*(log(x) + 1)":                     "v",
		"x*log(x/y + 1)":                     "",
		"x*log(x/exp(y))":                    "",
		"(x + 1)*log(x/y)":                   "",
		"x*(log(x/y) + y)":                   "",
		"(x - 4)*log((x - 4)/(y - 3))":       "",
	} {
		s, err := newSubject(source)
		if err != nil {
			t.Fatal(err)
		}
		plain := func(verdicts string) string { return strings.Trim(verdicts, "q") }
		if got := s.verdicts(curvature.Extended{Box: box}); plain(got) != plain(want) || plain(s.verdicts(box)) != "" {
			t.Errorf("%s: got %q, and without the rule %q; want %q", source, got, s.verdicts(box), want)
		}
	}
}

func TestPerspectivesHoldAtSamples(t *testing.T) {
	trials, shown := 600, 0
	if n, err := strconv.Atoi(os.Getenv("CERTIFY_CAMPAIGN")); err == nil {
		trials = n
	}
	for seed := range uint64(trials) {
		c := composer{rand.New(rand.NewPCG(seed, 4))}
		multiplier := c.expr(0)
		quotient := func() string {
			return "(" + c.expr(0) + "/" + c.pick(multiplier, multiplier, multiplier, c.expr(0)) + ")"
		}
		inner := strings.NewReplacer("exp", "exp", "max", "max", "x", quotient(), "y", quotient()).Replace(c.expr(1))
		inner = c.pick(inner, inner, "log("+c.pick("2", "(-1)")+"*"+multiplier+"/"+c.expr(0)+")")
		source := multiplier + "*(" + inner + c.pick("", " + 1", " + "+multiplier, " - "+multiplier, " + x") + ")"
		s, err := newSubject(source)
		if err != nil {
			continue
		}
		x0, y0 := c.Int64N(7)-2, c.Int64N(7)-2
		box, _ := rectangle(x0, x0+2, y0, y0+2)
		verdicts := s.verdicts(curvature.Extended{Box: box})
		if verdicts == s.verdicts(box) {
			continue
		}
		shown++
		for range 8 {
			var p [3][]*big.Rat
			for _, corner := range []int64{x0, y0} {
				a, b := 2*corner+c.Int64N(5), 2*corner+c.Int64N(5)
				p[0], p[1], p[2] = append(p[0], big.NewRat(a, 2)), append(p[1], big.NewRat(b, 2)), append(p[2], big.NewRat(a+b, 4))
			}
			if fault := s.refute(verdicts, box, p); fault != "" {
				t.Fatalf("seed %d: %s over %v is shown %q, but at %v %s", seed, source, box, verdicts, p, fault)
			}
		}
	}
	if shown < trials/20 {
		t.Errorf("the rules showed something new of only %d functions", shown)
	}
}

func TestWordsHoldTheTangent(t *testing.T) {
	const trials = 500
	compared := 0
	for seed := range uint64(trials) {
		c := composer{rand.New(rand.NewPCG(seed, 5))}
		source := c.expr(1 + c.IntN(3))
		s, err := newSubject(source)
		if err != nil {
			continue
		}
		at := []*big.Rat{big.NewRat(c.Int64N(13)-3, 3), big.NewRat(c.Int64N(13)-3, 4)}
		value, slope, ok := s.WordTangent([]dyadic.Interval{interval.Words(interval.Point(at[0])), interval.Words(interval.Point(at[1]))})
		if !ok {
			continue
		}
		fineValue, fine, err := s.Tangent(at, 300)
		if err != nil && strings.Contains(err.Error(), "too large") {
			continue
		} else if err != nil {
			t.Fatalf("seed %d: %s has a tangent at %v only in words: %v", seed, source, at, err)
		}
		compared++
		fine = append(fine, fineValue)
		for k, words := range append(slope, value) {
			if rough := interval.FromWords(words); ratio.Cmp(rough.Lo, fine[k].Hi) > 0 || ratio.Cmp(rough.Hi, fine[k].Lo) < 0 {
				t.Fatalf("seed %d: %s at %v: %v misses %v", seed, source, at, rough, fine[k])
			}
		}
	}
	if compared < trials/4 {
		t.Errorf("words served only %d functions", compared)
	}
}

func TestWordsDeclineCornersJumpsAndVastExponents(t *testing.T) {
	power := func(e int) dyadic.Interval { return dyadic.Point(dyadic.Number{M: 1, E: e}) }
	for source, at := range map[string][]dyadic.Interval{
		"abs(x) + y":       {power(0), power(0)},
		"floor(x/3) + y":   {power(0), power(0)},
		"x*y":              {power(1_000_000), power(1_000_000)},
		"y*(y*(x*exp(x)))": {power(-1_000_000), power(1_000_000)},
	} {
		s, err := newSubject(source)
		if err != nil {
			t.Fatal(err)
		}
		if _, _, ok := s.WordTangent(at); ok {
			t.Errorf("%s has a tangent in words", source)
		}
	}
}
