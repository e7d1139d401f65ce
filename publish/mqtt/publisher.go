// Package mqtt publishes estimates and the health of rigs on these topics:
//
//	PREFIX/RIG/estimate   every estimate; QoS 0, not retained
//	PREFIX/RIG/latest     the newest, retained; at most once a second, and always the last
//	PREFIX/RIG/status     a publish.Status, retained
//	PREFIX/RIG/command    read, not published: tare, reset, pause or resume
//	PREFIX/RIG/reply      a publish.Reply to each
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
	"sync/atomic"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"golang.org/x/time/rate"
)

const (
	firstRetry, lastRetry = 250 * time.Millisecond, time.Second
	// A connection that ends within flapTime was no recovery.
	flapTime = 5 * time.Second
	// maxPacket is generous, because exceeding it drops the connection.
	maxPacket = 64 << 20
	// writeTimeout keeps a frozen broker from blocking a publish for ever.
	writeTimeout = 3 * time.Second
	// farewellTimeout bounds the last words at shutdown.
	farewellTimeout = 3 * time.Second
	// reassertEvery undoes a late will where the broker does not let us hear it.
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
	news    *rate.Limiter // for the log
	settled chan struct{}
	settle  func() // closes settled, once
	queued  atomic.Int64

	mutex   sync.Mutex
	sinks   []*Sink
	link    *link // nil while there is none
	problem string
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
	return &Publisher{
		options: options, news: rate.NewLimiter(rate.Every(time.Minute), 20), problem: "not connected yet",
		settled: settled, settle: sync.OnceFunc(func() { close(settled) }),
	}, nil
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

// Problem says why the publisher is not connected, or is "" while it is.
func (p *Publisher) Problem() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.problem
}

// Run publishes until ctx ends. It then sends what is queued, each rig's last
// estimate and status, and "offline", taking at most a few seconds.
func (p *Publisher) Run(ctx context.Context) {
	var logged string
	var flaps int
	for wait := firstRetry; ctx.Err() == nil; wait = min(2*wait, lastRetry) {
		began := time.Now()
		connected, err := p.session(ctx)
		if lasted := time.Since(began); connected && lasted < flapTime {
			flaps++
		} else if connected {
			wait, flaps, logged = firstRetry, 0, ""
		}
		problem := fmt.Sprint(err)
		if flaps >= 3 && connected {
			problem = "the broker keeps closing the connection; see its log, and check its limits and access rules"
		}
		p.mutex.Lock()
		p.problem = problem
		p.mutex.Unlock()
		p.settle()
		if ctx.Err() == nil && problem != logged && p.news.Allow() {
			logged = problem
			p.options.Logger.Warn("not publishing; retrying", "error", problem)
		}
		sleep(ctx, wait, nil)
	}
}

// session lasts as long as one connection.
func (p *Publisher) session(ctx context.Context) (connected bool, err error) {
	alive, lose := context.WithCancelCause(context.WithoutCancel(ctx))
	defer lose(nil)
	presence := p.options.Prefix + "/_daemons/" + p.options.ID
	options := *p.options.Client
	options.SetAutoReconnect(false).SetConnectRetry(false).SetCleanSession(true).SetOrderMatters(true)
	options.SetWriteTimeout(writeTimeout).SetMaxIncomingPacketSize(maxPacket).SetWill(presence, "offline", 1, true)
	options.SetConnectionLostHandler(func(_ paho.Client, err error) { lose(fmt.Errorf("lost the broker: %w", err)) })
	running, stop := context.WithCancel(alive)
	defer stop()
	l := &link{client: paho.NewClient(&options), alive: alive, running: running, lose: lose}
	defer l.client.Disconnect(250)
	if err := await(ctx, l.client.Connect()); err != nil {
		return false, fmt.Errorf("cannot connect to the broker: %w", err)
	}
	if p.news.Allow() {
		p.options.Logger.Info("connected to the broker")
	}
	defer context.AfterFunc(ctx, func() {
		stop()
		time.AfterFunc(farewellTimeout, func() { lose(context.DeadlineExceeded) })
	})()

	// The will of an earlier connection may be sent well after this one is up.
	contradicted := make(chan struct{}, 1)
	l.subscribe(presence, 0, func(payload []byte) {
		if string(payload) != "online" {
			raise(contradicted)
		}
	})
	announce := func() {
		if !l.send(presence, []byte("online"), true) {
			raise(contradicted)
		}
	}
	announce()
	p.setLink(l)
	p.settle()
	for sleep(running, reassertEvery, contradicted) {
		announce()
	}
	p.setLink(nil)
	l.serving.Wait()
	l.send(presence, []byte("offline"), true) // a clean disconnection sends no will
	return true, context.Cause(alive)
}

func (p *Publisher) setLink(l *link) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.link, p.problem = l, "the connection is closing"; l != nil {
		p.problem = ""
		for _, sink := range p.sinks {
			sink.attach(l, func() {})
		}
	}
}
