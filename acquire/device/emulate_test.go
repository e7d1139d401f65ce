//go:build unix

package device

import (
	"bytes"
	"context"
	"log/slog"
	"math/rand/v2"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"
	"gonum.org/v1/gonum/floats"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/serial"
)

// choppy is the far end of a port. It writes in random pieces, and notes what it reads.
type choppy struct {
	*os.File
	random *rand.Rand
	mutex  sync.Mutex
	heard  []byte
}

func (c *choppy) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; time.Sleep(200 * time.Microsecond) {
		n, err := c.File.Write(rest[:1+c.random.IntN(len(rest))])
		if err != nil {
			return 0, err
		}
		rest = rest[n:]
	}
	return len(data), nil
}

func (c *choppy) Read(data []byte) (int, error) {
	n, err := c.File.Read(data[:1])
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.heard = append(c.heard, data[:max(n, 0)]...)
	return n, err
}

func (c *choppy) endsWith(data []byte) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return bytes.HasSuffix(c.heard, data)
}

func TestEachDriverAgainstItsEmulator(t *testing.T) {
	for _, driver := range serialDrivers() {
		t.Run(driver.Name, func(t *testing.T) {
			t.Parallel()
			far, tty, err := pty.Open()
			if err != nil {
				t.Skip("no pseudo-terminals:", err)
			}
			t.Cleanup(func() { _, _ = far.Close(), tty.Close() })
			if _, err := term.MakeRaw(int(tty.Fd())); err != nil {
				t.Fatal(err)
			}
			readCountingEmulator(t, driver, &choppy{File: far, random: rand.New(rand.NewPCG(1, 2))}, tty.Name())
		})
	}
}

// readCountingEmulator has the emulator count up in its first value, with every third reading overloaded.
func readCountingEmulator(t *testing.T, driver Driver, far *choppy, port string) {
	fields := slices.Concat(driver.Force, driver.Displacement)
	device := open(t, driver.Name, Options{Fields: fields})
	rest := []float64{-2, 3, -4, 5, -6}[:len(fields)-1]
	count := -1
	go device.Emulate(t.Context(), far, func() Reading { //nolint:errcheck // it ends with the test
		count++
		return Reading{Values: append([]float64{float64(count % 300)}, rest...), Overloaded: count%3 == 0}
	})
	probe, err := acquire.NewProbe(acquire.ProbeOptions{
		Transport: serial.Transport{Port: port, Baud: driver.Baud, Protocol: device.Protocol()}, Format: device,
		ForceScale: slices.Repeat([]float64{1}, len(fields)), Logger: slog.New(slog.DiscardHandler),
	})
	if err != nil {
		t.Fatal(err)
	}
	ctx, enough := context.WithTimeout(t.Context(), time.Minute)
	defer enough()
	var counted []int
	probe.Run(ctx, func(s acquire.Sample) {
		counted = append(counted, int(s.Force[0]))
		if len(counted) == 12 {
			enough()
		}
		if !floats.Equal(s.Force[1:], rest) {
			t.Errorf("read %v", s.Force)
		}
	})

	for i := 1; i < len(counted); i++ {
		next := counted[i-1] + 1
		if next%3 == 0 {
			next++
		}
		if counted[i] != next%300 {
			t.Errorf("the readings were %v", counted)
		}
	}
	rejected := probe.Status().Rejected
	flagged := rejected[acquire.Overload] + rejected[acquire.DeviceError]
	damaged := rejected[acquire.Checksum] + rejected[acquire.Malformed]
	if len(counted) < 12 || flagged < 5 || damaged > 0 {
		t.Errorf("read %v and rejected %v", counted, rejected)
	}
	for deadline := time.Now().Add(time.Minute); !far.endsWith(device.wire.Stop); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the device was not stopped")
		}
	}
}
