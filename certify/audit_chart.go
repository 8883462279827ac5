package certify

import (
	"math"
	"math/big"
	"slices"

	"example.org/certify/exact/polytope"
	floatpolytope "example.org/certify/float/polytope"
	"example.org/certify/internal/intvec"
)

// An auditChart shows the cone of a conversion as a polytope, which is what the engines cut. It is the section
// level·y = 1, without the coordinates that the lines make free, and without one that follows from the others.
//
// For a bounded set of inequalities the level is y[0], and the chart is the set itself. Otherwise it is about the sum
// of the rows. For a set of points, that makes the chart their polar about a point in their midst.
type auditChart struct {
	level  []*big.Rat
	pivot  int   // the coordinate that follows
	coords []int // those that remain
}

func (a *auditor) newChart(rays []intvec.Vector) *auditChart {
	n := a.rows.Cols()
	c := &auditChart{level: rationals(intvec.Unit(n, 0), false)}
	free := make([]bool, n)
	for k := range a.linear.Len() {
		free[a.linear.Row(k).LastNonzero()] = true
	}
	if slices.ContainsFunc(rays, func(v intvec.Vector) bool { return a.source.Generators || v.Sign(0) == 0 }) {
		c.level[0].SetInt64(0)
		for i := range a.rows.Len() { // each row is scaled by a power of two, to a size near 1
			row, length := a.rows.Row(i), 0
			for j := range n {
				length = max(length, row.Int(j).BitLen())
			}
			if a.source.Generators && row.Sign(0) > 0 {
				length = row.Int(0).BitLen()
			}
			for j, x := range c.level {
				x.Add(x, new(big.Rat).SetFrac(row.Int(j), new(big.Int).Lsh(big.NewInt(1), uint(length))))
			}
		}
		for j, x := range c.level {
			larger := new(big.Rat).Abs(x).Cmp(new(big.Rat).Abs(c.level[c.pivot])) > 0
			if !free[j] && larger && !a.source.Generators {
				c.pivot = j
			}
		}
	}
	for j := range n {
		if j != c.pivot && !free[j] {
			c.coords = append(c.coords, j)
		}
	}
	return c
}

// halfSpace returns row·y ≥ 0 in the chart.
func (c *auditChart) halfSpace(row []*big.Rat) polytope.HalfSpace {
	at := func(j int) *big.Rat {
		if row[j] == nil {
			return new(big.Rat)
		}
		return row[j]
	}
	h := polytope.HalfSpace{B: new(big.Rat).Quo(at(c.pivot), c.level[c.pivot])}
	for _, j := range c.coords {
		x := new(big.Rat).Mul(h.B, c.level[j])
		h.A = append(h.A, x.Sub(x, at(j)))
	}
	return h
}

// roundHalfSpace returns h as a floating-point program would read it.
func roundHalfSpace(h polytope.HalfSpace) floatpolytope.HalfSpace {
	rounded := floatpolytope.HalfSpace{A: make([]float64, len(h.A))}
	rounded.B, _ = h.B.Float64()
	for j, x := range h.A {
		rounded.A[j], _ = x.Float64()
	}
	return rounded
}

// points returns the rays' points in the chart, rounded.
func (c *auditChart) points(calc *intvec.Calculator, rays []intvec.Vector) [][]float64 {
	level := calc.Primitive(c.level).Clone()
	scale := new(big.Float).SetRat(new(big.Rat).Quo(new(big.Rat).SetInt(level.Int(c.pivot)), c.level[c.pivot]))
	points := make([][]float64, len(rays))
	for v, ray := range rays {
		factor, x := new(big.Float).SetPrec(64).Quo(scale, new(big.Float).SetInt(calc.Dot(level, ray))), new(big.Float)
		for _, j := range c.coords {
			rounded, _ := x.SetPrec(64).SetInt(ray.Int(j)).Mul(x, factor).Float64()
			points[v] = append(points[v], rounded)
		}
	}
	return points
}

// vector returns the ray through a point of the chart.
func (c *auditChart) vector(x []*big.Rat) []*big.Rat {
	y, rest := make([]*big.Rat, len(c.level)), big.NewRat(1, 1)
	for k, j := range c.coords {
		y[j] = x[k]
		rest.Sub(rest, new(big.Rat).Mul(x[k], c.level[j]))
	}
	y[c.pivot] = rest.Quo(rest, c.level[c.pivot])
	return y
}

// enclosingSimplex returns a simplex that has the points well inside it, with short numbers. Where there are no points
// it goes by where the cuts meet the axes.
func enclosingSimplex(dim int, points [][]float64, cuts []auditCut) (lower []float64, total float64) {
	reach := 0.0
	for _, cut := range cuts {
		for _, x := range cut.rounded.A {
			if len(points) == 0 && x != 0 {
				reach = max(reach, math.Abs(cut.rounded.B/x))
			}
		}
	}
	for j := range dim {
		size := reach
		for _, x := range points {
			size = max(size, math.Abs(x[j]))
		}
		_, exponent := math.Frexp(size)
		// Unequal odd multiples keep the simplex's own vertices off the cuts.
		bound := math.Ldexp(float64(67+2*(j*7%29)), exponent-6)
		if math.IsInf(size, 0) {
			bound = size
		}
		lower, total = append(lower, -bound), total+bound
	}
	return lower, total
}
