package branch

import (
	"context"
	"sync/atomic"

	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/search"
	"example.org/certify/internal/search/tuning"
)

// Choosing between linear and semidefinite relaxations. The latter cost a thousand times as much, and can be tighter
// by any factor. Only over a bare box is it known beforehand that they pay. Elsewhere the linear search goes first, for
// as long as a semidefinite root would take.

// A quadraticProgram is a model with linear rows, a quadratic objective and bounded variables.
type quadraticProgram struct {
	cost                     *row
	equalities, inequalities []*row
	variables                []int32
	widths                   []float64 // by column, at the root
	curvature                float64   // of the cost, at the root
}

// newQuadraticProgram returns nil unless the model is one, of a size that suits semidefinite relaxations.
func (e *Explorer) newQuadraticProgram() *quadraticProgram {
	model := e.w.Model
	if !e.inRange || len(e.arguments) < tuning.LeastWideVariables || model.Vars+len(model.Rows) > 2*tuning.MostIndices {
		return nil
	}
	q := &quadraticProgram{cost: e.columns[e.objective].form, widths: make([]float64, len(e.columns))}
	for j := range e.objective {
		switch c := &e.columns[j]; {
		case !c.source.IsBase() && !quadratic.IsMonomial(c.source), c.source.IsBase() && (c.hidden || e.isHuge(j)):
			return nil
		case c.source.IsBase():
			q.variables, q.widths[j] = append(q.variables, j), e.hi[j]-e.lo[j]
		}
	}
	for i, fact := range model.Rows[:len(model.Rows)-1] { // the last defines the objective
		if !model.IsAffine(fact.Form) {
			return nil
		}
		r := e.newRow(fact.Form, shiftOf(fact.Form))
		if r.fact = i; fact.Equal {
			q.equalities = append(q.equalities, r)
		} else {
			q.inequalities = append(q.inequalities, r)
		}
	}
	q.curvature = e.curvature(q.cost)
	if q.indices() > tuning.MostIndices {
		return nil
	}
	return q
}

func (q *quadraticProgram) indices() int { return len(q.variables) + len(q.inequalities) }

func (q *quadraticProgram) isBareBox() bool { return len(q.equalities)+len(q.inequalities) == 0 }

// choosesSemidefinite reports whether semidefinite relaxations are to bound the nodes, so that no block needs another
// form. One dense block over a bare box decides that, if it is concave in many directions.
func (g *guide) choosesSemidefinite(b quadratic.Block) bool {
	if g.semidefinite.part == nil && len(g.w.Model.Rows) == 1 && len(b.Terms) >= tuning.DenseBlockTerms*len(b.Columns) {
		if q := g.newQuadraticProgram(); q != nil && g.hardDirections(b) >= tuning.LeastWideVariables {
			g.semidefinite.part, g.plan.semidefinite.part = q, q
			if g.w.NeedVersion2 != nil {
				g.w.NeedVersion2() // for the triangles
			}
		}
	}
	return g.semidefinite.part != nil
}

// hardDirections returns the number of eigenvalues of a block that need branching.
func (e *Explorer) hardDirections(b quadratic.Block) int {
	s, ok := e.newSpectrum(b)
	if !ok {
		return 0
	}
	hard, _ := s.inertia()
	return hard
}

// PartNodes returns the length that a part should have, or 0 for the usual one.
func (p Plan) PartNodes() int {
	if p.semidefinite.part != nil {
		return tuning.SemidefinitePartNodes
	}
	return 0
}

// A Rival is a search by semidefinite relaxations that could replace the one by linear ones.
type Rival struct {
	part   *quadraticProgram
	cost   int          // of its root, as the work of a linear search
	halves atomic.Int64 // how many halves of that the busiest explorer has done
}

// Rival returns nil if the model has none, or is searched that way already.
func (p Plan) Rival() *Rival { return p.rival }

func (g *guide) newRival() *Rival {
	if g.semidefinite.part != nil || g.relaxation == nil || g.convex && len(g.integers) == 0 {
		return nil
	}
	q := g.newQuadraticProgram()
	if q == nil {
		return nil
	}
	if q.isBareBox() { // there it nearly always wins
		return &Rival{part: q, cost: tuning.LeastRivalWork / 4}
	}
	n := q.indices()
	cost := n * n * (len(q.variables) - len(q.equalities)) / tuning.CubesPerPivot
	cost = max(cost, tuning.LeastRivalWork)
	if len(g.integers) < len(q.variables)/2 {
		cost *= tuning.ContinuousRivalRoots
	}
	return &Rival{part: q, cost: cost}
}

// note takes in an explorer's work so far.
func (r *Rival) note(work int) {
	if r == nil {
		return
	}
	if halves := int64(2 * work / r.cost); halves > r.halves.Load() {
		r.halves.Store(halves)
	}
}

// Waited returns how long the linear search has worked, as a multiple of what the rival's root will take.
func (r *Rival) Waited() float64 { return float64(r.halves.Load()) / 2 }

// Prepare is [Prepare] for the rival, with a worker at the root of a new proof.
func (r *Rival) Prepare(ctx context.Context, w *search.Worker) (Plan, *Explorer, error) {
	return prepare(ctx, w, Plan{backend: exactBackend{}, semidefinite: semidefinite{part: r.part}})
}

// resumesSemidefinite turns semidefinite relaxations on, if a resumed run's first node has a proved bound that no
// linear relaxation comes near.
func (e *Explorer) resumesSemidefinite() bool {
	s := &e.semidefinite
	if !s.mayResume {
		return false
	}
	s.mayResume = false
	if target := e.target(); finite(target) && target-e.lo[e.objective] < tuning.RivalGap*(target-e.value) {
		s.part = e.newQuadraticProgram()
	}
	return s.part != nil
}
