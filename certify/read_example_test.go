package certify_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"example.org/certify/certify"
)

func ExampleReadModel() {
	m, err := certify.ReadModel("../testdata/models/hoffman.mod", certify.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Name, "has", len(m.Rows), "rows, and", m.Vars[0].Name, ">=", m.Vars[0].Lower)
	// Output: hoffman has 3 rows, and x1 >= 1/2
}

// The LP format has only decimals, so the row is scaled to keep it exact.
func ExampleWriteModelTo() {
	const src = "var x >= 0; var y >= 0; maximize f: (x - y)^2; subject to c: x/3 + y <= 1;"
	m, err := certify.ReadModelFrom(strings.NewReader(src), "example.mod", certify.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	if err := certify.WriteModelTo(os.Stdout, m, certify.FormatLP); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Maximize
	//  obj: + [ + 2 x^2 - 4 x * y + 2 y^2 ] / 2
	// Subject To
	//  c: + x + 3 y <= 3
	// End
}
