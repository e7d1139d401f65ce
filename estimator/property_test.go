package estimator_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

// problem is a random problem of any shape and rank.
type problem struct {
	x, b    *mat.Dense
	n, rank int
	options estimator.Options
	random  *rand.Rand
}

// forAll checks a property on seeded problems. A failure names its seed.
func forAll(t *testing.T, property func(t *testing.T, p problem)) {
	for seed := range 300 {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := seeded(seed)
			n, m := 1+random.IntN(7), 1+random.IntN(30)
			if seed%10 == 0 {
				n += 8
			}
			rank := random.IntN(n + 1)
			x := forces(random, n, m, rank, math.Pow(10, 3*random.Float64()))
			a := gaussian(random, n, n)
			if seed%2 == 0 {
				a = specimen(random, n, 0.3*random.NormFloat64())
			}
			b := plus(product(a, x), math.Pow(10, -4*random.Float64()), gaussian(random, n, m))
			options := estimator.Options{Method: estimator.MinNorm}
			if seed%3 == 0 {
				options.Method = estimator.Cardano
			}
			property(t, problem{x, b, n, min(rank, m), options, random})
		})
	}
}

func TestEstimateIsPassive(t *testing.T) {
	forAll(t, func(t *testing.T, p problem) {
		for _, p.options.Symmetric = range []bool{false, true} {
			result := solve(t, p.x, p.b, p.options)
			wantPassive(t, result.Compliance)
			if result.Rank != p.rank || !result.Converged {
				t.Errorf("rank %d, want %d; optimality %g", result.Rank, p.rank, result.Optimality)
			}
		}
	})
}

// A minimises ‖AX − B‖ over the passive cone exactly when the gradient
// (AX − B)Xᵀ is symmetric, positive semidefinite and orthogonal to A.
func TestOptimalityConditionsHold(t *testing.T) {
	forAll(t, func(t *testing.T, p problem) {
		result := solve(t, p.x, p.b, p.options)
		a := result.Compliance
		residual := plus(product(a, p.x), -1, p.b)
		gradient := product(residual, p.x.T())
		limit := 1e-11 * norm(p.x) * (norm(p.b) + norm(a)*norm(p.x))
		if skew := norm(plus(gradient, -1, gradient.T())); skew > limit {
			t.Errorf("the gradient has a skew part of %g, above %g", skew, limit)
		}
		if least := symmetricEigenvalues(gradient)[0]; least < -limit {
			t.Errorf("the gradient has the eigenvalue %g", least)
		}
		if slack := mat.Trace(product(gradient.T(), a)); math.Abs(slack) > limit*norm(a) {
			t.Errorf("⟨gradient, A⟩ = %g", slack)
		}
		if want := norm(residual) / norm(p.b); math.Abs(result.RelativeError-want) > 1e-10 {
			t.Errorf("relative error %g, want %g", result.RelativeError, want)
		}
	})
}

func TestSymmetricOptimalityConditionsHold(t *testing.T) {
	forAll(t, func(t *testing.T, p problem) {
		result := solve(t, p.x, p.b, estimator.Options{Symmetric: true})
		a := result.Compliance
		wantClose(t, "Aᵀ", a.T(), a, 0)
		if warned(result, estimator.InfimumNotAttained) {
			return // see TestEpsilonSolution
		}
		gradient := product(plus(product(a, p.x), -1, p.b), p.x.T())
		limit := 1e-10 * norm(p.x) * (norm(p.b) + norm(a)*norm(p.x))
		if least := symmetricEigenvalues(gradient)[0]; least < -limit {
			t.Errorf("the gradient has the eigenvalue %g", least)
		}
		if slack := mat.Trace(product(gradient.T(), a)); math.Abs(slack) > limit*norm(a) {
			t.Errorf("⟨gradient, A⟩ = %g", slack)
		}
	})
}

// The minimisers form a convex set, so A is its point of least norm exactly when
// ⟨A, A′ − A⟩ ≥ 0 for every other minimiser A′. These are drawn near A.
func TestNormIsLeast(t *testing.T) {
	forAll(t, func(t *testing.T, p problem) {
		result := solve(t, p.x, p.b, estimator.Options{Factors: true})
		a, factors := result.Compliance, result.Factors
		cardano := solve(t, p.x, p.b, estimator.Options{Method: estimator.Cardano})
		if cardano.Norm < result.Norm*(1-1e-12) {
			t.Errorf("Cardano has norm %g, below %g", cardano.Norm, result.Norm)
		}
		if factors.F == nil || p.rank == p.n {
			return
		}
		inside := product(factors.U.T(), factors.U)
		for range 5 {
			// Change the root of the symmetric part outside U, then let the
			// skew part put the response to U back.
			change := gaussian(p.random, result.SymmetricRank, p.n)
			f := plus(factors.F, 1e-4*norm(factors.F), plus(change, -1, product(change, inside)))
			difference := plus(product(f.T(), f), -1, product(factors.F.T(), factors.F))
			coupling := product(difference, inside)
			difference = plus(difference, -1, plus(coupling, -1, coupling.T()))
			wantClose(t, "A′X", product(plus(a, 1, difference), p.x), product(a, p.x), 1e-8)
			if slope := mat.Trace(product(a.T(), difference)); slope < -1e-12*norm(a)*norm(a) {
				t.Fatalf("a minimiser of smaller norm exists: slope %g at norm %g", slope, norm(a))
			}
		}
	})
}

