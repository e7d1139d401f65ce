package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/table"
	"example.com/pliant/cmd/internal/chart"
	"example.com/pliant/cmd/internal/display"
	"example.com/pliant/cmd/internal/rig"
	"example.com/pliant/configs"
	"example.com/pliant/estimator"
	"example.com/pliant/publish"
	"example.com/pliant/publish/record"
)

// maxFileAxes keeps A, and the solver's copies of it, within a few gigabytes.
const maxFileAxes = 4096

type solveCommand struct {
	File string `arg:"" optional:"" help:"A table with one sample a row, or - for standard input."`
	X    string `group:"Input" placeholder:"FILE" help:"Instead of a table: the n×m matrix of forces, one sample a column."`
	B    string `group:"Input" placeholder:"FILE" help:"The matrix of displacements to go with --x."`
	tableFlags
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
	case c.Force != nil || c.Displacement != nil || c.Decimal != "auto" || c.SkipDamaged:
		return usagef("--force, --displacement, --decimal and --skip-damaged are for a table, and do not go with --x and --b")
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

func (c *solveCommand) pose(p *problem, name string, m meaning) error {
	if len(m.axes) > maxFileAxes {
		return fmt.Errorf("%s: %d axes are more than the limit of %d; are rows and columns swapped?", name, len(m.axes), maxFileAxes)
	}
	p.config, p.units = configs.DefaultRig(filepath.Base(name)), m.units
	p.config.Axes = m.axes
	return c.apply(&p.config, false)
}

// readTable keeps only a summary, so a file may be of any length.
func (c *solveCommand) readTable(p *problem) error {
	file, err := openInput(c.File)
	if err != nil {
		return err
	}
	defer file.Close()
	name, source := displayName(c.File), bufio.NewReader(file)
	if record.IsRecording(source) {
		return usagef("%s is a recording; give it to pliant replay", name)
	}
	samples, err := c.open(name, source, table.Options{})
	if err != nil {
		return err
	}
	if err := c.pose(p, name, samples.meaning); err != nil {
		return err
	}
	var summary estimator.Summary
	for sample, err := range samples.all() {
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
	samples.account(report)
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
	x, err := readMatrix(c.X)
	if err != nil {
		return err
	}
	b, err := readMatrix(c.B)
	if err != nil {
		return err
	}
	n, samples := x.Dims()
	if rows, cols := b.Dims(); rows != n || cols != samples {
		return fmt.Errorf("%s is %d×%d, but %s is %d×%d; both need one axis a row and one sample a column", c.X, n, samples, c.B, rows, cols)
	}
	m, err := c.interpret(displayName(c.X), make([]table.Column, n), make([]table.Column, n))
	if err != nil {
		return err
	}
	for i := range n {
		floats.Scale(m.force[i], x.RawRowView(i))
		floats.Scale(m.displacement[i], b.RawRowView(i))
	}
	for j := 0; c.chart != nil && j < samples; j++ {
		c.chart.Add(acquire.Sample{Force: mat.Col(nil, j, x), Displacement: mat.Col(nil, j, b)})
	}
	p.solve = func(ctx context.Context, options estimator.Options) (*estimator.Result, error) {
		return estimator.Solve(ctx, x, b, options)
	}
	return c.pose(p, displayName(c.X), m)
}

func readMatrix(path string) (*mat.Dense, error) {
	file, err := openInput(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := table.Read(displayName(path), file)
	if err != nil {
		return nil, err
	}
	return content.Matrix()
}
