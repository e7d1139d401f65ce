package device

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/internal/dial"
	"example.com/pliant/internal/rdt"
)

const (
	// maxRequests bounds those that go unanswered. Each of them may have taken the
	// stream from someone, with its records stopped by a firewall on the way to us.
	maxRequests = 3
	// requestPatience is how long a request's first record is waited for.
	requestPatience = 700 * time.Millisecond
	// A silent sensor is checked so often, and the silence reported after so many checks.
	checkInterval = 150 * time.Millisecond
	checks        = 12
	// failuresToBeAway is more than 1, since a small web server may miss a connection.
	failuresToBeAway = 2
)

var (
	errStreamTaken = errors.New("the sensor is still there but has stopped sending to pliant, so another client " +
		"has most likely taken its one stream. That may be a robot's controller, so pliant will not take it back; " +
		"stop the other client, and restart pliant")
	errNoStream = errors.New("the sensor gives its scale but sends no readings; check that its RDT interface is " +
		"on and that no firewall drops UDP from it, and restart pliant")
)

// rdtClient asks a sensor for its stream, but never fights for it.
//
// The sensor serves one client, and a request takes the stream from whoever had it.
// So when a stream ends, the client asks again only if it has seen the sensor go
// away, as it does when it loses power or its cable.
type rdtClient struct {
	page rdt.Page
	// setUp is sent before each request.
	setUp [][]byte
	// source is where the scale was last found, or nil.
	source atomic.Pointer[rdt.Source]
	// stream is the last that was asked for, or nil if the sensor has been away since.
	stream atomic.Pointer[rdtStream]
}

// rdtStream is one request, and what came of it.
type rdtStream struct {
	scale rdt.Scale
	// attempt counts the requests in a row that have had no answer, including this one.
	attempt int
	heard   atomic.Bool
}

func (c *rdtClient) handshake(ctx context.Context, device acquire.Exchange) error {
	last := c.stream.Load()
	switch {
	case last == nil:
		return c.request(ctx, device, 1)
	case last.heard.Load():
		return c.watch(ctx, device, errStreamTaken)
	case last.attempt >= maxRequests:
		return c.watch(ctx, device, errNoStream)
	case device.Receive(ctx, requestPatience) != nil:
		last.heard.Store(true)
		return nil
	}
	return c.request(ctx, device, last.attempt+1)
}

func (c *rdtClient) request(ctx context.Context, device acquire.Exchange, attempt int) error {
	scale, err := c.fetchScale(ctx, device.Address())
	if err != nil {
		return err
	}
	stream := &rdtStream{scale: scale, attempt: attempt}
	c.stream.Store(stream)
	context.AfterFunc(ctx, func() {
		// A request that found the port closed took nothing from anyone. And a
		// stream that we stop ourselves is ours to ask for again.
		cause := context.Cause(ctx)
		if errors.Is(cause, syscall.ECONNREFUSED) || errors.Is(cause, context.Canceled) {
			c.stream.CompareAndSwap(stream, nil)
		}
	})
	for _, command := range c.setUp {
		device.Send(command)
	}
	device.Send(rdt.Request(rdt.Start, 0))
	return nil
}

func (c *rdtClient) fetchScale(ctx context.Context, address string) (rdt.Scale, error) {
	sources := rdt.Sources(address, c.page)
	if known := c.source.Load(); known != nil {
		sources = []rdt.Source{*known}
	}
	var failures []string
	for _, source := range sources {
		scale, err := source.Fetch(ctx)
		if err == nil {
			c.source.Store(&source)
			return scale, nil
		}
		failures = append(failures, fmt.Sprintf("TCP %s: %s", source.Address, dial.Explain(err)))
	}
	return rdt.Scale{}, fmt.Errorf("cannot read the sensor's scale (%s)", strings.Join(failures, ". "))
}

// watch sends no request. It returns nil if the stream resumes by itself, an error
// if the sensor goes away, and otherwise, after a while, the given one.
func (c *rdtClient) watch(ctx context.Context, device acquire.Exchange, stillThere error) error {
	failures := 0
	for i := 0; i < checks || failures > 0; i++ {
		err := c.reach(ctx)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil:
			failures = 0
		default:
			failures++
		}
		if failures == failuresToBeAway {
			c.stream.Store(nil)
			return fmt.Errorf("the sensor has gone: %s", dial.Explain(err))
		}
		if device.Receive(ctx, checkInterval) != nil {
			return nil
		}
	}
	return stillThere
}

func (c *rdtClient) reach(ctx context.Context) error {
	conn, err := dial.Context(ctx, "tcp", c.source.Load().Address)
	if err != nil {
		return err
	}
	return conn.Close()
}
