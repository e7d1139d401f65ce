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

// units lists how each unit is written. The first symbol is the one shown to
// users. Symbols must be in the case given, since mN is not MN; words may be in
// any, and in the plural.
var units = []struct {
	symbols, words string
	Unit
}{
	{"N", "newton", Unit{"N", 1}},
	{"kN KN kn", "kilonewton", Unit{"N", 1e3}},
	{"MN", "meganewton", Unit{"N", 1e6}},
	{"daN", "dan", Unit{"N", 10}},
	{"cN", "", Unit{"N", 1e-2}},
	{"mN", "millinewton", Unit{"N", 1e-3}},
	{"uN", "micronewton", Unit{"N", 1e-6}},
	{"nN", "", Unit{"N", 1e-9}},
	{"kgf", "kgf kg kp kilogram", Unit{"N", gravity}},
	{"gf g", "gf gram", Unit{"N", gravity / 1000}},
	{"lbf", "lbf lb pound", Unit{"N", poundForce}},
	{"ozf", "ozf oz ounce", Unit{"N", poundForce / 16}},
	{"kip", "kip", Unit{"N", poundForce * 1000}},

	{"Nm", "newtonmetre newtonmeter", Unit{"N·m", 1}},
	{"kNm", "knm", Unit{"N·m", 1e3}},
	{"Ncm", "ncm", Unit{"N·m", 1e-2}},
	{"Nmm mNm", "nmm", Unit{"N·m", 1e-3}},
	{"kgf·cm", "kgfcm kgcm", Unit{"N·m", gravity / 100}},
	{"lbf·in", "lbfin lbin inlbf inlb", Unit{"N·m", poundForce * inch}},
	{"lbf·ft", "lbfft lbft ftlbf ftlb", Unit{"N·m", poundForce * inch * 12}},
	{"ozf·in", "ozfin ozin inoz", Unit{"N·m", poundForce * inch / 16}},

	{"m", "metre meter", Unit{"m", 1}},
	{"cm CM", "centimetre centimeter", Unit{"m", 1e-2}},
	{"mm MM", "millimetre millimeter", Unit{"m", 1e-3}},
	{"um UM", "micron micrometre micrometer", Unit{"m", 1e-6}},
	{"nm", "nanometre nanometer", Unit{"m", 1e-9}},
	{`in "`, "in inch inches", Unit{"m", inch}},

	{"rad", "rad radian", Unit{"rad", 1}},
	{"mrad", "", Unit{"rad", 1e-3}},
	{"urad", "", Unit{"rad", 1e-6}},
	{"deg ° º", "deg degree", Unit{"rad", math.Pi / 180}},

	{"s", "sec second", Unit{"s", 1}},
	{"ms", "msec millisecond", Unit{"s", 1e-3}},
	{"us", "usec microsecond", Unit{"s", 1e-6}},
	{"ns", "nsec nanosecond", Unit{"s", 1e-9}},
	{"min", "minute", Unit{"s", 60}},
}

// spelling removes the ways in which one symbol is written: the micro sign or
// the Greek letter, and the mark between the two halves of a torque.
var spelling = strings.NewReplacer("µ", "u", "μ", "u", "\u039c", "U", "·", "", "⋅", "", "∙", "", "•", "", "*", "", ".", "", "-", "", " ", "")

// ParseUnit looks up a symbol such as kN, lbf, µm or N·m, or a name such as
// inches. Case matters where it could change the meaning. If SI symbols are
// given, the unit must match one of them. The error lists the choices.
func ParseUnit(symbol string, si ...string) (Unit, error) {
	plain := spelling.Replace(symbol)
	word := strings.ToLower(plain)
	var choices []string
	for _, unit := range units {
		if len(si) > 0 && !slices.Contains(si, unit.SI) {
			continue
		}
		symbols, words := strings.Fields(unit.symbols), strings.Fields(unit.words)
		if slices.Contains(symbols, plain) || slices.Contains(words, word) || slices.Contains(words, strings.TrimSuffix(word, "s")) {
			return unit.Unit, nil
		}
		choices = append(choices, symbols[0])
	}
	return Unit{}, fmt.Errorf("the unit %q is not one of %s", symbol, strings.Join(choices, ", "))
}
