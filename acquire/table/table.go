package table

import (
	"bytes"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"
)

// maxMatrixRowBytes is the limit on a line that may hold every sample of one axis.
const maxMatrixRowBytes = 256 << 20

// Table is the contents of one file. Since it gives no account of its rows, it
// takes a trailer for an error.
type Table struct {
	name    string
	content []byte
}

// Read reads a whole table. Errors, here and later, begin with the given name.
func Read(name string, source io.Reader) (*Table, error) {
	var content bytes.Buffer
	// What is no table is refused before the rest of it is read.
	if _, err := open(name, io.TeeReader(source, &content), maxMatrixRowBytes, Options{}, true); err != nil {
		return nil, err
	}
	if _, err := content.ReadFrom(source); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &Table{name, content.Bytes()}, nil
}

func (t *Table) open() (*Scanner, error) {
	return open(t.name, bytes.NewReader(t.content), maxMatrixRowBytes, Options{}, true)
}

// Matrix returns every column, in the units of the file.
func (t *Table) Matrix() (*mat.Dense, error) {
	s, err := t.open()
	if err != nil {
		return nil, err
	}
	for i, c := range s.columns {
		// A first column with no number in it holds the names of the rows.
		if i > 0 || c.numeric {
			s.chosen = append(s.chosen, i)
		}
	}
	return s.matrix()
}

// matrix returns the chosen columns.
func (s *Scanner) matrix() (*mat.Dense, error) {
	var values []float64
	for r := range s.records() {
		if r.err != nil {
			return nil, r.err
		}
		values = append(values, r.values...)
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("%s: found no rows of numbers", s.lines.name)
	}
	return mat.NewDense(len(values)/len(s.chosen), len(s.chosen), values), nil
}

// Quantity is the force or the displacement in a table, as it stands there.
type Quantity struct {
	// Values has one axis a row and one sample a column.
	Values *mat.Dense
	// Columns describes the source of each axis, for messages.
	Columns []string
	// Units holds the unit that the header declares for each axis, or "".
	Units []string
	// Axes holds the axis that each column's name suggests, or "".
	Axes []string
}

// Samples returns the selected columns of a table that has one sample a row.
func (t *Table) Samples(selection Selection) (force, displacement Quantity, err error) {
	s, err := t.open()
	if err == nil {
		err = s.choose(Options{Selection: selection})
	}
	if err != nil {
		return force, displacement, err
	}
	values, err := s.matrix()
	if err != nil {
		return force, displacement, err
	}
	return quantity(values, 0, s.Force), quantity(values, len(s.Force), s.Displacement), nil
}

func quantity(values *mat.Dense, first int, columns []Column) Quantity {
	rows, _ := values.Dims()
	q := Quantity{Values: mat.DenseCopyOf(values.Slice(0, rows, first, first+len(columns)).T())}
	for _, c := range columns {
		q.Columns, q.Units, q.Axes = append(q.Columns, c.Label), append(q.Units, c.Unit), append(q.Axes, c.Axis)
	}
	return q
}
