package table

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// describeRecords reads every record of a text, by the quick reader where it can if that is allowed.
func describeRecords(content string, isQuick bool) string {
	s, err := NewScanner("f.csv", strings.NewReader(content), Options{WithTime: true, SkipDamaged: true})
	if err != nil {
		return err.Error()
	}
	d, isDelimited := s.table.form.(*delimited)
	if !isDelimited {
		return ""
	}
	var text strings.Builder
	p := d.newPass(s.plan, &s.ledger, func(r record) bool {
		fmt.Fprintln(&text, r.line, r.values, r.err)
		return true
	})
	if !isQuick {
		p.quick = quickReader{pass: p}
	}
	p.run()
	return text.String() + s.ledger.String()
}

func TestTheQuickReaderAgreesWithTheGeneralOne(t *testing.T) {
	cells := []string{
		"", " ", "7", "-120", "1.5", "1,5", `"2,25"`, `"3"`, " 4 ", "1e3", "1e", "1e400", ".5", "5.", "-", "1 234", "1.2.3",
		"a", "Mean", `"a,b"`, `"`, `1"`, "nan", "3 N", "#", "0.12345678901234567890", "\t", `""`, "1_0",
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		delimiter := []string{",", ";", "\t", " "}[random.IntN(4)]
		first := []string{"1", "load", ""}[random.IntN(3)]
		content := strings.ReplaceAll("a,t,f,b,d\n"+strings.Repeat(first+",1,2,3,4\n", 20), ",", delimiter)
		for range 20 {
			row := []string{first, "1", "2", "3", "4", ""}[:4+random.IntN(3)]
			row[random.IntN(len(row))] = cells[random.IntN(len(cells))]
			content += strings.Join(row, delimiter) + "\n"
		}
		if quick, general := describeRecords(content, true), describeRecords(content, false); quick != general {
			t.Fatalf("%q:\nquick:\n%s\ngeneral:\n%s", content, quick, general)
		}
	}
}

func TestAnOrdinaryRowCostsNoAllocationOfItsOwn(t *testing.T) {
	allocations := func(rows int) float64 {
		content := "t,f,d\r\n" + strings.Repeat("0.25,-1.5e-3,\"2\"\r\n", rows)
		return testing.AllocsPerRun(1, func() {
			s, _ := NewScanner("f.csv", strings.NewReader(content), Options{WithTime: true})
			for _, err := range s.Rows() {
				if err != nil {
					t.Fatal(err)
				}
			}
		})
	}
	const more = 20_000
	if perRow := (allocations(1000+more) - allocations(1000)) / more; perRow > 0.1 {
		t.Errorf("a row costs %.2f allocations, want at most 0.1", perRow)
	}
}
