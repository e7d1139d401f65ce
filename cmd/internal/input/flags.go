package input

import (
	"fmt"
	"reflect"
)

// Flags say where the measurements in a file are, and what they mean. Commands embed them.
type Flags struct {
	ForceFile         string   `group:"Input" placeholder:"FILE" help:"Instead of one table: a log of the forces, with times."`
	DisplacementFile  string   `group:"Input" placeholder:"FILE" help:"The log of displacements to pair with it by time."`
	Table             int      `group:"Input" placeholder:"N" help:"Which of several tables, sheets or specimens to read, from 1."`
	Force             []string `group:"Input" sep:"none" placeholder:"COLUMNS" help:"The force columns, by name or by number from 1."`
	Displacement      []string `group:"Input" sep:"none" placeholder:"COLUMNS" help:"The displacement columns."`
	ForceUnit         []string `group:"Input" placeholder:"UNIT" help:"One unit, or one for each axis. It overrides the header's."`
	DisplacementUnit  []string `group:"Input" placeholder:"UNIT" help:"Likewise for displacement."`
	ForceScale        string   `group:"Input" placeholder:"FACTOR,..." help:"One factor, or one for each axis. Use -1 if the sensor reports the reaction."`
	DisplacementScale string   `group:"Input" placeholder:"FACTOR,..." help:"Likewise for displacement."`
	Axes              []string `group:"Input" placeholder:"NAME" help:"The names of the axes, if the columns' do not tell. rx, ry and rz are rotations."`
	Time              string   `group:"Input" placeholder:"COLUMN" help:"The column of times, if its name does not tell."`
	TimeUnit          string   `group:"Input" placeholder:"UNIT" help:"Its unit (default: the header's, or what its name or size implies, or s)."`
	Decimal           string   `group:"Input" enum:"auto,point,comma" default:"auto" placeholder:"MARK" help:"The decimal mark, point or comma, if the file does not show it."`
	SkipDamaged       bool     `group:"Input" help:"Skip and count the rows that lack a number, instead of stopping at the first."`
	BagFlags
}

// HasPairedFiles reports whether the flags themselves name the input, so that the command takes no other.
func (f *Flags) HasPairedFiles() bool { return f.ForceFile != "" || f.DisplacementFile != "" }

// AnyGiven reports whether the user gave any of these flags.
func (f *Flags) AnyGiven() bool { return !reflect.DeepEqual(*f, Flags{Decimal: "auto"}) }

// UsageError is a fault in the command line rather than in the file.
type UsageError struct{ Err error }

// Error says what is wrong, and which flag would put it right.
func (e UsageError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e UsageError) Unwrap() error { return e.Err }

func usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }
