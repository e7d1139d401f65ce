// Package rig joins the stages of one rig: source, window, estimator and sink.
package rig

import (
	"context"
	"log/slog"
	"math"
	"sync"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/configs"
	"example.com/pliant/estimator"
	"example.com/pliant/publish"
	"example.com/pliant/window"
)

const (
	queueLength = 1 << 14
	// maxLag is how far behind the solver may fall before solves are merged. A
	// burst that it clears within this time gets an estimate for every sample.
	maxLag = 250 * time.Millisecond
	// stopGrace is how long a solve may go on once the rig is told to stop.
	stopGrace = 2 * time.Second
)

// Rig turns samples into estimates. One goroutine owns its window and solver.
type Rig struct {
	inputs  Inputs
	subject publish.Subject
	window  *window.Window
	solver  *estimator.Solver
	journal journal

	mutex      sync.Mutex
	counters   publish.Counters
	lastSample time.Time
	stopped    bool
}

// New returns a rig that is ready to run.
func New(config configs.Rig, inputs Inputs, logger *slog.Logger) (*Rig, error) {
	w, err := window.New(window.Options{Axes: len(config.Axes), Samples: config.Window.Samples, MaxAge: config.Window.MaxAge})
	if err != nil {
		return nil, err
	}
	solver, err := estimator.NewSolver(EstimatorOptions(config.Estimator))
	if err != nil {
		return nil, err
	}
	subject := publish.Subject{Rig: config.Name, Axes: config.Axes, Units: inputs.Units}
	return &Rig{inputs: inputs, subject: subject, window: w, solver: solver, journal: newJournal(logger)}, nil
}

// EstimatorOptions translates a user's settings for the estimator.
func EstimatorOptions(config configs.Estimator) estimator.Options {
	if config.RankTolerance == 0 { // to a user that is none at all, not the default
		config.RankTolerance = math.SmallestNonzeroFloat64
	}
	return estimator.Options{
		Method: estimator.Method(config.Method), Symmetric: config.Symmetric, FitOffset: config.FitOffset,
		RankTolerance: config.RankTolerance, NoiseFloor: config.NoiseFloor,
	}
}

type queued struct {
	acquire.Sample
	since time.Time
}

// Run feeds sink until ctx ends and the samples still queued have been solved for.
func (r *Rig) Run(ctx context.Context, sink publish.Sink) {
	queue := make(chan queued, queueLength)
	go func() {
		defer close(queue)
		r.inputs.Source.Run(ctx, func(s acquire.Sample) { queue <- queued{s, time.Now()} })
	}()
	go r.watch(ctx)
	solving, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(stopGrace, abandon) })()

	for next := range queue {
		pending := r.admit(next)
		// When behind, take in all that is waiting and solve once for the lot.
		if waiting := len(queue); waiting > queueLength/2 || time.Since(next.since) > maxLag {
			for range waiting {
				next = <-queue
				pending += r.admit(next)
			}
		}
		if pending > 0 {
			r.solve(solving, next.Time, pending, sink)
		}
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.stopped = true
}

// admit returns the number of samples that entered the window: 1 or 0.
func (r *Rig) admit(sample queued) uint64 {
	err := r.window.Push(sample.Time, sample.Force, sample.Displacement)
	if err != nil {
		r.journal.failure("skipped a sample", err)
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if err != nil {
		r.counters.Rejected++
		return 0
	}
	r.counters.Samples++
	r.lastSample = sample.since
	return 1
}

func (r *Rig) solve(ctx context.Context, at time.Time, samples uint64, sink publish.Sink) {
	result, err := r.solver.Solve(ctx, r.window.Summary())
	r.mutex.Lock()
	seq := r.counters.Samples
	r.counters.Merged += samples - 1
	if err != nil {
		r.counters.Failed++
	} else {
		r.counters.Estimates++
	}
	r.mutex.Unlock()
	if err != nil {
		r.journal.failure("made no estimate", err)
		return
	}
	message := publish.NewMessage(r.subject, seq, at, result)
	sink.Publish(message)
	r.journal.observe(message, time.Now())
}
