package estimator_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

// These helpers work in complex arithmetic, so that they share nothing with the real form.

func complexMatrix(rows, cols int, element func(i, j int) complex128) *mat.CDense {
	m := mat.NewCDense(rows, cols, nil)
	for i := range rows {
		for j := range cols {
			m.Set(i, j, element(i, j))
		}
	}
	return m
}

func complexGaussian(random *rand.Rand, rows, cols int) *mat.CDense {
	return complexMatrix(rows, cols, func(int, int) complex128 {
		return complex(random.NormFloat64(), random.NormFloat64())
	})
}

func asComplex(m *mat.Dense) *mat.CDense {
	rows, cols := m.Dims()
	return complexMatrix(rows, cols, func(i, j int) complex128 { return complex(m.At(i, j), 0) })
}

func complexProduct(a, b mat.CMatrix) *mat.CDense {
	rows, depth := a.Dims()
	_, cols := b.Dims()
	return complexMatrix(rows, cols, func(i, j int) (sum complex128) {
		for k := range depth {
			sum += a.At(i, k) * b.At(k, j)
		}
		return sum
	})
}

// complexPlus returns a + factor·b.
func complexPlus(a mat.CMatrix, factor complex128, b mat.CMatrix) *mat.CDense {
	rows, cols := a.Dims()
	return complexMatrix(rows, cols, func(i, j int) complex128 { return a.At(i, j) + factor*b.At(i, j) })
}

func complexNorm(m *mat.CDense) float64 { return cmplxs.Norm(m.RawCMatrix().Data, 2) }

// isSemidefinite reports whether m + mᴴ + slack·I has a Cholesky factor.
func isSemidefinite(m *mat.CDense, slack float64) bool {
	h := complexPlus(m, 1, m.H())
	n, _ := h.Dims()
	for k := range n {
		pivot := real(h.At(k, k)) + slack
		if !(pivot > 0) {
			return false
		}
		for i := k + 1; i < n; i++ {
			for j := k + 1; j < n; j++ {
				h.Set(i, j, h.At(i, j)-h.At(i, k)*h.At(k, j)/complex(pivot, 0))
			}
		}
	}
	return true
}

// unitary returns a reflection whose rows are turned by random phases.
func unitary(random *rand.Rand, n int) *mat.CDense {
	v := complexGaussian(random, n, 1)
	outer := complexProduct(v, v.H())
	square := complex(math.Pow(complexNorm(v), 2), 0)
	phases := complexGaussian(random, n, 1)
	return complexMatrix(n, n, func(i, j int) complex128 {
		element := -2 * outer.At(i, j) / square
		if i == j {
			element++
		}
		return element * cmplx.Rect(1, cmplx.Phase(phases.At(i, 0)))
	})
}

