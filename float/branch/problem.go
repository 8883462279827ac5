package branch

import (
	"math"
	"math/big"
	"slices"

	"example.org/certify/exact/formulation"
	"example.org/certify/float/internal/vec"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tape"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A problem is a formulation in float64. It never changes, and workers share it.
type problem struct {
	system      *lifted.System
	formulation formulation.Formulation
	columns     []column
	tape        *tape.Tape // of the model's own columns
	bases       []int32    // the base columns in use, the objective included
	arguments   []int32    // the base columns of the terms in use
	integers    []int32
	curves      []int32 // the terms of one column in use
	products    []int32 // the products in use
	planes      int     // the number of product columns, in use or not
	rows        []row   // the constraints, the objective's, and in an explorer's copy its planes
	modelRows   []*row  // the model's own, for judging points
	compounds   []compound
	fixedAt     []float64 // the values of the formulation's fixed variables
	objective   int32
	constraints int // the number of rows before the objective's

	linearRows  bool // the model's rows are all linear
	convex      bool // tangents bound every term
	convexTerms bool // tangents bound some term
	// A product has a factor (Qz)_j, whose bounds branching on z does not tighten.
	definedFactors bool
	poles          bool // some term is infinite at 0
	inRange        bool // every number is well within float64's range
}

// A column is a column of the system, with what the formulation does with it.
type column struct {
	tape.Function // of a term of one column
	kind          lifted.Kind
	source        *lifted.Column
	a, b          int32
	integer       bool
	argument      bool
	needsBounds   bool    // the relaxation of one of its terms rests on its bounds
	complementary bool    // a product that some row holds at 0
	hidden        bool    // a base column that is fixed, or that only compounds need, so that the search does without it
	pole          bool    // one of its terms is infinite at 0
	feeds         bool    // a nonlinear row, or the definition of one of the model's own arguments, holds it
	ordinal       int32   // of a product, among all products
	square        int32   // of a base column whose only term is its square: that term; otherwise 0
	curves        []int32 // of a base column: its terms
	products      []int32
	rows          []int32 // the rows that hold a base column or one of its terms
	form          *row    // of a defined column of the model

	// Some row can be broken by a fall, or by a rise, of this column.
	fallBreaks, riseBreaks bool

	cost   float64 // the column's coefficient in the objective
	inRows bool    // some other row holds it
	// A row or the objective gains from too low, or too high, a value of this term.
	wantsLow, wantsHigh bool
}

// A row is a fact divided by 2^shift.
type row struct {
	fact, shift int
	columns     []int32
	values      []float64
	dense       []float64 // the values by column, if there are many
	constant    float64
	equal       bool
	linear      bool    // it holds no term
	paired      bool    // it is an equality only together with the next fact, which is its negation
	bases       []int32 // the base columns that it depends on
	products    []int32
	plane       *plane // nil unless the row is one
}

func newProblem(c step.Checker, f formulation.Formulation, model *lifted.System) *problem {
	s := c.System()
	p := &problem{system: s, formulation: f, columns: make([]column, len(s.Columns)), objective: int32(s.Objective), inRange: true}
	p.tape = tape.New(s.Columns[:s.Objective+1], s.Vars)
	facts, hidden := f.Outer(c)
	for j := range s.Columns {
		p.addColumn(int32(j), hidden[j])
	}
	for _, j := range f.Fixed {
		value, _ := c.Bounds(j)
		p.fixedAt = append(p.fixedAt, approx.Float(value))
	}
	p.addConstraints(c, facts, len(model.Rows))
	p.addRow(f.Objective, c.Fact(f.Objective), false)
	p.linearRows, p.convex = true, true
	for i, r := range model.Rows[:model.ModelRows] {
		p.linearRows = p.linearRows && s.IsAffine(r.Form)
		if i < p.constraints && p.rows[i].fact == i {
			p.modelRows = append(p.modelRows, &p.rows[i])
		} else {
			p.modelRows = append(p.modelRows, p.newRow(r.Form, shiftOf(r.Form)))
			p.modelRows[i].equal = r.Equal
		}
	}
	for j := range p.columns {
		if t := &p.columns[j]; t.wantsLow || t.wantsHigh {
			p.useTerm(int32(j))
		}
	}
	for _, compound := range f.Compounds {
		p.addCompound(compound)
	}
	for _, r := range p.rows[:p.objectiveRow()] {
		if len(r.columns) == 0 {
			continue
		}
		if r.isComplementarity() {
			p.columns[r.products[0]].complementary = true
		}
		last := &p.columns[r.columns[len(r.columns)-1]]
		for _, j := range r.bases {
			p.columns[j].feeds = p.columns[j].feeds || last.form != nil || !last.source.IsBase()
		}
	}
	for _, j := range p.bases {
		c := &p.columns[j]
		if c.argument {
			p.arguments = append(p.arguments, j)
		}
		if len(c.curves) == 1 && p.columns[c.curves[0]].kind == lifted.Square {
			c.square = c.curves[0]
		}
	}
	return p
}

// addConstraints adds a row for each fact. A proof derives only inequalities, so two derived ones in succession that
// are each other's negation become one equality again.
func (p *problem) addConstraints(c step.Checker, facts []int, firstDerived int) {
	for k := 0; k < len(facts); k++ {
		i, source := facts[k], c.Fact(facts[k])
		paired := i >= firstDerived && k+1 < len(facts) && facts[k+1] == i+1 && !source.Equal && areOpposite(source.Form, c.Fact(i+1).Form)
		if paired {
			source.Equal = true
			k++
		}
		p.addRow(i, source, true)
		p.rows[len(p.rows)-1].paired = paired
	}
	p.constraints = len(p.rows)
}

func areOpposite(f, g lifted.Form) bool {
	cancel := func(a, b *big.Rat) bool { return a.Sign() == -b.Sign() && ratio.Add(a, b).Sign() == 0 }
	return cancel(f.Const, g.Const) && slices.EqualFunc(f.Terms, g.Terms, func(s, t lifted.Term) bool {
		return s.Column == t.Column && cancel(s.Coef, t.Coef)
	})
}

func (p *problem) addColumn(j int32, hidden bool) {
	source, c := &p.system.Columns[j], &p.columns[j]
	*c = column{kind: source.Kind, source: source, a: int32(source.A), b: int32(source.B), integer: source.Integer, hidden: hidden}
	switch {
	case source.IsBase():
		if source.IsDefined() && int(j) <= p.system.Objective {
			c.form = p.newRow(source.Form, 0)
		}
		if hidden {
			return
		}
		p.bases = append(p.bases, j)
		if c.integer {
			p.integers = append(p.integers, j)
		}
	case c.kind == lifted.Product:
		c.ordinal = int32(p.planes)
		p.planes++
	default:
		c.Function = tape.NewFunction(source.Function)
	}
}

func (p *problem) useTerm(j int32) {
	t := &p.columns[j]
	a, b := &p.columns[t.a], &p.columns[t.b]
	a.argument, b.argument = true, true
	if t.kind == lifted.Product {
		p.convex, p.definedFactors = false, p.definedFactors || t.b > p.objective
		a.needsBounds, b.needsBounds = true, true
		p.products = append(p.products, j)
		a.products, b.products = append(a.products, j), append(b.products, j)
		return
	}
	p.curves, a.curves = append(p.curves, j), append(a.curves, j)
	a.pole = a.pole || t.source.HasPole()
	p.poles = p.poles || a.pole
	for _, side := range [2][2]float64{{math.Inf(-1), 0}, {0, math.Inf(1)}} {
		bend := t.Shape(side[0], side[1]).Bend
		if t.needsTangents(bend) {
			p.convexTerms = true
		}
		if bend == 0 || t.needsSecant(bend) {
			p.convex, a.needsBounds = false, true
		}
	}
}

// newRow returns f divided by 2^shift, and notes if that is out of range.
func (p *problem) newRow(f lifted.Form, shift int) *row {
	value := func(x dyadic.Number, _ bool) float64 {
		x.E -= shift
		v := approx.Float(step.Word(x))
		p.inRange = p.inRange && math.Abs(v) < tuning.Largest
		return v
	}
	r := &row{shift: shift, constant: value(dyadic.Below(f.Const))}
	r.columns, r.values = make([]int32, len(f.Terms)), make([]float64, len(f.Terms))
	for i, t := range f.Terms {
		r.columns[i], r.values[i] = int32(t.Column), value(dyadic.Below(t.Coef))
	}
	return r
}

// shiftOf returns the power of two that is about the size of a form's largest coefficient.
func shiftOf(f lifted.Form) (shift int) {
	for i, t := range f.Terms {
		if size := t.Coef.Num().BitLen() - t.Coef.Denom().BitLen(); i == 0 || size > shift {
			shift = size
		}
	}
	return shift
}

// addRow adds a constraint or the objective's row, and notes on each column what the row does with it.
func (p *problem) addRow(fact int, source lifted.Row, constraint bool) {
	shift := 0
	if constraint {
		shift = shiftOf(source.Form)
	}
	r, index := p.newRow(source.Form, shift), int32(len(p.rows))
	r.fact, r.equal, r.linear = fact, source.Equal && constraint, true
	note := func(j int32) {
		if c := &p.columns[j]; len(c.rows) == 0 || c.rows[len(c.rows)-1] != index {
			c.rows, r.bases = append(c.rows, index), append(r.bases, j)
		}
	}
	for i, j := range r.columns {
		c := &p.columns[j]
		if constraint {
			c.inRows = true
		} else {
			c.cost = -r.values[i]
		}
		helpedByRise := r.equal || r.values[i] > 0
		helpedByFall := r.equal || r.values[i] < 0
		if c.source.IsBase() {
			if constraint {
				c.fallBreaks = c.fallBreaks || helpedByRise
				c.riseBreaks = c.riseBreaks || helpedByFall
			}
			note(j)
			continue
		}
		r.linear = false
		c.wantsLow = c.wantsLow || helpedByFall
		c.wantsHigh = c.wantsHigh || helpedByRise
		note(c.a)
		note(c.b)
		if c.kind == lifted.Product {
			r.products = append(r.products, j)
		}
	}
	if n := len(r.columns); n > tuning.DenseRowLength && int(r.columns[n-1]) < tuning.DenseRowSpread*n {
		r.dense = make([]float64, vec.Pad(int(r.columns[n-1])+1))
		for i, j := range r.columns {
			r.dense[j] = r.values[i]
		}
	}
	p.rows = append(p.rows, *r)
}

func (p *problem) objectiveRow() int { return p.constraints }

// isLinear reports whether the relaxation is the problem itself, but for integrality.
func (p *problem) isLinear() bool { return len(p.arguments) == 0 && len(p.compounds) == 0 }

// restated reports whether the root has defined columns beyond the model's.
func (p *problem) restated() bool { return len(p.columns) > int(p.objective)+1 }

// at returns the row's value.
func (r *row) at(z []float64) float64 {
	sum := r.constant
	for i, j := range r.columns {
		sum += r.values[i] * z[j]
	}
	return sum
}

// size returns the sum of the magnitudes of the row's terms.
func (r *row) size(z []float64) float64 {
	sum := math.Abs(r.constant)
	for i, j := range r.columns {
		sum += math.Abs(r.values[i] * z[j])
	}
	return sum
}

// evaluate fills in the model's columns from the variables, and returns the objective.
func (p *problem) evaluate(z []float64) float64 {
	p.tape.Evaluate(z, math.Inf(1))
	return z[p.objective]
}
