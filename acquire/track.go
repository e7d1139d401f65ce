package acquire

import (
	"cmp"
	"slices"
	"time"
)

// maxWaiting bounds the readings of one stream that wait for the others.
const maxWaiting = 8192

// track holds the readings of one stream that may yet be needed, in order of time.
type track struct {
	Stream
	// orientation lists the stream's own displacements that are a rotation vector.
	orientation []int

	queue   []reading
	cadence cadence
	// newest and arrived are the time and the arrival of the last reading.
	newest, arrived time.Time
	// lag is the least by which a reading has arrived after its time, if heard.
	// Both start anew with each diagnosis.
	lag   time.Duration
	heard bool
}

type reading struct {
	Sample
	arrived  time.Time
	afterGap bool
}

// add queues a reading. A gap of 0 is left to the stream's cadence. When a clock
// steps back, it is the readings from before the step that are dropped.
func (t *track) add(s Sample, now time.Time, gap time.Duration) (dropped int) {
	before := len(t.queue)
	for len(t.queue) > 0 && t.queue[len(t.queue)-1].Time.After(s.Time) {
		t.queue = t.queue[:len(t.queue)-1]
	}
	next := reading{Sample: s, arrived: now}
	if len(t.queue) > 0 {
		next.afterGap = s.Time.Sub(t.queue[len(t.queue)-1].Time) > cmp.Or(gap, t.cadence.gap())
	}
	if !t.arrived.IsZero() && !s.Time.Before(t.newest) {
		t.cadence.add(s.Time.Sub(t.newest))
	}
	if lag := now.Sub(s.Time); !t.heard || lag < t.lag {
		t.lag, t.heard = lag, true
	}
	t.newest, t.arrived = s.Time, now
	t.queue = append(t.queue[max(0, len(t.queue)+1-maxWaiting):], next)
	return before + 1 - len(t.queue)
}

// expire drops the readings that arrived before the given time.
func (t *track) expire(before time.Time) (dropped int) {
	for dropped < len(t.queue) && t.queue[dropped].arrived.Before(before) {
		dropped++
	}
	t.queue = t.queue[dropped:]
	return dropped
}

// reach returns the index of the first reading that is not before the given time.
func (t *track) reach(at time.Time) (index int, exact bool) {
	return slices.BinarySearchFunc(t.queue, at, func(r reading, at time.Time) int { return r.Time.Compare(at) })
}

// at interpolates to a time that the track has reached, and forgets what it will
// not need again. It fails before the first reading and within a gap.
func (t *track) at(when time.Time) (s Sample, found bool) {
	next, exact := t.reach(when)
	before, after := t.queue[max(next-1, 0)], t.queue[next]
	t.queue = t.queue[max(next-1, 0):]
	if exact || next == 0 || after.afterGap {
		return after.Sample, exact
	}
	share := float64(when.Sub(before.Time)) / float64(after.Time.Sub(before.Time))
	s = Sample{Force: between(before.Force, after.Force, share), Displacement: between(before.Displacement, after.Displacement, share)}
	if at := t.orientation; at != nil {
		rotationAt(before.Displacement, at).towards(rotationAt(after.Displacement, at), share).put(s.Displacement, at)
	}
	return s, true
}

func between(a, b []float64, share float64) []float64 {
	values := make([]float64, min(len(a), len(b)))
	for i := range values {
		values[i] = (1-share)*a[i] + share*b[i]
	}
	return values
}
