package estimator_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

// BenchmarkScalability solves the two problems of the paper's scalability test,
// with m = n and r = n/2. It also logs the answer's norm and error, so that this
// file can be copied into another version to compare times and answers.
func BenchmarkScalability(b *testing.B) {
	for _, n := range []int{512, 768, 1024} {
		b.Run(fmt.Sprint("random/", n), func(b *testing.B) {
			x, y := synthetic(n, n, n/2)
			timeSolves(b, x, y)
		})
		b.Run(fmt.Sprint("triangular/", n), func(b *testing.B) {
			x, y := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
			x.Apply(func(i, j int, _ float64) float64 { return float64(max(n/2-max(i, j), 0)) }, x)
			y.Apply(func(i, j int, _ float64) float64 { return float64(max(i-j+1, 0)) }, y)
			timeSolves(b, x, y)
		})
	}
}

func timeSolves(b *testing.B, x, y *mat.Dense) {
	var result *estimator.Result
	for b.Loop() {
		result = solve(b, x, y, estimator.Options{})
	}
	b.Logf("norm %.12g, relative error %.12g, optimality %.1g", result.Norm, result.RelativeError, result.Optimality)
}
