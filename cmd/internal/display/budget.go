package display

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"example.com/pliant/internal/readable"
	"example.com/pliant/publish"
)

// budget lists the causes of error that were too small for a warning. It leaves
// out their advice, which follows the first semicolon.
func budget(w io.Writer, m *publish.Message) {
	if len(m.Budget) == 0 {
		return
	}
	fmt.Fprintln(w, "\nError budget: causes under the tolerance, and how far each moves the worst row")
	aligned := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	for _, cause := range m.Budget {
		effect := "?"
		if cause.Effect != nil {
			effect = readable.Percent(*cause.Effect)
		}
		seen, _, _ := strings.Cut(cause.Message, ";")
		fmt.Fprintf(aligned, "   %s\t%s\t%s\n", cause.Code, effect, seen)
	}
	_ = aligned.Flush()
}
