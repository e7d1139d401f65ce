// Package rig joins the stages of one rig: source, conditioning, window,
// estimator and sink, live or from a recording.
package rig

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/probes"
	"example.com/pliant/configs"
	"example.com/pliant/publish"
)

const (
	queueLength = 1 << 14
	// patientQueueLength is short, so that a source that can wait is made to.
	patientQueueLength = 256
	// maxLag is how far behind the solver may fall before solves are merged. A
	// burst that it clears within this time gets an estimate for every sample.
	maxLag = 250 * time.Millisecond
	// stopGrace is how long a solve may go on once the rig is told to stop.
	stopGrace = 2 * time.Second
)

// Rig turns live samples into estimates. One goroutine, its loop, owns the engine.
type Rig struct {
	// Timing, if set before Run, is told how long each solve took, and how long
	// after its sample arrived the estimate was ready.
	Timing func(solve, latency time.Duration)

	config  configs.Rig
	inputs  probes.Inputs
	queue   *queue
	created time.Time

	// These belong to the loop.
	engine    *Engine
	stopwatch Stopwatch
	recorder  recorder
	journal   journal
	crowding  crowding
	taring    *taring
	unsolved  uint64
	arrived   time.Time // of the last sample admitted

	// The loop writes these under the mutex, and so may read them without it.
	mutex sync.Mutex
	shown shown
}

// shown is the part of a rig's state that others can see.
type shown struct {
	counters   publish.Counters
	latest     *publish.Message // nil while the window is empty
	noiseFloor float64
	// lastSample is when one arrived, and lastContact when one was admitted or needed no contact.
	lastSample, lastContact time.Time
	paused, taring, stopped bool
}

// New returns a rig that is ready to run.
func New(config configs.Rig, inputs probes.Inputs, logger *slog.Logger) (r *Rig, err error) {
	r = &Rig{config: config, inputs: inputs, queue: newQueue(), created: time.Now(), journal: newJournal(logger)}
	if r.engine, err = NewEngine(config, inputs.Units, inputs.Orientation); err != nil {
		return nil, err
	}
	if r.recorder, err = newRecorder(r.engine, &r.stopwatch); err != nil {
		return nil, err
	}
	r.shown.noiseFloor = r.engine.noiseFloor()
	if config.Tare.AtStart {
		r.beginTare(func(publish.Reply) {})
	}
	return r, nil
}

func (r *Rig) show(change func(*shown)) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	change(&r.shown)
}

// Run feeds sink until ctx ends and the samples still queued have been solved for.
func (r *Rig) Run(ctx context.Context, sink publish.Sink) {
	limit := queueLength
	if r.inputs.CanWait {
		limit = patientQueueLength
	}
	go func() {
		defer r.queue.close()
		r.inputs.Source.Run(ctx, func(s acquire.Sample) { r.queue.putSample(s, limit) })
	}()
	defer r.show(func(s *shown) { s.stopped = true })
	defer r.recorder.start()()
	solving, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(stopGrace, abandon) })()

	for batch := r.queue.take(nil); len(batch) > 0; batch = r.queue.take(batch) {
		// When behind, take in all that is waiting and solve once for the lot.
		behind := len(batch) > queueLength/2
		for _, next := range batch {
			if next.do != nil {
				r.solve(solving, sink)
				next.do()
				continue
			}
			r.receive(next)
			if !r.inputs.CanWait {
				behind = r.crowding.defersSolve(next.arrived, r.queue) || behind || time.Since(next.arrived) > maxLag
			}
			if !behind {
				r.solve(solving, sink)
			}
		}
		if !r.crowding.due {
			r.solve(solving, sink)
		}
	}
	r.solve(solving, sink)
	if r.taring != nil {
		r.endTare(false, "the rig stopped first")
	}
}

// receive decides what becomes of a sample, and counts and records that.
func (r *Rig) receive(next event) {
	elapsed := r.stopwatch.Advance(next.Time)
	if t := r.taring; t != nil && t.Len() >= enoughForTare && elapsed-t.began >= r.config.Tare.Duration {
		r.completeTare()
	}
	r.recorder.hold(next.Sample)
	counter, fate := &r.shown.counters.Samples, admitted
	switch {
	case r.taring != nil:
		r.addToTare(next.Sample, elapsed)
		counter, fate = &r.shown.counters.Taring, keptForTare
	case r.shown.paused:
		counter, fate = &r.shown.counters.Paused, keptByPause
	default:
		switch inContact, err := r.engine.admit(next.Sample, elapsed); {
		case err != nil:
			r.journal.failure("skipped a sample", err)
			counter, fate = &r.shown.counters.Rejected, refused
		case !inContact:
			counter, fate = &r.shown.counters.Idle, keptAsIdle
		default:
			r.unsolved, r.arrived = r.unsolved+1, next.arrived
		}
	}
	r.recorder.sample(fate)
	r.show(func(s *shown) {
		*counter++
		if s.lastSample = next.arrived; fate != keptAsIdle {
			s.lastContact = next.arrived
		}
	})
}

// solve makes one estimate for all the samples admitted since the last, if any were.
func (r *Rig) solve(ctx context.Context, sink publish.Sink) {
	if r.unsolved == 0 {
		return
	}
	began := time.Now()
	message, err := r.engine.solve(ctx)
	solved := time.Now()
	r.show(func(s *shown) {
		if s.counters.Merged += r.unsolved - 1; err != nil {
			s.counters.Failed++
		} else {
			s.counters.Estimates++
			s.latest = message
		}
	})
	if r.unsolved = 0; err != nil {
		r.journal.failure("made no estimate", err)
		return
	}
	sink.Publish(message)
	r.recorder.estimate(message)
	r.journal.observe(message, solved)
	if r.Timing != nil {
		r.Timing(solved.Sub(began), solved.Sub(r.arrived))
	}
}
