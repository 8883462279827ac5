package point

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A candidate is a plane that the point may lie on, at a signed relative distance.
type candidate struct {
	row   linear.Row
	equal bool
	slack dyadic.Number
}

// snap moves the guess onto the bounds and planes within tol of it. Where they are dependent, equalities come
// first, and then the least slack: so a vertex is not mistaken for a neighbour that is also within tol.
// Variables that this leaves free get at most the given number of decimals.
func (f *Finder) snap(ctx context.Context, g *guess, tol dyadic.Number, digits int) []*big.Rat {
	n := len(f.variables)
	x := append(append(make([]*big.Rat, 0, n+1), g.x...), ratio.Int(1))
	certain := dyadic.Max(noise, dyadic.Number{M: tol.M, E: tol.E - 16}) // a bound this near needs no ranking
	var free []int
	var candidates []candidate
	room := make([]dyadic.Number, n)
	for j := range f.variables {
		if f.variables[j].integer {
			continue
		}
		var nearest *big.Rat
		nearest, room[j] = f.variables[j].nearestBound(g.near[j])
		if room[j].Cmp(certain) <= 0 {
			x[j] = nearest
			continue
		}
		if free = append(free, j); room[j].Cmp(tol) <= 0 {
			at := lifted.Form{Terms: []lifted.Term{{Column: j, Coef: ratio.Int(1)}}, Const: ratio.Neg(nearest)}
			candidates = append(candidates, candidate{f.row(at), false, room[j]})
		}
	}
	if len(free) == 0 {
		return x[:n]
	}
	for i := range f.planes {
		p := &f.planes[i]
		if slack, movable := f.slack(p, g.near); movable && (p.role == equal || slack.Cmp(tol) <= 0) {
			candidates = append(candidates, candidate{p.Row, p.role == equal, slack})
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		switch {
		case a.equal && b.equal:
			return 0
		case a.equal:
			return -1
		case b.equal:
			return 1
		}
		return a.slack.Cmp(b.slack)
	})
	rows := make([]linear.Row, len(candidates))
	for i, c := range candidates {
		rows[i] = c.row
	}
	sortAbsorbers(free, room, rows)
	chosen, pivots := linear.Nonsingular(ctx, rows, n+1, free)
	for _, j := range pivots {
		x[j] = nil
	}
	var short shortener
	for _, j := range free {
		if x[j] != nil {
			x[j] = short.shorten(x[j], g.near[j], tol, digits)
		}
	}
	solveFor(ctx, x, rows, chosen, pivots)
	return x[:n]
}

// ampleRoom is the relative distance from its bounds at which a variable can absorb any correction.
var ampleRoom = dyadic.Number{M: 1, E: -10}

// sortAbsorbers puts first the variables that should absorb the corrections: those with room to move, and of these the
// ones in fewest rows. Along a chain of rows, each of which passes a correction on, the numbers would grow.
func sortAbsorbers(free []int, room []dyadic.Number, rows []linear.Row) {
	uses := make([]int, len(room)+1)
	for _, row := range rows {
		for _, j := range row.Index {
			uses[j]++
		}
	}
	slices.SortStableFunc(free, func(i, j int) int {
		return cmp.Or(dyadic.Min(room[j], ampleRoom).Cmp(dyadic.Min(room[i], ampleRoom)), uses[i]-uses[j])
	})
}

// nearestBound returns the bound nearest to x and its relative distance, which is capped at 1.
func (v *variable) nearestBound(x dyadic.Number) (nearest *big.Rat, room dyadic.Number) {
	size := scale(x)
	room = size
	for _, b := range v.bounds {
		if d := distance(x, b.near); b.exact != nil && d.Cmp(room) < 0 {
			nearest, room = b.exact, d
		}
	}
	return nearest, dyadic.QuoDown(room, size)
}

// slack returns the least relative change in every continuous variable that takes p to 0, negative if p is an
// inequality that is violated. movable is false if p has no continuous variable.
func (f *Finder) slack(p *plane, x []dyadic.Number) (slack dyadic.Number, movable bool) {
	var value, norm dyadic.Number
	for k, j := range p.Index {
		if x[j].M != 0 {
			value = dyadic.AddDown(value, dyadic.MulDown(p.near[k], x[j]))
		}
		if j < len(f.variables) && !f.variables[j].integer {
			norm = dyadic.AddDown(norm, dyadic.MulDown(p.near[k].Abs(), scale(x[j])))
		}
	}
	if norm.M == 0 {
		return value, false
	}
	if p.role == kink {
		value = value.Abs()
	}
	return dyadic.QuoDown(value, norm), true
}

// solveFor sets x at the pivots so that the chosen rows, which are independent there, are 0. Once ctx has ended the
// values mean nothing.
func solveFor(ctx context.Context, x []*big.Rat, rows []linear.Row, chosen, pivots []int) {
	if len(pivots) == 0 {
		return
	}
	for _, j := range pivots {
		x[j] = nil
	}
	known, rhs := linear.Integers(x), linear.NewVector(len(chosen))
	square := linear.Submatrix(rows, len(x), chosen, pivots)
	for k, i := range chosen {
		rhs.Num[k].Neg(rows[i].Dot(rhs.Num[k], known.Num))
		square[k].Den = nil
	}
	rhs.Den = known.Den
	factors, _ := linear.FactorContext(ctx, square)
	for k, v := range factors.Solve(rhs).RatsContext(ctx) {
		x[pivots[k]] = v
	}
}

// digitsFor returns a number of decimals whose last is well below tol, and at least 12.
func digitsFor(tol dyadic.Number) int { return max(12, (10-tol.Magnitude())*3/10+1) }

// A shortener rounds numbers, all to the same number of decimals.
type shortener struct{ unit *big.Int }

// shorten returns a fraction within tol of x, if one is so simple that this is unlikely to be chance; or else x to
// the given number of decimals, unless x is no longer than that.
func (s *shortener) shorten(x *big.Rat, near, tol dyadic.Number, digits int) *big.Rat {
	if x.IsInt() {
		return x
	}
	if r := simpleFraction(near, dyadic.MulUp(tol, scale(near))); r != nil {
		return r
	}
	if s.unit == nil {
		s.unit = new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits)), nil)
	}
	if x.Denom().Cmp(s.unit) <= 0 {
		return x
	}
	twice := new(big.Int).Mul(x.Num(), s.unit)
	twice.Lsh(twice, 1).Div(twice, x.Denom())
	return ratio.Frac(twice.Add(twice, big.NewInt(1)).Rsh(twice, 1), s.unit)
}

// simpleFraction returns the first convergent p/q within slack of x, if q is at most 2 or q²·slack < 2^-10.
// About that share of all numbers have one by chance.
func simpleFraction(x, slack dyadic.Number) *big.Rat {
	shift := 60 - scale(x).Magnitude()
	if shift < 20 {
		return nil
	}
	a, b := x.Abs().Floor(shift), int64(1)<<shift
	p0, q0, p, q := int64(0), int64(1), int64(1), int64(0)
	for b != 0 {
		k := a / b
		a, b, p0, q0, p, q = b, a-k*b, p, q, k*p+p0, k*q+q0
		scaled := dyadic.MulUp(slack, dyadic.Int(q))
		if q > 2 && dyadic.MulUp(scaled, dyadic.Int(q)).Magnitude() > -10 {
			break
		}
		if (dyadic.Number{M: b, E: -shift}).Cmp(scaled) <= 0 { // b is |q·x - p|
			return big.NewRat(int64(x.Sign())*p, q)
		}
	}
	return nil
}
