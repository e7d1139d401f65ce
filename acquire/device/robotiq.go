package device

import (
	"bytes"
	"context"
	"encoding/binary"
	"math"
	"time"

	"github.com/sigurn/crc16"

	"example.com/pliant/acquire"
)

var robotiq = Driver{
	Name: "robotiq-ft300", Title: "Robotiq FT 300 force-torque sensor", Baud: 19200, Force: wrench,
	configure: configureRobotiq,
}

// robotiqStopLength is how many bytes of FF stop the stream.
const robotiqStopLength = 50

func configureRobotiq(Options) (wire, error) {
	var (
		modbus  = crc(crc16.CRC16_MODBUS, 0)
		reading = layout{header: fromHex("20 4E"), size: 16, seal: modbus, sealSize: 2}
		reply   = layout{header: fromHex("09 10 01 9A 00 01"), size: 8, seal: modbus, sealSize: 2}
		refusal = layout{header: fromHex("09 90"), size: 5, seal: modbus, sealSize: 2}
		values  = counts{binary.LittleEndian, []float64{100, 100, 100, 1000, 1000, 1000}}
		start   = fromHex("09 10 01 9A 00 01 02 02 00 CD CA")
		stop    = bytes.Repeat([]byte{0xFF}, robotiqStopLength)
	)
	return wire{
		Protocol: acquire.Protocol{
			Frame: finder(reading, reply, refusal), FrameSize: reading.size,
			Handshake: interruptRobotiq,
			Start:     []acquire.Step{{Send: stop}, {Wait: 200 * time.Millisecond, Send: start}},
			Stop:      stop, RestartAfter: restartAfter,
		},
		decode: func(frame []byte) ([]float64, error) {
			switch len(frame) {
			case reply.size:
				return nil, nil
			case refusal.size:
				return nil, acquire.DeviceError.Errorf(
					"the device refused to stream, with the Modbus exception %d; check that it is an FT 300", frame[2])
			}
			return values.decode(frame[2:]) // there is no flag for an overload
		},
		encode: func(r Reading) []byte {
			if r.Overloaded {
				r.Values = []float64{0, 0, math.Inf(1), 0, 0, 0}
			}
			return reading.frame(values.append(nil, r.Values))
		},
		period: 10 * time.Millisecond, acknowledgement: reply.frame(nil),
	}, nil
}

// interruptRobotiq stops a sensor that is streaming already, and so hears no command.
// It listens only between its own frames, which is why the bytes are spread out.
func interruptRobotiq(ctx context.Context, device acquire.Exchange) error {
	const rounds, spread, quiet = 4, 500 * time.Millisecond, 50 * time.Millisecond
	for range rounds {
		if device.Receive(ctx, quiet) == nil {
			break
		}
		for range robotiqStopLength {
			device.Send([]byte{0xFF})
			discardFrames(ctx, device, spread/robotiqStopLength)
		}
	}
	return ctx.Err() // a sensor that will not stop is giving just what is wanted
}
