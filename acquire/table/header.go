package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/pliant/acquire"
)

// layout is what the first lines of a delimited file show.
type layout struct {
	delimiter rune
	columns   columns
	// header lists the lines that hold names and units. firstLine is that of the data.
	header    []int
	firstLine int
}

// headRows is how many rows that look like data are enough to judge a file by.
const headRows = 500

func (t *layout) read(source *lines) error {
	var head []line
	for i, numeric := 0, 0; numeric < headRows; i++ {
		next, found := source.peek(i)
		if !found {
			break
		}
		if head = append(head, next); strings.ContainsAny(next.text, "0123456789") {
			numeric++
		}
	}
	if err := source.err(); err != nil {
		return err
	}
	t.delimiter = chooseDelimiter(head)
	var rows []row
	for _, l := range head {
		if r := splitRow(l, t.delimiter); len(r.cells) > 0 {
			rows = append(rows, r)
		}
	}
	numeric := t.surveyColumns(data(rows))
	if numeric == 0 {
		return fmt.Errorf("%s: found no rows of numbers", source.name)
	}
	first := t.findData(rows, numeric)
	t.firstLine = rows[first].line
	return t.readHeader(source, rows[:first], numeric)
}

// data returns the rows that are not comments.
func data(rows []row) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.comment })
}

// findData returns the index of the first row of data.
func (t *layout) findData(rows []row, numeric int) int {
	// filled counts the numbers that a row has where the data have them.
	filled := func(r row) (count int) {
		for i, c := range t.columns {
			if c.numeric && !r.comment && isNumber(r.cell(i)) {
				count++
			}
		}
		return count
	}
	first := slices.IndexFunc(rows, func(r row) bool { return filled(r) == numeric })
	if first < 0 {
		first = slices.IndexFunc(rows, func(r row) bool { return filled(r) > 0 })
	}
	// Damaged rows at the top are data too, and must not pass for a header.
	for i := first - 1; i >= 0 && !t.isHeader(rows[i], i == 0, filled(rows[i]), numeric); i-- {
		if !rows[i].comment {
			first = i
		}
	}
	return first
}

var noReading = regexp.MustCompile(`^(?i:#?n/a|na|null|none|ovf|err|error|#.*[!?])$`)

// isWord reports whether a cell is a label: neither a number nor a stand-in for one.
func isWord(cell string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(cell, "-=*<[( "))
	return !unicode.IsDigit(first) && cell != "" && !isNumber(cell) && !noReading.MatchString(cell)
}

// isHeader reports whether r, above the first sound row, ends the data.
func (t *layout) isHeader(r row, isFirst bool, filled, numeric int) bool {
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
	isMetadata := len(r.cells) < numeric && isWord(r.cells[0])
	return isMetadata || (words >= 2 && words >= numeric/2 && (isFirst || isWord(r.cells[0])))
}

// body returns the rows from the first to the last that have their numbers in the
// most telling places. Metadata and trailers have theirs elsewhere, and fewer.
func body(rows []row) []row {
	type span struct{ first, last, weight int }
	var best span
	spans := map[string]span{}
	for i, r := range rows {
		var shape []byte
		for j, cell := range r.cells {
			if isNumber(cell) {
				shape = fmt.Appendf(shape, "%d ", j)
			}
		}
		s, seen := spans[string(shape)]
		if !seen {
			s.first = i
		}
		numbers := countNumbers(r.cells)
		if s.last, s.weight = i, s.weight+min(numbers, 1); numbers > 1 {
			s.weight += numbers * headRows
		}
		if spans[string(shape)] = s; s.weight >= best.weight {
			best = s
		}
	}
	if best.weight == 0 {
		return nil
	}
	return slices.DeleteFunc(rows[best.first:best.last+1], func(r row) bool { return countNumbers(r.cells) == 0 })
}

// surveyColumns sets up t.columns, and counts the numeric ones.
func (t *layout) surveyColumns(rows []row) (numeric int) {
	sample := body(rows)
	for i := 0; len(sample) > 0; i++ {
		var present, numbers, words, empty int
		for _, r := range sample {
			switch cell := r.cell(i); {
			case isNumber(cell):
				numbers++
			case isWord(cell):
				words++
			case cell == "":
				empty++
			}
			if i < len(r.cells) {
				present++
			}
		}
		if 2*present < len(sample) {
			break
		}
		t.columns = append(t.columns, column{numeric: 2*numbers >= len(sample), labels: 2*(words+empty) > len(sample)})
		if t.columns[i].numeric {
			numeric++
		}
	}
	return numeric
}

// readHeader takes names, and perhaps units, from the last rows of the preamble.
func (t *layout) readHeader(source *lines, preamble []row, numeric int) error {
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
			return source.errorf(r.line, "the header names %d columns, but the rows have %d; decimal commas need another delimiter",
				len(r.cells), len(t.columns))
		}
	}
	t.header = slices.DeleteFunc([]int{names.line, units.line}, func(line int) bool { return line == 0 })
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
