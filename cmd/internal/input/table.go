package input

import (
	"errors"
	"iter"
	"slices"

	"example.com/pliant/acquire"
	"example.com/pliant/acquire/table"
	"example.com/pliant/internal/axis"
)

// tableReader reads a table with one sample a row, or the two tables of a force and a displacement.
type tableReader struct {
	flags *Flags
	// force and displacement are the same, unless those were logged in two files.
	force, displacement *tableLog
	conversion          conversion
	// armAxes picks the axes among the six of an arm's log. It is nil for any other table.
	armAxes []int
	// pairing is nil unless the rows are paired by time.
	pairing *pairing
}

func (f *Flags) tableOptions(times Times) table.Options {
	return table.Options{
		Selection:   table.Selection{Force: f.Force, Displacement: f.Displacement},
		WithTime:    true,
		Time:        f.Time,
		LenientTime: times == TimesIfReadable && f.Time == "" && f.TimeUnit == "",
		Decimal:     map[string]byte{"point": '.', "comma": ','}[f.Decimal],
		SkipDamaged: f.SkipDamaged,
		Table:       f.Table,
		AllowApart:  true,
		WithPose:    true,
	}
}

func (f *Flags) openTable(file *File, times Times) (*Source, error) {
	scanner, err := table.NewScanner(file.Name, file, f.tableOptions(times))
	if errors.Is(err, table.ErrSeparateTimes) {
		return nil, usagef("%w; to pair them by time, give the file as both --force-file and --displacement-file", err)
	}
	if err != nil {
		return nil, f.withAdvice(err)
	}
	if times != TimesIfReadable && f.Table == 0 && isRegularFile(file.Path) {
		if err := f.checkForOtherTables(file.Path); err != nil {
			return nil, err
		}
	}
	if scanner.Apart {
		times = TimesRequired
	}
	log, err := f.newTableLog(file, scanner, times)
	if err != nil {
		return nil, err
	}
	return f.newTableSource(log, log)
}

// checkForOtherTables reads a file through, so that a command which prints as it goes
// does not print a whole table before it learns that another could have been meant.
func (f *Flags) checkForOtherTables(path string) error {
	file, err := OpenFile(path)
	if err != nil {
		return err
	}
	defer file.Close()
	scanner, err := table.NewScanner(file.Name, file, f.tableOptions(TimesIfReadable))
	if err != nil {
		return f.withAdvice(err)
	}
	for _, err := range scanner.Rows() {
		if errors.As(err, new(*table.SelectionError)) {
			return f.withAdvice(err)
		}
	}
	return nil // any other fault is reported in its turn
}

// openPairedFiles opens the logs that --force-file and --displacement-file name.
func (f *Flags) openPairedFiles() (_ *Source, err error) {
	if f.ForceFile == "" || f.DisplacementFile == "" {
		return nil, usagef("give both --force-file and --displacement-file")
	}
	if f.ForceFile == "-" && f.DisplacementFile == "-" {
		return nil, usagef("only one of --force-file and --displacement-file can be standard input")
	}
	opened := &Source{}
	defer func() {
		if err != nil {
			opened.Close()
		}
	}()
	var tables []table.Log
	for _, path := range []string{f.ForceFile, f.DisplacementFile} {
		file, err := OpenFile(path)
		if err != nil {
			return nil, err
		}
		opened.files = append(opened.files, file)
		if file.IsFolder || isBag(file) || file.IsRecording() {
			return nil, usagef("%s is no table; give it without --force-file and --displacement-file", file.Name)
		}
		tables = append(tables, table.Log{Name: file.Name, Source: file})
	}
	forces, displacements, err := table.NewScanners(tables[0], tables[1], f.tableOptions(TimesRequired))
	if err != nil {
		return nil, f.withAdvice(err)
	}
	var logs [2]*tableLog
	for i, scanner := range []*table.Scanner{forces, displacements} {
		logs[i], err = f.newTableLog(opened.files[i], scanner, TimesRequired)
		if err != nil {
			return nil, err
		}
	}
	source, err := f.newTableSource(logs[0], logs[1])
	if err != nil {
		return nil, err
	}
	source.Name = tables[0].Name
	source.files = opened.files
	return source, nil
}

