package table

import (
	"fmt"
	"strings"
)

// fate is what became of a line.
type fate int

const (
	taken fate = iota
	title
	empty
	comment
	damaged
	trailer
	fates
)

// ledger accounts for the lines of a file, in a size that does not grow with it.
type ledger [fates]struct{ count, first, last int }

func (l *ledger) note(f fate, line int) {
	entry := &l[f]
	if entry.count++; entry.count == 1 {
		entry.first = line
	}
	entry.last = line
}

func (l *ledger) span(f fate) string {
	switch entry := l[f]; {
	case entry.first == entry.last:
		return fmt.Sprintf("line %d", entry.first)
	case entry.count < entry.last-entry.first+1:
		return fmt.Sprintf("among lines %d to %d", entry.first, entry.last)
	default:
		return fmt.Sprintf("lines %d to %d", entry.first, entry.last)
	}
}

func (l *ledger) String() string {
	var skipped []string
	for f, reason := range [fates]string{title: "above the data", empty: "empty", comment: "commented out", damaged: "damaged", trailer: "below the data"} {
		if reason != "" && l[f].count > 0 {
			skipped = append(skipped, fmt.Sprintf("%d %s (%s)", l[f].count, reason, l.span(fate(f))))
		}
	}
	if skipped == nil {
		skipped = []string{"none"}
	}
	return fmt.Sprintf("%d used (%s); skipped: %s", l[taken].count, l.span(taken), strings.Join(skipped, ", "))
}
