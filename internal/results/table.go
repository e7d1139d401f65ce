package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/pliant/internal/readable"
	"example.com/pliant/publish"
)

const (
	// sameDirectionDegrees is how far apart two pushes may be and still share a mean.
	sameDirectionDegrees = 20
	// maxAxisColumns is the most axes that get a column each.
	maxAxisColumns = 6
)

// Specimen is one row of a table.
type Specimen struct {
	Label string
	// Time is when it was measured. The table has a column for it only if some specimen has one.
	Time     time.Time
	Estimate *publish.Message
}

// Table compares specimens, one a row. It gives the stiffness and compliance
// along the direction in which each was pushed hardest. If some were pushed in
// several directions, it also gives the stiffness along each axis, and if all
// were pushed in every direction, only that.
type Table struct {
	specimens []Specimen
	// directions holds the strongest push of each specimen in words, or is nil if that is not shown.
	directions []string
	columns    []column
	// main is the index of the column that stands for the table in a summary.
	main int
}

// column is one quantity for every specimen, in SI. A missing value is NaN.
type column struct {
	name           string
	unit           readable.Unit
	values, errors []float64
	// cellUnits is nil unless the specimens differ in their units, so that no heading can give them.
	cellUnits []readable.Unit
	// unlike says why the values have no mean, or is "".
	unlike string
}

// NewTable returns the table of the given specimens.
func NewTable(specimens []Specimen) *Table {
	t := &Table{specimens: specimens}
	axes := axesWorthAColumn(specimens)
	isPartial := func(s Specimen) bool { return s.Estimate.Rank < len(axes) || !slices.Equal(s.Estimate.Axes, axes) }
	if len(axes) == 0 || slices.ContainsFunc(specimens, isPartial) {
		t.addStrongestPush()
	} else {
		t.main = largest(specimens[0].Estimate.Directions[0])
	}
	for _, axis := range axes {
		t.addAxis(axis)
	}
	return t
}

func (t *Table) addStrongestPush() {
	t.directions = make([]string, len(t.specimens))
	strongest := make([]*Response, len(t.specimens))
	for i, specimen := range t.specimens {
		if pushed := Pushed(specimen.Estimate); len(pushed) > 0 {
			strongest[i] = &pushed[0]
			t.directions[i] = pushed[0].Direction
		}
	}
	t.columns = []column{newColumn("stiffness", stiffness, strongest), newColumn("compliance", compliance, strongest)}
	if !alignedWithEachOther(strongest) {
		for i := range t.columns {
			t.columns[i].unlike = "were pushed in different directions"
		}
	}
}

func (t *Table) addAxis(axis string) {
	along := make([]*Response, len(t.specimens))
	for i, specimen := range t.specimens {
		index := slices.Index(specimen.Estimate.Axes, axis)
		if index < 0 {
			continue
		}
		if response, measured := AlongAxis(specimen.Estimate, index); measured {
			along[i] = &response
		}
	}
	t.columns = append(t.columns, newColumn("stiffness "+readable.Axis(axis), stiffness, along))
}

// axesWorthAColumn returns the axes measured in specimens that were pushed in several directions.
func axesWorthAColumn(specimens []Specimen) (axes []string) {
	for _, specimen := range specimens {
		m := specimen.Estimate
		if m.Rank < 2 || len(m.Axes) > maxAxisColumns {
			continue
		}
		for i, measured := range m.Measured() {
			if measured && !slices.Contains(axes, m.Axes[i]) {
				axes = append(axes, m.Axes[i])
			}
		}
	}
	return axes
}

// alignedWithEachOther reports whether all pushes had about the direction of the first.
func alignedWithEachOther(responses []*Response) bool {
	var first *Response
	for _, response := range responses {
		switch {
		case response == nil:
		case first == nil:
			first = response
		case len(response.weighted) != len(first.weighted):
			return false
		case math.Abs(floats.Dot(response.weighted, first.weighted)) < math.Cos(sameDirectionDegrees*math.Pi/180):
			return false
		}
	}
	return true
}

// quantity is stiffness or compliance.
type quantity struct {
	of   func(*Response) (value, standardError float64)
	unit func(force, displacement string, size float64) readable.Unit
}