func TestRotatingTheDataRotatesTheEstimate(t *testing.T) {
	forAll(t, func(t *testing.T, p problem) {
		q := rotation(p.random, p.n)
		a := solve(t, p.x, p.b, p.options).Compliance
		rotated := solve(t, product(q, p.x), product(q, p.b), p.options).Compliance
		wantClose(t, "the rotated A", rotated, product(q, a, q.T()), 1e-8)
	})
}

func TestRescalingTheDataRescalesTheEstimate(t *testing.T) {
	forAll(t, func(t *testing.T, p problem) {
		force, displacement := math.Pow(10, 160*p.random.Float64()-80), math.Pow(10, 160*p.random.Float64()-80)
		x, b := scaled(force, p.x), scaled(displacement, p.b)
		a := solve(t, p.x, p.b, p.options).Compliance
		wantClose(t, "the rescaled A", scaled(force/displacement, solve(t, x, b, p.options).Compliance), a, 1e-8)
		streamed := newStream(t, p.n, 100, p.options).feed(x, b).Compliance
		wantClose(t, "the rescaled, streamed A", scaled(force/displacement, streamed), a, 1e-8)
	})
}

func TestFactorsMultiplyOut(t *testing.T) {
	forAll(t, func(t *testing.T, p problem) {
		p.options.Factors = true
		result := solve(t, p.x, p.b, p.options)
		a, f := mat.NewDense(p.n, p.n, nil), result.Factors
		if f.F != nil {
			a = product(f.F.T(), f.F)
		}
		if f.U != nil {
			half := product(f.N.T(), f.U)
			a = plus(a, 1, plus(half, -1, half.T()))
		}
		wantClose(t, "the product of the factors", a, result.Compliance, 1e-13)
	})
}

func TestDirectionsDiagonaliseTheForces(t *testing.T) {
	forAll(t, func(t *testing.T, p problem) {
		result := solve(t, p.x, p.b, p.options)
		u, excitation := result.Directions, mat.NewDiagDense(p.n, result.Excitation)
		wantClose(t, "U·UᵀU", product(u, u.T(), u), u, 1e-13)
		wantNear(t, "‖U‖²", norm(u)*norm(u), float64(p.n), 1e-13)
		wantClose(t, "XXᵀ", scaled(float64(result.Samples), product(u.T(), excitation, excitation, u)), product(p.x, p.x.T()), 1e-12)
	})
}

func TestSlidingEqualsAFreshSolve(t *testing.T) {
	for _, n := range []int{1, 3, 6} {
		for _, samples := range []int{20, 150} {
			for _, options := range []estimator.Options{{}, {FitOffset: true}, {Method: estimator.Cardano}} {
				t.Run(fmt.Sprintf("n=%d/m=%d/%s/offset=%t", n, samples, options.Method, options.FitOffset), func(t *testing.T) {
					checkSliding(t, n, samples, options)
				})
			}
		}
	}
}

// checkSliding raises the rank to n and lowers it to 0, while a full-scale
// reading of a 24-bit converter passes through each side.
func checkSliding(t *testing.T, n, samples int, options estimator.Options) {
	random := seeded(n + samples)
	a, q := specimen(random, n, -0.1), rotation(random, n)
	s, phase := newStream(t, n, samples, options), samples+10
	ranks := map[int]bool{}
	for i := range 2 * n * phase {
		push := gaussian(random, n, 1)
		rank := min(i/phase+1, 2*n-1-i/phase)
		clear(push.RawMatrix().Data[rank:])
		force := product(q, push).RawMatrix().Data
		displacement := plus(product(a, q, push), 0.01, gaussian(random, n, 1)).RawMatrix().Data
		if i == (n-1)*phase+3 {
			force[0] = 8388607
		}
		if i == (n-1)*phase+6 {
			displacement[n-1] = 8388607
		}

		sliding := s.update(force, displacement)
		x, b := s.window.Matrices()
		fresh := solve(t, x, b, options)
		ranks[sliding.Rank] = true
		if sliding.Rank != fresh.Rank {
			t.Fatalf("sample %d: rank %d, want %d", i, sliding.Rank, fresh.Rank)
		}
		// While such a reading is inside, the problem itself has κ ≈ 1e7.
		tolerance := 1e-9
		if max(mat.Max(x), mat.Max(b)) > 1e6 {
			tolerance = 1e-5
		}
		wantClose(t, fmt.Sprintf("sample %d: A", i), sliding.Compliance, fresh.Compliance, tolerance)
	}
	if len(ranks) != n+1 {
		t.Errorf("saw the ranks %v, want 0 to %d", ranks, n)
	}
}

func TestIllConditionedProblemsConverge(t *testing.T) {
	for seed := range 400 {
		random := seeded(seed)
		n := 2 + random.IntN(7)
		x := forces(random, n, 40, n-seed%2, math.Pow(10, 3+4*random.Float64()))
		b := plus(product(gaussian(random, n, n), x), math.Pow(10, -8*random.Float64()), gaussian(random, n, 40))
		result := solve(t, x, b, estimator.Options{Symmetric: seed%4 == 0})
		wantPassive(t, result.Compliance)
		if !result.Converged {
			t.Errorf("seed %d: optimality %g after %d iterations", seed, result.Optimality, result.Iterations)
		}
	}
}
