//go:build linux

package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// complexMessage is what a script would read of a complex compliance.
type complexMessage struct {
	Frequency           float64     `json:"frequency"`
	Usable              bool        `json:"usable"`
	Compliance          [][]float64 `json:"compliance"`
	ComplianceImaginary [][]float64 `json:"compliance_imaginary"`
	Pushed              []struct {
		Storage float64 `json:"storage_stiffness"`
		Loss    float64 `json:"loss_stiffness"`
		Phase   float64 `json:"phase"`
	} `json:"pushed"`
}

func solveComplexJSON(t *testing.T, arguments ...string) complexMessage {
	t.Helper()
	solve := pliant(t, append([]string{"solve", "--json"}, arguments...)...).exits(0)
	return decode[complexMessage](t, solve.stdout.String())
}

// cyclicFile logs a spring of 40 N/mm beside a damper whose loss is 3 N/mm, on a
// preload that relaxes. The force is logged late by the given time.
func cyclicFile(t *testing.T, hertz, late float64) string {
	var text strings.Builder
	text.WriteString("Time (s),Load (N),Extension (mm)\n")
	for k := range 1000 {
		now := float64(k) / 100
		angle := 2 * math.Pi * hertz * (now - late)
		load := 200 - 2*now + 40*math.Sin(angle) + 3*math.Cos(angle)
		fmt.Fprintf(&text, "%.2f,%.4f,%.6f\n", now, load, 5+math.Sin(2*math.Pi*hertz*now))
	}
	return writeFile(t, fmt.Sprintf("%g-hertz.csv", hertz), text.String())
}

func wantWithin(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, tolerance)
	}
}

func TestSolveFindsTheDynamicStiffness(t *testing.T) {
	for _, frequency := range []string{"auto", "2", "2Hz"} {
		m := solveComplexJSON(t, cyclicFile(t, 1.99, 0), "--frequency", frequency)
		wantWithin(t, "the frequency", m.Frequency, 1.99, 1e-5)
		wantWithin(t, "the storage stiffness", m.Pushed[0].Storage, 40e3, 1)
		wantWithin(t, "the loss stiffness", m.Pushed[0].Loss, 3e3, 1)
		wantWithin(t, "the phase", m.Pushed[0].Phase, math.Atan2(3, 40)*180/math.Pi, 1e-3)
		wantMatrix(t, m.ComplianceImaginary, 1e-9, imag(1/(40e3+3e3i)))
		if !m.Usable {
			t.Error("the estimate is not usable")
		}
	}
}

func TestSolveWarnsOfALateForceAndTakesItsLag(t *testing.T) {
	file := cyclicFile(t, 1, 0.02)
	pliant(t, "solve", file, "--frequency", "1").exits(0).stdout.await(t, "Warning (lag)")
	m := solveComplexJSON(t, file, "--frequency", "1", "--lag", "20ms")
	wantWithin(t, "the loss stiffness", m.Pushed[0].Loss, 3e3, 1)
}

func TestSolveSubtractsTheRigFromADynamicCompliance(t *testing.T) {
	m := solveComplexJSON(t, cyclicFile(t, 1, 0), "--frequency", "1", "--rig-compliance", "1e-5")
	wantMatrix(t, m.Compliance, 1e-9, real(1/(40e3+3e3i))-1e-5)
}

func TestSolveSetsCyclicTestsSideBySide(t *testing.T) {
	table := filepath.Join(t.TempDir(), "sweep.csv")
	solve := pliant(t, "solve", cyclicFile(t, 1, 0), cyclicFile(t, 3, 0), "--frequency", "auto", "--csv", table).exits(0)
	for _, text := range []string{"1.0000 Hz", "3.0000 Hz", "storage stiffness", "4.289"} {
		solve.stdout.await(t, text)
	}
	if rows := strings.Count(readFile(t, table), ",true,"); rows != 2 {
		t.Errorf("the table has %d usable rows, want 2", rows)
	}
}

func TestTheTableOfACyclicTestMayBeWrittenAgain(t *testing.T) {
	table := filepath.Join(t.TempDir(), "sweep.csv")
	for range 2 {
		pliant(t, "solve", cyclicFile(t, 1, 0), "--frequency", "auto", "--csv", table).exits(0)
	}
}

func TestAReportOnACyclicTestShowsItsLoop(t *testing.T) {
	page := filepath.Join(t.TempDir(), "report.html")
	pliant(t, "solve", cyclicFile(t, 1, 0), "--frequency", "auto", "--report", page).exits(0)
	for _, want := range []string{"Dynamic stiffness of 1-hertz.csv", "<td>4.289", ">storage ", ">loss ", "phasors"} {
		if !strings.Contains(readFile(t, page), want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

func TestSolveExplainsWhatACyclicTestNeeds(t *testing.T) {
	file := cyclicFile(t, 2, 0)
	pliant(t, "solve", cyclicFile(t, 0.02, 0), "--frequency", "auto").exits(1, "the load is not periodic")
	pliant(t, "solve", file, "--frequency", "5").exits(1, "not periodic at 5 Hz, but at 2 Hz")
	pliant(t, "solve", file, "--frequency", "0").exits(2, "a number of hertz above 0")
	pliant(t, "solve", file, "--frequency", "2", "--lag", "auto").exits(2, "the specimen's own phase")
	pliant(t, "solve", file, "--frequency", "2", "--linear").exits(2, "needs whole cycles")
}

// The figures were computed independently, from cycles 3 to 19 of each table.
func TestSolveMeasuresARealSpecimenAtFiveFrequencies(t *testing.T) {
	file := labFile(t, "mach1-sinusoids.txt")
	for i, want := range []struct {
		frequency      string
		storage, phase float64
	}{{"0.1", 907e3, 6.00}, {"0.2", 941e3, 5.09}, {"0.5", 980e3, 4.27}, {"1", 1008e3, 3.77}, {"2", 1034e3, 3.32}} {
		for _, frequency := range []string{want.frequency, "auto"} {
			m := solveComplexJSON(t, file, "--table", strconv.Itoa(i+1), "--frequency", frequency)
			wantWithin(t, "the storage stiffness at "+want.frequency, m.Pushed[0].Storage, want.storage, 0.015*want.storage)
			wantWithin(t, "the phase at "+want.frequency, m.Pushed[0].Phase, want.phase, 0.25)
		}
	}
}

func TestSolveTakesComplexMatrices(t *testing.T) {
	files := []string{"--x", writeFile(t, "x.txt", "1 1i\n"), "--b", writeFile(t, "b.txt", "2-1i 1+2i\n")}
	m := solveComplexJSON(t, files...)
	wantMatrix(t, m.Compliance, 1e-14, 2)
	wantMatrix(t, m.ComplianceImaginary, 1e-14, -1)
	pliant(t, append([]string{"solve"}, files...)...).exits(0).stdout.await(t, "2-1i")
	pliant(t, append([]string{"solve", "--tare"}, files...)...).exits(2, "--tare applies to real numbers")
}
