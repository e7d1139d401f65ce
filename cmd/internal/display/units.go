package display

import (
	"math"
	"slices"
)

// Unit is one in which people read a quantity. A value in SI, times Factor, is in Symbol.
type Unit struct {
	// Symbol is "" if no unit was declared.
	Symbol string
	Factor float64
}

type prefix struct {
	symbol string
	factor float64
}

var (
	submultiples = []prefix{{"", 1}, {"m", 1e3}, {"µ", 1e6}, {"n", 1e9}}
	multiples    = []prefix{{"M", 1e-6}, {"k", 1e-3}, {"", 1}}
)

// Displacements returns a unit for each axis. Axes of one kind share the largest
// in which the greatest of their sizes is at least 0.1.
func Displacements(si []string, size func(axis int) float64) []Unit {
	return choose(si, submultiples, size)
}

// Forces is like Displacements, but goes from N up.
func Forces(si []string, size func(axis int) float64) []Unit {
	return choose(si, multiples, func(axis int) float64 { return size(axis) / 100 })
}

func choose(si []string, prefixes []prefix, size func(axis int) float64) (units []Unit) {
	largest := map[string]float64{}
	for axis, symbol := range si {
		largest[symbol] = max(largest[symbol], math.Abs(size(axis)))
	}
	for _, symbol := range si {
		chosen := prefix{"", 1}
		if symbol != "" && largest[symbol] > 0 {
			fits := slices.IndexFunc(prefixes, func(p prefix) bool { return largest[symbol]*p.factor >= 0.1 })
			chosen = prefixes[(fits+len(prefixes))%len(prefixes)] // or else the last
		}
		units = append(units, Unit{chosen.symbol + symbol, chosen.factor})
	}
	return units
}

// Label writes a name and its unit, if it has one.
func (u Unit) Label(name string) string {
	if u.Symbol == "" {
		return name
	}
	return name + " (" + u.Symbol + ")"
}
