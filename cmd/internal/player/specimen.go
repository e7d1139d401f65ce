package player

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/acquire/simulate"
)

// Axes are those of the specimen, in the order of its wrench and its pose.
var Axes = []string{"x", "y", "z", "rx", "ry", "rz"}

// Compliance returns the specimen's A in SI. Its first three axes are the demo's.
func Compliance() [][]float64 {
	a := simulate.Compliance()
	return [][]float64{
		append(a[0], 0, 1.0e-3, 0),
		append(a[1], -0.8e-3, 0, 0.2e-3),
		append(a[2], 0.1e-3, 0, 0),
		{0, -0.7e-3, 0.1e-3, 20e-3, 2e-3, 0},
		{0.9e-3, 0, 0, 1e-3, 25e-3, -1e-3},
		{0, 0.2e-3, 0, 0, -2e-3, 12e-3},
	}
}

// measure returns the wrench and the displacement at a moment, with noise. The
// load depends only on the time of day, so that separate players agree on it.
func measure(pushed []string, at time.Time) (wrench, displacement []float64) {
	var (
		amplitudes = [...]float64{5, 4, 3, 0.2, 0.15, 0.25}
		hertz      = [...]float64{0.35, 0.55, 0.45, 0.75, 0.25, 0.65}
		seconds    = float64(at.UnixMicro()%100e6) / 1e6 // whole periods of each
	)
	wrench = make([]float64, len(Axes))
	for i, axis := range Axes {
		if slices.Contains(pushed, axis) {
			wrench[i] = amplitudes[i] * math.Sin(2*math.Pi*hertz[i]*seconds+float64(i))
		}
	}
	for _, row := range Compliance() {
		displacement = append(displacement, floats.Dot(row, wrench)+2e-6*rand.NormFloat64())
	}
	for i := range wrench {
		wrench[i] += amplitudes[i] / 1000 * rand.NormFloat64()
	}
	return wrench, displacement
}

// pick returns the values on the given axes, times a factor.
func pick(values []float64, axes []string, factor float64) (picked []float64) {
	for _, axis := range axes {
		picked = append(picked, factor*values[slices.Index(Axes, axis)])
	}
	return picked
}
