package table

import (
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
)

// maxTrailer is how many rows can follow the data and be no part of them.
const maxTrailer = 1000

// delimited reads a file whose lines are cells between delimiters.
type delimited struct {
	layout
	lines   *lines
	decimal decimal
	ledger  *ledger
	// strict makes a trailer an error, like any other row that cannot be used.
	strict bool

	used []int
	// hundreds marks the columns that had three digits alone before any mark was met.
	hundreds map[int]bool
}

func (d *delimited) describe() string {
	return fmt.Sprintf("%s, separated by %s%v", d.lines.encoding, delimiterNames[d.delimiter], d.decimal)
}

// records holds back a row that may begin a trailer, and those after it, until a
// sound row shows that they were data after all.
func (d *delimited) records(used []int) iter.Seq[record] {
	d.used, d.hundreds = used, map[int]bool{}
	return func(yield func(record) bool) {
		var held []row
		for l, more := d.lines.next(); more; l, more = d.lines.next() {
			r := splitRow(l, d.delimiter)
			if d.passOver(r) {
				continue
			}
			held = append(held, r)
			inTrailer := d.beginsTrailer(r) || (len(held) > 1 && !d.isSound(r))
			if inTrailer && !d.strict && len(held) <= maxTrailer {
				continue
			}
			for _, r := range held {
				if !yield(d.convert(r)) {
					return
				}
			}
			held = held[:0]
		}
		for _, r := range held {
			d.ledger.note(trailer, r.line)
		}
	}
}

// passOver accounts for a row that cannot be data, and reports whether r is one.
func (d *delimited) passOver(r row) bool {
	switch {
	case slices.Contains(d.header, r.line):
	case len(r.cells) == 0:
		d.ledger.note(empty, r.line)
	case r.comment:
		d.ledger.note(comment, r.line)
	case r.line < d.firstLine:
		d.ledger.note(title, r.line)
	default:
		return false
	}
	return true
}

var statistic = regexp.MustCompile(`^(?i:mean|av(era)?ge?|median|m(in|ax)(imum)?|sum(me)?|totals?|count|st(d|andard)?\W*(dev(iation)?)?|mittelwert)\W*$`)

// beginsTrailer reports whether r opens otherwise than data do, as a row of means would.
func (d *delimited) beginsTrailer(r row) bool {
	first := r.cell(0)
	if d.columns[0].labels {
		return statistic.MatchString(first) || countNumbers(r.cells) == 0 || (isWord(first) && !d.isSound(r))
	}
	return isWord(first) || (first == "" && !slices.Contains(d.used, 0))
}

func (d *delimited) isSound(r row) bool {
	return len(r.cells) <= len(d.columns) && !slices.ContainsFunc(d.used, func(i int) bool { return !isNumber(r.cell(i)) })
}

func (d *delimited) convert(r row) record {
	if len(r.cells) > len(d.columns) {
		return record{line: r.line, err: fmt.Errorf("the row has %d columns, but the table has %d", len(r.cells), len(d.columns))}
	}
	values := make([]float64, len(d.used))
	for i, index := range d.used {
		var err error
		if text := r.cell(index); d.decimal.notation == 0 && strings.ContainsAny(text, ".,") && isNumber(text) {
			err = d.decide(r, index)
		} else if d.decimal.notation == 0 && threeDigits.MatchString(text) {
			d.hundreds[index] = true
		}
		if err == nil {
			values[i], err = d.decimal.read(r.cell(index))
		}
		if err != nil {
			return record{line: r.line, err: fmt.Errorf("column %s: %w", d.columns.label(index), err)}
		}
	}
	return record{line: r.line, values: values}
}
