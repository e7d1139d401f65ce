package mqtt

import (
	"context"
	"encoding/json"
	"reflect"
	"slices"
	"time"

	"example.com/pliant/publish"
)

const (
	// retainEvery is slow, because brokers write retained messages to disk.
	retainEvery = time.Second
	// pollEvery is how soon a change of state is noticed.
	pollEvery = 200 * time.Millisecond
)

// keeper does all for one rig, over one link, that the broker must acknowledge:
// subscriptions, replies and the retained topics.
type keeper struct {
	sink          *Sink
	link          *link
	subscribeTime time.Time

	// What the broker has been given to keep, and when.
	latest                 *publish.Message
	status                 publish.Status
	latestTime, statusTime time.Time
	// statusKept is false if that status went unacknowledged, or has been overwritten.
	statusKept bool
}

func (k *keeper) subscribe() {
	s := k.sink
	if s.options.Status != nil {
		k.link.subscribe(s.topic+"status", 0, s.rival.hear)
	}
	if s.options.Command != nil {
		refused := !k.link.subscribe(s.topic+"command", 1, s.receiveCommand) && k.link.alive.Err() == nil
		s.deaf.Store(refused)
	}
	k.subscribeTime = time.Now()
}

func (k *keeper) run(ctx context.Context) {
	s := k.sink
	for {
		if s.deaf.Load() && time.Since(k.subscribeTime) >= lastRetry {
			k.subscribe()
		}
		k.retain(false)
		// All rigs look at the same moments, so that an idle daemon seldom wakes.
		select {
		case <-time.After(pollEvery - time.Duration(time.Now().UnixNano())%pollEvery):
		case reply := <-s.replies:
			k.statusTime = time.Time{} // so that the status bears the reply out
			k.retain(false)
			k.send("reply", reply, false)
		case <-ctx.Done():
			return
		}
	}
}

func (k *keeper) finish() {
	s := k.sink
	for len(s.replies) > 0 && k.link.alive.Err() == nil {
		k.send("reply", <-s.replies, false)
	}
	k.retain(true)
	if s.open.Err() != nil && k.link.alive.Err() == nil {
		k.link.confirm("unsubscribe", k.link.client.Unsubscribe(s.topic+"command", s.topic+"status"))
	}
}

// retain brings the retained topics up to date: at once if final or if a state
// or a warning has changed, and otherwise no more often than retainEvery.
func (k *keeper) retain(final bool) {
	s := k.sink
	if s.rival.overwrote.Swap(false) {
		k.latest, k.statusKept = nil, false
	}
	if latest := s.outbox.newest(); latest != k.latest && (final || time.Since(k.latestTime) >= retainEvery) {
		if k.send("latest", latest, true) {
			k.latest = latest
		}
		k.latestTime = time.Now()
	}
	if s.options.Status == nil {
		return
	}
	status := s.Status()
	sameStates := status.State == k.status.State &&
		slices.EqualFunc(status.Probes, k.status.Probes, func(a, b publish.ProbeStatus) bool { return a.State == b.State }) &&
		slices.EqualFunc(status.Warnings, k.status.Warnings, func(a, b publish.Warning) bool { return a.Code == b.Code })
	if due := final || !sameStates || time.Since(k.statusTime) >= retainEvery; due && (!k.statusKept || !reflect.DeepEqual(status, k.status)) {
		k.statusKept = k.send("status", status, true)
		k.status, k.statusTime = status, time.Now()
	}
}

func (k *keeper) send(leaf string, value any, retained bool) (done bool) {
	if payload, err := json.Marshal(value); k.sink.isSound(err) {
		if leaf == "status" {
			k.sink.rival.own(payload)
		}
		return k.link.send(k.sink.topic+leaf, payload, retained)
	}
	return true // another try would do no better
}
