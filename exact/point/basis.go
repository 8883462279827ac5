package point

import (
	"cmp"
	"slices"

	"example.org/certify/internal/trusted/dyadic"
	"example.org/certify/internal/trusted/existence"
	"example.org/certify/internal/trusted/lifted"
)

// A rank says how welcome a variable is in the basis. The lower, the more.
type rank uint8

const (
	basic     rank = iota // it is there already
	ordinary              // the rows are linear in it, once the parameters are fixed
	parameter             // it is in a function's argument, or in the factor of a product that is to be fixed
	onBound
)

const (
	// preferenceBits is by how many bits a pivot may fall short of its row's largest entry, for a better rank.
	preferenceBits = 8
	// dependenceBits is by how many bits elimination must shrink a row for it to count as dependent. Rows that are
	// dependent only where they hold differ by about as much as they are missed.
	dependenceBits = 28
)

// parameters marks some variables that, once fixed, make the active rows linear. Of a product it takes the factor that
// is in more of them or, with shares set, the one of smaller range.
func (t *trial) parameters(shares bool) []bool {
	columns := t.system.Columns[:t.system.Objective]
	needed := make([]bool, len(columns))
	for _, e := range t.rows {
		for _, term := range e.Terms {
			needed[term.Column] = needed[term.Column] || e.active
		}
	}
	cover := cover{t.restricted, make([]bool, len(columns))}
	var products []*lifted.Column
	partners := make([]int, len(columns))
	for j := len(columns) - 1; j >= t.system.Vars; j-- {
		switch c := &columns[j]; {
		case !needed[j]:
		case c.Kind == lifted.Product:
			products = append(products, c)
			for _, factor := range [2]int{c.A, c.B} {
				partners[factor]++
				for _, term := range t.restricted.Column(factor).Terms {
					needed[term.Column] = true
				}
			}
		default:
			cover.add(j)
		}
	}
	for _, c := range slices.Backward(products) {
		switch {
		case cover.has(c.A) || cover.has(c.B):
		case shares && t.isNarrower(c.B, c.A):
			cover.add(c.B)
		case shares && t.isNarrower(c.A, c.B), partners[c.A] >= partners[c.B]:
			cover.add(c.A)
		default:
			cover.add(c.B)
		}
	}
	return cover.atoms[:t.system.Vars]
}

// isNarrower reports whether column a is a bounded variable, and b is not or has bounds further apart.
func (t *trial) isNarrower(a, b int) bool {
	width := func(j int) dyadic.Number {
		if j >= len(t.variables) || t.variables[j].bounds[0].exact == nil || t.variables[j].bounds[1].exact == nil {
			return dyadic.Inf(1)
		}
		return distance(t.variables[j].bounds[0].near, t.variables[j].bounds[1].near)
	}
	return width(a).Cmp(width(b)) < 0
}

func (t *trial) rankVariables() {
	parameters := t.parameters(false)
	t.rank = make([]rank, t.system.Vars)
	for j := range t.rank {
		switch _, room := t.variables[j].nearestBound(t.near[j]); {
		case room.M == 0:
			t.rank[j] = onBound
		case parameters[j]:
			t.rank[j] = parameter
		default:
			t.rank[j] = ordinary
		}
	}
}

// A cover is a set of atoms that are constant once its variables are fixed.
type cover struct {
	*existence.Restriction
	atoms []bool
}

func (c cover) has(column int) bool {
	return !slices.ContainsFunc(c.Column(column).Terms, func(t lifted.Term) bool { return !c.atoms[t.Column] })
}

func (c cover) add(column int) {
	for _, t := range c.Column(column).Terms {
		if c.atoms[t.Column] {
			continue
		}
		c.atoms[t.Column] = true
		if term := &c.System.Columns[t.Column]; term.Kind != lifted.Variable {
			c.add(term.A)
			c.add(term.B)
		}
	}
}

// chooseBasis eliminates the active rows in order of precedence, and keeps those that are independent.
func (t *trial) chooseBasis(jet *existence.Jet) *existence.Elimination {
	var order []int
	slopes := make([][]existence.Span, len(t.rows))
	t.uses = make([]int, len(t.near))
	for i := range t.rows {
		if e := &t.rows[i]; e.active && len(e.Terms) > 0 {
			all, smooth := jet.Slopes(e.Words)
			if !smooth {
				continue
			}
			order, slopes[i] = append(order, i), slices.DeleteFunc(all, func(s existence.Span) bool { return t.pinned[s.Column] })
			for _, s := range slopes[i] {
				t.uses[s.Column]++
			}
		}
	}
	slices.SortStableFunc(order, func(i, k int) int {
		a, b := &t.rows[i], &t.rows[k]
		return cmp.Or(first(a.equal, b.equal), b.violated-a.violated, first(a.linear, b.linear), len(slopes[i])-len(slopes[k]))
	})
	weights := t.weights()
	factors := existence.NewElimination(len(t.near))
	t.basis = t.basis[:0]
	for _, i := range order {
		var least dyadic.Number // an entry must be above this not to be taken for 0
		for _, s := range slopes[i] {
			least = dyadic.Max(least, dyadic.MulUp(s.Reach(), weights[s.Column]))
		}
		least.E -= dependenceBits
		if j := factors.Add(slopes[i], func(left []existence.Entry) int { return t.choosePivot(left, weights, least) }); j >= 0 {
			t.basis = append(t.basis, pivot{i, j})
		}
	}
	for _, p := range t.basis {
		t.rank[p.variable] = basic
	}
	return factors
}

// first orders what is true before what is false.
func first(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// weights returns how far each variable can move: by its own size, unless a bound is nearer.
func (t *trial) weights() []dyadic.Number {
	weights := make([]dyadic.Number, len(t.near))
	for j, x := range t.near {
		if t.fixed[j] == nil {
			_, room := t.variables[j].nearestBound(x)
			weights[j] = dyadic.MulUp(scale(x), dyadic.Max(room, dyadic.Number{M: 1, E: -20}))
		}
	}
	return weights
}

// choosePivot returns the place of the best-ranked entry among the large ones, with the fewest uses, or -1.
func (t *trial) choosePivot(left []existence.Entry, weights []dyadic.Number, least dyadic.Number) int {
	size := func(e existence.Entry) dyadic.Number { return dyadic.MulUp(e.Value.Abs(), weights[e.Index]) }
	var large dyadic.Number
	for _, e := range left {
		large = dyadic.Max(large, size(e))
	}
	if large.Cmp(least) <= 0 {
		return -1
	}
	large.E -= preferenceBits
	best := -1
	for at, e := range left {
		if size(e).Cmp(large) < 0 {
			continue
		}
		if best < 0 {
			best = at
		}
		b := left[best]
		if cmp.Or(cmp.Compare(t.rank[e.Index], t.rank[b.Index]), t.uses[e.Index]-t.uses[b.Index], size(b).Cmp(size(e))) < 0 {
			best = at
		}
	}
	return best
}
