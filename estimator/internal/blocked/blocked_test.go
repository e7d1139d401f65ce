package blocked

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// withEachKernel runs a test on the portable kernels, and on each set of
// assembly that this processor can run.
func withEachKernel[T interface{ Run(string, func(T)) bool }](t T, test func(T)) {
	if useAVX512 {
		t.Run("AVX-512", test)
		useAVX512 = false
		defer func() { useAVX512 = true }()
	}
	if useAssembly {
		t.Run("AVX2", test)
		useAssembly = false
		defer func() { useAssembly = true }()
	}
	t.Run("portable", test)
}

func gaussianVector(n int, seed uint64) []float64 {
	random := rand.New(rand.NewPCG(uint64(n), seed))
	values := make([]float64, n)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	return values
}

func gaussian(rows, cols int, seed uint64) *mat.Dense {
	return mat.NewDense(rows, cols, gaussianVector(rows*cols, seed))
}

func viewOf(m *mat.Dense) Matrix {
	raw := m.RawMatrix()
	return View(raw.Rows, raw.Cols, raw.Data)
}

// layouts returns m as it is stored, and as the transpose of its transpose.
func layouts(m *mat.Dense) []Matrix {
	return []Matrix{viewOf(m), viewOf(mat.DenseCopyOf(m.T())).T()}
}

func TestDotMatchesGonumAtEveryLength(t *testing.T) {
	withEachKernel(t, func(t *testing.T) {
		for n := range 70 {
			x, y := gaussianVector(n, 1), gaussianVector(n+3, 2)
			if got, want := Dot(x, y), floats.Dot(x, y[:n]); math.Abs(got-want) > 1e-13 {
				t.Errorf("length %d: got %v, want %v", n, got, want)
			}
		}
	})
}

func TestAddScaledMatchesGonumAndStaysInBounds(t *testing.T) {
	withEachKernel(t, func(t *testing.T) {
		for n := range 70 {
			x, got := gaussianVector(n, 1), gaussianVector(n+8, 2)
			want := slices.Clone(got)
			floats.AddScaled(want[3:3+n], 0.7, x)
			AddScaled(got[3:], 0.7, x)
			if !floats.EqualApprox(got, want, 1e-15) {
				t.Errorf("length %d: got %v, want %v", n, got, want)
			}
		}
	})
}

func TestRotateTurnsEachPairAndStaysInBounds(t *testing.T) {
	withEachKernel(t, func(t *testing.T) {
		for n := range 20 {
			got := gaussianVector(2*n+2, 1)
			want := slices.Clone(got)
			for i := range n {
				turned := complex(want[i], want[n+1+i]) * complex(0.6, 0.8)
				want[i] = real(turned)
				want[n+1+i] = imag(turned)
			}
			Rotate(got[:n], got[n+1:], 0.6, 0.8)
			if !floats.EqualApprox(got, want, 1e-15) {
				t.Errorf("length %d: got %v, want %v", n, got, want)
			}
		}
	})
}

func TestProductMatchesGonum(t *testing.T) {
	// Rows, depth and columns on both sides of every tile and block.
	shapes := [][3]int{
		{1, 1, 1}, {4, 1, 12}, {3, 5, 11}, {5, 2, 13}, {8, 7, 24}, {9, 3, 49}, {1, 300, 1},
		{blockRows + 1, 9, 30}, {7, 2*blockDepth + 1, 14}, {6, 3, blockCols + 5}, {190, 130, 181},
	}
	withEachKernel(t, func(t *testing.T) {
		for _, shape := range shapes {
			a, b := gaussian(shape[0], shape[1], 1), gaussian(shape[1], shape[2], 2)
			start := gaussian(shape[0], shape[2], 3)
			var want mat.Dense
			want.Mul(a, b)
			want.Scale(-0.5, &want)
			want.Add(&want, start)
			for i, left := range layouts(a) {
				for j, right := range layouts(b) {
					got := mat.DenseCopyOf(start)
					AddProduct(viewOf(got), -0.5, left, right)
					if !mat.EqualApprox(got, &want, 1e-12) {
						t.Errorf("shape %v in layouts %d and %d differs from gonum's product", shape, i, j)
					}
				}
			}
		}
	})
}

