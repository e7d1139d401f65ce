package acquire

import (
	"time"

	"example.com/pliant/internal/stamps"
)

// retimer gives each reading of a stream a time of its own. Readings that share
// a stamp would otherwise all be paired with the same partner.
type retimer struct {
	monitor stamps.Monitor
	// stamp is that of the current run of readings. Its first has been passed on
	// already if firstPassed is set, and the others are held until the run ends.
	stamp       time.Time
	held        []reading
	firstPassed bool
	// began is when the run's first reading arrived, and tickBefore the step to its stamp.
	began      time.Time
	tickBefore time.Duration
}

func (r *retimer) add(next reading, pass func(reading)) {
	r.monitor.Observe(next.Time, next.arrived)
	started := r.firstPassed || len(r.held) > 0
	if !started || !stamps.Same(next.Time, r.stamp) {
		r.beginRun(next, started, pass)
		return
	}
	r.held = append(r.held, next)
	switch {
	case r.monitor.Stuck() && !next.arrived.IsZero():
		for _, held := range r.held {
			held.Time = held.arrived
			pass(held)
		}
		r.held = r.held[:0]
		r.firstPassed = true
	case len(r.held) >= maxWaiting:
		r.release(0, pass)
	}
}

func (r *retimer) beginRun(first reading, afterAnother bool, pass func(reading)) {
	if afterAnother {
		tick := max(first.Time.Sub(r.stamp), 0)
		r.release(tick, pass)
		r.tickBefore = tick
	}
	r.stamp = first.Time
	r.began = first.arrived
	// Holding costs latency, so a reading is held only if it is likely to have company.
	r.firstPassed = !r.monitor.Sharing()
	if r.firstPassed {
		pass(first)
	} else {
		r.held = append(r.held, first)
	}
}

func (r *retimer) flush(pass func(reading)) { r.release(r.tickBefore, pass) }

// release spreads the held readings evenly over one tick. Those that arrived
// together are a batch, and were taken before their stamp. Otherwise the stamp was
// rounded down, and they were taken after it.
func (r *retimer) release(tickAfter time.Duration, pass func(reading)) {
	if len(r.held) == 0 {
		return
	}
	tick := tickAfter
	if r.tickBefore > 0 {
		tick = min(tick, r.tickBefore) // the longer may hold a pause
	}
	passed := 0
	if r.firstPassed {
		passed = 1
	}
	count := passed + len(r.held)
	step := tick / time.Duration(count)
	start := r.stamp

	lastArrival := r.held[len(r.held)-1].arrived
	isBatch := !lastArrival.IsZero() && lastArrival.Sub(r.began) < tick/4
	switch {
	case isBatch && r.firstPassed:
		step = 0 // no reading can go before one that has been passed on
	case isBatch:
		start = start.Add(-step * time.Duration(count-1))
	}
	for i, held := range r.held {
		held.Time = start.Add(step * time.Duration(passed+i))
		pass(held)
	}
	r.held = r.held[:0]
	r.firstPassed = true
}
