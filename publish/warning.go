package publish

import (
	"encoding/json"
	"strings"

	"example.com/pliant/estimator"
)

// Warning is a reason to doubt an estimate. Programs should go by its code.
type Warning struct {
	Code    estimator.Code `json:"code"`
	Message string         `json:"message"`
	// Axes names the axes on which the cause lies. It is empty if the cause
	// cannot be placed.
	Axes AxisList `json:"axes"`
	// Effect is the fraction by which the cause changes the worst row of the
	// compliance, or nil if that is not known.
	Effect *float64 `json:"effect"`
}

// AxisList is a list of axis names that, unlike a slice, can be compared with
// ==. The zero value is empty. In JSON it is an array of strings.
type AxisList struct {
	joined string // each name, followed by nameEnd
}

const nameEnd = "\x00"

// NewAxisList returns the list of the given names.
func NewAxisList(names ...string) AxisList {
	if len(names) == 0 {
		return AxisList{}
	}
	return AxisList{strings.Join(names, nameEnd) + nameEnd}
}

// Names returns the names in the list. The slice is never nil.
func (l AxisList) Names() []string {
	names := strings.Split(l.joined, nameEnd)
	return names[:len(names)-1]
}

// String returns the names with commas between them.
func (l AxisList) String() string { return strings.Join(l.Names(), ", ") }

// MarshalJSON writes the list as an array of strings.
func (l AxisList) MarshalJSON() ([]byte, error) { return json.Marshal(l.Names()) }

// UnmarshalJSON reads an array of strings, or null.
func (l *AxisList) UnmarshalJSON(text []byte) error {
	var names []string
	if err := json.Unmarshal(text, &names); err != nil {
		return err
	}
	*l = NewAxisList(names...)
	return nil
}
