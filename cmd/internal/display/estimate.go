// Package display writes estimates and progress for people.
package display

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/pliant/internal/readable"
	"example.com/pliant/internal/results"
	"example.com/pliant/publish"
)

// maxPrinted is the size beyond which a matrix is no use on a terminal.
const maxPrinted = 12

// Estimate writes a report on one estimate: the stiffness first, then what lies
// behind it, and last the reasons to doubt it.
func Estimate(w io.Writer, m *publish.Message) {
	isSmall := len(m.Compliance) <= maxPrinted
	if isSmall {
		writeResponses(w, m)
	}
	for _, sentence := range Summary(m) {
		fmt.Fprintln(w, sentence)
	}
	if isSmall {
		for _, matrix := range Matrices(m) {
			matrix.write(w)
		}
		writePushes(w, m)
	} else {
		fmt.Fprintf(
			w,
			"\nThe compliance is %d×%[1]d, with a norm of %.6g; use --json to get it.\n",
			len(m.Compliance),
			m.Norm,
		)
	}
	Warnings(w, m, "")
	budget(w, m)
}

// Warnings writes each warning as a paragraph, after a prefix that may name the specimen.
func Warnings(w io.Writer, m *publish.Message, prefix string) {
	for _, warning := range m.Warnings {
		fmt.Fprintf(w, "\n%sWarning (%s): %s.\n", prefix, warning.Code, warning.Message)
	}
}

// Responses returns the stiffnesses worth stating: along each axis if all were
// measured, and otherwise along each direction that was pushed.
func Responses(m *publish.Message) []results.Response {
	if m.Rank < len(m.Axes) || m.Rank == 1 {
		return results.Pushed(m)
	}
	var responses []results.Response
	for axis := range m.Axes {
		response, _ := results.AlongAxis(m, axis)
		responses = append(responses, response)
	}
	return responses
}

func writeResponses(w io.Writer, m *publish.Message) {
	responses := Responses(m)
	if len(responses) == 0 {
		return
	}
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, r := range responses {
		name := "Stiffness"
		if len(m.Axes) > 1 {
			name += " " + r.Direction
		}
		fmt.Fprintf(aligned, "%s:\t%s\t(compliance %s)\n", name, r.StiffnessText(), r.ComplianceText())
	}
	_ = aligned.Flush()
	if m.Stiffness != nil && len(m.Axes) > 1 {
		fmt.Fprintln(
			w,
			"Each is for a push that leaves the other axes free, unlike the diagonal of the stiffness matrix.",
		)
	}
	if !m.Usable {
		fmt.Fprintln(w, "Do not rely on this before reading the warnings below.")
	}
	fmt.Fprintln(w)
}

// Summary returns the sentences that say what an estimate rests on, and how well it fits.
func Summary(m *publish.Message) []string {
	sentences := []string{fmt.Sprintf("%s; %s.", readable.Count(m.Samples, "sample"), coverage(m))}
	add := func(format string, args ...any) { sentences = append(sentences, fmt.Sprintf(format, args...)) }
	if m.Rank > 0 {
		add(
			"The fit misses %s of the displacement (a relative error of %.6g).",
			readable.Percent(m.RelativeError),
			m.RelativeError,
		)
	}
	if slices.Contains(m.Units.Force, "") || slices.Contains(m.Units.Displacement, "") {
		add(
			"Figures are in the units of the input, which does not state them all; --force-unit and --displacement-unit do.",
		)
	}
	if m.ConstraintActive {
		add("Plain least squares would not have been passive; this is the best fit that is.")
	}
	if m.CharacteristicLength > 0 {
		add("Torques are weighed against forces at a characteristic length of %g m.", m.CharacteristicLength)
	}
	if m.Offset != nil && len(m.Axes) <= maxPrinted {
		add("The displacement at zero force is %s.", byAxis(m, m.Offset, ""))
	}
	return append(sentences, corrections(m)...)
}

func coverage(m *publish.Message) string {
	switch n := len(m.Compliance); {
	case m.Rank == 0:
		return "no direction was pushed, so nothing was measured"
	case n == 1:
		return "one axis"
	case m.Rank == n:
		return "every direction was pushed"
	default:
		return fmt.Sprintf(
			"%d of %d directions pushed, and the rest of the matrix is a completion, not a measurement",
			m.Rank,
			n,
		)
	}
}

// corrections says what each correction that is on did.
func corrections(m *publish.Message) (sentences []string) {
	add := func(format string, args ...any) { sentences = append(sentences, fmt.Sprintf(format, args...)) }
	c := m.Corrections
	if c.Outliers != nil {
		add("Outliers rejected: %d.", *c.Outliers)
	}
	if c.Restarts != nil {
		add("Restarts after a change: %d.", *c.Restarts)
	}
	if c.Lag != nil {
		late := "force"
		if *c.Lag < 0 {
			late = "displacement"
		}
		add("A lag was taken out: the %s was %s ms late.", late, readable.Number(1e3*max(*c.Lag, -*c.Lag), 3))
	}
	if c.Drift != nil {
		add("A drift was taken out: %s.", byAxis(m, c.Drift, "/s"))
	}
	if c.Smoothing != nil {
		add("Both quantities were smoothed over %g s.", *c.Smoothing)
	}
	if c.RigCompliance != nil {
		add("The rig's own compliance was subtracted.")
	}
	return sentences
}

// byAxis writes a displacement for each axis, with something such as "/s" after each unit.
func byAxis(m *publish.Message, values []float64, per string) string {
	var parts []string
	for i, unit := range unitsFor(m.Units.Displacement, func(i int) float64 { return values[i] }) {
		text := unit.Number(values[i], 4) + per
		if len(m.Axes) > 1 {
			text += " " + readable.Axis(m.Axes[i])
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, ", ")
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

func writePushes(w io.Writer, m *publish.Message) {
	if len(m.Axes) == 1 {
		return
	}
	fmt.Fprintln(w, "\nRMS force along each principal direction")
	unit := readable.Unit{Symbol: ExcitationUnit(m), Factor: 1}
	aligned := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	for i, direction := range m.Directions {
		verdict := "pushed"
		if i >= m.Rank {
			verdict = "dropped"
		}
		fmt.Fprintf(
			aligned,
			"   %s\t%s\t%s\n",
			verdict,
			unit.Number(m.Excitation[i], 3),
			readable.Direction(m.Axes, direction),
		)
	}
	_ = aligned.Flush()
	if 0 < m.Rank && m.Rank < len(m.Directions) {
		fmt.Fprintf(w, "To measure more, %s.\n", readable.NextPush(m.Axes, m.Directions[:m.Rank]))
	}
}
