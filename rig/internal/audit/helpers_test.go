package audit_test

import (
	"slices"
	"testing"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/estimator"
	"example.com/pliant/internal/faults"
	"example.com/pliant/publish"
	"example.com/pliant/rig/internal/audit"
	"example.com/pliant/window"
)

const tolerance = 0.05

// pipeline joins a window, a solver and an auditor, as the engine does.
type pipeline struct {
	t       testing.TB
	subject publish.Subject
	window  *window.Window
	solver  *estimator.Solver
	auditor *audit.Auditor
}

// setup is how a pipeline is set. The zero value fits an offset, with no noise floor.
type setup struct {
	noOffset   bool
	noiseFloor float64
	// batch audits only the last estimate, as pliant solve does.
	batch bool
}

func newPipeline(t testing.TB, axes []string, samples int, s setup) *pipeline {
	t.Helper()
	units := publish.Units{Force: slices.Repeat([]string{"N"}, len(axes)), Displacement: slices.Repeat([]string{"m"}, len(axes))}
	w, err := window.New(window.Options{Axes: len(axes), Samples: samples})
	if err != nil {
		t.Fatal(err)
	}
	solver, err := estimator.NewSolver(estimator.Options{FitOffset: !s.noOffset, NoiseFloor: s.noiseFloor})
	if err != nil {
		t.Fatal(err)
	}
	auditor := audit.New(audit.Options{
		Axes: axes, Units: units, FitOffset: !s.noOffset, Tolerance: tolerance, Batch: s.batch, Flags: s.batch,
		Window: samples,
	})
	return &pipeline{t: t, subject: publish.Subject{Axes: axes, Units: units}, window: w, solver: solver, auditor: auditor}
}

func (p *pipeline) add(sample acquire.Sample) {
	if err := p.window.Push(sample.Time, sample.Force, sample.Displacement); err != nil {
		p.t.Fatal(err)
	}
	elapsed := sample.Time.Sub(faults.Start)
	seen := audit.Sample{Force: sample.Force, Displacement: sample.Displacement, Elapsed: elapsed, Timed: true}
	p.auditor.Add(seen, p.window.Len())
}

// estimate solves the window, and lets the auditor work on the result in the given way.
func (p *pipeline) estimate(work func(*estimator.Result)) *publish.Message {
	result, err := p.solver.Solve(p.t.Context(), p.window.Summary())
	if err != nil {
		p.t.Fatal(err)
	}
	work(result)
	message := publish.NewMessage(p.subject, 0, time.Time{}, result)
	message.Warnings = p.auditor.Review(result, message.Warnings)
	message.Judge(nil)
	return message
}

// step takes one sample of a stream to its estimate.
func (p *pipeline) step(sample acquire.Sample) *publish.Message {
	p.add(sample)
	return p.estimate(func(result *estimator.Result) {
		if p.auditor.WantsEstimate() {
			p.auditor.Watch(result)
		}
	})
}

// run returns the last estimate of a rig's run, whose window holds all of it.
func run(t testing.TB, rig faults.Rig, s setup) (message *publish.Message) {
	t.Helper()
	p := newPipeline(t, rig.Axes(), rig.Length, s)
	for _, sample := range rig.Samples() {
		if s.batch {
			p.add(sample)
		} else {
			message = p.step(sample)
		}
	}
	if s.batch {
		message = p.estimate(p.auditor.Conclude)
	}
	return message
}

func codes(m *publish.Message) (codes []string) {
	for _, warning := range m.Warnings {
		codes = append(codes, string(warning.Code))
	}
	return codes
}
