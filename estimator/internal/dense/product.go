package dense

import "example.com/pliant/estimator/internal/blocked"

// largeProduct is the number of multiplications from which packing the operands
// repays its cost. No product of a stream of 8 axes reaches it.
const largeProduct = 1 << 12

// Mul sets m to a·b.
func (m *Matrix) Mul(a, b *Matrix) {
	m.Resize(a.Rows, b.Cols)
	if m.isLargeProduct(a.Cols) {
		m.blockedProduct(a.view(), b.view())
		return
	}
	m.product(a.Cols, a.Data, a.Cols, 1, b.Data, 1, b.Cols)
}

// MulT sets m to a·bᵀ.
func (m *Matrix) MulT(a, b *Matrix) {
	m.Resize(a.Rows, b.Rows)
	if m.isLargeProduct(a.Cols) {
		m.blockedProduct(a.view(), b.view().T())
		return
	}
	m.product(a.Cols, a.Data, a.Cols, 1, b.Data, b.Cols, 1)
}

// TMul sets m to aᵀ·b.
func (m *Matrix) TMul(a, b *Matrix) {
	m.Resize(a.Cols, b.Cols)
	if m.isLargeProduct(a.Rows) {
		m.blockedProduct(a.view().T(), b.view())
		return
	}
	m.product(a.Rows, a.Data, 1, a.Cols, b.Data, 1, b.Cols)
}

// isLargeProduct counts in 64 bits, because 2048³ overflows an int of 32.
func (m *Matrix) isLargeProduct(depth int) bool {
	return int64(len(m.Data))*int64(depth) >= largeProduct
}

func (m *Matrix) blockedProduct(a, b blocked.Matrix) {
	if a.IsTransposeOf(b) {
		blocked.Gram(m.view(), a)
		return
	}
	blocked.Product(m.view(), a, b)
}

// product sets m[i][j] to the sum over k < depth of a[i·ai + k·ak] · b[j·bj + k·bk].
//
// It works on tiles of 3×3, whose sums fit in registers, and which cover the
// matrices of three and of six axes exactly. A tile that overhangs the edge repeats
// the last row or column, which saves a loop for the remainder.
func (m *Matrix) product(depth int, a []float64, ai, ak int, b []float64, bj, bk int) {
	rows := m.Rows
	cols := m.Cols
	out := m.Data
	for i := 0; i < rows; i += 3 {
		i1 := min(i+1, rows-1)
		i2 := min(i+2, rows-1)
		for j := 0; j < cols; j += 3 {
			j1 := min(j+1, cols-1)
			j2 := min(j+2, cols-1)
			p := i * ai
			p1 := (i1 - i) * ai
			p2 := (i2 - i) * ai
			q := j * bj
			q1 := (j1 - j) * bj
			q2 := (j2 - j) * bj
			var s00, s01, s02, s10, s11, s12, s20, s21, s22 float64
			for range depth {
				b0 := b[q]
				b1 := b[q+q1]
				b2 := b[q+q2]
				a0 := a[p]
				s00 += a0 * b0
				s01 += a0 * b1
				s02 += a0 * b2
				a1 := a[p+p1]
				s10 += a1 * b0
				s11 += a1 * b1
				s12 += a1 * b2
				a2 := a[p+p2]
				s20 += a2 * b0
				s21 += a2 * b1
				s22 += a2 * b2
				p += ak
				q += bk
			}
			top := i * cols
			middle := i1 * cols
			bottom := i2 * cols
			out[top+j] = s00
			out[top+j1] = s01
			out[top+j2] = s02
			out[middle+j] = s10
			out[middle+j1] = s11
			out[middle+j2] = s12
			out[bottom+j] = s20
			out[bottom+j1] = s21
			out[bottom+j2] = s22
		}
	}
}
