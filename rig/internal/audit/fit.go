package audit

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// tiny is a square that counts as zero, yet can be divided by.
const tiny = 1e-250

// view is the records as one explanation sees them: some set aside, some
// shifted in time, or with more terms than the linear model has.
type view struct {
	pushes        []column // the force along each direction that the solver kept
	displacements []column
	weight        column // 0 for a record that is set aside
	terms         []term
	// throughZero leaves out the constant, which is otherwise always fitted.
	throughZero bool
	// shifted says that the columns no longer hold the records' own values.
	shifted bool
}

// term is a regressor besides the constant and the pushes.
type term struct {
	values column
	// least is the share of its squared norm that the regressors before it must
	// leave unexplained. A term with less cannot be told from them, and is dropped.
	least float64
}

// with returns the view with more terms.
func (v view) with(terms ...term) view {
	v.terms = slices.Concat(v.terms, terms)
	return v
}

// weighted returns the view with other weights.
func (v view) weighted(weight column) view {
	v.weight = weight
	return v
}

// fit is the weighted least-squares solution of a view.
type fit struct {
	view
	// response[i][j] is the displacement of axis i per unit of push j.
	response [][]float64
	// termResponse[i][k] is the same for term k, or 0 if that was dropped.
	termResponse [][]float64
	// covariance, times the variance of an axis's noise, is that of its response.
	covariance [][]float64
	// residuals are the displacements less the fit, for records set aside too.
	residuals []column
	// misfit is the mean squared residual of each axis.
	misfit []float64
	// variance is that of each push.
	variance []float64

	// principal is set on demand; see [inquiry.principal].
	principal []push

	total    float64 // of the weights
	count    int     // of the records in use
	unknowns int     // of one axis

	// basis holds the weighted regressors, made orthonormal. It is scratch, so
	// it lasts only until the step ends.
	basis []column
}

// freedom returns the number of records left over to judge the fit by.
func (f *fit) freedom() int { return f.count - f.unknowns }

// unbiasedMisfit returns the misfit of an axis, allowing for what the unknowns take out of it by chance.
func (f *fit) unbiasedMisfit(axis int) float64 {
	return f.misfit[axis] * float64(f.count) / float64(max(f.freedom(), 1))
}

// keep returns a copy of f that outlasts the step.
func (f *fit) keep() *fit {
	kept := *f
	kept.pushes = cloneColumns(f.pushes)
	kept.displacements = cloneColumns(f.displacements)
	kept.residuals = cloneColumns(f.residuals)
	kept.weight = slices.Clone(f.weight)
	kept.terms = slices.Clone(f.terms)
	for k := range kept.terms {
		kept.terms[k].values = slices.Clone(f.terms[k].values)
	}
	kept.basis = nil
	return &kept
}

func cloneColumns(columns []column) []column {
	clones := make([]column, len(columns))
	for i, c := range columns {
		clones[i] = slices.Clone(c)
	}
	return clones
}

// scratch lends out memory for the length of one step.
type scratch struct {
	numbers []float64
	used    int
}

// scratchPool shares that memory among all rigs, since few are ever in mid-step.
var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

// zeros returns so many zeros.
func (s *scratch) zeros(length int) []float64 {
	if s.used+length > len(s.numbers) {
		s.numbers = make([]float64, 2*len(s.numbers)+length)
		s.used = 0
	}
	lent := s.numbers[s.used : s.used+length : s.used+length]
	s.used += length
	clear(lent)
	return lent
}

// column returns a column of zeros that lasts until the step ends.
func (q *inquiry) column() column {
	q.spend(2)
	return q.scratch.zeros(len(q.records))
}

// copyOf returns a copy of c that lasts until the step ends.
func (q *inquiry) copyOf(c column) column {
	return append(q.column()[:0], c...)
}

func matrix(rows, columns int) [][]float64 {
	all := make([][]float64, rows)
	numbers := make([]float64, rows*columns)
	for i := range all {
		all[i] = numbers[i*columns:][:columns]
	}
	return all
}

