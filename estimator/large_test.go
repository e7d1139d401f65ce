package estimator_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

// wantOptimal checks the optimality conditions on gonum, in the directions of X
// and scaled by their strengths. A plain gradient would hide the weak ones.
func wantOptimal(t *testing.T, x, b *mat.Dense, result *estimator.Result, symmetric bool, tolerance float64) {
	t.Helper()
	var svd mat.SVD
	var u, v mat.Dense
	svd.Factorize(x, mat.SVDThin)
	svd.UTo(&u)
	svd.VTo(&v)
	r, sigma := result.Rank, svd.Values(nil)
	n, m := x.Dims()
	kept := u.Slice(0, n, 0, r)
	a := product(kept.T(), result.Compliance, kept)
	image := product(kept.T(), b, v.Slice(0, m, 0, r))

	// The gradient is G = (AΣ − UᵀBV)Σ. These are Σ^½AΣ^½ and Σ^-½GΣ^-½.
	var answer, gradient mat.Dense
	answer.Apply(func(i, j int, a float64) float64 { return a * math.Sqrt(sigma[i]*sigma[j]) }, a)
	gradient.Apply(func(i, j int, a float64) float64 {
		return (a*sigma[j] - image.At(i, j)) * math.Sqrt(sigma[j]/sigma[i])
	}, a)
	if symmetric {
		gradient = *scaled(0.5, plus(&gradient, 1, gradient.T()))
	}
	limit := tolerance * norm(&gradient)
	if skew := norm(plus(&gradient, -1, gradient.T())); skew > limit {
		t.Errorf("the gradient has a skew part of %g, want at most %g", skew, limit)
	}
	if least := symmetricEigenvalues(&gradient)[0]; least < -limit {
		t.Errorf("the gradient has the eigenvalue %g, want at least %g", least, -limit)
	}
	part := plus(&answer, 1, answer.T())
	if slack := mat.Trace(product(&gradient, part)); math.Abs(slack) > limit*norm(part) {
		t.Errorf("⟨gradient, A⟩ = %g, want at most %g", slack, limit*norm(part))
	}
	wantPassive(t, result.Compliance)
}

func TestLargeRandomProblemIsSolved(t *testing.T) {
	x, b := synthetic(140, 150, 70)
	result := solve(t, x, b, estimator.Options{})
	wantOptimal(t, x, b, result, false, 1e-11)
}

// perturbed returns forces of which all but 8 directions have about the given strength.
func perturbed(n int, strength float64) (x, b *mat.Dense) {
	x, b = synthetic(n, n+10, 8)
	return plus(x, strength, gaussian(seeded(2), n, n+10)), b
}

// At this κ, gonum's own arithmetic is still exact enough to judge the answer.
func TestWidelySpreadForcesAreSolved(t *testing.T) {
	x, b := perturbed(24, 1e-4)
	for _, symmetric := range []bool{false, true} {
		result := solve(t, x, b, estimator.Options{Symmetric: symmetric})
		wantOptimal(t, x, b, result, symmetric, 1e-7)
	}
}

func TestForcesSpreadOverTenOrdersConvergeInFewSteps(t *testing.T) {
	for name, symmetric := range map[string]bool{"passive": false, "symmetric": true} {
		x, b := perturbed(24, 1e-8)
		result := solve(t, x, b, estimator.Options{RankTolerance: 1e-13, Symmetric: symmetric})
		if result.Rank != 24 || result.Optimality > 1e-11 || result.Iterations > 1500 {
			t.Errorf("%s: rank %d and optimality %g after %d steps; want 24, and 1e-11 within 1,500",
				name, result.Rank, result.Optimality, result.Iterations)
		}
	}
}
