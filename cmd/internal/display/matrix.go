package display

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/pliant/internal/readable"
	"example.com/pliant/publish"
)

// Matrix is a matrix as people read it. Digits follow the errors.
type Matrix struct {
	Title string
	// Note explains the cells that are in brackets, if any are.
	Note string
	// Header and each row begin with the cell that names the row.
	Header []string
	Rows   [][]string
}

// Matrices returns the compliance and, if it is known, the stiffness. It returns
// none for one axis, where the stiffness says it all, or for too many to read.
func Matrices(m *publish.Message) []Matrix {
	if len(m.Axes) == 1 || len(m.Axes) > maxPrinted {
		return nil
	}
	matrices := []Matrix{complianceMatrix(m)}
	if m.Stiffness != nil {
		matrices = append(matrices, stiffnessMatrix(m))
	}
	return matrices
}

func complianceMatrix(m *publish.Message) Matrix {
	rows := unitsFor(m.Units.Displacement, func(i int) float64 { return m.Compliance[i][i] })
	columns := unitsFor(m.Units.Force, func(int) float64 { return 1 })
	measured := m.Measured()
	matrix := newMatrix("Compliance", "displacement (row) per force (column)", m.Axes, rows, columns,
		func(i, j int, factor float64) string {
			value := factor * m.Compliance[i][j]
			if !measured[j] {
				return "(" + readable.Number(value, 3) + ")"
			}
			if m.StandardError == nil || m.StandardError[i][j] == nil {
				return readable.Measurement(value, math.NaN())
			}
			return readable.Measurement(value, factor**m.StandardError[i][j])
		})
	if slices.Contains(measured, false) {
		matrix.Note = "A column in brackets was not measured: its axis does not lie among the directions pushed."
	}
	return matrix
}

func stiffnessMatrix(m *publish.Message) Matrix {
	columns := unitsFor(m.Units.Displacement, func(i int) float64 {
		if m.Units.Displacement[i] == "m" {
			return 1e-3
		}
		return 1
	})
	rows := unitsFor(m.Units.Force, func(i int) float64 { return max(m.Stiffness[i][i]/columns[i].Factor, 1) })
	return newMatrix("Stiffness", "force (row) per displacement (column)", m.Axes, rows, columns,
		func(i, j int, factor float64) string {
			standardError := math.NaN()
			if m.StiffnessError != nil {
				standardError = factor * m.StiffnessError[i][j]
			}
			return readable.Measurement(factor*m.Stiffness[i][j], standardError)
		})
}

// unitsFor returns a unit for each axis. Axes of one kind share that which suits
// the greatest of their sizes.
func unitsFor(si []string, size func(axis int) float64) (units []readable.Unit) {
	greatest := map[string]float64{}
	for axis, symbol := range si {
		greatest[symbol] = max(greatest[symbol], math.Abs(size(axis)))
	}
	for _, symbol := range si {
		units = append(units, readable.Prefixed(symbol, greatest[symbol]))
	}
	return units
}

// newMatrix puts the unit in the title if all entries share one, and otherwise beside each axis.
func newMatrix(
	name, layout string, axes []string, rows, columns []readable.Unit, cell func(i, j int, factor float64) string,
) Matrix {
	areAlike := func(units []readable.Unit) bool {
		return units[0].Symbol != "" && len(slices.Compact(slices.Clone(units))) == 1
	}
	label := readable.Unit.Heading
	if areAlike(rows) && areAlike(columns) {
		name += " in " + rows[0].Symbol + "/" + columns[0].Symbol
		label = func(_ readable.Unit, axis string) string { return axis }
	}
	matrix := Matrix{Title: name + " ± standard error: " + layout, Header: []string{""}}
	for i, axis := range axes {
		matrix.Header = append(matrix.Header, label(columns[i], axis))
		row := []string{label(rows[i], axis)}
		for j := range axes {
			row = append(row, cell(i, j, rows[i].Factor/columns[j].Factor))
		}
		matrix.Rows = append(matrix.Rows, row)
	}
	return matrix
}

func (m Matrix) write(w io.Writer) {
	fmt.Fprintln(w, "\n"+m.Title)
	if m.Note != "" {
		fmt.Fprintln(w, m.Note)
	}
	aligned := tabwriter.NewWriter(w, 0, 0, 3, ' ', tabwriter.AlignRight)
	for _, row := range append([][]string{m.Header}, m.Rows...) {
		fmt.Fprintln(aligned, strings.Join(row, "\t")+"\t")
	}
	_ = aligned.Flush()
}
