package estimator

import (
	"math"
	"slices"

	"example.com/pliant/estimator/internal/dense"
)

const (
	// Matrices are cut into batchStretches stretches, or fewer if those would be
	// shorter than minStretch samples.
	batchStretches = 8
	minStretch     = 32
	// minJackknifeFreedom is the least number of degrees of freedom at which the
	// refits say more than the noise model does.
	minJackknifeFreedom = 2.5
	// minInflation keeps stretches that happen to agree, as whole cycles of a
	// noiseless load do, from promising much more than white noise would allow.
	minInflation = 0.5
	// momentPrecision is the share of a sum of squares below which its
	// differences are mostly rounding.
	momentPrecision = 1e-11
)

// jackknife measures how much more a fit varies than white noise would explain.
//
// It fits plain least squares again without each of a few consecutive stretches
// of the samples. Under white noise of variance s², leaving out stretch k moves
// an entry in column j by an amount whose variance is s²wₖ, where wₖ is how much
// (XXᵀ)⁻¹ⱼⱼ grows without that stretch. The squared moves, summed, over s²Σwₖ are
// thus about 1 under white noise, however unequal the stretches are. Under noise
// that lasts, or a smooth misfit, the ratio is the factor by which the usual
// variance falls short: its inflation.
//
// The inflation changes slowly. It is measured only when the stretches change, and
// multiplies the usual variance of each new solve.
type jackknife struct {
	// valid is false if the stretches cannot tell: they are too few, or one or
	// two of them hold all the load in some direction.
	valid bool
	// entries, stiffness and pushes hold the inflation for A, for A⁻¹, and for
	// uᵀAu along each row of directions.
	entries, stiffness, pushes spread
	directions                 dense.Matrix

	// What the above were measured from.
	source   *Stretches
	revision uint64
	rank     int

	parts       []moments
	total, rest moments
	whole, part refit
	variances   []float64 // s² of each displacement
	eigen       dense.Eigen
	inverse     dense.Inverse // of the whole fit
	gram, cross dense.Matrix
	work, moved dense.Matrix
	weights     []float64
}

// refit is least squares on some of the stretches.
type refit struct {
	a       dense.Matrix
	inverse dense.Matrix // the pseudo-inverse of XXᵀ
	reduced dense.Inverse
}

// follow brings j up to date with the stretches of a summary.
func (j *jackknife) follow(summary *Summary, rank int, options *Options) {
	source := summary.stretches
	if source == nil {
		j.source = nil
		j.valid = false
		return
	}
	if source == j.source && source.revision == j.revision && rank == j.rank {
		return
	}
	j.source = source
	j.revision = source.revision
	j.rank = rank
	j.resize(0)
	var origin []float64
	for i := range source.parts {
		part := &source.parts[i]
		if part.samples == 0 || !part.isLike(summary) || summary.sampleAxes() > maxRigAxes {
			continue
		}
		if origin == nil && (options.FitOffset || summary.timed) {
			origin = part.mean()
		}
		j.resize(len(j.parts) + 1)
		j.parts[len(j.parts)-1].measureSummary(part, origin, options.Lengths, &j.work)
	}
	j.valid = j.measure()
}

// divide measures data that came as X and B.
func (j *jackknife) divide(d *data, rank int, fitOffset bool) {
	count := min(batchStretches, d.samples/minStretch)
	if d.axes() > maxRigAxes {
		count = 0
	}
	j.rank = rank
	j.resize(count)
	for k := range count {
		j.parts[k].measureColumns(d, k*d.samples/count, (k+1)*d.samples/count, fitOffset, &j.work)
	}
	j.valid = j.measure()
}

func (j *jackknife) resize(count int) {
	j.parts = slices.Grow(j.parts[:0], max(count, 2*batchStretches))[:count]
}

// measure finds the inflations from j.parts, and reports whether it could.
func (j *jackknife) measure() bool {
	if j.rank == 0 || float64(len(j.parts)-1) < minJackknifeFreedom || !j.fitWhole() {
		return false
	}
	n := len(j.variances)
	invertible := j.rank == n && j.inverse.Invert(&j.whole.a, j.whole.a.Norm()*dense.Epsilon)
	j.entries.reset(n, n)
	j.stiffness.reset(n, n)
	j.pushes.reset(1, j.rank)
	for k := range j.parts {
		j.rest.set(&j.total)
		j.rest.add(&j.parts[k], -1)
		j.rest.normalEquations(&j.gram, &j.cross)
		if !j.fit(&j.part) {
			return false
		}
		dense.AddScaled(j.part.a.Data, -1, j.whole.a.Data)
		dense.AddScaled(j.part.inverse.Data, -1, j.whole.inverse.Data)
		j.addMoves(&j.part.a, &j.part.inverse, invertible)
	}
	if !(j.pushes.leastFreedom() >= minJackknifeFreedom) {
		return false
	}

	j.entries.finish(func(i, _ int) float64 { return j.variances[i] })
	j.pushes.finish(func(_, l int) float64 { return weightedSquares(j.directions.Row(l), j.variances) })
	if invertible {
		j.stiffness.finish(func(i, _ int) float64 { return weightedSquares(j.inverse.Row(i), j.variances) })
	} else {
		j.stiffness.Copy(&j.entries.Matrix)
	}
	return true
}

