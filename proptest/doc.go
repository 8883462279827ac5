// Package proptest tests solvers and vertex enumerators, certify's or anyone's, on generated cases with proved answers.
//
// The generators aim at what breaks floating point. [GenProblem] makes models of every [Class] that certify solves, and
// [GenTrapPolyhedron] and its kin make polyhedra. All are gopter generators, and shrink.
//
// A [Referee] turns a [Solver] or an [Enumerator] and a generator into a gopter property. It compares each answer with
// the exact one, and gives a [Verdict] that tells a wrong answer from one that a tolerance explains. A failing case
// shrinks only to cases that fail for the same cause, and is printed as a file that certify reads.
//
// docs/testing.md describes the cases and the verdicts, and the command "certify stress", which does the same for a
// program in any language.
package proptest
