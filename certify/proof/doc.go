// Package proof is the proof format and its checker.
//
// [Check] reads a proof and confirms it against a model. It uses no floating point and no tolerance, solves no
// linear program, and knows nothing of how the proof was found. docs/proof-format.md is the specification.
//
// A proof is a branching tree over the columns of the lifted model, written depth first. At each node it adds up
// known inequalities, lets the bounds on the columns absorb what is left over, and so tightens a bound or shows the
// node empty. A feasible point bounds the optimum from the other side. A branch may be left open and taken up again
// in a later part; that is how one format serves time limits, threads and cluster runs.
//
// [Tree] and [Checker] take the same steps one at a time. Through them a search has each step confirmed as it is
// made, so that nothing is ever reported, or written, that the checker has not accepted.
package proof
