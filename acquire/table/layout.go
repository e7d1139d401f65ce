package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/pliant/acquire/table/internal/column"
	"example.com/pliant/acquire/table/internal/number"
)

// headRows is how many rows that look like data are enough to judge a table by.
const headRows = 500

// fewestCounted keeps a first sample such as 0,0 or 1,1 from passing for a number of samples.
const fewestCounted = 10

var errNoNumbers = errors.New("found no rows of numbers")

// layout is what the first lines of a delimited table show.
type layout struct {
	splitter splitter
	heading  heading
	columns  []column.Column
	// width counts the columns that are cells. One more holds a serial monitor's stamps.
	width int
	// firstLine is that of the data.
	firstLine int
	// hasLabels is set if the first column mostly holds words, or nothing.
	hasLabels bool
	// title is the last line above the table that names a specimen, or "".
	title string
	// isFollowed is set if another table begins within the first lines.
	isFollowed bool
	labVIEW    *labVIEW
}

// readLayout looks at the next lines of a file, which follow the previous table if there was one.
func readLayout(source *lines, previous *layout, rules textRules) (*layout, error) {
	var t *layout
	var rows []row
	if previous == nil {
		t, rows = beginFile(source, rules)
	} else {
		t, rows = previous.beginNext(source)
	}
	if err := source.err(); err != nil {
		return nil, err
	}
	rows = withoutCounts(rows)
	var above []row
	if !rules.strict || t.labVIEW != nil {
		above, rows = t.firstTable(rows, previous != nil)
	}
	shape := surveyShape(rows)
	if shape.numeric == 0 {
		return nil, fmt.Errorf("%s: %w", source.name, errNoNumbers)
	}
	if shape.runsAlongRows(rows) {
		return nil, fmt.Errorf("%s: each quantity seems to have a row, with the samples side by side; "+
			"transpose the table, so that each has a column", source.name)
	}
	first := shape.findData(rows)
	if early := slices.IndexFunc(rows[:first], isAllNumbers); early >= 0 && len(above) > 0 {
		first = early // below the heading, bare numbers are data, though some columns are still empty
	}
	above = slices.Concat(above, rows[:first])
	t.firstLine = rows[first].line
	t.hasLabels = shape.hasLabels
	t.title = findTitle(above)
	if err := t.nameColumns(above, shape, previous); err != nil {
		return nil, source.errorf(t.heading.tooShort.line, "%w", err)
	}
	t.gatherValues(withoutComments(rows[first:]), shape)
	if t.labVIEW != nil {
		t.labVIEW.complete(t.columns, above)
	}
	return t, nil
}

// beginFile finds how the lines of a file are split, and returns its first rows.
func beginFile(source *lines, rules textRules) (t *layout, rows []row) {
	head := peekHead(source)
	t = &layout{labVIEW: findLabVIEW(head)}
	if t.labVIEW != nil {
		t.splitter = t.labVIEW.delimiter
	} else {
		t.splitter = chooseSplitter(head, rules.numbered)
	}
	for _, l := range head {
		if r := t.splitter.split(l); len(r.cells) > 0 && !r.remark {
			rows = append(rows, r)
		}
	}
	return t, rows
}

// beginNext returns the first rows of the table after t, which is written alike. It
// looks no further than that table, since a file may hold hundreds of short ones.
func (t *layout) beginNext(source *lines) (next *layout, rows []row) {
	next = &layout{splitter: t.splitter}
	if t.labVIEW != nil {
		next.labVIEW = &labVIEW{delimiter: t.labVIEW.delimiter, notation: t.labVIEW.notation}
	}
	rows, next.isFollowed = next.peekSection(source, headRows)
	return next, rows
}

// withoutCounts drops the row in which a logger gives the number of samples in each
// channel. It stands in the heading, farther from the data than their rows are from each other.
func withoutCounts(rows []row) []row {
	i := slices.IndexFunc(rows, isAllNumbers)
	if i < 1 || i+2 >= len(rows) {
		return rows
	}
	cells := slices.DeleteFunc(slices.Clone(rows[i].cells), func(cell string) bool { return cell == "" })
	count, err := strconv.Atoi(cells[0])
	isCount := err == nil && count >= fewestCounted && len(slices.Compact(cells)) == 1
	isApart := rows[i+1].line-rows[i].line > rows[i+2].line-rows[i+1].line
	if !isCount || !isApart {
		return rows
	}
	return slices.Delete(rows, i, i+1)
}

func isAllNumbers(r row) bool {
	return !r.comment && r.count(number.Is) >= 2 && r.count(isWord) == 0
}

func peekHead(source *lines) (head []line) {
	for withDigits := 0; withDigits < headRows; {
		next, found := source.peek(len(head))
		if !found {
			break
		}
		head = append(head, next)
		if strings.ContainsAny(next.text, "0123456789") {
			withDigits++
		}
	}
	return head
}

func (t *layout) nameColumns(above []row, shape shape, previous *layout) error {
	if labelled, ok := t.splitter.(capture); ok && labelled.labels != nil {
		t.columns = make([]column.Column, len(labelled.labels))
		labelled.name(t.columns)
		t.width = len(t.columns)
		return nil
	}
	t.heading = findHeading(above, t.splitter, len(shape.dense), shape.numeric)
	if t.heading.tooShort.cells != nil {
		return fmt.Errorf("the header names %d columns, but the rows have %d; decimal commas need another delimiter",
			len(t.heading.tooShort.cells), len(shape.dense))
	}
	// A table with no more than a title has the columns of the one before it.
	lacksNames := t.heading.names.cells == nil || isTitle(t.heading.names)
	if lacksNames && previous != nil && previous.width == len(shape.dense) {
		t.heading = previous.heading
	}
	t.columns = t.heading.columns(len(shape.dense))
	t.width = len(t.columns)
	return nil
}

// cell returns the text of a column, which may be that of the stamps.
func (t *layout) cell(r row, index int) string {
	if index == t.width {
		return r.stamp
	}
	return r.cell(index)
}

// gatherValues notes what the first rows hold in each column.
func (t *layout) gatherValues(rows []row, shape shape) {
	if rows[0].stamp != "" {
		t.columns = append(t.columns, column.New("time of arrival"))
	}
	for i := range t.columns {
		c := &t.columns[i]
		c.Dense = i < len(shape.dense) && shape.dense[i]
		c.Dates = !c.Dense && number.IsTime(t.cell(rows[0], i))
		var clock number.Clock
		for place, r := range rows {
			value, isNumber := number.Approximate(t.cell(r, i))
			if c.Dates {
				value, isNumber = clock.Read(t.cell(r, i))
			}
			if isNumber && !math.IsNaN(value) {
				c.Add(place, value)
			}
			if c.Unit == "" {
				c.Unit = r.units[i]
			}
		}
		// Some gauges print the unit as a column of its own.
		if unit := rows[0].cell(i + 1); c.Dense && c.Unit == "" && len(rows) > 1 && column.IsUnit(unit) {
			if 2*countRows(rows, func(r row) bool { return r.cell(i+1) == unit }) > len(rows) {
				c.Unit = unit
			}
		}
	}
}

func countRows(rows []row, passes func(row) bool) (count int) {
	for _, r := range rows {
		if passes(r) {
			count++
		}
	}
	return count
}
