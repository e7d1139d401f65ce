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
	Name: "optoforce", Title: "OptoForce DAQ with a three-axis or six-axis sensor", Baud: 1000000,
	Force: wrench, Units: Counts,
	Settings: []Setting{
		optoforceRate,
		optoforceFilter,
		{Key: "channel", Help: "the sensor to read, on a DAQ for four", Choices: []string{"1", "2", "3", "4"}},
	},
	configure: configureOptoforce,
}

// OnRobot's sensors descend from OptoForce's, and share these settings.
var (
	optoforceRate = Setting{
		Key: "rate", Help: "readings a second", Choices: []string{"1000", "333", "100", "30", "10"}, Default: "100",
	}
	// Its choices are in the order of their codes.
	optoforceFilter = Setting{
		Key: "filter", Help: "the cut-off in Hz, which delays the force",
		Choices: []string{"none", "500", "150", "50", "15", "5", "1.5"}, Default: "15",
	}
)

// optoforceCodes returns the milliseconds between readings, and the code of the filter.
func optoforceCodes(options Options) (period, filter byte) {
	rate, _ := strconv.Atoi(options.Settings["rate"]) // which is one of the choices
	return byte(1000 / rate), byte(slices.Index(optoforceFilter.Choices, options.Settings["filter"]))
}

var (
	optoforceThreeAxes   = optoforceLayout("AA 07 08 0A", 16)
	optoforceSixAxes     = optoforceLayout("AA 07 08 10", 22)
	optoforceFourSensors = optoforceLayout("AA 07 08 1C", 34)
	optoforceCommand     = optoforceLayout("AA 00 32 03", 9)
	optoforceReply       = optoforceLayout("AA 00 50 01", 7)
)

func optoforceLayout(header string, size int) layout {
	seal := func(body []byte) []byte { return binary.BigEndian.AppendUint16(nil, sum(body)) }
	return layout{header: fromHex(header), size: size, seal: seal, sealSize: 2}
}

// optoforceCounts describes so many raw values.
func optoforceCounts(values int) counts {
	return counts{binary.BigEndian, slices.Repeat([]float64{1}, values)}
}

func configureOptoforce(options Options) (wire, error) {
	channel, _ := strconv.Atoi(options.Settings["channel"]) // 0 if there is none
	daq := optoforceDAQ{usual: optoforceThreeAxes, channel: channel, wantTorque: options.wantTorque()}
	if channel > 0 {
		daq.usual = optoforceFourSensors
	} else if daq.wantTorque {
		daq.usual = optoforceSixAxes
	}
	period, filter := optoforceCodes(options)
	return wire{
		Protocol: acquire.Protocol{
			Frame:        finder(optoforceThreeAxes, optoforceSixAxes, optoforceFourSensors, optoforceReply),
			FrameSize:    daq.usual.size,
			Start:        []acquire.Step{{Send: optoforceCommand.frame([]byte{period, filter, 0})}},
			RestartAfter: restartAfter,
			Stop:         optoforceCommand.frame([]byte{0, filter, 0}),
		},
		decode:          daq.decode,
		encode:          daq.encode,
		period:          time.Duration(period) * time.Millisecond,
		acknowledgement: optoforceReply.frame([]byte{0}),
	}, nil
}

type optoforceDAQ struct {
	usual      layout
	channel    int
	wantTorque bool
}

func (d optoforceDAQ) decode(frame []byte) ([]float64, error) {
	const faults, overloads = 0xFC00, 0x03F0
	if len(frame) == optoforceReply.size {
		if code := frame[4]; code != 0 {
			return nil, acquire.DeviceError.Errorf("the DAQ refused its rate and filter, with the error %d", code)
		}
		return nil, nil
	}
	status := binary.BigEndian.Uint16(frame[6:])
	values := frame[8:]
	fourSensors := len(frame) == optoforceFourSensors.size
	switch {
	case status&faults != 0:
		return nil, acquire.DeviceError.Errorf("the DAQ reports a fault, with the status %04X", status)
	case status&overloads != 0:
		return nil, acquire.Overload.Errorf("the sensor is overloaded")
	case fourSensors && d.channel == 0:
		return nil, acquire.DeviceError.Errorf(
			"this is a four-channel DAQ; say which of its four sensors to read, as in device: {channel: 1}")
	case !fourSensors && d.channel > 1:
		return nil, acquire.DeviceError.Errorf("this DAQ has only one sensor; remove device.channel")
	case len(frame) == optoforceSixAxes.size:
		return optoforceCounts(6).decode(values)
	case d.wantTorque:
		return nil, acquire.OutOfRange.Errorf("the sensor has three axes and gives no torque; keep to x, y and z")
	case fourSensors:
		values = values[6*(d.channel-1):]
	}
	force, err := optoforceCounts(3).decode(values)
	return append(force, math.NaN(), math.NaN(), math.NaN()), err
}

func (d optoforceDAQ) encode(r Reading) []byte {
	payload := binary.BigEndian.AppendUint16(nil, uint16(r.Uptime.Milliseconds()))
	payload = binary.BigEndian.AppendUint16(payload, r.flag(1<<9))
	values := make([]float64, (d.usual.size-10)/2)
	if d.channel > 0 {
		copy(values[3*(d.channel-1):], r.Values[:3])
	} else {
		copy(values, r.Values)
	}
	return d.usual.frame(optoforceCounts(len(values)).append(payload, values))
}
