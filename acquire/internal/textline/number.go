package textline

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/pliant/acquire"
)

// Number reads a column's text. What stands for a failed reading, such as nan or
// Arduino's ovf, counts as a number whose value is NaN.
func Number(text string) (value float64, ok bool) {
	if strings.EqualFold(strings.TrimPrefix(text, "-"), "ovf") || strings.EqualFold(text, "-nan") {
		return math.NaN(), true
	}
	if text == "" || !strings.ContainsAny(text[:1], "0123456789+-.iInN") {
		return 0, false // without the cost of an error, since many words are tried
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil || errors.Is(err, strconv.ErrRange)
}

func isNumber(text string) bool {
	_, ok := Number(text)
	return ok
}

// measurement is a sign, digits with either decimal mark, and whatever follows.
var measurement = regexp.MustCompile(`^([-+−]?)\s*((?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)$`)

// Cell reads text that is known to hold one value, such as a group of a pattern
// or a cell of a table: "-   0,144 N" gives the Text "-0.144" and the Unit "N".
// Anything that is no number comes back as it is, without its padding.
func Cell(text string) Column {
	text = strings.TrimSpace(text)
	if isNumber(text) {
		return Column{Text: text}
	}
	bare := strings.Trim(text, brackets)
	if isNumber(bare) {
		return Column{Text: bare}
	}
	if !strings.ContainsAny(bare, "0123456789") {
		return Column{Text: text}
	}
	parts := measurement.FindStringSubmatch(bare)
	if parts == nil || (parts[3] != "" && !isUnit(parts[3])) {
		return Column{Text: text}
	}
	sign := strings.Replace(parts[1], "−", "-", 1)
	return Column{Text: sign + strings.Replace(parts[2], ",", ".", 1), Unit: parts[3]}
}

// otherUnits are those of what boards print beside a force and a displacement.
var otherUnits = []string{"%", "°C", "°F", "V", "mV", "mV/V", "mA", "Hz", "Pa", "kPa", "MPa"}

// longestUnit is in bytes. It spares long words the search.
const longestUnit = 16

func isUnit(word string) bool {
	// ParseUnit ignores these marks, but after a number they are a sign of damage.
	if word == "" || len(word) > longestUnit || strings.ContainsAny(word[:1], `.-*"`) {
		return false
	}
	if slices.Contains(otherUnits, word) {
		return true
	}
	_, err := acquire.ParseUnit(word)
	return err == nil
}

var (
	word         = regexp.MustCompile(`[^;\t :=]+`)
	decimalComma = regexp.MustCompile(`^[-+−]?\d+,\d+(?:[eE][-+]?\d+)?(\D*)$`)
	onlyNumbers  = regexp.MustCompile(`^[-+\d,eE ]+$`)
	spacedSign   = regexp.MustCompile(`^[-+−] `)
)

// withDecimalPoints rewrites the numbers in line that have a decimal comma. A
// lone "1,5" is two columns, unless the line has some other delimiter.
func withDecimalPoints(line string) string {
	inner := strings.TrimSpace(line) // padding at the ends separates nothing
	if !strings.Contains(line, ",") || !strings.ContainsAny(inner, ";\t ") {
		return line
	}
	count := 0
	rewritten := word.ReplaceAllStringFunc(line, func(text string) string {
		parts := decimalComma.FindStringSubmatch(text)
		if parts == nil || (parts[1] != "" && !isUnit(parts[1])) {
			return text
		}
		count++
		return strings.Replace(text, ",", ".", 1)
	})
	commasRemain := strings.Contains(strings.TrimRight(rewritten, ","), ",")
	otherDelimiter := strings.ContainsAny(inner, ";\t") || count > 1 || onlyNumbers.MatchString(line)
	if !commasRemain && (otherDelimiter || spacedSign.MatchString(inner)) {
		return rewritten
	}
	return line
}
