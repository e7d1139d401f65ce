package stream

import (
	"context"
	"errors"
	"io"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/internal/dialogue"
)

// Duplex is an [acquire.Transport] for a device at the end of any two-way stream,
// such as a Unix socket or a Bluetooth link. It starts, polls and stops the device
// just as the serial and network transports do.
type Duplex struct {
	// Open connects to the device, and is called again after each failure. The
	// stream must begin at the start of a line, and closing it must unblock a Read.
	Open func(ctx context.Context) (io.ReadWriteCloser, error)
	// Protocol says how frames are found, and what to send. If it is nil, frames
	// are lines and nothing is sent.
	Protocol *acquire.Protocol
	// ReopenAfter, unless zero, makes so long a silence a failure of the link.
	ReopenAfter time.Duration
}

// Receive implements [acquire.Transport].
func (d Duplex) Receive(ctx context.Context, to acquire.Receiver) error {
	if d.Open == nil {
		return errors.New("the duplex transport has no function to open it")
	}
	conn, err := d.Open(ctx)
	if err != nil {
		return err
	}
	return dialogue.Link{Conn: conn, Protocol: d.Protocol, ReopenAfter: d.ReopenAfter}.Run(ctx, to)
}
