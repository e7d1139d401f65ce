// Package audit studies the samples behind an estimate, and names what makes it wrong.
//
// The solver is exact about the numbers that it is given, but a real rig does
// not obey b = A·x + c, and a summary cannot show how it fails. An [Auditor]
// keeps a bounded selection of the window. From time to time it fits rival
// explanations to that, and warns of those that remove much of the residual and
// also move a row of A by more than a tolerance. Every rig has a little of every
// fault, so significance alone never raises a warning.
//
// It reads no clock, and does its work in short steps that are paid for by the
// samples that arrive. The same samples thus always give the same warnings.
package audit

import (
	"math"
	"slices"
	"time"

	"example.com/pliant/estimator"
	"example.com/pliant/publish"
)

// MaxAxes is the most axes that are audited. With more, a step would take too long.
const MaxAxes = 8

const (
	// streamRecords and batchRecords are the sizes of the selection.
	streamRecords, batchRecords = 400, 4000
	// A sample's turn at an inquiry ends after this much work. It is longer if the estimate has moved.
	routineSlice, hurriedSlice = 30_000, 150_000
	// worsening is the factor by which the relative error must change to call for an inquiry.
	worsening = 1.5
	// savings is the number of samples whose allowance may be saved up, for
	// the inquiries that a sudden fault calls for.
	savings = 8000
)

// Options describe the rig and the solver whose estimates are audited.
type Options struct {
	// Axes names at most MaxAxes axes.
	Axes  []string
	Units publish.Units
	// Lengths and FitOffset are the solver's. FitDrift says that the offset may also move steadily.
	Lengths             []float64
	FitOffset, FitDrift bool
	// Tolerance is the fraction of a row of A up to which an effect raises no warning.
	Tolerance float64
	// Flags words the advice for a command line, rather than for a configuration.
	Flags bool
	// Batch keeps a larger selection, for a caller that uses only [Auditor.Conclude].
	Batch bool

	zero []float64 // what was subtracted from each channel
}

// Auditor follows one window. It is not safe for concurrent use.
type Auditor struct {
	options   Options
	selection *selection
	values    []float64 // of the sample being added
	window    int

	inquiry *inquiry // or nil, between two
	hurried bool
	credit  int      // the work that may still be done
	last    snapshot // the estimate when the last inquiry began
	verdict verdict
}

// New returns an auditor of an empty window.
func New(options Options) *Auditor {
	size := streamRecords
	if options.Batch {
		size = batchRecords
	}
	channels := 2 * len(options.Axes)
	a := &Auditor{options: options, selection: newSelection(channels, size), values: make([]float64, channels)}
	a.Reset(nil, nil)
	return a
}

// Reset forgets everything, as the window has. From now on the given force and
// displacement, which may be nil, have been subtracted from the samples.
func (a *Auditor) Reset(force, displacement []float64) {
	a.options.zero = slices.Concat(force, displacement)
	if len(a.options.zero) != len(a.values) {
		a.options.zero = nil
	}
	a.selection.reset()
	a.window = 0
	a.inquiry = nil
	a.credit = savings * a.allowance()
	a.last = snapshot{}
	a.verdict = verdict{}
}

// allowance is the work that each sample pays for. It keeps the audit's cost
// below that of the window and the solver, which grows with the axes as this does.
func (a *Auditor) allowance() int {
	axes := len(a.options.Axes)
	return 1200 + 400*axes + 160*axes*axes
}

// Add notes a sample that the window has admitted, and now holds so many. The
// time is zero if the samples have none.
func (a *Auditor) Add(force, displacement []float64, at time.Time, window int) {
	copy(a.values, force)
	copy(a.values[len(force):], displacement)
	for channel := range a.values {
		a.values[channel] *= a.options.scale(channel)
	}
	a.window = window
	a.selection.add(a.values, at, window)
	a.credit = min(a.credit+a.allowance(), savings*a.allowance())
}

// Break notes that a stretch of samples was left out, so that the next one does
// not follow on the last.
func (a *Auditor) Break() { a.selection.depth = 0 }

