package estimator

import (
	"math"

	"example.com/pliant/estimator/internal/dense"
)

const (
	// maxLeak is the sine of the largest angle between an axis and the
	// directions kept at which that axis counts as measured.
	maxLeak = 0.01
	// maxSymmetricAxes limits the standard errors of a symmetric fit, which cost O(n⁵).
	maxSymmetricAxes = 16
)

// noise turns residuals into standard errors.
//
// The noise on each displacement axis is modelled as first-order autoregressive
// with correlation ρ from one sample to the next. If the force behind an entry
// of A has correlation φ, the entry's variance is that of ordinary least squares
// times (1 + ρφ)/(1 − ρφ). Both correlations follow from the sums of squared
// steps, as in the Durbin–Watson statistic, so a summary is enough.
type noise struct {
	samples, freedom float64 // m, and m less the unknowns of one row

	inverse     dense.Matrix // the pseudo-inverse of XXᵀ
	persistence []float64    // φ of each force axis
	typical     float64      // their mean
	leak        []float64    // the squared sine from each axis to the directions kept

	steps         []float64 // ‖row‖² of the steps of AX − B
	rows          []scatter
	errors        dense.Matrix
	inverseErrors dense.Matrix
	work          dense.Matrix
}

// scatter is the noise on one displacement axis.
type scatter struct{ variance, correlation float64 }

// under returns the white-noise variance that does the same harm as s does to
// a fit against a force with the given persistence.
func (s scatter) under(persistence float64) float64 {
	product := s.correlation * persistence
	return s.variance * (1 + product) / (1 - product)
}

// survey studies the forces and the residuals of a. It reports whether there is
// enough to go on; if not, nothing else may be called.
func (z *noise) survey(data *data, d *directions, a *dense.Matrix, fitOffset bool) bool {
	n := data.axes()
	z.samples = float64(data.samples)
	z.freedom = z.samples - float64(d.rank)
	if fitOffset {
		z.freedom--
	}
	if z.freedom < 1 || d.rank == 0 || n > maxRigAxes {
		return false
	}

	z.work.Copy(&d.kept)
	for j, sigma := range d.sigma[:d.rank] {
		dense.Scale(z.work.Row(j), 1/sigma)
	}
	z.inverse.TMul(&z.work, &z.work)
	z.work.Mul(&z.inverse, &data.stepXX)
	z.persistence, z.leak, z.typical = zeros(z.persistence, n), zeros(z.leak, n), 0
	for j := range n {
		if square := z.inverse.At(j, j); square > 0 {
			z.persistence[j] = clamp(1-dense.Dot(z.work.Row(j), z.inverse.Row(j))/(2*square), 0, 1)
		}
		z.typical += z.persistence[j] / float64(n)
		if d.rank < n {
			z.leak[j] = 1
			for k := range d.rank {
				z.leak[j] -= d.u.At(k, j) * d.u.At(k, j)
			}
		}
	}
	z.steps = z.residualSteps(z.steps, data, a)
	return true
}

func (z *noise) measured(axis int) bool { return z.leak[axis] <= maxLeak*maxLeak }

// residualSteps returns ‖row‖² of a·ΔX − ΔB, reusing dst.
func (z *noise) residualSteps(dst []float64, data *data, a *dense.Matrix) []float64 {
	z.work.Mul(a, &data.stepXX)
	dense.AddScaled(z.work.Data, -2, data.stepBX.Data)
	dst = dense.Resized(dst, a.Rows)
	for i := range dst {
		dst[i] = data.stepBB[i] + dense.Dot(z.work.Row(i), a.Row(i))
	}
	return dst
}

// scatter estimates the noise on one axis from the sums of its squared
// residuals and of their squared steps.
func (z *noise) scatter(squares, steps float64) scatter {
	if squares <= 0 {
		return scatter{}
	}
	// A fit absorbs more of correlated noise than of white noise, which makes
	// the residuals both smaller and rougher than the noise is. The steps are
	// hardly affected, so a second pass can correct for it.
	stepVariance := steps * z.samples / (2 * (z.samples - 1) * z.freedom)
	limit := 1 - 1/z.samples
	rough := scatter{1, clamp(1-stepVariance*z.freedom/squares, 0, limit)}
	freedom := max(z.samples-(z.samples-z.freedom)*rough.under(z.typical), z.freedom/4)
	correlation := clamp(1-stepVariance*freedom/squares, 0, limit)

	// The variance is itself uncertain. This factor turns 1.96 into about the
	// matching quantile of Student's t.
	return scatter{squares / freedom * (1 + 2.5/z.independent(correlation)), correlation}
}

// independent returns how many independent residuals the correlated ones are worth.
func (z *noise) independent(correlation float64) float64 {
	return max(1, z.freedom*(1-correlation)/(1+correlation))
}

