package dense

import (
	"errors"
	"math"

	"example.com/pliant/estimator/internal/blocked"
)

const (
	// jacobiOrder is the largest order at which Jacobi sweeps beat the QL iteration.
	jacobiOrder = 8
	// maxSweeps bounds every Jacobi iteration. Ten are rarely needed.
	maxSweeps = 60
)

// ErrNoConvergence reports that a factorisation gave up.
var ErrNoConvergence = errors.New("a matrix factorisation did not converge")

// Eigen is the eigendecomposition of a symmetric matrix.
type Eigen struct {
	Values  []float64 // ascending
	Vectors Matrix    // one a row

	work, half Matrix
	large      blocked.Eigen
}

// Factorize decomposes the symmetric matrix a.
func (e *Eigen) Factorize(a *Matrix) error {
	e.work.Copy(a)
	if a.Rows > jacobiOrder {
		return e.factorizeLarge()
	}
	e.Vectors.Identity(a.Rows)
	return e.jacobi()
}

// Refactorize is Factorize for a matrix close to the previous one.
func (e *Eigen) Refactorize(a *Matrix) error {
	if a.Rows > jacobiOrder || a.Rows != e.Vectors.Rows {
		return e.Factorize(a)
	}
	e.half.Mul(&e.Vectors, a)
	e.work.MulT(&e.half, &e.Vectors)
	return e.jacobi()
}

// Root sets dst to the rows √|λ|·v of the eigenpairs in [from, to), so that
// dstᵀ·dst is that part of the matrix, but for its sign.
func (e *Eigen) Root(dst *Matrix, from, to int) {
	vectors := e.Vectors.Slice(from, to)
	dst.Copy(&vectors)
	for i, value := range e.Values[from:to] {
		Scale(dst.Row(i), math.Sqrt(math.Abs(value)))
	}
}

// CountUpTo returns the number of eigenvalues that are at most limit.
func (e *Eigen) CountUpTo(limit float64) int {
	count := 0
	for count < len(e.Values) && e.Values[count] <= limit {
		count++
	}
	return count
}

// jacobi diagonalises e.work, applying the same rotations to e.Vectors.
func (e *Eigen) jacobi() error {
	n := e.work.Rows
	a := e.work.Data
	negligible := Epsilon / 8 * e.work.Norm()
	for range maxSweeps {
		rotated := false
		for p := range n {
			for q := p + 1; q < n; q++ {
				app := a[p*n+p]
				apq := a[p*n+q]
				aqq := a[q*n+q]
				if math.Abs(apq) <= negligible {
					continue
				}
				rotated = true
				c, s, t := jacobiRotation(app, apq, aqq)
				rowP := e.work.Row(p)
				rowQ := e.work.Row(q)
				rotate(rowP, rowQ, c, s)
				rowP[p] = app - t*apq
				rowP[q] = 0
				rowQ[p] = 0
				rowQ[q] = aqq + t*apq
				for k := range n {
					a[k*n+p] = rowP[k]
					a[k*n+q] = rowQ[k]
				}
				rotate(e.Vectors.Row(p), e.Vectors.Row(q), c, s)
			}
		}
		if !rotated {
			e.sortDiagonal()
			return nil
		}
	}
	return ErrNoConvergence
}

func (e *Eigen) sortDiagonal() {
	e.Values = Resized(e.Values, e.work.Rows)
	for i := range e.Values {
		e.Values[i] = e.work.At(i, i)
		for j := i; j > 0 && e.Values[j] < e.Values[j-1]; j-- {
			e.Values[j], e.Values[j-1] = e.Values[j-1], e.Values[j]
			e.Vectors.SwapRows(j, j-1)
		}
	}
}

func (e *Eigen) factorizeLarge() error {
	n := e.work.Rows
	e.Values = Resized(e.Values, n)
	e.Vectors.Resize(n, n)
	if !e.large.Factorize(e.Values, e.Vectors.view(), e.work.view()) {
		return ErrNoConvergence
	}
	return nil
}
