package serial

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"go.bug.st/serial"

	"example.com/pliant/acquire"
)

const (
	// answerTimeout is how long a poll's answer is waited for.
	answerTimeout = time.Second
	// stopTimeout bounds the last words, since Close does not unblock a Write.
	stopTimeout = 300 * time.Millisecond
)

// dialogue does all the writing to a port, from a goroutine of its own. It
// stands before the receiver to hear that the device answers.
type dialogue struct {
	acquire.Receiver
	port     serial.Port
	protocol *acquire.Protocol
	// begin starts the device. hangUp stops it and closes the port.
	begin, hangUp func()

	answered chan struct{}
	closed   atomic.Bool // after which the port's descriptor may be another file's
}

func newDialogue(port serial.Port, protocol *acquire.Protocol, to acquire.Receiver) *dialogue {
	d := &dialogue{Receiver: to, port: port, protocol: protocol, answered: make(chan struct{}, 1)}
	ctx, stop := context.WithCancel(context.Background())
	begun, finished := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(finished)
		select {
		case <-begun:
			d.run(ctx)
		case <-ctx.Done():
		}
	}()
	d.begin = func() { close(begun) }
	d.hangUp = sync.OnceFunc(func() {
		stop()
		select {
		case <-finished:
		case <-time.After(stopTimeout):
		}
		d.closed.Store(true)
		_ = port.Close() // there is nothing more to be done about it
	})
	return d
}

func (d *dialogue) Frame(arrival time.Time, data []byte) {
	select {
	case d.answered <- struct{}{}:
	default:
	}
	d.Receiver.Frame(arrival, data)
}

func (d *dialogue) run(ctx context.Context) {
	for ctx.Err() == nil {
		for _, step := range d.protocol.Start {
			if wait(ctx, step.Wait, nil); ctx.Err() == nil {
				d.send(step.Send)
			}
		}
		d.attend(ctx)
	}
	if len(d.protocol.Stop) > 0 {
		if d.send(d.protocol.Stop); !d.closed.Load() {
			_ = d.port.Drain()
		}
	}
}

// attend polls or listens until ctx ends or the device needs starting again.
func (d *dialogue) attend(ctx context.Context) {
	p := d.protocol
	if len(p.Poll) == 0 && p.RestartAfter == 0 {
		<-ctx.Done()
	}
	for heard := time.Now(); ctx.Err() == nil && (p.RestartAfter == 0 || time.Since(heard) < p.RestartAfter); {
		select {
		case <-d.answered: // to an earlier poll
		default:
		}
		began, timeout, interval := time.Now(), p.RestartAfter/4, p.RestartAfter/4
		if len(p.Poll) > 0 {
			timeout, interval = answerTimeout, p.PollInterval
			d.send(p.Poll)
		}
		if wait(ctx, timeout, d.answered) {
			heard = time.Now()
		}
		wait(ctx, interval-time.Since(began), nil)
	}
}

// send leaves a failure to the reader, which meets it too.
func (d *dialogue) send(data []byte) {
	for len(data) > 0 && !d.closed.Load() {
		n, err := d.port.Write(data)
		if err != nil {
			return
		}
		data = data[n:]
	}
}

// wait reports whether the signal came in time.
func wait(ctx context.Context, timeout time.Duration, signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	case <-ctx.Done():
	case <-time.After(timeout):
	}
	return false
}
