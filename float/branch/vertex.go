package branch

import "example.org/certify/float/lp"

// A vertex is a basis in terms that outlive its program, so that the relaxation of the next formulation can start from it.
// That formulation must have the same columns.
type vertex struct {
	columns []lp.State
	tight   map[int]lp.State // by fact
}

// vertex returns the present basis. Cuts count only if they have been proved.
func (r *relaxation) vertex() *vertex {
	v := &vertex{columns: make([]lp.State, len(r.placed)), tight: map[int]lp.State{}}
	for i := range v.columns {
		v.columns[i] = r.solver.ColumnState(i)
	}
	for i := range r.objectiveRow() {
		if state := r.solver.RowState(i); state != lp.Basic {
			v.tight[r.rows[i].fact] = state
		}
	}
	for _, fact := range r.pool.Tight() {
		v.tight[fact] = lp.AtLower
	}
	return v
}

// startFrom makes v the basis of the next solve. The rows of a nonlinear term are no facts, so it serves only linear problems.
func (r *relaxation) startFrom(v *vertex) {
	if !r.isLinear() {
		return
	}
	rows := make([]lp.State, r.objectiveRow())
	for i := range rows {
		rows[i] = v.tight[r.rows[i].fact]
	}
	r.update()
	r.solver.SetBasis(v.columns, rows)
}
