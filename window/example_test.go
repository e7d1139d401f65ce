package window_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"example.com/pliant/estimator"
	"example.com/pliant/window"
)

func Example() {
	w, err := window.New(window.Options{Axes: 1, Samples: 2})
	if err != nil {
		log.Fatal(err)
	}
	solver, err := estimator.NewSolver(estimator.Options{})
	if err != nil {
		log.Fatal(err)
	}
	// Under a steady force of 1, the specimen softens.
	for _, displacement := range []float64{2, 2, 4, 4} {
		if err := w.Push(time.Now(), []float64{1}, []float64{displacement}); err != nil {
			log.Fatal(err)
		}
		result, err := solver.Solve(context.Background(), w.Summary())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.1f\n", result.Compliance.At(0, 0))
	}
	// Output:
	// 2.0
	// 2.0
	// 3.0
	// 4.0
}
