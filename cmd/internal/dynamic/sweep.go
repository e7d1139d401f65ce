package dynamic

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"text/tabwriter"

	"example.com/pliant/internal/readable"
)

// Sweep is several cyclic tests side by side, with a row for each direction of
// each. It has no mean, since the tests may be at different frequencies.
type Sweep []*Message

// WriteText writes the table for people, and then the warnings.
func (s Sweep) WriteText(w io.Writer) error {
	aligned := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	fmt.Fprintln(aligned, "test\tfrequency\tcycles\tdirection\tstorage stiffness\tloss stiffness\tphase")
	for _, m := range s {
		start := fmt.Sprintf("%s\t%s Hz\t%d", readable.Line(m.Rig), readable.Number(m.Frequency, 5), m.Cycles)
		if len(m.Pushed) == 0 {
			fmt.Fprintf(aligned, "%s\tnothing was pushed\n", start)
		}
		for _, push := range m.Pushed {
			text := m.describe(push)
			fmt.Fprintf(aligned, "%s\t%s\t%s\t%s\t%s\n", start, text.direction, text.storage, text.loss, text.phase)
		}
	}
	if err := aligned.Flush(); err != nil {
		return err
	}
	for _, m := range s {
		m.writeWarnings(w, readable.Line(m.Rig)+": ")
	}
	return nil
}

// WriteCSV writes the table for a spreadsheet, in SI and with every digit.
func (s Sweep) WriteCSV(w io.Writer) error {
	rows := [][]string{{
		"test", "frequency", "cycles", "direction", "force_unit", "displacement_unit",
		"storage_stiffness", "storage_stiffness_error", "loss_stiffness", "loss_stiffness_error",
		"phase", "phase_error", "compliance", "compliance_imaginary", "usable", "reason",
	}}
	for _, m := range s {
		for _, push := range m.Pushed {
			force, displacement := m.unitsOf(push)
			rows = append(rows, []string{
				readable.Cell(m.Rig), cell(&m.Frequency), strconv.Itoa(m.Cycles),
				readable.Cell(m.describe(push).direction), force, displacement,
				cell(push.StorageStiffness), cell(push.StorageStiffnessError),
				cell(push.LossStiffness), cell(push.LossStiffnessError),
				cell(push.Phase), cell(push.PhaseError),
				cell(&push.Compliance), cell(&push.ComplianceImaginary), strconv.FormatBool(m.Usable), m.Reason,
			})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func cell(nullable *float64) string {
	if nullable == nil {
		return ""
	}
	return strconv.FormatFloat(*nullable, 'g', -1, 64)
}

// pushText is the figures of one direction, in words and with their units.
type pushText struct {
	direction, storage, loss, magnitude, phase string
}

func (m *Message) describe(push Push) pushText {
	text := pushText{direction: readable.Direction(m.Axes, m.weigh(push.Direction))}
	if push.StorageStiffness == nil || push.LossStiffness == nil {
		text.storage = "too stiff to measure"
		return text
	}
	magnitude := math.Hypot(*push.StorageStiffness, *push.LossStiffness)
	force, displacement := m.unitsOf(push)
	unit := readable.StiffnessUnit(force, displacement, magnitude)
	text.storage = unit.Measurement(*push.StorageStiffness, orNaN(push.StorageStiffnessError))
	text.loss = unit.Measurement(*push.LossStiffness, orNaN(push.LossStiffnessError))
	text.magnitude = unit.Number(magnitude, 5)
	text.phase = readable.Measurement(orNaN(push.Phase), orNaN(push.PhaseError)) + "°"
	return text
}

// unitsOf returns the SI symbols of the axis that bears most of a push.
func (m *Message) unitsOf(push Push) (force, displacement string) {
	weighted := m.weigh(push.Direction)
	main := 0
	for i, share := range weighted {
		if math.Abs(share) > math.Abs(weighted[main]) {
			main = i
		}
	}
	return m.Units.Force[main], m.Units.Displacement[main]
}
