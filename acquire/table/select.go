package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// Selection says which columns hold forces and which displacements. Each element
// is a name, a number from 1, or several of those between commas; one that equals
// a whole name is that column.
//
// A list that is left empty is made from names such as Fx, Load or Extension.
// If both are empty and the names say nothing, 2n numeric columns, not counting
// time, are n forces and then n displacements.
type Selection struct {
	Force, Displacement []string
}

// Quantity is the force or the displacement in a table, as it stands there.
type Quantity struct {
	// Values has one axis a row and one sample a column.
	Values *mat.Dense
	// Columns describes the source of each axis, for messages.
	Columns []string
	// Units holds the unit that the header declares for each axis, or "".
	Units []string
	// Axes holds the axis that each column's name suggests, or "".
	Axes []string
}

// SelectionError means that a table is sound, but does not have the columns asked for.
type SelectionError struct{ message string }

// Error says what is wrong, and lists the columns.
func (e *SelectionError) Error() string { return e.message }

// Samples returns the selected columns of a table that has one sample a row.
func (t *Table) Samples(selection Selection) (force, displacement Quantity, err error) {
	forces, displacements, err := t.choose(selection)
	if err != nil {
		var labels []string
		for i := range min(len(t.columns), 100) {
			labels = append(labels, t.label(i))
		}
		return force, displacement, &SelectionError{fmt.Sprintf("%s: %v; the columns are %s", t.name, err, strings.Join(labels, ", "))}
	}
	values, err := t.values(slices.Concat(forces, displacements))
	if err != nil {
		return force, displacement, err
	}
	return t.quantity(values, 0, forces), t.quantity(values, len(forces), displacements), nil
}

func (t *Table) quantity(values *mat.Dense, first int, columns []int) Quantity {
	q := Quantity{Values: mat.DenseCopyOf(values.Slice(first, first+len(columns), 0, len(t.rows)))}
	for _, i := range columns {
		q.Columns = append(q.Columns, t.label(i))
		q.Units = append(q.Units, t.columns[i].unit)
		q.Axes = append(q.Axes, recognise(t.columns[i].name).axis)
	}
	return q
}

func (t *Table) choose(selection Selection) (forces, displacements []int, err error) {
	if forces, err = t.resolve(selection.Force); err != nil {
		return nil, nil, err
	}
	if displacements, err = t.resolve(selection.Displacement); err != nil {
		return nil, nil, err
	}
	if forces == nil || displacements == nil {
		if forces, displacements, err = t.guess(forces, displacements); err != nil {
			return nil, nil, err
		}
	}
	if len(forces) != len(displacements) {
		return nil, nil, fmt.Errorf("%d columns of force do not match %d of displacement", len(forces), len(displacements))
	}
	all := slices.Concat(forces, displacements)
	for i, index := range all {
		if slices.Contains(all[:i], index) {
			return nil, nil, fmt.Errorf("column %s is chosen twice", t.label(index))
		}
	}
	return forces, displacements, nil
}

func (t *Table) resolve(arguments []string) (columns []int, err error) {
	for _, argument := range arguments {
		names := []string{argument}
		if len(t.named(argument)) == 0 {
			names = strings.Split(argument, ",")
		}
		for _, name := range names {
			matches := t.named(name)
			number, err := strconv.Atoi(strings.TrimSpace(name))
			switch {
			case len(matches) > 1:
				return nil, fmt.Errorf("%d columns are called %q, so choose one by number", len(matches), name)
			case len(matches) == 1:
				columns = append(columns, matches[0])
			case err == nil && number >= 1 && number <= len(t.columns):
				columns = append(columns, number-1)
			default:
				return nil, fmt.Errorf("there is no column %q", name)
			}
		}
	}
	return columns, nil
}

// named returns the columns that match name most closely: as written, else
// without their unit, else in any case.
func (t *Table) named(name string) (matches []int) {
	name = strings.TrimSpace(name)
	for _, same := range []func(column) bool{
		func(c column) bool { return c.header == name },
		func(c column) bool { return c.name == name },
		func(c column) bool { return strings.EqualFold(c.header, name) || strings.EqualFold(c.name, name) },
	} {
		for i, c := range t.columns {
			if name != "" && same(c) {
				matches = append(matches, i)
			}
		}
		if matches != nil {
			break
		}
	}
	return matches
}
