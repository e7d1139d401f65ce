package rig

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/configs"
	"example.com/pliant/estimator"
	"example.com/pliant/publish"
	"example.com/pliant/window"
)

// noiseMargin is the automatic noise floor over the noise of the noisiest axis.
const noiseMargin = 3

// Engine takes samples to estimates: conditioning, window and solver. It knows
// nothing of the present time, so a replay gives what the live rig gave.
type Engine struct {
	config      configs.Rig
	subject     publish.Subject
	conditioner acquire.Conditioner
	window      *window.Window
	solver      *estimator.Solver

	tared bool
	noise []float64 // from the last tare, if it had enough samples
	seq   uint64
	last  time.Time // of the last sample admitted
}

// NewEngine returns an engine with an empty window, or an error if the settings are invalid.
func NewEngine(config configs.Rig, units publish.Units, orientation []int) (*Engine, error) {
	e := &Engine{config: config, subject: NewSubject(config, units)}
	e.conditioner = acquire.Conditioner{
		Orientation: orientation, ContactThreshold: config.ContactThreshold, Lengths: EstimatorOptions(config).Lengths,
	}
	return e, e.clear()
}

// NewSubject says what a rig measures.
func NewSubject(config configs.Rig, units publish.Units) publish.Subject {
	subject := publish.Subject{Rig: config.Name, Axes: config.Axes, Units: units}
	if slices.ContainsFunc(config.Axes, configs.IsRotation) {
		subject.CharacteristicLength = config.Estimator.CharacteristicLength
	}
	return subject
}

// EstimatorOptions translates a user's settings for the estimator.
func EstimatorOptions(config configs.Rig) estimator.Options {
	e := config.Estimator
	options := estimator.Options{
		Method: estimator.Method(e.Method), Symmetric: e.Symmetric, FitOffset: e.FitOffset, NoiseFloor: e.NoiseFloor,
		RankTolerance: cmp.Or(e.RankTolerance, math.SmallestNonzeroFloat64), // to a user, 0 is none at all
	}
	for i, axis := range config.Axes {
		if configs.IsRotation(axis) {
			if options.Lengths == nil {
				options.Lengths = slices.Repeat([]float64{1}, len(config.Axes))
			}
			options.Lengths[i] = e.CharacteristicLength
		}
	}
	return options
}

// clear empties the window. Unless the rig was tared, the next sample's
// orientation becomes the reference.
func (e *Engine) clear() (err error) {
	if !e.tared {
		e.conditioner.Zero = acquire.Sample{}
	}
	limits, axes := e.config.Window, len(e.config.Axes)
	e.window, err = window.New(window.Options{Axes: axes, Samples: cmp.Or(limits.Samples, configs.MaxWindow(axes)), MaxAge: limits.MaxAge})
	if err != nil {
		return err
	}
	options := EstimatorOptions(e.config)
	options.NoiseFloor = e.noiseFloor()
	e.solver, err = estimator.NewSolver(options)
	return err
}

// tare sets the zero and the noise, and empties the window.
func (e *Engine) tare(zero acquire.Sample, noise []float64) error {
	e.conditioner.Zero, e.tared, e.noise = zero, true, noise
	return e.clear()
}

func (e *Engine) noiseFloor() (floor float64) {
	if !e.config.Estimator.AutoNoiseFloor {
		return e.config.Estimator.NoiseFloor
	}
	for i, noise := range e.noise {
		if lengths := e.conditioner.Lengths; lengths != nil {
			noise /= lengths[i]
		}
		floor = max(floor, noiseMargin*noise)
	}
	return floor
}

// admit overwrites s with its difference from the zero, and puts that in the
// window if it is in contact. The window ages by elapsed; see [Stopwatch].
func (e *Engine) admit(s acquire.Sample, elapsed time.Duration) (inContact bool, err error) {
	if !e.conditioner.Apply(s) {
		return false, nil
	}
	if err := e.window.Push(time.Unix(0, int64(elapsed)), s.Force, s.Displacement); err != nil {
		return true, err
	}
	e.seq, e.last = e.seq+1, s.Time
	return true, nil
}

// solve returns the estimate from the window as it is.
func (e *Engine) solve(ctx context.Context) (*publish.Message, error) {
	result, err := e.solver.Solve(ctx, e.window.Summary())
	if err != nil {
		return nil, err
	}
	message := publish.NewMessage(e.subject, e.seq, e.last, result)
	if e.config.Estimator.AutoNoiseFloor && e.noise == nil {
		message.Warnings = append(message.Warnings, publish.Warning{
			Code: "noise_not_measured", Message: "noise_floor is auto, but no tare has measured the noise, so noise may pass for a push; tare the rig at rest",
		})
	}
	return message, nil
}

// Step takes one sample all the way, and emits its estimate if it was admitted.
func (e *Engine) Step(ctx context.Context, s acquire.Sample, elapsed time.Duration, emit func(*publish.Message) error) error {
	if inContact, err := e.admit(s, elapsed); !inContact || err != nil {
		return err
	}
	message, err := e.solve(ctx)
	if err != nil {
		return err
	}
	return emit(message)
}

// Stopwatch turns the times of samples into a time that never runs backwards.
type Stopwatch struct {
	last    time.Time
	elapsed time.Duration
}

// maxStep keeps wild time stamps from overflowing the sum.
const maxStep = 366 * 24 * time.Hour

// Advance returns the time that has elapsed up to the next sample.
func (w *Stopwatch) Advance(to time.Time) time.Duration {
	if !w.last.IsZero() {
		w.elapsed += max(0, min(to.Sub(w.last), maxStep))
	}
	w.last = to
	return w.elapsed
}
