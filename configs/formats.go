package configs

import (
	"slices"
	"strings"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/device"
)

// preset is what a format knows of its probes without being told.
type preset struct {
	name string
	// force and displacement are the fields of the six axes, or the one field of
	// a device that measures along any one axis.
	force, displacement []string
	time                *Time
	// driver is nil for a kind of JSON message.
	driver *device.Driver
}

func presets() []preset {
	under := func(prefix string, names string) (fields []string) {
		for name := range strings.FieldsSeq(names) {
			fields = append(fields, prefix+name)
		}
		return fields
	}
	stamp := &Time{Field: "header.stamp", Unit: acquire.Unit{SI: "s", Factor: 1}, Clock: "unix"}
	all := []preset{
		{name: "ros2-wrench", time: stamp, force: under("wrench.", "force.x force.y force.z torque.x torque.y torque.z")},
		{name: "ros2-pose", time: stamp, displacement: under("pose.", "position.x position.y position.z orientation.x orientation.y orientation.z orientation.w")},
	}
	for _, driver := range device.Drivers() {
		p := preset{name: driver.Name, force: driver.Force, displacement: driver.Displacement, driver: &driver}
		if driver.Clock != "" {
			p.time = &Time{Field: driver.Clock, Unit: acquire.Unit{SI: "s", Factor: driver.Tick.Seconds()}, Clock: "device"}
		}
		all = append(all, p)
	}
	return all
}

// readFormat returns the format, and its preset unless it is plain text or JSON.
func readFormat(n node) (format string, known *preset) {
	all, names := presets(), []string{"text", "json"}
	for _, p := range all {
		names = append(names, p.name)
	}
	format = n.choice(names...)
	if i := slices.Index(names, format) - 2; i >= 0 {
		if known = &all[i]; known.driver == nil {
			format = "json"
		}
	}
	return format, known
}

// units says what the preset's values are in.
func (p *preset) units() device.Units {
	if p.driver == nil {
		return device.SI
	}
	return p.driver.Units
}

// fieldsFor picks from a preset's fields those of the given axes, or says why it cannot.
func (p *preset) fieldsFor(n node, all, axes []string) (fields []string) {
	if len(all) == 1 {
		if len(axes) != 1 {
			n.fail("%s measures along one axis, not %v; say which, as in axes: [z], on the probe or on the rig", p.name, axes)
		}
		return all
	}
	for _, axis := range axes {
		i := slices.Index(sixAxes, axis)
		if i < 0 {
			n.fail("%s knows the axes %s, but not %q; give the fields to take", p.name, strings.Join(sixAxes, ", "), axis)
			return nil
		}
		fields = append(fields, all[i])
	}
	if len(all) > len(sixAxes) && slices.ContainsFunc(axes, IsRotation) {
		fields = append(fields, all[len(sixAxes)]) // the real part of a quaternion
	}
	return fields
}

// readDevice reads a driver's settings into options, and gives those to the probe.
func readDevice(s section, driver *device.Driver, probe *Probe, options *device.Options) {
	s.optional("device", func(n node) {
		var keys []string
		for _, setting := range driver.Settings {
			keys = append(keys, setting.Key)
		}
		if keys == nil {
			n.fail("%s has no settings", driver.Name)
			return
		}
		settings := n.section(keys...)
		options.Settings = map[string]string{}
		for _, setting := range driver.Settings {
			settings.optional(setting.Key, func(n node) { options.Settings[setting.Key] = n.choice(setting.Choices...) })
		}
	})
	options.Fields, probe.Device = probe.Fields(), options
}

// Fields lists what the probe's format is to yield: forces, displacements, time.
func (p Probe) Fields() (fields []string) {
	for _, q := range []*Quantity{p.Force, p.Displacement} {
		if q != nil {
			fields = append(fields, q.Fields...)
		}
	}
	if p.Time != nil {
		fields = append(fields, p.Time.Field)
	}
	return fields
}
