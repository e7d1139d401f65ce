package estimator_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

func ExampleSolve() {
	// Three pushes along the first of two axes, one a column.
	forces := mat.NewDense(2, 3, []float64{1, 2, 3, 0, 0, 0})
	displacements := mat.NewDense(2, 3, []float64{2, 4, 6, 0.5, 1, 1.5})

	result, err := estimator.Solve(context.Background(), forces, displacements, estimator.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("rank", result.Rank)
	fmt.Printf("measured: %.3f\n", mat.Col(nil, 0, result.Compliance))
	// Output:
	// rank 1
	// measured: [2.000 0.500]
}
