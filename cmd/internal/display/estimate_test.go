package display

import (
	"strings"
	"testing"

	"example.com/pliant/publish"
)

func TestAReportKeepsTheUnitsOfMixedAxesApart(t *testing.T) {
	var report strings.Builder
	Estimate(&report, &publish.Message{
		Subject: publish.Subject{
			Axes: []string{"z", "rz"}, CharacteristicLength: 0.05, Units: publish.Units{Force: []string{"N", "N·m"}, Displacement: []string{"m", "rad"}},
		},
		Rank: 2, Compliance: [][]float64{{2e-8, 1e-7}, {3e-7, 4e-3}}, Stiffness: [][]float64{{5e7, -1250}, {-3750, 250}}, Offset: []float64{0.25, 0},
		Directions: [][]float64{{0.8, -0.6}, {0.6, 0.8}}, Excitation: []float64{3, 1},
	})
	got := strings.Join(strings.Fields(report.String()), " ")
	for _, want := range []string{
		"z (N) rz (N·m) z (nm) 20.00 100.0 rz (mrad) 0.0003000 4.000",
		"z (mm) rz (rad) z (kN) 50.00 -1.250 rz (N·m) -3.750 250.0",
		"0.2500 m along z, 0 rad about z",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("the report lacks %q:\n%s", want, &report)
		}
	}
}
