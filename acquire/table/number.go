package table

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// notation is a way to write numbers, named by its decimal mark.
type notation byte

const (
	point notation = '.'
	comma notation = ','
)

// Thousands are grouped by the other mark, a space or an apostrophe. India groups in twos.
var grouped = map[notation]*regexp.Regexp{
	point: regexp.MustCompile(`^[-+]?[1-9](\d{0,2}(,\d{3})+|\d?(,\d\d)+,\d{3}|\d{0,2}([ ']\d{3})+)(\.\d*)?$`),
	comma: regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((\.\d{3})+|([ ']\d{3})+)(,\d*)?$`),
}

func (n notation) other() notation { return point + comma - n }

// parse reads text, if it is a number in this notation.
func (n notation) parse(text string) (value float64, isNumber bool) {
	if strings.ContainsAny(text, string(n.other())+" '") {
		if !grouped[n].MatchString(text) {
			return 0, false
		}
		text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == rune(n.other()) || r == ' ' || r == '\'' }), "")
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, (err == nil || errors.Is(err, strconv.ErrRange)) && !strings.ContainsAny(text, "_xX")
}

// evidence returns the one notation in which text is a number, or else 0.
func evidence(text string) notation {
	_, withPoint := point.parse(text)
	_, withComma := comma.parse(text)
	switch {
	case withPoint == withComma:
		return 0
	case withPoint:
		return point
	}
	return comma
}

func isNumber(text string) bool {
	if _, ok := point.parse(text); ok {
		return true
	}
	_, ok := comma.parse(text)
	return ok
}

func countNumbers(cells []string) (count int) {
	for _, cell := range cells {
		if isNumber(cell) {
			count++
		}
	}
	return count
}
