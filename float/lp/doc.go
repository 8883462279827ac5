// Package lp solves sequences of closely related linear programs in float64:
//
//	minimize c·x  subject to  lo ≤ a_i·x ≤ hi for each row,  lo ≤ x_j ≤ hi.
//
// An absent bound is an infinity. A row may be soft, so that violating it has a
// price. Any mix of changes may come between two calls of [Solver.Solve], which
// starts from the last basis. The answers are approximate: they come with the
// multipliers from which exact arithmetic can prove a bound.
//
// # Method
//
// Columns and row activities are both variables. A basis holds as many rows
// tight as it has basic columns, and only the square kernel where these meet is
// inverted, so a slack row costs no more than the update of its activity. A small
// or dense kernel has an explicit inverse. A large sparse one has LU factors, and
// then a step takes time for little more than the nonzeros that it meets.
//
// Each variable has a value x that must lie in one interval and a reduced cost
// d that must lie in another; its state selects both. The dual simplex picks
// the worst x and moves d until an interval stops it, the primal simplex does
// the reverse, and the two share their pricing and their ratio test. Both take
// long steps: the dual past columns that can flip to their other bound, the
// primal past the breakpoints of soft rows.
//
// Solve takes the dual simplex whenever flips can make the reduced costs
// feasible, even after a change of costs. Otherwise, and when most rows are
// soft, it makes x feasible and runs the primal simplex, which cannot stop early
// at a cutoff.
//
// Shifts and perturbations are made to x and d only, never to the problem, and
// every answer is computed afresh from the problem and the basis.
//
// Dense rows are fastest when they are added before the sparse ones.
package lp
