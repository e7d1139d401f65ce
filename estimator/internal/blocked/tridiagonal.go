package blocked

import "math"

const (
	// panelRows is the number of reflections that are applied as one product.
	panelRows = 32
	// negligibleSquare is ‖x‖² of a vector that counts as zero in a matrix of
	// size 1. It is far below rounding, and far above underflow.
	negligibleSquare = 1e-200
)

// tridiagonal reduces a symmetric matrix A to QAQᵀ, which has three diagonals.
// Q is a product of reflections I − vvᵀ, with ‖v‖² = 2 or v = 0.
type tridiagonal struct {
	diagonal []float64
	beside   []float64 // beside[i] is element (i, i+1); the last is zero

	panel, coefficients []float64
}

// reduce reads the upper triangle of a. It leaves the v of step i in row i.
//
// A reflection takes vwᵀ + wvᵀ from A. Within a panel of rows, the v and w are
// only noted; the rest of the matrix then gets them all at once.
func (t *tridiagonal) reduce(a Matrix) {
	n := a.rows
	t.diagonal = resized(t.diagonal, n)
	t.beside = resized(t.beside, n)
	t.panel = resized(t.panel, panelRows*n)
	for first := 0; first < n; first += panelRows {
		rest := a.block(first, first, n, n)
		v := rest.block(0, 0, panelRows, n)
		w := View(v.rows, v.cols, t.panel)
		for i := range v.rows {
			t.diagonal[first+i], t.beside[first+i] = reduceRow(rest, w, i)
			clear(a.row(first + i)[:first+i+1])
		}
		subtractPanel(rest, v, w)
	}
}

// reduceRow turns row i of a into a v, and sets row i of w to match. It returns
// that row's elements of the tridiagonal matrix.
func reduceRow(a, w Matrix, i int) (diagonal, beside float64) {
	row := a.row(i)[i:]
	for j := range i {
		earlierV := a.row(j)[i:]
		earlierW := w.row(j)[i:]
		AddScaled(row, -earlierV[0], earlierW)
		AddScaled(row, -earlierW[0], earlierV)
	}
	v := row[1:]
	beside = makeReflection(v)

	// w = Av − ½(vᵀAv)·v, where A still lacks the panel's earlier reflections.
	image := w.row(i)[i+1:]
	clear(image)
	for j, vj := range v {
		upper := a.data[(i+1+j)*(a.rowStep+1):][:len(v)-j]
		image[j] += upper[0]*vj + addScaledAndDot(image[j+1:], vj, upper[1:], v[j+1:])
	}
	for j := range i {
		earlierV := a.row(j)[i+1:]
		earlierW := w.row(j)[i+1:]
		AddScaled(image, -Dot(earlierV, v), earlierW)
		AddScaled(image, -Dot(earlierW, v), earlierV)
	}
	AddScaled(image, -Dot(image, v)/2, v)
	return row[0], beside
}

// makeReflection replaces x by the v that reflects it onto the first axis, and
// returns its coordinate there.
func makeReflection(x []float64) float64 {
	square := Dot(x, x)
	if square < negligibleSquare {
		clear(x)
		return 0
	}
	length := math.Copysign(math.Sqrt(square), x[0])
	x[0] += length
	scale := 1 / math.Sqrt(length*x[0])
	for i := range x {
		x[i] *= scale
	}
	return -length
}

// subtractPanel takes vᵀw + wᵀv from the upper triangle of a, below the panel.
func subtractPanel(a, v, w Matrix) {
	n := a.rows
	done := v.rows
	if done == n {
		return
	}
	a = a.block(done, done, n, n)
	v = v.block(0, done, done, n)
	w = w.block(0, done, done, n)
	addUpperProduct(a, -1, v.T(), w)
	addUpperProduct(a, -1, w.T(), v)
}

// formBasis sets q to Q, given the reflections that reduce left in a. Going
// from the last panel to the first touches only a growing corner of q.
func (t *tridiagonal) formBasis(q, a Matrix) {
	n := q.rows
	clear(q.data)
	for i := range n {
		q.row(i)[i] = 1
	}
	t.coefficients = resized(t.coefficients, n*panelRows)
	for first := (n - 1) / panelRows * panelRows; first >= 0; first -= panelRows {
		// The panel's reflections multiply to I − vᵀy.
		v := a.block(first, first, panelRows, n)
		y := View(v.rows, v.cols, t.panel)
		for i := range v.rows {
			copy(y.row(i), v.row(i))
			for j := range i {
				AddScaled(y.row(i), -Dot(v.row(i), v.row(j)), y.row(j))
			}
		}
		corner := q.block(first, first, n, n)
		coefficients := View(corner.rows, v.rows, t.coefficients)
		Product(coefficients, corner, v.T())
		AddProduct(corner, -1, coefficients, y)
	}
}
