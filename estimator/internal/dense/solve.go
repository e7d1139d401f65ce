package dense

import "math"

// Root finds at most maxRank rows with rootᵀ·root ≈ a for the symmetric matrix a,
// by Cholesky steps on the largest diagonal element while it exceeds floor.
// It overwrites a and returns the largest element of a − rootᵀ·root in magnitude,
// which is small only if a is positive semidefinite.
func Root(root, a *Matrix, maxRank int, floor float64) (leftover float64) {
	n := a.Rows
	root.Resize(maxRank, n)
	rank := 0
	for ; rank < maxRank; rank++ {
		best, pivot := 0, 0.0
		for i := range n {
			if v := a.Data[i*n+i]; v > pivot {
				best, pivot = i, v
			}
		}
		if pivot <= floor {
			break
		}
		row, scale := root.Row(rank), 1/math.Sqrt(pivot)
		for j, v := range a.Row(best) {
			row[j] = v * scale
		}
		for i, v := range row {
			if v != 0 {
				rest := a.Row(i)[:len(row)]
				for j, w := range row {
					rest[j] -= v * w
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

// SolveDefinite overwrites b with a⁻¹b, and a with its factors. It reads the
// upper triangle and reports whether a was positive definite.
func SolveDefinite(a *Matrix, b []float64) bool {
	n := a.Rows
	for k := range n {
		pivot := a.Row(k)
		if !(pivot[k] > 0) {
			return false
		}
		pivot[k] = 1 / pivot[k]
		for i := k + 1; i < n; i++ {
			factor, row := pivot[i]*pivot[k], a.Row(i)
			for j := i; j < n; j++ {
				row[j] -= factor * pivot[j]
			}
			b[i] -= factor * b[k]
		}
	}
	for k := n - 1; k >= 0; k-- {
		row, sum := a.Row(k), b[k]
		for j := k + 1; j < n; j++ {
			sum -= row[j] * b[j]
		}
		b[k] = sum * row[k]
	}
	return true
}

// Invert sets m to a⁻¹ by Gauss–Jordan elimination, overwriting a. It reports
// false if a pivot is at most floor in magnitude.
func (m *Matrix) Invert(a *Matrix, floor float64) bool {
	n := a.Rows
	m.Identity(n)
	for k := range n {
		best := k
		for i := k + 1; i < n; i++ {
			if math.Abs(a.At(i, k)) > math.Abs(a.At(best, k)) {
				best = i
			}
		}
		if !(math.Abs(a.At(best, k)) > floor) {
			return false
		}
		if best != k {
			a.SwapRows(k, best)
			m.SwapRows(k, best)
		}
		left, right, scale := a.Row(k)[k+1:], m.Row(k), 1/a.At(k, k)
		Scale(left, scale)
		Scale(right, scale)
		for i := range n {
			if i != k {
				factor := -a.At(i, k)
				AddScaled(a.Row(i)[k+1:], factor, left)
				AddScaled(m.Row(i), factor, right)
			}
		}
	}
	return true
}
