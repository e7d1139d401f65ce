// Package device has the drivers for sensors with a protocol of their own, and an
// emulator of each. They follow the makers' descriptions, and have been tested
// against those emulators, not against hardware.
package device

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/pliant/acquire"
)

// Drivers returns every driver.
func Drivers() []Driver { return []Driver{robotiq, bota, optoforce, robotous, mark10, digimatic} }

// Lookup finds a driver by its name.
func Lookup(name string) (driver Driver, found bool) {
	for _, driver := range Drivers() {
		if driver.Name == name {
			return driver, true
		}
	}
	return driver, false
}

// Driver describes one kind of device.
type Driver struct {
	// Name is the value of a probe's format key.
	Name string
	// Title names the device for people.
	Title string
	// Baud is the usual rate.
	Baud int
	// Force and Displacement name what it measures. A wrench is fx, fy, fz, tx, ty, tz.
	Force, Displacement []string
	// Clock, if set, names a counter of the device's, which ticks every Tick.
	Clock string
	Tick  time.Duration
	// Units says what its values are in.
	Units Units
	// Settings are those that Options may hold.
	Settings []Setting

	configure func(Options) (wire, error)
}

// Units says how far a driver can go towards SI by itself.
type Units int

const (
	// SI values need nothing more.
	SI Units = iota
	// Labelled readings are converted to SI by the unit that each one names, or
	// else by [Options.Unit].
	Labelled
	// Unlabelled values are in a unit that the user must declare.
	Unlabelled
	// Counts need a scale.
	Counts
)

// Setting is a choice that the user has.
type Setting struct {
	Key, Help string
	Choices   []string
	// Default is empty if there is none.
	Default string
}

// Options configure a driver for one device.
type Options struct {
	// Fields selects among the driver's Force, Displacement and Clock.
	Fields []string
	// Settings holds choices by their keys.
	Settings map[string]string
	// Unit is that of a Labelled device's readings if they name none.
	Unit acquire.Unit
}

func (o Options) wantTorque() bool {
	return slices.ContainsFunc(o.Fields, func(field string) bool { return slices.Contains(wrench[3:], field) })
}

// wrench names the channels of a force-torque sensor.
var wrench = []string{"fx", "fy", "fz", "tx", "ty", "tz"}

// wire is all that a driver knows of its device's bytes.
type wire struct {
	acquire.Protocol
	// decode returns the forces, the displacements and the clock in a sound
	// frame, with NaN for any that it lacks, or nil if the frame is no reading.
	decode func(frame []byte) ([]float64, error)

	// The rest is for the emulator, which sends encode's frames every period, or
	// else when polled, and the acknowledgement when it is started.
	encode          func(Reading) []byte
	period          time.Duration
	acknowledgement []byte
}

// Device is a driver that has been configured. It is an [acquire.Format].
type Device struct {
	wire     wire
	fields   []string
	selected []int
}

// New returns a device, or an error if the options do not suit the driver.
func (d Driver) New(options Options) (*Device, error) {
	if d.configure == nil {
		return nil, fmt.Errorf("there is no driver %q", d.Name)
	}
	device := &Device{fields: options.Fields}
	channels := d.Fields()
	for _, field := range options.Fields {
		if !slices.Contains(channels, field) {
			return nil, fmt.Errorf("%s has no field %q; choose from: %s", d.Name, field, strings.Join(channels, ", "))
		}
		device.selected = append(device.selected, slices.Index(channels, field))
	}
	unknown := maps.Clone(options.Settings)
	options.Settings = map[string]string{}
	for _, s := range d.Settings {
		choice, given := unknown[s.Key]
		if !given {
			choice = s.Default
		} else if !slices.Contains(s.Choices, choice) {
			return nil, fmt.Errorf("the %s of %s cannot be %q; choose from: %s", s.Key, d.Name, choice, strings.Join(s.Choices, ", "))
		}
		options.Settings[s.Key] = choice
		delete(unknown, s.Key)
	}
	for key := range unknown {
		return nil, fmt.Errorf("%s has no setting %q", d.Name, key)
	}
	var err error
	if device.wire, err = d.configure(options); err != nil {
		return nil, err
	}
	return device, nil
}

// Fields lists all that the device gives: Force, then Displacement, then Clock.
func (d Driver) Fields() []string {
	return slices.Concat(d.Force, d.Displacement, strings.Fields(d.Clock))
}

// Protocol returns what a transport needs to know of the device.
func (d *Device) Protocol() *acquire.Protocol {
	protocol := d.wire.Protocol
	return &protocol
}

// Decode implements [acquire.Format].
func (d *Device) Decode(frame []byte) iter.Seq2[[]float64, error] {
	return func(yield func([]float64, error) bool) {
		if values, err := d.decode(frame); values != nil || err != nil {
			yield(values, err)
		}
	}
}

func (d *Device) decode(frame []byte) ([]float64, error) {
	// The transport may be one that cuts frames in its own way.
	if d.wire.Frame != nil && (len(frame) == 0 || d.wire.Frame(frame) != len(frame)) {
		return nil, acquire.Checksum.Errorf("the input is not one sound frame")
	}
	all, err := d.wire.decode(frame)
	if all == nil {
		return nil, err
	}
	values := make([]float64, len(d.selected))
	for i, channel := range d.selected {
		if values[i] = all[channel]; math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
			return nil, acquire.OutOfRange.Errorf("the device gave no value for %s", d.fields[i])
		}
	}
	return values, nil
}
