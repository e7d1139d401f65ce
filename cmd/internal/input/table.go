package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strings"
	"text/tabwriter"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/table"
)

// tableReader reads a table with one sample a row.
type tableReader struct {
	name       string
	flags      *Flags
	scanner    *table.Scanner
	conversion conversion
	// timeUnit is the unit of the times, and maxTime the most that is believed, both in seconds.
	timeUnit, maxTime float64
}

func (f *Flags) openTable(file *File, times Times) (*Source, error) {
	options := table.Options{
		Selection:   table.Selection{Force: f.Force, Displacement: f.Displacement},
		WithTime:    times != TimesIfReadable || f.Time != "" || f.TimeUnit != "",
		Time:        f.Time,
		Decimal:     map[string]byte{"point": '.', "comma": ','}[f.Decimal],
		SkipDamaged: f.SkipDamaged,
	}
	scanner, err := table.NewScanner(file.Name, file, options)
	if errors.As(err, new(*table.SelectionError)) {
		return nil, usagef("%w; choose among them with --force and --displacement", err)
	}
	if err != nil {
		return nil, err
	}
	r := &tableReader{name: file.Name, flags: f, scanner: scanner, timeUnit: 1, maxTime: 1e18}
	r.conversion, err = f.newConversion(file.Name, scanner.Force, scanner.Displacement)
	if err != nil {
		return nil, err
	}
	if err := r.chooseTimeUnit(times); err != nil {
		return nil, err
	}
	return &Source{Axes: r.conversion.axes, Units: r.conversion.units, HasTimes: len(scanner.Time) > 0, reader: r}, nil
}

func (r *tableReader) chooseTimeUnit(times Times) error {
	if len(r.scanner.Time) == 0 {
		if times == TimesRequired || r.flags.TimeUnit != "" {
			return usagef("%s has no column of times that pliant knows; name one with --time", r.name)
		}
		return nil
	}
	column := &r.scanner.Time[0]
	column.Unit = cmp.Or(r.flags.TimeUnit, column.Unit, "s")
	unit, err := acquire.ParseUnit(column.Unit, "s")
	if err != nil {
		return usagef("%s: column %s: %w; set --time-unit", r.name, column.Label, err)
	}
	r.timeUnit = unit.Factor
	if times == TimesRequired {
		r.maxTime = 1e11 // which Unix time in milliseconds exceeds
	}
	return nil
}

func (r *tableReader) samples() iter.Seq2[acquire.Sample, error] {
	return func(yield func(acquire.Sample, error) bool) {
		count := 0.0
		for row, err := range r.scanner.Rows() {
			if err != nil {
				yield(acquire.Sample{}, withAdvice(err))
				return
			}
			count++
			if len(r.scanner.Time) == 0 {
				row.Time = count
			}
			whole, fraction := math.Modf(row.Time * r.timeUnit)
			if math.Abs(whole) > r.maxTime {
				yield(acquire.Sample{}, fmt.Errorf("%s:%d: %g is no time in seconds; set --time-unit", r.name, row.Line, whole))
				return
			}
			at := time.Unix(int64(whole), int64(math.Round(fraction*1e9)))
			sample := acquire.Sample{Time: at, Force: row.Force, Displacement: row.Displacement}
			r.conversion.apply(sample)
			if !yield(sample, nil) {
				return
			}
		}
	}
}

// withAdvice adds the flag that would get past an error in a row.
func withAdvice(err error) error {
	switch {
	case errors.Is(err, table.ErrDecimalMark):
		return fmt.Errorf("%w; if the file has one throughout, give it with --decimal point or --decimal comma", err)
	case errors.Is(err, table.ErrDamagedRow):
		return fmt.Errorf("%w, or use --skip-damaged", err)
	}
	return err
}

func (r *tableReader) account(w io.Writer) {
	form, rows := r.scanner.Account()
	fmt.Fprintf(w, "%s: %s\n", r.name, form)
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	listColumns(aligned, r.flags.forceFlags(), r.scanner.Force)
	listColumns(aligned, r.flags.displacementFlags(), r.scanner.Displacement)
	listColumns(aligned, quantityFlags{name: "time"}, r.scanner.Time)
	fmt.Fprintf(aligned, "  rows\t%s\n", rows)
	_ = aligned.Flush()
}

// maxListed is how many columns of one quantity an account names.
const maxListed = 12

// listColumns writes the line of an account that names the columns of one quantity, if it has any.
func listColumns(w io.Writer, q quantityFlags, columns []table.Column) {
	if len(columns) == 0 {
		return
	}
	unit := func(i int) string {
		if len(q.units) > 0 {
			return q.units[i%len(q.units)]
		}
		return cmp.Or(columns[i].Unit, "no stated unit")
	}
	var parts []string
	for i, column := range columns[:min(len(columns), maxListed)] {
		part := column.Label
		if i+1 == len(columns) || unit(i+1) != unit(i) {
			part += " in " + unit(i)
		}
		parts = append(parts, part)
	}
	if len(columns) > maxListed {
		parts = append(parts, fmt.Sprintf("and %d more", len(columns)-maxListed))
	}
	if q.scale != "" {
		parts = append(parts, "times "+q.scale)
	}
	fmt.Fprintf(w, "  %s\tcolumn %s\n", q.name, strings.Join(parts, ", "))
}