func TestGramMatchesGonumAndIsExactlySymmetric(t *testing.T) {
	withEachKernel(t, func(t *testing.T) {
		for _, n := range []int{1, 9, blockRows/2 + 1, blockRows + 31} {
			a := gaussian(n, 17, 1)
			var want mat.Dense
			want.Mul(a, a.T())
			for i, layout := range layouts(a) {
				got := gaussian(n, n, 2)
				Gram(viewOf(got), layout)
				if !mat.EqualApprox(got, &want, 1e-13) || !mat.Equal(got, got.T()) {
					t.Errorf("%d rows in layout %d: want gonum's product, exactly symmetric", n, i)
				}
			}
		}
	})
}

func TestProductWithNoDepthAddsNothing(t *testing.T) {
	c := []float64{1, 2}
	AddProduct(View(1, 2, c), 1, View(1, 0, nil), View(0, 2, nil))
	if !slices.Equal(c, []float64{1, 2}) {
		t.Errorf("got %v, want [1 2]", c)
	}
}

func TestTheNumberOfCoresChangesNoBit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, shape := range [][3]int{{250, 270, 250}, {2100, 400, 21}, {21, 400, 2100}} {
		a, b := gaussian(shape[0], shape[1], 1), gaussian(shape[1], shape[2], 2)
		productOn := func(cores int) *mat.Dense {
			runtime.GOMAXPROCS(cores)
			c := mat.NewDense(shape[0], shape[2], nil)
			AddProduct(viewOf(c), 0.3, viewOf(a), viewOf(b))
			return c
		}
		want := productOn(1)
		for _, cores := range []int{3, 8} {
			if !mat.Equal(productOn(cores), want) {
				t.Errorf("shape %v: %d cores give another product than one core", shape, cores)
			}
		}
	}
}

// symmetric returns the matrix with the given upper triangle.
func symmetric(n int, element func(i, j int) float64) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			a.SetSym(i, j, element(i, j))
		}
	}
	return a
}

// hardMatrices returns the kinds of matrix on which eigensolvers go wrong.
func hardMatrices(n int) map[string]*mat.SymDense {
	noise := gaussian(n, n, 1).At
	band := func(diagonal func(i int) float64, beside float64) *mat.SymDense {
		return symmetric(n, func(i, j int) float64 {
			return []float64{diagonal(i), beside, 0}[min(j-i, 2)]
		})
	}
	grade := func(i int) float64 { return math.Pow(1e-15, float64(i)/float64(n)) }
	return map[string]*mat.SymDense{
		"random":      symmetric(n, noise),
		"huge":        symmetric(n, func(i, j int) float64 { return 1e200 * noise(i, j) }),
		"tiny":        symmetric(n, func(i, j int) float64 { return 1e-200 * noise(i, j) }),
		"graded down": symmetric(n, func(i, j int) float64 { return grade(i) * grade(j) * noise(i, j) }),
		"graded up":   symmetric(n, func(i, j int) float64 { return grade(n-i) * grade(n-j) * noise(i, j) }),
		"rank one":    symmetric(n, func(int, int) float64 { return 1 }),
		"zero":        band(func(int) float64 { return 0 }, 0),
		"diagonal":    band(func(i int) float64 { return float64(i % 3) }, 0),
		"clustered":   band(func(int) float64 { return 1 }, 1e-15),
		"no diagonal": band(func(int) float64 { return 0 }, 1),
		"Wilkinson":   band(func(i int) float64 { return math.Abs(float64(i - n/2)) }, 1),
	}
}

