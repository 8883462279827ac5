package curvature

import (
	"slices"

	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
)

// mostExponent keeps a chain of products from overflowing an exponent.
const mostExponent = 1 << 20

func isExtreme(v dyadic.Interval) bool {
	return max(v.Lo.E, -v.Lo.E, v.Hi.E, -v.Hi.E) > mostExponent
}

// WordTangent is [Function.Tangent] in machine words, at any point of the box x. It declines a function with a corner or
// a jump, and whatever words cannot enclose.
func (f *Function) WordTangent(x []dyadic.Interval) (value dyadic.Interval, slope []dyadic.Interval, ok bool) {
	values, ok := f.wordValues(x)
	if !ok {
		return value, nil, false
	}
	slope = make([]dyadic.Interval, len(values))
	slope[f.local.Objective] = dyadic.Point(dyadic.Int(1))
	for j := f.local.Objective; j >= f.local.Vars; j-- {
		if isExtreme(slope[j]) {
			return value, nil, false
		}
		pass := func(to int, rate dyadic.Interval) { slope[to] = slope[to].Add(slope[j].Mul(rate)) }
		switch c := &f.local.Columns[j]; c.Kind {
		case lifted.Linear:
			for k, t := range c.Form.Terms {
				pass(t.Column, f.words[j][k])
			}
		case lifted.Product:
			pass(c.A, values[c.B])
			pass(c.B, values[c.A])
		default:
			rate, ok := c.Function.WordSlope(values[c.A], values[j])
			if !ok {
				return value, nil, false
			}
			pass(c.A, rate)
		}
	}
	return values[f.local.Objective], slope[:f.local.Vars], true
}

func (f *Function) wordValues(x []dyadic.Interval) (values []dyadic.Interval, ok bool) {
	if f.words == nil {
		f.words = wordsOf(f.local.Columns)
	}
	values = slices.Grow(slices.Clone(x), len(f.local.Columns))
	for j := f.local.Vars; j < len(f.local.Columns); j++ {
		var v dyadic.Interval
		switch c := &f.local.Columns[j]; {
		case c.Kind == lifted.Linear:
			v, ok = f.words[j][len(c.Form.Terms)], true
			for k, t := range c.Form.Terms {
				v = v.Add(f.words[j][k].Mul(values[t.Column]))
			}
		case c.Kind == lifted.Product:
			v, ok = values[c.A].Mul(values[c.B]), true
		case c.Kind == lifted.Max || c.Function.Kinked || c.Function.Whole:
			ok = false
		default:
			v, ok = c.Function.WordImage(values[c.A])
		}
		if !ok || isExtreme(v) {
			return nil, false
		}
		values = append(values, v)
	}
	return values, true
}

// wordsOf encloses the coefficients of each linear column, and then its constant.
func wordsOf(columns []lifted.Column) [][]dyadic.Interval {
	words := make([][]dyadic.Interval, len(columns))
	for j, c := range columns {
		if c.Kind != lifted.Linear {
			continue
		}
		for _, t := range c.Form.Terms {
			words[j] = append(words[j], interval.Words(interval.Point(t.Coef)))
		}
		words[j] = append(words[j], interval.Words(interval.Point(c.Form.Const)))
	}
	return words
}
