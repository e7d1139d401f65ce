//go:build linux

package serial

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"go.uber.org/goleak"

	"example.com/pliant/acquire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// events is a receiver that reports each call as a string.
type events chan string

func (e events) Opened()                        { e <- "opened" }
func (e events) Frame(_ time.Time, data []byte) { e <- string(data) }
func (e events) Reject(err error) {
	rejection, _ := errors.AsType[*acquire.Rejection](err)
	e <- string(rejection.Cause)
}

func (e events) expect(t *testing.T, want ...string) {
	t.Helper()
	for _, text := range want {
		select {
		case got := <-e:
			if !strings.Contains(got, text) {
				t.Fatalf("got %q, want %q", got, text)
			}
		case <-time.After(30 * time.Second):
			t.Fatalf("no %q came", text)
		}
	}
}

// open returns the device's end of a pseudo-terminal, and the path of the other.
func open(t *testing.T) (device *os.File, port string) {
	device, tty, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminals:", err)
	}
	t.Cleanup(func() { _, _ = device.Close(), tty.Close() })
	return device, tty.Name()
}

func receive(ctx context.Context, transport Transport) events {
	e := make(events, 100)
	transport.Baud = 115200
	go func() { e <- transport.Receive(ctx, e).Error() }()
	return e
}

func write(t *testing.T, device *os.File, text string) {
	t.Helper()
	if _, err := device.WriteString(text); err != nil {
		t.Fatal(err)
	}
}

func TestLinesArriveWholeUntilTheDeviceHangsUp(t *testing.T) {
	device, port := open(t)
	write(t, device, "from before the port was opened\n")
	if _, err := device.Read(make([]byte, 100)); err != nil { // its echo shows that it has arrived
		t.Fatal(err)
	}
	e := receive(t.Context(), Transport{Port: port})
	e.expect(t, "opened")
	write(t, device, "one\r\ntwo\rthree\n1.2")
	e.expect(t, "one", "two", "three")
	time.Sleep(100 * time.Millisecond) // a pause is no end of line
	write(t, device, "34\n5.6")
	e.expect(t, "1.234")
	if err := device.Close(); err != nil {
		t.Fatal(err)
	}
	if last := <-e; last != "incomplete" && !strings.Contains(last, port) {
		t.Errorf("after the hang-up came %q", last)
	}
}

func TestCancellingIsNoHangUp(t *testing.T) {
	_, port := open(t)
	ctx, cancel := context.WithCancel(t.Context())
	e := receive(ctx, Transport{Port: port})
	e.expect(t, "opened")
	cancel()
	e.expect(t, "context canceled")
}

func TestAMissingDeviceIsExplained(t *testing.T) {
	port := filepath.Join(t.TempDir(), "ttyUSB0")
	receive(t.Context(), Transport{Port: port}).expect(t, "ttyUSB0: no such device; check the cable")
}

func read(t *testing.T, device *os.File, want string) {
	t.Helper()
	got := make([]byte, len(want))
	if _, err := io.ReadFull(device, got); err != nil || string(got) != want {
		t.Fatalf("the device got %q, %v; want %q", got, err, want)
	}
}

func TestTheDeviceIsStartedPolledAndStopped(t *testing.T) {
	device, port := open(t)
	ctx, cancel := context.WithCancel(t.Context())
	e := receive(ctx, Transport{Port: port, Protocol: &acquire.Protocol{
		Start: []acquire.Step{{Send: []byte("a")}, {Wait: time.Millisecond, Send: []byte("b")}},
		Poll:  []byte("?"), PollInterval: time.Millisecond, Stop: []byte("z"),
	}})
	read(t, device, "ab?")
	write(t, device, "1\r")
	read(t, device, "?")
	read(t, device, "?") // an answer that was lost does not end the polling
	cancel()
	read(t, device, "z")
	e.expect(t, "opened", "1", "context canceled")
}

func TestASilentDeviceIsStartedAgain(t *testing.T) {
	device, port := open(t)
	protocol := &acquire.Protocol{Start: []acquire.Step{{Send: []byte("go")}}, RestartAfter: time.Millisecond}
	receive(t.Context(), Transport{Port: port, Protocol: protocol})
	read(t, device, "gogogo")
}

func TestASilentPortIsGivenUpOnlyIfAsked(t *testing.T) {
	_, port := open(t)
	e := receive(t.Context(), Transport{Port: port, ReopenAfter: 50 * time.Millisecond})
	e.expect(t, "opened", "nothing arrived for 50ms")
}

func TestADeviceThatNeverReadsCannotBlockClosing(t *testing.T) {
	device, port := open(t)
	ctx, cancel := context.WithCancel(t.Context())
	protocol := &acquire.Protocol{Start: []acquire.Step{{Send: make([]byte, 1<<20)}}}
	e := receive(ctx, Transport{Port: port, Protocol: protocol})
	read(t, device, "\x00")
	cancel()
	e.expect(t, "opened", "context canceled")
}

func TestTwoReadersCannotShareAPort(t *testing.T) {
	_, port := open(t)
	receive(t.Context(), Transport{Port: port}).expect(t, "opened")
	receive(t.Context(), Transport{Port: port}).expect(t, "another program has the port open")
}

func TestTheParityBitIsNoPartOfSevenDataBits(t *testing.T) {
	device, port := open(t)
	e := receive(t.Context(), Transport{Port: port, DataBits: 7, Parity: "even"})
	e.expect(t, "opened")
	write(t, device, "\xb1.5\x8d\n")
	e.expect(t, "1.5")
}

func TestAnImpossibleModeIsAnError(t *testing.T) {
	receive(t.Context(), Transport{Port: "port", Parity: "evn"}).expect(t, `not "evn"`)
	receive(t.Context(), Transport{Port: "port", DataBits: 9}).expect(t, "from 5 to 8")
}
