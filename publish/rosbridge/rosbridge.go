// Package rosbridge publishes estimates on a topic of ROS 1 or ROS 2, through the
// WebSocket server of rosbridge_suite. Each is a std_msgs/String that holds the
// same JSON as on MQTT, so no message package needs to be built.
package rosbridge

import (
	"context"
	"encoding/json"
	"sync/atomic"
	"time"

	"example.com/pliant/internal/backoff"
	"example.com/pliant/internal/rosbridge"
	"example.com/pliant/publish"
)

// minInterval spares the bridge, which is written in Python, a fast rig's every estimate.
const minInterval = 10 * time.Millisecond

// Sink is a [publish.Sink] that never blocks. It sends the newest estimate, at most
// 100 times a second, and none that was made while the bridge was away.
type Sink struct {
	url, topic string
	newest     atomic.Pointer[publish.Message]
	waiting    chan struct{}
	problem    atomic.Pointer[string]
}

// NewSink returns a sink for a topic of the bridge at a URL such as ws://robot:9090.
func NewSink(url, topic string) *Sink {
	return &Sink{url: url, topic: topic, waiting: make(chan struct{}, 1)}
}

// Publish implements [publish.Sink].
func (s *Sink) Publish(message *publish.Message) {
	s.newest.Store(message)
	select {
	case s.waiting <- struct{}{}:
	default:
	}
}

// Problem says why the bridge cannot be reached, or returns "".
func (s *Sink) Problem() string {
	if problem := s.problem.Load(); problem != nil {
		return *problem
	}
	return ""
}

// Run sends estimates until ctx ends, and connects again whenever it must.
func (s *Sink) Run(ctx context.Context) {
	var retry backoff.Backoff
	for {
		err := s.connectAndSend(ctx)
		if ctx.Err() != nil {
			return
		}
		s.problem.Store(new(rosbridge.Explain(s.url, err).Error()))
		s.newest.Store(nil)
		if !retry.Wait(ctx) {
			return
		}
	}
}

func (s *Sink) connectAndSend(ctx context.Context) error {
	conn, err := rosbridge.Dial(ctx, s.url)
	if err != nil {
		return err
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	context.AfterFunc(ctx, conn.Close)
	go func() { // Only a reader answers the bridge's pings, and notices that it has gone.
		for ctx.Err() == nil {
			if _, err := conn.Read(); err != nil {
				fail(err)
			}
		}
	}()
	if s.problem.Swap(nil) != nil {
		s.newest.Store(nil)
	}

	err = conn.Send(rosbridge.Operation{Op: "advertise", Topic: s.topic, Type: "std_msgs/String"})
	for err == nil {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-s.waiting:
		}
		if message := s.newest.Swap(nil); message != nil {
			err = s.send(conn, message)
			time.Sleep(minInterval)
		}
	}
	return err
}

func (s *Sink) send(conn *rosbridge.Conn, message *publish.Message) error {
	estimate, err := json.Marshal(message)
	if err != nil {
		return err
	}
	wrapped, err := json.Marshal(map[string]string{"data": string(estimate)})
	if err != nil {
		return err
	}
	return conn.Send(rosbridge.Operation{Op: "publish", Topic: s.topic, Message: wrapped})
}
