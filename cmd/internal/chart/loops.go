package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"example.com/pliant/cmd/internal/dynamic"
	"example.com/pliant/internal/readable"
)

// loopPanels returns the loop of a cyclic test along each direction that was pushed.
func loopPanels(m *dynamic.Message) (panels []*plot.Plot, err error) {
	for _, push := range m.Pushed[:min(len(m.Pushed), maxDirections)] {
		panel, err := loopPanel(m, push)
		if err != nil {
			return nil, err
		}
		panels = append(panels, panel)
	}
	if panels == nil {
		panel := newPanel()
		panel.Legend.Add("nothing was pushed")
		panels = append(panels, panel)
	}
	return panels, nil
}

func loopPanel(m *dynamic.Message, push dynamic.Push) (*plot.Plot, error) {
	var samples plotter.XYs
	for _, point := range push.Loop.Points {
		samples = append(samples, plotter.XY{X: point.Displacement, Y: point.Force})
	}
	fit := ellipse(push)
	force, displacement := m.UnitsOf(push)
	p := newCurvePanel(force, displacement, samples, fit)
	text := m.Describe(push)
	if len(m.Axes) > 1 {
		p.Title.Text = shorten("Fit " + text.Direction)
	}
	if err := addDots(p, samples, blue, ""); err != nil {
		return nil, err
	}
	if err := addLine(p, fit, "storage "+text.Storage); err != nil {
		return nil, err
	}
	legend := []string{"at " + readable.Number(m.Frequency, 5) + " Hz"}
	if text.Loss != "" {
		legend = []string{"loss " + text.Loss, "phase " + text.Phase + " " + legend[0]}
	}
	if !m.Usable {
		legend = append(legend, shorten(m.Reason))
	}
	for _, line := range legend {
		p.Legend.Add(line)
	}
	makeRoom(p, 1+len(legend))
	return p, nil
}

// ellipse returns the loop that the fitted compliance makes of a sinusoidal force.
func ellipse(push dynamic.Push) plotter.XYs {
	const steps = 120
	points := make(plotter.XYs, steps+1)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / steps)
		points[i].X = push.Loop.Amplitude * (push.Compliance*cos - push.ComplianceImaginary*sin)
		points[i].Y = push.Loop.Amplitude * cos
	}
	return points
}
