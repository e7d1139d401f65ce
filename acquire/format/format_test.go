package format_test

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/format"
)

// decode describes what a frame yields: values, or the cause of a rejection.
func decode(f acquire.Format, frame string) string {
	var records []string
	for values, err := range f.Decode([]byte(frame)) {
		if rejection, ok := errors.AsType[*acquire.Rejection](err); ok {
			records = append(records, string(rejection.Cause))
		} else {
			records = append(records, fmt.Sprint(values))
		}
	}
	return strings.Join(records, " ")
}

func TestTextFindsItsFields(t *testing.T) {
	for _, c := range []struct{ line, fields, want string }{
		{"0.12,0.03,-1.5", "1,2,3", "[0.12 0.03 -1.5]"},
		{"  0.12   0.03 -1.5 ", "3,1", "[-1.5 0.12]"},
		{"0.12, 0.03,\t-1.5e-3;", "2,3", "[0.03 -0.0015]"},
		{"1,2,3;", "1,2,3", "[1 2 3]"},
		{"1,\t2,\t3", "1,2,3", "[1 2 3]"},
		{"1,5;0,002", "1,2", "[1.5 0.002]"},
		{"1,5\t0,002", "1,2", "[1.5 0.002]"},
		{"1,5 -0,002", "1,2", "[1.5 -0.002]"},
		{"1,5 2", "1,2", "[1.5 2]"},
		{"20.12.2026;1,5;0,002", "2,3", "[1.5 0.002]"},
		{"fx:1,5 fy:0,002", "fx,fy", "[1.5 0.002]"},
		{"t:100\t12,34,56", "2,3", "[12 34]"},
		{"1.5,2.5;3.5,4.5", "2,3", "[2.5 3.5]"},
		{"counts: 12,34", "1,2", "[12 34]"},
		{"12,34\t", "1", "[12]"},
		{"\t12,34", "1,2", "[12 34]"},
		{"1, 2,3", "1,2,3", "[1 2 3]"},
		{"fx:0.12\tfy:0.03", "1,2", "[0.12 0.03]"},
		{"fx=0.12, fy=0.03", "fy,FX", "[0.03 0.12]"},
		{"fx = 0.12 fy = 0.03", "fy,1", "[0.03 0.12]"},
		{"fx:\t0.12\tfy:\t0.03", "fy,1", "[0.03 0.12]"},
		{"Fx: 1.0 N Fy: 2.0 N", "Fx,Fy,2", "[1 2 2]"},
		{"F:1 f:2", "f,F", "[2 1]"},
		{"81250 a:1 b:2", "1,b", "[81250 2]"},
		{"12345,1.23,lbs,22.50,", "2,4", "[1.23 22.5]"},
		{"HX711 reading: 83512", "1", "[83512]"},
		{"Reading: 12.3 lbs", "1", "[12.3]"},
		{"Load_cell 1 output val: 1.00", "1,val", "[1 1]"},
		{"Load_cell 1 output val: 7.00", "1", "[7]"},
		{"12:30:01.5 4 5", "2,3", "[4 5]"},
		{"1,2\r\n\r\n3,4\n", "1,2", "[1 2] [3 4]"},

		{"1,,3,4", "1,2", "malformed"},
		{"1,2.x,3,4", "1,2", "malformed"},
		{"1,2.x,3,4", "3", "[3]"},
		{"1 x2 3 4", "3", "[3]"},
		{"1,2", "3", "malformed"},
		{"fx,fy,fz", "1", "malformed"},
		{"fx:1 fx:2", "fx", "malformed"},
		{"fx:1", "x", "malformed"},
		{"fx: fy:2", "fx", "malformed"},
		{"fx: fy:2", "1", "malformed"},
		{"nan,1", "1", "out_of_range"},
		{"ovf fy:1", "2", "[1]"},
		{"1,-inf", "2", "out_of_range"},
		{"ovf", "1", "out_of_range"},
		{"1e999", "1", "out_of_range"},
	} {
		if got := decode(format.Text{Fields: strings.Split(c.fields, ",")}, c.line); got != c.want {
			t.Errorf("fields %s of %q: got %s, want %s", c.fields, c.line, got, c.want)
		}
	}
}

