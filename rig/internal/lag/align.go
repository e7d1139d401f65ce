// Package lag finds the delay between force and displacement, and takes it out.
package lag

import "slices"

const (
	// maxHistory bounds the forces that are remembered, and so the lag in samples.
	maxHistory = 1 << 14
	// gapRatio is how many usual intervals make a gap, across which nothing is interpolated.
	gapRatio = 10
)

// Lookup is what came of asking a [History] for a force.
type Lookup int

const (
	// Found means that the force was given.
	Found Lookup = iota
	// NotYet means that it lies after the newest.
	NotYet
	// Missing means that it lies before the oldest, or in a gap.
	Missing
)

// History holds the latest forces by position, which is a time or a count of
// samples. The zero value is empty.
type History struct {
	positions []float64
	forces    []float64 // one sample after another
	// interval is the usual distance between two positions.
	interval float64
	steps    int
}

// Add appends a force at a position that is not before the last.
func (h *History) Add(position float64, force []float64) {
	if count := len(h.positions); count > 0 && position > h.positions[count-1] {
		const memory = 100
		h.steps = min(h.steps+1, memory)
		h.interval += (position - h.positions[count-1] - h.interval) / float64(h.steps)
	}
	if len(h.positions) == 2*maxHistory {
		h.dropOldest(maxHistory)
	}
	h.positions = append(h.positions, position)
	h.forces = append(h.forces, force...)
}

// Forget says that no position before the given one will be asked for.
func (h *History) Forget(before float64) {
	const worthwhile = 64
	// Dropping half at a time keeps the copying in proportion to the samples.
	if half := len(h.positions) / 2; half > worthwhile && h.positions[half] < before {
		h.dropOldest(half)
	}
}

func (h *History) dropOldest(count int) {
	axes := len(h.forces) / len(h.positions)
	h.positions = slices.Delete(h.positions, 0, count)
	h.forces = slices.Delete(h.forces, 0, count*axes)
}

// At sets force to that at the given position, on the line between its neighbours.
func (h *History) At(position float64, force []float64) Lookup {
	// Times in seconds carry rounding, which must not turn a whole number of samples into a mix of two.
	slack := 1e-6 * h.interval
	after, _ := slices.BinarySearch(h.positions, position-slack)
	if after == len(h.positions) {
		return NotYet
	}
	later := h.forces[after*len(force):][:len(force)]
	if h.positions[after] <= position+slack {
		copy(force, later)
		return Found
	}
	if after == 0 {
		return Missing
	}
	width := h.positions[after] - h.positions[after-1]
	if width > gapRatio*h.interval {
		return Missing
	}
	share := (position - h.positions[after-1]) / width
	for axis, earlier := range h.forces[(after-1)*len(force):][:len(force)] {
		force[axis] = earlier + share*(later[axis]-earlier)
	}
	return Found
}
