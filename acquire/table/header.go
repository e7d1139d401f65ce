package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/pliant/acquire"
)

// separateHeader moves what precedes the data out of t.rows and describes the
// columns.
func (t *Table) separateHeader() error {
	numeric := t.surveyColumns()
	if numeric == 0 {
		return fmt.Errorf("%s: found no rows of numbers", t.name)
	}
	// filled counts the numbers that a row has where the data have them.
	filled := func(r row) (count int) {
		for i, c := range t.columns {
			if c.numeric && !r.comment && isNumber(r.cell(i)) {
				count++
			}
		}
		return count
	}
	first := slices.IndexFunc(t.rows, func(r row) bool { return filled(r) == numeric })
	if first < 0 {
		first = slices.IndexFunc(t.rows, func(r row) bool { return filled(r) > 0 })
	}
	// Damaged rows at the top are data too, and must not pass for a header.
	for i := first - 1; i >= 0 && !t.isHeader(i, filled(t.rows[i]), numeric); i-- {
		if !t.rows[i].comment {
			first = i
		}
	}
	preamble := t.rows[:first]
	t.rows = data(t.rows[first:])
	return t.readHeader(preamble, numeric)
}

var noReading = regexp.MustCompile(`^(?i:#?n/a|na|null|none|ovf|err|error|#.*[!?])$`)

// isHeader reports whether row i, above the first sound row, ends the data.
func (t *Table) isHeader(i, filled, numeric int) bool {
	r := t.rows[i]
	if r.comment {
		return false
	}
	if filled == 0 {
		return !noReading.MatchString(r.cells[len(r.cells)-1])
	}
	// A header may name a few channels by number; damage leaves no such words.
	words := 0
	for j, c := range t.columns {
		if c.numeric && r.cell(j) != "" && !isNumber(r.cell(j)) {
			words++
		}
	}
	return words >= 2 && words >= numeric/2 && i == 0
}

// surveyColumns sets up t.columns from the last rows, and counts the numeric ones.
func (t *Table) surveyColumns() (numeric int) {
	sample := slices.DeleteFunc(data(t.rows), func(r row) bool { return countNumbers(r.cells) == 0 })
	// In a short file, the first half may be metadata.
	sample = sample[max(len(sample)/2, len(sample)-sampleSize):]
	var numbers, present []int
	for _, r := range sample {
		for i, cell := range r.cells {
			if i == len(numbers) {
				numbers, present = append(numbers, 0), append(present, 0)
			}
			present[i]++
			if isNumber(cell) {
				numbers[i]++
			}
		}
	}
	for i, count := range numbers {
		if 2*present[i] < len(sample) {
			break
		}
		t.columns = append(t.columns, column{numeric: 2*count >= len(sample)})
		if t.columns[i].numeric {
			numeric++
		}
	}
	return numeric
}

// readHeader takes names, and perhaps units, from the last rows of the preamble.
func (t *Table) readHeader(preamble []row, numeric int) error {
	// A comment is a header only if there is no other.
	if plain := data(preamble); len(plain) > 0 {
		preamble = plain
	}
	var names, units row
	for _, r := range slices.Backward(preamble) {
		r.cells = attachUnits(r.cells, t.delimiter)
		if units.cells == nil && isUnitRow(r) {
			units = r
			continue
		}
		if len(r.cells) >= numeric && (!r.comment || len(r.cells) == len(t.columns)) {
			names = r
			break
		}
		if !r.comment && len(r.cells) > 1 && countNumbers(r.cells) == 0 && slices.ContainsFunc(r.cells, namesAQuantity) {
			return fmt.Errorf("%s:%d: the header names %d columns, but the rows have %d; decimal commas need another delimiter",
				t.name, r.line, len(r.cells), len(t.columns))
		}
	}
	for len(t.columns) < len(names.cells) {
		t.columns = append(t.columns, column{})
	}
	for i := range t.columns {
		c := &t.columns[i]
		c.header = names.cell(i)
		c.name, c.unit = splitUnit(c.header)
		if unit := strings.Trim(units.cell(i), "()[] -"); unit != "" {
			c.unit = unit
		}
	}
	return nil
}

func namesAQuantity(header string) bool {
	name, _ := splitUnit(header)
	role := recognise(name).role
	return role == force || role == displacement
}

// attachUnits undoes what splitting at spaces does to "Force (N)".
func attachUnits(cells []string, delimiter rune) (joined []string) {
	if delimiter != ' ' {
		return cells
	}
	for _, cell := range cells {
		if last := len(joined) - 1; last >= 0 && isBracketed(cell) && !strings.ContainsAny(joined[last], "([") {
			joined[last] += " " + cell
		} else {
			joined = append(joined, cell)
		}
	}
	return joined
}

func isBracketed(cell string) bool {
	return strings.HasPrefix(cell, "(") || strings.HasPrefix(cell, "[")
}

// isUnitRow reports whether two of a row's cells, or half of them, look like units.
func isUnitRow(r row) bool {
	var units, others int
	for _, cell := range r.cells {
		if _, err := acquire.ParseUnit(cell); err == nil || isBracketed(cell) || cell == "%" {
			units++
		} else if cell != "" && cell != "-" {
			others++
		}
	}
	return units > 0 && (units >= others || units >= 2)
}

var (
	bracketedUnit = regexp.MustCompile(`^(.*?)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]$`)
	trailingUnit  = regexp.MustCompile(`^(.+?)(?:\s+in\s+|\s*[/,]\s*|[_ ])([^\s_/,]+)$`)
)

// splitUnit separates headers such as "Load (kN)", "Weg / mm" and "fx_N". Only
// brackets can declare a unit that is unknown.
func splitUnit(header string) (name, unit string) {
	if parts := bracketedUnit.FindStringSubmatch(header); parts != nil && !isNumber(parts[2]) {
		return parts[1], strings.Trim(parts[2], "-")
	}
	if parts := trailingUnit.FindStringSubmatch(header); parts != nil {
		if _, err := acquire.ParseUnit(parts[2]); err == nil {
			return parts[1], parts[2]
		}
	}
	return header, ""
}