func (f *Flags) newTableSource(force, displacement *tableLog) (*Source, error) {
	r := &tableReader{flags: f, force: force, displacement: displacement}
	source := &Source{HasTimes: force.hasTimes, reader: r}
	if err := r.chooseAxes(source); err != nil {
		return nil, err
	}
	if force == displacement && !force.scanner.Apart {
		return source, nil
	}
	var err error
	r.pairing, err = newPairing(force, displacement)
	return source, err
}

// chooseAxes names the axes of the source, and works out their conversion to SI.
func (r *tableReader) chooseAxes(source *Source) (err error) {
	forces := slices.Clone(r.force.scanner.Force)
	displacements := r.displacement.scanner.Displacement[:len(forces)]
	orientation := r.displacement.scanner.Orientation
	isArm := slices.Equal(orientation, []int{3, 4, 5}) && len(r.displacement.scanner.Displacement) == len(axis.Six())
	if len(forces) < len(r.displacement.scanner.Displacement) {
		orientation = nil // it comes with the pose, and has no axes of its own
	}
	flags := *r.flags
	if isArm && len(flags.Axes) > 0 && len(flags.Axes) < len(forces) {
		flags.Axes = nil
	}
	for i, column := range displacements {
		if isArm && column.Axis == "" {
			forces[i].Axis = axis.Six()[i]
		} else if orientation != nil {
			forces[i].Axis = column.Axis
		}
	}
	r.conversion, err = flags.newOrientedConversion(r.force.name, forces, displacements, orientation)
	if err != nil {
		return err
	}
	source.Axes = r.conversion.axes
	source.Units = r.conversion.units
	if orientation != nil && !slices.Equal(axis.Orientation(source.Axes), orientation) {
		return usagef("%s: the axes of an orientation must be rx, ry and rz; name them all with --axes",
			r.displacement.name)
	}
	source.Orientation = orientation
	if isArm && slices.Equal(source.Axes, axis.Six()[:len(forces)]) {
		return r.pickArmAxes(source)
	}
	return nil
}

// pickArmAxes lets --axes choose among those of an arm's log, as it does in a bag.
func (r *tableReader) pickArmAxes(source *Source) error {
	logged := source.Axes
	if r.flags.Axes != nil {
		source.Axes = r.flags.Axes
	}
	r.armAxes = axis.Find(logged, source.Axes)
	if r.armAxes == nil || !areDistinct(source.Axes) {
		return usagef("for the log of an arm, --axes picks among %v, each at most once", logged)
	}
	source.Orientation = axis.Orientation(source.Axes)
	source.Units.Force = pick(source.Units.Force, r.armAxes)
	source.Units.Displacement = pick(source.Units.Displacement, r.armAxes)
	return nil
}

func pick(values []string, indices []int) (picked []string) {
	for _, index := range indices {
		picked = append(picked, values[index])
	}
	return picked
}

func (r *tableReader) samples() iter.Seq2[acquire.Sample, error] {
	unconverted := r.force.readings()
	if r.pairing != nil {
		unconverted = r.pairing.samples()
	}
	converted := func(yield func(acquire.Sample, error) bool) {
		for sample, err := range unconverted {
			if err != nil {
				yield(sample, r.flags.withAdvice(err))
				return
			}
			r.conversion.apply(sample)
			if r.armAxes != nil {
				sample = sample.OnAxes(r.armAxes)
			} else {
				sample.Force = sample.Force[:len(r.conversion.axes)]
				sample.Displacement = sample.Displacement[:len(r.conversion.axes)]
			}
			if !yield(sample, nil) {
				return
			}
		}
	}
	if r.force.isOnDisk && r.displacement.isOnDisk {
		return readAhead(converted)
	}
	return converted
}

// Tables returns the values of --table for which a file holds samples. It returns
// nil if the flag has been given, or if the file is no table or can be read only once.
func (f *Flags) Tables(path string) ([]int, error) {
	if f.Table != 0 || f.HasPairedFiles() || !isRegularFile(path) {
		return nil, nil
	}
	file, err := OpenFile(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if isBag(file) || file.IsRecording() {
		return nil, nil
	}
	choices, err := table.List(file.Name, file, f.tableOptions(TimesIfReadable))
	var numbers []int
	for _, choice := range choices {
		numbers = append(numbers, choice.Table)
	}
	return numbers, err
}
