package configs

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"example.com/pliant/acquire"
)

// text returns a scalar as it was written, or "" having noted a problem.
func (n node) text() string {
	switch {
	case n.Kind != yaml.ScalarNode:
		n.fail("expected a single value")
	case isNull(n.Node) || n.Value == "":
		n.fail("the value is missing; if it begins with #, put it in quotes")
	default:
		return n.Value
	}
	return ""
}

// parse converts a scalar, or notes what was expected and returns the zero value.
func parse[T any](n node, expected string, convert func(string) (T, bool)) (value T) {
	text := n.text()
	if text == "" {
		return value
	}
	converted, ok := convert(text)
	if !ok {
		n.fail("expected %s, not %q", expected, text)
		return value
	}
	return converted
}

var plainInteger = regexp.MustCompile(`^[1-9][0-9]*(_[0-9]{3})*$`)

func (n node) positiveInteger(most int) int {
	return parse(n, fmt.Sprintf("a whole number from 1 to %d", most), func(text string) (int, bool) {
		value, err := strconv.Atoi(strings.ReplaceAll(text, "_", ""))
		return value, err == nil && plainInteger.MatchString(text) && value <= most
	})
}

// number reads a finite number that meets a condition.
func (n node) number(condition string, meets func(float64) bool) float64 {
	return parse(n, "a number "+condition, func(text string) (float64, bool) {
		value, err := strconv.ParseFloat(text, 64)
		return value, err == nil && math.Abs(value) <= math.MaxFloat64 && meets(value)
	})
}

func (n node) nonNegative() float64 {
	return n.number("of at least 0", func(v float64) bool { return v >= 0 })
}

func (n node) boolean() bool {
	return parse(n, "true or false", func(text string) (bool, bool) {
		value, known := map[string]bool{"true": true, "false": false}[strings.ToLower(text)]
		return value, known
	})
}

// isOff reports whether n is the word that switches something off.
func (n node) isOff() bool {
	return n.Kind == yaml.ScalarNode && (strings.EqualFold(n.Value, "off") || strings.EqualFold(n.Value, "false"))
}

func (n node) duration() time.Duration {
	return n.durationThat(func(d time.Duration) bool { return d > 0 })
}

func (n node) durationThat(meets func(time.Duration) bool) time.Duration {
	return parse(n, "a duration such as 500ms, 30s or 2h", func(text string) (time.Duration, bool) {
		value, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
		return value, err == nil && meets(value)
	})
}

var numberAndUnit = regexp.MustCompile(`^([-+]?[\d.]+(?:[eE][-+]?\d+)?) *(.*)$`)

// measure reads a number in the given SI unit, unless another unit follows it.
func (n node) measure(si, condition string, meets func(float64) bool) float64 {
	return parse(n, fmt.Sprintf("a number %s, in %s or with its unit", condition, si), func(text string) (float64, bool) {
		parts := numberAndUnit.FindStringSubmatch(text)
		if parts == nil {
			return 0, false
		}
		value, err := strconv.ParseFloat(parts[1], 64)
		if err == nil && parts[2] != "" {
			var unit acquire.Unit
			unit, err = acquire.ParseUnit(parts[2], si)
			value *= unit.Factor
		}
		return value, err == nil && math.Abs(value) <= math.MaxFloat64 && meets(value)
	})
}

func (n node) force() float64 {
	return n.measure("N", "of at least 0", func(v float64) bool { return v >= 0 })
}

var byteUnits = map[string]float64{"kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40}

func (n node) size() int64 {
	return parse(n, "a size of at least 16KiB, such as 64MiB or 2GB", func(text string) (int64, bool) {
		parts := numberAndUnit.FindStringSubmatch(text)
		if parts == nil {
			return 0, false
		}
		value, err := strconv.ParseFloat(parts[1], 64)
		value *= byteUnits[strings.ToLower(parts[2])]
		return int64(value), err == nil && value >= 16<<10 && value < 1<<60
	})
}

// filePath reads a path, which if relative starts from the folder of the file.
func (n node) filePath() string {
	path := n.text()
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(n.file.folder, path)
}

func (n node) choice(choices ...string) string {
	text := n.text()
	if text != "" && !slices.Contains(choices, text) {
		n.fail("unknown value %q; %s", text, suggest(text, choices))
		return ""
	}
	return text
}
