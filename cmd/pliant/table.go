package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/table"
)

// tableFlags say where the measurements in a table are, and what they mean.
type tableFlags struct {
	Force             []string `group:"Input" sep:"none" placeholder:"COLUMNS" help:"The force columns, by name or by number from 1."`
	Displacement      []string `group:"Input" sep:"none" placeholder:"COLUMNS" help:"The displacement columns."`
	ForceUnit         []string `group:"Input" placeholder:"UNIT" help:"One unit, or one for each axis. It overrides the header's."`
	DisplacementUnit  []string `group:"Input" placeholder:"UNIT" help:"Likewise for displacement."`
	ForceScale        string   `group:"Input" placeholder:"FACTOR,..." help:"One factor, or one for each axis. Use -1 if the sensor reports the reaction."`
	DisplacementScale string   `group:"Input" placeholder:"FACTOR,..." help:"Likewise for displacement."`
	Axes              []string `group:"Input" placeholder:"NAME" help:"The names of the axes, if the columns' do not tell. rx, ry and rz are rotations."`
	Decimal           string   `group:"Input" enum:"auto,point,comma" default:"auto" placeholder:"MARK" help:"The decimal mark, point or comma, if the file does not show it."`
	SkipDamaged       bool     `group:"Input" help:"Skip and count the rows that lack a number, instead of stopping at the first."`
}

// samples is a table that is being read.
type samples struct {
	meaning
	name    string
	scanner *table.Scanner
	flags   *tableFlags
	// second is the unit of time, and maxTime the most that is believed, both in seconds.
	second, maxTime float64
}

func displayName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return path
}

func openInput(path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(os.Stdin), nil
	}
	return os.Open(path)
}

// interruptible returns at Ctrl-C even if work is waiting for standard input.
func interruptible(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// open takes options that say only whether to read a time.
func (f *tableFlags) open(name string, source io.Reader, options table.Options) (s *samples, err error) {
	options.Selection, options.SkipDamaged = table.Selection{Force: f.Force, Displacement: f.Displacement}, f.SkipDamaged
	options.Decimal = map[string]byte{"point": '.', "comma": ','}[f.Decimal]
	s = &samples{name: name, flags: f, second: 1, maxTime: 1e18}
	if s.scanner, err = table.NewScanner(name, source, options); errors.As(err, new(*table.SelectionError)) {
		return nil, usagef("%w; choose among them with --force and --displacement", err)
	} else if err != nil {
		return nil, err
	}
	if s.meaning, err = f.interpret(name, s.scanner.Force, s.scanner.Displacement); err != nil {
		return nil, err
	}
	return s, nil
}

// all yields the samples in SI. Without a column of times, they are a second apart.
func (s *samples) all() iter.Seq2[acquire.Sample, error] {
	return func(yield func(acquire.Sample, error) bool) {
		count := 0.0
		for row, err := range s.scanner.Rows() {
			if count++; len(s.scanner.Time) == 0 {
				row.Time = count
			}
			whole, fraction := math.Modf(row.Time * s.second)
			switch {
			case errors.Is(err, table.ErrDecimalMark):
				err = fmt.Errorf("%w; if the file has one throughout, give it with --decimal point or --decimal comma", err)
			case errors.Is(err, table.ErrDamagedRow):
				err = fmt.Errorf("%w, or use --skip-damaged", err)
			case err == nil && math.Abs(whole) > s.maxTime:
				err = fmt.Errorf("%s:%d: %g is no time in seconds; set --time-unit", s.name, row.Line, whole)
			case err == nil:
				floats.Mul(row.Force, s.force)
				floats.Mul(row.Displacement, s.displacement)
			}
			at := time.Unix(int64(whole), int64(math.Round(fraction*1e9)))
			if !yield(acquire.Sample{Time: at, Force: row.Force, Displacement: row.Displacement}, err) {
				return
			}
		}
	}
}

// account says which columns, units and rows were used.
func (s *samples) account(w io.Writer) {
	form, rows := s.scanner.Account()
	fmt.Fprintf(w, "%s: %s\n", s.name, form)
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	list := func(what string, columns []table.Column, override []string, scale string) {
		unit := func(i int) string {
			if len(override) > 0 {
				return override[i%len(override)]
			}
			return cmp.Or(columns[i].Unit, "no stated unit")
		}
		var parts []string
		for i, c := range columns[:min(len(columns), 12)] {
			if parts = append(parts, c.Label); i+1 == len(columns) || unit(i+1) != unit(i) {
				parts[i] += " in " + unit(i)
			}
		}
		if len(parts) < len(columns) {
			parts = append(parts, fmt.Sprintf("and %d more", len(columns)-len(parts)))
		}
		if scale != "" {
			parts = append(parts, "times "+scale)
		}
		if parts != nil {
			fmt.Fprintf(aligned, "  %s\tcolumn %s\n", what, strings.Join(parts, ", "))
		}
	}
	list("force", s.scanner.Force, s.flags.ForceUnit, s.flags.ForceScale)
	list("displacement", s.scanner.Displacement, s.flags.DisplacementUnit, s.flags.DisplacementScale)
	list("time", s.scanner.Time, nil, "")
	fmt.Fprintf(aligned, "  rows\t%s\n", rows)
	_ = aligned.Flush()
}
