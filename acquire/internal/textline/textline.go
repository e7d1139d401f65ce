// Package textline finds the values in a line that a board, a gauge or a logger
// has printed. Serial ports and captured files share it, so that a line reads
// alike from both.
//
// Columns are separated by commas, semicolons, tabs or spaces. A label is a run
// of words that ends in a colon or an equals sign. It names the next column and
// is no column itself. Everything else keeps its place, number or not, so that a
// damaged value cannot shift its neighbours.
package textline

import (
	"regexp"
	"slices"
	"strings"
)

// Role says what a column is there for.
type Role int

const (
	// Value is a number, or something that stands in a number's place.
	Value Role = iota
	// Stamp is a date or a time of day at the start of the line.
	Stamp
	// Sign is a plus or a minus that stands apart from its number. The next
	// column's Text includes it.
	Sign
	// Decoration is a unit after a number, a lone bracket, the arrow after a
	// stamp, or the time of day after a date. Its neighbour holds what it says.
	Decoration
)

// Column is one word of a line.
type Column struct {
	Role Role
	// Text is the word. A number has its sign and a decimal point, and has lost
	// its brackets and its unit. A date includes the time of day that follows it.
	Text string
	// Label is the name before the column, or "".
	Label string
	// Unit is the symbol after the number, or "".
	Unit string

	// labelPrefix is the word before Label, if that was taken for the unit of the
	// column before. In "x:1 min force:2" it is part of the name after all.
	labelPrefix string
}

// HasLabel reports whether the column's label is name, or ends in its words.
func (c Column) HasLabel(name string, ignoreCase bool) bool {
	label := " " + c.labelPrefix + " " + c.Label
	name = " " + strings.TrimPrefix(strings.TrimSpace(name), ">")
	if ignoreCase {
		label = strings.ToLower(label)
		name = strings.ToLower(name)
	}
	return c.Label != "" && strings.HasSuffix(label, name)
}

// Line is the columns of one line, in order.
type Line []Column

// Parse splits a line into its columns. Colour codes are ignored.
func Parse(text string) Line {
	stamp, text := cutStamp(strings.Trim(Clean(text), " ;"))
	if column, isTeleplot := parseTeleplot(text); isTeleplot {
		return append(stamp, column)
	}
	return split(stamp, withDecimalPoints(text))
}

// Without returns the columns that have none of the roles.
func (l Line) Without(roles ...Role) Line {
	unwanted := func(c Column) bool { return slices.Contains(roles, c.Role) }
	if !slices.ContainsFunc(l, unwanted) {
		return l
	}
	return slices.DeleteFunc(slices.Clone(l), unwanted)
}

// Values returns the columns that hold a value, or should.
func (l Line) Values() Line { return l.Without(Stamp, Sign, Decoration) }

// Stamp returns the date or time with which the line begins, or "". [Time] reads it.
func (l Line) Stamp() string {
	for _, c := range l {
		if c.Role == Stamp {
			return c.Text
		}
	}
	return ""
}

var escapeSequence = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]`)

// Clean removes what a terminal would not show: ANSI escape sequences, such as
// colours, and NULs or a byte order mark at either end.
func Clean(text string) string {
	if strings.Contains(text, "\x1b") {
		text = escapeSequence.ReplaceAllString(text, "")
	}
	return strings.Trim(text, "\x00\ufeff")
}

// teleplot is ">name:value", with an optional time before the value, and an
// optional unit and flags after it.
var teleplot = regexp.MustCompile(`^>([^ :=,;][^:=,;]*):(?:\d+:)?([-+.\w]+)(?:§([^|]*))?(?:\|[a-z,]*)?$`)

func parseTeleplot(text string) (column Column, isTeleplot bool) {
	if !strings.HasPrefix(text, ">") {
		return column, false
	}
	parts := teleplot.FindStringSubmatch(text)
	if parts == nil || !isNumber(parts[2]) {
		return column, false
	}
	return Column{Label: strings.TrimSpace(parts[1]), Text: parts[2], Unit: parts[3]}, true
}
