package rig

import (
	"context"
	"strconv"
	"strings"

	"example.com/pliant/estimator"
	"example.com/pliant/internal/value"
	"example.com/pliant/rig/internal/audit"
)

const (
	// maxGap is the number of samples in a row that may be left out, as outliers
	// are, while those on either side still count as neighbours.
	maxGap = 2
	// concludeAgain is the share by which an estimate of all samples must have
	// grown before it is audited again, unless it is the last.
	concludeAgain = 16
)

// auditStage is the last stage. It shows the auditor what enters the window, and
// puts the causes that it names in the estimates. It changes no sample.
type auditStage struct {
	stateless
	engine  *Engine
	auditor *audit.Auditor
	// solver makes the auditor's own estimates. Those that are asked of the engine
	// cannot serve, since a rig under load asks for fewer.
	solver *estimator.Solver

	number    uint64 // of the last sample admitted
	given     uint64 // the engine's count then
	concluded int    // the window's length when it was last audited whole
}

func newAuditStage(e *Engine) *auditStage {
	solving := e.settings.EstimatorOptions(e.subject.Axes)
	return &auditStage{engine: e, auditor: audit.New(audit.Options{
		Axes:      e.subject.Axes,
		Units:     e.subject.Units,
		Lengths:   solving.Lengths,
		FitOffset: solving.FitOffset,
		FitDrift:  e.settings.Offset == driftingOffset,
		Tolerance: e.settings.Tolerance,
		Flags:     e.options.FromFile,
		Batch:     e.options.KeepAll,
		Window:    e.settings.WindowSamples,
		Settings:  estimatorSettings(e.settings),
		Wrist:     auditedWrist{e.frames},
	})}
}

// estimatorSettings returns the text of each setting under the key estimator, by its own key.
func estimatorSettings(settings Settings) map[string]string {
	texts := map[string]string{}
	for _, setting := range settingTable {
		if key, found := strings.CutPrefix(setting.Key, "estimator."); found {
			texts[key] = setting.Get(settings)
		}
	}
	return texts
}

func (a *auditStage) process(s *sample, out outlet) {
	e := a.engine
	before := e.entered
	out.pass(s)
	if e.entered == before {
		return
	}
	if a.solver == nil {
		a.start()
	}
	if s.number > a.number+1+maxGap {
		a.auditor.Break()
	}
	a.number = s.number

	seen := audit.Sample{Force: s.Force, Displacement: s.Displacement, Elapsed: s.elapsed, Timed: isTimed(s)}
	seen.Orientation = s.orientation
	seen.InBurst = a.given == e.given
	a.given = e.given
	a.auditor.Add(seen, e.Len())
	if a.auditor.WantsEstimate() && !seen.InBurst {
		// A summary of this size is solved in microseconds, so there is nothing to cancel.
		if result, err := a.solver.Solve(context.Background(), e.store.Summary()); err == nil {
			a.auditor.Watch(result)
		}
	}
}

// isTimed reports whether a sample has a time of its own. One that has none is
// stamped with its number, in seconds.
func isTimed(s *sample) bool {
	behind := int64(s.number) - s.Time.Unix()
	return s.Time.Nanosecond() != 0 || behind < 0 || behind > 1
}

// start prepares for a window's first sample, by which time its zero and its noise floor are settled.
func (a *auditStage) start() {
	e := a.engine
	options := e.settings.EstimatorOptions(e.subject.Axes)
	options.Method = estimator.MinNorm
	options.NoiseFloor = e.zero.noiseFloor()
	// The engine has made a solver from the same options, so they are valid.
	a.solver, _ = estimator.NewSolver(options)
	a.auditor.Reset(e.zero.zero.Force, e.zero.zero.Displacement)
}

func (a *auditStage) reset() {
	a.solver = nil
	a.concluded = 0
}

func (a *auditStage) annotate(e *estimate) {
	length := a.engine.Len()
	hasGrown := length > a.concluded+a.concluded/concludeAgain
	if e.final || (a.engine.options.KeepAll && hasGrown) {
		a.auditor.Conclude(e.result)
		a.concluded = length
	}
	e.Warnings = a.auditor.Review(e.result, e.Warnings)
	e.jumpsExplained = a.auditor.ExplainsJumps(e.result)
	if e.final {
		e.Budget = a.auditor.Minor()
	}
}

// toleranceField takes a percentage, or a fraction of at most 1. A bare 5 is
// refused, since whoever wrote it hardly meant 500 %.
func toleranceField() codec {
	read := func(text string) (float64, bool) {
		number, unit, ok := value.Split(text)
		if unit == "%" {
			return number / 100, ok && number > 0 && number <= 100
		}
		return number, ok && unit == "" && number > 0 && number <= 1
	}
	write := func(fraction float64) string {
		if percent := 100 * fraction; percent/100 == fraction {
			return strconv.FormatFloat(percent, 'g', -1, 64) + "%"
		}
		return formatNumber(fraction)
	}
	field := func(s *Settings) *float64 { return &s.Tolerance }
	return newCodec(field, "a percentage above 0 and up to 100, such as 5%, or that as a fraction", read, write)
}
