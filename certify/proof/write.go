package proof

import (
	"math/big"
	"strconv"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// The first line of a proof is the format's name and a version, from 1 to latestVersion.
const (
	formatName    = "certify-proof"
	latestVersion = 2
)

var keywords = [...]string{
	step.Define: "define", step.Derive: "derive", step.Round: "round", step.Either: "either",
	step.Tighten: "tighten", step.Prune: "prune", step.Split: "split", step.Cut: "cut", step.Cutoff: "cutoff", step.Close: "close",
	step.Open: "open", step.Enter: "enter", step.Point: "point", step.Ray: "ray",
	step.Hull: "hull", step.Shave: "shave", step.Tangent: "tangent", step.Vertices: "vertices", step.Order: "order",
	step.Box: "box", step.Curve: "curve", step.Pole: "pole",
}

// AppendHeader appends the lines that open a proof about model, in the first version that can describe the model.
func AppendHeader(text []byte, model *lifted.System) []byte {
	return appendHeader(text, model, model.Version())
}

// AppendHeader appends the lines that open the proof whose steps t confirms.
func (t *Tree) AppendHeader(text []byte) []byte { return appendHeader(text, t.model, t.Version()) }

func appendHeader(text []byte, model *lifted.System, version int) []byte {
	text = appendIndex(append(text, formatName+" "...), version)
	text = append(append(append(text, "\nmodel "...), model.Digest()...), "\nvariables"...)
	for _, name := range model.Names() {
		text = appendName(append(text, ' '), name)
	}
	return append(text, '\n')
}

// appendName writes blanks, control characters and % as % and two hexadecimal digits.
func appendName(text []byte, name string) []byte {
	const digits = "0123456789ABCDEF"
	for _, b := range []byte(name) {
		if b <= ' ' || b == '%' || b == 0x7F {
			text = append(text, '%', digits[b>>4], digits[b&15])
		} else {
			text = append(text, b)
		}
	}
	return text
}

// AppendEnd appends the last line of a proof: the bounds that t has proved, and the gap that was asked for.
func AppendEnd(text []byte, t *Tree, gap *big.Rat) []byte {
	lower, upper := t.Bounds()
	return AppendBounds(text, lower, upper, gap)
}

// AppendBounds is [AppendEnd] for bounds that the caller knows to follow from the steps.
func AppendBounds(text []byte, lower, upper step.Number, gap *big.Rat) []byte {
	text = upper.Append(append(lower.Append(append(text, "end "...)), ' '))
	return append(ratio.Append(append(text, ' '), gap), '\n')
}

// AppendStep appends the line of a step.
func AppendStep(text []byte, s *step.Step) []byte {
	text = append(text, keywords[s.Kind]...)
	switch s.Kind {
	case step.Define:
		if d := &s.Definition; d.Kind == lifted.Linear {
			text = d.Form.Append(append(text, ' '))
		} else {
			text = appendIndex(append(appendIndex(append(text, ' '), d.A), ' '), d.B)
		}
	case step.Derive, step.Round:
		text = s.Form.Append(append(appendCombination(text, &s.Combination), " => "...))
	case step.Either:
		text = s.Choice.Whole.Append(append(text, ' '))
		for k, end := range [2]string{" or", " => "} {
			side := &s.Choice.Sides[k]
			text = append(appendCombination(ratio.Append(append(text, ' '), side.Weight), &side.Combination), end...)
		}
		text = s.Form.Append(text)
	case step.Tighten:
		text = append(appendCombination(text, &s.Combination), " =>"...)
		fallthrough
	case step.Split:
		for _, claim := range s.Claims {
			text = appendClaim(append(text, ' '), claim)
		}
	case step.Prune:
		text = appendCombination(text, &s.Combination)
	case step.Pole:
		text = appendCombination(appendIndex(append(text, ' '), s.Column), &s.Combination)
	case step.Cut:
		text = s.Form.Append(append(text, ' '))
	case step.Cutoff:
		text = s.Value.Append(append(text, ' '))
	case step.Open, step.Enter:
		text = appendIndex(append(text, ' '), s.Leaf)
	case step.Point:
		text = appendVector(append(s.Value.Append(append(text, ' ')), " at"...), s.X)
	case step.Box:
		text = appendWitness(appendVector(append(s.Value.Append(append(text, ' ')), " at"...), s.X), s.Witness)
	case step.Curve:
		text = appendMoves(appendVector(text, s.X), s.Moves)
	case step.Ray:
		text = appendVector(append(appendVector(text, s.X), " along"...), s.Direction)
	default:
		text = appendCurved(text, s)
	}
	return append(text, '\n')
}

func appendIndex(text []byte, n int) []byte { return strconv.AppendInt(text, int64(n), 10) }

func appendVector(text []byte, x []*big.Rat) []byte {
	for _, v := range x {
		text = ratio.Append(append(text, ' '), v)
	}
	return text
}

func appendClaim(text []byte, claim step.Claim) []byte {
	relation := ">="
	if claim.Upper {
		relation = "<="
	}
	return claim.Value.Append(append(appendIndex(text, claim.Column), relation...))
}

var sourceWords = [...]string{step.Fact: "fact", step.AboveLower: "lower", step.BelowUpper: "upper"}

func appendCombination(text []byte, sum *step.Combination) []byte {
	for _, w := range sum.Weights {
		text = w.Value.Append(append(appendIndex(append(text, ' '), w.Fact), ':'))
	}
	for _, p := range sum.Products {
		text = append(append(append(text, ' '), sourceWords[p.Source]...), ' ')
		text = p.Factor.Append(append(appendIndex(text, p.Index), ' '))
	}
	for _, p := range sum.Pairs {
		text = ratio.Append(append(text, " pair "...), p.Weight)
		text = appendIndex(append(appendIndex(append(text, ' '), p.Facts[0]), ' '), p.Facts[1])
	}
	for _, q := range sum.Squares {
		text = q.Form.Append(append(ratio.Append(append(text, " square "...), q.Weight), ' '))
	}
	for _, t := range sum.Triangles {
		text = ratio.Append(append(text, " triangle "...), t.Weight)
		for _, slack := range t.Slacks {
			word := " lower "
			if slack.Upper {
				word = " upper "
			}
			text = appendIndex(append(text, word...), slack.Column)
		}
	}
	for _, t := range sum.Touches {
		text = t.At.Append(append(appendIndex(append(text, ' '), t.Column), '@'))
	}
	if len(sum.Mix) > 0 {
		text = append(text, " ~"...)
	}
	for _, share := range sum.Mix {
		switch share {
		case 0:
			text = append(text, '0')
		case step.MixUnit:
			text = append(text, '1')
		default:
			text = append(appendIndex(append(text, '['), int(share)), ']')
		}
	}
	return text
}
