// Package format finds the selected numbers in lines of text and in JSON.
package format

import (
	"math"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/internal/textline"
)

// reading reads the text of a selected field.
func reading(field, text string) (float64, error) {
	value, isNumber := textline.Number(text)
	switch {
	case !isNumber:
		return 0, acquire.Malformed.Errorf("field %s is %.40q, not a number", field, text)
	case math.IsNaN(value) || math.IsInf(value, 0):
		return 0, acquire.OutOfRange.Errorf("field %s is %.40s", field, text)
	}
	return value, nil
}

// secondsOf reads a date and time, or a time of day, as seconds since 1970.
func secondsOf(text string) (seconds float64, isTime bool) {
	if _, isNumber := textline.Number(text); isNumber {
		return 0, false
	}
	moment, isTime := textline.Time(text)
	return float64(moment.Unix()) + float64(moment.Nanosecond())/1e9, isTime
}