// chance returns the largest drop in the squared residuals of one axis that one
// more unknown could be expected to bring about by fitting noise.
func (z *noise) chance(squares, steps float64) float64 {
	s := z.scatter(squares, steps)
	// Roughly one test in a million passes this, as a stream makes millions.
	penalty := 1 + 8/z.independent(s.correlation)
	byModel := 30 * penalty * penalty * s.under(1)
	// Hysteresis or creep leaves residuals so smooth that, as noise, they
	// could explain anything. An effect that dwarfs them is real nonetheless.
	bySize := max(1, 1000/z.freedom) * squares
	return max(min(byModel, bySize), 1e-20) // no effect is smaller than rounding
}

// standardErrors fills z.errors and reports whether any entry has one.
func (z *noise) standardErrors(d *directions, squares []float64, norm float64, symmetric bool) (some bool) {
	n := len(squares)
	z.rows = z.rows[:0]
	for i, square := range squares {
		z.rows = append(z.rows, z.scatter(square, z.steps[i]))
	}
	if symmetric && n > maxSymmetricAxes {
		return false
	}
	z.errors.Resize(n, n)
	for i := range n {
		for j := range n {
			// What leaks out of the directions kept is unknown, and is
			// taken to be as large as A.
			leak := z.leak[j]
			if symmetric {
				leak = min(leak, z.leak[i])
			}
			variance := max(leak, 0) * norm * norm
			switch {
			case leak > maxLeak*maxLeak:
				z.errors.Set(i, j, math.NaN())
				continue
			case symmetric && j < i:
				z.errors.Set(i, j, z.errors.At(j, i))
				continue
			case symmetric:
				variance += z.symmetricVariance(d, i, j)
			default:
				variance += z.rows[i].under(z.persistence[j]) * z.inverse.At(j, j)
			}
			z.errors.Set(i, j, math.Sqrt(variance))
			some = true
		}
	}
	return some
}

// pushVariance returns the variance of uᵀAu for the direction u of index j.
func (z *noise) pushVariance(data *data, d *directions, j int) (variance float64) {
	u := d.u.Row(j)
	var steps float64
	for i, share := range u {
		steps += share * dense.Dot(data.stepXX.Row(i), u)
	}
	persistence := clamp(1-steps/(2*d.svd.Squares[j]), 0, 1)
	for i, share := range u {
		variance += share * share * z.rows[i].under(persistence)
	}
	return variance / d.svd.Squares[j]
}

// stiffnessErrors fills z.inverseErrors for K = A⁻¹, from δK = −K·δA·K.
func (z *noise) stiffnessErrors(k *dense.Matrix, symmetric bool) {
	n := k.Rows
	z.work.Mul(&z.inverse, k)
	z.inverseErrors.Resize(n, n)
	for j := range n {
		var spread float64
		for p := range n {
			spread += k.At(p, j) * z.work.At(p, j)
		}
		for i := range n {
			var variance float64
			for p, gain := range k.Row(i) {
				variance += gain * gain * z.rows[p].under(z.persistence[j])
			}
			z.inverseErrors.Set(i, j, math.Sqrt(variance*max(spread, 0)))
		}
	}
	for i := 0; symmetric && i < n; i++ {
		for j := range i {
			both := min(z.inverseErrors.At(i, j), z.inverseErrors.At(j, i))
			z.inverseErrors.Set(i, j, both)
			z.inverseErrors.Set(j, i, both)
		}
	}
}

// symmetricVariance returns the variance of Aᵢⱼ under symmetric least squares.
// With noise E, the error in A is Σ (uₖuₗᵀ + uₗuₖᵀ)·σₗ(uₖᵀEvₗ)/(σₖ² + σₗ²) over
// all k and the l that were kept. The rows of E are taken to be independent.
func (z *noise) symmetricVariance(d *directions, i, j int) (variance float64) {
	persistence := max(z.persistence[i], z.persistence[j])
	z.work.Resize(1, d.u.Cols)
	gain := z.work.Data
	for l, sigma := range d.sigma[:d.rank] {
		clear(gain)
		for k := range d.u.Rows {
			sum := sigma * sigma
			if k < d.rank {
				sum += d.svd.Squares[k]
			}
			dense.AddScaled(gain, (d.u.At(k, i)*d.u.At(l, j)+d.u.At(l, i)*d.u.At(k, j))*sigma/sum, d.u.Row(k))
		}
		for p, g := range gain {
			variance += g * g * z.rows[p].under(persistence)
		}
	}
	return variance
}

func clamp(v, low, high float64) float64 {
	if v < low {
		return low
	}
	if v > high {
		return high
	}
	return v
}
