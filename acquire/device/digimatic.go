package device

import (
	"fmt"
	"regexp"
	"strconv"
	"time"

	"example.com/pliant/acquire"
)

var digimatic = Driver{
	Name: "digimatic", Title: "Mitutoyo indicator on a Digimatic serial adapter", Baud: 9600,
	Displacement: []string{"position"}, Units: Unlabelled,
	configure: configureDigimatic,
}

var (
	digimaticReading = regexp.MustCompile(`^\s*01A([-+]) *(\d+(?:\.\d+)?)\s*$`)
	digimaticError   = regexp.MustCompile(`^\s*91\d\s*$`)
)

func configureDigimatic(Options) (wire, error) {
	return wire{
		Protocol: acquire.Protocol{Poll: []byte("1\r"), PollInterval: 100 * time.Millisecond},
		decode: func(line []byte) ([]float64, error) {
			if digimaticError.Match(line) {
				return nil, acquire.DeviceError.Errorf("the adapter answered with the error %s; check that the indicator is on and plugged in", line)
			}
			parts := digimaticReading.FindSubmatch(line)
			if parts == nil {
				return nil, acquire.Malformed.Errorf("the reply is no reading")
			}
			value, err := strconv.ParseFloat(string(parts[1])+string(parts[2]), 64)
			if err != nil {
				return nil, err
			}
			return []float64{value}, nil
		},
		encode: func(r Reading) []byte {
			if r.Overloaded {
				return []byte("912\r")
			}
			return fmt.Appendf(nil, "01A%+09.3f\r", r.Values[0])
		},
	}, nil
}
