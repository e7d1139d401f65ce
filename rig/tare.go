package rig

import (
	"math"
	"time"

	"example.com/pliant/acquire"
)

// enoughForTare is how many samples a tare waits for, if the probes are slow.
const enoughForTare = 10

// tare is a tare that is under way. It averages the samples, and watches for
// signs that the rig is not at rest.
type tare struct {
	average acquire.Tare
	// wrench is fed by the frames stage, if the samples have a whole one.
	wrench wrenchTare
	// began is the elapsed time of the first sample.
	began time.Duration

	forces, displacements []channel
	// products holds, for each force and each displacement, the sum of the products
	// of their distances from the first sample.
	products [][]float64
}

// channel gathers the statistics of one force or displacement.
type channel struct {
	first, last float64
	// sum and squares are of the distances from first.
	sum, squares float64
	// steps is the sum of the squared changes from one sample to the next, and
	// leastStep the smallest change, which is at least the sensor's resolution.
	steps, leastStep float64
}

func newTare(axes int, orientation []int) *tare {
	t := &tare{
		average:       acquire.Tare{Orientation: orientation},
		forces:        make([]channel, axes),
		displacements: make([]channel, axes),
	}
	for range axes {
		t.products = append(t.products, make([]float64, axes))
	}
	return t
}

func (t *tare) len() int { return t.average.Len() }

func (t *tare) hasEnough() bool { return t.len() >= enoughForTare }

func (t *tare) add(s *sample) {
	if t.len() == 0 {
		t.began = s.elapsed
		for i := range t.forces {
			t.forces[i] = newChannel(s.Force[i])
			t.displacements[i] = newChannel(s.Displacement[i])
		}
	}
	for i := range t.forces {
		t.forces[i].add(s.Force[i])
		t.displacements[i].add(s.Displacement[i])
		for j, displacement := range s.Displacement {
			t.products[i][j] += (s.Force[i] - t.forces[i].first) * (displacement - t.displacements[j].first)
		}
	}
	t.average.Add(cloneSample(s.Sample))
}

func newChannel(first float64) channel {
	return channel{first: first, last: first, leastStep: math.Inf(1)}
}

func (c *channel) add(value float64) {
	distance := value - c.first
	c.sum += distance
	c.squares += distance * distance
	step := math.Abs(value - c.last)
	c.steps += step * step
	if step > 0 {
		c.leastStep = min(c.leastStep, step)
	}
	c.last = value
}

// spread returns the sum of the squared distances from the mean.
func (c *channel) spread(count float64) float64 { return max(c.squares-c.sum*c.sum/count, 0) }

// isPushed reports whether the force of an axis moved as only a load makes it.
// Noise changes as much from one sample to the next as it does over all, and the
// displacement does not follow it. A load is smooth, or the displacement follows.
func (t *tare) isPushed(axis int) bool {
	count := float64(t.len())
	force := &t.forces[axis]
	spread := force.spread(count)
	if spread == 0 {
		return false
	}
	// smoothness is 1 for white noise, and about 10 behind a heavy filter.
	smoothness := math.Sqrt(2 * spread / force.steps)
	// A steady gauge whose last digit changes once is smooth too, but has not moved.
	if math.Sqrt(spread/count) <= force.leastStep {
		smoothness = 0
	}
	explained := t.explainedByDisplacement(axis)
	beyondChance := explained*(count-2) > 100*(1-explained)
	return smoothness > 30 || (beyondChance && (explained > 0.8 || (explained > 0.5 && smoothness > 10)))
}

// explainedByDisplacement returns the greatest share of a force's variance that
// any one displacement accounts for.
func (t *tare) explainedByDisplacement(axis int) (share float64) {
	count := float64(t.len())
	force := &t.forces[axis]
	for j, displacement := range t.displacements {
		spread := displacement.spread(count)
		if spread == 0 {
			continue
		}
		covariance := t.products[axis][j] - force.sum*displacement.sum/count
		share = max(share, covariance/force.spread(count)*covariance/spread)
	}
	return share
}
