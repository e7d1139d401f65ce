package estimator

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// SolveComplex is [Solve] for complex matrices. It minimises ‖AX − B‖ over all A
// with A + Aᴴ ⪰ 0, and of those that fit equally well returns the one of least
// norm. [Options.Symmetric] also requires A = Aᴴ, and [Options.Factors] is ignored.
//
// It replaces each matrix M by the real matrix [Re M, Im M; −Im M, Re M]. That
// keeps products, transposes and the order of norms, and the real problem's
// answer is unique, so it has the same form. The cost is that of 2n real axes.
//
// It fails as Solve does.
func SolveComplex(ctx context.Context, x, b mat.CMatrix, options Options) (*ComplexResult, error) {
	if err := options.validate(); err != nil {
		return nil, err
	}
	forces, err := loadComplex(x, "X")
	if err != nil {
		return nil, err
	}
	displacements, err := loadComplex(b, "B")
	if err != nil {
		return nil, err
	}
	n, m := x.Dims()
	if rows, cols := b.Dims(); rows != n || cols != m {
		return nil, fmt.Errorf("the shapes differ: X is %d×%d and B is %d×%d", n, m, rows, cols)
	}
	if err := lengths(options.Lengths).match(n); err != nil {
		return nil, err
	}
	var meanX, meanB []complex128
	if options.FitOffset {
		meanX = forces.centre()
		meanB = displacements.centre()
	}

	realOptions := options
	realOptions.FitOffset = false // the real form of an offset is not constant
	realOptions.Factors = false
	realOptions.Lengths = slices.Concat(options.Lengths, options.Lengths)
	realOptions.NoiseFloor /= math.Sqrt2 // the same σ is spread over twice the samples
	solved, err := Solve(ctx, forces.realForm(), displacements.realForm(), realOptions)
	if err != nil {
		return nil, err
	}

	result := newComplexResult(solved)
	for i, mean := range meanB {
		for j, force := range meanX {
			mean -= result.Compliance.At(i, j) * force
		}
		result.Offset = append(result.Offset, mean)
	}
	return result, nil
}

// complexRows is a complex matrix, as a slice of its rows.
type complexRows [][]complex128

// loadComplex checks and copies src.
func loadComplex(src mat.CMatrix, name string) (complexRows, error) {
	concrete, isDense := src.(*mat.CDense)
	if src == nil || (isDense && concrete == nil) {
		return nil, fmt.Errorf("%s is nil", name)
	}
	n, m := src.Dims()
	if n == 0 || m == 0 {
		return nil, fmt.Errorf("%s is empty", name)
	}
	rows := make(complexRows, n)
	for i := range rows {
		rows[i] = make([]complex128, m)
		for j := range m {
			v := src.At(i, j)
			if firstUnusable([]float64{real(v), imag(v)}) >= 0 {
				return nil, fmt.Errorf("%s has %v in row %d, column %d: %w", name, v, i+1, j+1, errUnusable)
			}
			rows[i][j] = v
		}
	}
	return rows, nil
}

// centre subtracts each row's mean, and returns the means. Going by way of the
// first value makes a constant row exactly zero.
func (c complexRows) centre() (means []complex128) {
	for _, row := range c {
		first := row[0]
		cmplxs.AddConst(-first, row)
		rest := cmplxs.Sum(row) / complex(float64(len(row)), 0)
		cmplxs.AddConst(-rest, row)
		means = append(means, first+rest)
	}
	return means
}

// realForm returns [Re c, Im c; −Im c, Re c].
func (c complexRows) realForm() *mat.Dense {
	n := len(c)
	m := len(c[0])
	form := mat.NewDense(2*n, 2*m, nil)
	for i, row := range c {
		top := form.RawRowView(i)
		bottom := form.RawRowView(n + i)
		for j, v := range row {
			top[j] = real(v)
			top[m+j] = imag(v)
			bottom[j] = -imag(v)
			bottom[m+j] = real(v)
		}
	}
	return form
}

// fromRealForm undoes realForm for a square matrix, which may be nil. It averages
// the two copies of each part, which keeps a passive matrix passive even if the
// solver left them different.
func fromRealForm(form *mat.Dense) *mat.CDense {
	if form == nil {
		return nil
	}
	n := form.RawMatrix().Rows / 2
	c := mat.NewCDense(n, n, nil)
	for i := range n {
		top := form.RawRowView(i)
		bottom := form.RawRowView(n + i)
		for j := range n {
			c.Set(i, j, complex((top[j]+bottom[n+j])/2, (top[n+j]-bottom[j])/2))
		}
	}
	return c
}
