package stamps

import (
	"math"
	"time"
)

const (
	// A step of up to ordinaryFactor times the usual one needs no confirmation.
	ordinaryFactor = 4
	// maxReordering is how far behind its neighbours a stamp may be and count as
	// merely out of order.
	maxReordering = 100 * time.Millisecond
	// Where no arrival bears it out, a leap is a pause up to maxPause, or
	// pauseFactor times the usual step. Beyond that it is a step of the clock.
	maxPause    = 15 * time.Minute
	pauseFactor = 100
	maxUsual    = 24 * time.Hour
)

// Stopwatch turns stamps into a time that never runs backwards, and that a wild
// stamp, swapped neighbours or a step of the clock do not advance. The zero value
// is ready to use.
type Stopwatch struct {
	// Harmless is a leap so short that it may be believed without confirmation.
	Harmless time.Duration

	started bool
	elapsed time.Duration
	// latest is the last stamp that was believed, and highest the greatest.
	latest, highest time.Time
	arrived         time.Time
	// usual follows the longest step between stamps, and forgets it slowly.
	usual time.Duration
	doubt doubt
}

// doubt is a stamp that was not believed. The next shows whether it was wild.
type doubt struct {
	stands bool
	stamp  time.Time
	// waited is how long after the last reading it arrived.
	waited time.Duration
}

// Advance returns the time that has elapsed up to the next stamp. It believes a
// leap only as far as the arrival, which may be the zero time, bears it out.
func (w *Stopwatch) Advance(stamp, arrived time.Time) time.Duration {
	if !w.started {
		w.started = true
		w.rebase(stamp)
		w.highest = stamp
		w.arrived = arrived
	}
	if w.doubt.stands && w.continues(w.doubt.stamp, stamp) {
		w.learn(w.doubt.stamp.Sub(w.latest))
		w.add(w.doubt.waited)
		w.rebase(w.doubt.stamp)
	}
	w.doubt = doubt{}

	step := stamp.Sub(w.latest)
	switch {
	case w.Leaps(stamp, arrived) || step < -max(maxReordering, ordinaryFactor*w.usual):
		w.doubt = doubt{stands: true, stamp: stamp, waited: arrived.Sub(w.arrived)}
	case step > 0:
		w.believe(stamp)
	}
	w.arrived = arrived
	return w.elapsed
}

// Leaps reports whether a stamp lies further ahead than its arrival explains.
func (w *Stopwatch) Leaps(stamp, arrived time.Time) bool {
	ordinary := max(ordinaryFactor*w.usual, w.Harmless)
	if w.usual == 0 {
		ordinary = maxPause
	}
	step := stamp.Sub(w.latest)
	return w.started && step > ordinary && step-ordinary > arrived.Sub(w.arrived)
}

// Confirm is for a log, where no arrival can bear out a leap but the next stamp is
// known. If that goes on from the leap, the leap is believed as a pause, unless it
// is too long for one. Call it before advancing to the leap.
func (w *Stopwatch) Confirm(leap, next time.Time) {
	isPause := leap.Sub(w.latest) <= max(maxPause, pauseFactor*w.usual)
	if isPause && w.continues(leap, next) {
		w.believe(leap)
		w.doubt = doubt{}
	}
}

// continues reports whether next goes on from a doubted stamp, rather than from
// the last one that was believed.
func (w *Stopwatch) continues(doubted, next time.Time) bool {
	return !next.Before(doubted) && next.Sub(doubted) < next.Sub(w.latest).Abs()
}

func (w *Stopwatch) believe(stamp time.Time) {
	step := stamp.Sub(w.latest)
	if step > ordinaryFactor*w.usual && w.highest.After(w.latest) {
		// A clock that fell behind is returning, over time that was counted once already.
		w.add(stamp.Sub(w.highest))
	} else {
		w.add(step)
	}
	w.learn(step)
	w.rebase(stamp)
}

func (w *Stopwatch) rebase(stamp time.Time) {
	w.latest = stamp
	if stamp.After(w.highest) {
		w.highest = stamp
	}
}

// learn lets the usual step grow only by degrees, so that one leap does not excuse the next.
func (w *Stopwatch) learn(step time.Duration) {
	ceiling := min(ordinaryFactor*w.usual, maxUsual)
	if w.usual == 0 {
		ceiling = maxPause
	}
	w.usual = max(w.usual-w.usual/16, min(step, ceiling))
}

func (w *Stopwatch) add(step time.Duration) {
	w.elapsed += min(max(step, 0), math.MaxInt64-w.elapsed)
}
