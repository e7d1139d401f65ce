package main

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"time"

	"example.com/pliant/cmd/internal/display"
	"example.com/pliant/cmd/internal/rig"
	"example.com/pliant/configs"
	"example.com/pliant/estimator"
	"example.com/pliant/publish"
)

type solveCommand struct {
	inputFlags
	estimatorFlags
	JSON bool `name:"json" help:"Print the message that the daemon would publish."`
}

type estimatorFlags struct {
	Method        string  `group:"Estimator" enum:"min-norm,cardano,fgm,anfgm" default:"min-norm" help:"One of ${enum}. The last two are for comparison only."`
	Symmetric     bool    `group:"Estimator" help:"Also require the compliance to be symmetric."`
	RankTolerance float64 `group:"Estimator" default:"1e-8" help:"Drop a force direction that is at most this times the strongest."`
	NoiseFloor    float64 `group:"Estimator" placeholder:"FORCE" help:"Drop a force direction whose RMS force is at most this, in N."`
	Offset        string  `group:"Estimator" enum:"none,fit" default:"none" help:"With fit, the model is displacement = A · force + c."`
}

func (f estimatorFlags) options() (estimator.Options, error) {
	options := rig.EstimatorOptions(configs.Estimator{
		Method: f.Method, Symmetric: f.Symmetric, FitOffset: f.Offset == "fit", RankTolerance: f.RankTolerance, NoiseFloor: f.NoiseFloor,
	})
	if _, err := estimator.NewSolver(options); err != nil {
		return options, usageError{err}
	}
	return options, nil
}

func (c *solveCommand) Run(ctx context.Context) error {
	options, err := c.options()
	if err != nil {
		return err
	}
	// Reading may wait on standard input for ever, and must not outlast Ctrl-C.
	var input measurements
	read := make(chan error, 1)
	go func() { read <- c.read(&input) }()
	select {
	case err = <-read:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil {
		return err
	}

	var done func()
	options.Progress, done = display.Progress(os.Stderr)
	result, err := estimator.Solve(ctx, input.x, input.b, options)
	done()
	if err != nil {
		return err
	}
	subject := publish.Subject{Rig: filepath.Base(input.name), Axes: input.axes, Units: input.units}
	message := publish.NewMessage(subject, uint64(result.Samples), time.Now(), result)
	if c.JSON {
		return json.NewEncoder(os.Stdout).Encode(message)
	}
	display.Estimate(os.Stdout, message)
	return nil
}
