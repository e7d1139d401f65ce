package dense

import (
	"math"

	"example.com/pliant/estimator/internal/blocked"
)

// longVector is the length from which a vector kernel repays the call.
const longVector = 16

// LongDot is Dot for the inner loops of a large problem.
func LongDot(x, y []float64) float64 {
	if len(x) >= longVector {
		return blocked.Dot(x, y)
	}
	return Dot(x, y)
}

// Dot returns the inner product of x and y. It is small enough to be inlined,
// which counts for the short vectors of a rig's update.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	var sum float64
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// AddScaled adds alpha·x to y.
func AddScaled(y []float64, alpha float64, x []float64) {
	if len(x) >= longVector {
		blocked.AddScaled(y, alpha, x)
		return
	}
	addScaledInline(y, alpha, x)
}

// addScaledInline is AddScaled for the innermost loops of a rig's update, where
// a call would cost more than the arithmetic.
func addScaledInline(y []float64, alpha float64, x []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

// Scale multiplies x by alpha.
func Scale(x []float64, alpha float64) {
	for i := range x {
		x[i] *= alpha
	}
}

// rotate replaces x and y by c·x − s·y and s·x + c·y. Like addScaledInline, it is
// for short vectors.
func rotate(x, y []float64, c, s float64) {
	y = y[:len(x)]
	for i, u := range x {
		v := y[i]
		x[i] = c*u - s*v
		y[i] = s*u + c*v
	}
}

// jacobiRotation returns the cosine, sine and tangent of the smaller rotation
// that diagonalises [a b; b d], leaving a − t·b and d + t·b on the diagonal.
func jacobiRotation(a, b, d float64) (c, s, t float64) {
	gap := d - a
	if math.Abs(b) < 0x1p-28*math.Abs(gap) {
		// The cosine rounds to 1, as it mostly does after a warm start.
		t = b / gap
		return 1, t, t
	}
	t = 2 * b / (gap + math.Copysign(math.Sqrt(gap*gap+4*b*b), gap))
	c = 1 / math.Sqrt(1+t*t)
	return c, t * c, t
}
