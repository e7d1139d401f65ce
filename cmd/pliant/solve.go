package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"example.com/pliant/cmd/internal/chart"
	"example.com/pliant/cmd/internal/display"
	"example.com/pliant/cmd/internal/input"
	"example.com/pliant/publish"
	"example.com/pliant/rig"
)

type solveCommand struct {
	File string `arg:"" optional:"" help:"A table with one sample a row, or - for standard input."`
	X    string `group:"Input" placeholder:"FILE" help:"Instead of a table: the n×m matrix of forces, one sample a column."`
	B    string `group:"Input" placeholder:"FILE" help:"The matrix of displacements to go with --x."`
	input.Flags
	settingFlags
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

// solution is the result for one specimen.
type solution struct {
	message *publish.Message
	// account says for people what was read and what was left out.
	account string
}

func (c *solveCommand) Run(ctx context.Context) error {
	settings, err := c.read()
	if err != nil {
		return err
	}
	if c.Plot != "" {
		c.chart, err = chart.New(c.Plot)
		if err != nil {
			return usageError{err}
		}
	}
	var result *solution
	err = interruptible(ctx, func() error {
		var err error
		result, err = c.solve(ctx, settings)
		return err
	})
	if err != nil {
		return err
	}
	if err := c.print(result); err != nil {
		return err
	}
	if c.chart != nil {
		return c.chart.Save(result.message, settings.NoiseFloor)
	}
	return nil
}

func (c *solveCommand) solve(ctx context.Context, settings rig.Settings) (*solution, error) {
	switch {
	case c.File != "" && c.X == "" && c.B == "":
		return c.solveFile(ctx, c.File, settings)
	case c.File == "" && c.X != "" && c.B != "":
		return c.solveMatrices(ctx, settings)
	}
	return nil, usagef("give either a table, or both --x and --b")
}

func (c *solveCommand) print(result *solution) error {
	if c.JSON {
		_, _ = io.WriteString(os.Stderr, result.account)
		return json.NewEncoder(os.Stdout).Encode(result.message)
	}
	if result.account != "" {
		fmt.Println(result.account)
	}
	display.Estimate(os.Stdout, result.message)
	return nil
}
