package acquire

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Unit is a unit of measurement. The zero Unit is no unit at all.
type Unit struct {
	// SI is the symbol of the matching SI unit: N, N·m, m, rad or s.
	SI string
	// Factor converts a value to it.
	Factor float64
}

const (
	gravity    = 9.80665
	poundForce = 0.45359237 * gravity
	inch       = 0.0254
)

// units lists the symbols of each unit. The first is the one shown to users.
// Another case is listed only where it cannot mean another unit.
var units = []struct {
	symbols string
	Unit
}{
	{"N newton newtons", Unit{"N", 1}},
	{"kN KN kn", Unit{"N", 1e3}},
	{"MN", Unit{"N", 1e6}},
	{"daN", Unit{"N", 10}},
	{"cN", Unit{"N", 1e-2}},
	{"mN", Unit{"N", 1e-3}},
	{"uN", Unit{"N", 1e-6}},
	{"nN", Unit{"N", 1e-9}},
	{"kgf kg KGF KG", Unit{"N", gravity}},
	{"gf g", Unit{"N", gravity / 1000}},
	{"lbf lbF lb lbs LBF LB LBS", Unit{"N", poundForce}},
	{"ozf ozF oz", Unit{"N", poundForce / 16}},
	{"kip", Unit{"N", poundForce * 1000}},

	{"Nm", Unit{"N·m", 1}},
	{"kNm", Unit{"N·m", 1e3}},
	{"Ncm", Unit{"N·m", 1e-2}},
	{"Nmm mNm", Unit{"N·m", 1e-3}},
	{"lbf·in lbfin inlbf", Unit{"N·m", poundForce * inch}},
	{"lbf·ft lbfft ftlbf", Unit{"N·m", poundForce * inch * 12}},

	{"m", Unit{"m", 1}},
	{"cm CM", Unit{"m", 1e-2}},
	{"mm MM", Unit{"m", 1e-3}},
	{"um", Unit{"m", 1e-6}},
	{"nm", Unit{"m", 1e-9}},
	{"in inch IN INCH", Unit{"m", inch}},

	{"rad RAD", Unit{"rad", 1}},
	{"mrad", Unit{"rad", 1e-3}},
	{"urad", Unit{"rad", 1e-6}},
	{"deg ° DEG", Unit{"rad", math.Pi / 180}},

	{"s sec", Unit{"s", 1}},
	{"ms", Unit{"s", 1e-3}},
	{"us", Unit{"s", 1e-6}},
	{"ns", Unit{"s", 1e-9}},
}

// spelling removes the ways in which one symbol is written: the micro sign or
// the Greek letter, and the mark between the two halves of a torque.
var spelling = strings.NewReplacer("µ", "u", "μ", "u", "·", "", "⋅", "", "*", "", ".", "", "-", "", " ", "")

// ParseUnit looks up a symbol such as kN, lbf, µm or N·m. Case matters. If SI
// symbols are given, the unit must match one of them. The error lists the choices.
func ParseUnit(symbol string, si ...string) (Unit, error) {
	plain := spelling.Replace(symbol)
	var choices []string
	for _, unit := range units {
		if len(si) > 0 && !slices.Contains(si, unit.SI) {
			continue
		}
		symbols := strings.Fields(unit.symbols)
		if slices.Contains(symbols, plain) {
			return unit.Unit, nil
		}
		choices = append(choices, symbols[0])
	}
	return Unit{}, fmt.Errorf("the unit %q is not one of %s", symbol, strings.Join(choices, ", "))
}
