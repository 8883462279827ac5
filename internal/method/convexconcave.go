package method

import (
	"context"
	"slices"
)

// normalBits is the length of the coefficients of a dividing hyperplane.
const normalBits = 8

// ConvexConcave is the branch and bound of Muu and Oettli. The columns S have finite bounds.
func (r *Run[T]) ConvexConcave(ctx context.Context, start Start[T]) error {
	p, err := r.enclose(ctx, start)
	if err != nil {
		return err
	}
	for v := range p.Len() {
		if _, _, ok := r.Curved(Pick(r.inner(), r.S), p.Vertex(v)); !ok {
			return ErrUndefined
		}
	}
	r.bestFirst(ctx, &piece[T]{Run: r, Polytope: p, walls: slices.Concat(start.Facets, start.Cuts)})
	return nil
}

// A piece is one of the paper's polytopes B.
type piece[T Number[T]] struct {
	*Run[T]
	Polytope[T]
	walls []*Row[T]
	far   []T // the paper's y: the vertex that the bound rests on, and that the next hyperplane parts from u
}

func (b *piece[T]) rows() []*Row[T] { return b.walls }

func (b *piece[T]) bound(ctx context.Context, c *cell[T]) (empty bool) {
	switch {
	case b.Len() == 0:
		return b.Journal.Empty(nil)
	case !b.Published:
		return b.boundByEnvelope(ctx, c)
	case len(b.S) == 0:
		return b.boundByLeastVertex(ctx, c)
	}
	return b.boundByCases(ctx, c)
}

// isEmpty leaves the cell if no feasible point lies within its walls.
func (b *piece[T]) isEmpty(ctx context.Context, tangents []*Row[T]) bool {
	x := b.relax(make([]T, len(b.Lower)), nil, nil, b.walls, tangents)
	s := x.program.Solve(ctx)
	return s.Status == Infeasible && b.Journal.Empty(x.duals(s))
}

// plane returns the tangent of Curved in s, at a point of the columns S and at a vertex. It is in the given columns.
func (b *piece[T]) plane(s []T, v int, columns []int) (Affine[T], bool) {
	value, slope, ok := b.Curved(s, b.Vertex(v))
	if !ok {
		return Affine[T]{}, false
	}
	return sparse(columns, slope, value.Sub(dot(slope, s))), true
}

// boundByLeastVertex is R(B) of section 5: the least of g over G ∩ B, plus the least of -h at a vertex.
func (b *piece[T]) boundByLeastVertex(ctx context.Context, c *cell[T]) (empty bool) {
	m := &Minorant[T]{Affine: Affine[T]{Const: infinity[T](1)}}
	for v := range b.Len() {
		value, _, ok := b.Curved(nil, b.Vertex(v))
		if !ok {
			return false
		}
		if value.Cmp(m.Const) < 0 {
			m.Const, b.far = value, b.Vertex(v)
		}
	}
	x := b.relax(b.Cost, nil, nil, b.walls, c.tangents)
	s := x.solve(ctx, b.enough(m.Const), nil)
	if s.Status == Optimal && b.Journal.Minorize(m) {
		b.settle(c, s.X, s.Value.Add(m.Const))
		b.Journal.Bound(m, x.duals(s), c.lower)
		c.tangents = x.keep(s)
	}
	return s.Status == Infeasible && b.Journal.Empty(x.duals(s))
}

// boundByCases is R(B) of section 2. By concavity its y is a vertex, so it is one convex program for each.
func (b *piece[T]) boundByCases(ctx context.Context, c *cell[T]) (empty bool) {
	n, one := len(b.Lower), dyadic[T](1, 0)
	var cases []Case[T]
	var best Solution[T]
	var none T
	for v := range b.Len() {
		// One more column stands for Curved, above its tangents.
		x := b.relax(append(slices.Clone(b.Cost), one), []T{infinity[T](-1)}, []T{infinity[T](1)}, b.walls, c.tangents)
		held, ok := b.plane(Pick(b.inner(), b.S), v, b.S)
		if !ok {
			return false
		}
		x.addAuxiliary(over(n, held), false)
		s := x.solve(ctx, b.enough(none), func(s Solution[T]) bool {
			plane, ok := b.plane(Pick(s.X, b.S), v, b.S)
			gap, open := b.remaining(s.X, s.Value)
			if ok = ok && open && excess(plane, s.X, n).Cmp(Abs(gap).Mul(dyadic[T](1, -2))) > 0; ok {
				x.addAuxiliary(over(n, plane), false)
			}
			return ok
		})
		if s.Status != Optimal {
			return s.Status == Infeasible && b.Journal.Empty(x.duals(s))
		}
		if v == 0 || s.Value.Cmp(best.Value) < 0 {
			best, b.far = s, b.Vertex(v)
		}
		cases, c.tangents = append(cases, Case[T]{held, x.duals(s)}), x.keep(s)
	}
	b.settle(c, best.X, best.Value)
	b.Journal.BoundByCases(cases, c.lower)
	return false
}

