// Package regress keeps a running least-squares fit of the displacement to the
// force, for stages that must judge single samples before the window takes them.
//
// It works from covariances, with no constraint and always with an offset. That
// is too rough for an estimate, but cheap, and it tells how far a sample lies
// from those before it.
package regress

import "math"

// ridge is the share of the total variance that is added to that of each force or
// displacement, so that a direction which never varied is far but not infinitely so.
const ridge = 1e-10

// Model is a fit to points that hold the forces, the displacements, and then any
// further regressors, such as the time.
type Model struct {
	axes, size int

	weight     float64
	mean       []float64
	covariance []float64 // size × size; only the lower triangle is kept up

	// These are as of the last Fit.
	fit                                 factor
	noise                               []float64
	idle                                []bool // for each step of fit: a force that explains nothing
	forceVariance, displacementVariance float64

	displacements factor
	rest          []float64
}

// New returns a model with no samples, and so many further regressors.
func New(axes, further int) *Model {
	size := 2*axes + further
	return &Model{
		axes:       axes,
		size:       size,
		mean:       make([]float64, size),
		covariance: make([]float64, size*size),
		noise:      make([]float64, axes),
		idle:       make([]bool, size),
		rest:       make([]float64, size),
	}
}

// Reset forgets every sample.
func (m *Model) Reset() {
	m.weight = 0
	clear(m.mean)
	clear(m.covariance)
}

// Learn adds a point. Once there are more than memory, the older ones fade.
func (m *Model) Learn(point []float64, memory float64) {
	m.weight = min(m.weight+1, memory)
	share := 1 / m.weight
	for i, value := range point {
		m.rest[i] = value - m.mean[i]
		m.mean[i] += share * m.rest[i]
		scaled := share * m.rest[i]
		row := m.covariance[i*m.size:][:i+1]
		for j, other := range m.rest[:i+1] {
			row[j] = (1 - share) * (row[j] + scaled*other)
		}
	}
}

// Axes returns the number of forces, and of displacements, in a point.
func (m *Model) Axes() int { return m.axes }

// Weight returns the number of samples that the model rests on.
func (m *Model) Weight() float64 { return m.weight }

// Unknowns returns the number of those in the fit of one displacement.
func (m *Model) Unknowns() int { return m.size - m.axes + 1 }

// Mean returns the mean of one element of the points.
func (m *Model) Mean(index int) float64 { return m.mean[index] }

// Variance returns the variance of one element of the points.
func (m *Model) Variance(index int) float64 { return m.covariance[index*m.size+index] }

// Covariance returns that of two elements of the points.
func (m *Model) Covariance(i, j int) float64 { return m.covariance[max(i, j)*m.size+min(i, j)] }

// Work returns the sum of the covariances of each force with its displacement. It
// is positive if the specimen moves with the force.
func (m *Model) Work() (sum float64) {
	for axis := range m.axes {
		sum += m.covariance[(m.axes+axis)*m.size+axis]
	}
	return sum
}

// Fit brings the fit up to date with what was learned. The methods below go by the last Fit.
func (m *Model) Fit() {
	m.forceVariance = 0
	m.displacementVariance = 0
	for axis := range m.axes {
		m.forceVariance += m.Variance(axis)
		m.displacementVariance += m.Variance(m.axes + axis)
	}
	m.fit.begin(m.covariance, m.size)
	m.fit.eliminate(2*m.axes, m.size, 0)
	further := len(m.fit.steps)
	m.fit.eliminate(0, m.axes, ridge*m.forceVariance)
	for axis := range m.axes {
		m.noise[axis] = max(m.fit.left(m.axes+axis), 0)
	}
	for k := range m.fit.steps {
		m.idle[k] = k >= further
		for axis, gain := range m.fit.column(k)[m.axes : 2*m.axes] {
			if gain*gain > m.noise[axis]+ridge*m.displacementVariance {
				m.idle[k] = false
			}
		}
	}
}

// Noise returns the mean squared residual of one displacement.
func (m *Model) Noise(axis int) float64 { return m.noise[axis] }

// ExplainsAxis reports whether the fit accounts for most of one displacement.
func (m *Model) ExplainsAxis(axis int) bool { return m.noise[axis] < m.Variance(m.axes+axis)/4 }

// Explains reports whether the fit accounts for most of any displacement.
func (m *Model) Explains() bool {
	for axis := range m.axes {
		if m.ExplainsAxis(axis) {
			return true
		}
	}
	return false
}

// ForceVariance returns the total over the axes.
func (m *Model) ForceVariance() float64 { return m.forceVariance }

// DisplacementVariance returns the total over the axes.
func (m *Model) DisplacementVariance() float64 { return m.displacementVariance }

// Assessment says how a point stands to a model.
type Assessment struct {
	// Residual is the displacement less its prediction. It is valid until the
	// model is next used.
	Residual []float64
	// Distance is the squared distance of the regressors from their
	// mean, in standard deviations.
	Distance float64
	// Novelty is the part of Distance along directions in which the force has
	// explained nothing so far, as if it were only noise there. NovelForce is the
	// squared force along those.
	Novelty, NovelForce float64
}

// Assess compares a point with the model.
func (m *Model) Assess(point []float64) Assessment {
	m.centre(point)
	a := Assessment{Residual: m.rest[m.axes : 2*m.axes]}
	for k, step := range m.fit.steps {
		innovation := m.rest[step.pivot]
		deviations := m.fit.project(k, m.rest)
		a.Distance += deviations * deviations
		if m.idle[k] {
			a.Novelty += deviations * deviations
			a.NovelForce += innovation * innovation
		}
	}
	return a
}

// DisplacementDistance returns the squared distance of a point's displacement
// from the mean, in standard deviations. It costs as much as a Fit.
func (m *Model) DisplacementDistance(point []float64) (distance float64) {
	m.displacements.begin(m.covariance, m.size)
	m.displacements.eliminate(m.axes, 2*m.axes, ridge*m.displacementVariance)
	m.centre(point)
	for k := range m.displacements.steps {
		deviations := m.displacements.project(k, m.rest)
		distance += deviations * deviations
	}
	return distance
}

func (m *Model) centre(point []float64) {
	for i, value := range point {
		m.rest[i] = value - m.mean[i]
	}
}

// factor is the first columns of a pivoted Cholesky factorisation.
type factor struct {
	size       int
	covariance []float64
	remainder  []float64 // the covariance that the steps leave, in its lower triangle
	steps      []step
	columns    []float64
}

type step struct {
	pivot int
	scale float64 // 1 over the standard deviation that was left at the pivot
}

func (f *factor) begin(covariance []float64, size int) {
	f.size = size
	f.covariance = covariance
	f.remainder = append(f.remainder[:0], covariance...)
	f.steps = f.steps[:0]
	f.columns = f.columns[:0]
}

func (f *factor) left(index int) float64 { return f.remainder[index*f.size+index] }

func (f *factor) column(k int) []float64 { return f.columns[k*f.size:][:f.size] }

// eliminate takes the elements in [from, to) out of the others, the one with most
// variance left first. Each has the given variance added to its own.
func (f *factor) eliminate(from, to int, extra float64) {
	const leastVariance = 1e-200
	for range to - from {
		pivot := from
		for i := from; i < to; i++ {
			if f.left(i) > f.left(pivot) {
				pivot = i
			}
		}
		scale := 1 / math.Sqrt(max(f.left(pivot), 0)+ridge*f.covariance[pivot*f.size+pivot]+extra+leastVariance)
		for i := range f.size {
			f.columns = append(f.columns, scale*f.remainder[max(i, pivot)*f.size+min(i, pivot)])
		}
		column := f.column(len(f.steps))
		for i, value := range column {
			row := f.remainder[i*f.size:][:i+1]
			for j, other := range column[:i+1] {
				row[j] -= value * other
			}
		}
		f.remainder[pivot*f.size+pivot] = math.Inf(-1) // so that it is not chosen again
		f.steps = append(f.steps, step{pivot, scale})
	}
}

// project takes step k out of a centred point, and returns how many standard
// deviations the point lay along it.
func (f *factor) project(k int, rest []float64) float64 {
	deviations := rest[f.steps[k].pivot] * f.steps[k].scale
	for i, value := range f.column(k) {
		rest[i] -= deviations * value
	}
	return deviations
}
