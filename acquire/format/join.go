package format

import (
	"slices"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/internal/textline"
)

const (
	// A device's pause between records is known if it is so many times as long as
	// any within a record, on average over so many records.
	pauseRatio   = 3
	pauseRecords = 8
	// shortestPause is what the pauses must add up to, so that mere jitter decides nothing.
	shortestPause = pauseRecords * time.Millisecond
)

// lineJoiner puts a record together from labelled lines, such as ">f:1.5" and ">d:0.9".
//
// The first line that it sees begins a record. But a port may have opened between
// the two, and each force would then meet the displacement of the record before.
// So it also looks for the line before which the device pauses.
type lineJoiner struct {
	// record has a column for each field. One without a label has yet to come.
	record textline.Line
	// first is the field with which a record begins, once one has been joined.
	first  int
	joined int

	// pauses adds up, for each field, the time before its lines.
	pauses   []time.Duration
	lastLine time.Time
}

// add takes a line that lacks some fields, for the given reason. It returns the
// record if that is now whole.
func (j *lineJoiner) add(line textline.Line, fields []string, reason error) (textline.Line, error) {
	columns, field := labelledColumns(line, fields)
	if field < 0 {
		if j.joined > 0 && slices.ContainsFunc(line, hasLabel) {
			return nil, nil // another of the device's values
		}
		return nil, reason
	}
	j.notePause(field, len(fields))

	var err error
	if j.record != nil && (hasLabel(j.record[field]) || (j.joined > 0 && field == j.first)) {
		err = j.abandon(fields)
	}
	if j.record == nil {
		if j.joined > 0 && field != j.first {
			return nil, acquire.Incomplete.Errorf("the line with %s came without the one before it", fields[field])
		}
		j.first = field
		j.record = make(textline.Line, len(fields))
	}
	for i, column := range columns {
		if hasLabel(column) {
			j.record[i] = column
		}
	}
	if slices.ContainsFunc(j.record, lacksLabel) {
		return nil, err
	}
	return j.finish(), nil
}

// labelledColumns returns the line's column for each field that it has, and the
// first such field, or −1.
func labelledColumns(line textline.Line, fields []string) (columns textline.Line, first int) {
	columns = make(textline.Line, len(fields))
	for i, field := range fields {
		column, err := findLabel(line, field)
		// The line "F:1" is not also the field f.
		belongsToAnother := column.Label != field && slices.Contains(fields, column.Label)
		if err == nil && !belongsToAnother {
			columns[i] = column
		}
	}
	return columns, slices.IndexFunc(columns, hasLabel)
}

func hasLabel(column textline.Column) bool   { return column.Label != "" }
func lacksLabel(column textline.Column) bool { return column.Label == "" }

// abandon drops a record that is under way, and says what it lacked.
func (j *lineJoiner) abandon(fields []string) error {
	if j.record == nil {
		return nil
	}
	missing := fields[slices.IndexFunc(j.record, lacksLabel)]
	j.record = nil
	return acquire.Malformed.Errorf("the line has no label %s", missing)
}

func (j *lineJoiner) notePause(field, fields int) {
	now := time.Now()
	if j.pauses == nil {
		j.pauses = make([]time.Duration, fields)
	} else {
		j.pauses[field] += now.Sub(j.lastLine)
	}
	j.lastLine = now
}

func (j *lineJoiner) finish() textline.Line {
	record := j.record
	j.record = nil
	j.joined++
	if j.joined%pauseRecords == 0 {
		longest := slices.Max(j.pauses)
		if longest > shortestPause && longest > pauseRatio*j.pauses[j.first] {
			j.first = slices.Index(j.pauses, longest)
		}
		clear(j.pauses)
	}
	return record
}
