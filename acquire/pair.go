package acquire

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// maxGap is the longest gap between two forces that is interpolated across.
	maxGap = 500 * time.Millisecond
	// maxWaiting bounds the readings of one probe that wait for the other.
	maxWaiting = 8192
)

// Pairing is a [Source] that joins a source of force to one of displacement.
//
// Each displacement becomes a sample, with the force interpolated linearly to
// its time. Nothing is extrapolated: a displacement is dropped unless a force
// has the same time, or forces at most half a second apart lie on both sides.
type Pairing struct {
	force, displacement Source
	unpaired            atomic.Uint64

	mutex                 sync.Mutex
	forces, displacements []Sample
}

// Pair returns the pairing of two sources.
func Pair(force, displacement Source) *Pairing {
	return &Pairing{force: force, displacement: displacement}
}

// Unpaired returns the number of displacements dropped. It may be called at any time.
func (p *Pairing) Unpaired() uint64 { return p.unpaired.Load() }

// Run implements [Source].
func (p *Pairing) Run(ctx context.Context, emit func(Sample)) {
	var sources sync.WaitGroup
	sources.Go(func() { p.force.Run(ctx, func(s Sample) { p.addForce(s, emit) }) })
	sources.Go(func() { p.displacement.Run(ctx, func(s Sample) { p.addDisplacement(s, emit) }) })
	sources.Wait()
	p.unpaired.Add(uint64(len(p.displacements)))
	p.forces, p.displacements = nil, nil
}

func (p *Pairing) addForce(s Sample, emit func(Sample)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.forces, _ = enqueue(p.forces, s)
	p.match(emit)
}

func (p *Pairing) addDisplacement(s Sample, emit func(Sample)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	var dropped int
	p.displacements, dropped = enqueue(p.displacements, s)
	p.unpaired.Add(uint64(dropped))
	p.match(emit)
}

// enqueue keeps a queue bounded and in order of time. When a clock steps back,
// it is the readings from before the step that go.
func enqueue(queue []Sample, s Sample) (_ []Sample, dropped int) {
	before := len(queue)
	for len(queue) > 0 && queue[len(queue)-1].Time.After(s.Time) {
		queue = queue[:len(queue)-1]
	}
	if len(queue) == maxWaiting {
		queue = queue[1:]
	}
	return append(queue, s), before - len(queue)
}

// match settles every displacement that the forces have caught up with.
func (p *Pairing) match(emit func(Sample)) {
	for len(p.displacements) > 0 && len(p.forces) > 0 {
		sample := p.displacements[0]
		if p.forces[len(p.forces)-1].Time.Before(sample.Time) {
			return
		}
		p.displacements = p.displacements[1:]
		next := 0
		for p.forces[next].Time.Before(sample.Time) {
			next++
		}
		before, after := p.forces[max(next-1, 0)], p.forces[next]
		p.forces = p.forces[max(next-1, 0):]

		share, gap := 1.0, after.Time.Sub(before.Time)
		if !after.Time.Equal(sample.Time) {
			if next == 0 || gap > maxGap {
				p.unpaired.Add(1)
				continue
			}
			share = float64(sample.Time.Sub(before.Time)) / float64(gap)
		}
		sample.Force = make([]float64, len(after.Force))
		for i := range sample.Force {
			sample.Force[i] = (1-share)*before.Force[i] + share*after.Force[i]
		}
		emit(sample)
	}
}
