package estimator_test

import (
	"io"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
	"example.com/pliant/estimator/internal/published"
)

// baseline is the paper's Algorithm 1 as printed, on gonum: a thin SVD, the
// unscaled fast gradient method, and gradient descent for the completion. It is
// given every fair advantage: reused storage, the orientation that gonum
// factorises faster, and no U₂ or V₂.
type baseline struct {
	noiseFloor float64
	// warm starts the gradient method from the previous answer, and stops it at
	// the step length at which a cold start would stop.
	warm bool

	svd     mat.SVD
	u, v, a mat.Dense
}

// solve takes X and B transposed, one sample a row.
func (s *baseline) solve(t testing.TB, xt, bt *mat.Dense) *mat.Dense {
	m, n := xt.Dims()
	if !s.svd.Factorize(xt, mat.SVDThin) {
		t.Fatal("the SVD failed")
	}
	s.svd.VTo(&s.u)
	s.svd.UTo(&s.v)
	sigma := s.svd.Values(nil)
	cutoff := max(estimator.DefaultRankTolerance*sigma[0], s.noiseFloor*math.Sqrt(float64(m)))
	r := floats.Count(func(v float64) bool { return v > cutoff }, sigma)
	u, diagonal := s.u.Slice(0, n, 0, r), mat.NewDiagDense(r, sigma[:r])

	bv := product(bt.T(), s.v.Slice(0, m, 0, r))
	reduced := product(u.T(), bv)
	problem := published.Problem{
		Gram: product(diagonal, diagonal), Cross: product(reduced, diagonal),
		Largest: sigma[0] * sigma[0], Smallest: sigma[r-1] * sigma[r-1], MaxSteps: 10000,
	}
	a11 := problem.DiagonalStart()
	if s.warm && !s.a.IsEmpty() {
		cold := mat.DenseCopyOf(a11)
		_, _ = problem.FastGradient(cold, func() error { return io.EOF }) // stopped after one step
		problem.FirstStep = norm(plus(cold, -1, a11))
		a11 = product(u.T(), &s.a, u)
	}
	if _, err := problem.FastGradient(a11, func() error { return nil }); err != nil {
		t.Fatal(err)
	}
	s.a.Product(u, a11, u.T())
	if r == n {
		return &s.a
	}

	z := plus(bv, -1, product(u, reduced))
	z.Apply(func(_, j int, v float64) float64 { return v / sigma[j] }, z)
	upper := scaled(-1, z)
	if w, inverse := positivePart(a11); w != nil {
		y := descend(z, w, inverse)
		upper.Add(upper, product(y, w.T()))
		s.a.Add(&s.a, product(scaled(0.25, y), inverse, y.T()))
	}
	s.a.Add(&s.a, product(z, u.T()))
	s.a.Add(&s.a, product(u, upper.T()))
	return &s.a
}

// positivePart returns W₁ and Λ⁻¹ of a's symmetric part, or nil if s = 0.
func positivePart(a *mat.Dense) (w mat.Matrix, inverse *mat.DiagDense) {
	r, _ := a.Dims()
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(mat.NewSymDense(r, scaled(0.5, plus(a, 1, a.T())).RawMatrix().Data), true)
	eigen.VectorsTo(&vectors)
	var reciprocals []float64
	for _, value := range eigen.Values(nil) {
		if value > 1e-12*norm(a) {
			reciprocals = append(reciprocals, 1/value)
		}
	}
	s := len(reciprocals)
	if s == 0 {
		return nil, nil
	}
	return vectors.Slice(0, r, r-s, r), mat.NewDiagDense(s, reciprocals)
}

// descend is the paper's Algorithm 2, with its loop condition the right way round.
func descend(z *mat.Dense, w mat.Matrix, inverse *mat.DiagDense) *mat.Dense {
	zw := product(z, w)
	constant := math.Pow(norm(z), 2) - math.Pow(norm(zw), 2)
	var weighted, gram, difference mat.Dense
	quartic := func(y *mat.Dense) (sum float64) { // ‖YΛ⁻¹Yᵀ‖², by way of an s×s matrix
		weighted.Apply(func(_, j int, v float64) float64 { return v * inverse.At(j, j) }, y)
		gram.Mul(y.T(), &weighted)
		difference.Reset()
		difference.MulElem(&gram, gram.T())
		return mat.Sum(&difference)
	}
	f := func(y *mat.Dense) float64 { return constant + math.Pow(norm(plus(y, -1, zw)), 2) + quartic(y)/16 }

	p := 8 * math.Pow(norm(zw), 2) / quartic(zw)
	y := scaled(2*math.Sqrt(p/3)*math.Sinh(math.Asinh(1.5*math.Sqrt(3/p))/3), zw)
	value := f(y)
	for range 500 {
		gradient := plus(scaled(2, plus(y, -1, zw)), 0.25, product(&weighted, &gram))
		slope := norm(gradient)
		if slope <= 1e-8 {
			break
		}
		previous, step := value, norm(y)/slope/10
		var next *mat.Dense
		for range 50 {
			next = plus(y, -step, gradient)
			if value = f(next); value <= previous-1e-4*step*slope*slope {
				break
			}
			step /= 1.5
		}
		y = next
		if math.Abs(value-previous) <= 1e-15*previous {
			break
		}
	}
	return y
}
