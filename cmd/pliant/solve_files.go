package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"example.com/pliant/acquire/table"
	"example.com/pliant/cmd/internal/fit"
	"example.com/pliant/cmd/internal/input"
	"example.com/pliant/rig"
)

// solveFiles tries every file, so that one run names all that cannot be read. It
// returns no results then, since a mean that lacks a specimen would look whole.
func (c *solveCommand) solveFiles(ctx context.Context, settings rig.Settings) (results []*fit.Result, err error) {
	paths, err := expandRecordings(expandSpecimenFolders(c.Files))
	if err != nil {
		return nil, err
	}
	var failures []error
	keep := func(found []*fit.Result, err error) {
		results = append(results, found...)
		failures = append(failures, err)
	}
	recording := c.newRecordingSolver(ctx)
	for _, path := range paths {
		keep(c.solveFile(ctx, path, settings, recording))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	keep(recording.finish())
	if err := errors.Join(failures...); err != nil {
		return nil, err
	}
	if len(results) == 0 {
		return nil, errors.New("nothing was pushed in this recording")
	}
	return results, nil
}

// solveFile returns a result for each specimen in a file. Those of a recording come at its end.
func (c *solveCommand) solveFile(
	ctx context.Context, path string, settings rig.Settings, recording *recordingSolver,
) ([]*fit.Result, error) {
	file, err := input.OpenFile(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if isSavedSpecimen(file) {
		result, err := c.solveSaved(ctx, file)
		return []*fit.Result{result}, err
	}
	if file.IsRecording() {
		if c.AnyGiven() {
			return nil, usagef(
				"%s is a recording, with its own columns and units, so the flags under Input do not apply",
				file.Name,
			)
		}
		return nil, recording.play(ctx, file)
	}
	result, err := c.solveTable(ctx, c.Flags, file, c.labelOf(path), settings)
	if errors.As(err, new(*table.SelectionError)) {
		// Listing the tables takes a pass over the file, so it is done only now.
		numbers, _ := c.Tables(path)
		if len(numbers) > 1 {
			return c.solveEachTable(ctx, path, numbers, settings)
		}
	}
	return []*fit.Result{result}, err
}

// solveEachTable takes the tables of one file for separate specimens.
func (c *solveCommand) solveEachTable(
	ctx context.Context, path string, numbers []int, settings rig.Settings,
) (results []*fit.Result, err error) {
	for _, number := range numbers {
		file, err := input.OpenFile(path)
		if err != nil {
			return nil, err
		}
		flags := c.Flags
		flags.Table = number
		label := fmt.Sprintf("%s, table %d", cmp.Or(c.labelOf(path), filepath.Base(path)), number)
		result, err := c.solveTable(ctx, flags, file, label, settings)
		file.Close()
		if err != nil {
			return nil, fmt.Errorf(
				"%s holds %d tables, and --table picks one. In table %d: %w",
				path,
				len(numbers),
				number,
				err,
			)
		}
		note := fmt.Sprintf("one of %d in the file; --table %d solves it alone", len(numbers), number)
		result.Notes = slices.Insert(result.Notes, 0, fit.Note{Topic: "table", Text: note})
		results = append(results, result)
	}
	return results, nil
}

// labelOf names a specimen by its file, and by its folder too if that name is not its own.
func (c *solveCommand) labelOf(path string) string {
	for _, other := range c.Files {
		if other != path && filepath.Base(other) == filepath.Base(path) {
			return path
		}
	}
	return ""
}

// solveTable fits one table or bag. If the label is empty, the input's name serves.
func (c *solveCommand) solveTable(
	ctx context.Context, flags input.Flags, file *input.File, label string, settings rig.Settings,
) (*fit.Result, error) {
	times := input.TimesIfReadable
	if c.part.NeedsTimes() || c.isCyclic() || settings.Lag != 0 || settings.Smoothing > 0 {
		times = input.TimesRequired
	}
	source, err := flags.Read(file, times)
	if err != nil {
		return nil, err
	}
	return c.solveSource(ctx, source, label, settings)
}

// solvePairedFiles fits the logs that --force-file and --displacement-file name.
func (c *solveCommand) solvePairedFiles(ctx context.Context, settings rig.Settings) (*fit.Result, error) {
	source, err := c.Open("", input.TimesRequired)
	if err != nil {
		return nil, err
	}
	return c.solveSource(ctx, source, "", settings)
}

// solveSource fits a source, and closes it.
func (c *solveCommand) solveSource(
	ctx context.Context, source *input.Source, label string, settings rig.Settings,
) (*fit.Result, error) {
	defer source.Close()
	if err := c.checkAxes(source.Name, source.Axes, settings); err != nil {
		return nil, err
	}
	options := engineOptions(source, settings)
	if label != "" {
		options.Name = label
	}
	return c.run(
		ctx,
		fit.Job{Engine: options, Samples: source.Samples(), HasTimes: source.HasTimes, Account: source.Account},
	)
}
