package dense

import (
	"math"
	"slices"
)

// Root finds at most maxRank rows with rootᵀ·root ≈ a for the symmetric matrix a,
// by Cholesky steps on the largest diagonal element while it exceeds floor.
// It overwrites a and returns the largest element of a − rootᵀ·root in magnitude,
// which is small only if a is positive semidefinite.
func Root(root, a *Matrix, maxRank int, floor float64) (leftover float64) {
	n := a.Rows
	data := a.Data
	root.Resize(maxRank, n)
	rank := 0
	for ; rank < maxRank; rank++ {
		best := 0
		pivot := 0.0
		for i := range n {
			if v := data[i*n+i]; v > pivot {
				best = i
				pivot = v
			}
		}
		if pivot <= floor {
			break
		}
		row := root.Row(rank)
		scale := 1 / math.Sqrt(pivot)
		for j, v := range a.Row(best) {
			row[j] = v * scale
		}
		for i, v := range row {
			if v != 0 {
				rest := data[i*n:][:len(row)]
				if n < longVector {
					addScaledInline(rest, -v, row)
				} else {
					AddScaled(rest, -v, row)
				}
				rest[best] = 0
			}
		}
		clear(a.Row(best))
	}
	root.Resize(rank, n)
	for _, v := range a.Data {
		if v = math.Abs(v); v > leftover {
			leftover = v
		}
	}
	return leftover
}

// FactorDefinite reports whether the symmetric matrix a is positive definite. It
// overwrites the upper triangle with U of the LU factorisation, its diagonal inverted.
func FactorDefinite(a *Matrix) bool {
	n := a.Rows
	data := a.Data
	for k := range n {
		pivot := data[k*n+k : (k+1)*n]
		if !(pivot[0] > 0) {
			return false
		}
		pivot[0] = 1 / pivot[0]
		for i := 1; i < len(pivot); i++ {
			factor := pivot[i] * pivot[0]
			row := data[(k+i)*n+k:][:len(pivot)]
			if n < longVector {
				addScaledInline(row[i:], -factor, pivot[i:])
			} else {
				AddScaled(row[i:], -factor, pivot[i:])
			}
		}
	}
	return true
}

// SolveDefinite overwrites b with a⁻¹b if [FactorDefinite] succeeds on a, and
// reports whether it did.
func SolveDefinite(a *Matrix, b []float64) bool {
	if !FactorDefinite(a) {
		return false
	}
	n := a.Rows
	for k := range n {
		row := a.Row(k)
		AddScaled(b[k+1:], -b[k]*row[k], row[k+1:])
	}
	for k := n - 1; k >= 0; k-- {
		row := a.Row(k)
		sum := b[k]
		for j := k + 1; j < n; j++ {
			sum -= row[j] * b[j]
		}
		b[k] = sum * row[k]
	}
	return true
}

// Inverse inverts matrices by Gauss–Jordan elimination.
type Inverse struct {
	Matrix
	pivots []int
}

// Invert sets m to a⁻¹. It reports false if a pivot is at most floor in magnitude.
func (m *Inverse) Invert(a *Matrix, floor float64) bool {
	m.Copy(a)
	m.pivots = m.pivots[:0]
	n := m.Rows
	data := m.Data
	for k := range n {
		best := k
		largest := floor
		for i := k; i < n; i++ {
			if v := math.Abs(data[i*n+k]); v > largest {
				best = i
				largest = v
			}
		}
		if largest == floor {
			return false
		}
		m.pivots = append(m.pivots, best)
		if best != k {
			m.SwapRows(k, best)
		}
		// Column k is no longer needed, and takes that of the inverse instead.
		pivot := data[k*n:][:n]
		scale := 1 / pivot[k]
		pivot[k] = 1
		Scale(pivot, scale)
		for i := range n {
			if i != k {
				row := data[i*n:][:n]
				factor := row[k]
				row[k] = 0
				if n < longVector {
					addScaledInline(row, -factor, pivot)
				} else {
					AddScaled(row, -factor, pivot)
				}
			}
		}
	}
	for k, other := range slices.Backward(m.pivots) {
		for i := 0; i < len(data) && other != k; i += n {
			data[i+k], data[i+other] = data[i+other], data[i+k]
		}
	}
	return true
}
