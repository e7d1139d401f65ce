// Package input opens the files that the commands are given, and yields their
// samples in SI, whatever the container.
//
// [Flags] are the command-line flags that say where the measurements are, and
// [Flags.Open] is the way in.
package input

import (
	"io"
	"iter"

	"example.com/pliant/acquire"
	"example.com/pliant/publish"
)

// Source is an input whose columns have been chosen, ready to be read once.
type Source struct {
	// Name is what messages call the input.
	Name string
	// Axes names the axes, and Units gives the SI unit of each, or "" if none was stated.
	Axes  []string
	Units publish.Units
	// Orientation holds the three indices at which each displacement has an
	// absolute orientation, as a rotation vector. It is nil if there is none.
	Orientation []int
	// HasTimes is false if the input has no times. Its samples are then a second apart.
	HasTimes bool

	reader reader
	files  []*File
}

// reader is the part of a source that depends on its container.
type reader interface {
	// samples yields each sample in SI. An error ends it.
	samples() iter.Seq2[acquire.Sample, error]
	// account says for people what was used and what was skipped.
	account(w io.Writer)
}

// Samples yields each sample in SI. Its slices are the caller's to keep. An
// error ends the sequence, which can be ranged over once.
func (s *Source) Samples() iter.Seq2[acquire.Sample, error] { return s.reader.samples() }

// Account says for people which columns, units and rows were used. Call it
// after the samples have been read.
func (s *Source) Account(w io.Writer) { s.reader.account(w) }

// Close closes the files behind the source.
func (s *Source) Close() {
	for _, file := range s.files {
		file.Close()
	}
}

// Times says how much a command relies on the times of the samples.
type Times int

const (
	// TimesIfReadable takes the times if the input has usable ones. A fault in
	// a column of times that the user did not name is no error.
	TimesIfReadable Times = iota
	// TimesIfPresent takes the times if the input has any, and reports faults in them.
	TimesIfPresent
	// TimesRequired makes it an error if there are none, or if their unit is implausible.
	TimesRequired
)

// Open opens a file, a folder, or standard input if the path is "-". With
// [Flags.HasPairedFiles], the path must be empty.
func (f *Flags) Open(path string, times Times) (*Source, error) {
	if f.HasPairedFiles() && path == "" {
		return f.openPairedFiles()
	}
	file, err := OpenFile(path)
	if err != nil {
		return nil, err
	}
	source, err := f.Read(file, times)
	if err != nil {
		file.Close()
		return nil, err
	}
	return source, nil
}

// Read is like [Flags.Open] for a file that is open already. Closing the source closes the file.
func (f *Flags) Read(file *File, times Times) (*Source, error) {
	source, err := f.openContainer(file, times)
	if err != nil {
		return nil, err
	}
	source.Name = file.Name
	source.files = append(source.files, file)
	return source, nil
}

// openContainer chooses a reader by the content of the file, never by its name.
func (f *Flags) openContainer(file *File, times Times) (*Source, error) {
	switch {
	case f.HasPairedFiles():
		return nil, usagef("give either a table, or both --force-file and --displacement-file")
	case file.IsFolder || isBag(file):
		return f.openBag(file)
	case f.frames() != acquire.Frames{}:
		return nil, usagef("%s is no bag, so it has no frames to name", file.Name)
	case file.IsRecording():
		return nil, usagef("%s is a recording; give it to pliant replay", file.Name)
	default:
		return f.openTable(file, times)
	}
}
