package estimator

import "example.com/pliant/estimator/internal/dense"

// maxLeak is the sine of the largest angle between an axis and the directions
// kept at which that axis counts as measured.
const maxLeak = 0.01

// noise gauges the residuals, for the tests of significance and the standard errors.
//
// The noise on each displacement axis is modelled as first-order autoregressive
// with correlation ρ from one sample to the next. If the force behind an entry
// of A has correlation φ, the entry's variance is that of ordinary least squares
// times (1 + ρφ)/(1 − ρφ). Both correlations follow from the sums of squared
// steps, as in the Durbin–Watson statistic, so a summary is enough. Where it
// can, the jackknife measures that factor instead.
type noise struct {
	samples, freedom float64 // m, and m less the unknowns of one row

	inverse   dense.Matrix // the pseudo-inverse of XXᵀ
	leak      []float64    // the squared sine from each axis to the directions kept
	jackknife jackknife

	// Most solves need no correlations, so correlate finds them on demand.
	data        *data
	a           *dense.Matrix
	correlated  bool
	persistence []float64 // φ of each force axis
	typical     float64   // their mean
	steps       []float64 // ‖row‖² of the steps of AX − B

	work dense.Matrix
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
func (z *noise) survey(data *data, d *directions, a *dense.Matrix) bool {
	n := data.axes()
	z.data = data
	z.a = a
	z.correlated = false
	z.samples = float64(data.samples)
	z.freedom = z.samples - float64(d.rank+data.nuisances)
	if z.freedom < 1 || d.rank == 0 || n > maxRigAxes {
		return false
	}

	z.work.Copy(&d.kept)
	for j, sigma := range d.sigma[:d.rank] {
		dense.Scale(z.work.Row(j), 1/sigma)
	}
	z.inverse.TMul(&z.work, &z.work)
	z.leak = zeros(z.leak, n)
	for j := 0; j < n && d.rank < n; j++ {
		z.leak[j] = 1
		for k := range d.rank {
			z.leak[j] -= d.u.At(k, j) * d.u.At(k, j)
		}
	}
	return true
}

// correlate finds the persistence of the forces and the steps of the residuals,
// once in a solve.
func (z *noise) correlate() {
	if z.correlated {
		return
	}
	z.correlated = true
	n := z.data.axes()
	z.work.Mul(&z.inverse, &z.data.stepXX)
	z.persistence = zeros(z.persistence, n)
	z.typical = 0
	for j := range n {
		if square := z.inverse.At(j, j); square > 0 {
			z.persistence[j] = clamp(1-dense.Dot(z.work.Row(j), z.inverse.Row(j))/(2*square), 1)
		}
		z.typical += z.persistence[j] / float64(n)
	}
	z.steps = z.residualSteps(z.steps, z.data, z.a)
}

// stepsOf returns ‖row‖² of the steps of AX − B on one axis.
func (z *noise) stepsOf(axis int) float64 {
	z.correlate()
	return z.steps[axis]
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
	z.correlate()
	if squares <= 0 {
		return scatter{}
	}
	// A fit absorbs more of correlated noise than of white noise, which makes
	// the residuals both smaller and rougher than the noise is. The steps are
	// hardly affected, so a second pass can correct for it.
	stepVariance := steps * z.samples / (2 * (z.samples - 1) * z.freedom)
	limit := 1 - 1/z.samples
	rough := scatter{1, clamp(1-stepVariance*z.freedom/squares, limit)}
	freedom := max(z.samples-(z.samples-z.freedom)*rough.under(z.typical), z.freedom/4)
	correlation := clamp(1-stepVariance*freedom/squares, limit)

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

// clamp brings v into [0, high]. It is quicker than min and max, which must mind NaN.
func clamp(v, high float64) float64 {
	if v < 0 {
		return 0
	}
	if v > high {
		return high
	}
	return v
}