// checkEigen holds a decomposition to gonum's eigenvalues, and to its definition.
func checkEigen(t *testing.T, name string, eigen *Eigen, a *mat.SymDense) {
	t.Helper()
	n := a.SymmetricDim()
	values, vectors := make([]float64, n), mat.NewDense(n, n, nil)
	var oracle mat.EigenSym
	if !eigen.Factorize(values, viewOf(vectors), viewOf(mat.DenseCopyOf(a))) || !oracle.Factorize(a, true) {
		t.Fatalf("%s, n = %d: no convergence", name, n)
	}
	want := oracle.Values(nil)
	rounding := 8 * 0x1p-52 * float64(n)
	tolerance := rounding * floats.Norm(want, math.Inf(1))
	if distance := floats.Distance(values, want, math.Inf(1)); !(distance <= tolerance) {
		t.Errorf("%s, n = %d: the values are %g from gonum's, want at most %g", name, n, distance, tolerance)
	}

	var residual mat.Dense
	residual.Product(vectors.T(), mat.NewDiagDense(n, values), vectors)
	residual.Sub(&residual, a)
	if largest := floats.Norm(residual.RawMatrix().Data, math.Inf(1)); !(largest <= tolerance) {
		t.Errorf("%s, n = %d: VᵀΛV is %g from A, want at most %g", name, n, largest, tolerance)
	}
	var gram mat.Dense
	gram.Mul(vectors, vectors.T())
	if !mat.EqualApprox(&gram, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), rounding) {
		t.Errorf("%s, n = %d: the vectors are not orthonormal", name, n)
	}
}

func TestEigenMatchesGonum(t *testing.T) {
	withEachKernel(t, func(t *testing.T) {
		var eigen Eigen
		for _, n := range []int{1, 2, 3, 2*panelRows + 1, stripWidth, panelRows, panelRows + 1} {
			for name, a := range hardMatrices(n) {
				checkEigen(t, name, &eigen, a)
			}
		}
		// This size splits the update of a panel, and has several batches of rotations.
		checkEigen(t, "random", &eigen, hardMatrices(blockRows + 21)["random"])
	})
}

func TestEigenGivesUpOnNaN(t *testing.T) {
	a := gaussian(20, 20, 1)
	a.Set(3, 7, math.NaN())
	if new(Eigen).Factorize(make([]float64, 20), viewOf(mat.NewDense(20, 20, nil)), viewOf(a)) {
		t.Error("a matrix with a NaN was reported as decomposed")
	}
}

func BenchmarkProduct(b *testing.B) {
	for _, n := range []int{64, 256, 1024} {
		x, y, z := gaussian(n, n, 1), gaussian(n, n, 2), gaussian(n, n, 3)
		measure := func(b *testing.B, multiply func()) {
			for b.Loop() {
				multiply()
			}
			b.ReportMetric(2*math.Pow(float64(n), 3)*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			withEachKernel(b, func(b *testing.B) {
				measure(b, func() { AddProduct(viewOf(z), 1, viewOf(x), viewOf(y)) })
			})
			b.Run("gonum", func(b *testing.B) {
				measure(b, func() { z.Mul(x, y) })
			})
		})
	}
}

func BenchmarkEigen(b *testing.B) {
	for _, n := range []int{64, 256, 512} {
		a := symmetric(n, gaussian(n, n, 1).At)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			withEachKernel(b, func(b *testing.B) {
				var eigen Eigen
				source, work := mat.DenseCopyOf(a), mat.DenseCopyOf(a)
				values, vectors := make([]float64, n), mat.NewDense(n, n, nil)
				for b.Loop() {
					work.Copy(source)
					eigen.Factorize(values, viewOf(vectors), viewOf(work))
				}
			})
			b.Run("gonum", func(b *testing.B) {
				for b.Loop() {
					new(mat.EigenSym).Factorize(a, true)
				}
			})
		})
	}
}
