package window

import (
	"fmt"
	"time"

	"example.com/pliant/estimator"
)

const (
	// A growing window holds between half of maxParts and all of them, so its
	// stretches differ in length by at most a quarter.
	maxParts = 64
	// It is shown as growingStretches stretches, or fewer if those would be
	// shorter than minStretch samples. [estimator.Solve] cuts matrices alike.
	growingStretches = 8
	minStretch       = 32
)

// Growing is a window that never drops a sample. It keeps only summaries, so its
// memory is bounded however long a file is. The zero value is empty, and its
// first sample fixes the number of axes. It is not safe for concurrent use.
type Growing struct {
	// Drift is as in [Options]. It must not change after the first sample.
	Drift bool

	parts    []estimator.Summary // consecutive; all but the last hold partSize samples
	partSize int
	axes     int
	length   int
	start    time.Time

	joined    [growingStretches]estimator.Summary
	stretches estimator.Stretches
	whole     estimator.Summary
}

// Len returns the number of samples in the window.
func (g *Growing) Len() int { return g.length }

// Push adds a sample. The time matters only with Drift. Push fails, changing
// nothing, where [estimator.Summary.Append] does.
func (g *Growing) Push(at time.Time, force, displacement []float64) error {
	if g.length == 0 {
		g.parts = make([]estimator.Summary, maxParts)
		g.partSize = 1
		g.axes = len(force)
		g.start = at
	}
	if len(force) != g.axes {
		return fmt.Errorf("the sample has %d axes, but the others have %d", len(force), g.axes)
	}
	if g.length == maxParts*g.partSize {
		g.joinPairs()
	}
	part := &g.parts[g.length/g.partSize]
	var elapsed time.Duration
	if g.Drift {
		elapsed = at.Sub(g.start)
	}
	if err := appendTo(part, g.Drift, elapsed, force, displacement); err != nil {
		return err
	}
	g.length++
	return nil
}

func (g *Growing) joinPairs() {
	for i := range maxParts / 2 {
		g.parts[i].Set(&g.parts[2*i])
		must(g.parts[i].Extend(&g.parts[2*i+1]))
	}
	for i := maxParts / 2; i < maxParts; i++ {
		g.parts[i].Reset()
	}
	g.partSize *= 2
}

// Summary returns a summary of all the samples, divided into stretches. It
// belongs to the window, and is valid until the next Push. It costs as much as
// a few hundred pushes.
func (g *Growing) Summary() *estimator.Summary {
	joined := g.joined[:max(1, min(growingStretches, g.length/minStretch))]
	for i := range joined {
		joined[i].Reset()
	}
	for i := 0; i*g.partSize < g.length; i++ {
		middle := i*g.partSize + g.parts[i].Len()/2
		must(joined[middle*len(joined)/g.length].Extend(&g.parts[i]))
	}
	g.whole.Reset()
	for i := range joined {
		must(g.whole.Extend(&joined[i]))
	}
	g.stretches.Set(joined)
	g.whole.Divide(&g.stretches)
	return &g.whole
}
