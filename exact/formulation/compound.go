package formulation

import (
	"slices"

	"example.org/certify/exact/curvature"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A Compound is a convex function whose parts are not all convex: a norm, a log-sum-exp, x²/y or x·log x.
// Relaxed part by part it would need branching. As a whole it needs only tangent planes.
type Compound struct {
	Term   int // the model's column
	Sign   int // Sign·Term is convex
	Column int // equals Sign·Term
	Fact   int // says so
}

func single(column, sign int) lifted.Form {
	return lifted.Form{Const: ratio.Int(0), Terms: []lifted.Term{{Column: column, Coef: ratio.Int(int64(sign))}}}
}

func isAffine(s *lifted.System, column int) bool { return s.IsAffine(single(column, 1)) }

// isInput reports whether a column is affine, and more than a multiple of another, as the argument in x·log(x/3) is.
func isInput(s *lifted.System, column int) bool {
	f := s.Columns[column].Form
	return isAffine(s, column) && (len(f.Terms) != 1 || f.Const.Sign() != 0)
}

// Inputs returns the affine columns of which c is a function. Inputs vary independently, so a column such as u + 1 is
// none where u is one.
func (c Compound) Inputs(s *lifted.System) []int {
	first := curvature.Inputs(s, single(c.Term, 1), func(j int) bool { return isInput(s, j) })
	shiftsAnother := func(j int) bool {
		terms := s.Columns[j].Form.Terms
		return len(terms) == 1 && slices.Contains(first, terms[0].Column)
	}
	return slices.DeleteFunc(slices.Clone(first), shiftsAnother)
}

// Function returns c as a function of its inputs.
func (c Compound) Function(s *lifted.System) (*curvature.Function, error) {
	return curvature.New(s, single(c.Term, c.Sign), c.Inputs(s))
}

// inner returns the base columns between c and its inputs.
func (c Compound) inner(s *lifted.System) (columns []int) {
	inputs := c.Inputs(s)
	curvature.Inputs(s, single(c.Term, 1), func(j int) bool {
		_, input := slices.BinarySearch(inputs, j)
		if !input && s.Columns[j].IsBase() {
			columns = append(columns, j)
		}
		return input
	})
	return columns
}

// isolated returns the step that derives one side of a fact with the compounds' columns in the place of their terms, if it
// holds any.
func isolated(c step.Checker, fact int, side int64, compounds []Compound) (s step.Step, some bool) {
	row := sideOf(c.Fact(fact), side)
	s.Kind, s.Weights = step.Derive, []step.Weight{{Fact: fact, Value: step.Int(side)}}
	var terms []lifted.Term
	for _, compound := range compounds {
		// Only a row that gains from too low a value can do with tangents.
		if k := Coefficient(row, compound.Term); k.Sign() == -compound.Sign {
			weight := ratio.Mul(k, ratio.Int(int64(compound.Sign)))
			s.Weights = append(s.Weights, step.Weight{Fact: compound.Fact, Value: step.Rat(weight)})
			terms = append(terms, c.Fact(compound.Fact).Scaled(weight).Terms...)
		}
	}
	if len(terms) > 0 {
		s.Form = lifted.NewForm(row.Const, append(terms, row.Terms...))
	}
	return s, len(terms) > 0
}

func sideOf(row lifted.Row, side int64) lifted.Form {
	if side < 0 {
		return row.Neg()
	}
	return row.Form
}

// constraints returns the facts that define no column, and the objective's.
func (f Formulation) constraints() []int {
	return append(slices.DeleteFunc(slices.Clone(f.Rows), func(i int) bool { _, ok := f.defines[i]; return ok }), f.Objective)
}

// Candidates returns the compounds of the objective and the constraints, judged over the present box. They have no
// columns yet.
func (b *Builder) Candidates() (found []Compound) {
	if !slices.ContainsFunc(b.model.Columns[:b.model.Objective], func(c lifted.Column) bool { return c.IsDefined() }) {
		return nil
	}
	s, seen := b.checker.System(), map[Compound]bool{}
	for _, i := range b.Formulation().constraints() {
		row := b.checker.Fact(i)
		if boundsAnArgument(s, row) {
			continue
		}
		for _, side := range sides(s, row) {
			for _, t := range row.Terms {
				candidate := Compound{Term: t.Column, Sign: -int(side) * t.Coef.Sign()}
				if t.Column >= s.Objective || seen[candidate] {
					continue
				}
				seen[candidate] = true
				if !convexByParts(s, t.Column, candidate.Sign, map[[2]int]bool{}) && candidate.suitsPlanes(b.checker) {
					found = append(found, candidate)
				}
			}
		}
	}
	return found
}

// boundsAnArgument reports whether a row, such as sqrt(u) ≤ 2, only sets an upper bound on an argument that is convex
// part by part. Tangents to each part then do far better than planes under the whole.
func boundsAnArgument(s *lifted.System, row lifted.Row) bool {
	if len(row.Terms) != 1 || row.Terms[0].Coef.Sign() > 0 {
		return false
	}
	t := &s.Columns[row.Terms[0].Column]
	if t.Function == nil {
		return false
	}
	shape := overPositives(t)
	return shape.Rise > 0 && shape.Bend < 0 && convexByParts(s, t.A, 1, map[[2]int]bool{})
}

// overPositives returns the shape of a term of one column for arguments that are not negative.
func overPositives(c *lifted.Column) function.Shape {
	return c.Function.Shape(dyadic.Interval{Hi: dyadic.Inf(1)})
}

// convexByParts reports whether sign·column, if it is convex at all, is so part by part. Quadratics count as such,
// since [Builder.Rewrite] deals with them. known holds the verdicts so far.
func convexByParts(s *lifted.System, column, sign int, known map[[2]int]bool) (verdict bool) {
	if verdict, ok := known[[2]int{column, sign}]; ok {
		return verdict
	}
	defer func() { known[[2]int{column, sign}] = verdict }()
	switch c := &s.Columns[column]; {
	case c.Kind == lifted.Variable:
		return true
	case c.Kind == lifted.Linear:
		return !slices.ContainsFunc(c.Form.Terms, func(t lifted.Term) bool {
			return !convexByParts(s, t.Column, sign*t.Coef.Sign(), known)
		})
	case isAffine(s, c.A) && isAffine(s, c.B):
		return true
	case c.Kind == lifted.Max:
		return convexByParts(s, c.A, sign, known) && convexByParts(s, c.B, sign, known)
	case c.Kind == lifted.Product || overPositives(c).Bend != sign:
		return false
	case overPositives(c).Rise < 0:
		return convexByParts(s, c.A, -1, known) && !quadratic.HasProduct(s, s.Columns[c.A].Form)
	default:
		return convexByParts(s, c.A, sign, known) && (sign > 0 || !quadratic.HasProduct(s, s.Columns[c.A].Form))
	}
}

// IsPerspective reports whether a candidate is convex only by the rules that came with version 2 of the proof format.
func (c Compound) IsPerspective(checker step.Checker) bool {
	f, err := c.Function(checker.System())
	return err == nil && f.Convex(boxOf(checker, c.Inputs(checker.System()))) != nil
}

func boxOf(checker step.Checker, columns []int) (box curvature.Box) {
	for _, j := range columns {
		lo, hi := checker.Bounds(j)
		box.Lower, box.Upper = append(box.Lower, lo.Rat()), append(box.Upper, hi.Rat())
	}
	return box
}

// suitsPlanes reports whether c is convex over the box, and has a domain that the inputs' bounds describe.
func (c Compound) suitsPlanes(checker step.Checker) bool {
	s := checker.System()
	inputs := c.Inputs(s)
	if slices.ContainsFunc(inputs, func(j int) bool { return isFar(checker, j) }) { // only its parts can be centred
		return false
	}
	box := boxOf(checker, inputs)
	if f, err := c.Function(s); err != nil || f.Convex(curvature.Extended{Box: box}) != nil {
		return false
	}
	return !slices.ContainsFunc(c.inner(s), func(j int) bool {
		if s.Columns[j].Lower == nil {
			return false
		}
		f, err := curvature.New(s, single(j, 1), inputs)
		if err != nil {
			return true
		}
		least, _ := f.Range(box)
		return least == nil || least.Sign() < 0
	})
}

// Isolate defines a column for each of the compounds, and derives the rows in which those stand for them. An equality
// stays beside its new rows, each of which holds only one of its sides.
func (b *Builder) Isolate(compounds []Compound) error {
	c, rows := b.checker, b.Formulation().constraints()
	for _, compound := range compounds {
		compound.Column, compound.Fact = len(c.System().Columns), c.Facts()
		definition := lifted.Column{Kind: lifted.Linear, Form: single(compound.Term, compound.Sign)}
		if err := c.Apply(&step.Step{Kind: step.Define, Definition: definition}); err != nil {
			return err
		}
		b.current.Compounds = append(b.current.Compounds, compound)
	}
	for _, i := range rows {
		for _, side := range sides(c.System(), c.Fact(i)) {
			s, some := isolated(c, i, side, b.current.Compounds)
			if !some {
				continue
			}
			if err := c.Apply(&s); err != nil {
				return err
			}
			if !c.Fact(i).Equal {
				b.Replace(i)
			}
		}
	}
	return nil
}
