package cone

import (
	"math"

	"example.com/pliant/estimator/internal/dense"
)

const maxNewtonSteps = 50

// newton is the linear system of one semismooth Newton step.
//
// With D = 1/W − 1, the step E in Z solves E + D∘N = −F/W, where N is the change
// in Z's negative part. In Z's eigenvectors V, N is zero outside the rows and
// columns of the k clipped eigenvalues, and in them it is E scaled by
// eₐ/(eₐ − e_b), or by 1 if both are clipped. Writing N = VᵀHᵀVₖ + VₖᵀHV turns
// this into a symmetric positive definite system for the k×r matrix H.
type newton struct {
	vectors *dense.Matrix // V
	clipped dense.Matrix  // Vₖ
	excess  *dense.Matrix // D
	gain    dense.Matrix  // E over H, element by element

	solver              dense.ConjugateGradient
	full, half, squares dense.Matrix
}

// solveNewton takes full steps from p.z and reports whether they converged.
func (p *Projector) solveNewton() (bool, error) {
	err := p.eigen.Factorize(&p.z)
	previous := math.Inf(1)
	for step := 0; err == nil; step++ {
		p.split()
		p.measure()
		// F/W bounds the error in T, which F alone does not. Its rounding
		// error grows as 1/W, so it may level off before it reaches precision.
		defect := p.defect.Norm() / p.norm
		if defect <= precision || (p.Optimality <= acceptable && defect > previous/2) {
			return true, nil
		}
		if step == maxNewtonSteps || !(p.Optimality < 1e12) {
			return false, nil
		}
		previous = defect
		// What the linear solver leaves goes straight into Z, so it must be
		// small beside F rather than beside the much larger F/W.
		residual := min(p.Optimality, 1) * p.weightedNorm
		forcing := math.Sqrt(defect)
		if p.Target.Rows > maxNewtonOrder {
			// Here a step costs several of the linear solver's, so fewer and better ones pay.
			forcing = defect
		}
		tolerance := max(min(0.1, forcing)*residual, precision/4*p.weightedNorm)
		if err = p.newtonStep(tolerance); err != nil {
			break
		}
		if !(p.newton.solver.Residual.Norm() <= max(residual, acceptable*p.weightedNorm)) {
			return false, nil
		}
		err = p.eigen.Refactorize(&p.z)
	}
	return false, err
}

func (p *Projector) newtonStep(tolerance float64) error {
	p.Iterations++
	s := &p.newton
	s.linearize(&p.eigen, &p.excess)
	s.restrict(&s.solver.Residual, &p.defect)
	dense.Scale(s.solver.Residual.Data, -1)
	if err := s.solver.Solve(s, tolerance, p.tick); err != nil {
		return err
	}
	s.extend(&s.solver.X)
	for i, change := range s.full.Data {
		p.z.Data[i] -= p.defect.Data[i] + p.excess.Data[i]*change
	}
	// Moving the solver's residual into E keeps E consistent with N. Left
	// where it is, it would return multiplied by D.
	k := s.clipped.Rows
	for a := range k {
		dense.Scale(s.solver.Residual.Row(a)[:k], 0.5)
	}
	s.extend(&s.solver.Residual)
	dense.AddScaled(p.z.Data, -1, s.full.Data)
	return p.tick()
}

// linearize sets up the system at the point that eigen describes.
func (s *newton) linearize(eigen *dense.Eigen, excess *dense.Matrix) {
	e := eigen.Values
	k := eigen.CountUpTo(0)
	r := len(e)
	s.vectors = &eigen.Vectors
	s.clipped = eigen.Vectors.Slice(0, k)
	s.excess = excess

	s.gain.Resize(k, r)
	for a := range k {
		row := s.gain.Row(a)
		for b := range row {
			row[b] = 2
			if b >= k {
				row[b] = 1 + e[b]/max(-e[a], dense.Epsilon*e[b])
			}
		}
	}

	s.squares.Resize(r, r)
	for i, v := range s.vectors.Data {
		s.squares.Data[i] = v * v
	}
	top := s.squares.Slice(0, k)
	s.half.Mul(&top, excess)
	s.solver.Diagonal.MulT(&s.half, &s.squares)
	dense.AddScaled(s.solver.Diagonal.Data, 1, s.gain.Data)
}

// Apply implements dense.Operator.
func (s *newton) Apply(dst, h *dense.Matrix) {
	s.extend(h)
	for i, d := range s.excess.Data {
		s.full.Data[i] *= d
	}
	s.restrict(dst, &s.full)
	for i, gain := range s.gain.Data {
		dst.Data[i] += gain * h.Data[i]
	}
}

// extend sets s.full to VᵀHᵀVₖ + VₖᵀHV.
func (s *newton) extend(h *dense.Matrix) {
	s.half.Mul(h, s.vectors)
	s.full.TMul(&s.clipped, &s.half)
	s.full.AddTranspose()
}

// restrict sets dst to VₖAVᵀ.
func (s *newton) restrict(dst, a *dense.Matrix) {
	s.half.Mul(&s.clipped, a)
	dst.MulT(&s.half, s.vectors)
}
