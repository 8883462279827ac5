package curvature

import (
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// maxFactors is the most factors of a monomial.
const maxFactors = 32

// A node is what is known of a column on any domain.
type node struct {
	affine            *lifted.Form // the column in terms of the inputs, if it is affine
	monomial          monomial
	perspective       *perspective // nil unless the column is one
	perspectiveSought bool

	// A linear column is its level part, plus its blocks, plus the rest.
	level   lifted.Form // the constant and the affine columns
	blocks  []block     // the squares and products of affine columns
	rest    []lifted.Term
	quadric *quadric // the level part plus the blocks, once asked for
}

type block struct {
	quadratic.Block
	shape shape
}

// A monomial says that a column is a multiple, of the given sign, of a product of powers of other columns.
// Unless it is whole, that holds only where no factor is negative.
type monomial struct {
	sign    int
	factors []lifted.Term // the coefficients are the exponents
	whole   bool
}

func (f *Function) analyze() {
	f.nodes = make([]node, len(f.local.Columns))
	for j := range f.nodes {
		n, c := &f.nodes[j], &f.local.Columns[j]
		alone := lifted.Form{Terms: []lifted.Term{{Column: j, Coef: ratio.Int(1)}}, Const: ratio.Int(0)}
		switch c.Kind {
		case lifted.Variable:
			n.affine = &alone
		case lifted.Linear:
			f.sort(n, c.Form)
		}
		var ok bool
		if n.monomial, ok = f.monomialOf(c); !ok || len(n.monomial.factors) > maxFactors {
			n.monomial = monomial{1, alone.Terms, true}
		}
	}
}

func (f *Function) sort(n *node, form lifted.Form) {
	n.level.Const = form.Const
	squares := lifted.Form{Const: ratio.Int(0)}
	for _, t := range form.Terms {
		switch c := &f.local.Columns[t.Column]; {
		case f.nodes[t.Column].affine != nil:
			n.level.Terms = append(n.level.Terms, t)
		case quadratic.IsMonomial(c) && f.nodes[c.A].affine != nil && f.nodes[c.B].affine != nil:
			squares.Terms = append(squares.Terms, t)
		default:
			n.rest = append(n.rest, t)
		}
	}
	for _, b := range quadratic.Blocks(&f.local, squares) {
		var s shape
		if len(b.Columns) <= quadratic.MaxDense {
			s = shapeOf(b.Matrix(&f.local))
		}
		n.blocks = append(n.blocks, block{b, s})
	}
	if len(n.level.Terms) == len(form.Terms) {
		inputs := f.inInputs(form)
		n.affine = &inputs
	}
}

func shapeOf(q [][]*big.Rat) shape {
	switch {
	case linear.Semidefinite(q, 1):
		return convex
	case linear.Semidefinite(q, -1):
		return concave
	}
	return 0
}

// inInputs rewrites a form over affine columns as one over the inputs.
func (f *Function) inInputs(form lifted.Form) lifted.Form {
	constant := form.Const
	var terms []lifted.Term
	for _, t := range form.Terms {
		part := f.nodes[t.Column].affine.Scaled(t.Coef)
		constant, terms = ratio.Add(constant, part.Const), append(terms, part.Terms...)
	}
	return lifted.NewForm(constant, terms)
}

func (f *Function) monomialOf(c *lifted.Column) (m monomial, ok bool) {
	exponent := c.Exponent
	switch c.Kind {
	case lifted.Linear:
		if len(c.Form.Terms) != 1 || c.Form.Const.Sign() != 0 {
			return m, false
		}
		t := c.Form.Terms[0]
		m = f.nodes[t.Column].monomial
		m.sign *= t.Coef.Sign()
		return m, true
	case lifted.Product:
		a, b := f.nodes[c.A].monomial, f.nodes[c.B].monomial
		m = monomial{a.sign * b.sign, lifted.NewForm(nil, slices.Concat(a.factors, b.factors)).Terms, a.whole && b.whole}
		// Unless m is whole, a factor must stay listed for its sign to be looked at: sqrt(u²)/u is not 1.
		cancelled := slices.ContainsFunc(a.factors, func(t lifted.Term) bool {
			return !slices.ContainsFunc(m.factors, func(kept lifted.Term) bool { return kept.Column == t.Column })
		})
		return m, m.whole || !cancelled
	case lifted.Square:
		exponent = ratio.Int(2)
	case lifted.Power:
	default:
		return m, false
	}
	m = f.nodes[c.A].monomial
	if !exponent.IsInt() && m.sign < 0 {
		return m, false
	}
	if exponent.Num().Bit(0) == 0 {
		m.sign = 1
	}
	m.factors = lifted.Form{Terms: m.factors, Const: ratio.Int(0)}.Scaled(exponent).Terms
	m.whole = m.whole && exponent.IsInt()
	return m, true
}

// A quadric is (z - centre)'Q(z - centre) + value, where z lists some affine columns.
type quadric struct {
	columns []int
	q       [][]*big.Rat
	shape   shape
	centre  []*big.Rat
	value   *big.Rat // nil if the quadratic has no stationary point, or is too large
}

// quadricOf completes the square in a linear column's blocks and level part.
func (f *Function) quadricOf(n *node) *quadric {
	if n.quadric != nil {
		return n.quadric
	}
	k := &quadric{shape: convex | concave}
	n.quadric = k
	var all quadratic.Block
	for _, b := range n.blocks {
		k.shape &= b.shape
		all.Columns, all.Terms = append(all.Columns, b.Columns...), append(all.Terms, b.Terms...)
	}
	if len(n.blocks) == 0 || len(all.Columns) > quadratic.MaxDense {
		return k
	}
	slices.Sort(all.Columns)
	k.columns, k.q = all.Columns, all.Matrix(&f.local)
	half := slices.Repeat([]*big.Rat{ratio.Int(0)}, len(k.columns)) // the centre solves Q·z = half
	for _, t := range n.level.Terms {
		i, ok := slices.BinarySearch(k.columns, t.Column)
		if !ok {
			return k
		}
		half[i] = ratio.Quo(t.Coef, ratio.Int(-2))
	}
	if k.centre = solve(k.q, half); k.centre != nil {
		k.value = ratio.Sub(n.level.Const, dot(half, k.centre))
	}
	return k
}

// solve returns a solution of the square system a·z = b, or nil if there is none.
func solve(a [][]*big.Rat, b []*big.Rat) []*big.Rat {
	matrix := linear.Rows(a)
	rows, columns := linear.Independent(matrix, len(b), nil)
	factors, err := linear.Factor(linear.Submatrix(matrix, len(b), rows, columns))
	if err != nil {
		return nil
	}
	side := make([]*big.Rat, len(rows))
	for k, i := range rows {
		side[k] = b[i]
	}
	z := slices.Repeat([]*big.Rat{ratio.Int(0)}, len(b))
	for k, v := range factors.Solve(linear.Integers(side)).Rats() {
		z[columns[k]] = v
	}
	for i, row := range a {
		if ratio.Cmp(dot(row, z), b[i]) != 0 {
			return nil
		}
	}
	return z
}

// dot returns a·b. A nil entry of a is 0.
func dot(a, b []*big.Rat) *big.Rat {
	var total ratio.Sum
	for i, v := range a {
		if v != nil {
			total.AddProduct(v, b[i])
		}
	}
	return total.Rat()
}

// signOfSquares returns 1 if column j is a sum of squares of affine forms and a constant ≥ 0, -1 if it is the
// negative of one, and otherwise 0.
func (f *Function) signOfSquares(j int) int {
	n := &f.nodes[j]
	if len(n.blocks) == 0 || len(n.rest) > 0 {
		return 0
	}
	switch k := f.quadricOf(n); {
	case k.value == nil:
	case k.shape == convex && k.value.Sign() >= 0:
		return 1
	case k.shape == concave && k.value.Sign() <= 0:
		return -1
	}
	return 0
}

// inCone reports whether sign·Q has just one positive square, u², and the hull lies in one half of the cone in which
// that outweighs the others. There the root of sign·(z - centre)'Q(z - centre) is concave. A product of two
// nonnegative affine forms, multiplied out, is the case with one other square.
func (f *Function) inCone(k *quadric, sign int, hull Hull) bool {
	squares := linear.Squares(k.q)
	positive := func(s linear.Square) bool { return s.Weight.Sign() == sign }
	axis := slices.IndexFunc(squares, positive)
	if axis < 0 || slices.ContainsFunc(squares[axis+1:], positive) {
		return false
	}
	side, z := 0, make([]*big.Rat, len(k.columns))
	for _, x := range hull {
		for i, j := range k.columns {
			z[i] = ratio.Sub(f.nodes[j].affine.At(x), k.centre[i])
		}
		var total ratio.Sum
		for i, s := range squares {
			u := dot(s.Form, z)
			total.AddProduct(s.Weight, ratio.Mul(u, u))
			if i == axis && u.Sign() != 0 {
				if u.Sign() == -side {
					return false
				}
				side = u.Sign()
			}
		}
		if total.Sign() == -sign {
			return false
		}
	}
	return true
}
