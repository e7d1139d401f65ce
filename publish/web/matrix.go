package web

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/pliant/internal/readable"
	"example.com/pliant/internal/results"
	"example.com/pliant/publish"
)

// matrixView is A as a table.
type matrixView struct {
	Caption string `json:"caption"`
	// RowUnits and ColumnUnits are empty if the caption gives the unit of every cell.
	RowUnits    []string `json:"row_units"`
	ColumnUnits []string `json:"column_units"`
	Cells       [][]cell `json:"cells"`
	Note        string   `json:"note"`
}

type cell struct {
	Value    string `json:"value"`
	Error    string `json:"error"`
	Measured bool   `json:"measured"`
	// Heat runs from -1 to 1. Each block of like units has its own scale.
	Heat float64 `json:"heat"`
}

func describeMatrix(m *publish.Message, groups []group) matrixView {
	groupOf := make([]group, len(m.Axes))
	for _, g := range groups {
		for _, i := range g.Axes {
			groupOf[i] = g
		}
	}
	v := matrixView{Caption: "Displacement (row) per force (column)", RowUnits: []string{}, ColumnUnits: []string{}}
	if len(groups) == 1 && groups[0].Unit.Symbol != "" {
		v.Caption += " in " + groups[0].Unit.Symbol
	}
	v.Caption += ", with standard errors"

	measured := m.Measured()
	for i, row := range m.Compliance {
		force, displacement := results.UnitsOf(m.Subject, i)
		unit := readable.Prefixed(displacement, groupOf[i].Largest)
		if len(groups) > 1 {
			v.RowUnits = append(v.RowUnits, unit.Symbol)
			v.ColumnUnits = append(v.ColumnUnits, "per "+cmp.Or(force, "unit"))
		}
		cells := make([]cell, len(row))
		for j, value := range row {
			scale := math.Sqrt(groupOf[i].Largest) * math.Sqrt(groupOf[j].Largest)
			cells[j].Measured = measured[j]
			if scale > 0 {
				cells[j].Heat = max(-1, min(value/scale, 1))
			}
			if m.StandardError != nil && m.StandardError[i][j] != nil {
				// An error far below the block's scale is only rounding, and would fill the cell with digits.
				standardError := max(*m.StandardError[i][j], 1e-5*scale)
				cells[j].Value, cells[j].Error = readable.MeasurementParts(value*unit.Factor, standardError*unit.Factor)
			} else {
				cells[j].Value, _ = readable.MeasurementParts(value*unit.Factor, scale*unit.Factor/100)
			}
		}
		v.Cells = append(v.Cells, cells)
	}

	var notes []string
	if slices.Contains(measured, false) {
		notes = append(notes, "A hatched column has not been pushed along by itself.",
			"Its values only complete the matrix.")
	}
	if m.ConstraintActive {
		notes = append(notes, "Plain least squares would not have been passive; this is the best fit that is.")
	}
	v.Note = strings.Join(notes, " ")
	return v
}
