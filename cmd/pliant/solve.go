package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/chart"
	"example.com/pliant/cmd/internal/display"
	"example.com/pliant/cmd/internal/input"
	"example.com/pliant/cmd/internal/rig"
	"example.com/pliant/configs"
	"example.com/pliant/estimator"
	"example.com/pliant/publish"
)

// maxFileAxes keeps A, and the solver's copies of it, within a few gigabytes.
const maxFileAxes = 4096

type solveCommand struct {
	File string `arg:"" optional:"" help:"A table with one sample a row, or - for standard input."`
	X    string `group:"Input" placeholder:"FILE" help:"Instead of a table: the n×m matrix of forces, one sample a column."`
	B    string `group:"Input" placeholder:"FILE" help:"The matrix of displacements to go with --x."`
	input.Flags
	estimatorFlags
	JSON bool   `name:"json" help:"Print the message that the daemon would publish."`
	Plot string `placeholder:"FILE" help:"Also draw the fit and the excitation, as .png or .svg."`

	chart *chart.Chart
}

func (*solveCommand) Help() string {
	return `A table may be CSV, as testing machines and spreadsheets export it, or JSON Lines.
The report says which columns, units and rows were used.

Examples:

	pliant solve test.csv
	pliant solve test.csv --force Load --displacement Extension --offset fit
	pliant solve arm.csv --force Fx,Fy,Fz --displacement X,Y,Z --plot fit.png
	pliant solve --x forces.txt --b displacements.txt --json`
}

// problem is a file that has been read.
type problem struct {
	config configs.Rig
	units  publish.Units
	solve  func(context.Context, estimator.Options) (*estimator.Result, error)
}

func (c *solveCommand) Run(ctx context.Context) (err error) {
	read := c.readMatrices
	switch {
	case c.File != "" && c.X == "" && c.B == "":
		read = c.readTable
	case c.File != "" || c.X == "" || c.B == "":
		return usagef("give either a table, or both --x and --b")
	}
	if c.Plot != "" {
		if c.chart, err = chart.New(c.Plot); err != nil {
			return usageError{err}
		}
	}
	var p problem
	if err := interruptible(ctx, func() error { return read(&p) }); err != nil {
		return err
	}

	var done func()
	options := rig.EstimatorOptions(p.config)
	options.Progress, done = display.Progress(os.Stderr)
	result, err := p.solve(ctx, options)
	if done(); err != nil {
		return err
	}
	message := publish.NewMessage(rig.NewSubject(p.config, p.units), uint64(result.Samples), time.Now(), result)
	if c.JSON {
		err = json.NewEncoder(os.Stdout).Encode(message)
	} else {
		display.Estimate(os.Stdout, message)
	}
	if err == nil && c.chart != nil {
		err = c.chart.Save(message, options.NoiseFloor)
	}
	return err
}

func (c *solveCommand) pose(p *problem, name string, axes []string, units publish.Units) error {
	if len(axes) > maxFileAxes {
		return fmt.Errorf("%s: %d axes are more than the limit of %d; are rows and columns swapped?", name, len(axes), maxFileAxes)
	}
	p.config, p.units = configs.DefaultRig(filepath.Base(name)), units
	p.config.Axes = axes
	return c.apply(&p.config, false)
}

// readTable keeps only a summary, so a file may be of any length.
func (c *solveCommand) readTable(p *problem) error {
	samples, err := c.Open(c.File, input.TimesIfReadable)
	if err != nil {
		return err
	}
	defer samples.Close()
	name := samples.Name
	if err := c.pose(p, name, samples.Axes, samples.Units); err != nil {
		return err
	}
	var summary estimator.Summary
	for sample, err := range samples.Samples() {
		if err != nil {
			return err
		}
		if err := summary.Append(sample.Force, sample.Displacement); err != nil {
			return fmt.Errorf("%s: sample %d, in SI: %w", name, summary.Len()+1, err)
		}
		if c.chart != nil {
			c.chart.Add(sample)
		}
	}
	report, gap := io.Writer(os.Stdout), "\n"
	if c.JSON {
		report, gap = os.Stderr, ""
	}
	samples.Account(report)
	fmt.Fprint(report, gap)
	p.solve = func(ctx context.Context, options estimator.Options) (*estimator.Result, error) {
		solver, err := estimator.NewSolver(options)
		if err != nil {
			return nil, err
		}
		return solver.Solve(ctx, &summary)
	}
	return nil
}

func (c *solveCommand) readMatrices(p *problem) error {
	m, err := c.ReadMatrices(c.X, c.B)
	if err != nil {
		return err
	}
	_, samples := m.X.Dims()
	for j := 0; c.chart != nil && j < samples; j++ {
		c.chart.Add(acquire.Sample{Force: mat.Col(nil, j, m.X), Displacement: mat.Col(nil, j, m.B)})
	}
	p.solve = func(ctx context.Context, options estimator.Options) (*estimator.Result, error) {
		return estimator.Solve(ctx, m.X, m.B, options)
	}
	return c.pose(p, m.Name, m.Axes, m.Units)
}
