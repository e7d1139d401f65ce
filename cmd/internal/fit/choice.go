package fit

import (
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/straight"
	"example.com/pliant/internal/readable"
)

// choice applies a [Part] to samples in order, and remembers what it chose.
type choice struct {
	part      Part
	hasTimes  bool
	forceUnit string
	// lengths is as in the estimator's options.
	lengths []float64
	// stretch is set once the straight stretch is known. It counts the samples
	// that lie within the times and forces.
	stretch *straight.Stretch

	progress
}

// progress is the state of one pass over the samples.
type progress struct {
	from, to time.Time
	// inBounds counts the samples that lie within the times and forces.
	inBounds    int
	all, chosen extent
}

// extent is the span of some samples.
type extent struct {
	count       int
	first, last time.Time
	// least and greatest are forces.
	least, greatest float64
}

func (e *extent) add(at time.Time, force float64) {
	if e.count == 0 {
		*e = extent{first: at, least: force, greatest: force}
	}
	e.count++
	e.last = at
	e.least = min(e.least, force)
	e.greatest = max(e.greatest, force)
}

func newChoice(job Job) *choice {
	c := &choice{
		part:     job.Part,
		hasTimes: job.HasTimes,
		lengths:  job.Engine.Settings.EstimatorOptions(job.Engine.Axes).Lengths,
	}
	if units := job.Engine.Units.Force; len(units) > 0 && !slices.Contains(units, "") {
		c.forceUnit = slices.Min(units) // N, if there are torques too
	}
	return c
}

// includes reports whether the next sample is to be fitted.
func (c *choice) includes(s acquire.Sample) bool {
	if c.all.count == 0 {
		c.begin(s.Time)
	}
	force := c.force(s)
	c.all.add(s.Time, force)

	p := c.part
	tooEarly := p.From != nil && s.Time.Before(c.from)
	tooLate := p.To != nil && s.Time.After(c.to)
	outOfRange := p.Force != nil && (force < p.Force.Low || force > p.Force.High)
	if tooEarly || tooLate || outOfRange {
		return false
	}
	index := c.inBounds
	c.inBounds++
	if c.stretch != nil && (index < c.stretch.First || index > c.stretch.Last) {
		return false
	}
	c.chosen.add(s.Time, force)
	return true
}

func (c *choice) begin(at time.Time) {
	if c.part.From != nil {
		c.from = c.part.From.within(at)
	}
	if c.part.To != nil {
		c.to = c.part.To.within(at)
	}
}

// force returns what a [ForceRange] bounds.
func (c *choice) force(s acquire.Sample) float64 {
	if len(s.Force) == 1 {
		return s.Force[0]
	}
	var squares float64
	for i, force := range s.Force {
		weighted := force / c.length(i)
		squares += weighted * weighted
	}
	return math.Sqrt(squares)
}

func (c *choice) length(axis int) float64 {
	if c.lengths == nil {
		return 1
	}
	return c.lengths[axis]
}

func (c *choice) describe(e extent) string {
	unit := readable.Prefixed(c.forceUnit, max(-e.least, e.greatest))
	text := fmt.Sprintf("%s to %s", unit.Number(e.least, 4), unit.Number(e.greatest, 4))
	if c.hasTimes {
		origin := originOf(c.all.first)
		text += fmt.Sprintf(" and %.6g s to %.6g s", e.first.Sub(origin).Seconds(), e.last.Sub(origin).Seconds())
	}
	return text
}

// visiblyBent is the bend of a stretch from which the user is told to look at it.
const visiblyBent = 0.01

func (c *choice) notes() []Note {
	if c.part == (Part{}) {
		return nil
	}
	note := Note{Topic: "part"}
	note.Text = fmt.Sprintf("%s: %d of %s", c.describe(c.chosen), c.chosen.count, readable.Count(c.all.count, "sample"))
	if c.stretch == nil {
		return []Note{note}
	}
	note.Text = "the straight stretch, " + note.Text + ", with an offset fitted"
	if c.stretch.Bend > visiblyBent {
		note.Text += fmt.Sprintf(
			"; even this strays from a line by %s, so look at it with --plot",
			readable.Percent(c.stretch.Bend),
		)
	}
	return []Note{note}
}
