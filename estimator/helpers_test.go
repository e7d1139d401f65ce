package estimator_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
	"example.com/pliant/window"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

func gaussian(random *rand.Rand, rows, cols int) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, m)
	return m
}

func rotation(random *rand.Rand, n int) *mat.Dense {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(gaussian(random, n, n))
	qr.QTo(&q)
	return &q
}

// forces returns n×m samples of the given rank whose strengths fall from 1 to 1/condition.
func forces(random *rand.Rand, n, m, rank int, condition float64) *mat.Dense {
	strengths := mat.NewDiagDense(n, nil)
	for i := range rank {
		strengths.SetDiag(i, math.Pow(condition, -float64(i)/float64(max(rank-1, 1))))
	}
	return product(rotation(random, n), strengths, gaussian(random, n, m))
}

// specimen returns a matrix with a modest skew part, whose symmetric part has
// one eigenvalue as given and the others between 1 and 2.
func specimen(random *rand.Rand, n int, least float64) *mat.Dense {
	values := mat.NewDiagDense(n, nil)
	for i := range n {
		values.SetDiag(i, 1+random.Float64())
	}
	values.SetDiag(0, least)
	q, g := rotation(random, n), gaussian(random, n, n)
	return plus(product(q, values, q.T()), 0.1, plus(g, -1, g.T()))
}

func product(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func scaled(factor float64, a mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Scale(factor, a)
	return &m
}

// plus returns a + factor·b.
func plus(a mat.Matrix, factor float64, b mat.Matrix) *mat.Dense {
	m := scaled(factor, b)
	m.Add(a, m)
	return m
}

func norm(a mat.Matrix) float64 { return mat.Norm(a, 2) }

// columns returns the matrix that has the given slices as its columns.
func columns(samples [][]float64) *mat.Dense {
	m := mat.NewDense(len(samples[0]), len(samples), nil)
	for j, sample := range samples {
		m.SetCol(j, sample)
	}
	return m
}

// symmetricEigenvalues returns those of (a + aᵀ)/2, ascending.
func symmetricEigenvalues(a mat.Matrix) []float64 {
	n, _ := a.Dims()
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(n, scaled(0.5, plus(a, 1, a.T())).RawMatrix().Data), false)
	return eigen.Values(nil)
}

func solve(t testing.TB, x, b mat.Matrix, options estimator.Options) *estimator.Result {
	t.Helper()
	result, err := estimator.Solve(t.Context(), x, b, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// stream is a window and its solver.
type stream struct {
	t      testing.TB
	window *window.Window
	solver *estimator.Solver
}

func newStream(t testing.TB, axes, samples int, options estimator.Options) stream {
	t.Helper()
	w, err := window.New(window.Options{Axes: axes, Samples: samples})
	if err != nil {
		t.Fatal(err)
	}
	solver, err := estimator.NewSolver(options)
	if err != nil {
		t.Fatal(err)
	}
	return stream{t, w, solver}
}

func (s stream) push(force, displacement []float64) {
	if err := s.window.Push(time.Time{}, force, displacement); err != nil {
		s.t.Fatal(err)
	}
}

func (s stream) update(force, displacement []float64) *estimator.Result {
	s.push(force, displacement)
	result, err := s.solver.Solve(s.t.Context(), s.window.Summary())
	if err != nil {
		s.t.Fatal(err)
	}
	return result
}

// feed updates the stream with each column in turn and returns the last result.
func (s stream) feed(x, b *mat.Dense) (result *estimator.Result) {
	for j := range x.RawMatrix().Cols {
		result = s.update(mat.Col(nil, j, x), mat.Col(nil, j, b))
	}
	return result
}

// wantClose fails unless ‖got − want‖ ≤ tolerance·‖want‖.
func wantClose(t testing.TB, what string, got, want mat.Matrix, tolerance float64) {
	t.Helper()
	if distance := norm(plus(got, -1, want)); !(distance <= tolerance*norm(want)) {
		t.Fatalf("%s is off by %.3g of its norm; want at most %.3g", what, distance/norm(want), tolerance)
	}
}

// wantNear fails unless |got − want| ≤ tolerance·|want|.
func wantNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.12g, want %.12g within %.3g", what, got, want, tolerance)
	}
}

func wantPassive(t testing.TB, a mat.Matrix) {
	t.Helper()
	if least := symmetricEigenvalues(a)[0]; !(least >= -1e-14*norm(a)) {
		t.Fatalf("A is not passive: eigenvalue %.3g at norm %.3g", least, norm(a))
	}
}

func warned(result *estimator.Result, code estimator.Code) bool {
	for _, warning := range result.Warnings {
		if warning.Code == code {
			return true
		}
	}
	return false
}
