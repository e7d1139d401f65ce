package completion

import (
	"math"

	"example.com/pliant/estimator/internal/dense"
)

const (
	maxSteps = 200
	// precision is the relative gradient at which Newton stops.
	precision = 1e-14
	// acceptable is the one that will do when rounding stops all progress.
	acceptable = 1e-11
)

// newton minimises φ(P) = ¼‖PᵀP‖² + tr(PΛPᵀ) − ⟨C, P⟩, which is ‖A‖²/4 up to a
// constant. It is strictly convex and, unlike the paper's form, has no Λ⁻¹.
type newton struct {
	basis dense.Matrix // of the range of C, in which P lies
	c, p  dense.Matrix // in that basis
	k     dense.Matrix // PᵀP + 2Λ

	gradient, cross, work dense.Matrix
	solver                dense.ConjugateGradient
}

// MinNorm finds the P of least ‖A‖, which solves PPᵀP + 2PΛ = ZL.
func (c *Completer) MinNorm(tick dense.Tick) error {
	s := &c.newton
	s.basis.Copy(&c.c)
	s.basis.Orthonormalize(0, 16*dense.Epsilon)
	s.c.MulT(&c.c, &s.basis)
	s.start(c.lambda)

	size := s.c.Norm()
	previous := math.Inf(1)
	for size > 0 {
		s.linearize(c.lambda)
		c.Optimality = s.gradient.Norm() / size
		stalled := c.Optimality <= acceptable && c.Optimality > previous/2
		if c.Optimality <= precision || stalled || c.Iterations == maxSteps {
			break
		}
		previous = c.Optimality
		c.Iterations++
		forcing := min(0.1, math.Sqrt(c.Optimality))
		if err := s.step(max(forcing*c.Optimality, precision/4)*size, tick); err != nil {
			return err
		}
	}
	c.P.Mul(&s.p, &s.basis)
	return nil
}

// start gives each column of P its own Cardano point. That is exact when the
// columns of C are orthogonal, and a good start however spread out Λ is.
func (s *newton) start(lambda []float64) {
	s.p.Copy(&s.c)
	for j, l := range lambda {
		row := s.p.Row(j)
		dense.Scale(row, cubicRoot(8*l*l*l/dense.Dot(row, row))/(2*l))
	}
}

// linearize computes the gradient at s.p and the diagonal of the Hessian.
func (s *newton) linearize(lambda []float64) {
	s.k.MulT(&s.p, &s.p)
	for j, l := range lambda {
		s.k.Set(j, j, s.k.At(j, j)+2*l)
	}
	s.gradient.Mul(&s.k, &s.p)
	dense.AddScaled(s.gradient.Data, -1, s.c.Data)

	diagonal := &s.solver.Diagonal
	diagonal.Resize(s.p.Rows, s.p.Cols)
	for i := range s.p.Cols {
		var square float64
		for j := range lambda {
			square += s.p.At(j, i) * s.p.At(j, i)
		}
		for j := range lambda {
			diagonal.Set(j, i, s.k.At(j, j)+square+s.p.At(j, i)*s.p.At(j, i))
		}
	}
}

// step moves along the Newton direction E, as far as Armijo's rule allows.
func (s *newton) step(tolerance float64, tick dense.Tick) error {
	s.solver.Residual.Copy(&s.gradient)
	dense.Scale(s.solver.Residual.Data, -1)
	if err := s.solver.Solve(s, tolerance, tick); err != nil {
		return err
	}

	// Along E, φ changes by −d·t + d·t²/2 + cubic·t³ + quartic·t⁴. Unlike a
	// difference of two values of φ, that stays accurate near the minimum.
	e := &s.solver.X
	s.setCross(e)
	s.work.MulT(e, e)
	d := -dense.Dot(s.gradient.Data, e.Data)
	cubic := dense.Dot(s.cross.Data, s.work.Data) / 2
	quartic := dense.Dot(s.work.Data, s.work.Data) / 4
	t := 1.0
	for t > dense.Epsilon && t*(d/2+t*(cubic+t*quartic)) > 0.75*d {
		t /= 2
	}
	dense.AddScaled(s.p.Data, t, e.Data)
	return nil
}

// Apply implements dense.Operator with the Hessian of φ.
func (s *newton) Apply(dst, e *dense.Matrix) {
	s.setCross(e)
	s.work.Mul(&s.cross, &s.p)
	dst.Mul(&s.k, e)
	dense.AddScaled(dst.Data, 1, s.work.Data)
}

// setCross sets s.cross to EᵀP + PᵀE.
func (s *newton) setCross(e *dense.Matrix) {
	s.cross.MulT(e, &s.p)
	s.cross.AddTranspose()
}
