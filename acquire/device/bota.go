package device

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/sigurn/crc16"

	"example.com/pliant/acquire"
)

var bota = Driver{
	Name: "bota", Title: "Bota Rokubi or SensONE force-torque sensor (serial, not Gen A)", Baud: 460800,
	Force: wrench, Clock: "time", Tick: time.Microsecond,
	configure: configureBota,
}

func configureBota(Options) (wire, error) {
	const overRange, invalid, rawGauges = 1 << 1, 1 << 2, 1 << 3
	order := binary.LittleEndian
	reading := layout{header: fromHex("AA"), size: 37, seal: crc(crc16.CRC16_X_25, 1), sealSize: 2}
	return wire{
		Protocol: acquire.Protocol{Frame: finder(reading), FrameSize: reading.size}, // it streams unasked
		decode: func(frame []byte) (values []float64, err error) {
			switch status := order.Uint16(frame[1:]); {
			case status&overRange != 0:
				return nil, acquire.Overload.Errorf("the sensor is over its range")
			case status&invalid != 0:
				return nil, acquire.DeviceError.Errorf("the sensor calls its reading invalid")
			case status&rawGauges != 0:
				return nil, acquire.DeviceError.Errorf("the sensor sends raw gauge values; switch its calibration on")
			}
			for i := range wrench {
				values = append(values, float64(math.Float32frombits(order.Uint32(frame[3+4*i:]))))
			}
			return append(values, float64(order.Uint32(frame[27:]))), nil
		},
		encode: func(r Reading) []byte {
			payload := order.AppendUint16(nil, r.flag(overRange))
			for _, v := range r.Values {
				payload = order.AppendUint32(payload, math.Float32bits(float32(v)))
			}
			payload = order.AppendUint32(payload, uint32(r.Uptime.Microseconds()))
			return reading.frame(order.AppendUint32(payload, math.Float32bits(25.5))) // °C
		},
		period: 2 * time.Millisecond,
	}, nil
}
