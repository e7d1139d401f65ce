package screen

import "math"

// loads follows the force: how it moves, and where it rests.
type loads struct {
	count     int
	last      []float64
	roughness float64 // the mean squared step
	// rest follows the median, which is the resting force if the rig rests much.
	rest []float64
	// trailing is the force after a short low-pass filter.
	trailing []float64
}

// add takes in a sound force, given the variance of those so far.
func (l *loads) add(force []float64, variance float64) {
	const restRate = 0.005 // of the standard deviation
	if l.count == 0 {
		l.last = append(l.last[:0], force...)
		l.rest = append(l.rest[:0], force...)
	}
	l.count++
	nudge := restRate * math.Sqrt(variance)
	var step float64
	for axis, value := range force {
		l.rest[axis] += math.Copysign(nudge, value-l.rest[axis])
		step += square(value - l.last[axis])
		l.last[axis] = value
	}
	l.roughness += (step - l.roughness) / float64(min(l.count, minMemory))
}

// motion appends to dst how far a force is ahead of the latest ones. Unless the
// force is a glitch, it then becomes one of those.
func (l *loads) motion(dst, force []float64, glitch bool) []float64 {
	const samples = 6
	if l.trailing == nil {
		l.trailing = append(l.trailing, force...)
	}
	for axis, value := range force {
		ahead := value - l.trailing[axis]
		dst = append(dst, ahead)
		if !glitch {
			l.trailing[axis] += ahead / samples
		}
	}
	return dst
}

// areSmooth reports whether each force lies near the last, given their variance.
func (l *loads) areSmooth(variance float64) bool { return l.roughness < variance/2 }

// isLoaded reports whether a point's force is away from rest, given the forces' variance.
func (l *loads) isLoaded(point []float64, variance float64) bool {
	return squaredDistance(l.rest, point) > variance/10
}
