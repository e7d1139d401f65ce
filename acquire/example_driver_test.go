package acquire_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"log"
	"net"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/stream"
)

// A made-up load cell answers the byte 'R' with a frame: A5, the force in mN as a
// big-endian int16, and the sum of those two bytes.
const frameSize = 4

// loadCell is its [acquire.Format].
type loadCell struct{}

func (loadCell) Decode(frame []byte) iter.Seq2[[]float64, error] {
	return func(yield func([]float64, error) bool) {
		yield([]float64{float64(int16(binary.BigEndian.Uint16(frame[1:])))}, nil)
	}
}

// findFrame tells a transport where its frames are.
func findFrame(data []byte) int {
	switch {
	case len(data) < frameSize:
		return 0 // too early to say
	case data[0] != 0xA5 || data[1]+data[2] != data[3]:
		return -1 // none begins here
	}
	return frameSize
}

// A driver of your own is a Format and a Protocol. The probe adds the polling,
// the reconnection, the scaling and the counting of bad input. For real hardware,
// give the same Protocol to serial.Transport or network.TCP.
func ExampleNewProbe() {
	probe, err := acquire.NewProbe(acquire.ProbeOptions{
		Transport: stream.Duplex{
			Open:     openLoadCell,
			Protocol: &acquire.Protocol{Frame: findFrame, FrameSize: frameSize, Poll: []byte("R")},
		},
		Format:     loadCell{},
		ForceScale: []float64{0.001}, // from mN to N
	})
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	probe.Run(ctx, func(sample acquire.Sample) {
		fmt.Println(sample.Force[0], "N")
		if sample.Force[0] < 0 {
			stop()
		}
	})
	// Output:
	// 1.5 N
	// -0.25 N
}

// openLoadCell stands in for the hardware.
func openLoadCell(context.Context) (io.ReadWriteCloser, error) {
	near, far := net.Pipe()
	go func() {
		for _, frame := range []string{"\xA5\x05\xDC\xE1", "\xA5\xFF\x06\x05"} {
			_, _ = far.Read(make([]byte, 1))
			_, _ = io.WriteString(far, frame)
		}
		_, _ = io.Copy(io.Discard, far)
	}()
	return near, nil
}
