package export

import (
	"math/big"
	"slices"

	"example.org/certify/exact/linear"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// quotient returns the monomial by which the divisor must be multiplied to give the column, if there is one.
func (t *table) quotient(column, divisor int) (q int, divides bool) {
	wanted := t.factors[divisor]
	var others []int
	for _, j := range t.factors[column] {
		if len(wanted) > 0 && wanted[0] == j {
			wanted = wanted[1:]
		} else {
			others = append(others, j)
		}
	}
	if len(wanted) > 0 {
		return 0, false
	}
	return t.product(others...), true
}

func (t *table) product(columns ...int) int {
	product := t.one
	for _, j := range columns {
		product = t.times(product, j)
	}
	return product
}

func coefficientIn(f lifted.Form, column int) *big.Rat {
	if i, found := slices.BinarySearchFunc(f.Terms, column, func(t lifted.Term, j int) int { return t.Column - j }); found {
		return f.Terms[i].Coef
	}
	return zero
}

// eliminate adds multiples of an equality until no monomial of the sum is a multiple of one of its own.
func (s *sum) eliminate(equality *lemma, monomialOfIt int) {
	lead := ratio.Neg(coefficientIn(equality.form, monomialOfIt))
	s.cancelMultiples(monomialOfIt, func(k *big.Rat, q int) { s.add(times(ratio.Quo(k, lead), equality, monomial(q))) })
}

// cancelMultiples calls cancel for each term k·q·divisor of the sum, until none is left.
func (s *sum) cancelMultiples(divisor int, cancel func(k *big.Rat, q int)) {
	for again := true; again; {
		again = false
		for _, j := range s.support() {
			if q, divides := s.quotient(j, divisor); divides && s.coefficient(j).Sign() != 0 {
				cancel(s.coefficient(j), q)
				again = true
			}
		}
	}
}

// atoms lists the factors of all the sum's terms, with repetitions.
func (s *sum) atoms() (atoms []int) {
	for _, j := range s.support() {
		atoms = append(atoms, s.factors[j]...)
	}
	return atoms
}

// unfold replaces the chosen names by their definitions, wherever they occur and again within those.
func (s *sum) unfold(chosen func(name int) bool) {
	for {
		last := -1
		for _, atom := range s.atoms() {
			if atom > last && s.columns[atom].IsDefined() && chosen(atom) {
				last = atom
			}
		}
		if last < 0 {
			return
		}
		s.eliminate(s.definition(last), last)
	}
}

func (s *sum) unfoldNames(names ...int) {
	s.unfold(func(j int) bool { return slices.Contains(names, j) })
}

// A square is weight·root².
type square struct {
	weight *big.Rat
	root   lifted.Form
}

// squares writes a polynomial of degree 2 as a sum of squares. It returns the sign that all their weights have, or 0.
func (x *exporter) squares(f lifted.Form) (list []square, sign int) {
	list = x.decomposition(f)
	if len(list) > 0 {
		sign = list[0].weight.Sign()
	}
	if slices.ContainsFunc(list, func(q square) bool { return q.weight.Sign() != sign }) {
		return nil, 0
	}
	return list, sign
}

// decomposition is squares for weights of any sign.
func (x *exporter) decomposition(f lifted.Form) []square {
	key := string(f.Append(nil))
	list, known := x.decompositions[key]
	if !known {
		list = x.decompose(f)
		if len(x.decompositions) >= mostDecompositions {
			clear(x.decompositions)
		}
		x.decompositions[key] = list
	}
	return list
}

// mostDecompositions bounds the sums of squares that are remembered.
const mostDecompositions = 1 << 10

func (t *table) decompose(f lifted.Form) (list []square) {
	terms := append(slices.Clone(f.Terms), lifted.Term{Column: t.one, Coef: f.Const})
	if f.Const.Sign() == 0 && !slices.ContainsFunc(f.Terms, func(term lifted.Term) bool { return len(t.factors[term.Column]) == 1 }) {
		for _, block := range quadratic.Blocks(&lifted.System{Columns: t.columns}, f) {
			list = append(list, t.decomposeDense(block.Terms)...)
		}
		return list
	}
	return t.decomposeDense(terms)
}

// decomposeDense takes the constant 1 for one more variable, so that the polynomial is a quadratic form.
func (t *table) decomposeDense(terms []lifted.Term) (list []square) {
	twoFactors := func(column int) []int { return append(slices.Clone(t.factors[column]), t.one, t.one)[:2] }
	var variables []int
	for _, term := range terms {
		variables = append(variables, twoFactors(term.Column)...)
	}
	slices.Sort(variables)
	variables = slices.Compact(variables)
	matrix := make([][]*big.Rat, len(variables))
	for i := range matrix {
		matrix[i] = slices.Repeat([]*big.Rat{zero}, len(variables))
	}
	for _, term := range terms {
		factors := twoFactors(term.Column)
		i, _ := slices.BinarySearch(variables, factors[0])
		j, _ := slices.BinarySearch(variables, factors[1])
		matrix[i][j] = ratio.Add(matrix[i][j], half(term.Coef))
		matrix[j][i] = ratio.Add(matrix[j][i], half(term.Coef))
	}
	for _, q := range linear.Squares(matrix) {
		root := constant(zero)
		for i, k := range q.Form {
			if variables[i] == t.one {
				root.Const = k
			} else if k.Sign() != 0 {
				root.Terms = append(root.Terms, lifted.Term{Column: variables[i], Coef: k})
			}
		}
		list = append(list, square{q.Weight, root})
	}
	return list
}

// plus returns f + k·g, for any k.
func plus(f lifted.Form, k *big.Rat, g lifted.Form) lifted.Form {
	if k.Sign() == 0 {
		return f
	}
	return f.Plus(k, g)
}
