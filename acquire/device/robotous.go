package device

import (
	"encoding/binary"
	"errors"
	"time"

	"example.com/pliant/acquire"
)

var robotous = Driver{
	Name: "robotous-rft", Title: "Robotous RFT force-torque sensor", Baud: 115200, Force: wrench,
	Settings: []Setting{{
		Key: "model", Help: "which sets the scale of the torques",
		Choices: []string{"RFT40", "RFT44", "RFT60", "RFT64", "RFT76", "RFT80", "RFT82"},
	}},
	configure: configureRobotous,
}

func configureRobotous(options Options) (wire, error) {
	const overloads = 0x3F
	torque := 2000.0
	switch model := options.Settings["model"]; {
	case model == "RFT80" || model == "RFT82":
		torque = 1000
	case model == "" && options.wantTorque():
		return wire{}, errors.New("the scale of the torques depends on the sensor's model, so set that")
	}
	values := counts{binary.BigEndian, []float64{50, 50, 50, torque, torque, torque}}
	reading := layout{header: fromHex("55 0B"), size: 19, seal: func(body []byte) []byte { return []byte{byte(sum(body[1:])), 0xAA} }, sealSize: 2}
	return wire{
		Protocol: acquire.Protocol{
			Frame: finder(reading), FrameSize: reading.size,
			Start: []acquire.Step{{Send: fromHex("55 0B 00 00 00 00 00 00 00 0B AA")}}, RestartAfter: restartAfter,
			Stop: fromHex("55 0C 00 00 00 00 00 00 00 0C AA"),
		},
		decode: func(frame []byte) ([]float64, error) {
			if frame[14]&overloads != 0 {
				return nil, acquire.Overload.Errorf("the sensor is overloaded")
			}
			return values.decode(frame[2:])
		},
		encode: func(r Reading) []byte {
			return reading.frame(append(values.append(nil, r.Values), byte(r.flag(1<<3)), 0, 0))
		},
		period: 5 * time.Millisecond,
	}, nil
}
