package estimator

import (
	"math"

	"example.com/pliant/estimator/internal/dense"
)

// Stretches holds the summaries of a few consecutive parts of a run of samples.
// With them a solver measures its standard errors, by fitting again without each
// part in turn; see [Summary.Divide]. About eight parts of like length serve best.
// The zero value is empty.
type Stretches struct {
	parts []Summary
	// revision changes whenever the parts do, so that a solver can keep its refits.
	revision uint64
}

// Set makes s hold copies of the given summaries.
func (s *Stretches) Set(parts []Summary) {
	s.revision++
	for cap(s.parts) < len(parts) {
		s.parts = append(s.parts[:cap(s.parts)], Summary{})
	}
	s.parts = s.parts[:len(parts)]
	for i := range parts {
		s.parts[i].Set(&parts[i])
	}
}

// moments holds the sums of products from which least squares on some samples
// follows. Unlike summaries, they can be subtracted. That squares the condition
// number and never quite forgets a wild value, which would not do for A itself,
// but a standard error needs only two digits.
//
// The variables are the nuisances (a constant if the offset is fitted, then the
// time if the drift is), the forces and the displacements. All but the
// displacements are regressors.
type moments struct {
	samples, nuisances int
	products           dense.Matrix // of every variable with every regressor
	squares            []float64    // of each displacement
}

// measure sets m from the variables, one a row, in any rotation of the samples.
func (m *moments) measure(variables *dense.Matrix, axes, samples int) {
	regressors := variables.Slice(0, variables.Rows-axes)
	displacements := variables.Slice(regressors.Rows, variables.Rows)
	m.samples = samples
	m.nuisances = regressors.Rows - axes
	m.products.MulT(variables, &regressors)
	m.squares = displacements.RowSquares(m.squares)
}

// measureSummary sets m from a summary. If the offset is fitted, origin is a
// point near the samples from which to measure them; otherwise it is nil.
func (m *moments) measureSummary(s *Summary, origin []float64, weights lengths, work *dense.Matrix) {
	n := s.sampleAxes()
	times := s.times()
	constants := 0
	if origin != nil {
		constants = 1
	}
	work.Zero(constants+times+2*n, s.axes+1)
	root := math.Sqrt(float64(s.samples))
	row := constants
	fill := func(column int, weight float64) {
		mean := s.mean()[column]
		if origin != nil {
			mean -= origin[column]
		}
		values := work.Row(row)
		for j := range s.axes {
			values[j] = weight * s.factorRow(j)[column]
		}
		values[s.axes] = weight * root * mean
		row++
	}
	if origin != nil {
		work.Set(0, s.axes, root)
	}
	if s.timed {
		fill(0, 1)
	}
	for i := range n {
		fill(s.forceColumn(i), 1/weights.of(i))
	}
	for i := range n {
		fill(s.displacementColumn(i), weights.of(i))
	}
	m.measure(work, n, s.samples)
	for i, tail := range s.factorTail()[times:] {
		m.squares[i] += tail * weights.of(i) * weights.of(i)
	}
}

// measureColumns sets m from the samples in [from, to) of data that came as X and B.
func (m *moments) measureColumns(d *data, from, to int, fitOffset bool, work *dense.Matrix) {
	n := d.axes()
	constants := 0
	if fitOffset {
		constants = 1
	}
	work.Resize(constants+2*n, to-from)
	for j := range constants * work.Cols {
		work.Data[j] = 1
	}
	for i := range n {
		copy(work.Row(constants+i), d.x.Row(i)[from:to])
		copy(work.Row(constants+n+i), d.b.Row(i)[from:to])
	}
	m.measure(work, n, to-from)
}

func (m *moments) set(other *moments) {
	m.samples = other.samples
	m.nuisances = other.nuisances
	m.products.Copy(&other.products)
	m.squares = append(m.squares[:0], other.squares...)
}

// add takes in the samples of other, or takes them out if sign is −1.
func (m *moments) add(other *moments, sign int) {
	m.samples += sign * other.samples
	dense.AddScaled(m.products.Data, float64(sign), other.products.Data)
	dense.AddScaled(m.squares, float64(sign), other.squares)
}

// normalEquations projects the nuisances out of m, which it overwrites, and sets
// gram to XXᵀ and cross to BXᵀ for what is left.
func (m *moments) normalEquations(gram, cross *dense.Matrix) {
	p := &m.products
	for k := range m.nuisances {
		pivot := p.At(k, k)
		if pivot <= 0 {
			continue
		}
		for i := k + 1; i < p.Rows; i++ {
			share := p.At(i, k) / pivot
			if i >= p.Cols {
				m.squares[i-p.Cols] -= share * p.At(i, k)
			}
			dense.AddScaled(p.Row(i), -share, p.Row(k))
		}
	}
	n := len(m.squares)
	gram.Resize(n, n)
	cross.Resize(n, n)
	for i := range n {
		copy(gram.Row(i), p.Row(m.nuisances + i)[m.nuisances:])
		copy(cross.Row(i), p.Row(p.Cols + i)[m.nuisances:])
	}
}
