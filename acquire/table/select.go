package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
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

type column struct {
	header string // as written, but for padding
	name   string // without its unit
	unit   string
	// numeric columns mostly hold numbers, and labels mostly words or nothing.
	numeric, labels bool
}

type columns []column

// label names a column for people.
func (t columns) label(index int) string {
	if header := t[index].header; header != "" {
		return fmt.Sprintf("%d %q", index+1, header)
	}
	return strconv.Itoa(index + 1)
}

// SelectionError means that a table is sound, but does not have the columns asked for.
type SelectionError struct{ message string }

// Error says what is wrong, and lists the columns.
func (e *SelectionError) Error() string { return e.message }

func (t columns) selectionError(file string, cause error) error {
	var labels []string
	for i := range min(len(t), 100) {
		labels = append(labels, t.label(i))
	}
	return &SelectionError{fmt.Sprintf("%s: %v; the columns are %s", file, cause, strings.Join(labels, ", "))}
}

// chooseTime returns the column of that name or, given none, the first that looks like a time.
func (t columns) chooseTime(name string, taken []int) ([]int, error) {
	if name != "" {
		found, err := t.resolve([]string{name})
		if err == nil && len(found) != 1 {
			err = fmt.Errorf("the time is one column, not %d", len(found))
		}
		return found, err
	}
	for i, c := range t {
		if c.numeric && recognise(c.name).role == clock && !slices.Contains(taken, i) {
			return []int{i}, nil
		}
	}
	return nil, nil
}

func (t columns) choose(selection Selection) (forces, displacements []int, err error) {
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

func (t columns) resolve(arguments []string) (found []int, err error) {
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
				found = append(found, matches[0])
			case err == nil && number >= 1 && number <= len(t):
				found = append(found, number-1)
			case len(t.under(name)) > 0:
				found = append(found, t.under(name)...)
			default:
				return nil, fmt.Errorf("there is no column %q", name)
			}
		}
	}
	return found, nil
}

// named returns the columns that match name most closely: as written, else
// without their unit, else in any case.
func (t columns) named(name string) (matches []int) {
	name = strings.TrimSpace(name)
	for _, same := range []func(column) bool{
		func(c column) bool { return c.header == name },
		func(c column) bool { return c.name == name },
		func(c column) bool { return strings.EqualFold(c.header, name) || strings.EqualFold(c.name, name) },
	} {
		for i, c := range t {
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

// under returns the columns that come from one array or object of JSON.
func (t columns) under(path string) (found []int) {
	for i, c := range t {
		if c.numeric && strings.HasPrefix(c.header, strings.TrimSpace(path)+".") {
			found = append(found, i)
		}
	}
	return found
}
