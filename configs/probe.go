package configs

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/pliant/acquire"
)

const defaultBaud, maxBaud = 115200, 100_000_000

func readProbes(n node, axes []string, shared claims) (probes []Probe) {
	before := len(*n.found)
	var forces, displacements int
	for _, element := range n.list() {
		probe := readProbe(element, axes, shared)
		probes = append(probes, probe)
		if probe.Force != nil {
			forces++
		}
		if probe.Displacement != nil {
			displacements++
		}
	}
	switch {
	case len(*n.found) > before: // the counts may be wrong because of that
	case forces == 0:
		n.fail("no probe gives the force; add a probe that does, or a force key to this one")
	case displacements == 0:
		n.fail("no probe gives the displacement; add a probe that does, or a displacement key to this one")
	case forces > 1 || displacements > 1:
		n.fail("%d probes give the force and %d the displacement; each must come from one, and a probe with neither key gives both",
			forces, displacements)
	}
	return probes
}

func readProbe(n node, axes []string, shared claims) (probe Probe) {
	s := n.section("serial", "mqtt", "format", "force", "displacement", "time")
	s.optional("serial", func(n node) { probe.Serial, probe.Format = readSerial(n, shared), "text" })
	s.optional("mqtt", func(n node) {
		probe.MQTT, probe.Format = &Subscription{}, "json"
		n.section("topic").required("topic", func(n node) { probe.MQTT.Topic = readTopic(n, shared.embedded) })
	})
	if s.has("serial") == s.has("mqtt") && !s.misspelt["serial"] && !s.misspelt["mqtt"] {
		n.fail("a probe needs either serial or mqtt")
	}
	s.optional("format", func(n node) { probe.Format = n.choice("text", "json") })

	fields := fieldReader{format: probe.Format, claimed: map[string]node{}}
	s.optional("force", func(n node) { probe.Force = fields.readQuantity(n, axes, "N", "N·m") })
	s.optional("displacement", func(n node) { probe.Displacement = fields.readQuantity(n, axes, "m", "rad") })
	s.optional("time", func(n node) { probe.Time = fields.readTime(n) })
	if probe.Force == nil && probe.Displacement == nil {
		probe.Force, probe.Displacement = plainQuantity(len(axes)), plainQuantity(len(axes))
	}
	fillDefaultFields(n, &probe)
	return probe
}

func readSerial(n node, shared claims) *Serial {
	serial := &Serial{Baud: defaultBaud}
	s := n.section("port", "baud")
	s.required("port", func(n node) {
		serial.Port = n.text()
		// The port's own lock does not stop root, and two readers would each
		// get half of the bytes.
		device, _ := filepath.EvalSymlinks(serial.Port)
		if serial.Port != "" {
			n.unique(cmp.Or(device, filepath.Clean(serial.Port)), shared.ports)
		}
	})
	s.optional("baud", func(n node) { serial.Baud = n.positiveInteger(maxBaud) })
	return serial
}

// fillDefaultFields lays out the quantities that name no fields: in text one
// after the other, and in JSON as arrays under their own names.
func fillDefaultFields(n node, probe *Probe) {
	named, column := probe.Time != nil, 0
	var defaulted []string
	for i, q := range []*Quantity{probe.Force, probe.Displacement} {
		if q == nil || q.Fields != nil {
			named = named || q != nil
			continue
		}
		key := []string{"force", "displacement"}[i]
		defaulted = append(defaulted, key)
		for axis := range q.Scale {
			column++
			field := strconv.Itoa(column)
			if probe.Format == "json" {
				field = fmt.Sprintf("%s.%d", key, axis)
			}
			q.Fields = append(q.Fields, field)
		}
	}
	probe.Exact = defaulted != nil && (!named || probe.Format == "json")
	if defaulted != nil && named && probe.Format == "text" {
		n.fail("some fields of this probe are named, so the others cannot be guessed; give the fields of %s", strings.Join(defaulted, " and "))
	}
}

func plainQuantity(axes int) *Quantity {
	return &Quantity{Units: slices.Repeat([]acquire.Unit{{Factor: 1}}, axes), Scale: slices.Repeat([]float64{1}, axes)}
}

// fieldReader reads the keys of one probe that name fields.
type fieldReader struct {
	format  string
	claimed map[string]node
}

func (f fieldReader) readField(n node) string {
	field := n.text()
	if number, err := strconv.Atoi(field); err == nil && f.format == "text" {
		if number < 1 {
			n.fail("the columns of a line count from 1")
		}
		field = strconv.Itoa(number)
	}
	n.unique(field, f.claimed)
	return field
}

// readQuantity is given the SI units of the quantity along and about an axis.
func (f fieldReader) readQuantity(n node, axes []string, along, about string) *Quantity {
	q := plainQuantity(len(axes))
	s := n.section("fields", "unit", "scale")
	if s.misspelt["fields"] {
		q.Fields = []string{}
	}
	s.optional("fields", func(n node) {
		q.Fields = []string{}
		for _, field := range n.list() {
			q.Fields = append(q.Fields, f.readField(field))
		}
		if len(q.Fields) != len(axes) && len(q.Fields) > 0 {
			n.fail("expected one field for each of the rig's axes, %v, but found %d; change this list or axes", axes, len(q.Fields))
		}
	})
	s.optional("unit", func(n node) {
		forEachAxis(n, axes, func(i int, n node) {
			if slices.Contains([]string{"rx", "ry", "rz"}, axes[i]) {
				q.Units[i] = readUnit(n, about, "rx, ry and rz are rotations, so list a unit for each axis: ")
			} else {
				q.Units[i] = readUnit(n, along, "")
			}
		})
	})
	s.optional("scale", func(n node) {
		forEachAxis(n, axes, func(i int, n node) {
			q.Scale[i] = n.number("other than 0", func(v float64) bool { return v != 0 })
		})
	})
	return q
}

// forEachAxis reads one value for all the axes, or a list of one for each.
func forEachAxis(n node, axes []string, read func(axis int, n node)) {
	values := n.list()
	if len(values) == 1 {
		values = slices.Repeat(values, len(axes))
	}
	if len(values) != len(axes) {
		n.fail("expected one value, or one for each of the rig's axes, %v, but found %d", axes, len(values))
		return
	}
	for i, value := range values {
		read(i, value)
	}
}

func readUnit(n node, si, explanation string) (unit acquire.Unit) {
	if symbol := n.text(); symbol != "" {
		var err error
		if unit, err = acquire.ParseUnit(symbol, si); err != nil {
			n.fail("%s%v", explanation, err)
		}
	}
	return unit
}

func (f fieldReader) readTime(n node) *Time {
	t := &Time{Unit: acquire.Unit{SI: "s", Factor: 1}, Clock: "unix"}
	s := n.section("field", "unit", "clock")
	s.required("field", func(n node) { t.Field = f.readField(n) })
	s.optional("unit", func(n node) { t.Unit = readUnit(n, "s", "") })
	s.optional("clock", func(n node) { t.Clock = n.choice("unix", "device") })
	return t
}
