package main

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/table"
	"example.com/pliant/publish"
)

// meaning is how the numbers in a file become samples.
type meaning struct {
	axes                []string
	units               publish.Units
	force, displacement []float64 // factors to SI
}

func (f *tableFlags) interpret(file string, force, displacement []table.Column) (m meaning, err error) {
	if m.axes = f.Axes; m.axes == nil {
		m.axes = nameAxes(force, displacement)
	} else if len(slices.Compact(slices.Sorted(slices.Values(m.axes)))) != len(force) || len(m.axes) != len(force) {
		return m, usagef("--axes needs %d different names, one for each axis", len(force))
	}
	if m.force, m.units.Force, err = (conversion{file, "force", f.ForceUnit, f.ForceScale}).factors(force, "N", "N·m"); err != nil {
		return m, err
	}
	m.displacement, m.units.Displacement, err = conversion{file, "displacement", f.DisplacementUnit, f.DisplacementScale}.factors(displacement, "m", "rad")
	return m, err
}

// nameAxes goes by the names of the columns if those tell the axes apart.
func nameAxes(force, displacement []table.Column) []string {
	axes := make([]string, len(force))
	for _, columns := range [][]table.Column{force, displacement} {
		for i, c := range columns {
			axes[i] = c.Axis
		}
		if distinct := slices.Compact(slices.Sorted(slices.Values(axes))); len(distinct) == len(axes) && distinct[0] != "" {
			return axes
		}
	}
	if len(axes) <= 3 {
		return []string{"x", "y", "z"}[:len(axes)]
	}
	for i := range axes {
		axes[i] = strconv.Itoa(i + 1)
	}
	return axes
}

// conversion is what the flags say about one quantity.
type conversion struct {
	file, quantity string
	units          []string
	scales         string // a list, since the flag parser would take a negative number for a flag
}

// factors returns, for each column, what takes it to SI and its symbol there, or "".
func (c conversion) factors(columns []table.Column, si ...string) (factors []float64, symbols []string, err error) {
	scales := strings.Fields(strings.ReplaceAll(c.scales, ",", " "))
	for flag, count := range map[string]int{"unit": len(c.units), "scale": len(scales)} {
		if count > 1 && count != len(columns) {
			return nil, nil, usagef("--%s-%s needs one value, or one for each of the %d axes, not %d", c.quantity, flag, len(columns), count)
		}
	}
	for i, column := range columns {
		unit := acquire.Unit{Factor: 1}
		if len(c.units) > 0 {
			if unit, err = acquire.ParseUnit(c.units[i%len(c.units)], si...); err != nil {
				return nil, nil, usagef("--%s-unit: %w", c.quantity, err)
			}
		} else if column.Unit != "" {
			if unit, err = acquire.ParseUnit(column.Unit, si...); err != nil {
				return nil, nil, usagef("%s: column %s: %w; if it does hold a %s, set --%[4]s-unit, and --%[4]s-scale if need be",
					c.file, column.Label, err, c.quantity)
			}
		}
		if len(scales) > 0 {
			text := scales[i%len(scales)]
			scale, err := strconv.ParseFloat(text, 64)
			if err != nil || scale == 0 || !(math.Abs(scale) <= math.MaxFloat64) {
				return nil, nil, usagef("--%s-scale must be a finite number other than 0, not %q", c.quantity, text)
			}
			unit.Factor *= scale
		}
		factors, symbols = append(factors, unit.Factor), append(symbols, unit.SI)
	}
	return factors, symbols, nil
}
