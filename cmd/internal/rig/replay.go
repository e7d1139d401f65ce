package rig

import (
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"

	"example.com/pliant/acquire"
	"example.com/pliant/configs"
	"example.com/pliant/publish"
	"example.com/pliant/publish/record"
)

// Replay makes the estimates of a recording again, file by file.
//
// With the settings that were recorded, it solves just where the live rig did.
// With any others, it solves for every sample.
type Replay struct {
	// Adjust may change the settings, and Emit is given each estimate.
	Adjust func(*configs.Rig) error
	Emit   func(*publish.Message) error
	// Withheld counts the recorded estimates that rest on samples which the files lack.
	Withheld int

	engine   *Engine
	previous *record.Reader
	faithful bool
	// caughtUp says that the engine's window is what the live one was.
	caughtUp bool
}

// Play goes through the next file.
func (r *Replay) Play(ctx context.Context, name string, file *record.Reader) error {
	if r.previous == nil || !file.Follows(r.previous) || !reflect.DeepEqual(file.Subject, r.previous.Subject) {
		if err := r.restart(file); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	for r.previous = nil; ctx.Err() == nil; {
		row, err := file.Next()
		if errors.Is(err, io.EOF) {
			r.previous = file
			return nil
		} else if err != nil {
			return err
		}
		if err := r.apply(ctx, row); err != nil {
			return fmt.Errorf("%s: at seq %d: %w", name, row.Seq, err)
		}
	}
	return ctx.Err()
}

func (r *Replay) restart(file *record.Reader) error {
	recorded := configs.Rig{Name: file.Subject.Rig, Axes: file.Subject.Axes}
	orientation, err := decodeSettings(file.Start.Detail, &recorded)
	if err != nil {
		return err
	}
	config := recorded
	if err := r.Adjust(&config); err != nil {
		return err
	}
	if r.engine, err = NewEngine(config, file.Subject.Units, orientation); err != nil {
		return err
	}
	r.engine.seq, r.faithful, r.caughtUp = file.Start.Seq, reflect.DeepEqual(config, recorded), file.Start.Seq == 0
	return nil
}

func (r *Replay) apply(ctx context.Context, row record.Row) error {
	sample := acquire.Sample{Time: row.Time, Force: row.Force, Displacement: row.Displacement}
	switch skipped := fate(row.Detail.Get("skipped")); {
	case row.Kind == record.Zero:
		return r.setZero(sample, row)
	case row.Kind == record.Clear:
		r.caughtUp = true
		return r.engine.clear()
	case row.Kind == record.Estimate && r.faithful:
		return r.solve(ctx, row.Estimate)
	case row.Kind != record.Sample || (skipped != admitted && skipped != keptAsIdle):
		return nil
	case r.faithful:
		_, err := r.engine.admit(sample, row.Elapsed)
		return err
	}
	return r.engine.Step(ctx, sample, row.Elapsed, r.Emit)
}

func (r *Replay) setZero(zero acquire.Sample, row record.Row) error {
	e := r.engine
	e.conditioner.Zero, e.tared, e.noise = zero, row.Detail.Get("tared") == "true", nil
	for _, text := range row.Detail["noise"] {
		noise, err := strconv.ParseFloat(text, 64)
		if err != nil || len(row.Detail["noise"]) != len(zero.Force) {
			return fmt.Errorf("the noise %.40q is not one number for each axis", row.Detail["noise"])
		}
		e.noise = append(e.noise, noise)
	}
	if e.tared && e.window.Len() == 0 { // at the top of a file, the solver has yet to learn the floor
		return e.clear()
	}
	return nil
}

// solve makes a recorded estimate again, if the engine has all that it rested on.
func (r *Replay) solve(ctx context.Context, recorded *publish.Message) error {
	if !r.caughtUp && r.engine.window.Len() != recorded.Samples {
		r.Withheld++
		return nil
	}
	message, err := r.engine.solve(ctx)
	if err != nil {
		return err
	}
	// The rank may still depend on earlier windows, through its hysteresis.
	if r.caughtUp = r.caughtUp || message.Rank == recorded.Rank; !r.caughtUp {
		r.Withheld++
		return nil
	}
	return r.Emit(message)
}
