package estimator

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator/internal/dense"
)

// maxRigAxes is the size up to which a problem may have come from a rig, and is
// worth the O(n²m) that the analysis of its noise costs.
const maxRigAxes = 64

// data is a problem in the form the solver works on, whether it came from X and
// B or from a summary. The solver's units are those in which ‖X‖ = ‖B‖ = 1,
// which makes every threshold relative.
type data struct {
	samples int
	// x and b are the samples, centred if the offset is fitted, or any
	// matrices that equal them up to one rotation of the columns. They may be
	// the caller's own, so they are only read, and have yet to be scaled.
	x, b           dense.Matrix
	scaleX, scaleB float64
	// pushed lists the rows of x that are not zero. A summary leaves it unset.
	pushed []int
	// tail is ‖row‖² of the part of b, orthogonal to x, that is left out.
	tail []float64
	// ones is a row of ones under the same rotation.
	ones []float64
	// stepXX, stepBX and stepBB are ΔX·ΔXᵀ, ΔB·ΔXᵀ and the diagonal of ΔB·ΔBᵀ,
	// for the steps between samples. They are not used beyond maxRigAxes.
	stepXX, stepBX dense.Matrix
	stepBB         []float64

	// nuisances counts the unknowns of a row that were projected out: none,
	// the offset, or the offset and its drift.
	nuisances int

	// The rest is in the caller's units.
	meanX, meanB []float64 // if centred, else zero; with a drift, as of the last sample
	slopes       []float64 // of each column of a timed summary against time, else empty
	normX, normB float64
}

func (d *data) axes() int { return d.x.Rows }

// unit is what 1 stands for in a compliance.
func (d *data) unit() float64 {
	if d.normX == 0 {
		return 0
	}
	return d.normB / d.normX
}

// forceUnit is the RMS force that a singular value of 1 stands for.
func (d *data) forceUnit() float64 { return d.normX / math.Sqrt(float64(d.samples)) }

func (d *data) loadSummary(s *Summary, centre bool, weights lengths) error {
	if s == nil || s.samples == 0 {
		return errors.New("there are no samples")
	}
	n := s.sampleAxes()
	if err := weights.match(n); err != nil {
		return err
	}
	d.samples = s.samples
	d.x.Resize(n, n+1)
	d.b.Resize(n, n+1)
	d.stepXX.Resize(n, n)
	d.stepBX.Resize(n, n)
	// Time comes first in the factor, so the rows after it are free of any trend.
	forces := s.forceColumn(0)
	displacements := s.displacementColumn(0)
	for j := range n {
		factor := s.factorRow(forces + j)
		step := s.stepRow(forces + j)
		for i := range n {
			d.x.Set(i, j, factor[forces+i])
			d.b.Set(i, j, factor[displacements+i])
			d.stepBX.Set(i, j, step[displacements+i])
		}
		for i := j; i < n; i++ {
			d.stepXX.Set(i, j, step[forces+i])
			d.stepXX.Set(j, i, step[forces+i])
		}
	}
	d.tail = append(d.tail[:0], s.factorTail()[forces:]...)
	d.stepBB = append(d.stepBB[:0], s.stepTail()[forces:]...)

	// The last column puts the mean back, unless the data are to stay centred.
	mean := s.mean()
	d.ones = zeros(d.ones, n+1)
	d.meanX = zeros(d.meanX, n)
	d.meanB = zeros(d.meanB, n)
	d.slopes = d.slopes[:0]
	d.nuisances = 0
	if centre || s.timed {
		copy(d.meanX, mean[forces:])
		copy(d.meanB, mean[displacements:])
		d.nuisances = 1
	} else {
		d.ones[n] = math.Sqrt(float64(s.samples))
	}
	for i := range n {
		d.x.Set(i, n, d.ones[n]*mean[forces+i])
		d.b.Set(i, n, d.ones[n]*mean[displacements+i])
	}
	if s.timed {
		d.removeTrend(s)
	}
	weights.weighSummary(d)
	d.normalize(dense.Dot(d.x.Data, d.x.Data), dense.Dot(d.b.Data, d.b.Data)+floats.Sum(d.tail))
	return nil
}

// removeTrend finds how each variable of a timed summary rises with time, takes
// that out of the steps, and moves the means along it to the last sample.
func (d *data) removeTrend(s *Summary) {
	d.slopes = zeros(d.slopes, 2*s.axes)
	factor := s.factorRow(0)
	if factor[0] == 0 {
		return // all samples have the same time
	}
	d.nuisances++
	dense.AddScaled(d.slopes, 1/factor[0], factor)
	timeSteps := s.stepRow(0)
	trendSteps := func(p, q int) float64 {
		return d.slopes[p]*timeSteps[q] + d.slopes[q]*(timeSteps[p]-d.slopes[p]*timeSteps[0])
	}
	sinceMean := s.last()[0] - s.mean()[0]
	for i := range d.axes() {
		x := s.forceColumn(i)
		b := s.displacementColumn(i)
		d.meanX[i] += sinceMean * d.slopes[x]
		d.meanB[i] += sinceMean * d.slopes[b]
		d.stepBB[i] -= trendSteps(b, b)
		for j := range d.axes() {
			d.stepXX.Row(i)[j] -= trendSteps(x, s.forceColumn(j))
			d.stepBX.Row(i)[j] -= trendSteps(b, s.forceColumn(j))
		}
	}
}

