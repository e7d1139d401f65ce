package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/table"
	"example.com/pliant/publish"
)

// inputFlags say where the measurements in a file are, and what they mean.
type inputFlags struct {
	File              string   `arg:"" optional:"" help:"A table with one sample a row, or - for standard input."`
	X                 string   `group:"Input" placeholder:"FILE" help:"Instead of a table: the n×m matrix of forces, one sample a column."`
	B                 string   `group:"Input" placeholder:"FILE" help:"The matrix of displacements to go with --x."`
	Force             []string `group:"Input" sep:"none" placeholder:"COLUMNS" help:"The force columns, by name or by number from 1."`
	Displacement      []string `group:"Input" sep:"none" placeholder:"COLUMNS" help:"The displacement columns."`
	ForceUnit         []string `group:"Input" placeholder:"UNIT" help:"One unit, or one for each axis. It overrides the header's."`
	DisplacementUnit  []string `group:"Input" placeholder:"UNIT" help:"Likewise for displacement."`
	ForceScale        string   `group:"Input" placeholder:"FACTOR,..." help:"One factor, or one for each axis. Use -1 if the sensor reports the reaction."`
	DisplacementScale string   `group:"Input" placeholder:"FACTOR,..." help:"Likewise for displacement."`
}

// measurements are X and B, in SI wherever a unit was declared.
type measurements struct {
	name  string
	x, b  *mat.Dense
	axes  []string
	units publish.Units
}

func (f *inputFlags) read(m *measurements) (err error) {
	var force, displacement table.Quantity
	switch {
	case f.File != "" && f.X == "" && f.B == "":
		m.name = displayName(f.File)
		force, displacement, err = f.readTable()
	case f.File != "" || f.X == "" || f.B == "":
		err = usagef("give either a table, or both --x and --b")
	case f.Force != nil || f.Displacement != nil:
		err = usagef("--force and --displacement choose the columns of a table, and do not go with --x and --b")
	default:
		m.name = displayName(f.X)
		force, displacement, err = f.readMatrices()
	}
	if err != nil {
		return err
	}
	m.x, m.b, m.axes = force.Values, displacement.Values, nameAxes(force, displacement)
	if m.units.Force, err = (conversion{m.name, "force", f.ForceUnit, split(f.ForceScale)}).apply(force, "N", "N·m"); err != nil {
		return err
	}
	m.units.Displacement, err = conversion{m.name, "displacement", f.DisplacementUnit, split(f.DisplacementScale)}.apply(displacement, "m", "rad")
	return err
}

// split reads a list of numbers. The flag parser would take a negative one for a flag.
func split(list string) []string { return strings.Fields(strings.ReplaceAll(list, ",", " ")) }

func displayName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return path
}

func openTable(path string) (*table.Table, error) {
	if path == "-" {
		return table.Read(displayName(path), os.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	return table.Read(path, file)
}

func (f *inputFlags) readTable() (force, displacement table.Quantity, err error) {
	file, err := openTable(f.File)
	if err != nil {
		return force, displacement, err
	}
	force, displacement, err = file.Samples(table.Selection{Force: f.Force, Displacement: f.Displacement})
	if errors.As(err, new(*table.SelectionError)) {
		err = usagef("%w; choose among them with --force and --displacement", err)
	}
	return force, displacement, err
}

func (f *inputFlags) readMatrices() (force, displacement table.Quantity, err error) {
	if force.Values, err = readMatrix(f.X); err != nil {
		return force, displacement, err
	}
	if displacement.Values, err = readMatrix(f.B); err != nil {
		return force, displacement, err
	}
	n, m := force.Values.Dims()
	if rows, cols := displacement.Values.Dims(); rows != n || cols != m {
		err = fmt.Errorf("%s is %d×%d, but %s is %d×%d; both need one axis a row and one sample a column", f.X, n, m, f.B, rows, cols)
	}
	return force, displacement, err
}

func readMatrix(path string) (*mat.Dense, error) {
	file, err := openTable(path)
	if err != nil {
		return nil, err
	}
	return file.Matrix()
}

// nameAxes goes by the names of the columns if those tell the axes apart.
func nameAxes(force, displacement table.Quantity) []string {
	n, _ := force.Values.Dims()
	for _, axes := range [][]string{force.Axes, displacement.Axes} {
		if distinct := slices.Compact(slices.Sorted(slices.Values(axes))); len(distinct) == n && distinct[0] != "" {
			return axes
		}
	}
	if n <= 3 {
		return []string{"x", "y", "z"}[:n]
	}
	axes := make([]string, n)
	for i := range axes {
		axes[i] = strconv.Itoa(i + 1)
	}
	return axes
}

// conversion is what the flags say about one quantity.
type conversion struct {
	file, quantity string
	units, scales  []string
}

// apply converts q in place, and returns the SI symbol of each axis, or "".
func (c conversion) apply(q table.Quantity, si ...string) (symbols []string, err error) {
	n, _ := q.Values.Dims()
	for flag, count := range map[string]int{"unit": len(c.units), "scale": len(c.scales)} {
		if count > 1 && count != n {
			return nil, usagef("--%s-%s needs one value, or one for each of the %d axes, not %d", c.quantity, flag, n, count)
		}
	}
	for i := range n {
		unit := acquire.Unit{Factor: 1}
		if len(c.units) > 0 {
			if unit, err = acquire.ParseUnit(c.units[i%len(c.units)], si...); err != nil {
				return nil, usagef("--%s-unit: %w", c.quantity, err)
			}
		} else if q.Units != nil && q.Units[i] != "" {
			if unit, err = acquire.ParseUnit(q.Units[i], si...); err != nil {
				return nil, usagef("%s: column %s: %w; if it does hold a %s, set --%[4]s-unit, and --%[4]s-scale if need be",
					c.file, q.Columns[i], err, c.quantity)
			}
		}
		if len(c.scales) > 0 {
			text := c.scales[i%len(c.scales)]
			scale, err := strconv.ParseFloat(text, 64)
			if err != nil || scale == 0 || !(math.Abs(scale) <= math.MaxFloat64) {
				return nil, usagef("--%s-scale must be a finite number other than 0, not %q", c.quantity, text)
			}
			unit.Factor *= scale
		}
		floats.Scale(unit.Factor, q.Values.RawRowView(i))
		symbols = append(symbols, unit.SI)
	}
	return symbols, nil
}
