// Package probes builds the probes of a rig from its configuration.
package probes

import (
	"io"
	"log/slog"
	"slices"

	"example.com/pliant/acquire"
	"example.com/pliant/configs"
	"example.com/pliant/publish"
)

// Inputs is where a rig's samples come from.
type Inputs struct {
	// Source returns when its context ends, or when standard input does.
	Source acquire.Source
	Units  publish.Units
	// Orientation lists the displacements that are an absolute orientation, if any are.
	Orientation []int
	// CanWait is set if the source loses nothing by waiting for the solver.
	CanWait bool
	// Probes and Pairing are the parts of Source, if any, that have a health to report.
	Probes  []Probe
	Pairing *acquire.Pairing
}

// Links is what probes need from the program around them.
type Links struct {
	MQTT  configs.MQTT
	Stdin io.Reader
	// StdinEnded, if set, is called when there is no more of it.
	StdinEnded func()
	// Tap, if set, returns what is to get a copy of the next probe's raw input.
	Tap func() io.Writer
}

// New builds the probes of a rig. Nothing is opened until the source runs.
func New(config configs.Rig, links Links, logger *slog.Logger) (inputs Inputs, err error) {
	inputs.Units = publish.Units{Force: make([]string, len(config.Axes)), Displacement: make([]string, len(config.Axes))}
	ended := make(chan struct{}, len(config.Probes))
	var streams []acquire.Stream
	for _, settings := range config.Probes {
		probe, err := newProbe(settings, config.Axes, links, logger)
		if err != nil {
			return inputs, err
		}
		inputs.Probes = append(inputs.Probes, probe)
		streams = append(streams, acquire.Stream{
			Name: probe.Name, Source: reportsEnd{probe.Probe, ended},
			Force: place(settings.Force, inputs.Units.Force), Displacement: place(settings.Displacement, inputs.Units.Displacement),
		})
		if q := settings.Displacement; q != nil && q.Orientation != "" {
			inputs.Orientation = []int{
				slices.Index(config.Axes, "rx"), slices.Index(config.Axes, "ry"), slices.Index(config.Axes, "rz"),
			}
		}
	}
	inputs.CanWait = len(streams) == 1 && config.Probes[0].Stdin
	if inputs.Source = streams[0].Source; len(streams) > 1 || !slices.IsSorted(streams[0].Force) {
		inputs.Pairing, err = acquire.NewPairing(acquire.PairingOptions{Streams: streams, Orientation: inputs.Orientation, MaxGap: config.MaxGap})
		inputs.Source = inputs.Pairing
	}
	if err != nil {
		return inputs, err
	}
	inputs.Source = &untilEnded{source: inputs.Source, ended: ended, onEnd: links.StdinEnded}
	return inputs, nil
}

// place enters the units of q, which may be nil, among the rig's, and returns its axes.
func place(q *configs.Quantity, symbols []string) []int {
	if q == nil {
		return nil
	}
	for i, axis := range q.Axes {
		symbols[axis] = q.Units[i].SI
	}
	return q.Axes
}
