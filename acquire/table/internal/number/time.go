package number

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.com/pliant/acquire/internal/textline"
)

const day = 24 * 60 * 60

var (
	// dateAndTime is a time of day, perhaps after a date in any order.
	dateAndTime = regexp.MustCompile(
		`^(?:(\d{1,4})([-/.])(\d\d?|\pL{3})[-/.](\d{1,4}),?[ T_]+)?` +
			`(\d{1,3}):(\d\d):(\d\d(?:[.,]\d+)?)\s*([AaPp][Mm])?$`)
	// stopwatch is minutes and seconds, as a spreadsheet shows a time with a fraction.
	stopwatch = regexp.MustCompile(`^(\d\d?):(\d\d[.,]\d+)$`)
)

// Clock reads the dates and times of one column, in order, as Unix seconds.
//
// A time of day alone begins on 1 January 1970, and goes on past midnight. So does
// one with a date such as 01/02/2025, whose order of day and month cannot be known.
type Clock struct {
	previous, carried float64
}

// IsTime reports whether text is a time that a [Clock] can read.
func IsTime(text string) bool {
	_, ok := new(Clock).Read(text)
	return ok
}

// Read returns the next time.
func (c *Clock) Read(text string) (seconds float64, isTime bool) {
	if text == "" || text[0]-'0' > 9 || !strings.ContainsAny(text, ":T") {
		return 0, false
	}
	if moment, ok := textline.Time(text); ok {
		seconds = float64(moment.Unix()) + float64(moment.Nanosecond())/1e9
		if moment.Year() == 1970 {
			seconds = c.unwrap(seconds, day)
		}
		return seconds, true
	}
	if parts := stopwatch.FindStringSubmatch(text); parts != nil {
		return c.unwrap(60*decimal(parts[1])+decimal(parts[2]), 60*60), true
	}
	parts := dateAndTime.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	seconds = 3600*hourOf(decimal(parts[5]), parts[8]) + 60*decimal(parts[6]) + decimal(parts[7])
	if midnight, isKnown := readDate(parts[1], parts[2], parts[3], parts[4]); isKnown {
		return float64(midnight.Unix()) + seconds, true
	}
	return c.unwrap(seconds, day), true
}

// unwrap counts a period each time that the clock falls back by more than half of one.
func (c *Clock) unwrap(seconds, period float64) float64 {
	if seconds < c.previous-period/2 {
		c.carried += period
	}
	c.previous = seconds
	return seconds + c.carried
}

func decimal(text string) float64 {
	value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64) // a pattern has matched it
	return value
}

func hourOf(hour float64, half string) float64 {
	if half != "" && hour == 12 {
		hour = 0
	}
	if strings.EqualFold(half, "pm") {
		hour += 12
	}
	return hour
}

// readDate reads the dates whose order is certain: the year first, dots, or a month by name.
func readDate(first, separator, second, third string) (midnight time.Time, isKnown bool) {
	layout := "2 Jan 2006"
	switch {
	case len(first) == 4:
		layout = "2006 1 2"
	case separator == ".":
		layout = "2 1 2006"
	}
	midnight, err := time.ParseInLocation(layout, first+" "+second+" "+third, time.Local)
	return midnight, err == nil
}
