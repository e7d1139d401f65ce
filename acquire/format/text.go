package format

import (
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/internal/textline"
)

// Text is an [acquire.Format] for printed lines.
//
// Columns are separated by commas, semicolons, tabs or spaces. A label, which is
// a run of words ending in a colon or an equals sign, names the column after it
// and is no column itself. Anything else keeps its place, number or not, so that
// a damaged value cannot shift its neighbours into the wrong field. A sign may
// stand apart from its number, and brackets and colour codes are ignored.
//
// Commas are decimal marks if each stands alone between the digits of a number
// and something else plainly separates the columns, as in "1,5;0,002".
//
// A record is one line. But if all the fields are labels, and no line holds them
// all, a record is as many lines as it takes to give each of them once.
type Text struct {
	// Fields are column numbers from 1, or labels. A label also matches by its
	// last words, and in any case. Units and a leading time stamp count as columns,
	// unless a field would then fall on one of them.
	Fields []string
	// Exact rejects a line unless it has as many values as Fields has elements.
	Exact bool
	// Pattern, if set, takes the place of all those rules. A line must hold a
	// match, and Fields are its groups, by number from 1 or by name.
	Pattern *regexp.Regexp

	// Time, if set, is the one of Fields that may also hold an ISO 8601 date and
	// time, or a time of day. That yields seconds since 1970.
	Time string
	// Units, if set, holds the unit in which each of the first Fields is wanted, or
	// the zero Unit. If the line names another, the value is converted when Exact
	// is set. Otherwise it is taken as it stands, with a warning.
	Units []acquire.Unit
}

// Decode implements [acquire.Format]. It joins lines only within the frame.
func (t Text) Decode(frame []byte) iter.Seq2[[]float64, error] {
	return func(yield func([]float64, error) bool) {
		session := textSession{Text: t}
		for values, err := range session.Decode(frame) {
			if !yield(values, err) {
				return
			}
		}
		if err := session.joiner.abandon(t.Fields); err != nil {
			yield(nil, err)
		}
	}
}

// NewSession returns a format for the frames of one connection, which also joins
// lines across frames. An [acquire.Probe] calls it by itself.
func (t Text) NewSession() acquire.Format { return &textSession{Text: t} }

type textSession struct {
	Text
	joiner lineJoiner
	// hadWholeLine ends all joining, since a line with only some of the fields is then a damaged one.
	hadWholeLine bool
	units        unitChecker
}

func (s *textSession) Warning() string { return s.units.warning }

func (s *textSession) Decode(frame []byte) iter.Seq2[[]float64, error] {
	return func(yield func([]float64, error) bool) {
		for line := range strings.FieldsFuncSeq(string(frame), func(r rune) bool { return r == '\r' || r == '\n' }) {
			columns, err := s.selectColumns(line)
			var values []float64
			if columns != nil {
				values, err = s.readColumns(columns)
			}
			if (values != nil || err != nil) && !yield(values, err) {
				return
			}
		}
	}
}

// selectColumns returns one for each field, or neither those nor an error if the
// line is blank or its record goes on.
func (s *textSession) selectColumns(text string) (textline.Line, error) {
	if s.Pattern != nil {
		return s.selectGroups(text)
	}
	line := textline.Parse(text)
	if len(line) == 0 {
		return nil, nil
	}
	columns, err := s.selectFrom(s.countable(line))
	if err == nil {
		s.hadWholeLine = true
		return columns, nil
	}
	if len(s.Fields) < 2 || s.hadWholeLine || slices.ContainsFunc(s.Fields, isColumnNumber) {
		return nil, err
	}
	return s.joiner.add(line, s.Fields, err)
}

func (t Text) selectGroups(text string) (textline.Line, error) {
	visible := textline.Clean(text)
	if visible == "" {
		return nil, nil
	}
	match := t.Pattern.FindStringSubmatch(visible)
	if match == nil { // the pattern may itself spell out the colour codes
		match = t.Pattern.FindStringSubmatch(text)
	}
	if len(match) < 2 {
		return nil, acquire.Malformed.Errorf("the line does not match the pattern")
	}
	var groups textline.Line
	for i, group := range match[1:] {
		column := textline.Cell(group)
		column.Label = t.Pattern.SubexpNames()[i+1]
		groups = append(groups, column)
	}
	return t.selectFrom(groups)
}

// countable returns the columns that the numbers in Fields count. People count a
// line's words or only its values, and a field that falls on no value shows which.
func (t Text) countable(line textline.Line) textline.Line {
	values := line.Values()
	if t.Exact || len(values) == len(line) {
		return values
	}
	for _, columns := range []textline.Line{
		line.Without(textline.Sign),
		line,
		line.Without(textline.Sign, textline.Decoration),
	} {
		if t.fallsOnValues(columns) {
			return columns
		}
	}
	return values
}

func (t Text) fallsOnValues(columns textline.Line) bool {
	for _, field := range t.Fields {
		number, err := strconv.Atoi(field)
		if err != nil {
			continue
		}
		if number < 1 || number > len(columns) {
			return false
		}
		role := columns[number-1].Role
		if role != textline.Value && (role != textline.Stamp || field != t.Time) {
			return false
		}
	}
	return true
}

func (t Text) selectFrom(line textline.Line) (textline.Line, error) {
	if t.Exact && len(line) != len(t.Fields) {
		advice := ""
		if len(line) == 1 && line[0].Label != "" {
			advice = "; if each value has a line of its own, give their labels as the fields"
		}
		return nil, acquire.Malformed.Errorf("the line has %d columns, not %d%s", len(line), len(t.Fields), advice)
	}
	selected := make(textline.Line, len(t.Fields))
	for i, field := range t.Fields {
		var err error
		selected[i], err = find(line, field)
		if err != nil {
			return nil, err
		}
	}
	return selected, nil
}

func (s *textSession) readColumns(columns textline.Line) ([]float64, error) {
	values := make([]float64, len(columns))
	for i, column := range columns {
		field := s.Fields[i]
		if field == s.Time {
			if seconds, isTime := secondsOf(column.Text); isTime {
				values[i] = seconds
				continue
			}
		}
		value, err := reading(field, column.Text)
		if err == nil && column.Unit != "" && i < len(s.Units) {
			value, err = s.units.reconcile(value, column.Unit, s.Units[i], s.Exact)
		}
		if err != nil {
			return nil, err
		}
		values[i] = value
	}
	return values, nil
}

func isColumnNumber(field string) bool {
	_, err := strconv.Atoi(field)
	return err == nil
}

func find(line textline.Line, field string) (textline.Column, error) {
	number, err := strconv.Atoi(field)
	if err != nil {
		return findLabel(line, field)
	}
	if number < 1 || number > len(line) {
		return textline.Column{}, acquire.Malformed.Errorf("the line has %d columns, so no field %d", len(line), number)
	}
	return line[number-1], nil
}

// findLabel ignores case only if it must, since F and f may both be labels.
func findLabel(line textline.Line, label string) (found textline.Column, err error) {
	for _, ignoreCase := range [...]bool{false, true} {
		count := 0
		for _, column := range line {
			if column.HasLabel(label, ignoreCase) {
				found = column
				count++
			}
		}
		if count > 1 {
			return found, acquire.Malformed.Errorf("the label %s occurs %d times in the line", label, count)
		}
		if count == 1 {
			return found, nil
		}
	}
	return found, acquire.Malformed.Errorf("the line has no label %s", label)
}
