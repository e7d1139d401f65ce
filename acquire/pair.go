package acquire

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// Stream is a source that gives part of each sample.
type Stream struct {
	// Name is what messages about the stream call it.
	Name   string
	Source Source
	// Force and Displacement list the axis, from 0, of each value that it gives.
	Force, Displacement []int
}

// PairingOptions describe a [Pairing] or a [Joiner].
type PairingOptions struct {
	// Streams must between them give each force and each displacement once.
	Streams []Stream
	// Orientation is as for [Conditioner]. One stream must give all three.
	Orientation []int
	// MaxGap is the longest interval that is interpolated across. If it is zero,
	// each stream has its own: four times the longest interval that is usual for
	// it, but at least 10 ms and, for a live stream, at most half a second.
	MaxGap time.Duration
}

// Pairing is a [Source] that runs several sources, and joins their readings with
// a [Joiner].
type Pairing struct {
	mutex  sync.Mutex
	joiner *Joiner

	// These are copies that can be read while a slow consumer holds the mutex.
	unpaired atomic.Uint64
	verdict  atomic.Pointer[verdict]
}

// NewPairing returns a pairing, or an error if the streams do not make up a sample.
func NewPairing(options PairingOptions) (*Pairing, error) {
	for _, stream := range options.Streams {
		if stream.Source == nil {
			return nil, errors.New("a stream has no source")
		}
	}
	joiner, err := NewJoiner(options)
	if err != nil {
		return nil, err
	}
	return &Pairing{joiner: joiner}, nil
}

// Pair returns the pairing of a source of all the forces with one of all the
// displacements. The displacements set the pace, whichever is slower, and a gap
// is more than half a second.
func Pair(force, displacement Source) *Pairing {
	pace := &track{Stream: Stream{Name: "the displacement", Source: displacement, Displacement: []int{}}}
	other := &track{Stream: Stream{Name: "the force", Source: force, Force: []int{}}}
	return &Pairing{joiner: &Joiner{maxGap: maxLiveGap, fixedPace: true, tracks: []*track{other, pace}, pace: pace}}
}

// Unpaired returns the number of readings that set the pace and were dropped.
// It may be called at any time.
func (p *Pairing) Unpaired() uint64 { return p.unpaired.Load() }

// Problem says why readings arrive and few or none of them pair, or why those
// that do should be doubted. It is otherwise empty. It may be called at any time.
func (p *Pairing) Problem() string {
	v := p.verdict.Load()
	if v == nil || time.Since(v.given) >= maxWait {
		return ""
	}
	return v.problem
}

// Run implements [Source]. It returns when all the sources have.
func (p *Pairing) Run(ctx context.Context, emit func(Sample)) {
	var sources sync.WaitGroup
	for i, t := range p.joiner.tracks {
		sources.Go(func() {
			t.Source.Run(ctx, func(s Sample) { p.add(i, s, emit) })
		})
	}
	sources.Wait()
	p.joiner.Flush(emit)
	p.unpaired.Store(p.joiner.Unpaired())
}

func (p *Pairing) add(stream int, s Sample, emit func(Sample)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.joiner.Add(stream, s, time.Now(), emit)
	p.unpaired.Store(p.joiner.Unpaired())
	p.verdict.Store(p.joiner.diagnosis.verdict)
}
