package dense

import (
	"math"

	"example.com/pliant/estimator/internal/blocked"
)

// SVD finds singular values by one-sided Jacobi rotations. It never forms a
// Gram matrix except for a first guess, so small singular values stay accurate,
// and it is quickest on rows that are nearly orthogonal already.
type SVD struct {
	// Squares are the squared singular values, descending.
	Squares []float64

	eigen      Eigen
	gram, work Matrix
}

// Orthogonalize rotates the rows of g until they are orthogonal and sorted by
// descending length. It does the same to the rows of u, which may have no
// columns. If g = u·X on entry and u is orthonormal, the rows become σᵢvᵢ and uᵢ of X.
func (d *SVD) Orthogonalize(g, u *Matrix, tick Tick) error {
	if g.Rows > jacobiOrder {
		if err := d.guess(g, u); err != nil {
			return err
		}
	}
	for range maxSweeps {
		if !d.sweep(g, u) {
			d.sort(g, u)
			return nil
		}
		if err := tick(); err != nil {
			return err
		}
	}
	return ErrNoConvergence
}

// guess does most of the work with the eigenvectors of g·gᵀ.
func (d *SVD) guess(g, u *Matrix) error {
	d.gram.MulT(g, g)
	Scale(d.gram.Data, -1) // so that the longest rows come first
	if err := d.eigen.Factorize(&d.gram); err != nil {
		return err
	}
	for _, m := range []*Matrix{g, u} {
		d.work.Mul(&d.eigen.Vectors, m)
		m.Copy(&d.work)
	}
	return nil
}

// sweep treats every pair of rows once and reports whether another is needed.
func (d *SVD) sweep(g, u *Matrix) (unsettled bool) {
	d.Squares = g.RowSquares(d.Squares)
	squares := d.Squares
	var total float64
	for _, square := range squares {
		total += square
	}
	// A row of pure rounding error may never become orthogonal; it only shrinks.
	negligible := Epsilon * Epsilon * total
	cosineSquared := Epsilon * Epsilon * float64(g.Cols+4)
	for p := range squares {
		rowP := g.Row(p)
		basisP := u.Row(p)
		for q := p + 1; q < len(squares); q++ {
			a := squares[p]
			b := squares[q]
			if a <= negligible || b <= negligible {
				continue
			}
			rowQ := g.Row(q)
			inner := LongDot(rowP, rowQ)
			if inner*inner <= cosineSquared*a*b {
				continue
			}
			c, s, t := jacobiRotation(a, inner, b)
			// A rotation disturbs other pairs only to second order.
			unsettled = unsettled || t*t > Epsilon || inner*inner > Epsilon*a*b
			if g.Cols < longVector {
				rotate(rowP, rowQ, c, s)
				rotate(basisP, u.Row(q), c, s)
			} else {
				blocked.Rotate(rowP, rowQ, c, s)
				blocked.Rotate(basisP, u.Row(q), c, s)
			}
			squares[p] = a - t*inner
			squares[q] = b + t*inner
		}
	}
	return unsettled
}

func (d *SVD) sort(g, u *Matrix) {
	for i := range d.Squares {
		for j := i; j > 0 && d.Squares[j] > d.Squares[j-1]; j-- {
			d.Squares[j], d.Squares[j-1] = d.Squares[j-1], d.Squares[j]
			g.SwapRows(j, j-1)
			u.SwapRows(j, j-1)
		}
	}
}

// Orthonormalize replaces the rows of m from the given one on by an orthonormal
// basis of what they add to the rows before, which must be orthonormal. A row
// that adds no more than the given fraction of its own length is removed.
func (m *Matrix) Orthonormalize(from int, fraction float64) {
	kept := from
	for i := from; i < m.Rows && kept < m.Cols; i++ {
		row := m.Row(kept)
		copy(row, m.Row(i))
		before := LongDot(row, row)
		after := m.deflate(row, kept)
		if after <= fraction*fraction*before {
			continue
		}
		if after < before/4 {
			after = m.deflate(row, kept) // cancellation has cost orthogonality
		}
		Scale(row, 1/math.Sqrt(after))
		kept++
	}
	m.Resize(kept, m.Cols)
}

// deflate removes from v its parts along the first rows of m and returns ‖v‖².
func (m *Matrix) deflate(v []float64, rows int) float64 {
	for j := range rows {
		AddScaled(v, -LongDot(v, m.Row(j)), m.Row(j))
	}
	return LongDot(v, v)
}
