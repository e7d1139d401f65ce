// Package serial receives lines or binary frames from a serial port.
package serial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"time"

	"go.bug.st/serial"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/internal/dialogue"
)

// Transport is an [acquire.Transport] for a serial port.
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

	// DataBits is from 5 to 8, Parity one of [Parities], and StopBits 1 or 2. Left
	// at zero, they are 8, none and 1.
	DataBits int
	Parity   string
	StopBits int
}

// Parities lists the values of [Transport.Parity].
func Parities() []string { return []string{"none", "odd", "even", "mark", "space"} }

func (t Transport) mode() (*serial.Mode, error) {
	parities := []serial.Parity{
		serial.NoParity, serial.OddParity, serial.EvenParity, serial.MarkParity, serial.SpaceParity,
	}
	parity := slices.Index(Parities(), cmp.Or(t.Parity, "none"))
	mode := &serial.Mode{BaudRate: t.Baud, DataBits: cmp.Or(t.DataBits, 8)}
	switch {
	case t.Baud <= 0:
		return nil, fmt.Errorf("the baud rate must be positive, not %d", t.Baud)
	case mode.DataBits < 5 || mode.DataBits > 8:
		return nil, fmt.Errorf("the data bits must be from 5 to 8, not %d", t.DataBits)
	case parity < 0:
		return nil, fmt.Errorf("the parity must be one of %v, not %q", Parities(), t.Parity)
	case t.StopBits < 0 || t.StopBits > 2:
		return nil, fmt.Errorf("the stop bits must be 1 or 2, not %d", t.StopBits)
	}
	mode.Parity = parities[parity]
	if t.StopBits == 2 {
		mode.StopBits = serial.TwoStopBits
	}
	return mode, nil
}

// Receive implements [acquire.Transport]. A line that is already under way
// when the port opens is rejected, since its tail could pass for a reading.
func (t Transport) Receive(ctx context.Context, to acquire.Receiver) error {
	err := t.receive(ctx, to)
	if ctx.Err() != nil { // a hang-up looks just like our own Close
		return ctx.Err()
	}
	return fmt.Errorf("%s: %s", t.Port, explain(err))
}

func (t Transport) receive(ctx context.Context, to acquire.Receiver) error {
	mode, err := t.mode()
	if err != nil {
		return err
	}
	unlock, err := lock(t.Port)
	if err != nil {
		return err
	}
	defer unlock()
	opened, err := serial.Open(t.Port, mode)
	if err != nil {
		return err
	}
	conn := port{Port: opened, dataMask: 0xFF >> (8 - mode.DataBits)}
	early, err := t.readEarly(ctx, conn)
	if err != nil {
		_ = conn.Close() // the first error is the one that explains
		return err
	}
	link := dialogue.Link{Conn: conn, Early: early, Protocol: t.Protocol, ReopenAfter: t.ReopenAfter, Tap: t.Tap}
	return link.Run(ctx, to)
}

// readEarly discards old input, and returns what arrives before the first pause.
func (t Transport) readEarly(ctx context.Context, conn port) (early []byte, err error) {
	defer func() {
		if recover() != nil { // Read panics on a descriptor of 1024 or more
			err = errors.New("this process has too many files and connections open to read another port")
		}
	}()
	stopWatching := context.AfterFunc(ctx, func() { _ = conn.Close() }) // which unblocks Read
	defer stopWatching()

	// A sender in mid-line is never silent for this long: it exceeds both a few
	// characters and the 16 ms for which USB adapters hold data back.
	quiet := 25*time.Millisecond + 40*time.Second/time.Duration(t.Baud)
	if err := errors.Join(conn.ResetInputBuffer(), conn.SetReadTimeout(quiet)); err != nil {
		return nil, err
	}
	early = make([]byte, 4096)
	count, err := conn.Read(early)
	if err != nil {
		return nil, err
	}
	return early[:count], conn.SetReadTimeout(serial.NoTimeout)
}

// port clears the bits above the data bits, where some adapters leave the parity.
type port struct {
	serial.Port
	dataMask byte
}

func (p port) Read(data []byte) (int, error) {
	count, err := p.Port.Read(data)
	for i := range count {
		data[i] &= p.dataMask
	}
	return count, err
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
