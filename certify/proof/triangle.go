package proof

import (
	"errors"
	"fmt"
	"math/big"

	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// A triangle is a sum of two products of three slacks, so it is nonnegative over the box. On the unit cube,
// x·y·z + (1-x)·(1-y)·(1-z) is 1 - x - y - z + x·y + x·z + y·z, which is one of Padberg's triangle inequalities.

func (c *Checker) checkTriangle(t step.Triangle) error {
	if t.Weight.Sign() < 0 {
		return errors.New("the weight of a triangle cannot be negative")
	}
	for _, slack := range t.Slacks {
		if err := c.layout.checkBase(slack.Column); err != nil {
			return err
		}
		if box := c.box[slack.Column]; box[below].IsInf() || box[above].IsInf() {
			return fmt.Errorf("column %d is in a triangle, so it needs both its bounds", slack.Column)
		}
	}
	return nil
}

// addTriangle adds a triangle that checkTriangle has accepted.
//
// Let p be the end that a slack names, q the other, and σ = 1 for a lower end and -1 for an upper. The slack is
// σ·(x - p), and its opposite is -σ·(x - q). So with k the weight times the three σ, the triangle is
// k·Π(x - p) - k·Π(x - q).
func (r *residual) addTriangle(t step.Triangle) {
	k := t.Weight
	var columns [3]int
	var p, q [3]*big.Rat
	for i, slack := range t.Slacks {
		box := r.box[slack.Column]
		columns[i], p[i], q[i] = slack.Column, box[below].Rat(), box[above].Rat()
		if slack.Upper {
			k, p[i], q[i] = ratio.Neg(k), q[i], p[i]
		}
	}
	r.addBelowCubic(k, columns, p)
	r.addBelowCubic(ratio.Neg(k), columns, q)
}

// addBelowCubic adds k·Π(x - p) without its cubic term.
func (r *residual) addBelowCubic(k *big.Rat, x [3]int, p [3]*big.Rat) {
	minusK := ratio.Neg(k)
	for i := range x {
		next, last := (i+1)%3, (i+2)%3
		r.at(x[next], x[last]).AddProduct(minusK, p[i])
		r.at(x[i], none).AddProduct(k, ratio.Mul(p[next], p[last]))
	}
	r.at(none, none).AddProduct(minusK, ratio.Mul(p[0], ratio.Mul(p[1], p[2])))
}
