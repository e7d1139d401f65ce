package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/daemon"
	"example.com/pliant/cmd/internal/display"
	"example.com/pliant/cmd/internal/rig"
	"example.com/pliant/configs"
)

// shownReadings is how many readings of each probe are enough to judge it by.
const shownReadings = 5

type checkCommand struct {
	configFlag
	Probe   bool          `help:"Also open each probe and show what it decodes, in SI units."`
	Timeout time.Duration `default:"5s" help:"How long to wait for the probes."`
}

func (c *checkCommand) Run(ctx context.Context) (err error) {
	config, err := c.load()
	if err != nil {
		return err
	}
	fmt.Printf("%s is valid\n", c.Config)
	usesMQTT := false
	for _, r := range config.Rigs {
		fmt.Printf("%s: axes %s; %s; publishes on %s/%s/estimate\n",
			r.Name, strings.Join(r.Axes, ", "), display.Count(len(r.Probes), "probe"), config.MQTT.Prefix, r.Name)
		for _, probe := range r.Probes {
			usesMQTT = usesMQTT || probe.MQTT != nil
		}
	}
	if !c.Probe {
		return nil
	}

	logger := newLogger(os.Stderr, slog.LevelWarn)
	if usesMQTT {
		stop, err := daemon.EnsureBroker(&config.MQTT, brokerAdvice, logger)
		if err != nil {
			return err
		}
		defer stop() //nolint:errcheck // the verdict on the probes is what matters
	}
	return c.tryProbes(ctx, config, logger)
}

func (c *checkCommand) tryProbes(ctx context.Context, config *configs.Config, logger *slog.Logger) error {
	var names []string
	var probes []rig.Probe
	for _, r := range config.Rigs {
		inputs, err := rig.NewInputs(r, config.MQTT, logger.With("rig", r.Name))
		if err != nil {
			return err
		}
		for _, probe := range inputs.Probes {
			names, probes = append(names, r.Name+": "+probe.Name), append(probes, probe)
		}
	}
	failures := make([]error, len(probes))
	var running sync.WaitGroup
	for i, probe := range probes {
		running.Go(func() { failures[i] = c.tryProbe(ctx, names[i], probe.Probe) })
	}
	running.Wait()
	return errors.Join(failures...)
}

func (c *checkCommand) tryProbe(ctx context.Context, name string, probe *acquire.Probe) error {
	ctx, enough := context.WithTimeout(ctx, c.Timeout)
	defer enough()
	shown := 0
	probe.Run(ctx, func(sample acquire.Sample) {
		if shown++; shown > shownReadings {
			return
		}
		line := name + ": " + sample.Time.Format("2006-01-02 15:04:05.000")
		if len(sample.Force) > 0 {
			line += fmt.Sprintf(" force %.6g", sample.Force)
		}
		if len(sample.Displacement) > 0 {
			line += fmt.Sprintf(" displacement %.6g", sample.Displacement)
		}
		fmt.Println(line)
		if shown == shownReadings {
			enough()
		}
	})
	switch rejected := probe.Status().Rejected; {
	case shown > 0:
		return nil
	case len(rejected) > 0:
		return fmt.Errorf("%s: input arrived but none of it decoded; check baud, format, fields and axes", name)
	default:
		return fmt.Errorf("%s: nothing arrived in %v", name, c.Timeout)
	}
}
