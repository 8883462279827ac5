// Package curvature proves that a function is convex, concave or quasi-concave, and encloses its values and slopes.
//
// It works on the columns of a lifted system, so the spelling of an expression does not matter: -(x-y)^2/(2*x) is a
// semidefinite quadratic times a power -1, however it was typed. Each column is judged from its arguments, by the
// composition rules that docs/proof-format.md lists. The proof checker relies on this package.
//
// A verdict is about the points of a [Domain] at which the function is defined, and includes that those points
// form a convex set. So a function that is defined at the vertices of a polytope is defined throughout it.
package curvature

import (
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/exact/enclose"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/interval"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A Function is a form of a lifted system, read as a function of some base columns, its inputs. The inputs vary
// freely, whatever defines them in the system. It is not safe for concurrent use.
type Function struct {
	local    lifted.System       // the inputs as variables, the columns between, and the form as the objective
	nodes    []node              // by local column; nil until the first verdict
	words    [][]dyadic.Interval // by linear column: its numbers; nil until they are needed
	maximize bool                // the system negates the model's objective; only the wording of a refusal depends on it
}

// New returns f as a function of the given distinct base columns. It fails if f depends on any other variable.
func New(s *lifted.System, f lifted.Form, inputs []int) (*Function, error) {
	fn := &Function{local: lifted.System{Vars: len(inputs)}, maximize: s.Maximize}
	place := make(map[int]int, len(inputs))
	for k, j := range inputs {
		if _, twice := place[j]; twice {
			return nil, fmt.Errorf("column %d is listed twice", j)
		}
		place[j], fn.local.Columns = k, append(fn.local.Columns, lifted.Column{Name: s.Describe(j)})
	}
	needed := reach(s, f, func(j int) bool { _, ok := place[j]; return ok })
	renumber := func(f lifted.Form) lifted.Form {
		terms := make([]lifted.Term, len(f.Terms))
		for i, t := range f.Terms {
			terms[i] = lifted.Term{Column: place[t.Column], Coef: t.Coef}
		}
		return lifted.NewForm(f.Const, terms)
	}
	for _, j := range needed {
		c := s.Columns[j]
		switch c.Kind {
		case lifted.Variable:
			return nil, fmt.Errorf("%s also depends on %s", s.DescribeForm(f), c.Name)
		case lifted.Linear:
			c = lifted.Column{Kind: c.Kind, Form: renumber(c.Form)}
		case lifted.Product:
			c = lifted.Monomial(place[c.A], place[c.B])
		default:
			c = lifted.Column{Kind: c.Kind, A: place[c.A], B: place[c.B], Exponent: c.Exponent, Function: c.Function}
		}
		place[j], fn.local.Columns = len(fn.local.Columns), append(fn.local.Columns, c)
	}
	fn.local.Objective = len(fn.local.Columns)
	fn.local.Columns = append(fn.local.Columns, lifted.Column{Kind: lifted.Linear, Form: renumber(f)})
	return fn, nil
}

// reach returns, in increasing order, the columns that f depends on, without those at which it is told to stop.
func reach(s *lifted.System, f lifted.Form, stop func(column int) bool) []int {
	var found []int
	seen := map[int]bool{}
	visit := func(j int) {
		if !seen[j] && !stop(j) {
			seen[j], found = true, append(found, j)
		}
	}
	for _, t := range f.Terms {
		visit(t.Column)
	}
	for k := 0; k < len(found); k++ {
		switch c := &s.Columns[found[k]]; c.Kind {
		case lifted.Variable:
		case lifted.Linear:
			for _, t := range c.Form.Terms {
				visit(t.Column)
			}
		default:
			visit(c.A)
			visit(c.B)
		}
	}
	slices.Sort(found)
	return found
}

// Inputs returns, in increasing order, the first columns that are accepted on the way down from f. A variable
// always is.
func Inputs(s *lifted.System, f lifted.Form, accept func(column int) bool) (inputs []int) {
	reach(s, f, func(j int) bool {
		stop := j < s.Vars || accept != nil && accept(j)
		if stop {
			inputs = append(inputs, j)
		}
		return stop
	})
	slices.Sort(inputs)
	return slices.Compact(inputs)
}

// Columns returns the steps that compute f: first its inputs, as variables, and last f itself. A column of kind Max
// has no Form here. They must not be changed.
func (f *Function) Columns() []lifted.Column { return f.local.Columns }

// At encloses f at a point of its inputs. Irrational functions are taken to the given number of bits.
func (f *Function) At(x []*big.Rat, bits int) (enclose.Interval, error) {
	values, err := f.local.Values(x, bits)
	if err != nil {
		return enclose.Interval{}, err
	}
	return values[f.local.Objective], nil
}

// Tangent encloses f and its gradient at x. At a corner, |a| has the slope 0 and max(a, b) follows a. Wherever the
// rules show f convex or concave, that choice gives a plane that supports it.
func (f *Function) Tangent(x []*big.Rat, bits int) (value enclose.Interval, slope []enclose.Interval, err error) {
	values, err := f.local.Values(x, bits)
	if err != nil {
		return value, nil, err
	}
	zero, one := interval.Point(ratio.Int(0)), interval.Point(ratio.Int(1))
	slope = slices.Repeat([]enclose.Interval{zero}, len(values))
	slope[f.local.Objective] = one
	for j := f.local.Objective; j >= f.local.Vars; j-- {
		pass := func(to int, rate enclose.Interval) {
			slope[to] = interval.Add(slope[to], interval.Times(slope[j], rate))
		}
		switch c := &f.local.Columns[j]; c.Kind {
		case lifted.Linear:
			for _, t := range c.Form.Terms {
				pass(t.Column, interval.Point(t.Coef))
			}
		case lifted.Product:
			pass(c.A, values[c.B])
			pass(c.B, values[c.A])
		case lifted.Max:
			switch a, b := values[c.A], values[c.B]; {
			case ratio.Cmp(a.Lo, b.Hi) >= 0:
				pass(c.A, one)
			case ratio.Cmp(b.Lo, a.Hi) > 0:
				pass(c.B, one)
			default:
				pass(c.A, enclose.Interval{Lo: zero.Lo, Hi: one.Hi})
				pass(c.B, enclose.Interval{Lo: zero.Lo, Hi: one.Hi})
			}
		default:
			rate, err := c.Function.SlopeOver(values[c.A], bits)
			if err != nil {
				return value, nil, fmt.Errorf("the slope of %s: %w", f.local.Describe(j), err)
			}
			pass(c.A, rate)
		}
	}
	return values[f.local.Objective], slope[:f.local.Vars], nil
}
