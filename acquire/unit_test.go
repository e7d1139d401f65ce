package acquire_test

import (
	"math"
	"strings"
	"testing"

	"example.com/pliant/acquire"
)

func TestParseUnit(t *testing.T) {
	for symbol, want := range map[string]acquire.Unit{
		"kN": {SI: "N", Factor: 1e3}, "mN": {SI: "N", Factor: 1e-3}, "MN": {SI: "N", Factor: 1e6}, "lbf": {SI: "N", Factor: 4.4482216152605}, "gf": {SI: "N", Factor: 0.00980665},
		"µm": {SI: "m", Factor: 1e-6}, "μm": {SI: "m", Factor: 1e-6}, "nm": {SI: "m", Factor: 1e-9}, "MM": {SI: "m", Factor: 1e-3}, "in": {SI: "m", Factor: 0.0254},
		"Nm": {SI: "N·m", Factor: 1}, "N·m": {SI: "N·m", Factor: 1}, "N*mm": {SI: "N·m", Factor: 1e-3}, "lbf·ft": {SI: "N·m", Factor: 1.3558179483314004},
		"kgF": {SI: "N", Factor: 9.80665}, "Lbs": {SI: "N", Factor: 4.4482216152605}, "Newtons": {SI: "N", Factor: 1}, "in-lb": {SI: "N·m", Factor: 0.1129848290276167},
		"lbf·in": {SI: "N·m", Factor: 0.1129848290276167}, "N m": {SI: "N·m", Factor: 1}, "microns": {SI: "m", Factor: 1e-6}, "Inches": {SI: "m", Factor: 0.0254},
		"Degrees": {SI: "rad", Factor: math.Pi / 180}, "°": {SI: "rad", Factor: math.Pi / 180}, "ms": {SI: "s", Factor: 1e-3},
	} {
		got, err := acquire.ParseUnit(symbol)
		if err != nil || got.SI != want.SI || math.Abs(got.Factor/want.Factor-1) > 1e-15 {
			t.Errorf("%s: got %v, %v; want %v", symbol, got, err, want)
		}
	}
	for _, symbol := range []string{"mn", "NM", "MNm", "Mm", "mm/s", "G"} {
		if unit, err := acquire.ParseUnit(symbol); err == nil {
			t.Errorf("%s was taken for %v", symbol, unit)
		}
	}
	if _, err := acquire.ParseUnit("mm", "N"); err == nil || !strings.Contains(err.Error(), "N, kN") {
		t.Errorf("a length as a force gave %v", err)
	}
}

func TestAnySIPrefixIsAccepted(t *testing.T) {
	for symbol, want := range map[string]acquire.Unit{
		"pN": {SI: "N", Factor: 1e-12}, "GN": {SI: "N", Factor: 1e9}, "pm": {SI: "m", Factor: 1e-12},
		"µN·m": {SI: "N·m", Factor: 1e-6}, "MN·m": {SI: "N·m", Factor: 1e6}, "nrad": {SI: "rad", Factor: 1e-9},
	} {
		if got, err := acquire.ParseUnit(symbol); err != nil || got != want {
			t.Errorf("%s: got %v, %v; want %v", symbol, got, err, want)
		}
	}
}
