package device

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/internal/framing"
)

// open configures a driver for all that it gives, or else for the given fields.
func open(t testing.TB, name string, options Options) *Device {
	t.Helper()
	driver, _ := Lookup(name)
	if options.Fields == nil {
		options.Fields = driver.Fields()
	}
	if options.Settings == nil && name == "robotous-rft" {
		options.Settings = map[string]string{"model": "RFT40-SA01"}
	}
	device, err := driver.New(options)
	if err != nil {
		t.Fatal(err)
	}
	return device
}

// transcript is a receiver that notes each reading, and the cause of each rejection.
type transcript struct {
	device *Device
	lines  []string
}

func (t *transcript) Opened() {}

func (t *transcript) Frame(_ time.Time, frame []byte) {
	for values, err := range t.device.Decode(frame) {
		if err != nil {
			t.Reject(err)
		} else {
			t.lines = append(t.lines, fmt.Sprintf("%.10g", values))
		}
	}
}

func (t *transcript) Reject(err error) {
	cause := acquire.Malformed
	if rejection, ok := errors.AsType[*acquire.Rejection](err); ok {
		cause = rejection.Cause
	}
	t.lines = append(t.lines, string(cause))
}

func play(device *Device, stream []byte) []string {
	heard := transcript{device: device}
	framing.New(device.Protocol(), &heard, false).Write(time.Time{}, stream)
	return heard.lines
}

// The frames in these tests were not made by the emulators, which could share a driver's mistake.
var (
	robotousReading = fromHex("55 0B 00 32 FF 9C 01 F4 00 C8 FC 18 07 D0 00 00 00 80 AA")
	optoforceThree  = fromHex("AA 07 08 0A 2D 6A 00 00 FF F7 FF FB 00 07 05 51")
	optoforceFour   = fromHex("AA07081C 0001 0000 000100020003 000400050006 000700080009 000A000B000C 0124")
)

func with(key, choice string, fields ...string) Options {
	return Options{Settings: map[string]string{key: choice}, Fields: fields}
}

func TestFramesFromTheManuals(t *testing.T) {
	forces := Options{Fields: wrench[:3]}
	for _, c := range []struct {
		driver  string
		options Options
		stream  []byte
		want    string
	}{
		{"robotiq-ft300", Options{},
			fromHex("09 10 01 9A 00 01 21 52  20 4E 7B 00 38 FE D2 1E 64 00 38 FF B8 0B 7B 4D"),
			"[1.23 -4.56 78.9 0.1 -0.2 3]"},
		{"robotiq-ft300", Options{},
			fromHex("20 4E 00 00 00 00 00 00 CE B3  20 4E 00 00 00 00 20 4E 00 00 00 00 00 00 CE B3"),
			"incomplete [0 0 200 0 0 0]"},
		{"bota", Options{},
			fromHex("AA 0000 0000C03F 000010C0 00002041 0000003E 000000BF 0000803D 40420F00 0000CC41 780E"),
			"[1.5 -2.25 10 0.125 -0.5 0.0625 1000000]"},
		{"optoforce", forces, append(fromHex("AA 00 50 01 00 00 FB"), optoforceThree...), "[-9 -5 7]"},
		{"optoforce", Options{}, fromHex("AA 07 08 0A 00 00 04 00 00 00 00 00 00 00 00 C7"), "device_error"},
		{"optoforce", Options{},
			fromHex("AA 07 08 10 00 01 00 00 00 64 FF 38 01 2C FE 70 01 F4 FD A8 06 9A"),
			"[100 -200 300 -400 500 -600]"},
		{"optoforce", with("channel", "3", wrench[:3]...), optoforceFour, "[7 8 9]"},
		{"robotous-rft", Options{}, robotousReading, "[1 -2 10 0.1 -0.5 1]"},
		{"mark10", Options{}, []byte("4.285 N\r\n-18.78 lbF\r\n2 kgF\r\n*11\r\n4.2\r\n4.2.8 N\r\n"),
			"[4.285] [-83.53760193] [19.6133] device_error device_error malformed"},
		{"mark10", Options{Unit: acquire.Unit{SI: "N", Factor: 1000}}, []byte("4.2\r\n4.2 N\r\n"), "[4200] [4.2]"},
		{"mark10", Options{Rotation: true}, []byte("4.285 Nm\r\n50 Ncm\r\n"), "[4.285] [0.5]"},
		{"digimatic", Options{}, []byte("01A+0000.123\r\x0001A-012.34567\r911\r912\r"),
			"[0.123] [-12.34567] device_error device_error"},
		{"digimatic", with("channel", "2"), []byte("02A+0000.123\r"), "[0.123]"},
	} {
		if got := strings.Join(play(open(t, c.driver, c.options), c.stream), " "); got != c.want {
			t.Errorf("%s, %q:\n got %s\nwant %s", c.driver, c.stream, got, c.want)
		}
	}
}

