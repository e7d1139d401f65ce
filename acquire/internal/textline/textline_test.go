package textline

import (
	"strings"
	"testing"
	"time"
)

// describe writes each value as label=text[unit], after the stamp.
func describe(line Line) string {
	var parts []string
	if stamp := line.Stamp(); stamp != "" {
		parts = append(parts, "@"+stamp)
	}
	for _, c := range line.Values() {
		text := c.Text
		if c.Label != "" {
			text = c.Label + "=" + text
		}
		if c.Unit != "" {
			text += "[" + c.Unit + "]"
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, " | ")
}

func wantValues(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		if got := describe(Parse(text)); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestASignMayStandApartFromItsNumber(t *testing.T) {
	wantValues(t, map[string]string{
		"-    0.144 N":        "-0.144[N]",
		"+    0.144 N":        "+0.144[N]",
		"-    0,144 kg":       "-0.144[kg]",
		"ST,GS,-  0.144kg":    "ST | GS | -0.144[kg]",
		"N     - 1234.56 g":   "N | -1234.56[g]",
		"F: - 1.5 D: -  0.9":  "F=-1.5 | D=-0.9",
		"+ 1.5 N - 12.144 mm": "+1.5[N] | -12.144[mm]",
		"−1.5,− 2":            "-1.5 | -2",
	})
}

func TestADashBetweenValuesIsNoSign(t *testing.T) {
	wantValues(t, map[string]string{
		"1.5 - 0.9":  "1.5 | - | 0.9",
		"1.5,-,0.9":  "1.5 | - | 0.9",
		"Load - 0.9": "Load | - | 0.9",
		"Fx - 0.9":   "Fx | - | 0.9",
		"-  -0.9":    "- | -0.9",
	})
}

func TestUnitsBelongToTheNumberBeforeThem(t *testing.T) {
	wantValues(t, map[string]string{
		"1.0 N,2.0 mm":         "1.0[N] | 2.0[mm]",
		"1.0N 2.0mm 21.5°C":    "1.0[N] | 2.0[mm] | 21.5[°C]",
		"1,5N;2,0mm":           "1.5[N] | 2.0[mm]",
		"1.0 [kN] 2.0 (µm)":    "1.0[kN] | 2.0[µm]",
		"Fx: 1.0 N Fy: 2.0 N":  "Fx=1.0[N] | Fy=2.0[N]",
		"f = 1 m = 2":          "f=1 | m=2",
		"12345,1.23,lbs,22.5,": "12345 | 1.23 | lbs | 22.5",
		"1.0x,2.0.m":           "1.0x | 2.0.m",
	})
}

func TestBracketsAndColoursAreIgnored(t *testing.T) {
	wantValues(t, map[string]string{
		"(1.5, 0.9)":          "1.5 | 0.9",
		"<1.5,0.9>":           "1.5 | 0.9",
		"[ 1.5 -0.9 ]":        "1.5 | -0.9",
		"{f: 1.5, d: 0.9}":    "f=1.5 | d=0.9",
		"f=(1,2,3) d=(4,5,6)": "f=1 | 2 | 3 | d=4 | 5 | 6",
		"[INFO] f: 1.5":       "[INFO] | f=1.5",
		"Force (N): 1.5":      "Force (N)=1.5",

		"\x1b[0;32mI (1234) cell: 1.5, 0.9\x1b[0m": "I (1234) cell=1.5 | 0.9",
	})
}

func TestAStampIsNoValue(t *testing.T) {
	wantValues(t, map[string]string{
		"10:15:01.120 -> 1.00,2.00":         "@10:15:01.120 | 1.00 | 2.00",
		"10:15:01.120 -> 1,2":               "@10:15:01.120 | 1 | 2",
		"10:15:01.120 -> -   0.144 N":       "@10:15:01.120 | -0.144[N]",
		"10:15:01.120 > >f:1.5":             "@10:15:01.120 | f=1.5",
		"[2025-01-02 10:00:01.250] f:1 d:2": "@2025-01-02 10:00:01.250 | f=1 | d=2",
		"2025-01-02 10:00:01.250,1,2":       "@2025-01-02 10:00:01.250 | 1 | 2",
		"2025-01-02T10:00:01Z 1 2":          "@2025-01-02T10:00:01Z | 1 | 2",
		"t=2025-01-02T10:00:01Z f=1":        "t=2025-01-02T10:00:01Z | f=1",
	})
}

func TestTeleplotLines(t *testing.T) {
	wantValues(t, map[string]string{
		">f:1.5":                  "f=1.5",
		">f:1627551892437:1.5|np": "f=1.5",
		">travel:0.9§mm":          "travel=0.9[mm]",
		">f:1.5,d:0.9":            "f=1.5 | d=0.9",
	})
}

func TestALabelMatchesWithAFirstWordThatLooksLikeAUnit(t *testing.T) {
	if column := Parse("x:1 min force:2").Values()[1]; !column.HasLabel("min force", false) {
		t.Errorf("%+v does not answer to its whole label", column)
	}
}

func TestTimeReadsISO8601(t *testing.T) {
	utc := time.Date(2025, 1, 2, 10, 0, 1, 250e6, time.UTC)
	for text, want := range map[string]time.Time{
		"2025-01-02T10:00:01.25Z":      utc,
		"2025-01-02T11:00:01.25+01:00": utc,
		"2025-01-02 05:00:01,250-0500": utc,
		"20250102T100001.25Z":          utc,
		"2025-01-02 10:00:01.250":      time.Date(2025, 1, 2, 10, 0, 1, 250e6, time.Local),
		"10:00:01.250":                 time.Unix(36001, 250e6),
		"10:00:01:250":                 time.Unix(36001, 250e6),
	} {
		if got, ok := Time(text); !ok || !got.Equal(want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"a: - 1 N b = 2;3\t(4)", "10:15:01 -> >f:1", "2025-01-02 10:00:01 m: [ 1,5 ]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if line := Parse(text); len(line) > len(text) {
			t.Errorf("%q has %d columns", text, len(line))
		}
	})
}
