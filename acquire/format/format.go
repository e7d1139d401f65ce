// Package format finds the selected numbers in lines of text and in JSON.
package format

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"example.com/pliant/acquire"
)

// parse reads a number. What stands for a failed reading, such as nan or
// Arduino's ovf, is a number here, but NaN.
func parse(text string) (value float64, isNumber bool) {
	if strings.EqualFold(strings.TrimPrefix(text, "-"), "ovf") || strings.EqualFold(text, "-nan") {
		return math.NaN(), true
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil || errors.Is(err, strconv.ErrRange)
}

// reading reads the text of a selected field.
func reading(field, text string) (float64, error) {
	value, isNumber := parse(text)
	switch {
	case !isNumber:
		return 0, acquire.Malformed.Errorf("field %s is %.40q, not a number", field, text)
	case math.IsNaN(value) || math.IsInf(value, 0):
		return 0, acquire.OutOfRange.Errorf("field %s is %.40s", field, text)
	}
	return value, nil
}