// solve fits a view. Its columns last until the step ends; see [fit.keep].
func (q *inquiry) solve(v view) *fit {
	f := &fit{view: v}
	root := q.column()
	for k, weight := range v.weight {
		if weight > 0 {
			root[k] = math.Sqrt(weight)
			f.total += weight
			f.count++
		}
	}
	f.total = max(f.total, tiny)

	// A constant of zeros is dropped like any other regressor that adds nothing.
	constant := q.column()
	if !v.throughZero {
		floats.AddConst(1, constant)
	}
	regressors := make([]term, 0, 1+len(v.pushes)+len(v.terms))
	regressors = append(regressors, term{values: constant})
	for _, push := range v.pushes {
		regressors = append(regressors, term{values: push})
	}
	regressors = append(regressors, v.terms...)

	inverse := q.orthonormalize(f, regressors, root)
	q.project(f, regressors, root, inverse)
	q.setCovariance(f, inverse)
	q.spend(8 + len(regressors)*(len(regressors)+2*q.axes) + 4*q.axes)
	return f
}

// orthonormalize sets the fit's basis by modified Gram–Schmidt. It returns the
// inverse of R in the factorisation QR, with zeros for each regressor dropped.
func (q *inquiry) orthonormalize(f *fit, regressors []term, root column) [][]float64 {
	const rounding = 1e-22
	inverse := matrix(len(regressors), len(regressors))
	f.basis = make([]column, 0, len(regressors))
	f.variance = make([]float64, len(f.pushes))
	for j, regressor := range regressors {
		unit := floats.MulTo(q.column(), regressor.values, root)
		whole := floats.Dot(unit, unit)
		inverse[j][j] = 1
		for k, earlier := range f.basis {
			along := floats.Dot(unit, earlier)
			floats.AddScaled(unit, -along, earlier)
			for i := range k + 1 {
				inverse[i][j] -= along * inverse[i][k]
			}
			if k == 0 && j <= len(f.pushes) {
				f.variance[j-1] = floats.Dot(unit, unit) / f.total
			}
		}
		scale := 0.0
		if left := floats.Dot(unit, unit); left > max(regressor.least, rounding)*whole+tiny {
			scale = 1 / math.Sqrt(left)
			f.unknowns++
		}
		floats.Scale(scale, unit)
		for i := range j + 1 {
			inverse[i][j] *= scale
		}
		f.basis = append(f.basis, unit)
	}
	return inverse
}

// project sets the fit's responses and residuals.
func (q *inquiry) project(f *fit, regressors []term, root column, inverse [][]float64) {
	weighted := q.column()
	along := make([]float64, len(regressors))
	f.misfit = make([]float64, q.axes)
	f.residuals = make([]column, q.axes)
	f.response = make([][]float64, q.axes)
	f.termResponse = make([][]float64, q.axes)
	for i, coefficients := range matrix(q.axes, len(regressors)) {
		floats.MulTo(weighted, f.displacements[i], root)
		if !f.throughZero {
			// Taking out the mean first keeps a far origin from costing digits.
			along[0] = floats.Dot(weighted, f.basis[0])
			floats.AddScaled(weighted, -along[0], f.basis[0])
		}
		for j := 1; j < len(along); j++ {
			along[j] = floats.Dot(weighted, f.basis[j])
		}
		residual := q.copyOf(f.displacements[i])
		for j, regressor := range regressors {
			coefficients[j] = floats.Dot(inverse[j], along)
			floats.AddScaled(residual, -coefficients[j], regressor.values)
		}
		floats.MulTo(weighted, residual, root)
		f.misfit[i] = floats.Dot(weighted, weighted) / f.total
		f.residuals[i] = residual
		f.response[i] = coefficients[1 : 1+len(f.pushes)]
		f.termResponse[i] = coefficients[1+len(f.pushes):]
	}
}

// setCovariance allows for the weights: the records that bear the load count as
// one sample each, however many they stand for.
func (q *inquiry) setCovariance(f *fit, inverse [][]float64) {
	rank := len(f.pushes)
	typicalWeight := 0.0
	product := q.column()
	for _, unit := range f.basis[1 : 1+rank] {
		typicalWeight += floats.Dot(floats.MulTo(product, unit, unit), f.weight) / float64(rank)
	}
	f.covariance = matrix(rank, rank)
	for i, row := range f.covariance {
		for j := range row {
			row[j] = typicalWeight * floats.Dot(inverse[1+i], inverse[1+j])
		}
	}
}
