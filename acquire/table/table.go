// Package table reads samples from delimited text files, as testing machines,
// loggers and spreadsheets write them.
//
// It works out the encoding, the delimiter and the decimal mark, passes over
// titles and metadata, and takes names and units from the header. It never skips
// a row of data: a cell that it cannot use is an error that gives its line.
package table

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"
)

// maxValue is the limit of the stages downstream, and beyond any sensor.
const maxValue = 1e100

// Table is the contents of one file.
type Table struct {
	name      string
	delimiter rune
	columns   []column
	rows      []row
}

type column struct {
	header  string // as written, but for padding
	name    string // without its unit
	unit    string
	numeric bool
}

type row struct {
	line    int
	cells   []string
	comment bool
}

func (r row) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// Read reads a whole table. Errors, here and later, begin with the given name.
func Read(name string, source io.Reader) (*Table, error) {
	content, err := io.ReadAll(source)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	text, err := decode(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t := &Table{name: name}
	t.rows, t.delimiter = split(text)
	if err := t.separateHeader(); err != nil {
		return nil, err
	}
	return t, nil
}

// Matrix returns every column, in the units of the file.
func (t *Table) Matrix() (*mat.Dense, error) {
	var all []int
	for i, c := range t.columns {
		// A first column with no number in it holds the names of the rows.
		if i > 0 || c.numeric {
			all = append(all, i)
		}
	}
	transposed, err := t.values(all)
	if err != nil {
		return nil, err
	}
	return mat.DenseCopyOf(transposed.T()), nil
}

// values returns the given columns as the rows of a matrix.
func (t *Table) values(columns []int) (*mat.Dense, error) {
	values := mat.NewDense(len(columns), len(t.rows), nil)
	var marks marks
	for j, r := range t.rows {
		if len(r.cells) > len(t.columns) {
			return nil, fmt.Errorf("%s:%d: the row has %d columns, but the table has %d", t.name, r.line, len(r.cells), len(t.columns))
		}
		for i, index := range columns {
			value, err := marks.read(r, index)
			if err != nil {
				return nil, fmt.Errorf("%s:%d: column %s: %w", t.name, r.line, t.label(index), err)
			}
			values.Set(i, j, value)
		}
	}
	if marks.comma.text != "" && !marks.surelyDecimal && t.delimiter != ';' {
		return nil, fmt.Errorf("%s:%d: the comma in %q could mark decimals or thousands; export with decimal points and no grouping",
			t.name, marks.comma.line, marks.comma.text)
	}
	return values, nil
}

// marks watches the decimal marks in the cells that are read.
type marks struct {
	point, comma struct {
		text string
		line int
	}
	// surelyDecimal is set by a comma that cannot be marking thousands.
	surelyDecimal bool
}

func (m *marks) read(r row, index int) (float64, error) {
	text := r.cell(index)
	value, mark, isNumber := parseNumber(text)
	switch {
	case text == "":
		return 0, errors.New("the value is missing; fill it in or remove the row")
	case !isNumber:
		return 0, fmt.Errorf("%.40q is not a number; correct it, or remove the row or start it with #", text)
	case !(math.Abs(value) <= maxValue):
		return 0, fmt.Errorf("%.40s is not finite, or exceeds 1e100; remove the row", text)
	case mark == '.':
		m.point.text, m.point.line = text, r.line
	case mark == ',':
		m.comma.text, m.comma.line = text, r.line
		m.surelyDecimal = m.surelyDecimal || !thousands.MatchString(text)
	}
	if m.point.text != "" && m.comma.text != "" {
		return 0, fmt.Errorf("%q on line %d and %q on line %d use different marks; export with one decimal mark and no grouping",
			m.point.text, m.point.line, m.comma.text, m.comma.line)
	}
	return value, nil
}

// label names a column for people.
func (t *Table) label(index int) string {
	if header := t.columns[index].header; header != "" {
		return fmt.Sprintf("%d %q", index+1, header)
	}
	return strconv.Itoa(index + 1)
}

// data returns the rows that are not comments.
func data(rows []row) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.comment })
}
