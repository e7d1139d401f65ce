package format

import (
	"fmt"

	"example.com/pliant/acquire"
)

// unitChecker compares the units that a line names with those that are wanted.
type unitChecker struct {
	// warning is set for good by the first disagreement that was not resolved.
	warning string
}

// reconcile returns a value, which was printed with the given symbol, in the wanted unit.
//
// Someone who has picked the fields has seen the line, and may know that its
// symbols are wrong, as they often are in sketches. So their unit is believed,
// and only a line that is read by default is converted.
func (c *unitChecker) reconcile(value float64, symbol string, wanted acquire.Unit, convert bool) (float64, error) {
	if wanted.SI == "" {
		return value, nil
	}
	printed, err := acquire.ParseUnit(symbol)
	if err != nil { // such as mV, which a scale turns into a force
		return value, nil //nolint:nilerr // it says nothing about the wanted unit
	}
	switch {
	case printed == wanted:
	case convert && printed.SI == wanted.SI:
		value *= printed.Factor / wanted.Factor
	case convert:
		return 0, acquire.Malformed.Errorf("a value in %s stands where one in %s should; give the fields to take",
			symbol, wanted.SI)
	case c.warning == "":
		c.warning = fmt.Sprintf("the device prints %s after a value for which the configuration declares another "+
			"unit, and the declared one is used; correct whichever is wrong", symbol)
	}
	return value, nil
}
