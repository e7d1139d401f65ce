package main

import (
	"context"
	"fmt"
	"iter"
	"os"
	"strings"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/display"
	"example.com/pliant/cmd/internal/input"
	"example.com/pliant/publish"
	"example.com/pliant/rig"
)

// maxFileAxes keeps A, and the solver's copies of it, within a few gigabytes.
const maxFileAxes = 4096

func (c *solveCommand) solveFile(ctx context.Context, path string, settings rig.Settings) (*solution, error) {
	source, err := c.Open(path, input.TimesIfReadable)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	if err := c.checkAxes(source.Name, source.Axes, settings); err != nil {
		return nil, err
	}
	message, err := c.fit(ctx, engineOptions(source, settings), source.Samples())
	if err != nil {
		return nil, err
	}
	var account strings.Builder
	source.Account(&account)
	return &solution{message: message, account: account.String()}, nil
}

func (c *solveCommand) checkAxes(name string, axes []string, settings rig.Settings) error {
	if len(axes) > maxFileAxes {
		return fmt.Errorf("%s: %d axes are more than the limit of %d; are rows and columns swapped?",
			name, len(axes), maxFileAxes)
	}
	return c.check(settings, axes)
}

// fit takes all the samples through one engine, which keeps only summaries, so
// that there may be any number of them.
func (c *solveCommand) fit(
	ctx context.Context, options rig.EngineOptions, samples iter.Seq2[acquire.Sample, error],
) (*publish.Message, error) {
	progress, done := display.Progress(os.Stderr)
	defer done()
	options.KeepAll = true
	options.Progress = progress
	options.Report = func(outcome rig.Outcome) { reportTare(options.Name, outcome) }
	engine, err := rig.NewEngine(options)
	if err != nil {
		return nil, usageError{err}
	}
	count := 0
	for sample, err := range samples {
		if err != nil {
			return nil, err
		}
		count++
		if err := engine.Add(sample); err != nil {
			return nil, fmt.Errorf("%s: sample %d, in SI: %w", options.Name, count, err)
		}
		if c.chart != nil {
			c.chart.Add(sample)
		}
	}
	engine.Flush()
	if engine.Len() == 0 {
		return nil, fmt.Errorf("%s: the settings leave out all %d samples", options.Name, count)
	}
	message, err := engine.Estimate(ctx)
	if err != nil {
		return nil, err
	}
	message.Timestamp = float64(time.Now().UnixMilli()) / 1000
	return message, nil
}
