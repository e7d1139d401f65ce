package published

import "gonum.org/v1/gonum/mat"

const (
	// blockSpread is the largest ratio of eigenvalues within one block, for κ = 100.
	blockSpread = 1e4
	blockSteps  = 100
)

// DiagonalStart returns the best diagonal A, where the authors' experiments start.
func (p Problem) DiagonalStart() *mat.Dense {
	n, _ := p.Gram.Dims()
	a := mat.NewDense(n, n, nil)
	for i := range n {
		if energy := p.Gram.At(i, i); energy > 1e-30*p.Largest {
			a.Set(i, i, max(0, p.Cross.At(i, i)/energy))
		}
	}
	return a
}

// BlockStart is the start for a Gram matrix that is diagonal and descending. If
// that is ill-conditioned, it solves well-conditioned blocks along the diagonal
// roughly, which reaches weak directions that the method alone would not.
func (p Problem) BlockStart(tick func() error) (*mat.Dense, error) {
	a := p.DiagonalStart()
	if p.Largest <= blockSpread*p.Smallest {
		return a, nil
	}
	n, _ := a.Dims()
	for from, to := 0, 0; from < n; from = to {
		for to < n && p.Gram.At(from, from) <= blockSpread*p.Gram.At(to, to) {
			to++
		}
		cut := func(m *mat.Dense) *mat.Dense { return m.Slice(from, to, from, to).(*mat.Dense) }
		block := Problem{
			Gram: cut(p.Gram), Cross: cut(p.Cross), Largest: p.Gram.At(from, from), Smallest: p.Gram.At(to-1, to-1),
			Symmetric: p.Symmetric, MaxSteps: blockSteps,
		}
		if _, err := block.FastGradient(cut(a), tick); err != nil {
			return nil, err
		}
	}
	return a, nil
}
