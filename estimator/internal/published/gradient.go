// Package published holds the unscaled fast gradient method of the literature,
// written plainly on gonum. It serves the comparison methods and the baseline
// of the benchmarks; nothing that a rig should run depends on it.
package published

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// delta is the paper's stopping rule: a step this much shorter than the first.
const delta = 1e-6

// Problem is to minimise ‖AX − B‖ over A + Aᵀ ⪰ 0.
type Problem struct {
	Gram, Cross *mat.Dense // XXᵀ and BXᵀ
	// Largest and Smallest are the extreme eigenvalues of Gram.
	Largest, Smallest float64
	// Symmetric also requires A = Aᵀ.
	Symmetric bool
	// MaxSteps limits the steps. The paper allows 10,000.
	MaxSteps int
	// FirstStep, if set, stands for the length of the first step in the stopping
	// rule. A warm start needs it, since its own first step is already short.
	FirstStep float64
}

// FastGradient improves a in place by Nesterov's method with step 1/Largest,
// and returns the number of steps. An error from tick ends it early.
func (p Problem) FastGradient(a *mat.Dense, tick func() error) (steps int, err error) {
	n, _ := a.Dims()
	projector := projector{symmetric: p.Symmetric, part: mat.NewSymDense(n, nil)}
	ahead := mat.DenseCopyOf(a)
	next := mat.NewDense(n, n, nil)
	move := mat.NewDense(n, n, nil)
	q := p.Smallest / p.Largest
	alpha := 0.1
	first := p.FirstStep
	for steps < p.MaxSteps {
		steps++
		next.Mul(ahead, p.Gram)
		next.Sub(next, p.Cross)
		next.Scale(-1/p.Largest, next)
		next.Add(next, ahead)
		if err := projector.project(next); err != nil {
			return steps, err
		}
		move.Sub(next, a)
		a.Copy(next)
		length := floats.Norm(move.RawMatrix().Data, 2)
		if first == 0 {
			first = length
		}
		if length <= delta*first {
			break
		}

		b := alpha*alpha - q
		nextAlpha := (math.Sqrt(b*b+4*alpha*alpha) - b) / 2
		move.Scale(alpha*(1-alpha)/(alpha*alpha+nextAlpha), move)
		ahead.Add(a, move)
		alpha = nextAlpha
		if err := tick(); err != nil {
			return steps, err
		}
	}
	return steps, nil
}

type projector struct {
	symmetric bool
	part      *mat.SymDense
	eigen     mat.EigenSym
	values    []float64

	vectors, scaled, clipped mat.Dense
}

// project clips the negative eigenvalues of a's symmetric part.
func (p *projector) project(a *mat.Dense) error {
	n, _ := a.Dims()
	for i := range n {
		for j := i; j < n; j++ {
			p.part.SetSym(i, j, (a.At(i, j)+a.At(j, i))/2)
		}
	}
	if !p.eigen.Factorize(p.part, true) {
		return errors.New("an eigendecomposition did not converge")
	}
	if p.symmetric {
		a.Copy(p.part)
	}
	p.values = p.eigen.Values(p.values)
	if p.values[0] >= 0 {
		return nil
	}
	p.eigen.VectorsTo(&p.vectors)
	p.scaled.Apply(func(_, j int, v float64) float64 { return v * min(0, p.values[j]) }, &p.vectors)
	p.clipped.Mul(&p.scaled, p.vectors.T())
	a.Sub(a, &p.clipped)
	return nil
}
