// Package stream receives lines or binary frames from an [io.Reader], such as
// standard input, or from a device at the end of any two-way stream.
package stream

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/internal/framing"
)

// Transport is an [acquire.Transport] that reads no faster than its receiver
// takes frames, and so loses none. It sends nothing, whatever the protocol says.
type Transport struct {
	Reader io.Reader
	// Protocol says how frames are found. If it is nil, they are lines.
	Protocol *acquire.Protocol
}

// Ended reports whether an error from Receive means that the reader has no more
// to give. An [acquire.Probe] then stops, instead of trying again.
func (Transport) Ended(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) ||
		errors.Is(err, io.ErrClosedPipe) || errors.Is(err, fs.ErrClosed)
}

// Receive implements [acquire.Transport], and returns [io.EOF] at the end of the
// input. If ctx ends first, a Read may still be under way, and its bytes are lost.
func (t Transport) Receive(ctx context.Context, to acquire.Receiver) error {
	if t.Reader == nil {
		return errors.New("the stream transport has no reader")
	}
	type chunk struct {
		data []byte
		err  error
	}
	to.Opened()
	splitter := framing.New(t.Protocol, to, false)
	defer splitter.Close()
	buffer := make([]byte, 64<<10)
	read := make(chan chunk, 1)
	for {
		go func() {
			n, err := t.Reader.Read(buffer)
			read <- chunk{buffer[:n], err}
		}()
		select {
		case <-ctx.Done():
			return ctx.Err()
		case next := <-read:
			splitter.Write(time.Now(), next.data)
			if errors.Is(next.err, io.EOF) && (t.Protocol == nil || t.Protocol.Frame == nil) {
				splitter.Write(time.Now(), []byte("\n")) // files often lack the last
			}
			if next.err != nil {
				return next.err
			}
		}
	}
}