// over returns column - f.
func over[T Number[T]](column int, f Affine[T]) Affine[T] {
	f = negated(f)
	f.Terms = append(f.Terms, Term[T]{column, dyadic[T](1, 0)})
	return f
}

// excess returns how far f is above a column at x, beyond a linear program's tolerance.
func excess[T Number[T]](f Affine[T], x []T, column int) (by T) {
	value, size := At(f, x)
	return Max(by, value.Sub(x[column]).Sub(size.Mul(noise[T]()).Mul(dyadic[T](1, 12))))
}

// An envelope is the program whose value is the least of Cost·x plus the convex envelope of Curved, taken over the
// box of s times the polytope:
//
//	minimize Cost·x + Σ λ_v·Curved(s_v, v)  with  y = Σ λ_v·v,  s = Σ λ_v·s_v,  Σ λ_v = 1.
//
// Each vertex has a column for λ_v and, if there is an s, for each of λ_v·s_v and for its summand. Unlike R(B) it
// ties y to u, so its error falls with the square of the polytope's size.
type envelope[T Number[T]] struct {
	*piece[T]
	*relaxation[T]
	width int // the columns of one vertex
}

func (e *envelope[T]) weight(v int) int { return len(e.piece.Lower) + v*e.width }

func (e *envelope[T]) shares(v int) []int {
	columns := make([]int, len(e.piece.S))
	for i := range columns {
		columns[i] = e.weight(v) + 1 + i
	}
	return columns
}

// tangent returns what the summand of vertex v must be at least, by the tangent at s.
func (e *envelope[T]) tangent(v int, s []T) (f Affine[T], summand int, ok bool) {
	plane, ok := e.plane(s, v, e.shares(v))
	return Affine[T]{Terms: append(plane.Terms, Term[T]{e.weight(v), plane.Const})}, e.weight(v) + e.width - 1, ok
}

// support gives every vertex its tangent at s, and reports whether there were any.
func (e *envelope[T]) support(s []T) (added bool) {
	for v := range e.Len() {
		if f, summand, ok := e.tangent(v, s); ok {
			e.addAuxiliary(over(summand, f), false)
			added = true
		}
	}
	return added
}

// refine adds tangents where the summands are lowest below their true values, if that is much of what the bound lacks.
func (e *envelope[T]) refine(s Solution[T]) bool {
	var total, most T
	var worst []T
	for v := range e.Len() {
		weight := s.X[e.weight(v)]
		if weight.Cmp(dyadic[T](1, -30)) <= 0 {
			continue
		}
		at := Pick(s.X, e.shares(v))
		for i := range at {
			at[i] = e.piece.Engine.Shorten(at[i].Quo(weight))
		}
		if f, summand, ok := e.tangent(v, at); ok {
			by := excess(f, s.X, summand)
			if total = total.Add(by); by.Cmp(most) > 0 {
				most, worst = by, at
			}
		}
	}
	gap, open := e.piece.remaining(s.X, s.Value)
	return open && worst != nil && total.Cmp(gap.Mul(dyadic[T](1, -2))) > 0 && e.support(worst)
}

