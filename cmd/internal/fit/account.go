package fit

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/pliant/internal/readable"
	"example.com/pliant/rig"
)

func accountOf(job Job) string {
	if job.Account == nil {
		return ""
	}
	var text strings.Builder
	job.Account(&text)
	return text.String()
}

// FullAccount returns the account of the input, followed by the notes.
func (r *Result) FullAccount() string {
	var text strings.Builder
	text.WriteString(r.Account)
	for _, note := range r.Notes {
		fmt.Fprintf(&text, "  %-12s  %s\n", note.Topic, note.Text)
	}
	return text.String()
}

// tally gathers what the engine reports.
type tally struct {
	skipped map[rig.SkipReason]int
	tare    string
}

// skipWords says why samples were left out. Any other reason stands as it is.
var skipWords = map[rig.SkipReason]string{
	rig.SkippedOutlier:  "as outliers",
	rig.SkippedUnpaired: "with no force once the lag is taken out",
	rig.SkippedIdle:     "below the contact threshold",
	rig.SkippedTaring:   "for the tare",
	rig.SkippedRejected: "too large to be real",
}

func (t *tally) add(outcome rig.Outcome) {
	if outcome.Reply != nil {
		t.tare = outcome.Reply.Message
	}
	for _, skip := range outcome.Skipped {
		if skip.Reason == rig.SkippedUnselected {
			continue // the choice speaks for those
		}
		if t.skipped == nil {
			t.skipped = map[rig.SkipReason]int{}
		}
		t.skipped[skip.Reason]++
	}
}

func (t *tally) describeSkipped() string {
	var parts []string
	for _, reason := range slices.Sorted(maps.Keys(t.skipped)) {
		words, known := skipWords[reason]
		if !known {
			words = "as " + string(reason)
		}
		parts = append(parts, readable.Count(t.skipped[reason], "sample")+" "+words)
	}
	return strings.Join(parts, ", ")
}

func (t *tally) notes() (notes []Note) {
	if t.tare != "" {
		notes = append(notes, Note{"tare", strings.TrimSuffix(t.tare, ", and the window is empty")})
	}
	if skipped := t.describeSkipped(); skipped != "" {
		notes = append(notes, Note{"left out", skipped})
	}
	return notes
}
