package proptest

import (
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/certify"
)

// This file is an answer by brute force, in big.Rat, that shares no code with the conversion.

func rowTimes(a, b []*big.Rat) *big.Rat {
	sum := new(big.Rat)
	for j := range a {
		sum.Add(sum, new(big.Rat).Mul(a[j], b[j]))
	}
	return sum
}

func unitRow(n, j int) []*big.Rat {
	row := make([]*big.Rat, n)
	for k := range row {
		row[k] = new(big.Rat)
	}
	row[j].SetInt64(1)
	return row
}

// kernelWith returns a basis of the part of a space on which row vanishes.
func kernelWith(space [][]*big.Rat, row []*big.Rat) [][]*big.Rat {
	k := slices.IndexFunc(space, func(v []*big.Rat) bool { return rowTimes(row, v).Sign() != 0 })
	if k < 0 {
		return space
	}
	var rest [][]*big.Rat
	for _, v := range slices.Delete(slices.Clone(space), k, k+1) {
		factor, w := new(big.Rat).Quo(rowTimes(row, v), rowTimes(row, space[k])), make([]*big.Rat, len(v))
		for j := range w {
			w[j] = new(big.Rat).Sub(v[j], new(big.Rat).Mul(factor, space[k][j]))
		}
		rest = append(rest, w)
	}
	return rest
}

func kernelOf(n int, rows [][]*big.Rat) [][]*big.Rat {
	var space [][]*big.Rat
	for j := range n {
		space = append(space, unitRow(n, j))
	}
	for _, row := range rows {
		space = kernelWith(space, row)
	}
	return space
}

// coneRows returns the rows of p, with (1, 0, ..., 0) added where its cone needs that.
func coneRows(p *certify.Polyhedron) [][]*big.Rat {
	if p.Generators && slices.ContainsFunc(p.Rows, func(row []*big.Rat) bool { return row[0].Sign() > 0 }) {
		return p.Rows
	}
	return append(slices.Clone(p.Rows), unitRow(p.Dim+1, 0))
}

// slackPattern returns the products of v with the rows, scaled so that the first that is not 0 is 1. It tells a ray
// from every other, whatever lines are added to it. It reports false unless v or -v is in the cone, off its lines.
func slackPattern(p *certify.Polyhedron, v []*big.Rat) (pattern []*big.Rat, ok bool) {
	var first *big.Rat
	for i, row := range coneRows(p) {
		slack := rowTimes(row, v)
		if slack.Sign() != 0 {
			if first == nil {
				first = new(big.Rat).Set(slack)
			}
			if slack.Quo(slack, first).Sign() < 0 || slices.Contains(p.Linear, i) {
				return nil, false
			}
		}
		pattern = append(pattern, slack)
	}
	return pattern, first != nil
}

// bruteForce tries every independent set of rows. It returns the patterns of the result, sorted, and its lines' count.
func bruteForce(p *certify.Polyhedron) (patterns []string, lines int) {
	rows, empty := coneRows(p), !p.Generators
	lines = len(kernelOf(p.Dim+1, rows))
	trivial, _ := slackPattern(p, unitRow(p.Dim+1, 0))
	var try func(space [][]*big.Rat, from int)
	try = func(space [][]*big.Rat, from int) {
		if len(space) == lines+1 {
			for _, v := range space {
				if pattern, ok := slackPattern(p, v); ok && (!p.Generators || fmt.Sprint(pattern) != fmt.Sprint(trivial)) {
					patterns, empty = append(patterns, fmt.Sprint(pattern)), empty && v[0].Sign() == 0
				}
			}
			return
		}
		for i := from; i < len(rows); i++ {
			if smaller := kernelWith(space, rows[i]); len(smaller) < len(space) {
				try(smaller, i+1)
			}
		}
	}
	if try(kernelOf(p.Dim+1, nil), 0); empty {
		return nil, 0
	}
	slices.Sort(patterns)
	return slices.Compact(patterns), lines
}
