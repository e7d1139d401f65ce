package fit

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"example.com/pliant/acquire"
	"example.com/pliant/internal/axis"
	"example.com/pliant/internal/readable"
	"example.com/pliant/internal/spatial"
	"example.com/pliant/rig"
)

const (
	// A bias is fitted only along directions in which the wrist turned by leastOwnTurn,
	// in radians RMS, apart from what the displacements account for.
	leastOwnTurn = 0.01
	// It is believed only if it explains this share of the misfit. Three numbers
	// explain far less of noise, creep or a curved response.
	leastExplained = 0.5
	// leastBiasSamples keeps chance from explaining that much.
	leastBiasSamples = 50
	// notableTurn is the RMS turn, in radians, from which a bias that was not found deserves a note.
	notableTurn = 0.05
)

// leavesBiasOpen reports whether the settings ask for an offset to be fitted, on an
// arm whose sensor's bias nothing else removes.
func leavesBiasOpen(s rig.Settings) bool {
	var none [3]float64
	fitsOffset := s.Offset != "" && s.Offset != "none"
	return fitsOffset && s.Arm.NeedsPose() && !s.TareAtStart && s.Arm.ForceBias == none && s.Arm.TorqueBias == none
}

// findBias fits the part of an offset that turns with the wrist, and enters it in the
// job's settings. A stream cannot do this, and needs a tare.
func findBias(ctx context.Context, job *Job) ([]Note, error) {
	options := job.Engine
	moments := newTurnMoments(options.Axes)
	options.Observe = moments.add
	options.Select = newChoice(*job).includes
	if _, err := feed(ctx, options, job.Samples); err != nil {
		return nil, err
	}
	if moments.count < leastBiasSamples || moments.turn() < leastOwnTurn {
		return nil, nil
	}
	arm := &job.Engine.Settings.Arm
	var found []string
	force, hasForce := moments.bias(axis.Translations())
	if hasForce {
		arm.ForceBias = spatial.Array(force)
		found = append(found, describeVector(force)+" N")
	}
	if aboutTool, hasTorque := moments.bias(axis.Rotations()); hasTorque {
		torque := r3.Sub(aboutTool, r3.Cross(spatial.Vec(arm.SensorPosition[:]), force))
		arm.TorqueBias = spatial.Array(torque)
		found = append(found, describeVector(torque)+" N·m")
	}
	switch {
	case found != nil:
		return []Note{{"sensor's bias", "fitted as " + readable.List(found) + ", turning with the wrist"}}, nil
	case moments.turn() > notableTurn:
		return []Note{{"sensor's bias", "none stands out; the offset cannot remove one that turns with the wrist, " +
			"so prefer --tare or --force-bias"}}, nil
	}
	return nil, nil
}

func describeVector(v r3.Vec) string { return fmt.Sprintf("(%.3g, %.3g, %.3g)", v.X, v.Y, v.Z) }

// turnMoments holds the means and the scatter of the displacements d, the forces f
// and the nine entries of the tool's orientation R, in that order. A bias b that
// was left in makes the force f = K·d + c − R·b, which is linear in K, c and b.
type turnMoments struct {
	axes            []string
	count           int
	mean, deviation *mat.VecDense
	scatter         *mat.SymDense
}

func newTurnMoments(axes []string) *turnMoments {
	size := 2*len(axes) + 9
	return &turnMoments{
		axes:      axes,
		mean:      mat.NewVecDense(size, nil),
		deviation: mat.NewVecDense(size, nil),
		scatter:   mat.NewSymDense(size, nil),
	}
}

func (m *turnMoments) forceAt(index int) int          { return len(m.axes) + index }
func (m *turnMoments) orientationAt(row, col int) int { return 2*len(m.axes) + 3*row + col }

// add makes Welford's update.
func (m *turnMoments) add(s acquire.Sample) {
	if s.Pose == nil {
		return
	}
	values := m.deviation.RawVector().Data
	copy(values, s.Displacement)
	copy(values[m.forceAt(0):], s.Force)
	copy(values[m.orientationAt(0, 0):], spatial.PoseOf(s.Pose).Orientation.Mat().RawMatrix().Data)
	m.count++
	count := float64(m.count)
	m.deviation.SubVec(m.deviation, m.mean)
	m.mean.AddScaledVec(m.mean, 1/count, m.deviation)
	m.scatter.SymRankOne(m.scatter, (count-1)/count, m.deviation)
}

// turn returns about how far the wrist turned from its mean orientation, in radians RMS.
func (m *turnMoments) turn() float64 {
	entries := m.scatter.SliceSym(m.orientationAt(0, 0), m.orientationAt(3, 0))
	return math.Sqrt(mat.Trace(entries) / float64(2*m.count))
}

// unexplained returns the covariance that is left once each displacement in turn has been regressed out.
func (m *turnMoments) unexplained() *mat.SymDense {
	const roundOff = 1e-10
	left := mat.NewSymDense(m.mean.Len(), nil)
	left.ScaleSym(1/float64(m.count), m.scatter)
	for i := range m.axes {
		if variance := left.At(i, i); variance > roundOff*m.scatter.At(i, i)/float64(m.count) {
			left.SymRankOne(left, -1/variance, mat.NewVecDense(m.mean.Len(), mat.Col(nil, i, left)))
		}
	}
	return left
}

// bias fits b to the forces along, or the torques about, those of three axes that the rig has.
func (m *turnMoments) bias(triple []string) (b r3.Vec, found bool) {
	covariance := m.unexplained()
	normal := mat.NewSymDense(3, nil)
	right := make([]float64, 3)
	var misfit float64
	for row, name := range triple {
		index := axis.Find(m.axes, []string{name})
		if index == nil {
			continue
		}
		force := m.forceAt(index[0])
		misfit += covariance.At(force, force)
		normal.AddSym(normal, covariance.SliceSym(m.orientationAt(row, 0), m.orientationAt(row, 3)))
		for col := range right {
			right[col] -= covariance.At(force, m.orientationAt(row, col))
		}
	}
	solution, _ := spatial.SolveWhereDetermined(normal, right, leastOwnTurn*leastOwnTurn)
	b = spatial.Vec(solution)
	explained := r3.Dot(b, spatial.Vec(right))
	if explained <= 0 || explained < leastExplained*misfit {
		return r3.Vec{}, false
	}
	return b, true
}