// newEnvelope returns the program, and the first of the rows that say Σ λ_v = 1, and then what y and s are.
func (b *piece[T]) newEnvelope(tangents []*Row[T]) (e *envelope[T], first int) {
	e = &envelope[T]{piece: b, width: 1}
	one, zero := dyadic[T](1, 0), dyadic[T](0, 0)
	cost := slices.Clone(b.Cost)
	var lower []T
	for v := range b.Len() {
		if lower = append(lower, zero); len(b.S) > 0 {
			e.width = len(b.S) + 2
			cost, lower = append(append(cost, make([]T, e.width-1)...), one), append(lower, slices.Repeat([]T{infinity[T](-1)}, e.width-1)...)
		} else if value, _, ok := b.Curved(nil, b.Vertex(v)); ok {
			cost = append(cost, b.Engine.Shorten(value))
		} else {
			return nil, 0
		}
	}
	e.relaxation = b.relax(cost, lower, slices.Repeat([]T{infinity[T](1)}, len(lower)), tangents)
	sums := []Affine[T]{{Const: one.Neg()}}
	for _, j := range slices.Concat(b.Y, b.S) {
		sums = append(sums, Affine[T]{Terms: []Term[T]{{j, one.Neg()}}})
	}
	for v := range b.Len() {
		for k, y := range append([]T{one}, b.Vertex(v)...) {
			if y.Sign() != 0 {
				sums[k].Terms = append(sums[k].Terms, Term[T]{e.weight(v), b.Engine.Shorten(y)})
			}
		}
		for i, share := range e.shares(v) {
			sum, j := &sums[1+len(b.Y)+i], b.S[i]
			sum.Terms = append(sum.Terms, Term[T]{share, one})
			e.addAuxiliary(sparse([]int{e.weight(v), share}, []T{b.Lower[j].Neg(), one}, zero), false)
			e.addAuxiliary(sparse([]int{e.weight(v), share}, []T{b.Upper[j], one.Neg()}, zero), false)
		}
	}
	if len(b.S) > 0 && !e.support(Pick(b.inner(), b.S)) {
		return nil, 0
	}
	first = len(e.relaxation.rows)
	for _, sum := range sums {
		e.addAuxiliary(sum, true)
	}
	return e, first
}

func (b *piece[T]) boundByEnvelope(ctx context.Context, c *cell[T]) (empty bool) {
	e, first := b.newEnvelope(c.tangents)
	if e == nil {
		return false
	}
	var refine func(Solution[T]) bool
	if len(b.S) > 0 {
		refine = e.refine
	}
	var none, most T
	s := e.solve(ctx, b.enough(none), refine)
	if s.Status != Optimal {
		return b.isEmpty(ctx, e.keep(s))
	}
	// The duals of the sums are the affine minorant that touches the envelope at the solution.
	columns := slices.Concat(b.Y, b.S)
	m := &Minorant[T]{Affine: sparse(columns, s.Duals[first+1:first+1+len(columns)], s.Duals[first])}
	if !b.Journal.Minorize(m) {
		return false
	}
	b.settle(c, s.X, s.Value)
	b.Journal.Bound(m, e.duals(s), c.lower)
	c.tangents, b.far = e.keep(s), b.Vertex(0)
	u := Pick(c.x, b.Y)
	for v := range b.Len() {
		share := s.X[e.weight(v)].Mul(squaredDistance(u, b.Vertex(v)))
		if v == 0 || share.Cmp(most) > 0 {
			most, b.far = share, b.Vertex(v)
		}
	}
	return false
}

// divide cuts by the hyperplane with normal u - y through the midpoint of y and u, both rounded to short numbers.
func (b *piece[T]) divide(ctx context.Context, c *cell[T]) (halves [2]shape[T], cuts [2]*Row[T], choice string) {
	one, half := dyadic[T](1, 0), dyadic[T](1, -1)
	u, y := Pick(c.x, b.Y), b.far
	for v := 0; v < b.Len() && squaredDistance(u, y).Cmp(dot(u, u).Mul(noise[T]()).Mul(dyadic[T](1, -16))) <= 0; v++ {
		y = b.Vertex(v) // the bound is exact in y, and what is left to gain lies in the convex functions
	}
	normal := blend(one, u, one.Neg(), y)
	var longest T
	for _, a := range normal {
		longest = Max(longest, Abs(a))
	}
	if longest.Sign() == 0 {
		return halves, cuts, ""
	}
	for k := range normal {
		normal[k] = normal[k].Mul(dyadic[T](1, normalBits-longest.Magnitude())).Round(0)
	}
	offset := dot(normal, blend(half, u, half, y)).Round(dot(normal, blend(one, u, one.Neg(), y)).Magnitude() - normalBits).Neg()
	for side := range halves {
		p, change, err := b.Cut(ctx, normal, offset, true)
		if err != nil || len(change.Dropped) == 0 || change.Face {
			return halves, [2]*Row[T]{}, ""
		}
		cuts[side] = &Row[T]{Affine: sparse(b.Y, normal, offset)}
		halves[side] = &piece[T]{Run: b.Run, Polytope: p, walls: append(slices.Clip(b.walls), cuts[side])}
		normal, offset = blend(one.Neg(), normal, dyadic[T](0, 0), normal), offset.Neg()
	}
	return halves, cuts, "part u from y"
}
