package estimator

import (
	"math"

	"example.com/pliant/estimator/internal/dense"
)

const (
	// maxSymmetricAxes limits the standard errors of a symmetric fit, which cost O(n⁵).
	maxSymmetricAxes = 16
	// A smooth misfit looks to the noise model like noise that lasts for ever,
	// and would inflate the variance without bound. So a run counts for at least
	// minIndependent samples, though no inflation up to plausibleInflation is cut.
	minIndependent     = 8
	plausibleInflation = 100
)

// standardErrors turns residuals into standard errors. Each variance is that of
// ordinary least squares under white noise, times an inflation that the
// jackknife has measured, or failing that, the one that the noise model predicts.
type standardErrors struct {
	compliance, stiffness dense.Matrix

	noise      *noise
	directions *directions
	squares    []float64 // of the residuals of each axis
	symmetric  bool
	measured   *jackknife // or nil

	rows []scatter // for the noise model
	// variances holds that of the residuals of each axis if the inflations are
	// measured, and otherwise whatever the model last predicted.
	variances []float64
	spreads   []float64
	work      dense.Matrix
}

// prepare gauges the noise from the sum of the squared residuals of each axis.
func (e *standardErrors) prepare(z *noise, d *directions, squares []float64, symmetric bool) {
	e.noise = z
	e.directions = d
	e.squares = squares
	e.symmetric = symmetric
	e.measured = nil
	e.rows = e.rows[:0]
	e.variances = dense.Resized(e.variances, len(squares))
	if z.jackknife.valid {
		e.measured = &z.jackknife
		for i, square := range squares {
			e.variances[i] = square / z.freedom
		}
		return
	}
	for i, square := range squares {
		e.rows = append(e.rows, z.scatter(square, z.stepsOf(i)))
	}
}

// model sets e.variances to what the noise model predicts for a fit against a
// force of the given persistence.
func (e *standardErrors) model(persistence float64) {
	limit := max(plausibleInflation, e.noise.samples/minIndependent) / e.noise.freedom
	for i, row := range e.rows {
		e.variances[i] = min(row.under(persistence), limit*e.squares[i])
	}
}

// ofPush returns the standard error of uᵀAu for the direction u of the given index.
func (e *standardErrors) ofPush(index int) float64 {
	u := e.directions.u.Row(index)
	square := e.directions.svd.Squares[index]
	inflation := 1.0
	if e.measured != nil {
		inflation = e.measured.along(u, index)
	} else {
		e.model(clamp(1-quadraticForm(&e.noise.data.stepXX, u)/(2*square), 1))
	}
	return math.Sqrt(inflation * weightedSquares(u, e.variances) / square)
}

// findCompliance fills e.compliance for an A of the given norm, and reports
// whether any entry has a standard error.
func (e *standardErrors) findCompliance(norm float64) (some bool) {
	z := e.noise
	n := len(e.variances)
	if e.symmetric && n > maxSymmetricAxes {
		return false
	}
	e.compliance.Resize(n, n)
	for j := range n {
		if e.measured == nil {
			e.model(z.persistence[j])
		}
		for i := range n {
			leak := z.leak[j]
			if e.symmetric {
				leak = min(leak, z.leak[i])
			}
			// What leaks out of the directions kept is unknown, and is taken to be as large as A.
			variance := max(leak, 0) * norm * norm
			switch {
			case leak > maxLeak*maxLeak:
				e.compliance.Set(i, j, math.NaN())
				continue
			case e.symmetric && i < j:
				e.compliance.Set(i, j, e.compliance.At(j, i))
				continue
			case e.symmetric:
				variance += e.symmetricVariance(i, j)
			case e.measured != nil:
				variance += e.variances[i] * z.inverse.At(j, j) * e.measured.entries.At(i, j)
			default:
				variance += e.variances[i] * z.inverse.At(j, j)
			}
			e.compliance.Set(i, j, math.Sqrt(variance))
			some = true
		}
	}
	return some
}

// symmetricVariance returns the variance of Aᵢⱼ under symmetric least squares.
// With noise E, the error in A is Σ (uₖuₗᵀ + uₗuₖᵀ)·σₗ(uₖᵀEvₗ)/(σₖ² + σₗ²) over
// all k and the l that were kept. The rows of E are taken to be independent.
func (e *standardErrors) symmetricVariance(i, j int) (variance float64) {
	d := e.directions
	inflation := 1.0
	if e.measured == nil {
		e.model(max(e.noise.persistence[i], e.noise.persistence[j]))
	} else {
		// Of the two entries that it joins, the better measured counts for more.
		row := e.variances[i] * e.noise.inverse.At(j, j)
		column := e.variances[j] * e.noise.inverse.At(i, i)
		inflation = e.measured.entries.At(i, j)
		if !e.noise.measured(j) || (e.noise.measured(i) && column < row) {
			inflation = e.measured.entries.At(j, i)
		}
	}
	e.work.Resize(1, d.u.Cols)
	gain := e.work.Data
	for l, sigma := range d.sigma[:d.rank] {
		clear(gain)
		for k := range d.u.Rows {
			sum := sigma * sigma
			if k < d.rank {
				sum += d.svd.Squares[k]
			}
			dense.AddScaled(gain, (d.u.At(k, i)*d.u.At(l, j)+d.u.At(l, i)*d.u.At(k, j))*sigma/sum, d.u.Row(k))
		}
		variance += weightedSquares(gain, e.variances)
	}
	return inflation * variance
}

// findStiffness fills e.stiffness for K = A⁻¹, from δK = −K·δA·K.
func (e *standardErrors) findStiffness(k *dense.Matrix) {
	n := k.Rows
	e.spreads = dense.Resized(e.spreads, n)
	columnForms(e.spreads, &e.noise.inverse, k, &e.work)
	e.stiffness.Resize(n, n)
	if e.measured != nil {
		for i := range n {
			variance := weightedSquares(k.Row(i), e.variances)
			row := e.stiffness.Row(i)
			for j, inflation := range e.measured.stiffness.Row(i) {
				row[j] = math.Sqrt(inflation * variance * math.Abs(e.spreads[j]))
			}
		}
	} else {
		for j, spread := range e.spreads {
			e.model(e.noise.persistence[j])
			for i := range n {
				e.stiffness.Set(i, j, math.Sqrt(weightedSquares(k.Row(i), e.variances)*math.Abs(spread)))
			}
		}
	}
	// One number serves for two entries of a symmetric fit, and is as good as the better.
	for i := 0; e.symmetric && i < n; i++ {
		for j := range i {
			better := min(e.stiffness.At(i, j), e.stiffness.At(j, i))
			e.stiffness.Set(i, j, better)
			e.stiffness.Set(j, i, better)
		}
	}
}