func TestAnExactLineHasNoOtherColumns(t *testing.T) {
	wantDecoded(t, byDefault("1,2"), "1,2,\n1,2,3\n1", "[1 2] malformed malformed")
}

func TestAMegabyteOfWordsIsOneLabel(t *testing.T) {
	if got := decode(format.Text{Fields: []string{"1"}}, strings.Repeat("a ", 1<<19)+": 7"); got != "[7]" {
		t.Errorf("got %s", got)
	}
}

func TestTextByPattern(t *testing.T) {
	gauge := fields("load,1")
	gauge.Pattern = regexp.MustCompile(`^ST,GS,(\S+)mm;(?:(?P<load>\S+)kg;)?$`)
	got := decode(gauge, "ST,GS,1.5mm;-2,25kg;\nUS,GS,1mm;2kg;\nST,GS,1mm;\nST,GS,ovfmm;2kg;")
	if want := "[-2.25 1.5] malformed malformed out_of_range"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestJSONFindsItsFields(t *testing.T) {
	for _, c := range []struct{ frame, fields, want string }{
		{`{"wrench": {"force": {"x": 1.5, "y": "-2"}}}`, "wrench.force.y,wrench.force.x", "[-2 1.5]"},
		{`{"f": [1, 2, 3]}`, "f.2,f.0", "[3 1]"},
		{`[1, 2, 3]`, "2", "[3]"},
		{`{"a.b": 4}`, "a.b", "[4]"},
		{`[{"a": 1}, {"b": 2}, {"a": 3}]`, "a", "[1] malformed [3]"},
		{`{"stamp": {"sec": 5, "nanosec": 250000000}}`, "stamp", "[5.25]"},
		{`{"stamp": {"secs": 1, "nsecs": 500000000}}`, "stamp", "[1.5]"},
		{`{"a": 1, "name": "NaN \" inf", "covariance": [NaN, -Infinity]}`, "a", "[1]"},

		{`{"a": NaN}`, "a", "out_of_range"},
		{`{"a": 1e999}`, "a", "out_of_range"},
		{`{"a": null}`, "a", "malformed"},
		{`{"a": true}`, "a", "malformed"},
		{`{"a": [1]}`, "a", "malformed"},
		{`{"a": [1]}`, "a.#", "malformed"},
		{`{"ab": 1}`, "a*", "malformed"},
		{`{"a": 1, "b": 2`, "a", "malformed"},
		{`{"a": 1}{"a": 2}`, "a", "malformed"},
		{``, "a", "malformed"},
		{strings.Repeat("[", 500) + strings.Repeat("]", 500), "a", "malformed"},
	} {
		if got := decode(format.JSON{Fields: strings.Split(c.fields, ",")}, c.frame); got != c.want {
			t.Errorf("fields %s of %.80s: got %s, want %s", c.fields, c.frame, got, c.want)
		}
	}
}

func TestExactArraysHaveNoOtherElements(t *testing.T) {
	exact := format.JSON{Fields: []string{"f.0", "f.1", "d.0"}, Exact: true}
	batch := `[{"f":[1,2],"d":[3],"t":0}, {"f":[1,2,3],"d":[3]}, {"f":[1,2],"d":[3,4]}]`
	wantDecoded(t, exact, batch, "[1 2 3] malformed malformed")
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a:1, 2;3\t4", `[{"a": 1, "1": NaN}]`, "=:= x", "1,5 2,5"} {
		f.Add([]byte(seed))
	}
	fields := []string{"a", "1"}
	f.Fuzz(func(t *testing.T, frame []byte) {
		for _, decoder := range []acquire.Format{format.Text{Fields: fields}, format.JSON{Fields: fields}} {
			for values, err := range decoder.Decode(frame) {
				if err == nil && (len(values) != 2 || math.IsNaN(values[0]) || math.IsNaN(values[1])) {
					t.Errorf("%q gave %v", frame, values)
				}
			}
		}
	})
}
