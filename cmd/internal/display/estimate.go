// Package display writes estimates and progress for people.
package display

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/pliant/publish"
)

// maxPrinted is the size beyond which a matrix is no use on a terminal.
const maxPrinted = 12

// Estimate writes a report on one estimate.
func Estimate(w io.Writer, m *publish.Message) {
	fmt.Fprintf(w, "%s; %s.\n", Count(m.Samples, "sample"), Coverage(m))
	if m.Rank > 0 {
		fmt.Fprintf(w, "The fit misses %.3g %% of the displacement (a relative error of %.6g).\n", 100*m.RelativeError, m.RelativeError)
	}
	if m.ConstraintActive {
		fmt.Fprintln(w, "Plain least squares would not have been passive; this is the best fit that is.")
	}
	if m.CharacteristicLength > 0 {
		fmt.Fprintf(w, "Torques are weighed against forces at a characteristic length of %g m.\n", m.CharacteristicLength)
	}
	if n := len(m.Compliance); n > maxPrinted {
		fmt.Fprintf(w, "\nThe compliance is %d×%d, with a norm of %.6g; use --json to get it.\n", n, n, m.Norm)
	} else {
		compliance(w, m)
		stiffness(w, m)
		offset(w, m)
		pushes(w, m)
	}
	for _, warning := range m.Warnings {
		fmt.Fprintf(w, "\nWarning (%s): %s.\n", warning.Code, warning.Message)
	}
}

// Coverage says how much of the compliance was measured.
func Coverage(m *publish.Message) string {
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

// Direction writes a unit vector as the axes that it is made of, such as 0.80 x − 0.60 y.
func Direction(axes []string, vector []float64) string {
	var text string
	for i, v := range vector {
		switch {
		case math.Abs(v) >= 0.995:
			return axes[i]
		case v >= 0.05:
			text += fmt.Sprintf(" + %.2f %s", v, axes[i])
		case v <= -0.05:
			text += fmt.Sprintf(" − %.2f %s", -v, axes[i])
		}
	}
	return strings.TrimSpace(strings.TrimPrefix(text, " +"))
}

func fixed(si []string, special map[string]Unit) (units []Unit) {
	for _, symbol := range si {
		unit, found := special[symbol]
		if !found {
			unit = Unit{symbol, 1}
		}
		units = append(units, unit)
	}
	return units
}

func compliance(w io.Writer, m *publish.Message) {
	rows := Displacements(m.Units.Displacement, func(i int) float64 { return m.Compliance[i][i] })
	measured, note := m.Measured(), ""
	if slices.Contains(measured, false) {
		note = "\nA column in brackets was not measured: its axis does not lie among the directions pushed."
	}
	matrix(w, "Compliance%s ± standard error: displacement (row) per force (column)"+note, m.Axes, rows, fixed(m.Units.Force, nil),
		func(i, j int, factor float64) string {
			text := fmt.Sprintf("%#.5g", factor*m.Compliance[i][j])
			switch {
			case !measured[j]:
				return "(" + text + ")"
			case m.StandardError != nil && m.StandardError[i][j] != nil:
				return fmt.Sprintf("%s ± %.2g", text, factor**m.StandardError[i][j])
			}
			return text
		})
}

func stiffness(w io.Writer, m *publish.Message) {
	if m.Stiffness == nil {
		return
	}
	columns := fixed(m.Units.Displacement, map[string]Unit{"m": {"mm", 1e3}})
	rows := Forces(m.Units.Force, func(i int) float64 { return m.Stiffness[i][i] / columns[i].Factor })
	matrix(w, "Stiffness%s: force (row) per displacement (column)", m.Axes, rows, columns,
		func(i, j int, factor float64) string { return fmt.Sprintf("%#.5g", factor*m.Stiffness[i][j]) })
}

// matrix puts the unit in the title if all entries share one, and otherwise beside each axis.
func matrix(w io.Writer, title string, axes []string, rows, columns []Unit, cell func(i, j int, factor float64) string) {
	unit, label := "", Unit.Label
	if isOne := func(units []Unit) bool { return len(slices.Compact(slices.Clone(units))) == 1 }; isOne(rows) && isOne(columns) {
		if rows[0].Symbol == "" && columns[0].Symbol == "" {
			unit = ", in the units of the input,"
		} else if rows[0].Symbol != "" && columns[0].Symbol != "" {
			unit, label = " in "+rows[0].Symbol+"/"+columns[0].Symbol, func(_ Unit, name string) string { return name }
		}
	}
	fmt.Fprintln(w, "\n"+strings.Replace(fmt.Sprintf(title, unit), ",:", ":", 1))
	aligned := tabwriter.NewWriter(w, 0, 0, 3, ' ', tabwriter.AlignRight)
	for j, axis := range axes {
		fmt.Fprintf(aligned, "\t%s", label(columns[j], axis))
	}
	for i, axis := range axes {
		fmt.Fprintf(aligned, "\t\n%s", label(rows[i], axis))
		for j := range axes {
			fmt.Fprintf(aligned, "\t%s", cell(i, j, rows[i].Factor/columns[j].Factor))
		}
	}
	fmt.Fprint(aligned, "\t\n")
	_ = aligned.Flush()
}

func offset(w io.Writer, m *publish.Message) {
	if m.Offset == nil {
		return
	}
	var parts []string
	for i, unit := range Displacements(m.Units.Displacement, func(i int) float64 { return m.Offset[i] }) {
		parts = append(parts, strings.TrimSpace(fmt.Sprintf("%s = %.5g %s", m.Axes[i], m.Offset[i]*unit.Factor, unit.Symbol)))
	}
	fmt.Fprintf(w, "\nDisplacement at zero force: %s\n", strings.Join(parts, ", "))
}

// ExcitationUnit returns the symbol of the excitation, or "". Torques count as forces there.
func ExcitationUnit(m *publish.Message) string {
	if slices.Contains(m.Units.Force, "") {
		return ""
	}
	if m.CharacteristicLength > 0 {
		return "N"
	}
	return m.Units.Force[0]
}

func pushes(w io.Writer, m *publish.Message) {
	fmt.Fprintln(w, "\nRMS force along each principal direction")
	aligned := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	for i, direction := range m.Directions {
		verdict := "pushed"
		if i >= m.Rank {
			verdict = "dropped"
		}
		fmt.Fprintf(aligned, "   %s\t%.5g %s\t%s\n", verdict, m.Excitation[i], ExcitationUnit(m), Direction(m.Axes, direction))
	}
	_ = aligned.Flush()
	if 0 < m.Rank && m.Rank < len(m.Directions) {
		fmt.Fprintf(w, "To measure more, push along %s.\n", Direction(m.Axes, m.Directions[m.Rank]))
	}
}
