package estimator_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

func TestMethodsAgreeAtFullRank(t *testing.T) {
	for _, symmetric := range []bool{false, true} {
		x, b := synthetic(5, 30, 5)
		want := solve(t, x, b, estimator.Options{Symmetric: symmetric})
		for _, method := range estimator.Methods() {
			result := solve(t, x, b, estimator.Options{Method: method, Symmetric: symmetric})
			wantClose(t, string(method), result.Compliance, want.Compliance, 1e-3)
			wantPassive(t, result.Compliance)
			if !result.Converged || !result.ConstraintActive || result.SymmetricRank != want.SymmetricRank {
				t.Errorf("%s: got %+v", method, result)
			}
		}
	}
}

func TestMethodsFitAlikeButDifferInNorm(t *testing.T) {
	x, b := synthetic(12, 20, 5)
	x = plus(x, 1e-6, gaussian(seeded(2), 12, 20))
	results := map[estimator.Method]*estimator.Result{}
	for _, method := range estimator.Methods() {
		result := solve(t, x, b, estimator.Options{Method: method, RankTolerance: 1e-4})
		results[method] = result
		wantPassive(t, result.Compliance)
		wantNear(t, string(method)+" γ̃", result.Truncation.Residual, results[estimator.MinNorm].Truncation.Residual, 1e-7)
		if result.Rank != 5 || warned(result, estimator.InfimumNotAttained) != (method == estimator.ANFGM) {
			t.Errorf("%s: rank %d, warnings %v", method, result.Rank, result.Warnings)
		}
	}
	least, cardano, fgm, anfgm := results[estimator.MinNorm], results[estimator.Cardano], results[estimator.FGM], results[estimator.ANFGM]
	if !(least.Norm < cardano.Norm && cardano.Norm < fgm.Norm && 1e4*fgm.Norm < anfgm.Norm) {
		t.Errorf("the norms %g, %g, %g, %g are out of order", least.Norm, cardano.Norm, fgm.Norm, anfgm.Norm)
	}
}

// The gradient method's steps become short long before it arrives.
func TestAStalledMethodSaysSo(t *testing.T) {
	random := seeded(1)
	x := forces(random, 3, 30, 3, 1e6)
	b := product(specimen(random, 3, -0.2), x)
	for _, method := range estimator.Methods() {
		result := solve(t, x, b, estimator.Options{Method: method})
		stalls := method == estimator.FGM || method == estimator.ANFGM
		if result.Converged == stalls || warned(result, estimator.NotConverged) != stalls {
			t.Errorf("%s: converged %t, warnings %v", method, result.Converged, result.Warnings)
		}
	}
}

// Pushed along x, this specimen moves only along y. The symmetric matrices
// [δ 1; 1 1/δ] fit ever better as δ falls, but there is no best one.
func TestEpsilonSolution(t *testing.T) {
	x, b := mat.NewDense(2, 1, []float64{1, 0}), mat.NewDense(2, 1, []float64{0, 1})
	for _, epsilon := range []float64{1e-4, 1e-8} {
		result := solve(t, x, b, estimator.Options{Symmetric: true, Epsilon: epsilon})
		delta := math.Sqrt(epsilon) / 4
		wantClose(t, "A", result.Compliance, mat.NewDense(2, 2, []float64{delta, 1, 1, 1 / delta}), 1e-12)
		if !warned(result, estimator.InfimumNotAttained) {
			t.Error("no warning")
		}
	}

	forAll(t, func(t *testing.T, p problem) {
		loose := solve(t, p.x, p.b, estimator.Options{Symmetric: true, Epsilon: 1e-3})
		tight := solve(t, p.x, p.b, estimator.Options{Symmetric: true, Epsilon: 1e-6})
		if excess := (loose.RelativeError - tight.RelativeError) * (loose.RelativeError + tight.RelativeError); excess < -1e-9 || excess > 1e-3 {
			t.Errorf("ε = 1e-3 costs %g", excess)
		}
	})
}

func TestTruncationBoundsHold(t *testing.T) {
	for seed := range 50 {
		random := seeded(seed)
		x := forces(random, 6, 30, 6, 1e3)
		b := plus(product(specimen(random, 6, -0.1), x), 1e-3, gaussian(random, 6, 30))
		full, cut := solve(t, x, b, estimator.Options{}), solve(t, x, b, estimator.Options{RankTolerance: 0.03})

		kept := cut.Directions.Slice(0, cut.Rank, 0, 6)
		truncated := product(kept.T(), kept, x)
		wantNear(t, "ξ", cut.Truncation.Dropped, norm(plus(x, -1, truncated)), 1e-10)
		wantNear(t, "γ̃", cut.Truncation.Residual, norm(plus(product(cut.Compliance, truncated), -1, b)), 1e-10)
		lower, upper := cut.TruncationBounds(full.Norm)
		if best := full.RelativeError * norm(b); cut.Rank == 6 || best < lower || best > upper {
			t.Errorf("seed %d: rank %d; γ = %g lies outside [%g, %g]", seed, cut.Rank, best, lower, upper)
		}
	}
}
