package cyclic

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"example.com/pliant/cmd/internal/dynamic"
)

// maxLoopPoints is what a picture has room for.
const maxLoopPoints = 2000

// loop returns the samples that a response rests on, as seen along the load's unit vector.
func (t *Test) loop(load load, plain response, unit []float64) dynamic.Loop {
	// Of axes that were loaded in turn, each shows only its own cycles.
	const ownShare = 0.25
	var own []cycle
	var samples int
	var power float64
	for _, c := range load.cycles {
		along := squared(cmplxs.Dot(plain.direction, c.force()))
		if along >= ownShare*c.power() {
			own = append(own, c)
			samples += c.samples
			power += squared(t.forceAlong(unit, c))
		}
	}
	loop := dynamic.Loop{Amplitude: math.Sqrt(2 * power / float64(max(len(own), 1)))}

	// Steps of the golden ratio thin the samples without falling in step with the load.
	kept := maxLoopPoints / float64(max(samples, 1))
	for _, c := range own {
		for i := c.first; i < c.first+c.samples; i++ {
			if _, draw := math.Modf(float64(i) * math.Phi); draw < kept {
				loop.Points = append(loop.Points, t.point(c, i, load.frequency, unit))
			}
		}
	}
	return loop
}

// forceAlong returns the phasor of a cycle's force along a unit vector, in SI.
func (t *Test) forceAlong(unit []float64, c cycle) (force complex128) {
	for axis, share := range unit {
		force += complex(share*t.length(axis), 0) * c.force()[axis]
	}
	return force
}

// point returns a sample of a cycle along a unit vector, in SI, without the cycle's mean and drift.
func (t *Test) point(c cycle, index int, frequency float64, unit []float64) (p dynamic.Point) {
	s := &t.series
	fromMiddle := (s.times[index]-s.times[0])*frequency - float64(c.number) - 0.5
	swing := func(channel int) float64 {
		return s.sample(index)[channel] - c.means[channel] - c.drift[channel]*fromMiddle
	}
	for axis, share := range unit {
		p.Force += share * swing(axis) * t.length(axis)
		p.Displacement += share * swing(s.axes+axis) / t.length(axis)
	}
	return p
}
