package export

import (
	"fmt"
	"math/big"
	"slices"

	"example.org/certify/internal/trusted/function"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
)

// A table holds the proof's columns, and after them any that the expansion needs. Each column is a monomial: an atom,
// a product of atoms, or the constant 1. So a form over columns is a polynomial over atoms.
type table struct {
	system  *lifted.System
	columns []lifted.Column
	factors [][]int // by column: its atoms in increasing order; an atom is its own
	proved  int     // how many columns the proof has
	one     int     // the monomial of no atom
	helpers []int   // the columns of the variables that the lifting removed
	origins map[int]int

	ordinals  map[int]int // of each product among the proof's, which is how a step's planes are listed
	products  map[pair]int
	monomials map[string]int // by their factors
	atoms     map[string]int // the names and applications, by their definitions
}

// A pair is two columns in one word, which a map finds fastest.
type pair uint64

func pairOf(a, b int) pair { return pair(min(a, b))<<32 | pair(max(a, b)) }

func newTable(system *lifted.System, definitions []lifted.Column) *table {
	t := &table{
		system: system, origins: map[int]int{}, ordinals: map[int]int{},
		products: map[pair]int{}, monomials: map[string]int{}, atoms: map[string]int{},
	}
	for j, c := range slices.Concat(system.Columns, definitions) {
		if j < system.Vars {
			t.origins[j] = system.Origin(j)
		}
		if c.Kind == lifted.Product {
			t.ordinals[j] = len(t.ordinals)
		}
		if c.Kind == lifted.Square || c.Kind == lifted.Product {
			t.addMonomial(c, []int{c.A, c.B})
		} else {
			t.addAtom(c)
		}
	}
	t.proved = len(t.columns)
	t.one = t.addMonomial(lifted.Column{Kind: lifted.Product}, nil)
	for _, h := range system.Helpers() {
		j := t.addAtom(lifted.Column{Kind: lifted.Variable})
		t.helpers, t.origins[j] = append(t.helpers, j), h.Index
	}
	return t
}

func (t *table) addAtom(c lifted.Column) int {
	j := len(t.columns)
	t.columns, t.factors = append(t.columns, c), append(t.factors, []int{j})
	if c.Function != nil || c.Kind == lifted.Linear && len(c.Form.Terms) == 1 && j < t.system.Objective {
		t.atoms[atomKey(c)] = j
	}
	return j
}

func (t *table) addMonomial(c lifted.Column, factors []int) int {
	j := len(t.columns)
	t.columns, t.factors = append(t.columns, c), append(t.factors, factors)
	if len(factors) == 2 {
		t.products[pairOf(factors[0], factors[1])] = j
	} else {
		t.monomials[fmt.Sprint(factors)] = j
	}
	return j
}

func atomKey(c lifted.Column) string {
	if c.Function == nil {
		return string(c.Form.Append(nil))
	}
	return fmt.Sprint(c.Function.Name, c.A, c.Exponent)
}

func (t *table) atom(c lifted.Column) int {
	key := atomKey(c)
	j, known := t.atoms[key]
	if !known {
		j = t.addAtom(c)
		t.atoms[key] = j
	}
	return j
}

// name returns a base column that equals f.
func (t *table) name(f lifted.Form) int {
	if len(f.Terms) == 1 && f.Terms[0].Column == t.one {
		f = constant(ratio.Add(f.Const, f.Terms[0].Coef))
	}
	if len(f.Terms) == 1 && f.Const.Sign() == 0 && ratio.IsOne(f.Terms[0].Coef) && t.columns[f.Terms[0].Column].IsBase() {
		return f.Terms[0].Column
	}
	return t.atom(lifted.Column{Kind: lifted.Linear, Form: f})
}

// apply returns the column of a function of a base column.
func (t *table) apply(f *function.Function, argument int) int {
	if f == function.Square {
		return t.times(argument, argument)
	}
	return t.atom(lifted.Applied(f, argument))
}

// times returns the column of the product of two columns.
func (t *table) times(a, b int) int {
	switch {
	case a == t.one:
		return b
	case b == t.one:
		return a
	}
	key := pairOf(a, b)
	if j, known := t.products[key]; known {
		return j
	}
	factors := slices.Concat(t.factors[a], t.factors[b])
	slices.Sort(factors)
	if len(factors) == 2 {
		return t.addMonomial(lifted.Monomial(a, b), factors)
	}
	j, known := t.monomials[fmt.Sprint(factors)]
	if !known {
		j = t.addMonomial(lifted.Column{Kind: lifted.Product}, factors)
	}
	t.products[key] = j
	return j
}

// isWhole reports whether a column of the model takes only integer values.
func (t *table) isWhole(j int) bool {
	switch c := &t.columns[j]; {
	case c.IsBase():
		return c.Integer
	case c.Kind == lifted.Product:
		return t.isWhole(c.A) && t.isWhole(c.B)
	default:
		return c.Function.Whole || c.Function.KeepsIntegers && t.isWhole(c.A)
	}
}

var zero, one, minusOne = ratio.Int(0), ratio.Int(1), ratio.Int(-1)

func constant(c *big.Rat) lifted.Form { return lifted.Form{Const: c} }

// affine returns k·column + c.
func affine(k *big.Rat, column int, c *big.Rat) lifted.Form {
	if k.Sign() == 0 {
		return constant(c)
	}
	return lifted.Form{Terms: []lifted.Term{{Column: column, Coef: k}}, Const: c}
}

func single(column int) lifted.Form { return affine(one, column, zero) }

func shifted(f lifted.Form, c *big.Rat) lifted.Form {
	return lifted.Form{Terms: f.Terms, Const: ratio.Add(f.Const, c)}
}

func abs(r *big.Rat) *big.Rat {
	if r.Sign() < 0 {
		return ratio.Neg(r)
	}
	return r
}

func sign(r *big.Rat) *big.Rat { return ratio.Int(int64(r.Sign())) }

func half(r *big.Rat) *big.Rat { return ratio.Mul(r, big.NewRat(1, 2)) }
