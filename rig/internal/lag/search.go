package lag

import (
	"math"
	"slices"
)

const (
	// leastMiss is a share of a displacement's variance that is as good as none.
	leastMiss = 1e-7
	// barrier is the factor by which the misfit may exceed the best before the
	// walk outwards stops. Beyond such a rise lies only the load's next cycle.
	barrier = 4
	// noiseMemory is the number of samples over which the noise of a filtered sensor may last.
	noiseMemory = 30
)

// fit is how well a line fits at one shift.
type fit struct {
	pairs float64
	// sound says that there were enough, and withForce that the specimen moves with the force.
	sound, withForce bool
	// misses holds the share of each displacement's variance, about its trend, that is left.
	misses []float64
}

// score is the logarithm of the product of the misses. A displacement that is all
// noise adds the same to it at every shift.
func (f fit) score() (sum float64) {
	for _, miss := range f.misses {
		sum += math.Log(miss)
	}
	return sum
}

// rise returns how much more f misses than the base does, as a multiple of that,
// summed over the axes.
func (f fit) rise(base fit) (sum float64) {
	for axis, miss := range f.misses {
		sum += miss/base.misses[axis] - 1
	}
	return sum
}

type outcome int

const (
	found outcome = iota
	// undetermined means that no shift fits clearly worse than the best, as at rest or on one ramp.
	undetermined
	needsFit
)

// search finds the best shift for the samples in [from, to). It makes no fit
// itself: it runs until it lacks one, and is run again from the top once it has
// that. The work can thus be spread over many samples.
type search struct {
	from, to int
	limit    int
	fits     map[int]fit
	// wanted is the shift whose fit the last run lacked.
	wanted int
}

func newSearch(from, to int) *search {
	return &search{from: from, to: to, limit: min((to-from)/4, MaxShift), fits: map[int]fit{}}
}

func (s *search) fit(shift int) (fit, bool) {
	f, known := s.fits[shift]
	s.wanted = shift
	return f, known
}

func (s *search) run() (Estimate, outcome) {
	centre, result := s.walk()
	var estimate Estimate
	// The walk's steps are coarse, so each parabola is centred on the last one's vertex.
	const rounds = 3
	for round := 0; round < rounds && result == found; round++ {
		estimate, result = s.parabola(centre)
		centre = int(math.Round(estimate.Samples))
	}
	return estimate, result
}

// walk goes outwards from no shift in both directions, in growing steps, and returns the best.
func (s *search) walk() (best int, result outcome) {
	unshifted, known := s.fit(0)
	if !known {
		return 0, needsFit
	}
	if !unshifted.sound {
		return 0, undetermined
	}
	least := unshifted.score()
	for _, sign := range []int{1, -1} {
		for distance := 1; distance <= s.limit; distance += stepAt(distance, unshifted) {
			f, known := s.fit(sign * distance)
			if !known {
				return 0, needsFit
			}
			// Half a cycle on, the load fits as well with its sign reversed.
			reversed := f.withForce != unshifted.withForce && isTelling(unshifted)
			if !f.sound || reversed || f.score() > least+math.Log(barrier) && distance > abs(best) {
				break
			}
			if f.score() < least {
				least = f.score()
				best = sign * distance
			}
		}
	}
	return best, found
}

// stepAt returns the walk's next step. A load that is unrelated from one sample to
// the next fits at one shift only, and at no other shows the way there.
func stepAt(distance int, unshifted fit) int {
	const everyShift = 48
	if distance < everyShift && !isTelling(unshifted) {
		return 1
	}
	return max(1, distance/3)
}

// isTelling reports whether a fit explains enough for its sign to mean anything.
func isTelling(f fit) bool { return slices.Min(f.misses) < 0.7 }

// parabola finds the vertex of the misfit from three shifts, which lie far enough
// apart for the misfit to double on both sides.
func (s *search) parabola(centre int) (Estimate, outcome) {
	for width := 1; width <= s.limit; width *= 2 {
		var fits [3]fit
		for i := range fits {
			f, known := s.fit(centre + (i-1)*width)
			if !known {
				return Estimate{}, needsFit
			}
			if !f.sound {
				return Estimate{}, undetermined
			}
			fits[i] = f
		}
		below := fits[0].rise(fits[1])
		above := fits[2].rise(fits[1])
		if below+above < 2 || (min(below, above) < 1 && 2*width <= s.limit) {
			continue
		}
		vertex := float64(width) * (below - above) / (2 * (below + above))
		if math.Abs(vertex) > float64(width) {
			return Estimate{}, undetermined
		}
		estimate := Estimate{Samples: float64(centre) + vertex}
		curvature := (below + above) / float64(2*width*width)
		independent := min(fits[1].pairs, float64(s.to-s.from)/noiseMemory)
		estimate.Error = 3 / math.Sqrt(curvature*independent)
		for axis, miss := range fits[1].misses {
			growth := (fits[0].misses[axis]+fits[2].misses[axis])/2 - miss
			if miss < 0.5 && growth > 0 {
				estimate.Rate = max(estimate.Rate, math.Sqrt(growth)/float64(width))
			}
		}
		return estimate, found
	}
	return Estimate{}, undetermined
}

func abs(n int) int { return max(n, -n) }
