// Package dense holds the estimator's linear algebra.
//
// At the size of a rig, gonum's checks and allocations cost more than the
// arithmetic. The routines here therefore write into storage that they reuse,
// do small problems themselves and hand large ones to package blocked. They
// trust their caller: shapes agree, values are finite and no result aliases an
// operand.
//
// A set of vectors is always stored one vector a row.
package dense

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator/internal/blocked"
)

// Epsilon is the distance from 1 to the next float64.
const Epsilon = 0x1p-52

// Tick is called between the steps of a long computation. An error from it
// stops the computation and is returned unchanged.
type Tick func() error

// Matrix is a row-major matrix. Unlike gonum's, it may have no rows or columns.
type Matrix struct {
	Rows, Cols int
	Data       []float64
}

// Resized returns a slice of n elements with arbitrary contents, reusing v if
// it can. It allocates generously, so that a small problem allocates once
// however its rank changes.
func Resized(v []float64, n int) []float64 {
	if cap(v) < n {
		return blocked.Allocate(max(n, 64))[:n]
	}
	return v[:n]
}

// Resize gives m a new shape and arbitrary contents.
func (m *Matrix) Resize(rows, cols int) {
	m.Rows = rows
	m.Cols = cols
	if n := rows * cols; n != len(m.Data) {
		m.Data = Resized(m.Data, n)
	}
}

// Zero makes m a zero matrix.
func (m *Matrix) Zero(rows, cols int) {
	m.Resize(rows, cols)
	clear(m.Data)
}

// Identity makes m the n×n identity.
func (m *Matrix) Identity(n int) {
	m.Zero(n, n)
	for i := range n {
		m.Data[i*n+i] = 1
	}
}

// Copy makes m a copy of a.
func (m *Matrix) Copy(a *Matrix) {
	m.Resize(a.Rows, a.Cols)
	copy(m.Data, a.Data)
}

// CopyGonum makes m a copy of a, which must not be empty.
func (m *Matrix) CopyGonum(a mat.Matrix) {
	m.Resize(a.Dims())
	m.Gonum(new(mat.Dense)).Copy(a)
}

// Gonum points view at m's elements and returns it, or nil if m is empty.
func (m *Matrix) Gonum(view *mat.Dense) *mat.Dense {
	if len(m.Data) == 0 {
		return nil
	}
	view.SetRawMatrix(blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Cols, Data: m.Data})
	return view
}

func (m *Matrix) view() blocked.Matrix { return blocked.View(m.Rows, m.Cols, m.Data) }

// At returns the element in row i and column j.
func (m *Matrix) At(i, j int) float64 { return m.Data[i*m.Cols+j] }

// Set sets the element in row i and column j.
func (m *Matrix) Set(i, j int, v float64) { m.Data[i*m.Cols+j] = v }

// Row returns row i, sharing m's storage.
func (m *Matrix) Row(i int) []float64 { return m.Data[i*m.Cols : (i+1)*m.Cols] }

// Slice returns the rows in [from, to), sharing m's storage.
func (m *Matrix) Slice(from, to int) Matrix {
	return Matrix{Rows: to - from, Cols: m.Cols, Data: m.Data[from*m.Cols : to*m.Cols]}
}

// AppendRows adds the rows of a below those of m.
func (m *Matrix) AppendRows(a *Matrix) {
	m.Rows += a.Rows
	if len(m.Data)+len(a.Data) > cap(m.Data) {
		// Left to itself, append grows a long slice by only a quarter at a time.
		m.Data = append(blocked.Allocate(2*len(m.Data) + len(a.Data))[:0], m.Data...)
	}
	m.Data = append(m.Data, a.Data...)
}

// SwapRows exchanges rows i and j.
func (m *Matrix) SwapRows(i, j int) {
	x := m.Row(i)
	y := m.Row(j)
	for k := range x {
		x[k], y[k] = y[k], x[k]
	}
}

// AddTranspose replaces the square matrix m by m + mᵀ.
func (m *Matrix) AddTranspose() {
	// A band of columns meets whole cache lines in each row, and few rows mirror it.
	const band = 8
	n := m.Rows
	d := m.Data
	for left := 0; left < n; left += band {
		right := min(left+band, n)
		for i := range right {
			for j := max(i, left); j < right; j++ {
				sum := d[i*n+j] + d[j*n+i]
				d[i*n+j] = sum
				d[j*n+i] = sum
			}
		}
	}
}

// Norm returns the Frobenius norm of m.
func (m *Matrix) Norm() float64 { return math.Sqrt(LongDot(m.Data, m.Data)) }

// RowSquares returns ‖row‖² for each row of m, reusing dst.
func (m *Matrix) RowSquares(dst []float64) []float64 {
	dst = Resized(dst, m.Rows)
	for i := range dst {
		dst[i] = Dot(m.Row(i), m.Row(i))
	}
	return dst
}
