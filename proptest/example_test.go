package proptest_test

import (
	"context"
	"fmt"

	"github.com/leanovate/gopter"

	"example.org/certify/certify"
	"example.org/certify/exact/model"
	"example.org/certify/proptest"
)

// This solver forgets that variables are integers. The property finds that out, and shrinks the case.
func ExampleReferee_FindsOptimum() {
	solver := func(ctx context.Context, m *model.Model) (proptest.Answer, error) {
		relaxed := *m
		relaxed.Vars = nil
		for _, v := range m.Vars {
			relaxed.AddVar(model.Var{Name: v.Name, Lower: v.Lower, Upper: v.Upper})
		}
		return proptest.Certify(certify.Options{})(ctx, &relaxed)
	}
	property := proptest.Referee{}.FindsOptimum(solver, proptest.GenProblem(4, proptest.ClassMILP))
	result := property.Check(gopter.DefaultTestParametersWithSeed(1))

	smallest := result.Args[0].Arg.(proptest.Problem)
	fmt.Println(result.Status, len(smallest.Model.Vars) <= 2)
	// Output: FAILED true
}

func ExampleReferee_FindsVertices() {
	enumerator := func(ctx context.Context, p *certify.Polyhedron) (*certify.Polyhedron, error) {
		vertices, err := certify.Vertices(ctx, p, certify.PolyhedronOptions{})
		if err != nil {
			return nil, err
		}
		return vertices.Polyhedron(), nil
	}
	property := proptest.Referee{}.FindsVertices(enumerator, proptest.GenTrapPolyhedron(3))
	fmt.Println(property.Check(gopter.DefaultTestParametersWithSeed(1)).Status)
	// Output: PASSED
}
