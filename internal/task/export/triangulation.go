package export

import (
	"slices"

	"example.org/certify/exact/polytope"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A triangulation divides a polytope into simplices by pulling: a face is the union of the pyramids from one of its
// vertices over the facets that do not hold it. Which pyramid a point is in is a matter of cases.
type triangulation struct {
	site
	shape *polytope.Polytope
	tight [][]int // by vertex: its rows
	// within returns an absurdity for a simplex, given the point's barycentric coordinates, which are nonnegative.
	within func(at site, corners []corner) *lemma
}

// A facet is a row that bounds a face. Its lemma says so of what is left of the point, once the shares of the vertices
// that have been pulled are taken from it.
type facet struct {
	row      int
	vertices []int
	rest     *lemma
	slope    lifted.Form // the row, at the scale of that lemma
}

// facetsOf keeps the rows whose vertices in the face are a greatest proper part of it, each part once.
func (t *triangulation) facetsOf(face []int, rows []facet) (facets []facet) {
	var proper []facet
	for _, f := range rows {
		f.vertices = slices.DeleteFunc(slices.Clone(face), func(v int) bool { return !contains(t.tight[v], f.row) })
		if len(f.vertices) < len(face) {
			proper = append(proper, f)
		}
	}
	slices.SortStableFunc(proper, func(a, b facet) int { return len(b.vertices) - len(a.vertices) })
	for _, f := range proper {
		covers := func(g facet) bool {
			return !slices.ContainsFunc(f.vertices, func(v int) bool { return !contains(g.vertices, v) })
		}
		if !slices.ContainsFunc(facets, covers) {
			facets = append(facets, f)
		}
	}
	return facets
}

func contains(sorted []int, n int) bool {
	_, found := slices.BinarySearch(sorted, n)
	return found
}

// apex returns the vertex that leaves the fewest pyramids, and the places of their bases.
func apex(face []int, facets []facet) (vertex int, bases []int) {
	for _, v := range face {
		var away []int
		for i, f := range facets {
			if !contains(f.vertices, v) {
				away = append(away, i)
			}
		}
		if bases == nil || len(away) < len(bases) {
			vertex, bases = v, away
		}
	}
	return vertex, bases
}

// count returns the number of simplices in a face, or some number above room if there are more.
func (t *triangulation) count(face []int, rows []facet, room int) (n int) {
	if len(face) <= 1 {
		return 1
	}
	facets := t.facetsOf(face, rows)
	_, bases := apex(face, facets)
	for _, i := range bases {
		if n <= room {
			n += t.count(facets[i].vertices, facets, room-n)
		}
	}
	return n
}

// newTriangulation also returns the first face, which is all the vertices, and the rows that may bound it.
func (at site) newTriangulation(h *hull, within func(site, []corner) *lemma) (t *triangulation, face []int, rows []facet) {
	t = &triangulation{site: at, shape: h.shape, within: within}
	for v := range h.shape.Len() {
		face, t.tight = append(face, v), append(t.tight, h.shape.Tight(v))
	}
	for i, row := range h.rows() {
		rows = append(rows, facet{row: i, rest: row, slope: lifted.Form{Terms: renumbered(row.form.Terms, h.columns), Const: row.form.Const}})
	}
	return t, face, rows
}

// pull gives the apex the greatest share that leaves the rest of the point in the face. That is the least, over the
// bases, of the base's row at that rest over the row at the apex.
func (t *triangulation) pull(face []int, rows []facet, corners []corner) *lemma {
	if len(face) == 0 {
		return t.within(t.site, corners)
	}
	facets := t.facetsOf(face, rows)
	vertex, bases := apex(face, facets)
	shares := make([]*lemma, len(bases))
	for k, i := range bases {
		unit := ratio.Quo(one, facets[i].slope.At(t.shape.Vertex(vertex)))
		shares[k], facets[i].slope = t.newSum().add(times(unit, facets[i].rest)).conclude(), facets[i].slope.Scaled(unit)
	}
	least, absurd := make([][]*lemma, len(bases)), make([]*lemma, len(bases))
	for k, i := range bases {
		least[k] = make([]*lemma, len(bases))
		left := slices.Clone(facets)
		for other, j := range bases {
			least[k][other] = t.assume(shares[other].form.Plus(minusOne, shares[k].form), nonnegative)
			left[j].rest = least[k][other]
		}
		absurd[k] = t.absurdity()
		absurd[k].justify = func() error {
			inner := t.pull(facets[i].vertices, left, append(slices.Clone(corners), corner{vertex: vertex, share: shares[k]}))
			return t.newSum().add(times(one, inner)).prove(absurd[k], one)
		}
	}
	return t.someIsLeast(least, slices.Clone(absurd))
}

// someIsLeast joins cases. absurd[i] rests on the assumptions least[i][j], that number i is at most number j.
// The last case is dropped from each other: if i is least but for the last, and not below that, then the last is least.
func (at site) someIsLeast(least [][]*lemma, absurd []*lemma) *lemma {
	for last := len(absurd) - 1; last > 0; last-- {
		for i := range last {
			beaten := at.refute(least[i][last], absurd[i])
			absurd[i] = absurd[last]
			for j := range last {
				premises := []*lemma{at.refute(least[last][j], absurd[i]), beaten}
				if j != i {
					premises = append(premises, least[i][j])
				}
				absurd[i] = at.clash(premises...)
			}
		}
	}
	return absurd[0]
}
