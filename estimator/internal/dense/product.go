package dense

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

// largeProduct is the number of multiplications from which gonum, which uses
// every core, beats the loop in this file.
const largeProduct = 1 << 19

// Mul sets m to a·b.
func (m *Matrix) Mul(a, b *Matrix) {
	m.Resize(a.Rows, b.Cols)
	if len(m.Data)*a.Cols >= largeProduct {
		blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, a.general(), b.general(), 0, m.general())
		return
	}
	m.product(a.Cols, a.Data, a.Cols, 1, b.Data, 1, b.Cols)
}

// MulT sets m to a·bᵀ.
func (m *Matrix) MulT(a, b *Matrix) {
	m.Resize(a.Rows, b.Rows)
	if len(m.Data)*a.Cols >= largeProduct {
		blas64.Gemm(blas.NoTrans, blas.Trans, 1, a.general(), b.general(), 0, m.general())
		return
	}
	m.product(a.Cols, a.Data, a.Cols, 1, b.Data, b.Cols, 1)
}

// TMul sets m to aᵀ·b.
func (m *Matrix) TMul(a, b *Matrix) {
	m.Resize(a.Cols, b.Cols)
	if len(m.Data)*a.Rows >= largeProduct {
		blas64.Gemm(blas.Trans, blas.NoTrans, 1, a.general(), b.general(), 0, m.general())
		return
	}
	m.product(a.Rows, a.Data, 1, a.Cols, b.Data, 1, b.Cols)
}

// product sets m[i][j] to the sum over k < depth of a[i·ai + k·ak] · b[j·bj + k·bk].
//
// It works on tiles of 2×3, whose sums fit in registers. A tile that overhangs
// the edge repeats the last row or column, which saves a loop for the remainder.
func (m *Matrix) product(depth int, a []float64, ai, ak int, b []float64, bj, bk int) {
	rows, cols, out := m.Rows, m.Cols, m.Data
	for i := 0; i < rows; i += 2 {
		i1 := min(i+1, rows-1)
		for j := 0; j < cols; j += 3 {
			j1, j2 := min(j+1, cols-1), min(j+2, cols-1)
			p, p1 := i*ai, (i1-i)*ai
			q, q1, q2 := j*bj, (j1-j)*bj, (j2-j)*bj
			var s00, s01, s02, s10, s11, s12 float64
			for range depth {
				a0, a1 := a[p], a[p+p1]
				b0, b1, b2 := b[q], b[q+q1], b[q+q2]
				s00 += a0 * b0
				s01 += a0 * b1
				s02 += a0 * b2
				s10 += a1 * b0
				s11 += a1 * b1
				s12 += a1 * b2
				p += ak
				q += bk
			}
			top, bottom := i*cols, i1*cols
			out[top+j], out[top+j1], out[top+j2] = s00, s01, s02
			out[bottom+j], out[bottom+j1], out[bottom+j2] = s10, s11, s12
		}
	}
}
