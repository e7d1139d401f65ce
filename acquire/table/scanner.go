// Package table reads samples from delimited text and JSON Lines, as testing
// machines, loggers and spreadsheets write them.
//
// It works out the encoding, the delimiter and the decimal mark, passes over
// titles and trailers, and takes names and units from the header. Nothing is
// skipped in silence: a cell that it cannot use is an error that gives its line.
//
// A [Scanner] goes through a file of any length once. [Read] holds a whole one.
package table

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strings"
)

// The limits on a table with one sample a row.
const maxRowBytes, maxColumns = 1 << 20, 16384

// ErrDamagedRow is wrapped by the errors that [Options.SkipDamaged] would pass over.
var ErrDamagedRow = errors.New("correct or remove the row")

// Options say what to take from a table.
type Options struct {
	Selection
	// WithTime also reads a column of times: the one that Time names or, if that
	// is empty, the first whose name says so, if there is one.
	WithTime bool
	Time     string
	// Decimal is the decimal mark, '.' or ','. If it is 0, the file must show it.
	Decimal byte
	// SkipDamaged passes over the rows that cannot be used, and counts them.
	SkipDamaged bool
}

// Column describes a column that is read.
type Column struct {
	// Label names it for people.
	Label string
	// Unit is what the header declares, and Axis what the name suggests. Either may be "".
	Unit, Axis string
}

// Row is one sample, in the units of the file.
type Row struct {
	Line                int
	Force, Displacement []float64
	// Time is 0 if no column of times is read.
	Time float64
}

// form is a kind of file.
type form interface {
	// records yields the given columns of each row that could be data.
	records(columns []int) iter.Seq[record]
	describe() string
}

type record struct {
	line   int
	values []float64
	err    error
}

// Scanner reads a table with one sample a row, in memory that does not grow with
// the number of rows.
type Scanner struct {
	// Force, Displacement and Time are the columns chosen. Time has one or none.
	Force, Displacement, Time []Column

	lines       *lines
	form        form
	columns     columns
	chosen      []int
	skipDamaged bool
	ledger      ledger
}

// NewScanner reads enough of a table to choose its columns. Errors, here and
// later, begin with the given name. If the columns are at fault, the error is a
// [*SelectionError].
func NewScanner(name string, source io.Reader, options Options) (*Scanner, error) {
	s, err := open(name, source, maxRowBytes, options, false)
	if err != nil {
		return nil, err
	}
	if len(s.columns) > maxColumns {
		return nil, fmt.Errorf("%s: the table has more than the limit of %d columns; it needs one sample a row", name, maxColumns)
	}
	if err := s.choose(options); err != nil {
		return nil, err
	}
	return s, nil
}

func open(name string, source io.Reader, maxLine int, options Options, strict bool) (s *Scanner, err error) {
	s = &Scanner{skipDamaged: options.SkipDamaged}
	if mark := notation(options.Decimal); mark != 0 && mark != point && mark != comma {
		return nil, fmt.Errorf("the decimal mark is a point or a comma, not %q", options.Decimal)
	}
	if s.lines, err = newLines(name, source, maxLine); err != nil {
		return nil, err
	}
	if first, isJSON := firstJSON(s.lines); isJSON {
		j, err := newJSONLines(s.lines, first, &s.ledger)
		if err != nil {
			return nil, err
		}
		s.form, s.columns = j, j.columns
		return s, nil
	}
	d := &delimited{lines: s.lines, ledger: &s.ledger, strict: strict}
	d.decimal = decimal{notation: notation(options.Decimal), reason: "the one that was given"}
	if err := d.read(s.lines); err != nil {
		return nil, err
	}
	s.form, s.columns = d, d.columns
	return s, nil
}

func (s *Scanner) choose(options Options) error {
	var times []int
	forces, displacements, err := s.columns.choose(options.Selection)
	if err == nil && options.WithTime {
		times, err = s.columns.chooseTime(options.Time, slices.Concat(forces, displacements))
	}
	if err != nil {
		return s.columns.selectionError(s.lines.name, err)
	}
	s.chosen = slices.Concat(forces, displacements, times)
	var all []Column
	for _, i := range s.chosen {
		c := Column{Label: s.columns.label(i), Unit: s.columns[i].unit, Axis: recognise(s.columns[i].name).axis}
		if _, isJSON := s.form.(*jsonLines); isJSON && strings.Trim(c.Axis, "0123456789") == "" {
			c.Axis = "" // an index is no name
		}
		all = append(all, c)
	}
	n := len(forces)
	s.Force, s.Displacement, s.Time = all[:n:n], all[n:2*n:2*n], all[2*n:]
	return nil
}

// Rows yields each sample, whose slices are the caller's to keep. An error ends
// it, and a file with no sample is one. It can be ranged over once.
func (s *Scanner) Rows() iter.Seq2[Row, error] {
	n := len(s.Force)
	return func(yield func(Row, error) bool) {
		for r := range s.records() {
			row := Row{Line: r.line}
			if r.err == nil {
				row.Force, row.Displacement = r.values[:n:n], r.values[n:2*n:2*n]
			}
			if len(r.values) > 2*n {
				row.Time = r.values[2*n]
			}
			if !yield(row, r.err) {
				return
			}
		}
	}
}

// records yields the sound records, and then perhaps one with an error.
func (s *Scanner) records() iter.Seq[record] {
	return func(yield func(record) bool) {
		for r := range s.form.records(s.chosen) {
			if r.err == nil && slices.ContainsFunc(r.values, func(v float64) bool { return math.Abs(v) > maxValue }) {
				r.err = errors.New("a value exceeds 1e100")
			}
			switch {
			case errors.Is(r.err, ErrDecimalMark):
				yield(record{line: r.line, err: s.lines.errorf(r.line, "%w", r.err)})
				return
			case r.err != nil && !s.skipDamaged:
				yield(record{line: r.line, err: s.lines.errorf(r.line, "%w; %w", r.err, ErrDamagedRow)})
				return
			case r.err != nil:
				s.ledger.note(damaged, r.line)
			default:
				if s.ledger.note(taken, r.line); !yield(r) {
					return
				}
			}
		}
		if err := s.lines.err(); err != nil {
			yield(record{err: err})
		} else if s.ledger[taken].count == 0 {
			yield(record{err: fmt.Errorf("%s: no row has numbers in all the columns chosen", s.lines.name)})
		}
	}
}

// Account says for people what form the file has, and which of its rows have
// been used and skipped so far.
func (s *Scanner) Account() (form, rows string) { return s.form.describe(), s.ledger.String() }
