package network_test

import (
	"context"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/network"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// events is a receiver that reports each call as a string.
type events chan string

func (e events) Opened()                        { e <- "opened" }
func (e events) Frame(_ time.Time, data []byte) { e <- "frame " + string(data) }
func (e events) Reject(err error)               { e <- err.Error() }

func receive(ctx context.Context, transport acquire.Transport) events {
	e := make(events, 100)
	go func() { e <- transport.Receive(ctx, e).Error() }()
	return e
}

func (e events) expect(t *testing.T, want ...string) {
	t.Helper()
	for _, text := range want {
		select {
		case got := <-e:
			if !strings.Contains(got, text) {
				t.Fatalf("got %q, want %q", got, text)
			}
		case <-time.After(time.Minute):
			t.Fatalf("no %q came", text)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// connect returns the device's end of a TCP transport that is open.
func connect(ctx context.Context, t *testing.T, transport network.TCP) (net.Conn, events) {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	transport.Address = listener.Addr().String()
	e := receive(ctx, transport)
	device := must(listener.Accept())
	t.Cleanup(func() { device.Close() })
	e.expect(t, "opened")
	return device, e
}

func TestLinesArriveWholeOverTCPUntilTheDeviceHangsUp(t *testing.T) {
	device, e := connect(t.Context(), t, network.TCP{})
	must(io.WriteString(device, "one\r\n1.2"))
	e.expect(t, "frame one")
	must(io.WriteString(device, "34\n"))
	device.Close()
	e.expect(t, "frame 1.234", "the other end closed the connection")
}

func TestADeviceIsStartedAndStoppedOverTCP(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	protocol := &acquire.Protocol{Start: []acquire.Step{{Send: []byte("a")}}, Stop: []byte("z")}
	device, _ := connect(ctx, t, network.TCP{Protocol: protocol})
	first := make([]byte, 1)
	must(device.Read(first))
	cancel()
	if got := string(first) + string(must(io.ReadAll(device))); got != "az" {
		t.Errorf("the device got %q, want az", got)
	}
}

func TestASilentConnectionIsGivenUpIfAsked(t *testing.T) {
	_, e := connect(t.Context(), t, network.TCP{ReopenAfter: 50 * time.Millisecond})
	e.expect(t, "nothing arrived for 50ms")
}

func TestADeviceThatHasStoppedListeningIsExplained(t *testing.T) {
	device, _ := connect(t.Context(), t, network.TCP{})
	address := device.LocalAddr().String()
	receive(t.Context(), network.TCP{Address: address}).expect(t, address+": nothing listens there")
}

func TestAPolledDeviceIsAskedOverUDP(t *testing.T) {
	device := must(net.ListenPacket("udp", "127.0.0.1:0"))
	defer device.Close() //nolint:errcheck // it is a test's
	protocol := &acquire.Protocol{Poll: []byte("?")}
	e := receive(t.Context(), network.UDP{Address: device.LocalAddr().String(), Protocol: protocol})
	_, client, err := device.ReadFrom(make([]byte, 1))
	must(0, err)
	must(device.WriteTo([]byte("1,2"), client))
	e.expect(t, "opened", "frame 1,2")
}

func TestADeviceThatNeedsNoCommandsIsListenedFor(t *testing.T) {
	reserved := must(net.ListenPacket("udp", "127.0.0.1:0"))
	address := reserved.LocalAddr().String()
	receive(t.Context(), network.UDP{Address: address}).expect(t, "another program on this computer listens")
	must(0, reserved.Close())

	e := receive(t.Context(), network.UDP{Address: address})
	e.expect(t, "opened")
	device := must(net.Dial("udp", address))
	defer device.Close()
	must(io.WriteString(device, "1,2\r\n3,4"))
	must(io.WriteString(device, "5,6\n"))
	e.expect(t, "frame 1,2", "frame 3,4", "frame 5,6")
}
