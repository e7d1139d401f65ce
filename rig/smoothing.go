package rig

import (
	"time"

	"example.com/pliant/rig/internal/smooth"
)

// smoothingStage replaces each sample by the mean of the latest. A mean of samples
// that obey b = A·x + c obeys it too, whatever was left out between them. So this
// comes after the stages that drop samples, and no outlier is smeared into it.
type smoothingStage struct {
	stateless
	engine  *Engine
	average *smooth.Average
	values  []float64
}

func newSmoothingStage(e *Engine) *smoothingStage {
	m := &smoothingStage{engine: e}
	m.reset()
	return m
}

func (m *smoothingStage) reset() {
	m.average = smooth.NewAverage(2*len(m.engine.subject.Axes)+1, m.engine.settings.Smoothing)
}

func (m *smoothingStage) process(s *sample, out outlet) {
	axes := len(s.Force)
	m.values = append(m.values[:0], s.Force...)
	m.values = append(m.values, s.Displacement...)
	m.values = append(m.values, float64(s.elapsed))
	m.average.Add(s.elapsed, m.values)
	copy(s.Force, m.values)
	copy(s.Displacement, m.values[axes:])
	if m.engine.settings.Offset == driftingOffset {
		s.elapsed = time.Duration(m.values[2*axes]) // the mean has the offset of the mean time
	}
	out.pass(s)
}

func (m *smoothingStage) annotate(e *estimate) {
	e.Corrections.Smoothing = new(m.engine.settings.Smoothing.Seconds())
}
