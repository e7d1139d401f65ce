package mqtt

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"time"

	"example.com/pliant/publish"
)

const (
	// retainEvery is slow, because brokers write retained messages to disk.
	retainEvery = time.Second
	// pollEvery is how soon a change of state is noticed.
	pollEvery = 50 * time.Millisecond
)

// SinkOptions describe one rig to a publisher.
type SinkOptions struct {
	Rig string
	// MaxRate, unless zero, caps the estimate topic at so many messages a second.
	// The newest estimate is the one sent, and the last is never held back.
	MaxRate float64
	// Status, if set, is polled for the rig's status. The sink adds the daemon's
	// id and its own counters.
	Status func() publish.Status
}

// Sink is the [publish.Sink] of one rig.
type Sink struct {
	options   SinkOptions
	publisher *Publisher
	interval  time.Duration
	outbox    outbox
}

// NewSink adds a rig, or fails if the options are invalid. It must not be called
// once Run has been.
func (p *Publisher) NewSink(options SinkOptions) (*Sink, error) {
	if err := checkLevel("rig name", options.Rig, "+#/"); err != nil {
		return nil, err
	}
	if !(options.MaxRate >= 0) {
		return nil, fmt.Errorf("the rate cap is %v; it must be at least 0", options.MaxRate)
	}
	s := &Sink{options: options, publisher: p}
	s.outbox.ready = make(chan struct{}, 1)
	if options.MaxRate > 0 {
		s.interval, s.outbox.newestOnly = time.Duration(min(1/options.MaxRate, 1e9)*float64(time.Second)), true
	}
	p.sinks = append(p.sinks, s)
	return s, nil
}

// Publish implements [publish.Sink]. While the broker is away, only the newest
// message is kept, for the latest topic.
func (s *Sink) Publish(message *publish.Message) { s.outbox.put(message) }

// serve publishes over one link until running ends, and then says its last
// words, if the link still allows.
func (s *Sink) serve(running context.Context, l *link) {
	var estimates sync.WaitGroup
	estimates.Go(func() { s.stream(running, l) })

	// Waiting for acknowledgements here keeps them from delaying the stream.
	var kept retained
	for {
		s.retain(l, &kept, false)
		if !sleep(running, pollEvery) {
			break
		}
	}
	estimates.Wait()
	s.retain(l, &kept, true)
}

func (s *Sink) stream(running context.Context, l *link) {
	defer s.outbox.setOnline(false)
	for l.alive.Err() == nil {
		if message := s.outbox.take(); message != nil {
			began := time.Now()
			s.outbox.count(s.send(l, "estimate", message, false))
			if s.interval > 0 {
				sleep(running, s.interval-time.Since(began))
			}
			continue
		}
		if running.Err() != nil {
			return
		}
		select {
		case <-s.outbox.ready:
		case <-running.Done():
		}
	}
}

// retained is what the broker has been given to keep, and when.
type retained struct {
	latest                 *publish.Message
	status                 publish.Status
	latestTime, statusTime time.Time
}

// retain brings the retained topics up to date: at once if final or if a state
// has changed, and otherwise no more often than retainEvery.
func (s *Sink) retain(l *link, kept *retained, final bool) {
	if latest := s.outbox.newest(); latest != kept.latest && (final || time.Since(kept.latestTime) >= retainEvery) {
		s.send(l, "latest", latest, true)
		kept.latest, kept.latestTime = latest, time.Now()
	}
	if s.options.Status == nil {
		return
	}
	status := s.options.Status()
	status.Daemon = s.publisher.options.ID
	s.outbox.report(&status.Counters)
	sameStates := status.State == kept.status.State &&
		slices.EqualFunc(status.Probes, kept.status.Probes, func(a, b publish.ProbeStatus) bool { return a.State == b.State })
	if due := final || !sameStates || time.Since(kept.statusTime) >= retainEvery; due && !reflect.DeepEqual(status, kept.status) {
		s.send(l, "status", status, true)
		kept.status, kept.statusTime = status, time.Now()
	}
}

func (s *Sink) send(l *link, leaf string, value any, retain bool) bool {
	topic := s.publisher.options.Prefix + "/" + s.options.Rig + "/" + leaf
	payload, err := json.Marshal(value)
	if err != nil {
		s.publisher.options.Logger.Error("cannot encode a message", "topic", topic, "error", err)
		return false
	}
	return l.send(topic, payload, retain)
}
