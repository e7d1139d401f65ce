package device

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.com/pliant/acquire"
)

var digimatic = Driver{
	Name: "digimatic", Title: "Mitutoyo indicator on a Digimatic serial adapter", Baud: 9600,
	Displacement: []string{"position"}, Units: Unlabelled,
	Settings: []Setting{{
		Key: "channel", Help: "the adapter's input that the indicator is plugged into",
		Choices: []string{"1", "2", "3", "4", "5", "6", "7", "8"}, Default: "1",
	}},
	configure: configureDigimatic,
}

var (
	digimaticReading = regexp.MustCompile(`^0(\d)A([-+]) *(\d+(?:\.\d+)?)$`)
	digimaticError   = regexp.MustCompile(`^9\d\d$`)
)

func configureDigimatic(options Options) (wire, error) {
	channel := options.Settings["channel"]
	return wire{
		Protocol: acquire.Protocol{Poll: []byte(channel + "\r"), PollInterval: 100 * time.Millisecond},
		decode: func(line []byte) ([]float64, error) {
			return readDigimatic(strings.Trim(string(line), "\x00 \t\r\n"), channel)
		},
		encode: func(r Reading) []byte {
			if r.Overloaded {
				return []byte("912\r")
			}
			return fmt.Appendf(nil, "0%sA%+09.3f\r", channel, r.Values[0])
		},
	}, nil
}

func readDigimatic(reply, channel string) ([]float64, error) {
	parts := digimaticReading.FindStringSubmatch(reply)
	_, notBare := strconv.ParseFloat(reply, 64)
	switch {
	case reply == "":
		return nil, nil
	case digimaticError.MatchString(reply):
		return nil, acquire.DeviceError.Errorf(
			"the adapter answered with the error %s; check that the indicator is on and plugged in", reply)
	case notBare == nil:
		return nil, acquire.Malformed.Errorf(
			"the reply is a bare number, as home-made adapters send; read those with format: text")
	case parts == nil:
		return nil, acquire.Malformed.Errorf("the reply is no reading")
	case parts[1] != channel:
		return nil, acquire.DeviceError.Errorf(
			"the reply is from channel %s, not %s; to read that one, set device: {channel: %[1]s}", parts[1], channel)
	}
	value, err := strconv.ParseFloat(parts[2]+parts[3], 64)
	return []float64{value}, err
}
