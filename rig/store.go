package rig

import (
	"cmp"
	"time"

	"example.com/pliant/estimator"
	"example.com/pliant/internal/limit"
	"example.com/pliant/window"
)

// store holds the samples that an estimate rests on: a sliding window, or a
// summary of them all.
type store interface {
	Push(at time.Time, force, displacement []float64) error
	Summary() *estimator.Summary
	Len() int
}

func newStore(e *Engine) (store, error) {
	drift := e.settings.Offset == driftingOffset
	if e.options.KeepAll {
		return &window.Growing{Drift: drift}, nil
	}
	axes := len(e.subject.Axes)
	samples := cmp.Or(e.settings.WindowSamples, limit.MaxWindow(axes))
	return window.New(window.Options{Axes: axes, Samples: samples, MaxAge: e.settings.MaxAge, Drift: drift})
}

// snapshot returns at most so many of the newest samples, if the store keeps any.
func (e *Engine) snapshot(count int) window.Snapshot {
	if sliding, ok := e.store.(*window.Window); ok {
		return sliding.Snapshot(count)
	}
	return window.Snapshot{}
}
