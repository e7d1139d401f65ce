// Package player plays a probe, of any format, on a simulated specimen.
package player

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/device"
)

// CountsPerUnit is the sensitivity of a device that sends counts.
const CountsPerUnit = 1000

// Formats lists all that can be played.
func Formats() []string {
	names := []string{"text", "json", "ros2-wrench", "ros2-pose"}
	for _, driver := range device.Drivers() {
		names = append(names, driver.Name)
	}
	return names
}

// DefaultAxes returns those that are pushed unless others are asked for.
func DefaultAxes(format string) []string {
	if driver, found := device.Lookup(format); found && len(driver.Force)+len(driver.Displacement) == 1 {
		return []string{"z"}
	}
	return Axes[:3:3]
}

// DefaultTopic returns where a format is usually found, or "" for a serial port.
func DefaultTopic(format string) string {
	return map[string]string{"json": "lab/bench/samples", "ros2-wrench": "ros/wrench", "ros2-pose": "ros/pose"}[format]
}

// Player is one probe.
type Player struct {
	format string
	axes   []string
	period time.Duration
	driver device.Driver
	device *device.Device // nil for text and JSON
}

// New returns a player for a specimen that is pushed along the given axes. The
// rate, in readings a second, does not apply to a driver, which has its own.
func New(format string, axes []string, rate float64) (p *Player, err error) {
	for _, axis := range axes {
		if !slices.Contains(Axes, axis) {
			return nil, fmt.Errorf("the specimen has no axis %q; choose from: %s", axis, strings.Join(Axes, ", "))
		}
	}
	if !(rate >= 0.01 && rate <= 10_000) {
		return nil, fmt.Errorf("the rate must be from 0.01 to 10000, not %v", rate)
	}
	p = &Player{format: format, axes: axes, period: time.Duration(float64(time.Second) / rate)}
	driver, found := device.Lookup(format)
	if !found {
		return p, nil
	}
	options := device.Options{Fields: driver.Fields(), Settings: map[string]string{}}
	for _, setting := range driver.Settings {
		if setting.Default == "" {
			options.Settings[setting.Key] = setting.Choices[0]
		}
	}
	p.driver = driver
	p.device, err = driver.New(options)
	return p, err
}

// Protocol returns what the player waits to be sent.
func (p *Player) Protocol() *acquire.Protocol {
	if p.device == nil {
		return &acquire.Protocol{}
	}
	return p.device.Protocol()
}

// Play writes one frame with each call to port, until that fails or ctx ends.
func (p *Player) Play(ctx context.Context, port io.ReadWriter) error {
	if began := time.Now(); p.device != nil {
		return p.device.Emulate(ctx, port, func() device.Reading { return p.reading(began) })
	}
	go io.Copy(io.Discard, port) //nolint:errcheck // it ends when the port closes
	for ticks := time.Tick(p.period); ; {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-ticks:
		}
		if _, err := port.Write(p.message(time.Now())); err != nil {
			return err
		}
	}
}

func (p *Player) reading(began time.Time) device.Reading {
	now := time.Now()
	values, displacement := measure(p.axes, now)
	switch d := p.driver; {
	case len(d.Displacement) == 1:
		values = pick(displacement, p.axes[:1], 1e3) // in mm
	case len(d.Force) == 1:
		values = pick(values, p.axes[:1], 1)
	case d.Units == device.Counts:
		floats.Scale(CountsPerUnit, values)
	}
	return device.Reading{Values: values, Uptime: now.Sub(began)}
}
