package table_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/acquire/table"
)

// read describes the samples in a file, or the error.
func read(content string, selection table.Selection) string {
	file, err := table.Read("f.csv", strings.NewReader(content))
	if err != nil {
		return err.Error()
	}
	force, displacement, err := file.Samples(selection)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(force.Values.RawMatrix().Data, force.Units, displacement.Values.RawMatrix().Data, displacement.Units)
}

func TestEveryFormOfOneTableReadsAlike(t *testing.T) {
	const plain = "Time (s),Load (kN),Extension (µm)\n0,1.5,-3\n1,2,0.04\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"plain":          plain,
		"UTF-16":         utf16,
		"UTF-16, no BOM": utf16[2:],
		"BOM and CRLF":   "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":             strings.ReplaceAll(plain, "\n", "\r"),
		"Latin-1":        strings.ReplaceAll(plain, "µ", "\xb5"),
		"full-width":     strings.NewReplacer("(", "（", ")", "）", "-", "−").Replace(plain),
		"spaces":         strings.ReplaceAll(plain, ",", "   "),
		"empty cells":    strings.ReplaceAll(plain, "\n", ",,\n,,,,\n"),
		"metadata":       "Specimen,12\" bar\nArea,12.5\n\n" + plain,
		"comments":       "# a note\n" + plain + "# 1,2,3\n",
		"numpy":          "# t load_kN extension_µm\n0 1.5e+00 -3\n1 2 4e-002",
		"units row":      "Time\tLoad\tExtension\n(s)\t(kN)\t(µm)\n0\t1,5\t-3\n1\t2\t0,04\n",
		"German":         "\"Zeit \";\"Weg\";\"Kraft\";\"17\"\ns;µm;kN;mm\n0;\"-3\";\"1,5\";1\n1;0,04;2;1\n",
		"quoted commas":  "Load / kN,Extension [µm],note\n\"1,5\",-3,\"a, b\"\n2,\"0,04\",\n",
	} {
		if got, want := read(content, table.Selection{}), "[1.5 2] [kN] [-3 0.04] [µm]"; got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestColumnsAreChosen(t *testing.T) {
	const unclear = "f.csv: cannot tell"
	for _, c := range []struct{ content, force, displacement, want string }{
		{"1,2,3,4", "", "", "[1 2] [ ] [3 4]"},
		{"a,b,c,d\n1,2,3,4", "", "", "[1 2] [ ] [3 4]"},
		{"time,a,b\n1,2,3", "", "", "[2] [] [3]"},
		{",a,b\n0,2,3", "", "", "[2] [] [3]"},
		{"dy,fy,dx,fx\n1,2,3,4", "", "", "[4 2] [ ] [3 1]"},
		{"X,Y,Fx,Fy,Tx,Ty\n1,2,3,4,5,6", "", "", "[3 4] [ ] [1 2]"},
		{"x,rx,fx,tx\n1,2,3,4", "", "", "[3 4] [ ] [1 2]"},
		{"fx,fy,dx,dy\n1,2,3,4", "fy", "", "[2] [] [4]"},
		{"a,b,c,d\n1,2,3,4", "D, 3", "1|b", "[4 3] [ ] [1 2]"},
		{"a;b;a,b;1\n1;2;3;4", "a,b", "1", "[3] [] [4]"},

		{"1,2,3", "", "", unclear},
		{"time,a,b,c\n1,2,3,4", "", "", unclear},
		{"extension,other\n1,2", "", "", unclear},
		{"fx,fy,dx,dz\n1,2,3,4", "", "", unclear},
		{"load,position,extension\n1,2,3", "", "", unclear},
		{"a,b\n1,2", "c", "b", `f.csv: there is no column "c"; the columns are 1 "a", 2 "b"`},
		{"a,a\n1,2", "a", "2", `f.csv: 2 columns are called "a"`},
		{"a,b\n1,2", "a", "a", `f.csv: column 1 "a" is chosen twice`},
		{"a,b,c\n1,2,3", "a,b", "c", "f.csv: 2 columns of force do not match 1"},
	} {
		arguments := func(text string) []string { return strings.FieldsFunc(text, func(r rune) bool { return r == '|' }) }
		if got := read(c.content, table.Selection{Force: arguments(c.force), Displacement: arguments(c.displacement)}); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.content, got, c.want)
		}
	}
}

func TestDamageIsAnErrorWithItsLine(t *testing.T) {
	for content, want := range map[string]string{
		"":                               "f.csv: found no rows of numbers",
		"f,d\n":                          "f.csv: found no rows of numbers",
		"PK\x03\x04":                     "f.csv: this is a workbook",
		"f,d\n1,oops\n3,4\n5,6":          `f.csv:2: column 2 "d": "oops" is not a number`,
		"1,oops\n3,4\n5,6":               `f.csv:1: column 2: "oops" is not a number`,
		"f,d\n1,2\n\n,4\n5,6\n7,8":       `f.csv:4: column 1 "f": the value is missing`,
		"f,d\n1,2\n3,4\n5,6\n7":          `f.csv:5: column 2 "d": the value is missing`,
		"f,d\n1,2\n#N/A,4\n5,6\n7,8":     `f.csv:3: column 1 "f": "#N/A" is not a number`,
		"f,d\nn/a,n/a\n3,4\n5,6":         `f.csv:2: column 1 "f": "n/a" is not a number`,
		"f,d\n1,2\nnan,4":                `f.csv:3: column 1 "f": nan is not finite`,
		"f,d\n1,2\n1e200,4":              `f.csv:3: column 1 "f": 1e200 is not finite, or exceeds`,
		"f,d\n1,2,3\n4,5\n6,7\n8,9":      "f.csv:2: the row has 3 columns, but the table has 2",
		"f,d\n1,2\nf,d\n3,4\n5,6":        `f.csv:3: column 1 "f": "f" is not a number`,
		"f,d\n1,5,2,5\n3,5,4,5\n1,2,3,4": "f.csv:1: the header names 2 columns, but the rows have 4",
	} {
		if got := read(content, table.Selection{}); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
}

func TestMatrix(t *testing.T) {
	for content, want := range map[string]*mat.Dense{
		"1 2 3\n4 5 6\n":    mat.NewDense(2, 3, []float64{1, 2, 3, 4, 5, 6}),
		"fx,1,2\nfy,3,4\n":  mat.NewDense(2, 2, []float64{1, 2, 3, 4}),
		"1,2,3":             mat.NewDense(1, 3, []float64{1, 2, 3}),
		"1.5\n-2\n":         mat.NewDense(2, 1, []float64{1.5, -2}),
		"s1;s2\n1,5;2\n3;4": mat.NewDense(2, 2, []float64{1.5, 2, 3, 4}),
	} {
		file, err := table.Read("f.csv", strings.NewReader(content))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := file.Matrix(); err != nil || !mat.Equal(got, want) {
			t.Errorf("%q: got %v, %v", content, got, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"a (N),b\n1,2\n3,4", "# x\n\"1,5\";2\n", "\xff\xfe1\x00", "t\tf\td\ns\tN\tm\n1\t2\t3"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if got := read(content, table.Selection{}); !strings.HasPrefix(got, "f.csv") && !strings.HasPrefix(got, "[") {
			t.Errorf("%q gave %s", content, got)
		}
		if file, err := table.Read("f.csv", strings.NewReader(content)); err == nil {
			if matrix, err := file.Matrix(); (matrix == nil) == (err == nil) {
				t.Errorf("%q gave %v, %v", content, matrix, err)
			}
		}
	})
}