// Advance does a little of the audit. Call it with the estimate after each sample.
func (a *Auditor) Advance(result *estimator.Result) {
	if a.credit <= 0 {
		return
	}
	// A sudden fault does not wait for an inquiry that began before it.
	if (a.inquiry == nil && a.isDue(result)) || a.last.isShattered(result) {
		a.hurried = a.last.differs(result, a.options.Tolerance/2)
		a.begin(result)
		return
	}
	if a.inquiry == nil {
		return
	}
	slice := routineSlice
	if a.hurried {
		slice = hurriedSlice
	}
	for spent := 0; spent < slice && !a.inquiry.done(); {
		work := a.inquiry.step()
		spent += work
		a.credit -= work
	}
	if a.inquiry.done() {
		a.verdict.update(a.inquiry, a.selection.count, a.window)
		a.inquiry = nil
	}
}

// Conclude audits the window as it is now, all at once and with no regard to earlier audits.
func (a *Auditor) Conclude(result *estimator.Result) {
	a.verdict = verdict{}
	a.begin(result)
	for !a.inquiry.done() {
		a.inquiry.step()
	}
	a.verdict.update(a.inquiry, a.selection.count, a.window)
	a.inquiry = nil
}

func (a *Auditor) begin(result *estimator.Result) {
	a.selection.settle(a.window)
	a.inquiry = newInquiry(&a.options, a.selection.records, result, a.verdict.codes())
	a.last.take(result, a.selection.count, a.window)
	a.credit -= 40 * len(a.selection.records) * len(a.values)
}

// isDue reports whether to begin an inquiry: at once if the estimate has moved,
// and otherwise when the window has turned over a little and savings are whole.
func (a *Auditor) isDue(result *estimator.Result) bool {
	const leastGap, routineGap = 4, 100
	gap := a.selection.count - a.last.count
	switch {
	case gap < leastGap:
		return false
	case 4*gap >= a.window && a.window > a.last.window:
		return true
	case a.credit >= savings*a.allowance()*9/10 && gap >= min(a.window/4, max(routineGap, a.window/16)):
		return true
	case a.window > a.last.window && a.window < streamRecords:
		// A young estimate moves all the time, and would use up the savings.
		return false
	default:
		return a.last.differs(result, a.options.Tolerance/2)
	}
}

// snapshot is what matters of an estimate, to tell when another needs auditing.
type snapshot struct {
	count, window int // of the samples until then, and of those in the window
	rank          int
	relativeError float64
	compliance    []float64
}

func (s *snapshot) take(result *estimator.Result, count, window int) {
	s.count = count
	s.window = window
	s.rank = result.Rank
	s.relativeError = result.RelativeError
	s.compliance = append(s.compliance[:0], result.Compliance.RawMatrix().Data...)
}

// isShattered reports whether the fit has got far worse.
func (s *snapshot) isShattered(result *estimator.Result) bool {
	const noticeable = 0.01
	return s.compliance != nil && result.RelativeError > 2*worsening*s.relativeError+noticeable
}

// differs reports whether the fit has got much better or worse, or a row has
// moved by more than the given fraction.
func (s *snapshot) differs(result *estimator.Result, fraction float64) bool {
	now, then := result.RelativeError+resolution, s.relativeError+resolution
	if s.compliance == nil || result.Rank != s.rank || now > worsening*then || then > worsening*now {
		return true
	}
	axes, _ := result.Compliance.Dims()
	var moved, size [MaxAxes]float64
	var typical float64
	for i := range axes {
		for j, entry := range result.Compliance.RawRowView(i) {
			moved[i] += square(entry - s.compliance[i*axes+j])
			size[i] += square(entry)
		}
		typical += size[i]
	}
	// A row that was hardly pushed is small and restless.
	least := 0.0
	if result.Rank < axes {
		least = square(unpushedSize) * typical / math.Max(float64(result.Rank), 1)
	}
	for i := range axes {
		if moved[i] > square(fraction)*max(size[i], least) {
			return true
		}
	}
	return false
}
