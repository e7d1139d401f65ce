package web

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/pliant/internal/monitor"
	"example.com/pliant/internal/readable"
	"example.com/pliant/internal/results"
	"example.com/pliant/internal/specimen"
	"example.com/pliant/publish"
)

const (
	// maxCharted is how many axes a chart has room for.
	maxCharted = 12
	// A chart draws at most maxPoints samples, spread over the window.
	maxPoints = 1000
	// The small charts of the fit draw one in every tileStride of those.
	tileStride = 4
	// A rig that has no monitor is asked for its newest askedSamples.
	askedSamples = 2000
)

// charts holds the data for the pictures of the window.
type charts struct {
	// Curve is nil if nothing was pushed.
	Curve *curve `json:"curve"`
	Fit   []tile `json:"fit"`
	// History has the diagonal of A for each second.
	History []diagonal `json:"history"`
}

// curve is the force against the displacement along the direction that was pushed hardest.
type curve struct {
	Direction        string        `json:"direction"`
	ForceUnit        readable.Unit `json:"force_unit"`
	DisplacementUnit readable.Unit `json:"displacement_unit"`
	// Points are samples and Fit the ends of the fitted line, each a displacement and a force in SI.
	Points [][2]float64  `json:"points"`
	Fit    [2][2]float64 `json:"fit"`
	Slope  string        `json:"slope"`
	// Uncoupled is set if the movement that loads in other directions cause was taken out.
	Uncoupled bool `json:"uncoupled"`
}

// tile sets the measured displacement of one axis against the predicted.
type tile struct {
	Axis      string    `json:"axis"`
	Span      string    `json:"span"`
	Measured  []float64 `json:"measured"`
	Predicted []float64 `json:"predicted"`
}

// point is a sample, and the displacement that A predicts for it.
type point struct{ force, displacement, predicted []float64 }

// newCharts returns nil if the rig is too busy to give its samples.
func newCharts(ctx context.Context, rig Rig, result monitor.Result, history []diagonal) *charts {
	samples := result.Samples
	if samples.Len() == 0 {
		samples = askForSamples(ctx, rig)
	}
	if samples.Len() == 0 {
		return nil
	}
	m := result.Estimate
	points := predict(m, samples)
	c := &charts{Fit: newTiles(m, points), History: history}
	if pushed := results.Pushed(m); len(pushed) > 0 {
		c.Curve = newCurve(m, pushed[0], points)
	}
	return c
}

func askForSamples(ctx context.Context, rig Rig) (samples specimen.Samples) {
	ctx, cancel := context.WithTimeout(ctx, viewEvery*tick)
	defer cancel()
	force, displacement, _, err := rig.Samples(ctx, askedSamples)
	if err != nil || force == nil {
		return samples
	}
	_, count := force.Dims()
	for j := range count {
		samples.Append(0, mat.Col(nil, j, force), mat.Col(nil, j, displacement))
	}
	return samples
}

// predict thins the samples. Where an offset was fitted, the prediction passes
// through their mean, which also holds for an offset that drifts.
func predict(m *publish.Message, samples specimen.Samples) (points []point) {
	meanMisfit := make([]float64, len(m.Compliance))
	stride := 1 + (samples.Len()-1)/maxPoints
	for k := (samples.Len() - 1) % stride; k < samples.Len(); k += stride {
		var p point
		_, p.force, p.displacement = samples.At(k)
		for i, row := range m.Compliance {
			p.predicted = append(p.predicted, floats.Dot(row, p.force))
			meanMisfit[i] += p.displacement[i] - p.predicted[i]
		}
		points = append(points, p)
	}
	if m.Offset != nil {
		for _, p := range points {
			floats.AddScaled(p.predicted, 1/float64(len(points)), meanMisfit)
		}
	}
	return points
}

func newCurve(m *publish.Message, along results.Response, points []point) *curve {
	c := &curve{Direction: along.Direction, Slope: along.StiffnessText(), Uncoupled: m.Rank > 1}
	// The part of each predicted displacement that the force along this direction does not explain.
	rest := make([]float64, len(points))
	forces := make([]float64, len(points))
	for k, p := range points {
		forces[k] = floats.Dot(along.Load, p.force)
		rest[k] = floats.Dot(along.Load, p.predicted) - along.Compliance*forces[k]
	}
	intercept := stat.Mean(rest, nil)
	displacements := make([]float64, len(points))
	for k, p := range points {
		displacements[k] = floats.Dot(along.Load, p.displacement)
		if c.Uncoupled {
			displacements[k] -= rest[k] - intercept
		}
		c.Points = append(c.Points, [2]float64{displacements[k], forces[k]})
	}
	for i, force := range []float64{floats.Min(forces), floats.Max(forces)} {
		c.Fit[i] = [2]float64{intercept + along.Compliance*force, force}
	}
	c.ForceUnit = readable.Prefixed(along.Force, floats.Norm(forces, math.Inf(1)))
	c.DisplacementUnit = displacementUnit(along.Displacement, floats.Norm(displacements, math.Inf(1)))
	return c
}

func newTiles(m *publish.Message, points []point) (tiles []tile) {
	for i, name := range m.Axes[:min(len(m.Axes), maxCharted)] {
		t := tile{Axis: name}
		for k := 0; k < len(points); k += 1 + len(points)*tileStride/(maxPoints+1) {
			t.Measured = append(t.Measured, points[k].displacement[i])
			t.Predicted = append(t.Predicted, points[k].predicted[i])
		}
		span := floats.Max(t.Measured) - floats.Min(t.Measured)
		_, symbol := results.UnitsOf(m.Subject, i)
		t.Span = readable.Prefixed(symbol, span).Number(span, 3)
		tiles = append(tiles, t)
	}
	return tiles
}