// drift returns how fast the offset of each axis moves under the compliance a,
// reusing dst. Both are in the caller's units, and not weighted.
func (d *data) drift(dst []float64, a *mat.Dense) []float64 {
	n := d.axes()
	forces := d.slopes[1 : n+1]
	dst = append(dst[:0], d.slopes[n+2:]...)
	for i := range dst {
		dst[i] -= dense.Dot(a.RawRowView(i), forces)
	}
	return dst
}

func (d *data) loadMatrices(x, b mat.Matrix, centre bool, weights lengths) error {
	rewritten := centre || len(weights) > 0
	squaresX, err := load(&d.x, x, "X", rewritten)
	if err != nil {
		return err
	}
	squaresB, err := load(&d.b, b, "B", rewritten)
	if err != nil {
		return err
	}
	n := d.x.Rows
	m := d.x.Cols
	if d.b.Rows != n || d.b.Cols != m {
		return fmt.Errorf("the shapes differ: X is %d×%d and B is %d×%d", n, m, d.b.Rows, d.b.Cols)
	}
	if err := weights.match(n); err != nil {
		return err
	}
	d.samples = m
	d.tail = make([]float64, n)
	d.ones = make([]float64, m)
	d.meanX = make([]float64, n)
	d.meanB = make([]float64, n)
	if centre {
		centreRows(&d.x, d.meanX)
		centreRows(&d.b, d.meanB)
		d.nuisances = 1
	} else {
		floats.AddConst(1, d.ones)
	}
	if rewritten {
		weights.weighMatrices(d)
		squaresX = d.x.RowSquares(squaresX)
		squaresB = d.b.RowSquares(squaresB)
	}
	if n <= maxRigAxes {
		stepX := steps(&d.x)
		stepB := steps(&d.b)
		d.stepXX.MulT(&stepX, &stepX)
		d.stepBX.MulT(&stepB, &stepX)
		d.stepBB = stepB.RowSquares(nil)
	}
	d.normalize(floats.Sum(squaresX), floats.Sum(squaresB))
	for i, square := range squaresX {
		if square*d.scaleX > 0 {
			d.pushed = append(d.pushed, i)
		}
	}
	return nil
}

// load checks src and returns ‖row‖² of each row. It lets dst share the storage
// of src where it can, unless dst is to be written to.
func load(dst *dense.Matrix, src mat.Matrix, name string, writable bool) ([]float64, error) {
	concrete, isDense := src.(*mat.Dense)
	if src == nil || (isDense && concrete == nil) {
		return nil, fmt.Errorf("%s is nil", name)
	}
	n, m := src.Dims()
	if n == 0 || m == 0 {
		return nil, fmt.Errorf("%s is empty", name)
	}
	if isDense && !writable && concrete.RawMatrix().Stride == m {
		*dst = dense.Matrix{Rows: n, Cols: m, Data: concrete.RawMatrix().Data[:n*m]}
	} else {
		dst.CopyGonum(src)
	}
	squares := dst.RowSquares(nil)
	for i, square := range squares {
		if square < MaxValue*MaxValue {
			continue
		}
		if j := firstUnusable(dst.Row(i)); j >= 0 {
			return nil, fmt.Errorf("%s has %v in row %d, column %d: %w", name, dst.At(i, j), i+1, j+1, errUnusable)
		}
	}
	return squares, nil
}

// normalize sets the solver's units, given ‖X‖² and ‖B‖².
func (d *data) normalize(squaresX, squaresB float64) {
	d.normX, d.scaleX = normAndScale(squaresX)
	d.normB, d.scaleB = normAndScale(squaresB)
	dense.Scale(d.tail, d.scaleB*d.scaleB)
	dense.Scale(d.stepXX.Data, d.scaleX*d.scaleX)
	dense.Scale(d.stepBX.Data, d.scaleB*d.scaleX)
	dense.Scale(d.stepBB, d.scaleB*d.scaleB)
}

func normAndScale(squares float64) (norm, scale float64) {
	if norm = math.Sqrt(squares); norm < 1/MaxValue {
		return 0, 0
	}
	return norm, 1 / norm
}

// centreRows subtracts each row's mean. Going by way of the first value makes a
// constant row exactly zero.
func centreRows(m *dense.Matrix, means []float64) {
	for i := range means {
		row := m.Row(i)
		first := row[0]
		floats.AddConst(-first, row)
		rest := floats.Sum(row) / float64(len(row))
		floats.AddConst(-rest, row)
		means[i] = first + rest
	}
}

// steps returns the differences between neighbouring columns.
func steps(m *dense.Matrix) (difference dense.Matrix) {
	difference.Resize(m.Rows, m.Cols-1)
	for i := range m.Rows {
		floats.SubTo(difference.Row(i), m.Row(i)[1:], m.Row(i)[:m.Cols-1])
	}
	return difference
}

// zeros returns n zeros, reusing dst.
func zeros(dst []float64, n int) []float64 {
	dst = dense.Resized(dst, n)
	clear(dst)
	return dst
}