// fitWhole finds the directions, the fit and the noise of all stretches together.
func (j *jackknife) fitWhole() bool {
	j.total.set(&j.parts[0])
	for k := 1; k < len(j.parts); k++ {
		j.total.add(&j.parts[k], 1)
	}
	j.rest.set(&j.total)
	j.rest.normalEquations(&j.gram, &j.cross)
	n := j.gram.Rows
	freedom := j.total.samples - j.rank - j.total.nuisances
	if freedom < minFreedom || j.eigen.Factorize(&j.gram) != nil {
		return false
	}
	j.directions.Resize(j.rank, n)
	for l := range j.rank {
		copy(j.directions.Row(l), j.eigen.Vectors.Row(n-1-l))
	}
	if !j.fit(&j.whole) {
		return false
	}
	j.variances = dense.Resized(j.variances, n)
	for i, square := range j.rest.squares {
		residual := square - dense.Dot(j.whole.a.Row(i), j.cross.Row(i))
		if residual < momentPrecision*j.total.squares[i] {
			residual = 0
		}
		j.variances[i] = residual / float64(freedom)
	}
	return true
}

// fit solves the normal equations j.gram and j.cross along j.directions.
func (j *jackknife) fit(f *refit) bool {
	n := j.gram.Rows
	floor := momentPrecision * j.eigen.Values[n-1]
	if j.rank == n {
		if !f.reduced.Invert(&j.gram, floor) {
			return false
		}
		f.inverse.Copy(&f.reduced.Matrix)
	} else {
		j.work.Mul(&j.directions, &j.gram)
		j.moved.MulT(&j.work, &j.directions)
		if !f.reduced.Invert(&j.moved, floor) {
			return false
		}
		j.work.Mul(&f.reduced.Matrix, &j.directions)
		f.inverse.TMul(&j.directions, &j.work)
	}
	f.a.Mul(&j.cross, &f.inverse)
	return true
}

// addMoves takes in how far leaving out one stretch moves A, and how much it
// makes the pseudo-inverse of XXᵀ grow.
func (j *jackknife) addMoves(move, growth *dense.Matrix, invertible bool) {
	n := move.Rows
	j.weights = dense.Resized(j.weights, n)
	for i := range n {
		j.weights[i] = growth.At(i, i)
	}
	j.entries.add(move.Data, j.weights)

	j.moved.Resize(1, j.rank)
	for l := range j.rank {
		j.moved.Data[l] = quadraticForm(move, j.directions.Row(l))
		j.weights[l] = quadraticForm(growth, j.directions.Row(l))
	}
	j.pushes.add(j.moved.Data, j.weights[:j.rank])

	if invertible {
		k := &j.inverse.Matrix
		columnForms(j.weights, growth, k, &j.work)
		j.work.Mul(k, move)
		j.moved.Mul(&j.work, k)
		j.stiffness.add(j.moved.Data, j.weights)
	}
}

// along returns the inflation of uᵀAu for a direction u near the span of j.directions.
func (j *jackknife) along(u []float64, index int) float64 {
	// Unless two directions are about equally strong, u has hardly turned.
	if cosine := dense.Dot(u, j.directions.Row(index)); cosine*cosine > 0.9 {
		return j.pushes.Data[index]
	}
	var sum float64
	for l, inflation := range j.pushes.Data {
		cosine := dense.Dot(u, j.directions.Row(l))
		sum += cosine * cosine * inflation
	}
	return max(sum, minInflation)
}

// spread sums the squared moves of a matrix of figures over the stretches, and
// then turns them into inflations. The figures of a column share their weights wₖ.
type spread struct {
	dense.Matrix
	weights, squaredWeights []float64
}

func (s *spread) reset(rows, columns int) {
	s.Zero(rows, columns)
	s.weights = zeros(s.weights, columns)
	s.squaredWeights = zeros(s.squaredWeights, columns)
}

func (s *spread) add(moves, weights []float64) {
	addSquares(s.Data, moves)
	dense.AddScaled(s.weights, 1, weights)
	addSquares(s.squaredWeights, weights)
}

// freedom returns the degrees of freedom of a column's sums, after
// Satterthwaite. For k equal stretches it is k − 1.
func (s *spread) freedom(column int) float64 {
	return s.weights[column]*s.weights[column]/s.squaredWeights[column] - 1
}

func (s *spread) leastFreedom() float64 {
	least := math.Inf(1)
	for column := range s.Cols {
		least = min(least, s.freedom(column))
	}
	return least
}

// finish divides each sum by what white noise of the given variance would make
// of it, and widens it for being measured on so few stretches.
func (s *spread) finish(variance func(row, column int) float64) {
	for column, weight := range s.weights {
		widening := studentFactor(max(s.freedom(column), minJackknifeFreedom))
		for row := range s.Rows {
			inflation := s.At(row, column) * widening * widening / (variance(row, column) * weight)
			if math.IsNaN(inflation) || math.IsInf(inflation, 0) {
				inflation = 1 // there is no noise, or no load
			}
			s.Set(row, column, max(inflation, minInflation))
		}
	}
}

// studentFactor returns the 97.5 % quantile of Student's t over that of the
// normal distribution, by the Cornish–Fisher series.
func studentFactor(freedom float64) float64 {
	return 1 + (1.210+(1.440+(1.304+0.811/freedom)/freedom)/freedom)/freedom
}

// weightedSquares returns Σ weightᵢ·valueᵢ².
func weightedSquares(values, weights []float64) (sum float64) {
	for i, value := range values {
		sum += weights[i] * value * value
	}
	return sum
}

// columnForms sets dst to vᵀAv for each column v of k.
func columnForms(dst []float64, a, k, work *dense.Matrix) {
	work.Mul(a, k)
	clear(dst)
	for i := range k.Rows {
		image := work.Row(i)
		for j, value := range k.Row(i) {
			dst[j] += value * image[j]
		}
	}
}
