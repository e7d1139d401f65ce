//go:build linux

package main

import (
	"os"
	"strings"
	"testing"

	"github.com/creack/pty"
)

// device is the far end of a serial port.
type device struct {
	t        testing.TB
	far, tty *os.File
}

// plugIn returns a device on a pseudo-terminal.
func plugIn(t testing.TB) device {
	t.Helper()
	far, tty, err := pty.Open()
	must(t, err)
	d := device{t: t, far: far, tty: tty}
	t.Cleanup(d.unplug)
	return d
}

func (d device) port() string { return d.tty.Name() }

// plugInAs also gives the port a name of its own, as udev does.
func plugInAs(t testing.TB, link string) device {
	t.Helper()
	d := plugIn(t)
	must(t, os.Symlink(d.port(), link))
	return d
}

// unplug may be called twice.
func (d device) unplug() {
	_ = d.far.Close()
	_ = d.tty.Close()
}

func (d device) send(lines ...string) {
	d.t.Helper()
	d.write(strings.Join(lines, "\r\n") + "\r\n")
}

func (d device) write(text string) {
	d.t.Helper()
	_, err := d.far.WriteString(text)
	must(d.t, err)
}
