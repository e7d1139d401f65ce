package estimator_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

func TestSoftAxesDoNotHideAPoorFitOnAStiffOne(t *testing.T) {
	random := seeded(1)
	x := gaussian(random, 3, 500)
	b := plus(product(mat.NewDiagDense(3, []float64{1, 1, 0.02}), x), 0.01, gaussian(random, 3, 500))

	result := solve(t, x, b, estimator.Options{})

	if result.RelativeError > 0.05 {
		t.Fatalf("the relative error is %v, want a fit that looks good as a whole", result.RelativeError)
	}
	if w := result.Warnings; len(w) != 1 || w[0].Code != estimator.PoorFit || w[0].Axis != 2 {
		t.Errorf("got %v, want poor_fit on axis 2", w)
	}
}

func TestAReversedSignShowsInAShortCurvedTest(t *testing.T) {
	const samples, slack = 30, 10
	x, b := mat.NewDense(1, samples, nil), mat.NewDense(1, samples, nil)
	for k := range samples {
		stretch := float64(max(k+1-slack, 0))
		x.Set(0, k, -0.1*stretch*stretch)
		b.Set(0, k, 0.1*float64(k+1))
	}

	result := solve(t, x, b, estimator.Options{FitOffset: true})

	isReversed := func(w estimator.Warning) bool { return w.Code == estimator.ForceSignReversed }
	if !slices.ContainsFunc(result.Warnings, isReversed) {
		t.Errorf("got %v, want force_sign_reversed", result.Warnings)
	}
}
