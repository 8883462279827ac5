package branch

import (
	"slices"

	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// Bounds on the model's defined columns, each from its own definition, with no margin. The float search leaves one, and
// at a pole, a jump or the edge of a domain even a tiny one is too much.

// boundDefinitions bounds, in order, the defined columns whose variables are fixed, and those that wanted marks.
func (e *Explorer) boundDefinitions(wanted []bool) {
	model, fact := e.w.Model, e.w.Model.ModelRows
	fixed := make([]bool, model.Objective)
	for j := range fixed {
		c := &model.Columns[j]
		if !c.IsBase() {
			fixed[j] = fixed[c.A] && fixed[c.B]
			continue
		}
		lo, hi := e.w.Bounds(j)
		fixed[j] = lo.Cmp(hi) == 0
		if !c.IsDefined() {
			continue
		}
		determined := !slices.ContainsFunc(c.Form.Terms, func(t lifted.Term) bool { return !fixed[t.Column] })
		if !fixed[j] && (determined || wanted[j]) {
			e.claimIfTighter(fact, 1, j, false)
			e.claimIfTighter(fact, -1, j, true)
			fixed[j] = determined
		}
		fact++
	}
}

// boundByShortRows turns each row of one variable into bounds.
func (e *Explorer) boundByShortRows() {
	model := e.w.Model
	for fact, row := range model.Rows[:model.ModelRows] {
		if len(row.Terms) != 1 || row.Terms[0].Column >= model.Vars {
			continue
		}
		t := row.Terms[0]
		e.claimIfTighter(fact, 1, t.Column, t.Coef.Sign() < 0)
		if row.Equal {
			e.claimIfTighter(fact, -1, t.Column, t.Coef.Sign() > 0)
		}
	}
}

func (e *Explorer) claimIfTighter(fact int, weight int64, column int, upper bool) {
	old, hi := e.w.Bounds(column)
	inward := 1
	if upper {
		old, inward = hi, -1
	}
	sum := step.Combination{Weights: []step.Weight{{Fact: fact, Value: step.Int(weight)}}}
	if implied := e.w.Implied(&sum, column, upper); implied.Cmp(old) == inward {
		e.claimValue(sum, column, upper, implied)
	}
}

// feeding marks the columns of the model on which the arguments of the chosen terms depend.
func feeding(model *lifted.System, chosen func(term *lifted.Column) bool) []bool {
	marked := make([]bool, model.Objective)
	for j := model.Objective - 1; j >= model.Vars; j-- {
		switch c := &model.Columns[j]; {
		case !c.IsBase() && (marked[j] || chosen(c)):
			marked[c.A], marked[c.B] = true, true
		case c.IsDefined() && marked[j]:
			for _, t := range c.Form.Terms {
				marked[t.Column] = true
			}
		}
	}
	return marked
}

func isCurve(term *lifted.Column) bool { return !quadratic.IsMonomial(term) }

// hasEdge reports whether a term has a pole, a jump or an end of its domain.
func hasEdge(term *lifted.Column) bool {
	return term.IsPartial() || term.Function != nil && term.Function.Whole
}
