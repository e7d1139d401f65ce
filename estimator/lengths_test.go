package estimator_test

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

// With lengths, the answer is by definition that of the weighted problem, mapped back.
func TestLengthsPoseTheWeightedProblem(t *testing.T) {
	lengths := []float64{1, 1, 1, 0.05, 0.05, 0.05}
	s, inverse := mat.NewDiagDense(6, lengths), mat.NewDiagDense(6, []float64{1, 1, 1, 20, 20, 20})
	for seed := range 12 {
		random, options := seeded(seed), estimator.Options{FitOffset: seed%2 == 0, Factors: true}
		weightedX := forces(random, 6, 80, 6-seed%3, 10)
		weightedB := plus(product(specimen(random, 6, float64(seed%4)-1), weightedX), 0.01, gaussian(random, 6, 80))
		want, err := estimator.Solve(t.Context(), weightedX, weightedB, options)
		if err != nil {
			t.Fatal(err)
		}

		x, b := product(s, weightedX), product(inverse, weightedB)
		untouched := mat.DenseCopyOf(x)
		var summary estimator.Summary
		for j := range 80 {
			if err := summary.Append(mat.Col(nil, j, x), mat.Col(nil, j, b)); err != nil {
				t.Fatal(err)
			}
		}
		options.Lengths = lengths
		batch, err := estimator.Solve(t.Context(), x, b, options)
		if err != nil || !mat.Equal(x, untouched) {
			t.Fatalf("seed %d: X was changed, or %v", seed, err)
		}
		solver, _ := estimator.NewSolver(options)
		streamed, err := solver.Solve(t.Context(), &summary)
		if err != nil {
			t.Fatal(err)
		}

		for _, got := range []*estimator.Result{batch, streamed} {
			f := got.Factors
			same := mat.EqualApprox(product(s, got.Compliance, s), want.Compliance, 1e-9) &&
				mat.EqualApprox(plus(plus(product(f.F.T(), f.F), 1, product(f.N.T(), f.U)), -1, product(f.U.T(), f.N)), got.Compliance, 1e-9) &&
				floats.EqualApprox([]float64{got.Norm, got.RelativeError}, []float64{want.Norm, want.RelativeError}, 1e-9) &&
				got.Rank == want.Rank && (got.Stiffness == nil) == (want.Stiffness == nil)
			if got.Rank == 6 {
				same = same && mat.EqualApprox(product(s, got.StandardError, s), want.StandardError, 1e-9)
			}
			if got.Stiffness != nil {
				same = same && mat.EqualApprox(product(inverse, got.Stiffness, inverse), want.Stiffness, 1e-6)
			}
			if options.FitOffset {
				same = same && floats.EqualApprox(floats.MulTo(make([]float64, 6), got.Offset, lengths), want.Offset, 1e-9)
			}
			if !same {
				t.Errorf("seed %d:\n got %+v\nwant %+v", seed, got, want)
			}
		}
	}
}

func TestBadLengthsAreErrors(t *testing.T) {
	x := mat.NewDense(2, 1, []float64{1, 2})
	for want, lengths := range map[string][]float64{"length is 0": {1, 0}, "1 characteristic lengths for 2 axes": {1}} {
		if _, err := estimator.Solve(t.Context(), x, x, estimator.Options{Lengths: lengths}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gave %v", lengths, err)
		}
	}
}
