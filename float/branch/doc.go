// Package branch is branch and bound over boxes, in float64.
//
// At each node a linear program bounds the objective, with secants for concave terms, tangents for convex ones and
// McCormick planes for products. Its duals become one step of the proof, which prunes the node or shrinks its box.
// The checker confirms each step at once. What it will not confirm, and what float64 cannot decide, goes to the exact
// explorer for that one node.
//
// A quadratic program may instead be bounded by semidefinite relaxations, until its boxes are small: see semidefinite.go,
// and rival.go for the choice.
//
// The types stack up. A problem is the formulation in float64, which workers share. A box adds one branch's bounds. A
// relaxation is the linear program of a box, and a lagrangian is a weighted sum of its rows, bounded as the checker
// will bound it. Every prune and every tighter bound is such a sum: of the duals, of one row, or of a probe's duals.
// An [Explorer] holds them all, and [Explorer.Node] is the place to start reading.
//
// The words are those of package lifted: a base column has bounds, and a term is a function of one base column, its
// argument, or a product of two. A curve is a term of one column, and its bend is 1 where it is convex, -1 where it is
// concave, and otherwise 0. A comparison written !(a < b) is meant to hold for NaN too.
package branch
