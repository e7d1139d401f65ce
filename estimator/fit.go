package estimator

import "example.com/pliant/estimator/internal/dense"

// fit measures the residuals of A and of plain least squares.
type fit struct {
	// squares is ‖row‖² of AX − B, axis by axis, and total is their sum.
	squares []float64
	total   float64
	// plain is the residual of least squares on the directions kept.
	plain        dense.Matrix
	plainSquares []float64
	plainTotal   float64
	// truncated is ‖AX̃ − B‖², for X̃ without the directions dropped.
	truncated float64

	residual, image dense.Matrix
}

func (f *fit) measure(data *data, d *directions, p *reduced, a *dense.Matrix, leastSquares bool) {
	if data.axes() > maxRigAxes && f.measureTotals(data, d, p, a) {
		return
	}
	g := d.g.Slice(0, d.rank)
	f.plain.TMul(&p.response, &g)
	f.plainSquares, f.plainTotal = subtractDisplacement(&f.plain, data, f.plainSquares)
	if leastSquares {
		f.squares, f.total, f.truncated = append(f.squares[:0], f.plainSquares...), f.plainTotal, f.plainTotal
		return
	}

	// Going through the directions costs O(nmr), where A·X would cost O(n²m).
	f.respond(d, p, a)
	f.residual.TMul(&f.image, &d.g)
	f.squares, f.total = subtractDisplacement(&f.residual, data, f.squares)
}

// respond sets f.image to the responses of a to the directions, and f.truncated.
func (f *fit) respond(d *directions, p *reduced, a *dense.Matrix) {
	f.image.MulT(&d.u, a)
	excess := weightedDistance(&f.image, &p.response, d.sigma[:d.rank])
	f.truncated = f.plainTotal + excess*excess
}

// measureTotals finds just the totals, by Pythagoras and without another pass
// over B. It reports false if directions were dropped, or if the fit is so good
// that the subtraction has cancelled.
func (f *fit) measureTotals(data *data, d *directions, p *reduced, a *dense.Matrix) bool {
	f.plainTotal = data.normB * data.scaleB
	for j := range d.rank {
		f.plainTotal -= p.explained(d, j)
	}
	if f.plainTotal < 1e-4 || (d.rank < len(d.sigma) && d.sigma[d.rank] > roundingFloor) {
		return false
	}
	f.respond(d, p, a)
	f.total = f.truncated
	return true
}

// subtractDisplacement turns a prediction of B into a residual. It returns the
// squared norm of each row, reusing squares, and of the whole.
func subtractDisplacement(prediction *dense.Matrix, data *data, squares []float64) (_ []float64, total float64) {
	dense.AddScaled(prediction.Data, -data.scaleB, data.b.Data)
	squares = prediction.RowSquares(squares)
	for i, tail := range data.tail {
		squares[i] += tail
		total += squares[i]
	}
	return squares, total
}
