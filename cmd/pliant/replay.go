package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"example.com/pliant/cmd/internal/display"
	"example.com/pliant/cmd/internal/input"
	"example.com/pliant/cmd/internal/rig"
	"example.com/pliant/configs"
	"example.com/pliant/publish"
	"example.com/pliant/publish/record"
)

type replayCommand struct {
	Files []string `arg:"" name:"file" help:"A table (- for standard input), or the files or the directory of a recording."`

	Window           *int           `group:"Window" placeholder:"N" help:"The samples in the window (default: 1000, or as recorded)."`
	MaxAge           *time.Duration `group:"Window" placeholder:"DURATION" help:"Drop samples that are this much older than the newest."`
	ContactThreshold *float64       `group:"Window" placeholder:"FORCE" help:"Keep samples with less force than this, in N, out of the window."`

	input.Flags
	estimatorFlags
}

func (*replayCommand) Help() string {
	return `Each estimate is one line of JSON, as the daemon would publish it. A recording
gives the estimates that were published, unless a flag changes its settings.

Examples:

	pliant replay test.csv --window 200 --offset fit
	pliant replay recordings
	pliant replay recordings/bench-*.csv --window 5000 --noise-floor 0.2`
}

func (c *replayCommand) Run(ctx context.Context) error {
	paths, err := c.paths()
	if err != nil {
		return err
	}
	out := json.NewEncoder(os.Stdout)
	replay := &rig.Replay{
		Adjust: func(config *configs.Rig) error { return c.adjust(config, true) },
		Emit:   func(m *publish.Message) error { return out.Encode(m) },
	}
	return interruptible(ctx, func() error {
		for _, path := range paths {
			if err := c.play(ctx, path, replay, len(paths) == 1); errors.Is(err, record.ErrTorn) {
				fmt.Fprintf(os.Stderr, "pliant: %v, which is left out\n", err)
			} else if err != nil {
				return err
			}
		}
		if replay.Withheld > 0 {
			fmt.Fprintf(os.Stderr, "pliant: left out %s, which rest on samples that these files lack\n", display.Count(replay.Withheld, "estimate"))
		}
		return nil
	})
}

// paths puts the files of a recording in place of its directory.
func (c *replayCommand) paths() (paths []string, err error) {
	for _, path := range c.Files {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			paths = append(paths, path)
			continue
		}
		files, err := record.List(path)
		if err == nil && len(files) == 0 {
			err = fmt.Errorf("%s holds no recording", path)
		}
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			paths = append(paths, file.Path)
		}
	}
	return paths, nil
}

func (c *replayCommand) play(ctx context.Context, path string, replay *rig.Replay, alone bool) error {
	file, err := input.OpenFile(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if alone && !file.IsRecording() {
		return c.playTable(ctx, file, replay.Emit)
	}
	if c.AnyGiven() {
		return usagef("a recording has its own columns and units, so the flags under Input do not apply; give one table at a time")
	}
	recording, err := record.NewReader(file.Name, file.Reader)
	if err != nil {
		return err
	}
	return replay.Play(ctx, file.Name, recording)
}

func (c *replayCommand) adjust(config *configs.Rig, isRecording bool) error {
	switch most := configs.MaxWindow(len(config.Axes)); {
	case c.Window != nil && (*c.Window < 1 || *c.Window > most):
		return usagef("--window must be from 1 to %d", most)
	case c.MaxAge != nil && *c.MaxAge <= 0:
		return usagef("--max-age must be more than 0")
	case c.ContactThreshold != nil && !(*c.ContactThreshold >= 0 && *c.ContactThreshold <= math.MaxFloat64):
		return usagef("--contact-threshold must be a force of at least 0")
	case c.Window != nil || c.MaxAge != nil:
		config.Window = configs.Window{}
	}
	override(&config.Window.Samples, c.Window)
	override(&config.Window.MaxAge, c.MaxAge)
	override(&config.ContactThreshold, c.ContactThreshold)
	return c.apply(config, isRecording)
}

func (c *replayCommand) playTable(ctx context.Context, file *input.File, emit func(*publish.Message) error) error {
	times := input.TimesIfPresent
	if c.MaxAge != nil {
		times = input.TimesRequired
	}
	samples, err := c.Read(file, times)
	if err != nil {
		return err
	}
	defer samples.Close()
	name := samples.Name
	config := configs.DefaultRig(filepath.Base(name))
	if config.Axes = samples.Axes; len(config.Axes) > configs.MaxAxes {
		return fmt.Errorf("%s: a window has at most %d axes, not %d", name, configs.MaxAxes, len(config.Axes))
	}
	if err := c.adjust(&config, false); err != nil {
		return err
	}
	engine, err := rig.NewEngine(config, samples.Units, nil)
	if err != nil {
		return err
	}
	var stopwatch rig.Stopwatch
	for sample, err := range samples.Samples() {
		if err != nil {
			return err
		}
		if err := engine.Step(ctx, sample, stopwatch.Advance(sample.Time), emit); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	samples.Account(os.Stderr)
	return nil
}
