package device

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.com/pliant/acquire"
)

var mark10 = Driver{
	Name: "mark10", Title: "Mark-10 force or torque gauge", Baud: 115200,
	Force: []string{"force"}, Units: Labelled,
	Settings: []Setting{{
		Key: "series", Help: "Series 4 and the Model 3i give what they display, so switch peak hold off",
		Choices: []string{"4", "3i", "other"}, Default: "other",
	}},
	configure: configureMark10,
}

var mark10Reply = regexp.MustCompile(`^\s*([-+]?\d+(?:\.\d*)?)(?:\s*([A-Za-z]+))?\s*$`)

const (
	mark10LiveValue      = "?C\r"
	mark10DisplayedValue = "?\r"
	mark10UnknownCommand = "*10"
)

// configureMark10 sends nothing but the poll: on a test stand, other letters move the crosshead.
func configureMark10(options Options) (wire, error) {
	poll := mark10DisplayedValue
	if options.Settings["series"] == "other" {
		poll = mark10LiveValue
	}
	return wire{
		Protocol: acquire.Protocol{Poll: []byte(poll), PollInterval: 20 * time.Millisecond},
		decode: func(line []byte) ([]float64, error) {
			reply := strings.TrimSpace(string(line))
			switch {
			case reply == mark10UnknownCommand && poll == mark10LiveValue:
				return nil, acquire.DeviceError.Errorf("the gauge answered *10, so it does not know the command ?C, " +
					"as Series 4 and the Model 3i do not; set device: {series: 4}, and switch its peak hold off")
			case strings.HasPrefix(reply, "*"):
				return nil, acquire.DeviceError.Errorf("the gauge answered with the error %.10q", reply)
			}
			return readMark10(reply, options)
		},
		encode: func(r Reading) []byte {
			if r.Overloaded {
				return []byte("*10\r\n")
			}
			if options.Rotation {
				return fmt.Appendf(nil, "%.4f Nm\r\n", r.Values[0])
			}
			return fmt.Appendf(nil, "%.3f N\r\n", r.Values[0])
		},
	}, nil
}

func readMark10(reply string, options Options) ([]float64, error) {
	parts := mark10Reply.FindStringSubmatch(reply)
	if parts == nil {
		return nil, acquire.Malformed.Errorf("the reply is no reading")
	}
	value, err := strconv.ParseFloat(parts[1], 64)
	if err != nil {
		return nil, err
	}
	symbol := parts[2]
	if symbol == "" && options.Unit.SI == "" {
		return nil, acquire.DeviceError.Errorf("the gauge sends no unit; switch that on, or declare the unit of force")
	}
	if symbol == "" {
		return []float64{value * options.Unit.Factor}, nil
	}
	unit, err := acquire.ParseUnit(symbol, "N", "N·m")
	if err != nil {
		return nil, err
	}
	if unit.SI == "N·m" && !options.Rotation {
		return nil, acquire.DeviceError.Errorf(
			"the gauge sends a torque, in %s; give it an axis of rotation, as in axes: [rz]", symbol)
	}
	return []float64{value * unit.Factor}, nil
}
