package fit

import (
	"iter"
	"slices"

	"example.com/pliant/acquire"
)

// maxCurveSamples is what a picture has room for. A very wide problem keeps fewer,
// but never under minCurveSamples.
const (
	maxCurveSamples = 2000
	minCurveSamples = 100
	maxCurveValues  = 1 << 18
)

// Curve is an even selection of a test's samples, as the engine conditioned them.
type Curve struct{ fitted, leftOut selection }

func newCurve(axes int) *Curve {
	capacity := max(min(maxCurveSamples, maxCurveValues/axes), minCurveSamples)
	empty := selection{capacity: capacity &^ 1, stride: 1}
	return &Curve{fitted: empty, leftOut: empty}
}

// CurveOf returns the curve of samples that were all fitted.
func CurveOf(axes int, samples iter.Seq[acquire.Sample]) *Curve {
	c := newCurve(axes)
	for s := range samples {
		c.fitted.add(s)
	}
	return c
}

// Fitted returns some of the samples that the estimate rests on.
func (c *Curve) Fitted() []acquire.Sample { return c.fitted.samples }

// LeftOut returns some of those that lie outside the chosen part.
func (c *Curve) LeftOut() []acquire.Sample { return c.leftOut.samples }

// selection keeps every so many samples, and thins them by half when it is full.
type selection struct {
	samples                []acquire.Sample
	capacity, seen, stride int
}

func (s *selection) clear() { *s = selection{capacity: s.capacity, stride: 1} }

func (s *selection) add(sample acquire.Sample) {
	isDue := s.seen%s.stride == 0
	s.seen++
	if !isDue {
		return
	}
	kept := acquire.Sample{Force: slices.Clone(sample.Force), Displacement: slices.Clone(sample.Displacement)}
	s.samples = append(s.samples, kept)
	if len(s.samples) < s.capacity {
		return
	}
	for i := range s.capacity / 2 {
		s.samples[i] = s.samples[2*i]
	}
	s.samples = s.samples[:s.capacity/2]
	s.stride *= 2
}
