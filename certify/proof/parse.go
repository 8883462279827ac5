package proof

import (
	"slices"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// ParseStep reads the line of a step into s, reusing the memory that s holds.
func ParseStep(line []byte, s *step.Step) error {
	in := scanner{line: line}
	kind := slices.Index(keywords[:], string(in.word()))
	if kind < 0 {
		in.line = line
		in.fail("the name of a rule")
		return in.err
	}
	s.Kind, s.Claims = step.Kind(kind), s.Claims[:0]
	s.Reset()
	in.more()
	switch s.Kind {
	case step.Define:
		if in.atDigit() {
			s.Definition = lifted.Monomial(in.index(), in.index())
		} else {
			s.Definition = lifted.Column{Kind: lifted.Linear, Form: in.form()}
		}
	case step.Derive, step.Round:
		in.combination(&s.Combination)
		in.expect("=>")
		s.Form = in.form()
	case step.Either:
		s.Choice = &step.Choice{Whole: in.form()}
		for k, end := range [2]string{"or", "=>"} {
			side := &s.Choice.Sides[k]
			in.more()
			side.Weight = in.rat()
			in.combination(&side.Combination)
			in.expect(end)
		}
		s.Form = in.form()
	case step.Tighten:
		in.combination(&s.Combination)
		in.expect("=>")
		fallthrough
	case step.Split:
		for in.more() {
			s.Claims = append(s.Claims, in.claim())
		}
	case step.Prune:
		in.combination(&s.Combination)
	case step.Pole:
		s.Column = in.loneIndex()
		in.combination(&s.Combination)
	case step.Cut:
		s.Form = in.form()
	case step.Cutoff:
		s.Value = in.number()
	case step.Open, step.Enter:
		s.Leaf = in.index()
	case step.Point, step.Box:
		s.Value = in.number()
		in.expect("at")
		s.X, s.Witness = in.vector(), nil
		if s.Kind == step.Box {
			s.Witness = in.witness()
		}
	case step.Curve:
		s.X = in.vector()
		s.Moves = in.moves()
	case step.Ray:
		s.X = in.vector()
		in.expect("along")
		s.Direction = in.vector()
	default:
		in.curved(s)
	}
	if in.more() {
		in.fail("the end of the line")
	}
	return in.err
}

func (s *scanner) claim() step.Claim {
	claim := step.Claim{Column: s.index()}
	if claim.Upper = s.take("<="); !claim.Upper && !s.take(">=") {
		s.fail(`"<=" or ">="`)
	}
	claim.Value = s.number()
	return claim
}

func (s *scanner) combination(sum *step.Combination) {
	for s.more() && s.line[0] != '=' && s.line[0] != 'o' { // "=>" and "or" end it
		switch {
		case s.atDigit():
			if index := s.index(); s.take(":") {
				sum.Weights = append(sum.Weights, step.Weight{Fact: index, Value: s.number()})
			} else if s.take("@") {
				sum.Touches = append(sum.Touches, step.Touch{Column: index, At: s.number()})
			} else {
				s.fail(`":" or "@"`)
			}
		case s.take("~"):
			sum.Mix = s.mix(sum.Mix)
		case s.accept("pair"):
			s.more()
			sum.Pairs = append(sum.Pairs, step.Pair{Weight: s.rat(), Facts: [2]int{s.loneIndex(), s.loneIndex()}})
		case s.accept("square"):
			s.more()
			sum.Squares = append(sum.Squares, step.Square{Weight: s.rat(), Form: s.form()})
		case s.accept("triangle"):
			s.more()
			sum.Triangles = append(sum.Triangles, step.Triangle{Weight: s.rat(), Slacks: [3]step.Slack{s.slack(), s.slack(), s.slack()}})
		default:
			source := slices.IndexFunc(sourceWords[:], s.accept)
			if source < 0 {
				s.fail("a part of a combination")
				return
			}
			sum.Products = append(sum.Products, step.Product{Source: step.Source(source), Index: s.loneIndex(), Factor: s.form()})
		}
	}
}

func (s *scanner) slack() step.Slack {
	upper := s.accept("upper")
	if !upper {
		s.expect("lower")
	}
	return step.Slack{Column: s.loneIndex(), Upper: upper}
}

func (s *scanner) mix(mix []uint32) []uint32 {
	for !s.atBlank() {
		if bit := s.line[0] - '0'; bit < 2 {
			mix, s.line = append(mix, uint32(bit)*step.MixUnit), s.line[1:]
			continue
		}
		if !s.take("[") {
			s.fail(`"0", "1" or "["`)
		}
		if mix = append(mix, uint32(s.small(step.MixUnit))); !s.take("]") {
			s.fail(`"]"`)
		}
	}
	return mix
}
