// Package display writes estimates and progress for people.
package display

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/pliant/publish"
)

// maxPrinted is the size beyond which a matrix is no use on a terminal.
const maxPrinted = 12

// Estimate writes a report on one estimate.
func Estimate(w io.Writer, m *publish.Message) {
	n := len(m.Compliance)
	fmt.Fprintf(w, "%s; %s\n", Count(m.Samples, "sample"), excitation(m))
	if n <= maxPrinted {
		matrices(w, m)
	} else {
		fmt.Fprintf(w, "\nThe compliance is %d×%d; use --json to get it.\n", n, n)
	}

	fmt.Fprintln(w)
	facts := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(facts, "Relative error\t%.6g\n", m.RelativeError)
	fmt.Fprintf(facts, "Norm\t%.6g\n", m.Norm)
	fmt.Fprintf(facts, "Rank\t%d, and %d for the symmetric part\n", m.Rank, m.SymmetricRank)
	constraint, solver := "inactive", "converged"
	if m.ConstraintActive {
		constraint = "active: least squares alone would not have been passive"
	}
	if !m.Converged {
		solver = "NOT converged"
	}
	fmt.Fprintf(facts, "Constraint\t%s\n", constraint)
	fmt.Fprintf(facts, "Solver\t%s after %s, at an optimality of %.2g\n", solver, Count(m.Iterations, "iteration"), m.Optimality)
	_ = facts.Flush()
	for _, warning := range m.Warnings {
		fmt.Fprintf(w, "\nWarning (%s): %s.\n", warning.Code, warning.Message)
	}
}

// excitation says how much of the compliance was measured.
func excitation(m *publish.Message) string {
	switch n := len(m.Compliance); m.Rank {
	case n:
		return "every direction was pushed"
	case 0:
		return "no direction was pushed, so nothing was measured"
	default:
		return fmt.Sprintf("%d of %d directions pushed, and the rest of the matrix is a completion, not a measurement", m.Rank, n)
	}
}

// Count writes a number and a noun to match.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func matrices(w io.Writer, m *publish.Message) {
	force, displacement := m.Units.Force, m.Units.Displacement
	table(w, "Compliance"+in(displacement, force)+": displacement (row) per force (column)", m.Axes, m.Axes, cells(m.Compliance))
	if m.StandardError != nil {
		var rows [][]string
		for _, row := range m.StandardError {
			texts := slices.Repeat([]string{"-"}, len(row))
			for j, value := range row {
				if value != nil {
					texts[j] = fmt.Sprintf("%.2g", *value)
				}
			}
			rows = append(rows, texts)
		}
		table(w, "Standard error", m.Axes, m.Axes, rows)
	}
	if m.Stiffness != nil {
		table(w, "Stiffness"+in(force, displacement), m.Axes, m.Axes, cells(m.Stiffness))
	}
	if m.Offset != nil {
		table(w, "Offset"+in(displacement), []string{""}, m.Axes, cells([][]float64{m.Offset}))
	}

	var labels []string
	var rows [][]string
	for i, direction := range m.Directions {
		labels = append(labels, "pushed")
		if i >= m.Rank {
			labels[i] = "dropped"
		}
		var row []string
		for _, v := range direction {
			row = append(row, fmt.Sprintf("%.3f", v))
		}
		rows = append(rows, append(row, fmt.Sprintf("%.3g", m.Excitation[i])))
	}
	table(w, "Force directions, with the RMS force"+in(force)+" along each", labels, append(slices.Clone(m.Axes), "force"), rows)
}

// in names the unit of a quantity, or of a quotient of two, if all are declared.
func in(quantities ...[]string) string {
	var symbols []string
	for _, units := range quantities {
		if slices.Contains(units, "") {
			return ""
		}
		symbols = append(symbols, units[0])
	}
	if slices.ContainsFunc(quantities, func(units []string) bool { return len(slices.Compact(slices.Clone(units))) > 1 }) {
		return " in SI units"
	}
	return " in " + strings.Join(symbols, "/")
}

func cells(matrix [][]float64) (rows [][]string) {
	for _, row := range matrix {
		var texts []string
		for _, v := range row {
			texts = append(texts, fmt.Sprintf("%#.5g", v))
		}
		rows = append(rows, texts)
	}
	return rows
}

func table(w io.Writer, title string, rowNames, columnNames []string, rows [][]string) {
	fmt.Fprintf(w, "\n%s\n", title)
	aligned := tabwriter.NewWriter(w, 0, 0, 3, ' ', tabwriter.AlignRight)
	fmt.Fprintf(aligned, "\t%s\t\n", strings.Join(columnNames, "\t"))
	for i, row := range rows {
		fmt.Fprintf(aligned, "%s\t%s\t\n", rowNames[i], strings.Join(row, "\t"))
	}
	_ = aligned.Flush()
}
