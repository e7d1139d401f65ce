package device

import (
	"fmt"
	"regexp"
	"strconv"
	"time"

	"example.com/pliant/acquire"
)

var mark10 = Driver{
	Name: "mark10", Title: "Mark-10 force gauge", Baud: 115200, Force: []string{"force"}, Units: Labelled,
	Settings: []Setting{{
		Key: "series", Help: "Series 4 gives what it displays, so switch its peak hold off",
		Choices: []string{"4", "other"}, Default: "other",
	}},
	configure: configureMark10,
}

var mark10Reply = regexp.MustCompile(`^\s*([-+]?\d+(?:\.\d*)?)(?:\s*([A-Za-z]+))?\s*$`)

// configureMark10 sends nothing but the poll: on a test stand, other letters move the crosshead.
func configureMark10(options Options) (wire, error) {
	poll := "?C\r"
	if options.Settings["series"] == "4" {
		poll = "?\r"
	}
	return wire{
		Protocol: acquire.Protocol{Poll: []byte(poll), PollInterval: 20 * time.Millisecond},
		decode: func(line []byte) ([]float64, error) {
			parts := mark10Reply.FindSubmatch(line)
			switch {
			case parts == nil && len(line) > 0 && line[0] == '*':
				return nil, acquire.DeviceError.Errorf("the gauge answered with the error %.10q", line)
			case parts == nil:
				return nil, acquire.Malformed.Errorf("the reply is no reading")
			case parts[2] == nil && options.Unit.SI == "":
				return nil, acquire.DeviceError.Errorf("the gauge sends no unit; switch that on, or declare the unit of force")
			}
			value, err := strconv.ParseFloat(string(parts[1]), 64)
			unit := options.Unit
			if err == nil && parts[2] != nil {
				unit, err = acquire.ParseUnit(string(parts[2]), "N")
			}
			if err != nil {
				return nil, err
			}
			return []float64{value * unit.Factor}, nil
		},
		encode: func(r Reading) []byte {
			if r.Overloaded {
				return []byte("*10\r\n")
			}
			return fmt.Appendf(nil, "%.3f N\r\n", r.Values[0])
		},
	}, nil
}
