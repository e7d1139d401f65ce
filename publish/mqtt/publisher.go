// Package mqtt publishes estimates and the health of rigs on these topics:
//
//	PREFIX/RIG/estimate   every estimate; QoS 0, not retained
//	PREFIX/RIG/latest     the newest, retained; at most once a second, and always the last
//	PREFIX/RIG/status     a publish.Status, retained
//	PREFIX/_daemons/ID    online or offline, retained; also the last will
package mqtt

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

const (
	firstRetry, lastRetry = 250 * time.Millisecond, 2 * time.Second
	// writeTimeout keeps a frozen broker from blocking a publish for ever.
	writeTimeout = 3 * time.Second
	// farewellTimeout bounds the last words at shutdown.
	farewellTimeout = 3 * time.Second
	// reassertEvery undoes the will of an earlier run under the same id, which
	// the broker may send well after this run has said "online".
	reassertEvery = 30 * time.Second
)

// Options configure a publisher.
type Options struct {
	// Client says how to reach the broker. Its client id must be unique.
	Client *paho.ClientOptions
	// Prefix begins every topic.
	Prefix string
	// ID names this daemon in its presence topic and in each status.
	ID string
	// Logger is slog.Default() if nil.
	Logger *slog.Logger
}

// Publisher keeps one connection to a broker, for any number of rigs.
//
// It reconnects by itself, with a new client each time. Nothing that was queued
// before an outage can then be replayed after it and overwrite something newer.
type Publisher struct {
	options Options
	sinks   []*Sink

	settled chan struct{}
	settle  func() // closes settled, once
}

// NewPublisher returns a publisher, or an error if the options are invalid.
func NewPublisher(options Options) (*Publisher, error) {
	if options.Client == nil {
		return nil, errors.New("the publisher has no client options")
	}
	if err := errors.Join(checkLevel("prefix", options.Prefix, "+#"), checkLevel("id", options.ID, "+#/")); err != nil {
		return nil, err
	}
	options.Logger = cmp.Or(options.Logger, slog.Default())
	settled := make(chan struct{})
	return &Publisher{options: options, settled: settled, settle: sync.OnceFunc(func() { close(settled) })}, nil
}

// checkLevel refuses what a broker would answer by dropping the connection.
func checkLevel(what, level, forbidden string) error {
	if level == "" || strings.ContainsAny(level, forbidden+"\x00") {
		return fmt.Errorf("the %s %q must not be empty or hold any of %s", what, level, forbidden)
	}
	return nil
}

// Settled is closed when the first attempt to connect has had its result.
func (p *Publisher) Settled() <-chan struct{} { return p.settled }

// Run publishes until ctx ends. It then sends what is queued, each rig's last
// estimate and status, and "offline", taking at most a few seconds.
func (p *Publisher) Run(ctx context.Context) {
	var logged string
	for wait := firstRetry; ctx.Err() == nil; wait = min(2*wait, lastRetry) {
		began := time.Now()
		err := p.session(ctx)
		p.settle()
		if time.Since(began) > lastRetry {
			wait, logged = firstRetry, ""
		}
		if ctx.Err() == nil && err.Error() != logged {
			logged = err.Error()
			p.options.Logger.Warn("not publishing; retrying", "error", err)
		}
		sleep(ctx, wait)
	}
}

// session lasts as long as one connection.
func (p *Publisher) session(ctx context.Context) error {
	// The link outlives ctx by the time that the farewell may take.
	alive, lose := context.WithCancelCause(context.WithoutCancel(ctx))
	defer lose(nil)
	presence := p.options.Prefix + "/_daemons/" + p.options.ID
	options := *p.options.Client
	options.SetAutoReconnect(false).SetConnectRetry(false).SetCleanSession(true).SetWriteTimeout(writeTimeout)
	options.SetWill(presence, "offline", 1, true)
	options.SetConnectionLostHandler(func(_ paho.Client, err error) { lose(fmt.Errorf("lost the broker: %w", err)) })
	l := &link{client: paho.NewClient(&options), alive: alive, lose: lose}
	defer l.client.Disconnect(250)
	if err := await(ctx, l.client.Connect()); err != nil {
		return fmt.Errorf("cannot connect to the broker: %w", err)
	}
	p.options.Logger.Info("connected to the broker")

	running, stop := context.WithCancel(alive)
	defer stop()
	defer context.AfterFunc(ctx, func() {
		stop()
		time.AfterFunc(farewellTimeout, func() { lose(context.DeadlineExceeded) })
	})()
	l.send(presence, []byte("online"), true)
	var sinks sync.WaitGroup
	for _, sink := range p.sinks {
		sink.outbox.setOnline(true)
		sinks.Go(func() { sink.serve(running, l) })
	}
	p.settle()
	for sleep(running, reassertEvery) {
		l.send(presence, []byte("online"), true)
	}
	sinks.Wait()
	l.send(presence, []byte("offline"), true) // a clean disconnection sends no will
	return context.Cause(alive)
}

// link is one connection to the broker.
type link struct {
	client paho.Client
	alive  context.Context
	lose   context.CancelCauseFunc
}

// send publishes and reports whether that worked. It waits until a retained
// message is acknowledged, and any other is written. A failure ends the link.
func (l *link) send(topic string, payload []byte, retained bool) bool {
	if l.alive.Err() != nil {
		return false
	}
	var qos byte
	if retained {
		qos = 1
	}
	if err := await(l.alive, l.client.Publish(topic, qos, retained, payload)); err != nil {
		l.lose(fmt.Errorf("cannot publish to %s: %w", topic, err))
		return false
	}
	return l.client.IsConnectionOpen() // at QoS 0, paho calls a drop a success
}

func await(ctx context.Context, token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// sleep reports whether the time passed before ctx ended.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}
