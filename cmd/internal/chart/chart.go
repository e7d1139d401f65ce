// Package chart draws an estimate's fit and excitation into an image file.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/display"
	"example.com/pliant/publish"
)

const (
	// maxPoints and maxAxes are what a picture has room for.
	maxPoints, maxAxes = 2000, 12
	panelSize, perRow  = 10 * vg.Centimeter, 4
)

var (
	blue   = color.RGBA{0x1f, 0x6f, 0xb2, 0xff}
	orange = color.RGBA{0xc8, 0x5a, 0x00, 0xff}
	grey   = color.RGBA{0xa0, 0xa0, 0xa0, 0xff}
)

// Chart collects an even selection from any number of samples.
type Chart struct {
	path, format string
	samples      []acquire.Sample
	seen, stride int
}

// New returns a chart that will be saved at path, which must end in .png or .svg.
func New(path string) (*Chart, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if format != "png" && format != "svg" {
		return nil, fmt.Errorf("the name of a plot must end in .png or .svg, unlike %q", path)
	}
	return &Chart{path: path, format: format, stride: 1}, nil
}

// Add offers a sample, which the chart may keep.
func (c *Chart) Add(s acquire.Sample) {
	if c.seen++; (c.seen-1)%c.stride != 0 {
		return
	}
	if c.samples = append(c.samples, s); len(c.samples) == maxPoints {
		for i := range maxPoints / 2 {
			c.samples[i] = c.samples[2*i]
		}
		c.samples, c.stride = c.samples[:maxPoints/2], 2*c.stride
	}
}

// Save draws one panel of the fit for each axis, and one of the excitation.
func (c *Chart) Save(m *publish.Message, noiseFloor float64) error {
	var panels []*plot.Plot
	for axis := range min(len(m.Axes), maxAxes) {
		panel, err := c.fit(m, axis)
		if err != nil {
			return err
		}
		panels = append(panels, panel)
	}
	panel, err := excitation(m, noiseFloor)
	if err != nil {
		return err
	}
	panels = append(panels, panel)

	tiles := draw.Tiles{Rows: (len(panels) + perRow - 1) / perRow, Cols: min(len(panels), perRow)}
	tiles.PadX, tiles.PadY, tiles.PadLeft, tiles.PadRight, tiles.PadTop, tiles.PadBottom = 20, 20, 10, 20, 10, 10
	canvas, err := draw.NewFormattedCanvas(vg.Length(tiles.Cols)*panelSize, vg.Length(tiles.Rows)*panelSize, c.format)
	if err != nil {
		return err
	}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	for i, panel := range panels {
		panel.Draw(tiles.At(whole, i%perRow, i/perRow))
	}
	var image bytes.Buffer
	if _, err := canvas.WriteTo(&image); err != nil {
		return err
	}
	return os.WriteFile(c.path, image.Bytes(), 0o666)
}

// fit sets one axis's displacement against what A predicts, or against the force if there is only one.
func (c *Chart) fit(m *publish.Message, axis int) (*plot.Plot, error) {
	var measured, predicted []float64
	for _, s := range c.samples {
		prediction := floats.Dot(m.Compliance[axis], s.Force)
		if m.Offset != nil {
			prediction += m.Offset[axis]
		}
		measured, predicted = append(measured, s.Displacement[axis]), append(predicted, prediction)
	}
	unit := display.Displacements(m.Units.Displacement[axis:axis+1], func(int) float64 { return floats.Max(measured) - floats.Min(measured) })[0]
	floats.Scale(unit.Factor, measured)
	floats.Scale(unit.Factor, predicted)

	p, across := plot.New(), slices.Clone(predicted)
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = "Fit along "+m.Axes[axis], unit.Label("predicted"), unit.Label("measured displacement")
	if len(m.Axes) == 1 {
		for i, s := range c.samples {
			across[i] = s.Force[0]
		}
		force := display.Forces(m.Units.Force, func(int) float64 { return floats.Max(across) - floats.Min(across) })[0]
		floats.Scale(force.Factor, across)
		p.X.Label.Text = force.Label("force")
	}
	points := make(plotter.XYs, len(across))
	for i := range points {
		points[i] = plotter.XY{X: across[i], Y: measured[i]}
	}
	dots, err := plotter.NewScatter(points)
	if err != nil {
		return nil, err
	}
	dots.Color, dots.Radius, dots.Shape = blue, 1.2, draw.CircleGlyph{}
	first, last := floats.MinIdx(across), floats.MaxIdx(across)
	line, err := plotter.NewLine(plotter.XYs{{X: across[first], Y: predicted[first]}, {X: across[last], Y: predicted[last]}})
	if err != nil {
		return nil, err
	}
	line.Color = orange
	if p.Add(dots, line); len(m.Axes) > 1 { // one scale, so that a good fit lies on the diagonal
		p.X.Min, p.X.Max = min(p.X.Min, p.Y.Min), max(p.X.Max, p.Y.Max)
		p.Y.Min, p.Y.Max = p.X.Min, p.X.Max
	}
	p.Legend.Add("samples", dots)
	p.Legend.Add("the fit", line)
	return p, nil
}

func excitation(m *publish.Message, noiseFloor float64) (*plot.Plot, error) {
	p, count := plot.New(), min(len(m.Excitation), maxAxes)
	p.Title.Text = fmt.Sprintf("Excitation: %d of %d directions measured", m.Rank, len(m.Axes))
	p.X.Label.Text = display.Unit{Symbol: display.ExcitationUnit(m)}.Label("RMS force")
	labels := plotter.XYLabels{}
	for i := range count {
		bar, err := plotter.NewBarChart(plotter.Values{m.Excitation[i]}, min(12, panelSize/vg.Length(4*count)))
		if err != nil {
			return nil, err
		}
		bar.Horizontal, bar.XMin, bar.Color, bar.LineStyle.Width = true, -float64(i), blue, 0
		label := fmt.Sprintf("%.3g along %.60s", m.Excitation[i], display.Direction(m.Axes, m.Directions[i]))
		if i >= m.Rank {
			bar.Color, label = grey, "dropped: "+label
		}
		p.Add(bar)
		labels.XYs, labels.Labels = append(labels.XYs, plotter.XY{Y: -float64(i)}), append(labels.Labels, label)
	}
	texts, err := plotter.NewLabels(labels)
	if err != nil {
		return nil, err
	}
	texts.Offset = vg.Point{X: 2, Y: min(9, panelSize/vg.Length(6*max(count, 1)))}
	p.Add(texts)
	if noiseFloor > 0 {
		floor, err := plotter.NewLine(plotter.XYs{{X: noiseFloor, Y: 0.7}, {X: noiseFloor, Y: 0.3 - float64(count)}})
		if err != nil {
			return nil, err
		}
		floor.Color, floor.Dashes = orange, []vg.Length{4, 3}
		p.Add(floor)
		p.Legend.Add("noise floor", floor)
	}
	p.HideY()
	p.X.Min, p.Y.Min, p.Y.Max = 0, 0.3-float64(count), 0.7
	return p, nil
}
