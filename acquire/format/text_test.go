package format_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/format"
)

func wantDecoded(t *testing.T, f acquire.Format, frame, want string) {
	t.Helper()
	if got := decode(f, frame); got != want {
		t.Errorf("%q: got %s, want %s", frame, got, want)
	}
}

func fields(list string) format.Text { return format.Text{Fields: strings.Split(list, ",")} }

func byDefault(list string) format.Text {
	return format.Text{Fields: strings.Split(list, ","), Exact: true}
}

func TestASpacedSignIsKeptHoweverTheFieldIsChosen(t *testing.T) {
	const lines = "-    0.144 N\n+    0.144 N"
	byPattern := format.Text{Fields: []string{"1"}, Pattern: regexp.MustCompile(`^(.*) N$`)}
	for _, text := range []format.Text{fields("1"), fields("2"), byDefault("1"), byPattern} {
		wantDecoded(t, text, lines, "[-0.144] [0.144]")
	}
}

func TestASignThatComesAndGoesShiftsNoField(t *testing.T) {
	wantDecoded(t, fields("2,3"), "   1 2 3\n-  1 2 3", "[2 3] [2 3]")
}

func TestFieldsMayCountUnitsAndStampsOrNot(t *testing.T) {
	for _, text := range []format.Text{fields("1,3"), fields("1,2"), byDefault("1,2")} {
		wantDecoded(t, text, "1.5 N,2.5 mm", "[1.5 2.5]")
	}
	for _, text := range []format.Text{fields("3,4"), fields("1,2"), byDefault("1,2")} {
		wantDecoded(t, text, "10:15:01.120 -> 1.5,2.5", "[1.5 2.5]")
	}
}

func TestBracketsAndColoursAreRead(t *testing.T) {
	wantDecoded(t, byDefault("1,2"), "(1.5, 0.9)\n\x1b[32m1.5 0.9\x1b[0m", "[1.5 0.9] [1.5 0.9]")
}

func TestOnlyTheTimeFieldMayBeADate(t *testing.T) {
	text := format.Text{Fields: []string{"2", "3", "1"}, Time: "1"}
	for _, stamp := range []string{"1970-01-01T00:01:40.25Z", "1970-01-01 01:01:40.25+01:00", "[00:01:40.250]"} {
		wantDecoded(t, text, stamp+",1,2", "[1 2 100.25]")
	}
	wantDecoded(t, fields("2"), "1,1970-01-01T00:01:40Z", "malformed")

	const record = `{"t": "1970-01-01T00:01:40.25Z"}`
	wantDecoded(t, format.JSON{Fields: []string{"t"}, Time: "t"}, record, "[100.25]")
	wantDecoded(t, format.JSON{Fields: []string{"t"}}, record, "malformed")
}

var newtonAndMillimetre = []acquire.Unit{{SI: "N", Factor: 1}, {SI: "m", Factor: 1e-3}}

func TestALineReadByDefaultIsConvertedByItsOwnUnits(t *testing.T) {
	text := byDefault("1,2")
	text.Units = newtonAndMillimetre
	wantDecoded(t, text, "999 N,2 mm\n1.5 kN,0.5 m\n2 mm,1 N", "[999 2] [1500 500] malformed")
}

func TestChosenFieldsKeepTheDeclaredUnitWithAWarning(t *testing.T) {
	text := fields("f,d")
	text.Units = newtonAndMillimetre
	session := text.NewSession()
	for _, c := range []struct {
		line  string
		warns bool
	}{{"f: 3 N d: 2 mm", false}, {"f: 3 lbs d: 2 mm", true}} {
		wantDecoded(t, session, c.line, "[3 2]")
		if warning := session.(interface{ Warning() string }).Warning(); (warning != "") != c.warns {
			t.Errorf("after %q the warning is %q", c.line, warning)
		}
	}
}

func TestLabelledLinesAreJoined(t *testing.T) {
	for lines, want := range map[string]string{
		">f:1.5 >d:0.9 >f:3 >d:1.8":        "[1.5 0.9] [3 1.8]",
		">d:0.9 >f:1.5":                    "[1.5 0.9]",
		">f:1 >d:2 >temp:20 >f:3 >d:4":     "[1 2] [3 4]",
		">f:1 >d:2 >f:3 >f:5 >d:6":         "[1 2] malformed [5 6]",
		">f:1 >d:2 >d:4 >f:5 >d:6":         "[1 2] incomplete [5 6]",
		">f:1 >travel:2 >f:3":              "malformed malformed",
		"f:1,d:2 f:3 d:4":                  "[1 2] malformed malformed",
		">f:nan >d:2 >f:3:4§N >d:3:5§mm|g": "out_of_range [4 5]",
	} {
		session := fields("f,d").NewSession()
		var got []string
		for line := range strings.FieldsSeq(lines) {
			if record := decode(session, line); record != "" {
				got = append(got, record)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", lines, got, want)
		}
	}
}

func TestJoiningFindsWhereARecordBeginsByThePause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		session := fields("f,d").NewSession()
		decode(session, ">d:0") // the port opened in the middle of a record
		var last string
		for i := 1; i <= 12; i++ {
			time.Sleep(20 * time.Millisecond)
			decode(session, fmt.Sprint(">f:", i))
			time.Sleep(time.Millisecond)
			last = decode(session, fmt.Sprint(">d:", i))
		}
		if last != "[12 12]" {
			t.Errorf("the last record is %q, want [12 12]", last)
		}
	})
}

func TestAPoseWithAZeroQuaternionIsRejected(t *testing.T) {
	pose := format.JSON{Fields: []string{"p.x"}, Quaternion: "q"}
	wantDecoded(t, pose, `{"p": {"x": 1}, "q": {"x": 0, "y": 0, "z": 0, "w": 0}}`, "out_of_range")
	wantDecoded(t, pose, `{"p": {"x": 1}, "q": {"x": 1, "y": 0, "z": 0, "w": 0}}`, "[1]")
	wantDecoded(t, pose, `{"p": {"x": 1}}`, "[1]")
}
