package dense

import (
	"math"
	"math/rand/v2"
	"slices"

	"example.com/pliant/estimator/internal/blocked"
)

// Span finds orthonormal rows u that span the columns of x, and g = u·x, so
// that ‖x − uᵀg‖ ≤ tolerance. For an n×m matrix of rank r it takes O(nmr).
// It overwrites x with the remainder.
//
// It applies what is left of x to blocks of random vectors. The seed is fixed
// and the remainder is measured, so chance affects only the time taken.
func Span(u, g, x *Matrix, tolerance float64, tick Tick) error {
	random := rand.New(rand.NewPCG(1, 2))
	var probes, images, part Matrix
	u.Resize(0, x.Rows)
	g.Resize(0, x.Cols)
	for x.Norm() > tolerance && u.Rows < x.Rows {
		found := u.Rows
		probes.Resize(min(max(12, found), 64, x.Rows-found), x.Cols)
		for i := range probes.Data {
			probes.Data[i] = random.Float64() - 0.5
		}
		images.MulT(&probes, x)
		u.AppendRows(&images)
		u.Orthonormalize(found, 1e-10)
		if u.Rows == found {
			return ErrNoConvergence
		}
		fresh := u.Slice(found, u.Rows)
		part.Mul(&fresh, x)
		g.AppendRows(&part)
		blocked.AddProduct(x.view(), -1, fresh.view().T(), part.view())
		if err := tick(); err != nil {
			return err
		}
	}
	return nil
}

// CompleteBasis adds rows to the orthonormal rows of m until it is square.
func (m *Matrix) CompleteBasis() {
	found := m.Rows
	n := m.Cols
	m.Data = slices.Grow(m.Data, n*n)[:(found+n)*n]
	clear(m.Data[found*n:])
	m.Rows += n
	for i := range n {
		m.Set(found+i, i, 1)
	}
	// While a row is missing, some axis adds at least 1/√n.
	m.Orthonormalize(found, 0.5/math.Sqrt(float64(n)))
}
