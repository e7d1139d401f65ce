package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// sizes lie on both sides of every switch between our loops and gonum.
var sizes = []int{1, 2, 3, 7, 9, 90}

func carryOn() error { return nil }

func gaussian(rows, cols int) *Matrix {
	random, m := rand.New(rand.NewPCG(uint64(rows), uint64(cols))), new(Matrix)
	m.Resize(rows, cols)
	for i := range m.Data {
		m.Data[i] = random.NormFloat64()
	}
	return m
}

func view(m *Matrix) *mat.Dense { return m.Gonum(new(mat.Dense)) }

func wantProduct(t *testing.T, what string, got *Matrix, factors ...mat.Matrix) {
	t.Helper()
	var want mat.Dense
	want.Product(factors...)
	if !mat.EqualApprox(view(got), &want, 1e-10) {
		t.Errorf("%s is wrong at %d×%d", what, got.Rows, got.Cols)
	}
}

func TestProducts(t *testing.T) {
	var got Matrix
	for _, rows := range sizes {
		for _, cols := range sizes {
			a, b, at, bt := gaussian(rows, 70), gaussian(70, cols), gaussian(70, rows), gaussian(cols, 70)
			got.Mul(a, b)
			wantProduct(t, "Mul", &got, view(a), view(b))
			got.MulT(a, bt)
			wantProduct(t, "MulT", &got, view(a), view(bt).T())
			got.TMul(at, b)
			wantProduct(t, "TMul", &got, view(at).T(), view(b))
		}
	}
	if got.TMul(gaussian(0, 2), gaussian(0, 3)); !slices.Equal(got.Data, make([]float64, 6)) {
		t.Errorf("an empty sum gave %v", got.Data)
	}
}

func TestEigen(t *testing.T) {
	for _, n := range sizes {
		a, eigen := gaussian(n, n), new(Eigen)
		a.AddTranspose()
		for _, factorize := range []func(*Matrix) error{eigen.Factorize, eigen.Refactorize} {
			a.Data[0] += 0.01
			if err := factorize(a); err != nil || !slices.IsSorted(eigen.Values) {
				t.Fatalf("n=%d: %v, %v", n, eigen.Values, err)
			}
			wantProduct(t, "VᵀΛV", a, view(&eigen.Vectors).T(), mat.NewDiagDense(n, eigen.Values), view(&eigen.Vectors))
		}
	}
}

func TestSpanAndSVDFindTheSingularValues(t *testing.T) {
	for _, rank := range sizes {
		var x, remainder, u, g Matrix
		var svd SVD
		x.Mul(gaussian(100, rank), gaussian(rank, 120))
		remainder.Copy(&x)
		if err := Span(&u, &g, &remainder, 1e-13*x.Norm(), carryOn); err != nil {
			t.Fatal(err)
		}
		if err := svd.Orthogonalize(&g, &u, carryOn); err != nil || u.Rows > rank+12 {
			t.Fatalf("rank %d: found %d rows, %v", rank, u.Rows, err)
		}
		wantProduct(t, "UᵀG", &x, view(&u).T(), view(&g))

		var oracle mat.SVD
		oracle.Factorize(view(&x), mat.SVDNone)
		for i, want := range oracle.Values(nil)[:rank] {
			if got := math.Sqrt(svd.Squares[i]); math.Abs(got-want) > 1e-11*want {
				t.Errorf("rank %d: σ%d = %g, want %g", rank, i+1, got, want)
			}
		}

		var identity Matrix
		identity.Identity(100)
		u.CompleteBasis()
		wantProduct(t, "UUᵀ", &identity, view(&u), view(&u).T())
	}
}

func TestRootTellsSemidefiniteFromIndefinite(t *testing.T) {
	var a, work, root Matrix
	a.TMul(gaussian(3, 7), gaussian(3, 7))
	work.Copy(&a)
	if leftover := Root(&root, &work, 7, 1e-12); root.Rows != 3 || leftover > 1e-12 {
		t.Errorf("rank %d, leftover %g", root.Rows, leftover)
	}
	wantProduct(t, "LᵀL", &a, view(&root).T(), view(&root))
	if leftover := Root(&root, &Matrix{2, 2, []float64{0, 1, 1, 0}}, 2, 1e-12); leftover != 1 {
		t.Errorf("an indefinite matrix left %g", leftover)
	}
}

func TestSolveDefinite(t *testing.T) {
	b := []float64{8, 7}
	if !SolveDefinite(&Matrix{2, 2, []float64{4, 2, 2, 2.5}}, b) || !floats.EqualApprox(b, []float64{1, 2}, 1e-15) {
		t.Errorf("got %v, want [1 2]", b)
	}
	if SolveDefinite(&Matrix{2, 2, []float64{1, 2, 2, 1}}, b) {
		t.Error("an indefinite matrix passed")
	}
}

func TestInverse(t *testing.T) {
	var inverse Inverse
	for _, n := range sizes {
		a := gaussian(n, n)
		if !inverse.Invert(a, 0) {
			t.Fatalf("n=%d: no inverse", n)
		}
		wantProduct(t, "AA⁻¹A", a, view(a), view(&inverse.Matrix), view(a))
	}
	if inverse.Invert(&Matrix{2, 2, []float64{1, 2, 2, 4}}, 1e-15) {
		t.Error("a singular matrix was inverted")
	}
}
