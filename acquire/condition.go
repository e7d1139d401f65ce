package acquire

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Conditioner measures samples from a zero, and tells those in contact with the
// specimen from those that are not. The zero value changes nothing.
type Conditioner struct {
	// Zero is subtracted from each sample. A value that it lacks counts as 0. If it
	// has no displacement and there is an Orientation, Apply gives it the
	// orientation of the first sample.
	Zero Sample
	// Orientation, if set, lists the three displacements that hold an absolute
	// orientation, as a rotation vector. They become the turn away from Zero.
	Orientation []int
	// ContactThreshold is the least magnitude of force that counts as contact.
	ContactThreshold float64
	// Lengths, if set, divides each force for that purpose; see the estimator's
	// option of the same name.
	Lengths []float64
}

// Apply rewrites s in place, and reports whether it is in contact.
func (c *Conditioner) Apply(s Sample) (inContact bool) {
	if len(c.Zero.Displacement) == 0 && c.Orientation != nil {
		c.takeReference(s)
	}
	subtract(s, c.Zero, c.Orientation)
	var squares float64
	for i, force := range s.Force {
		if i < len(c.Lengths) {
			force /= c.Lengths[i]
		}
		squares += force * force
	}
	return !(math.Sqrt(squares) < c.ContactThreshold)
}

func (c *Conditioner) takeReference(s Sample) {
	if c.Zero.Force == nil {
		c.Zero.Force = make([]float64, len(s.Force))
	}
	c.Zero.Displacement = make([]float64, len(s.Displacement))
	for _, axis := range c.Orientation {
		c.Zero.Displacement[axis] = s.Displacement[axis]
	}
}

func subtract(s, zero Sample, orientation []int) {
	hasOrientation := orientation != nil && len(zero.Displacement) > slices.Max(orientation)
	var turn rotation
	if hasOrientation {
		turn = rotationAt(s.Displacement, orientation).from(rotationAt(zero.Displacement, orientation))
	}
	subtractEach(s.Force, zero.Force)
	subtractEach(s.Displacement, zero.Displacement)
	if hasOrientation {
		turn.put(s.Displacement, orientation)
	}
}

func subtractEach(values, zeros []float64) {
	for i := range min(len(values), len(zeros)) {
		values[i] -= zeros[i]
	}
}

// Tare averages the samples of a rig at rest. The zero value is ready to use.
type Tare struct {
	// Orientation is as for [Conditioner].
	Orientation []int

	count int
	// The sums are of differences from the first sample, which keeps them exact
	// beside a large bias, and lets small turns be averaged as vectors.
	first, sum Sample
	squares    []float64
}

// Add takes in a sample, whose slices it may overwrite and keep.
func (t *Tare) Add(s Sample) {
	t.count++
	if t.count == 1 {
		t.first = s
		t.squares = make([]float64, len(s.Force))
		t.sum = Sample{Force: make([]float64, len(s.Force)), Displacement: make([]float64, len(s.Displacement))}
		return
	}
	subtract(s, t.first, t.Orientation)
	floats.Add(t.sum.Force, s.Force)
	floats.Add(t.sum.Displacement, s.Displacement)
	for i, force := range s.Force {
		t.squares[i] += force * force
	}
}

// Len returns the number of samples added.
func (t *Tare) Len() int { return t.count }

// Result returns the mean sample, and the standard deviation of each force.
// The first is empty without samples, and the second with fewer than two.
func (t *Tare) Result() (zero Sample, noise []float64) {
	if t.count == 0 {
		return zero, nil
	}
	count := float64(t.count)
	shift := floats.ScaleTo(make([]float64, len(t.sum.Displacement)), 1/count, t.sum.Displacement)
	zero.Force = floats.AddScaledTo(make([]float64, len(t.sum.Force)), t.first.Force, 1/count, t.sum.Force)
	zero.Displacement = floats.AddTo(make([]float64, len(shift)), t.first.Displacement, shift)
	if at := t.Orientation; at != nil {
		rotationAt(t.first.Displacement, at).then(rotationAt(shift, at)).put(zero.Displacement, at)
	}
	if t.count == 1 {
		return zero, nil
	}
	for i, sum := range t.sum.Force {
		spread := max(t.squares[i]-sum*sum/count, 0)
		noise = append(noise, math.Sqrt(spread/(count-1)))
	}
	return zero, noise
}