var (
	stiffness = quantity{
		of:   func(r *Response) (float64, float64) { return r.Stiffness, r.StiffnessError },
		unit: readable.StiffnessUnit,
	}
	compliance = quantity{
		of:   func(r *Response) (float64, float64) { return r.Compliance, r.ComplianceError },
		unit: readable.ComplianceUnit,
	}
)

// newColumn takes a response for each specimen, or nil where there is none.
func newColumn(name string, q quantity, responses []*Response) column {
	c := column{name: name, unit: readable.Unit{Factor: 1}}
	ownUnits := make([]readable.Unit, len(responses))
	var first *Response
	for i, response := range responses {
		value := math.NaN()
		standardError := math.NaN()
		if response != nil {
			value, standardError = q.of(response)
			ownUnits[i] = q.unit(response.Force, response.Displacement, value)
			if first == nil {
				first = response
			}
			if response.Force != first.Force || response.Displacement != first.Displacement {
				c.cellUnits = ownUnits
				c.unlike = "differ in their units"
			}
		}
		c.values = append(c.values, value)
		c.errors = append(c.errors, standardError)
	}
	if known := c.known(); c.cellUnits == nil && len(known) > 0 {
		slices.Sort(known)
		c.unit = q.unit(first.Force, first.Displacement, known[len(known)/2])
	}
	return c
}

func (c column) known() []float64 { return slices.DeleteFunc(slices.Clone(c.values), math.IsNaN) }

// statistics returns the mean and the sample standard deviation. Both are NaN
// unless there are at least two values, and they are alike.
func (c column) statistics() (mean, deviation float64) {
	known := c.known()
	if c.unlike != "" || len(known) < 2 {
		return math.NaN(), math.NaN()
	}
	return stat.MeanStdDev(known, nil)
}

// Notes returns the sentences that belong under the table: which specimens its
// means cover, or why there are none.
func (t *Table) Notes() (notes []string) {
	main := t.columns[t.main]
	if len(t.specimens) < 2 {
		return nil
	}
	if main.unlike != "" {
		notes = append(notes, fmt.Sprintf("The specimens %s, so their stiffness has no mean.", main.unlike))
	}
	var missing, doubtful int
	for i, specimen := range t.specimens {
		if math.IsNaN(main.values[i]) {
			missing++
		} else if !specimen.Estimate.Usable {
			doubtful++
		}
	}
	if missing > 0 && t.hasStatistics() {
		notes = append(notes, "The mean leaves out "+readable.Count(missing, "specimen")+" with no stiffness.")
	}
	if doubtful > 0 && t.hasStatistics() {
		notes = append(notes, "The mean includes "+readable.Count(doubtful, "specimen")+" with warnings.")
	}
	return notes
}

func (t *Table) hasStatistics() bool {
	return slices.ContainsFunc(t.columns, func(c column) bool {
		mean, _ := c.statistics()
		return !math.IsNaN(mean)
	})
}

func (t *Table) hasTimes() bool {
	return slices.ContainsFunc(t.specimens, func(s Specimen) bool { return !s.Time.IsZero() })
}

// remarks lists the codes of an estimate's warnings, or else why it is not usable.
func remarks(m *publish.Message) string {
	var codes []string
	for _, warning := range m.Warnings {
		if !slices.Contains(codes, string(warning.Code)) {
			codes = append(codes, string(warning.Code))
		}
	}
	if len(codes) == 0 || m.Rank == 0 {
		return m.Reason
	}
	return strings.Join(codes, ", ")
}

// Spread describes the stiffness of all specimens in a few words, such as "mean
// 2.00 N/mm, standard deviation 0.10 N/mm". It returns "" if there is no mean.
func (t *Table) Spread() string {
	c := t.columns[t.main]
	mean, deviation := c.statistics()
	if math.IsNaN(mean) {
		return ""
	}
	meanText, deviationText := c.statisticsText(mean, deviation)
	unit := strings.TrimRight(" "+c.unit.Symbol, " ")
	direction := strings.TrimPrefix(c.name, "stiffness")
	return "mean " + meanText + unit + direction + ", standard deviation " + deviationText + unit
}

// statisticsText gives the mean to the place at which the deviation ends.
func (c column) statisticsText(mean, deviation float64) (meanText, deviationText string) {
	meanText, deviationText = readable.MeasurementParts(mean*c.unit.Factor, deviation*c.unit.Factor)
	return meanText, cmp.Or(deviationText, "0")
}
