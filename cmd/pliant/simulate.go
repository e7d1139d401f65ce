package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"example.com/pliant/cmd/internal/broker"
	"example.com/pliant/cmd/internal/player"
	"example.com/pliant/configs"
)

type simulateCommand struct {
	Device   string        `arg:"" enum:"${formats}" help:"One of ${enum}."`
	Link     string        `xor:"place" placeholder:"PATH" help:"Play on a pseudo-terminal, and make this a link to it."`
	Topic    string        `xor:"place" help:"Play on this MQTT topic."`
	Broker   string        `default:"tcp://127.0.0.1:1883" placeholder:"URL" help:"The broker for a topic (default: ${default})."`
	Axes     []string      `placeholder:"AXIS" help:"Those of x,y,z,rx,ry,rz to push along (default: x,y,z, or z for a gauge or an indicator)."`
	Rate     float64       `default:"100" help:"Readings a second, for text and JSON. A driver's emulator has its own."`
	Duration time.Duration `help:"Stop after this long, instead of at Ctrl-C."`
}

func (*simulateCommand) Help() string {
	return `It prints the port or the topic on which it plays: by default, a topic for JSON and
a pseudo-terminal for the rest. All simulators with the same axes measure one
specimen under one load, so any force can be paired with any displacement.

Examples:

	pliant simulate text --link /tmp/arduino
	pliant simulate robotiq-ft300 --link /tmp/ft300
	pliant simulate ros2-pose --topic ros/pose`
}

func (c *simulateCommand) Run(ctx context.Context) error {
	if c.Axes == nil {
		c.Axes = player.DefaultAxes(c.Device)
	}
	p, err := player.New(c.Device, c.Axes, c.Rate)
	if err != nil {
		return usageError{err}
	}
	if c.Link == "" {
		c.Topic = cmp.Or(c.Topic, player.DefaultTopic(c.Device))
	}
	port, place, err := c.open(p)
	if err != nil {
		return err
	}
	defer port.Close()
	if c.Link != "" {
		defer os.Remove(c.Link) //nolint:errcheck // the next run would replace it
	}
	fmt.Println(place)
	fmt.Fprintf(os.Stderr, "Playing %s on %s, pushing along %s. Press Ctrl-C to stop.\n", c.Device, place, strings.Join(c.Axes, ", "))

	if c.Duration > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, c.Duration)
		defer cancel()
	}
	if err := p.Play(ctx, port); ctx.Err() == nil {
		return err
	}
	return nil
}

func (c *simulateCommand) open(p *player.Player) (port io.ReadWriteCloser, place string, err error) {
	if c.Topic != "" {
		// The loader knows what a URL and a topic may be.
		config, err := configs.Parse("flags", fmt.Appendf(nil, "{mqtt: {broker: %s, prefix: %s}, rigs: {name: a, probes: {stdin: true}}}",
			strconv.Quote(c.Broker), strconv.Quote(c.Topic)))
		if err != nil {
			return nil, "", usagef("--broker needs a URL such as tcp://127.0.0.1:1883, and --topic a topic without wildcards")
		}
		client := broker.ClientOptions(config.MQTT)
		client.SetConnectionNotificationHandler(player.ReportConnection(os.Stderr))
		return player.OpenTopic(client, c.Topic, p.Protocol()), c.Topic, nil
	}
	if port, place, err = player.OpenTerminal(); err != nil || c.Link == "" {
		return port, place, err
	}
	if old, _ := os.Readlink(c.Link); strings.HasPrefix(old, "/dev/pts/") || strings.HasPrefix(old, "/dev/ttys") {
		_ = os.Remove(c.Link) // left by a simulator that was killed
	}
	if err := os.Symlink(place, c.Link); err != nil {
		port.Close()
		return nil, "", err
	}
	return port, c.Link, nil
}
