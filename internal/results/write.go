package results

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"example.com/pliant/internal/readable"
)

// Cells is a table as people read it, in which digits follow the errors. Every
// row is as long as the header. The cells are text, not markup.
type Cells struct {
	Header []string   `json:"header"`
	Rows   [][]string `json:"rows"`
	// Statistics has a row for the mean and one for the standard deviation, or none.
	Statistics [][]string `json:"statistics"`
	Notes      []string   `json:"notes"`
}

// Cells returns the table for a page or a terminal.
func (t *Table) Cells() Cells {
	grid := t.grid(layout{
		text: readable.Line,
		time: func(at time.Time) string { return at.Local().Format(time.DateTime) },
		header: func(c column) []string {
			return []string{c.unit.Heading(c.name)}
		},
		value: func(c column, i int) []string {
			switch {
			case math.IsNaN(c.values[i]):
				return []string{"-"}
			case c.cellUnits != nil:
				return []string{c.cellUnits[i].Measurement(c.values[i], c.errors[i])}
			}
			return []string{readable.Measurement(c.values[i]*c.unit.Factor, c.errors[i]*c.unit.Factor)}
		},
		statistics: func(c column, mean, deviation float64) (meanCells, deviationCells []string) {
			if math.IsNaN(mean) {
				return []string{"-"}, []string{"-"}
			}
			meanText, deviationText := c.statisticsText(mean, deviation)
			return []string{meanText}, []string{deviationText}
		},
	})
	end := 1 + len(t.specimens)
	return Cells{Header: grid[0], Rows: grid[1:end], Statistics: grid[end:], Notes: append([]string{}, t.Notes()...)}
}

// WriteText writes the table in aligned columns, and its notes.
func (t *Table) WriteText(w io.Writer) error { return t.Cells().WriteText(w) }

// WriteText writes the cells in aligned columns, and the notes.
func (c Cells) WriteText(w io.Writer) error {
	var text strings.Builder
	aligned := tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	for _, rows := range [][][]string{{c.Header}, c.Rows, c.Statistics} {
		for _, row := range rows {
			fmt.Fprintln(aligned, strings.Join(row, "\t"))
		}
	}
	_ = aligned.Flush() // a strings.Builder cannot fail
	for _, note := range c.Notes {
		fmt.Fprintln(&text, note)
	}
	for line := range strings.Lines(text.String()) {
		if _, err := fmt.Fprintln(w, strings.TrimRight(line, " \n")); err != nil {
			return err
		}
	}
	return nil
}

// WriteCSV writes the table for a spreadsheet. Numbers keep all their digits,
// each error has a column of its own, and no label can be taken for a formula.
func (t *Table) WriteCSV(w io.Writer) error {
	number := func(value float64) string {
		if math.IsNaN(value) {
			return ""
		}
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	// withUnit adds a cell for the unit, in a column whose heading cannot give it.
	withUnit := func(c column, unit string, cells ...string) []string {
		if c.cellUnits == nil {
			return cells
		}
		return append(cells, readable.Cell(unit))
	}
	return csv.NewWriter(w).WriteAll(t.grid(layout{
		text: readable.Cell,
		time: func(at time.Time) string { return at.Local().Format(time.RFC3339) },
		header: func(c column) []string {
			value := readable.Cell(c.unit.Heading(c.name))
			standardError := readable.Cell(c.unit.Heading(c.name + " error"))
			return withUnit(c, c.name+" unit", value, standardError)
		},
		value: func(c column, i int) []string {
			unit := c.unit
			if c.cellUnits != nil {
				unit = c.cellUnits[i]
			}
			return withUnit(c, unit.Symbol, number(c.values[i]*unit.Factor), number(c.errors[i]*unit.Factor))
		},
		statistics: func(c column, mean, deviation float64) (meanCells, deviationCells []string) {
			return withUnit(c, "", number(mean*c.unit.Factor), ""), withUnit(c, "", number(deviation*c.unit.Factor), "")
		},
	}))
}

// layout says how one form of the table writes each kind of cell.
type layout struct {
	text       func(string) string
	time       func(time.Time) string
	header     func(column) []string
	value      func(c column, specimen int) []string
	statistics func(c column, mean, deviation float64) (meanCells, deviationCells []string)
}

// grid returns the header, a row for each specimen, and the statistics if there are any.
func (t *Table) grid(l layout) [][]string {
	hasTimes := t.hasTimes()
	header := []string{"specimen"}
	means := []string{"mean"}
	deviations := []string{"standard deviation"}
	for _, c := range t.columns {
		mean, deviation := c.statistics()
		meanCells, deviationCells := l.statistics(c, mean, deviation)
		header = append(header, l.header(c)...)
		means = append(means, meanCells...)
		deviations = append(deviations, deviationCells...)
	}
	if t.directions != nil {
		header = append(header, "direction")
	}
	header = append(header, "samples", "warnings")
	if hasTimes {
		header = append(header, "time")
	}

	grid := [][]string{header}
	for i, specimen := range t.specimens {
		row := []string{l.text(specimen.Label)}
		for _, c := range t.columns {
			row = append(row, l.value(c, i)...)
		}
		if t.directions != nil {
			row = append(row, l.text(t.directions[i]))
		}
		row = append(row, strconv.Itoa(specimen.Estimate.Samples), l.text(remarks(specimen.Estimate)))
		if !specimen.Time.IsZero() {
			row = append(row, l.time(specimen.Time))
		}
		grid = append(grid, row)
	}
	if t.hasStatistics() {
		grid = append(grid, means, deviations)
	}
	for i, row := range grid {
		grid[i] = append(row, make([]string, len(header)-len(row))...)
	}
	return grid
}
