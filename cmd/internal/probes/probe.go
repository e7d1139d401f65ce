package probes

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"log/slog"
	"regexp"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/device"
	"example.com/pliant/acquire/format"
	"example.com/pliant/acquire/mqtt"
	"example.com/pliant/acquire/serial"
	"example.com/pliant/acquire/stream"
	"example.com/pliant/cmd/internal/broker"
	"example.com/pliant/configs"
)

// Probe is a probe and the name of its port or topic.
type Probe struct {
	*acquire.Probe
	Name string
}

func newProbe(config configs.Probe, axes []string, links Links, logger *slog.Logger) (probe Probe, err error) {
	options := acquire.ProbeOptions{Delay: config.Delay, Advice: fmt.Sprintf("check format (now %s), fields and axes", config.Format)}
	var protocol *acquire.Protocol
	if options.Format, protocol, err = newFormat(config); err != nil {
		return probe, err
	}
	var tap io.Writer
	if links.Tap != nil {
		tap = links.Tap()
	}
	switch port := config.Serial; {
	case port != nil:
		converse(protocol, port)
		probe.Name, options.Transport = port.Port, serial.Transport{Port: port.Port, Baud: port.Baud, Protocol: protocol, ReopenAfter: port.ReopenAfter, Tap: tap}
		options.Advice = fmt.Sprintf("check baud (now %d), format (now %s), fields and axes", port.Baud, config.Format)
	case config.Stdin:
		probe.Name, options.Transport = "stdin", stream.Transport{Reader: links.Stdin, Protocol: protocol}
	default:
		probe.Name, options.Transport = config.MQTT.Topic, mqtt.Transport{Client: broker.ClientOptions(links.MQTT), Topic: config.MQTT.Topic}
	}
	if tap != nil && config.Serial == nil {
		options.Format = tapped{options.Format, tap}
	}
	options.FrameNames = frameNames(config)
	options.Logger = logger.With("probe", probe.Name)

	options.ForceScale, options.ForceCalibration = calibrate(config.Force, config.Rotation, axes)
	options.DisplacementScale, options.DisplacementCalibration = calibrate(config.Displacement, config.Rotation, axes)
	if t := config.Time; t != nil && t.Clock == "device" {
		options.Clock = acquire.DeviceClock(t.Unit.Factor)
	} else if t != nil {
		options.Clock = acquire.UnixClock(t.Unit.Factor)
	}
	probe.Probe, err = acquire.NewProbe(options)
	return probe, err
}

func newFormat(config configs.Probe) (acquire.Format, *acquire.Protocol, error) {
	if driver, found := device.Lookup(config.Format); found {
		d, err := driver.New(*config.Device)
		if err != nil {
			return nil, nil, err
		}
		return d, d.Protocol(), nil
	}
	if config.Format == "json" {
		return format.JSON{Fields: config.Fields(), Exact: config.Exact}, &acquire.Protocol{}, nil
	}
	text := format.Text{Fields: config.Fields(), Exact: config.Exact}
	var err error
	if config.Pattern != "" {
		text.Pattern, err = regexp.Compile(config.Pattern)
	}
	return text, &acquire.Protocol{}, err
}

// converse adds to a protocol what the user has asked to be sent.
func converse(protocol *acquire.Protocol, port *configs.Serial) {
	if port.Init != "" || port.InitDelay > 0 {
		protocol.Start = []acquire.Step{{Wait: port.InitDelay, Send: []byte(port.Init)}}
	}
	if port.Poll != "" {
		protocol.Poll = []byte(port.Poll)
	}
	protocol.PollInterval = cmp.Or(port.PollInterval, protocol.PollInterval)
}

// tapped is a format that copies each frame, and an end of line, to a writer.
type tapped struct {
	acquire.Format
	tap io.Writer
}

func (t tapped) Decode(frame []byte) iter.Seq2[[]float64, error] {
	fmt.Fprintf(t.tap, "%s\n", frame)
	return t.Format.Decode(frame)
}
