package model_test

import (
	"fmt"
	"math/big"

	"example.org/certify/exact/model"
)

// Minimize -x² - y over x, y ≥ 0 with x + y ≤ 1/3.
func ExampleModel_Validate() {
	var m model.Model
	x := m.AddVar(model.Var{Name: "x", Lower: new(big.Rat)})
	y := m.AddVar(model.Var{Name: "y", Lower: new(big.Rat)})
	m.Objective = model.Neg(model.Sum(model.Square(x), y))
	m.Rows = append(m.Rows, model.Row{Name: "budget", Body: model.Sum(x, y), Upper: big.NewRat(1, 3)})
	fmt.Println(m.Validate())

	m.Rows[0].Body = model.Sum(x, model.Variable(2))
	fmt.Println(m.Validate())
	// Output:
	// <nil>
	// row "budget": the variable index 2 is out of range: the model has 2 variables
}
