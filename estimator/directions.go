package estimator

import (
	"math"

	"example.com/pliant/estimator/internal/dense"
)

const (
	// roundingFloor is the singular value, over ‖X‖, that rounding can produce.
	roundingFloor = 1e-13
	// hysteresis is how far above the noise floor a dropped direction must rise.
	// The RMS of m samples of white noise varies by 1/√(2m), so this is more
	// than three standard deviations from 100 samples on.
	hysteresis = 1.25
	// fewAxes is the size up to which looking for a low rank does not pay.
	fewAxes = 8
	// refreshEvery is the number of solves over which U may drift from orthonormal.
	refreshEvery = 64
)

// directions is step 1: the singular value decomposition of X, and its rank.
type directions struct {
	u     dense.Matrix // the uᵢ, strongest first; at least those that X spans
	g     dense.Matrix // U·X, whose rows are σᵢvᵢ
	sigma []float64
	rank  int
	kept  dense.Matrix // the first rank rows of u

	svd    dense.SVD
	solves int // since the number of axes last changed
}

// findAfresh decomposes X in O(nmr).
func (d *directions) findAfresh(data *data, tick dense.Tick) error {
	if data.axes() <= fewAxes {
		return d.follow(data, tick)
	}
	var rows, u dense.Matrix
	rows.Resize(len(data.pushed), data.x.Cols)
	for i, axis := range data.pushed {
		copy(rows.Row(i), data.x.Row(axis))
	}
	if err := dense.Span(&u, &d.g, &rows, roundingFloor*data.normX, tick); err != nil {
		return err
	}
	d.u.Zero(u.Rows, data.axes())
	for j := range u.Rows {
		for i, axis := range data.pushed {
			d.u.Set(j, axis, u.At(j, i))
		}
	}
	return d.orthogonalize(data, tick)
}

// follow decomposes X, starting from the directions of the previous one.
func (d *directions) follow(data *data, tick dense.Tick) error {
	if d.u.Cols != data.axes() {
		d.u.Identity(data.axes())
		d.solves = 0
	} else if d.solves%refreshEvery == 0 {
		d.u.Orthonormalize(0, 0)
	}
	d.g.Mul(&d.u, &data.x)
	return d.orthogonalize(data, tick)
}

func (d *directions) orthogonalize(data *data, tick dense.Tick) error {
	dense.Scale(d.g.Data, data.scaleX)
	if err := d.svd.Orthogonalize(&d.g, &d.u, tick); err != nil {
		return err
	}
	d.sigma = dense.Resized(d.sigma, d.g.Rows)
	for i, square := range d.svd.Squares {
		d.sigma[i] = math.Sqrt(square)
	}
	return nil
}

func (d *directions) chooseRank(data *data, options *Options) {
	previous := d.rank
	if d.solves == 0 {
		previous = len(d.sigma)
	}
	d.solves++

	toForce := data.forceUnit()
	// A force that varies little about a large mean is resolved no better than that mean is.
	resolution := 4 * dense.Epsilon * math.Sqrt(dense.Dot(data.meanX, data.meanX))
	d.rank = 0
	for i, sigma := range d.sigma {
		floor := options.NoiseFloor
		if i >= previous {
			floor *= hysteresis
		}
		if sigma <= max(roundingFloor, options.RankTolerance*d.sigma[0]) || sigma*toForce <= max(floor, resolution) {
			break
		}
		d.rank++
	}
	d.kept = d.u.Slice(0, d.rank)
}
