// Package certify finds the global minimum of a concave or difference-of-convex problem, and proves it.
//
// Read a model with [ReadModel], or build one with package model, and call [Solve]. A floating-point search
// proposes each step, and the checker of package proof confirms it in exact arithmetic before it counts. The
// [Result] holds only what the checker has accepted. [Options.Proof] keeps the steps, so that anyone can repeat the
// check with [proof.Check].
package certify
