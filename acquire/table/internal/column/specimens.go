package column

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// repeatMark is what pandas and R append to a name that occurs again.
var repeatMark = regexp.MustCompile(`\.+\d+$`)

// Specimens splits a table whose names repeat, because it holds several specimens
// side by side. Any other table is returned whole.
func (s Set) Specimens() []Set {
	var specimens []Set
	current := s
	seen := map[string]bool{}
	for i := s.from; i < s.to; i++ {
		key := s.repeatKey(i)
		if seen[key] {
			before := current
			before.to = i
			if before.NamesSamples() {
				specimens = append(specimens, before)
				current.from = i
				clear(seen)
			}
		}
		seen[key] = key != ""
	}
	if specimens == nil || !current.NamesSamples() {
		return []Set{s}
	}
	return append(specimens, current)
}

// repeatKey is the same for the columns that play one part in different specimens.
func (s Set) repeatKey(index int) string {
	c := s.Columns[index]
	switch m := s.meanings[index]; {
	case m.role == clock && isNumbered(m.axis), m.role == clock && m.evidence == byName:
		return strings.TrimRight(strings.ToLower(c.Name), "0123456789 ._")
	case m.role != clock && !m.role.isMeasurement():
		return ""
	case c.Indexed:
		return c.Header
	}
	name, _ := SplitUnit(repeatMark.ReplaceAllString(c.Name, ""))
	if repeatMark.MatchString(c.Name) && !s.hasName(name) {
		return strings.ToLower(c.Name) // F.1 and F.2 are axes, unless there is a plain F too
	}
	return strings.ToLower(name)
}

func (s Set) hasName(name string) bool {
	for _, c := range s.Columns {
		if c.Name == name {
			return true
		}
	}
	return false
}

// specimenOf returns the specimen to which a column belongs.
func (s Set) specimenOf(index int) Set {
	for _, specimen := range s.Specimens() {
		if specimen.from <= index && index < specimen.to {
			return specimen
		}
	}
	return s
}

// Title returns the name of a specimen, from the row above its columns, or "".
func (s Set) Title() string { return s.Columns[s.from].Group }

// listSpecimens offers the columns of each specimen.
func listSpecimens(specimens []Set) error {
	list := &UnclearError{Reason: fmt.Sprintf(": the table holds %d specimens side by side", len(specimens))}
	for _, specimen := range specimens {
		choice, err := specimen.Choose(Request{})
		if unclear, ok := errors.AsType[*UnclearError](err); ok {
			list.Choices = append(list.Choices, unclear.Choices...)
		} else if err == nil {
			list.Choices = append(list.Choices, choice)
		}
	}
	return list
}
