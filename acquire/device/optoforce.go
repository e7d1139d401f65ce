package device

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"time"

	"example.com/pliant/acquire"
)

var optoforce = Driver{
	Name: "optoforce", Title: "OptoForce DAQ with a three-axis or six-axis sensor", Baud: 1000000, Force: wrench, Units: Counts,
	Settings: []Setting{
		{Key: "rate", Help: "readings a second", Choices: []string{"1000", "333", "100", "30", "10"}, Default: "100"},
		{Key: "filter", Help: "the cut-off in Hz, which delays the force", Choices: optoforceFilters, Default: "15"},
	},
	configure: configureOptoforce,
}

// optoforceFilters are in the order of their codes.
var optoforceFilters = []string{"none", "500", "150", "50", "15", "5", "1.5"}

func configureOptoforce(options Options) (wire, error) {
	const faults, overloads = 0xFC00, 0x03F0
	order := binary.BigEndian
	summed := func(header string, size int) layout {
		return layout{fromHex(header), size, func(body []byte) []byte { return order.AppendUint16(nil, sum(body)) }, 2}
	}
	three, six, reply, command := summed("AA 07 08 0A", 16), summed("AA 07 08 10", 22), summed("AA 00 50 01", 7), summed("AA 00 32 03", 9)
	values := func(size int) counts { return counts{order, slices.Repeat([]float64{1}, (size-10)/2)} }
	usual := three
	if options.wantTorque() {
		usual = six
	}
	rate, err := strconv.Atoi(options.Settings["rate"])
	if err != nil {
		return wire{}, err
	}
	speed, filter := byte(1000/rate), byte(slices.Index(optoforceFilters, options.Settings["filter"]))
	return wire{
		Protocol: acquire.Protocol{
			Frame: finder(three, six, reply), FrameSize: usual.size,
			Start: []acquire.Step{{Send: command.frame([]byte{speed, filter, 0})}}, RestartAfter: restartAfter,
			Stop: command.frame([]byte{0, filter, 0}),
		},
		decode: func(frame []byte) ([]float64, error) {
			switch {
			case len(frame) == reply.size:
				return nil, nil
			case order.Uint16(frame[6:])&faults != 0:
				return nil, acquire.DeviceError.Errorf("the DAQ reports a fault, with the status %X", frame[6:8])
			case order.Uint16(frame[6:])&overloads != 0:
				return nil, acquire.Overload.Errorf("the sensor is overloaded")
			}
			measured, err := values(len(frame)).decode(frame[8:])
			if len(measured) == 3 {
				measured = append(measured, math.NaN(), math.NaN(), math.NaN())
			}
			return measured, err
		},
		encode: func(r Reading) []byte {
			payload := order.AppendUint16(order.AppendUint16(nil, uint16(r.Uptime.Milliseconds())), r.flag(1<<9))
			return usual.frame(values(usual.size).append(payload, r.Values))
		},
		period: time.Duration(speed) * time.Millisecond, acknowledgement: reply.frame([]byte{0}),
	}, nil
}
