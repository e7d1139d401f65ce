package rig

import (
	"slices"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/publish"
)

// staleAfter is how long a rig may go without a sample and still be running.
const staleAfter = 3 * time.Second

// Status returns a snapshot. It may be called at any time.
func (r *Rig) Status() publish.Status {
	r.mutex.Lock()
	state := publish.Running
	switch {
	case r.stopped:
		state = publish.Stopped
	case r.lastSample.IsZero():
		state = publish.Waiting
	case time.Since(r.lastSample) > staleAfter:
		state = publish.Stale
	}
	status := publish.NewStatus(r.subject.Rig, state)
	status.Counters = r.counters
	r.mutex.Unlock()

	for _, probe := range r.inputs.Probes {
		health, rejected := probe.Status(), map[string]uint64{}
		for cause, count := range health.Rejected {
			rejected[string(cause)] = count
			status.Counters.Rejected += count
		}
		status.Probes = append(status.Probes, publish.ProbeStatus{
			Name: probe.Name, State: string(health.State), Problem: health.Problem, Accepted: health.Accepted, Rejected: rejected,
		})
	}
	if r.inputs.Pairing != nil {
		status.Counters.Unpaired = r.inputs.Pairing.Unpaired()
	}
	return status
}

// Opening reports whether a probe has yet to finish its first attempt to open.
func (r *Rig) Opening() bool {
	return slices.ContainsFunc(r.inputs.Probes, func(p Probe) bool { return p.Status().State == acquire.Opening })
}
