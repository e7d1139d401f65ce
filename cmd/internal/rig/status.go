package rig

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/probes"
	"example.com/pliant/estimator"
	"example.com/pliant/publish"
)

// The codes of a status's warnings. The first two are no faults.
const (
	codeTaring     = "taring"
	codeNoContact  = "no_contact"
	codeNotPairing = "not_pairing"
	codeRecording  = "not_recording"
)

// idleAfter keeps a force that only passes through zero from counting as no contact.
const idleAfter = time.Second

func (r *Rig) look() shown {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.shown
}

// Status returns a snapshot. It may be called at any time.
func (r *Rig) Status() publish.Status {
	s := r.look()
	status := publish.NewStatus(r.config.Name, publish.Running)
	switch {
	case s.stopped:
		status.State = publish.Stopped
	case s.paused:
		status.State = publish.Paused
	case !s.lastSample.IsZero() && time.Since(s.lastSample) > r.config.StaleAfter:
		status.State = publish.Stale
	case s.latest == nil:
		status.State = publish.Waiting
	}
	status.Counters, status.NoiseFloor = s.counters, s.noiseFloor
	for _, probe := range r.inputs.Probes {
		status.Probes = append(status.Probes, r.describe(probe, &status.Counters))
	}

	warn := func(code estimator.Code, message string) {
		if message != "" && !s.stopped {
			status.Warnings = append(status.Warnings, publish.Warning{Code: code, Message: message})
		}
	}
	if s.taring {
		warn(codeTaring, "the zero is being measured; keep the rig at rest")
	} else if s.lastSample.Sub(s.lastContact) > idleAfter && status.State != publish.Stale {
		warn(codeNoContact, "the force is below contact_threshold, so the window and the estimate stand still")
	}
	if pairing := r.inputs.Pairing; pairing != nil {
		status.Counters.Unpaired = pairing.Unpaired()
		warn(codeNotPairing, pairing.Problem())
	}
	if r.recorder.writer != nil {
		var problem error
		if status.Counters.DroppedRecording, problem = r.recorder.writer.Status(); problem != nil {
			warn(codeRecording, fmt.Sprintf("the recording is losing rows, but estimates go on: %v", problem))
		}
	}
	return status
}

func (r *Rig) describe(probe probes.Probe, totals *publish.Counters) publish.ProbeStatus {
	health := probe.Status()
	status := publish.ProbeStatus{
		Name: probe.Name, State: string(health.State), Problem: health.Problem, Accepted: health.Accepted, Rejected: map[string]uint64{},
	}
	for cause, count := range health.Rejected {
		status.Rejected[string(cause)] = count
		totals.Rejected += count
	}
	silence := min(time.Since(health.LastAccepted), time.Since(r.created))
	if health.State == acquire.Open && status.Problem == "" && silence > r.config.StaleAfter {
		status.Problem = fmt.Sprintf("the link is open, but no reading has come for more than %v", r.config.StaleAfter)
	}
	return status
}

// Opening reports whether a probe has yet to finish its first attempt to open.
func (r *Rig) Opening() bool {
	return slices.ContainsFunc(r.inputs.Probes, func(p probes.Probe) bool { return p.Status().State == acquire.Opening })
}

// Latest returns the estimate from the window, or nil while that is empty.
func (r *Rig) Latest() *publish.Message { return r.look().latest }

// Samples returns copies of at most so many of the window's newest samples, one a
// column, and the seq of the last. With a limit of 0, it shows that the loop answers.
func (r *Rig) Samples(ctx context.Context, limit int) (force, displacement *mat.Dense, seq uint64, err error) {
	type copied struct {
		x, b *mat.Dense
		seq  uint64
	}
	done := make(chan copied, 1)
	queued := r.queue.putTask(func() {
		x, b := r.engine.window.Newest(limit)
		done <- copied{x, b, r.engine.seq}
	}, limit == 0)
	if !queued {
		return nil, nil, 0, errors.New("the rig has stopped, or is too busy")
	}
	select {
	case c := <-done:
		return c.x, c.b, c.seq, nil
	case <-ctx.Done():
		return nil, nil, 0, ctx.Err()
	}
}
