package mqtt

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"example.com/pliant/publish"
	"example.com/pliant/publish/internal/encode"
)

// backlogged is how long an estimate waits only if others are before it.
const backlogged = 5 * time.Millisecond

// SinkOptions describe one rig to a publisher.
type SinkOptions struct {
	Rig string
	// MaxRate, unless zero, caps the estimate topic at so many messages a second.
	// The newest estimate is the one sent, and the last is never held back.
	MaxRate float64
	// Status, if set, is polled for the rig's status. The sink adds the daemon's
	// id, and its own counters and warnings.
	Status func() publish.Status
	// Command, if set, is given each command in the order of arrival, and calls
	// reply once, then or later. It must not block. Retained commands are ignored.
	Command func(command publish.Command, reply func(publish.Reply))
	// Sent, if set, is told how long each estimate took from Publish to the socket.
	Sent func(waited time.Duration)
}

// Sink is the [publish.Sink] of one rig.
type Sink struct {
	options   SinkOptions
	publisher *Publisher
	topic     string // up to the last level
	interval  time.Duration
	outbox    outbox
	replies   chan *publish.Reply
	rival     rival
	deaf      atomic.Bool // to commands, by the broker's refusal

	open    context.Context
	close   context.CancelFunc
	serving sync.WaitGroup
}

// NewSink adds a rig, or fails if the options are invalid. It may be called at any
// time. While the broker is there, it returns once commands can be heard.
func (p *Publisher) NewSink(options SinkOptions) (*Sink, error) {
	if err := checkLevel("rig name", options.Rig, "+#/"); err != nil {
		return nil, err
	}
	if !(options.MaxRate >= 0) {
		return nil, fmt.Errorf("the rate cap is %v; it must be at least 0", options.MaxRate)
	}
	s := &Sink{options: options, publisher: p, topic: p.options.Prefix + "/" + options.Rig + "/", replies: make(chan *publish.Reply, maxReplies)}
	s.open, s.close = context.WithCancel(context.Background())
	s.outbox.ready, s.outbox.everyones = make(chan struct{}, 1), &p.queued
	if options.MaxRate > 0 {
		s.interval, s.outbox.newestOnly = time.Duration(min(1/options.MaxRate, 1e9)*float64(time.Second)), true
	}
	p.mutex.Lock()
	var subscribed sync.WaitGroup
	if p.sinks = append(p.sinks, s); p.link != nil {
		subscribed.Add(1)
		s.attach(p.link, subscribed.Done)
	}
	p.mutex.Unlock()
	subscribed.Wait()
	return s, nil
}

// Publish implements [publish.Sink]. While the broker is away, only the newest
// message is kept, for the latest topic.
func (s *Sink) Publish(message *publish.Message) { s.outbox.put(message) }

// Close sends what is queued and the rig's last estimate and status, if the
// broker is there, and takes the rig out of the publisher.
func (s *Sink) Close() {
	p := s.publisher
	p.mutex.Lock()
	p.sinks = slices.DeleteFunc(p.sinks, func(other *Sink) bool { return other == s })
	p.mutex.Unlock()
	s.close()
	s.serving.Wait()
}

// Status returns the rig's status with the sink's additions. It may be called at any time.
func (s *Sink) Status() publish.Status {
	status := publish.NewStatus(s.options.Rig, publish.Waiting)
	if s.options.Status != nil {
		status = s.options.Status()
	}
	status.Daemon = s.publisher.options.ID
	s.outbox.report(&status.Counters)
	if s.deaf.Load() {
		status.Warnings = append(status.Warnings, publish.Warning{
			Code: "commands_refused", Message: "the broker does not let the daemon read " + s.topic + "command; check its access rules",
		})
	}
	if s.rival.isActive() {
		status.Warnings = append(status.Warnings, publish.Warning{
			Code: "duplicate_rig", Message: "another daemon publishes under " + s.topic + " too, so estimates are mixed; stop one, or rename its rig",
		})
	}
	return status
}

// attach serves the rig over a link, and then says its last words if the link still allows.
func (s *Sink) attach(l *link, subscribed func()) {
	s.outbox.setOnline(true)
	s.serving.Add(1)
	l.serving.Go(func() {
		defer s.serving.Done()
		running, stop := context.WithCancel(l.running)
		defer stop()
		defer context.AfterFunc(s.open, stop)()

		// Waiting for acknowledgements here keeps them from delaying the estimates.
		var estimates sync.WaitGroup
		estimates.Go(func() { s.stream(running, l) })
		k := keeper{sink: s, link: l}
		k.subscribe()
		subscribed()
		k.run(running)
		estimates.Wait()
		k.finish()
	})
}

func (s *Sink) stream(running context.Context, l *link) {
	defer s.outbox.setOnline(false)
	// The payload's room is used again only once paho has written it: any other outcome ends the link.
	for topic, payload := s.topic+"estimate", []byte(nil); l.alive.Err() == nil; {
		if next := s.outbox.take(); next.message != nil {
			var err error
			began := time.Now()
			payload, err = encode.Message(payload[:0], next.message)
			sent := s.isSound(err) && l.stream(topic, payload)
			if s.outbox.count(sent); sent && s.options.Sent != nil {
				s.options.Sent(time.Since(next.since))
			}
			if s.interval > 0 {
				sleep(running, s.interval-time.Since(began), nil)
			} else if began.Sub(next.since) > backlogged {
				// With a backlog, this goroutine and paho's would hand a processor back and
				// forth for whole time slices, while samples waited unread.
				runtime.Gosched()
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

// isSound logs the error of what is no JSON, such as a caller's own message with a NaN.
func (s *Sink) isSound(err error) bool {
	if err != nil {
		s.publisher.options.Logger.Error("cannot encode a message", "rig", s.options.Rig, "error", err)
	}
	return err == nil
}