func solveComplex(t *testing.T, x, b mat.CMatrix, options estimator.Options) *estimator.ComplexResult {
	t.Helper()
	result, err := estimator.SolveComplex(t.Context(), x, b, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func wantCloseComplex(t *testing.T, what string, got mat.CMatrix, want *mat.CDense, tolerance float64) {
	t.Helper()
	if distance := complexNorm(complexPlus(got, -1, want)); !(distance <= tolerance*complexNorm(want)) {
		t.Fatalf("%s is off by %.3g of its norm; want at most %.3g", what, distance/complexNorm(want), tolerance)
	}
}

func TestComplexOptimalityConditionsHold(t *testing.T) {
	for seed := range 100 {
		random := seeded(seed)
		n := 1 + random.IntN(7)
		m := 1 + random.IntN(20)
		rank := 1 + random.IntN(n)
		x := complexProduct(complexGaussian(random, n, rank), complexGaussian(random, rank, m))
		b := complexGaussian(random, n, m)
		result := solveComplex(t, x, b, estimator.Options{})

		a := result.Compliance
		residual := complexPlus(complexProduct(a, x), -1, b)
		gradient := complexProduct(residual, x.H())
		limit := 1e-11 * complexNorm(x) * (complexNorm(b) + complexNorm(a)*complexNorm(x))
		slack := real(cmplxs.Dot(gradient.RawCMatrix().Data, a.RawCMatrix().Data))
		switch {
		case !isSemidefinite(a, 1e-13*(1+complexNorm(a))):
			t.Errorf("seed %d: A is not passive", seed)
		case complexNorm(complexPlus(gradient, -1, gradient.H())) > limit || !isSemidefinite(gradient, limit):
			t.Errorf("seed %d: the gradient is not Hermitian and semidefinite", seed)
		case math.Abs(slack) > limit*complexNorm(a):
			t.Errorf("seed %d: ⟨gradient, A⟩ = %g, want 0", seed, slack)
		case result.Rank != min(rank, m) || result.Samples != m || !result.Converged:
			t.Errorf("seed %d: got %+v, want rank %d from %d samples, converged", seed, result, min(rank, m), m)
		case math.Abs(result.RelativeError-complexNorm(residual)/complexNorm(b)) > 1e-10:
			t.Errorf("seed %d: the relative error %g is not that of A", seed, result.RelativeError)
		}
	}
}

// Turning the axes by Q and the samples by R turns the answer of least norm into QAQᴴ.
// In its real form, every eigenvalue of such a problem is double, which tries the eigensolver too.
func TestComplexAnswerIsTheRealOneInTurnedAxes(t *testing.T) {
	for seed := range 600 {
		random := seeded(seed)
		n := 1 + random.IntN(6)
		x, b := forces(random, n, 12, 1+random.IntN(n), 10), gaussian(random, n, 12)
		options := estimator.Options{Method: estimator.Methods()[seed%2]}
		want := solve(t, x, b, options)

		q, r := unitary(random, n), unitary(random, 12)
		turn := func(m *mat.Dense, right mat.CMatrix) *mat.CDense {
			return complexProduct(complexProduct(q, asComplex(m)), right)
		}
		got := solveComplex(t, turn(x, r), turn(b, r), options)
		limit := 1e-11 * norm(b) / norm(x) // A itself may be zero
		distance := complexNorm(complexPlus(got.Compliance, -1, turn(want.Compliance, q.H())))
		if distance > limit || math.Abs(got.Norm-want.Norm) > limit {
			t.Errorf("seed %d: A is %g from QAQᴴ; its norm is %g, want %g", seed, distance, got.Norm, want.Norm)
		}
		wantNear(t, "the strongest excitation", got.Excitation[0], want.Excitation[0], 1e-12)
		if got.SymmetricRank != want.SymmetricRank {
			t.Errorf("seed %d: symmetric rank %d, want %d", seed, got.SymmetricRank, want.SymmetricRank)
		}
	}
}

func TestComplexDirectionsOfEqualStrengthAreOrthonormal(t *testing.T) {
	x := unitary(seeded(1), 5)
	u := solveComplex(t, x, x, estimator.Options{}).Directions
	wantCloseComplex(t, "UUᴴ", complexProduct(u, u.H()), complexProduct(x, x.H()), 1e-12)
}

func TestComplexDirectionIsThatOfTheForce(t *testing.T) {
	x := mat.NewCDense(2, 1, []complex128{4i, -3})
	result := solveComplex(t, x, x, estimator.Options{})
	wantCloseComplex(t, "u", result.Directions.Slice(0, 1, 0, 2), mat.NewCDense(1, 2, []complex128{0.8, 0.6i}), 1e-15)
}

func TestComplexOffsetAndStiffnessAreRecovered(t *testing.T) {
	a := mat.NewCDense(2, 2, []complex128{2 - 1i, 0.3i, 0.1, 1 + 0.5i})
	offset := []complex128{5 - 2i, 1i}
	x := complexGaussian(seeded(1), 2, 9)
	b := complexPlus(complexProduct(a, x), 1, complexMatrix(2, 9, func(i, _ int) complex128 { return offset[i] }))
	result := solveComplex(t, x, b, estimator.Options{FitOffset: true, Lengths: []float64{1, 0.1}})
	wantCloseComplex(t, "A", result.Compliance, a, 1e-12)
	wantCloseComplex(t, "c", mat.NewCDense(2, 1, result.Offset), mat.NewCDense(2, 1, offset), 1e-12)
	wantCloseComplex(t, "AA⁻¹A", complexProduct(complexProduct(a, result.Stiffness), a), a, 1e-12)
}

func TestComplexSymmetricMeansHermitian(t *testing.T) {
	x, b := complexGaussian(seeded(1), 3, 9), complexGaussian(seeded(2), 3, 9)
	a := solveComplex(t, x, b, estimator.Options{Symmetric: true}).Compliance
	wantCloseComplex(t, "Aᴴ", a.H(), a, 0)
}

func TestComplexNoiseFloorIsAnRMSMagnitude(t *testing.T) {
	x := mat.NewCDense(1, 2, []complex128{3 + 4i, -5i})
	for floor, want := range map[float64]int{4.99: 1, 5.01: 0} {
		if got := solveComplex(t, x, x, estimator.Options{NoiseFloor: floor}).Rank; got != want {
			t.Errorf("forces of 5 over a floor of %v have rank %d, want %d", floor, got, want)
		}
	}
}

func TestComplexInputIsChecked(t *testing.T) {
	good := mat.NewCDense(1, 2, []complex128{1, 1i})
	for want, b := range map[string]mat.CMatrix{
		"B is nil":              (*mat.CDense)(nil),
		"B is empty":            &mat.CDense{},
		"X is 1×2 and B is 2×1": good.H(),
		"in row 1, column 2":    mat.NewCDense(1, 2, []complex128{1, complex(0, math.NaN())}),
	} {
		_, err := estimator.SolveComplex(t.Context(), good, b, estimator.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one that says %q", err, want)
		}
	}
}

func ExampleSolveComplex() {
	// Least squares would give −1 + 2i, whose real part is not passive.
	x := mat.NewCDense(1, 2, []complex128{1, 1i})
	b := mat.NewCDense(1, 2, []complex128{-1 + 2i, -2 - 1i})
	result, err := estimator.SolveComplex(context.Background(), x, b, estimator.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.1f %v\n", result.Compliance.At(0, 0), result.ConstraintActive)
	// Output: (0.0+2.0i) true
}