func TestASoundFrameOfAnotherKindIsExplained(t *testing.T) {
	for _, c := range []struct {
		driver  string
		options Options
		frame   []byte
		want    string
	}{
		{"mark10", Options{}, []byte("*10"), "set device: {series: 4}"},
		{"mark10", Options{}, []byte("4.285 Nm"), "sends a torque"},
		{"digimatic", Options{}, []byte("02A+0000.123"), "set device: {channel: 2}"},
		{"digimatic", Options{}, []byte("0.123"), "format: text"},
		{"optoforce", Options{Fields: wrench[:3]}, optoforceFour, "four-channel DAQ"},
		{"optoforce", Options{}, optoforceThree, "three axes and gives no torque"},
		{"optoforce", with("channel", "2", "fx"), optoforceThree, "only one sensor"},
		{"optoforce", Options{}, fromHex("AA 00 50 01 02 00 FD"), "refused its rate and filter"},
		{"robotiq-ft300", Options{}, fromHex("09 90 02 4C 03"), "Modbus exception 2"},
		{"robotous-rft", Options{}, fromHex("55 02 00000000 00000000 00000000 000000 02 AA"), "the command 02"},
	} {
		var got error
		for _, err := range open(t, c.driver, c.options).Decode(c.frame) {
			got = err
		}
		if got == nil || !strings.Contains(got.Error(), c.want) {
			t.Errorf("%s, %q: got %v, want an error with %q", c.driver, c.frame, got, c.want)
		}
	}
}

func TestCommandsFromTheManuals(t *testing.T) {
	sent := func(name string, settings map[string]string) string {
		protocol := open(t, name, Options{Settings: settings}).Protocol()
		var all []byte
		for _, step := range protocol.Start {
			all = append(all, step.Send...)
		}
		return fmt.Sprintf("%X %q %X", all, protocol.Poll, protocol.Stop)
	}
	stop := strings.Repeat("FF", 50)
	for _, c := range [][2]string{
		{sent("robotiq-ft300", nil), stop + `0910019A0001020200CDCA "" ` + stop},
		{sent("bota", nil), ` "" `},
		{sent("optoforce", nil), `AA0032030A040000ED "" AA00320300040000E3`},
		{sent("optoforce", map[string]string{"rate": "30", "filter": "none"}),
			`AA0032032100000100 "" AA00320300000000DF`},
		{sent("robotous-rft", nil), `550B000000000000000BAA "" 550C000000000000000CAA`},
		{sent("mark10", nil), ` "?C\r" `},
		{sent("mark10", map[string]string{"series": "4"}), ` "?\r" `},
		{sent("digimatic", nil), ` "1\r" `},
		{sent("digimatic", map[string]string{"channel": "3"}), ` "3\r" `},
	} {
		if c[0] != c[1] {
			t.Errorf("sent %s, want %s", c[0], c[1])
		}
	}
}

func serialDrivers() []Driver {
	return slices.DeleteFunc(Drivers(), func(d Driver) bool { return d.Network != "" })
}

func TestDamageCostsOnlyTheFrameThatItHits(t *testing.T) {
	for _, driver := range serialDrivers() {
		device := open(t, driver.Name, Options{})
		if device.wire.Frame == nil {
			continue
		}
		frame := device.wire.encode(Reading{Values: []float64{1, 2, 3, 4, 5, 6}})
		sound := play(device, frame)[0]
		for i := range frame {
			damaged := [][]byte{slices.Delete(bytes.Clone(frame), i, i+1), frame[:max(i, 1)]}
			for bit := range 8 {
				damaged = append(damaged, slices.Replace(bytes.Clone(frame), i, i+1, frame[i]^1<<bit))
			}
			for _, middle := range damaged {
				got := play(device, slices.Concat(frame, middle, frame, frame))
				if !slices.Equal(got, []string{sound, "checksum", sound, sound}) {
					t.Errorf("%s: % X gave %v", driver.Name, middle, got)
				}
			}
		}
	}
}

func TestTheOptoForceCapture(t *testing.T) {
	folder := os.Getenv("PLIANT_LAB_DATA")
	if folder == "" {
		t.Skip("PLIANT_LAB_DATA is not set")
	}
	capture, err := os.ReadFile(filepath.Join(folder, "optoforce-3axis.bin"))
	if err != nil {
		t.Fatal(err)
	}
	var readings, damaged int
	for _, line := range play(open(t, "optoforce", Options{Fields: wrench[:3]}), capture) {
		if line == "checksum" {
			damaged++
		} else if line[0] == '[' {
			readings++
		}
	}
	if readings != 34320 || damaged != 54 {
		t.Errorf("found %d readings and %d damaged frames", readings, damaged)
	}
}

func TestOptionsThatDoNotSuitAreErrors(t *testing.T) {
	for want, options := range map[string]Options{
		`no field "x"`:      {Fields: []string{"x"}},
		`cannot be "RFT99"`: {Settings: map[string]string{"model": "RFT99"}},
		`no setting "rate"`: {Settings: map[string]string{"rate": "10"}},
	} {
		if _, err := robotous.New(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gave %v", options, err)
		}
	}
}

func FuzzDrivers(f *testing.F) {
	var devices []*Device
	for _, driver := range Drivers() {
		devices = append(devices, open(f, driver.Name, Options{}))
		if encode := devices[len(devices)-1].wire.encode; encode != nil {
			f.Add(encode(Reading{Values: []float64{1, 2, 3, 4, 5, math.Inf(1)}}))
		}
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		for _, device := range devices {
			heard := transcript{device, play(device, stream)}
			heard.Frame(time.Time{}, stream) // as an MQTT payload would come
			if text := strings.Join(heard.lines, " "); strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
				t.Errorf("% X gave %s", stream, text)
			}
		}
	})
}
