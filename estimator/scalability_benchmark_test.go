//go:build unix

package estimator_test

import (
	"fmt"
	"syscall"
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
			timeSolves(b, x, y, estimator.Options{})
		})
		b.Run(fmt.Sprint("triangular/", n), func(b *testing.B) {
			x, y := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
			x.Apply(func(i, j int, _ float64) float64 { return float64(max(n/2-max(i, j), 0)) }, x)
			y.Apply(func(i, j int, _ float64) float64 { return float64(max(i-j+1, 0)) }, y)
			timeSolves(b, x, y, estimator.Options{})
		})
	}
}

// BenchmarkUntruncated solves one of the paper's perturbed problems with every
// direction kept, so that the forces span ten orders of magnitude.
func BenchmarkUntruncated(b *testing.B) {
	x, y := synthetic(100, 100, 40)
	timeSolves(b, plus(x, 1e-8, gaussian(seeded(2), 100, 100)), y, estimator.Options{RankTolerance: 1e-300})
}

// timeSolves also reports the processor's time, which other programs disturb less.
func timeSolves(b *testing.B, x, y *mat.Dense, options estimator.Options) {
	var result *estimator.Result
	before := processorSeconds(b)
	for b.Loop() {
		result = solve(b, x, y, options)
	}
	b.ReportMetric((processorSeconds(b)-before)/float64(b.N), "cpu-s/op")
	b.Logf("norm %.12g, relative error %.12g, optimality %.1g after %d steps",
		result.Norm, result.RelativeError, result.Optimality, result.Iterations)
}

func processorSeconds(b *testing.B) float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
