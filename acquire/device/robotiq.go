package device

import (
	"bytes"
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

func configureRobotiq(Options) (wire, error) {
	var (
		modbus  = crc(crc16.CRC16_MODBUS, 0)
		reading = layout{header: fromHex("20 4E"), size: 16, seal: modbus, sealSize: 2}
		reply   = layout{header: fromHex("09 10 01 9A 00 01"), size: 8, seal: modbus, sealSize: 2}
		values  = counts{binary.LittleEndian, []float64{100, 100, 100, 1000, 1000, 1000}}
		stop    = bytes.Repeat([]byte{0xFF}, 50)
	)
	return wire{
		Protocol: acquire.Protocol{
			Frame: finder(reading, reply), FrameSize: reading.size,
			// A sensor that is streaming already hears no command until it is stopped.
			Start: []acquire.Step{{Send: stop}, {Wait: 200 * time.Millisecond, Send: fromHex("09 10 01 9A 00 01 02 02 00 CD CA")}},
			Stop:  stop, RestartAfter: restartAfter,
		},
		decode: func(frame []byte) ([]float64, error) {
			if len(frame) == reply.size {
				return nil, nil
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
