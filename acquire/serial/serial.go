// Package serial receives lines or binary frames from a serial port.
package serial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"go.bug.st/serial"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/internal/framing"
)

// Transport is an [acquire.Transport] for a port at 8N1.
type Transport struct {
	// Port is the device's path. It is resolved anew each time it is opened.
	Port string
	Baud int
	// Protocol says how frames are found, and what to send. If it is nil, frames
	// are lines and nothing is ever written to the port.
	Protocol *acquire.Protocol
	// ReopenAfter, unless zero, makes so long a silence a failure of the link.
	ReopenAfter time.Duration
	// Tap, if set, is given a copy of every byte that arrives.
	Tap io.Writer
}

// Receive implements [acquire.Transport]. A line that is already under way
// when the port opens is rejected, since its tail could pass for a reading.
func (t Transport) Receive(ctx context.Context, to acquire.Receiver) error {
	if t.Baud <= 0 {
		return fmt.Errorf("%s: the baud rate must be positive, not %d", t.Port, t.Baud)
	}
	err := t.receive(ctx, to)
	if ctx.Err() != nil { // a hang-up looks just like our own Close
		return ctx.Err()
	}
	return fmt.Errorf("%s: %s", t.Port, explain(err))
}

func (t Transport) receive(ctx context.Context, to acquire.Receiver) (err error) {
	unlock, err := lock(t.Port)
	if err != nil {
		return err
	}
	defer unlock()
	port, err := serial.Open(t.Port, &serial.Mode{BaudRate: t.Baud})
	if err != nil {
		return err
	}
	talk := newDialogue(port, cmp.Or(t.Protocol, &acquire.Protocol{}), to)
	defer talk.hangUp()
	defer context.AfterFunc(ctx, talk.hangUp)() // which unblocks Read

	// A sender in mid-line is never silent for this long: it exceeds both a few
	// characters and the 16 ms for which USB adapters hold data back.
	quiet := 25*time.Millisecond + 40*time.Second/time.Duration(t.Baud)
	if err := errors.Join(port.ResetInputBuffer(), port.SetReadTimeout(quiet)); err != nil {
		return err
	}
	buffer := make([]byte, 4096)
	n, err := firstRead(port, buffer)
	if err == nil {
		err = port.SetReadTimeout(cmp.Or(t.ReopenAfter, serial.NoTimeout))
	}
	if err != nil {
		return err
	}
	to.Opened()
	talk.begin()
	splitter := framing.New(t.Protocol, talk, n > 0)
	defer splitter.Close()
	for {
		if t.Tap != nil {
			_, _ = t.Tap.Write(buffer[:n]) // an onlooker's trouble is not the link's
		}
		splitter.Write(time.Now(), buffer[:n])
		if n, err = port.Read(buffer); err != nil {
			return err
		} else if n == 0 {
			return fmt.Errorf("nothing arrived for %v, so the port is being reopened", t.ReopenAfter)
		}
	}
}

// firstRead survives a descriptor of 1024 or more, on which Read panics.
func firstRead(port serial.Port, buffer []byte) (n int, err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("this process has too many files and connections open to read another port")
		}
	}()
	return port.Read(buffer)
}

var errBusy = errors.New("another program has the port open; close it")

// explain says what went wrong with a port and what to do about it.
func explain(err error) string {
	if errors.Is(err, fs.ErrNotExist) {
		return "no such device; check the cable, and find its name with: pliant ports"
	}
	if portError, ok := errors.AsType[*serial.PortError](err); ok {
		switch portError.Code() {
		case serial.PortNotFound:
			return explain(fs.ErrNotExist)
		case serial.PermissionDenied:
			return "permission denied; add this user to the dialout group"
		case serial.PortBusy:
			return errBusy.Error()
		case serial.InvalidSerialPort:
			return "this is no serial port, or it does not take this baud rate: " + err.Error()
		case serial.PortClosed:
			return "the device hung up"
		}
	}
	return err.Error()
}
