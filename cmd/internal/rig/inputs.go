package rig

import (
	"fmt"
	"log/slog"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/format"
	"example.com/pliant/acquire/mqtt"
	"example.com/pliant/acquire/serial"
	"example.com/pliant/cmd/internal/broker"
	"example.com/pliant/configs"
	"example.com/pliant/publish"
)

// Inputs is where a rig's samples come from.
type Inputs struct {
	Source acquire.Source
	Units  publish.Units
	// Probes and Pairing are the parts of Source, if any, that have a health to report.
	Probes  []Probe
	Pairing *acquire.Pairing
}

// Probe is a probe and the name of its port or topic.
type Probe struct {
	*acquire.Probe
	Name string
}

// NewInputs builds the probes of a rig. Nothing is opened until the source runs.
func NewInputs(config configs.Rig, brokers configs.MQTT, logger *slog.Logger) (inputs Inputs, err error) {
	var force, displacement acquire.Source
	for _, settings := range config.Probes {
		probe, err := newProbe(settings, brokers, logger)
		if err != nil {
			return inputs, err
		}
		inputs.Probes = append(inputs.Probes, probe)
		if settings.Force != nil {
			force, inputs.Units.Force = probe.Probe, symbols(settings.Force)
		}
		if settings.Displacement != nil {
			displacement, inputs.Units.Displacement = probe.Probe, symbols(settings.Displacement)
		}
	}
	inputs.Source = force
	if force != displacement {
		inputs.Pairing = acquire.Pair(force, displacement)
		inputs.Source = inputs.Pairing
	}
	return inputs, nil
}

func newProbe(config configs.Probe, brokers configs.MQTT, logger *slog.Logger) (probe Probe, err error) {
	options := acquire.ProbeOptions{Advice: fmt.Sprintf("check format (now %s), fields and axes", config.Format)}
	if port := config.Serial; port != nil {
		probe.Name, options.Transport = port.Port, serial.Transport{Port: port.Port, Baud: port.Baud}
		options.Advice = fmt.Sprintf("check baud (now %d), format (now %s), fields and axes", port.Baud, config.Format)
	} else {
		probe.Name = config.MQTT.Topic
		options.Transport = mqtt.Transport{Client: broker.ClientOptions(brokers), Topic: probe.Name}
	}
	options.Logger = logger.With("probe", probe.Name)

	var fields []string
	if q := config.Force; q != nil {
		fields, options.ForceScale = append(fields, q.Fields...), factors(q)
	}
	if q := config.Displacement; q != nil {
		fields, options.DisplacementScale = append(fields, q.Fields...), factors(q)
	}
	if t := config.Time; t != nil {
		fields, options.Clock = append(fields, t.Field), acquire.UnixClock(t.Unit.Factor)
		if t.Clock == "device" {
			options.Clock = acquire.DeviceClock(t.Unit.Factor)
		}
	}
	options.Format = format.Text{Fields: fields, Exact: config.Exact}
	if config.Format == "json" {
		options.Format = format.JSON{Fields: fields, Exact: config.Exact}
	}
	probe.Probe, err = acquire.NewProbe(options)
	return probe, err
}

func factors(q *configs.Quantity) (all []float64) {
	for i, unit := range q.Units {
		all = append(all, q.Scale[i]*unit.Factor)
	}
	return all
}

func symbols(q *configs.Quantity) (all []string) {
	for _, unit := range q.Units {
		all = append(all, unit.SI)
	}
	return all
}
