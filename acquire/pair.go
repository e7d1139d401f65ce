package acquire

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// patience is how long a reading waits for those of the other streams.
	patience = 5 * time.Second
	// A stream takes over the pace only if it is slower by this factor, so that
	// two of one rate do not take turns.
	slowerBy = 1.25
)

// Stream is a source that gives part of each sample.
type Stream struct {
	// Name is what [Pairing.Problem] calls it.
	Name   string
	Source Source
	// Force and Displacement list the axis, from 0, of each value that it gives.
	Force, Displacement []int
}

// PairingOptions describe a pairing.
type PairingOptions struct {
	// Streams must between them give each force and each displacement once.
	Streams []Stream
	// Orientation is as for [Conditioner]. One stream must give all three.
	Orientation []int
	// MaxGap is the longest interval that is interpolated across. If it is zero,
	// each stream has its own: four times the longest interval that is usual for
	// it, but from 10 ms to half a second.
	MaxGap time.Duration
}

// Pairing is a [Source] that joins streams which each give part of a sample.
//
// The slowest stream sets the pace. Each of its readings becomes a sample, with
// the other streams interpolated linearly to its time. Nothing is extrapolated,
// and nothing interpolated across a gap: that reading is dropped instead.
type Pairing struct {
	maxGap time.Duration
	// forceAxes and displacementAxes are those of all the streams in a row.
	forceAxes, displacementAxes []int
	fixedPace                   bool

	unpaired atomic.Uint64
	verdict  atomic.Pointer[verdict]

	mutex     sync.Mutex
	tracks    []*track
	pace      *track
	settled   time.Time // that of the pace's last reading
	diagnosis diagnosis
}

// NewPairing returns a pairing, or an error if the streams do not make up a sample.
func NewPairing(options PairingOptions) (*Pairing, error) {
	p := &Pairing{maxGap: max(options.MaxGap, 0)}
	oriented := options.Orientation == nil
	for _, stream := range options.Streams {
		if stream.Source == nil {
			return nil, errors.New("a stream has no source")
		}
		t := &track{Stream: stream}
		var orientation []int
		for _, axis := range options.Orientation {
			orientation = append(orientation, slices.Index(stream.Displacement, axis))
		}
		if len(orientation) == 3 && !slices.Contains(orientation, -1) {
			t.orientation, oriented = orientation, true
		}
		if p.pace == nil && len(stream.Displacement) > 0 {
			p.pace = t
		}
		p.tracks = append(p.tracks, t)
		p.forceAxes, p.displacementAxes = append(p.forceAxes, stream.Force...), append(p.displacementAxes, stream.Displacement...)
	}
	if p.pace == nil || len(p.forceAxes) != len(p.displacementAxes) || !isPermutation(p.forceAxes) || !isPermutation(p.displacementAxes) {
		return nil, errors.New("the streams must give the force and the displacement of each axis exactly once")
	}
	if !oriented {
		return nil, errors.New("an orientation is three displacements of one stream")
	}
	return p, nil
}

func isPermutation(axes []int) bool {
	for i, axis := range slices.Sorted(slices.Values(axes)) {
		if axis != i {
			return false
		}
	}
	return true
}

// Pair returns the pairing of a source of all the forces with one of all the
// displacements. The displacements set the pace, whichever is slower, and a gap
// is more than half a second.
func Pair(force, displacement Source) *Pairing {
	pace := &track{Stream: Stream{Name: "the displacement", Source: displacement, Displacement: []int{}}}
	other := &track{Stream: Stream{Name: "the force", Source: force, Force: []int{}}}
	return &Pairing{maxGap: maxGap, fixedPace: true, tracks: []*track{other, pace}, pace: pace}
}

// Unpaired returns the number of readings that set the pace and were dropped.
// It may be called at any time.
func (p *Pairing) Unpaired() uint64 { return p.unpaired.Load() }

// Run implements [Source].
func (p *Pairing) Run(ctx context.Context, emit func(Sample)) {
	var sources sync.WaitGroup
	for _, t := range p.tracks {
		sources.Go(func() { t.Source.Run(ctx, func(s Sample) { p.add(t, s, emit) }) })
	}
	sources.Wait()
	for _, t := range p.tracks {
		p.drop(t, len(t.queue))
		t.queue = nil
	}
}

// drop counts readings that have left a track unused. Only those of the pace
// would have become samples.
func (p *Pairing) drop(t *track, count int) {
	if t == p.pace {
		p.unpaired.Add(uint64(count))
	}
}

func (p *Pairing) add(t *track, s Sample, emit func(Sample)) {
	if !p.fixedPace && (len(s.Force) != len(t.Force) || len(s.Displacement) != len(t.Displacement)) {
		p.unpaired.Add(1)
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	now := time.Now()
	for _, other := range p.tracks {
		p.drop(other, other.expire(now.Add(-patience).Add(-p.maxGap)))
	}
	p.drop(t, t.add(s, now, p.maxGap))
	for sure := p.fixedPace || p.choosePace(now); p.ready(sure); {
		if sample, found := p.next(); found {
			p.diagnosis.paired++
			emit(sample)
		} else {
			p.unpaired.Add(1)
		}
	}
	p.diagnose(now)
}

// choosePace finds the slowest stream, and reports whether it is sure of it.
// It is not while a stream has only just sent its first reading.
func (p *Pairing) choosePace(now time.Time) (sure bool) {
	sure = true
	period := func(t *track) float64 {
		if period, known := t.cadence.period(); known {
			return period.Seconds()
		}
		if t.arrived.IsZero() {
			return -1
		}
		sure = sure && now.Sub(t.arrived) > maxGap
		return math.Inf(1)
	}
	before := p.pace
	for _, t := range p.tracks {
		if period(t) > slowerBy*period(p.pace) && !t.arrived.IsZero() {
			p.pace = t
		}
	}
	if queue := p.pace.queue; p.pace != before && len(queue) > 0 && !queue[0].Time.After(p.settled) {
		p.pace.queue = queue[1:] // it was kept only to interpolate from
	}
	return sure
}

// ready reports whether every stream has caught up with the pace's oldest reading.
// Until the pace is sure, only readings of the very same time will do.
func (p *Pairing) ready(sure bool) bool {
	if len(p.pace.queue) == 0 {
		return false
	}
	steppedBack := p.pace.newest.Before(p.settled)
	for _, t := range p.tracks {
		if steppedBack && !t.newest.Before(p.settled) { // its clock may be about to do the same
			return false
		}
		if index, exact := t.reach(p.pace.queue[0].Time); index == len(t.queue) || (!exact && !sure) {
			return false
		}
	}
	return true
}

// next settles the pace's oldest reading.
func (p *Pairing) next() (sample Sample, found bool) {
	sample.Time, found = p.pace.queue[0].Time, true
	for _, t := range p.tracks {
		part, reached := t.at(sample.Time)
		if !reached {
			p.diagnosis.blamed, found = t, false
		}
		if t.Force != nil {
			sample.Force = append(sample.Force, part.Force...)
		}
		if t.Displacement != nil {
			sample.Displacement = append(sample.Displacement, part.Displacement...)
		}
	}
	p.settled, p.pace.queue = sample.Time, p.pace.queue[1:]
	sample.Force, sample.Displacement = arrange(sample.Force, p.forceAxes), arrange(sample.Displacement, p.displacementAxes)
	return sample, found
}

// arrange moves each value to its axis.
func arrange(values []float64, axes []int) []float64 {
	if slices.IsSorted(axes) {
		return values
	}
	arranged := make([]float64, len(values))
	for i, axis := range axes {
		arranged[axis] = values[i]
	}
	return arranged
}
