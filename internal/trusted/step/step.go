// Package step is the vocabulary in which the searches speak to the checker.
//
// It holds plain data and decides nothing. docs/proof-format.md says what each step means and when it is valid.
package step

import (
	"math/big"

	"example.org/certify/internal/trusted/lifted"
)

// A Kind names a rule.
type Kind uint8

// The rules, each with the fields of [Step] that it reads.
const (
	Define   Kind = iota // add the column Definition
	Derive               // Combination shows Form ≥ 0, which becomes the next fact
	Round                // the same, for a Form that takes only whole values and is shown to be above -1
	Either               // Choice shows Form ≥ 0, which becomes the next fact
	Tighten              // Combination shows each of Claims
	Prune                // Combination shows that the region is empty, which ends the branch
	Split                // first the branch where Claims[0] holds, then the one where it does not
	Cut                  // first the branch with the new fact Form ≥ 0, then the one with -Form ≥ 0
	Cutoff               // give up all points whose objective is above Value
	Close                // end the branch with the objective's lower bound
	Open                 // end the branch for now, under the name Leaf
	Enter                // take up the open Leaf
	Point                // X is feasible, with objective at most Value
	Ray                  // the objective falls without limit from X along Direction
	Hull                 // the polytope is the simplex above the lower bounds Claims and below Fact, which bounds their sum
	Shave                // the polytope is cut by Fact
	Tangent              // one of Weights, by its tangent at Touches, shows Form ≥ 0, which becomes the next fact
	Vertices             // one of Weights, by its values at the polytope's vertices, does the same
	Order                // Value and Upper are the next bounds in the chain around the optimum
	Box                  // Witness shows a feasible point in a box around X, with objective at most Value
	Curve                // the objective falls without limit along X plus the Moves
	Pole                 // Combination shows that Column is 0, where one of its terms is undefined, which ends the branch
)

// A Step is one line of a proof. Whoever receives one must copy what it keeps, except forms, witnesses, moves and
// *big.Rat values, which never change.
type Step struct {
	Kind Kind
	Combination
	Claims       []Claim
	Form         lifted.Form
	Definition   lifted.Column
	Choice       *Choice
	Value        Number
	Leaf, Column int
	X, Direction []*big.Rat
	Witness      *Witness
	Moves        []Move
	Curved
}

// A Choice is between Whole ≥ 1 and Whole ≤ 0, for a form that takes only whole values.
type Choice struct {
	Whole lifted.Form
	Sides [2]Side
}

// A Side is a combination that also holds its side of a choice, Whole - 1 or -Whole, with a nonnegative Weight.
type Side struct {
	Weight *big.Rat
	Combination
}

// A Combination is a sum of things that are nonnegative in the region, with hints for bounding it from above.
type Combination struct {
	Weights   []Weight
	Products  []Product
	Pairs     []Pair
	Squares   []Square
	Triangles []Triangle
	Touches   []Touch
	// Mix says, for each product column in order, how much of the second McCormick plane bounds it, out of
	// MixUnit. Missing entries are 0.
	Mix []uint32
}

// MixUnit is the Mix entry that means the second plane alone.
const MixUnit = 1 << 30

// Reset empties c and keeps its memory.
func (c *Combination) Reset() {
	*c = Combination{c.Weights[:0], c.Products[:0], c.Pairs[:0], c.Squares[:0], c.Triangles[:0], c.Touches[:0], c.Mix[:0]}
}

// A Weight is a multiple of a fact: nonnegative, unless the fact is an equality.
type Weight struct {
	Fact  int
	Value Number
}

// IsLinear reports whether c only weighs facts, and multiplies nothing.
func (c *Combination) IsLinear() bool {
	return len(c.Products)+len(c.Pairs)+len(c.Squares)+len(c.Triangles) == 0
}

// A Product is a fact or a bound, times a form that is nonnegative over the box unless the fact is an equality.
type Product struct {
	Source Source
	Index  int // of the fact or the column
	Factor lifted.Form
}

// A Source says what a product multiplies.
type Source uint8

// The sources.
const (
	Fact       Source = iota
	AboveLower        // column - its lower bound
	BelowUpper        // its upper bound - column
)

// A Pair is Weight times the product of two facts, for a nonnegative Weight.
type Pair struct {
	Weight *big.Rat
	Facts  [2]int
}

// A Square is Weight·Form², for a nonnegative Weight.
type Square struct {
	Weight *big.Rat
	Form   lifted.Form
}

// A Triangle is a nonnegative Weight times the sum of two products: that of three slacks, and that of the slacks at the
// opposite ends. The cubic terms cancel.
type Triangle struct {
	Weight *big.Rat
	Slacks [3]Slack
}

// A Slack is the distance from a base column to its lower or its upper bound.
type Slack struct {
	Column int
	Upper  bool
}

// A Touch is the value of a base column at which its concave terms are replaced by their tangents.
type Touch struct {
	Column int
	At     Number
}

// A Claim is a bound on a base column.
type Claim struct {
	Column int
	Upper  bool
	Value  Number
}

// A Checker confirms steps one at a time, and shows the state that they have led to.
type Checker interface {
	// Apply confirms s and carries it out. After an error nothing has changed.
	Apply(s *Step) error
	// System returns the model with the columns defined so far.
	System() *lifted.System
	// Bounds returns a base column's bounds in the current branch.
	Bounds(column int) (lower, upper Number)
	// Facts returns the number of facts in the current branch, and Fact returns one.
	Facts() int
	Fact(index int) lifted.Row
	// Implied returns the best bound on a base column that the combination shows, or an infinite one.
	// The combination must hold the column linearly.
	Implied(sum *Combination, column int, upper bool) Number
	// Depth returns the number of branches still to be ended, the current one included.
	Depth() int
}
