package proptest

import (
	"math/big"
	"math/rand"
	"slices"

	"github.com/leanovate/gopter"

	"example.org/certify/certify"
)

// GenPolyhedron generates small systems of inequalities, as *[certify.Polyhedron], of every awkward kind: empty,
// unbounded, flat, with lines, equations, and zero, repeated and opposite rows. Coefficients are so small that most
// vertices are degenerate. A value shrinks by [ShrinkPolyhedron].
func GenPolyhedron(maxDim, maxRows int) gopter.Gen {
	return polyhedronGen(func(random *rand.Rand) *certify.Polyhedron { return drawPolyhedron(random, maxDim, maxRows, false) })
}

// GenPointSet is [GenPolyhedron] for lists of points, rays and lines.
func GenPointSet(maxDim, maxRows int) gopter.Gen {
	return polyhedronGen(func(random *rand.Rand) *certify.Polyhedron { return drawPolyhedron(random, maxDim, maxRows, true) })
}

// GenDegeneratePolytope generates polytopes, as *[certify.Polyhedron], that are a box with up to maxCuts rows through
// one point. That point has coordinates such as 1/3 and 1/7, which no float holds, so a program without a tolerance
// splits it into many.
func GenDegeneratePolytope(maxDim, maxCuts int) gopter.Gen {
	return polyhedronGen(func(random *rand.Rand) *certify.Polyhedron { return drawApex(random, maxDim, maxCuts) })
}

// GenNearlyDegeneratePolytope generates the polytopes of [GenDegeneratePolytope] with some rows moved by 1e-6 to
// 1e-20. The point falls apart into close vertices, which a program with a tolerance merges.
func GenNearlyDegeneratePolytope(maxDim, maxCuts int) gopter.Gen {
	return polyhedronGen(func(random *rand.Rand) *certify.Polyhedron {
		p := drawApex(random, maxDim, maxCuts)
		for _, row := range p.Rows[2*p.Dim:] {
			shift := tenToThe(-6 - random.Intn(15))
			row[0].Add(row[0], shift.Mul(shift, smallInteger(random, 2)))
		}
		return p
	})
}

// GenIllScaledPolytope generates the polytopes of [GenDegeneratePolytope] with rows and variables scaled by up to
// 1e±12, and sheared until their rows are nearly parallel. No absolute tolerance suits them.
func GenIllScaledPolytope(maxDim, maxCuts int) gopter.Gen {
	return polyhedronGen(func(random *rand.Rand) *certify.Polyhedron {
		p := drawApex(random, maxDim, maxCuts)
		for j := 1; j <= p.Dim; j++ {
			scale, shear, other := tenToThe(random.Intn(25)-12), tenToThe(random.Intn(9)), random.Intn(j)
			for _, row := range p.Rows {
				row[other].Add(row[other], new(big.Rat).Mul(shear, row[j]))
				row[j].Mul(row[j], scale)
			}
		}
		for _, row := range p.Rows {
			scale := tenToThe(random.Intn(25) - 12)
			for _, x := range row {
				x.Mul(x, scale)
			}
		}
		return p
	})
}

func polyhedronGen(draw func(*rand.Rand) *certify.Polyhedron) gopter.Gen {
	return func(parameters *gopter.GenParameters) *gopter.GenResult {
		return gopter.NewGenResult(draw(parameters.Rng), ShrinkPolyhedron)
	}
}

func withoutRow(p *certify.Polyhedron, row int) *certify.Polyhedron {
	q := &certify.Polyhedron{Generators: p.Generators, Dim: p.Dim, Rows: slices.Delete(slices.Clone(p.Rows), row, row+1)}
	for _, i := range p.Linear {
		if i < row {
			q.Linear = append(q.Linear, i)
		} else if i > row {
			q.Linear = append(q.Linear, i-1)
		}
	}
	return q
}

func smallInteger(random *rand.Rand, most int64) *big.Rat {
	return big.NewRat(random.Int63n(2*most+1)-most, 1)
}

func tenToThe(exponent int) *big.Rat {
	x := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil))
	if exponent < 0 {
		x.Inv(x)
	}
	return x
}

func drawPolyhedron(random *rand.Rand, maxDim, maxRows int, generators bool) *certify.Polyhedron {
	p := &certify.Polyhedron{Generators: generators, Dim: 1 + random.Intn(max(maxDim, 1))}
	most, special, homogeneous := 1+random.Int63n(3), 5+random.Intn(60), random.Intn(8) == 0
	for i := range random.Intn(max(maxRows, 0) + 1) {
		row := make([]*big.Rat, p.Dim+1)
		for j := range row {
			row[j] = smallInteger(random, most)
		}
		if row[0].Abs(row[0]); homogeneous {
			row[0].SetInt64(0)
		}
		switch kind := random.Intn(special); {
		case kind == 0 && (!generators || row[0].Sign() == 0):
			p.Linear = append(p.Linear, i)
		case kind == 1 && !generators:
			row[0].Neg(row[0])
		case kind <= 4 && i > 0: // a combination of earlier rows: a copy, a sum, an opposite or 0
			a, b, s, t := p.Rows[random.Intn(i)], p.Rows[random.Intn(i)], smallInteger(random, 1), smallInteger(random, 1)
			for j := range row {
				row[j].Add(new(big.Rat).Mul(s, a[j]), new(big.Rat).Mul(t, b[j]))
			}
			if generators {
				row[0].Abs(row[0])
			}
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

// drawApex returns the box [-1, 1] in each variable, and then rows through a point inside it.
func drawApex(random *rand.Rand, maxDim, maxCuts int) *certify.Polyhedron {
	p := &certify.Polyhedron{Dim: 2 + random.Intn(max(maxDim-1, 1))}
	apex := make([]*big.Rat, p.Dim+1)
	newRow := func() []*big.Rat {
		row := make([]*big.Rat, p.Dim+1)
		for j := range row {
			row[j] = new(big.Rat)
		}
		p.Rows = append(p.Rows, row)
		return row
	}
	for j := 1; j <= p.Dim; j++ {
		apex[j] = big.NewRat(random.Int63n(5)-2, 3+2*random.Int63n(5))
		for _, sign := range []int64{1, -1} {
			row := newRow()
			row[0].SetInt64(1)
			row[j].SetInt64(sign)
		}
	}
	for range 1 + random.Intn(max(maxCuts, 1)) {
		row := newRow()
		for j := 1; j <= p.Dim; j++ {
			if row[j].SetFrac64(random.Int63n(19)-9, 10); j == 1 { // all open towards -x1, so the cone is not flat
				row[j].SetFrac64(-1-random.Int63n(9), 10)
			}
			row[0].Sub(row[0], new(big.Rat).Mul(row[j], apex[j]))
		}
	}
	return p
}
