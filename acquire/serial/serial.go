// Package serial receives lines from a serial port.
package serial

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"go.bug.st/serial"

	"example.com/pliant/acquire"
)

// Transport is an [acquire.Transport] whose frames are the lines, ending in CR,
// LF or both, that arrive on a port at 8N1. It never writes to the port.
type Transport struct {
	// Port is the device's path. It is resolved anew each time it is opened.
	Port string
	Baud int
}

// Receive implements [acquire.Transport]. A line that is already under way
// when the port opens is rejected, since its tail could pass for a reading.
func (t Transport) Receive(ctx context.Context, to acquire.Receiver) error {
	if t.Baud <= 0 {
		return fmt.Errorf("%s: the baud rate must be positive, not %d", t.Port, t.Baud)
	}
	port, err := serial.Open(t.Port, &serial.Mode{BaudRate: t.Baud})
	if err != nil {
		return fmt.Errorf("%s: %s", t.Port, explain(err))
	}
	defer port.Close()                                          //nolint:errcheck // nothing was written
	defer context.AfterFunc(ctx, func() { _ = port.Close() })() // which unblocks Read

	err = t.read(port, to)
	if ctx.Err() != nil { // a hang-up looks just like our own Close
		return ctx.Err()
	}
	return fmt.Errorf("%s: %s", t.Port, explain(err))
}

func (t Transport) read(port serial.Port, to acquire.Receiver) error {
	// A sender in mid-line is never silent for this long: it exceeds both a few
	// characters and the 16 ms for which USB adapters hold data back.
	quiet := 25*time.Millisecond + 40*time.Second/time.Duration(t.Baud)
	if err := errors.Join(port.ResetInputBuffer(), port.SetReadTimeout(quiet)); err != nil {
		return err
	}
	buffer := make([]byte, 4096)
	n, err := port.Read(buffer)
	if err == nil {
		err = port.SetReadTimeout(serial.NoTimeout)
	}
	if err != nil {
		return err
	}
	to.Opened()
	lines := splitter{to: to, joinedLate: n > 0}
	defer lines.close()
	for err == nil {
		lines.write(time.Now(), buffer[:n])
		n, err = port.Read(buffer)
	}
	return err
}

// explain says what went wrong with a port and what to do about it.
func explain(err error) string {
	if errors.Is(err, fs.ErrNotExist) {
		return "no such device; check the cable, and look for its name in /dev/serial/by-id"
	}
	if portError, ok := errors.AsType[*serial.PortError](err); ok {
		switch portError.Code() {
		case serial.PermissionDenied:
			return "permission denied; add this user to the dialout group"
		case serial.PortBusy:
			return "another program has the port open; close it"
		case serial.PortClosed:
			return "the device hung up"
		}
	}
	return err.Error()
}
