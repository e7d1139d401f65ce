package estimator

import (
	"math"

	"example.com/pliant/estimator/internal/completion"
	"example.com/pliant/estimator/internal/dense"
)

// optimalityTolerance is the residual up to which MinNorm and Cardano have converged.
const optimalityTolerance = 1e-9

// factors is step 4 and the assembly of A = FᵀF + NᵀU − UᵀN. Building A from a
// root of its symmetric part makes it passive whether or not anything converged.
type factors struct {
	f, n, a dense.Matrix

	coupling  dense.Matrix // Z: row j is the part of the response to uⱼ outside U
	completer completion.Completer
	work      dense.Matrix
}

// complete extends the answer to the reduced problem to all n axes.
func (s *Solver) complete() (outcome, error) {
	p := &s.reduced
	f := &s.factors
	kept := &s.directions.kept
	result := outcome{
		optimality: p.projector.Optimality,
		tolerance:  optimalityTolerance,
		iterations: p.projector.Iterations,
	}
	partial := kept.Rows < kept.Cols
	if partial {
		if err := s.completeUnmeasured(&result); err != nil {
			return result, err
		}
	}

	f.f.Mul(&p.root, kept)
	f.n.TMul(&p.skew, kept)
	dense.Scale(f.n.Data, 0.5)
	if partial {
		dense.AddScaled(f.f.Data, 1, f.completer.P.Data)
		if !s.options.Symmetric {
			f.work.TMul(&p.root, &f.completer.P)
			dense.AddScaled(f.n.Data, 1, f.coupling.Data)
			dense.AddScaled(f.n.Data, -1, f.work.Data)
		}
	}
	f.assemble(kept)
	result.symmetricRank = f.f.Rows
	return result, nil
}

func (s *Solver) completeUnmeasured(result *outcome) (err error) {
	if err := s.monitor.begin("completing the unmeasured directions"); err != nil {
		return err
	}
	p := &s.reduced
	f := &s.factors
	f.coupling.TMul(&p.plain, &s.directions.kept)
	for i, v := range p.response.Data {
		f.coupling.Data[i] = v - f.coupling.Data[i]
	}
	if err := f.completer.Prepare(&p.root, &f.coupling, s.tick); err != nil {
		return err
	}
	switch {
	case s.options.Symmetric:
		result.unattained, err = s.completeProportionally(2)
	case s.options.Method == ANFGM:
		result.unattained, err = s.completeProportionally(1)
	case s.options.Method == Cardano:
		f.completer.Cardano()
	default:
		err = f.completer.MinNorm(s.tick)
	}
	result.optimality = max(result.optimality, f.completer.Optimality)
	result.iterations += f.completer.Iterations
	return err
}

// completeProportionally serves the two problems that leave no choice of
// completion. Theirs exists only if Z vanishes on the kernel of the symmetric
// part. If it does not, the infimum is not attained, and the ε-solution lifts
// that kernel by as much as costs ε in the squared residual.
func (s *Solver) completeProportionally(alpha float64) (unattained bool, err error) {
	p := &s.reduced
	f := &s.factors
	r := s.directions.rank
	sigma := s.directions.sigma[:r]
	nullity := r - p.root.Rows

	// At α = 2, LᵀP is all of Z but its part on the kernel.
	f.completer.Proportional(2)
	f.work.TMul(&p.root, &f.completer.P)
	unattained = nullity > 0 && weightedDistance(&f.work, &f.coupling, sigma) > 1e-10
	if unattained {
		epsilon := s.options.Epsilon
		beta := 4 * math.Sqrt(float64(nullity)*dense.Dot(sigma, sigma)) * max(p.residual(sigma), math.Sqrt(epsilon))
		f.work.Copy(&p.root)
		f.work.Orthonormalize(0, 0)
		f.work.CompleteBasis()
		kernel := f.work.Slice(p.root.Rows, r)
		dense.Scale(kernel.Data, math.Sqrt(epsilon/beta))
		p.root.AppendRows(&kernel)
		if err := f.completer.Prepare(&p.root, &f.coupling, s.tick); err != nil {
			return false, err
		}
	}
	f.completer.Proportional(alpha)
	return unattained, nil
}

func (f *factors) assemble(kept *dense.Matrix) {
	f.a.TMul(&f.f, &f.f)
	f.work.TMul(&f.n, kept)
	n := f.a.Rows
	a := f.a.Data
	half := f.work.Data
	for i := range n {
		for j := i + 1; j < n; j++ {
			symmetric := a[i*n+j]
			skew := half[i*n+j] - half[j*n+i]
			a[i*n+j] = symmetric + skew
			a[j*n+i] = symmetric - skew
		}
	}
}

// weightedDistance returns the norm of a − b with row j scaled by sigma[j]. If
// the rows are responses to the uⱼ, that is how far apart they put AX.
func weightedDistance(a, b *dense.Matrix, sigma []float64) float64 {
	var sum float64
	for j, weight := range sigma {
		other := b.Row(j)
		for i, v := range a.Row(j) {
			difference := weight * (v - other[i])
			sum += difference * difference
		}
	}
	return math.Sqrt(sum)
}
