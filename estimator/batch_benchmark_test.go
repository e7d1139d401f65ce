package estimator_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

// synthetic draws a problem as the paper does.
func synthetic(n, m, r int) (x, b *mat.Dense) {
	random := seeded(1)
	return product(gaussian(random, n, r), gaussian(random, r, m)), gaussian(random, n, m)
}

// largeExample returns the paper's 500×10000 problem of rank 10.
func largeExample() (x, b *mat.Dense) {
	x, b = mat.NewDense(500, 10000, nil), mat.NewDense(500, 10000, nil)
	x.Apply(func(i, j int, _ float64) float64 { return float64(max(10-max(i, j), 0)) }, x)
	b.Apply(func(i, j int, _ float64) float64 { return float64(max(i-j+1, 0)) }, b)
	return x, b
}

// BenchmarkBatch solves the paper's synthetic problems, and one of 512×512, once.
func BenchmarkBatch(b *testing.B) {
	for _, size := range [][3]int{{50, 70, 20}, {100, 100, 40}, {200, 200, 50}, {512, 512, 256}} {
		b.Run(fmt.Sprintf("%dx%d,r=%d", size[0], size[1], size[2]), func(b *testing.B) {
			x, y := synthetic(size[0], size[1], size[2])
			xt, yt := mat.DenseCopyOf(x.T()), mat.DenseCopyOf(y.T())
			ours := solve(b, x, y, estimator.Options{})
			b.Run("pliant", func(b *testing.B) {
				for b.Loop() {
					solve(b, x, y, estimator.Options{})
				}
			})
			b.Run("published", func(b *testing.B) {
				var theirs *mat.Dense
				for b.Loop() {
					theirs = new(baseline).solve(b, xt, yt)
				}
				wantClose(b, "the baseline's A", theirs, ours.Compliance, 1e-3)
			})
		})
	}
}

// BenchmarkLarge sets a whole solve of the large example against a thin SVD of
// its X alone. Since that X is mostly zeros, it does the same for a dense one.
func BenchmarkLarge(b *testing.B) {
	problems := map[string]func() (x, b *mat.Dense){
		"paper": largeExample,
		"dense": func() (x, b *mat.Dense) { return synthetic(500, 10000, 10) },
	}
	for _, name := range []string{"paper", "dense"} {
		b.Run(name, func(b *testing.B) {
			x, y := problems[name]()
			b.Run("pliant", func(b *testing.B) {
				for b.Loop() {
					solve(b, x, y, estimator.Options{})
				}
			})
			b.Run("svd", func(b *testing.B) {
				for b.Loop() {
					if !new(mat.SVD).Factorize(x, mat.SVDThin) {
						b.Fatal("the SVD failed")
					}
				}
			})
		})
	}
}
