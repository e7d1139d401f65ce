package audit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// certain is the number of standard errors from which a difference counts.
	certain = 3.5
	// maxEffect stands for any greater effect, as on a row that should be zero.
	maxEffect = 10
	// unpushedSize is the size that the row of an axis never pushed counts as
	// having at least, over that of a typical row. Such a row holds only
	// cross-coupling, which may be nothing, and any error would look large in it.
	unpushedSize = 0.5
)

// push is a direction along which a fit's errors are independent of those along the others.
type push struct {
	vector []float64 // in terms of the view's pushes
	// variance, times that of an axis's noise, is that of the response along it.
	variance float64
}

// deviation returns the RMS force along a push that the fit's other terms do not explain.
func (p push) deviation(f *fit) float64 { return 1 / math.Sqrt(p.variance*float64(f.count)) }

// measured returns the directions along which f is a measurement. It leaves out
// those that are much weaker than the strongest and explain little, as the
// estimator's test for weak excitation does.
func (q *inquiry) measured(f *fit) (pushes []push) {
	for _, p := range q.principal(f) {
		if len(pushes) == 0 || !q.looksLikeNoise(f, p, math.Sqrt(pushes[0].variance/p.variance)) {
			pushes = append(pushes, p)
		}
	}
	return pushes
}

// principal returns all of a fit's pushes, strongest first.
func (q *inquiry) principal(f *fit) []push {
	if f.principal != nil {
		return f.principal
	}
	rank := len(f.pushes)
	covariance := mat.NewSymDense(rank, nil)
	for i, row := range f.covariance {
		for j, value := range row[:i+1] {
			covariance.SetSym(i, j, value)
		}
	}
	var eigen mat.EigenSym
	if !finite(covariance.RawSymmetric().Data) || !eigen.Factorize(covariance, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	q.spend(40 * rank)

	values := eigen.Values(nil)
	for j, variance := range values {
		// A regressor that was dropped has no variance.
		if variance > 1e-15*values[rank-1] {
			f.principal = append(f.principal, push{vector: mat.Col(nil, j, &vectors), variance: variance})
		}
	}
	return f.principal
}

func finite(values []float64) bool {
	sum := floats.Sum(values)
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

func (q *inquiry) looksLikeNoise(f *fit, p push, strength float64) bool {
	var explained float64
	for _, row := range f.response {
		explained += square(floats.Dot(row, p.vector) * p.deviation(f))
	}
	unexplained := floats.Sum(f.misfit)
	return strength < 1e-4 ||
		(strength < 0.05 && explained < unexplained) ||
		(strength < 0.25 && explained < unexplained/20)
}

// shares returns, for each axis, the squared cosine between it and the span of the pushes.
func (q *inquiry) shares(pushes []push) []float64 {
	shares := make([]float64, q.axes)
	for _, p := range pushes {
		for i, component := range q.inAxes(p.vector) {
			shares[i] += component * component
		}
	}
	return shares
}

// inAxes turns a vector over the pushes into one over the rig's axes.
func (q *inquiry) inAxes(vector []float64) []float64 {
	result := make([]float64, q.axes)
	for j, direction := range q.directions {
		floats.AddScaled(result, vector[j], direction)
	}
	return result
}

// compliance returns a fit's A, over the rig's axes.
func (q *inquiry) compliance(f *fit) [][]float64 {
	rows := make([][]float64, q.axes)
	for i, response := range f.response {
		rows[i] = q.inAxes(response)
	}
	return rows
}

// clarity returns the variance that a push explains over that which is left,
// summed over the axes. Noise on the force can lower the response to that push
// by at most the inverse of this (Frisch's bound).
func (q *inquiry) clarity(f *fit, p push) (ratio float64) {
	for i, row := range f.response {
		ratio += square(floats.Dot(row, p.vector)*p.deviation(f)) / (f.misfit[i] + q.floor[i])
	}
	return ratio
}

// leastClarity returns the clarity of the least clear push that a fit measures.
func (q *inquiry) leastClarity(f *fit, pushes []push) float64 {
	least := math.Inf(1)
	for _, p := range pushes {
		least = min(least, q.clarity(f, p))
	}
	return least
}

// displaces reports whether a fit's terms have taken over the work of a push.
// Over a short arc of the load, smooth terms can stand in for the force itself,
// and then fit better only because they leave its noise out.
func (q *inquiry) displaces(f *fit) bool {
	before := q.measured(q.current)
	after := q.measured(f)
	return len(after) < len(before) || q.leastClarity(f, after) < min(q.leastClarity(q.current, before)/3, 5)
}

// rowSizes returns the size against which an error in each row is judged, given
// the rows' squared norms over so many directions, and the axes' shares in those.
func rowSizes(squares, shares []float64, rank int) []float64 {
	typical := floats.Sum(squares) / float64(max(rank, 1))
	sizes := make([]float64, len(squares))
	for i := range sizes {
		sizes[i] = math.Sqrt(max(squares[i], square(unpushedSize)*(1-shares[i])*typical, tiny))
	}
	return sizes
}

// effects returns the fraction by which each row of wrong differs from that of
// right. It counts only what noise of the given variances cannot account for.
func (q *inquiry) effects(wrong, right *fit, noise []float64) []float64 {
	pushes := q.measured(right)
	squares := make([]float64, q.axes)
	differences := make([]float64, q.axes)
	for i, row := range right.response {
		for _, p := range pushes {
			response := floats.Dot(row, p.vector)
			squares[i] += square(response)
			difference := square(floats.Dot(wrong.response[i], p.vector) - response)
			if difference > square(certain)*noise[i]*p.variance {
				differences[i] += difference
			}
		}
	}
	effects := rowSizes(squares, q.shares(pushes), len(pushes))
	for i, size := range effects {
		effects[i] = min(math.Sqrt(differences[i])/size, maxEffect)
	}
	return effects
}

// independence returns the share of a fit's residuals on one axis that count as
// independent, going by the correlation of neighbours.
func (q *inquiry) independence(f *fit, axis int) float64 {
	var squares, steps, previous float64
	for k, residual := range f.residuals[axis] {
		if f.weight[k] > 0 {
			squares += square(residual)
			steps += square(residual - previous)
			previous = residual
		}
	}
	q.spend(4)
	correlation := max(1-steps/(2*squares+tiny), 0)
	return (1 - correlation) / (1 + correlation)
}

// noise returns, for each axis, the variance of the white noise that would do as
// much harm as the fit's residuals. A smooth misfit is not noise, and would seem
// to do boundless harm, so correlation counts only up to a point.
func (q *inquiry) noise(f *fit) []float64 {
	const leastIndependence = 1.0 / 16
	noise := make([]float64, q.axes)
	for i := range noise {
		noise[i] = f.unbiasedMisfit(i) / max(q.independence(f, i), leastIndependence)
	}
	return noise
}

func square(x float64) float64 { return x * x }
