package textline

import (
	"regexp"
	"strings"
	"time"
)

var (
	isoDate   = regexp.MustCompile(`^\d{4}-\d\d-\d\d$`)
	timeOfDay = regexp.MustCompile(`^\d\d?:\d\d:\d\d(?:[.,:]\d+)?(?:Z|[-+]\d\d(?::?\d\d)?)?$`)
)

// dateLayouts are the forms of ISO 8601. Package time accepts a fraction of a second in each.
var dateLayouts = []string{
	"2006-01-02T15:04:05Z07:00", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07", "2006-01-02T15:04:05",
	"20060102T150405Z0700", "20060102T150405",
}

// Time reads an ISO 8601 date and time, with a T or a space between them. One
// that names no zone is local. A time of day alone falls on 1 January 1970, UTC.
func Time(text string) (moment time.Time, ok bool) {
	if timeOfDay.MatchString(text) {
		return readTimeOfDay(text)
	}
	text = strings.Replace(text, " ", "T", 1)
	for _, layout := range dateLayouts {
		if moment, err := time.ParseInLocation(layout, text, time.Local); err == nil {
			return moment, true
		}
	}
	return moment, false
}

func readTimeOfDay(text string) (moment time.Time, ok bool) {
	if parts := strings.Split(text, ":"); len(parts) == 4 { // milliseconds after a third colon
		text = strings.Join(parts[:3], ":") + "." + parts[3]
	}
	moment, err := time.Parse("2006-01-02 15:04:05", "1970-01-01 "+text)
	return moment, err == nil
}

func isTime(text string) bool {
	if len(text) < len("0:00:00") || text[0] < '0' || text[0] > '9' || !strings.ContainsAny(text, ":T") {
		return false
	}
	_, ok := Time(text)
	return ok
}

// stampPrefix is a serial monitor's stamp and arrow. It ends at the device's
// first byte, so that the line after it reads as it does from the port.
var stampPrefix = regexp.MustCompile(
	`^\[?((?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:[.:]\d+)?(?:Z|[-+]\d\d:?\d\d)?)(?:\]| +(->|=>|[>→|])|:\s) *`)

// cutStamp returns the columns of a stamp that is set off by an arrow, a colon
// or brackets, and the rest of the line.
func cutStamp(text string) (stamp Line, rest string) {
	if !strings.Contains(text, ":") {
		return nil, text
	}
	parts := stampPrefix.FindStringSubmatch(text)
	if parts == nil {
		return nil, text
	}
	stamp = Line{{Role: Stamp, Text: parts[1]}}
	if _, clock, hasDate := strings.Cut(parts[1], " "); hasDate {
		stamp = append(stamp, Column{Role: Decoration, Text: clock})
	}
	if arrow := parts[2]; arrow != "" {
		stamp = append(stamp, Column{Role: Decoration, Text: arrow})
	}
	return stamp, strings.TrimLeft(text[len(parts[0]):], ",;\t")
}
