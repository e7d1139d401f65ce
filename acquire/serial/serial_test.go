package serial

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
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

func receive(ctx context.Context, port string) events {
	e := make(events, 100)
	go func() { e <- Transport{Port: port, Baud: 115200}.Receive(ctx, e).Error() }()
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
	e := receive(t.Context(), port)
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
	e := receive(ctx, port)
	e.expect(t, "opened")
	cancel()
	e.expect(t, "context canceled")
}

func TestAMissingDeviceIsExplained(t *testing.T) {
	receive(t.Context(), filepath.Join(t.TempDir(), "ttyUSB0")).expect(t, "ttyUSB0: no such device; check the cable")
}

func TestPartsOfLinesAreNoFrames(t *testing.T) {
	for _, c := range []struct {
		joinedLate bool
		input      string
		want       []string
	}{
		{true, "3.4\n5\n6", []string{"incomplete", "5", "incomplete"}},
		{true, "\n5\n", []string{"5"}},
		{false, strings.Repeat("1", 2*maxLine+9) + "\n5\n", []string{"too_long", "too_long", "5"}},
	} {
		e := make(events, 100)
		lines := splitter{to: e, joinedLate: c.joinedLate}
		for chunk := range slices.Chunk([]byte(c.input), 3) {
			lines.write(time.Time{}, chunk)
		}
		lines.close()
		if len(e) != len(c.want) {
			t.Fatalf("%.20q gave %d events, want %v", c.input, len(e), c.want)
		}
		e.expect(t, c.want...)
	}
}
