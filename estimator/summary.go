package estimator

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/pliant/internal/limit"
)

// MaxValue bounds the magnitude of a force or displacement, so that no sum of
// squares can overflow. Likewise, if all forces or all displacements together
// have a norm below 1/MaxValue, they count as zero.
const MaxValue = limit.MaxValue

// Summary stands in for a run of consecutive samples, in O(n²) numbers however
// many there are. The zero value is empty, and its first sample fixes n. Copy
// one with [Summary.Set], not by assignment.
//
// A summary only ever grows, by orthogonal transformations. It cannot drop a
// sample, because subtraction never quite forgets a large one; package window
// slides by joining summaries instead.
type Summary struct {
	// A timed summary counts one more axis than its samples have. That axis
	// comes first; its force is the time, and its displacement is zero.
	axes, samples int
	timed         bool
	stretches     *Stretches
	// numbers holds, for vectors v = [force displacement] of 2n elements:
	// their mean; the first and the last; the first n rows of R in the QR
	// factorisation of the centred v, and the squared norms of the n columns
	// of what lies below them; and the same parts of Σ ΔvΔvᵀ, where Δv is the
	// step from one sample to the next. One spare vector follows.
	numbers []float64
}

func (s *Summary) vector(i int) []float64 { return s.numbers[2*s.axes*i : 2*s.axes*(i+1)] }

func (s *Summary) mean() []float64           { return s.vector(0) }
func (s *Summary) first() []float64          { return s.vector(1) }
func (s *Summary) last() []float64           { return s.vector(2) }
func (s *Summary) factorRow(i int) []float64 { return s.vector(3 + i) }
func (s *Summary) factorTail() []float64     { return s.vector(3 + s.axes)[:s.axes] }
func (s *Summary) stepTail() []float64       { return s.vector(3 + s.axes)[s.axes:] }
func (s *Summary) stepRow(i int) []float64   { return s.vector(4 + s.axes + i) }
func (s *Summary) spare() []float64          { return s.vector(4 + 2*s.axes) }

// times returns the number of axes that stand for time.
func (s *Summary) times() int {
	if s.timed {
		return 1
	}
	return 0
}

func (s *Summary) sampleAxes() int                 { return s.axes - s.times() }
func (s *Summary) forceColumn(axis int) int        { return s.times() + axis }
func (s *Summary) displacementColumn(axis int) int { return s.axes + s.times() + axis }

func (s *Summary) isLike(other *Summary) bool { return s.axes == other.axes && s.timed == other.timed }

// Len returns the number of samples summarised.
func (s *Summary) Len() int { return s.samples }

// Reset empties s and keeps its storage.
func (s *Summary) Reset() {
	s.samples = 0
	s.stretches = nil
}

// Set makes s a copy of other, which shares nothing with it.
func (s *Summary) Set(other *Summary) {
	s.axes = other.axes
	s.samples = other.samples
	s.timed = other.timed
	s.numbers = append(s.numbers[:0], other.numbers...)
	if other.stretches == nil {
		s.stretches = nil
		return
	}
	copied := new(Stretches)
	copied.Set(other.stretches.parts)
	s.stretches = copied
}

// Divide tells the solver of stretches that make up most of the samples in s.
// Its standard errors then hold under a smooth misfit too, where otherwise they
// rest on a model of the noise. Package window divides its summaries already.
// The stretches are not copied, and s refers to them until it is reset or set.
func (s *Summary) Divide(stretches *Stretches) { s.stretches = stretches }

// Append adds a sample after the last. It fails, changing nothing, if the
// sample has the wrong length or a value that is not finite or exceeds MaxValue.
func (s *Summary) Append(force, displacement []float64) error {
	return s.add(nil, force, displacement, false)
}

// Prepend is like Append, but adds the sample before the first.
func (s *Summary) Prepend(force, displacement []float64) error {
	return s.add(nil, force, displacement, true)
}

// AppendAt is like Append for a sample taken at time t, in any unit and from any
// origin. To a summary of such samples a solver fits B = AX + c + dt, with or
// without [Options.FitOffset]. Either all samples have a time, or none.
func (s *Summary) AppendAt(t float64, force, displacement []float64) error {
	return s.add([]float64{t}, force, displacement, false)
}

// PrependAt is like AppendAt, but adds the sample before the first.
func (s *Summary) PrependAt(t float64, force, displacement []float64) error {
	return s.add([]float64{t}, force, displacement, true)
}

// add takes in a sample that has one time, or none.
func (s *Summary) add(times, force, displacement []float64, atFront bool) error {
	if err := s.check(times, force, displacement); err != nil {
		return err
	}
	if s.samples == 0 {
		s.begin(times, force, displacement)
		return nil
	}
	end := s.last()
	if atFront {
		end = s.first()
	}
	step := s.spare()
	if s.timed {
		step[0] = times[0] - end[0]
		step[s.axes] = 0
		end[0] = times[0]
	}
	for i, value := range force {
		x := len(times) + i
		b := s.axes + x
		step[x] = value - end[x]
		step[b] = displacement[i] - end[b]
		end[x] = value
		end[b] = displacement[i]
	}
	s.addStep(step)
	s.addMean(end, 1)
	return nil
}

// begin makes s the summary of one sample.
func (s *Summary) begin(times, force, displacement []float64) {
	s.timed = len(times) > 0
	s.axes = len(times) + len(force)
	s.samples = 1
	size := 2 * s.axes * (2*s.axes + 5)
	s.numbers = slices.Grow(s.numbers[:0], size)[:size]
	clear(s.numbers)
	mean := s.mean()
	copy(mean, times)
	copy(mean[s.forceColumn(0):], force)
	copy(mean[s.displacementColumn(0):], displacement)
	copy(s.first(), mean)
	copy(s.last(), mean)
}

func (s *Summary) check(times, force, displacement []float64) error {
	n := len(force)
	switch {
	case n == 0 || n != len(displacement):
		return fmt.Errorf("a sample needs as many displacements as forces, and at least one; got %d and %d",
			len(displacement), n)
	case s.samples > 0 && n != s.sampleAxes():
		return fmt.Errorf("the sample has %d axes, but the others have %d", n, s.sampleAxes())
	case s.samples > 0 && len(times) != s.times():
		return errMixedTimes
	case firstUnusable(times) >= 0:
		return fmt.Errorf("the time is %v: %w", times[0], errUnusable)
	}
	if i := firstUnusable(force); i >= 0 {
		return fmt.Errorf("force %d is %v: %w", i+1, force[i], errUnusable)
	}
	if i := firstUnusable(displacement); i >= 0 {
		return fmt.Errorf("displacement %d is %v: %w", i+1, displacement[i], errUnusable)
	}
	return nil
}

var (
	errUnusable   = errors.New("values must be finite and at most 1e100 in magnitude")
	errMixedTimes = errors.New("either all samples of a summary have a time, or none")
)

func firstUnusable(values []float64) int {
	for i, v := range values {
		if !limit.Allows(v) {
			return i
		}
	}
	return -1
}

// Extend adds the samples of later after the last. It fails, changing nothing,
// if the two differ in their number of axes, if only one has times, or if they
// are the same summary.
func (s *Summary) Extend(later *Summary) error {
	switch {
	case s == later:
		return errors.New("a summary cannot extend itself")
	case later.samples == 0:
		return nil
	case s.samples == 0:
		s.Set(later)
		return nil
	case s.timed != later.timed:
		return errMixedTimes
	case s.axes != later.axes:
		return fmt.Errorf("cannot extend a summary of %d axes by one of %d", s.sampleAxes(), later.sampleAxes())
	}
	spare := s.spare()
	last := s.last()
	for i, v := range later.first() {
		spare[i] = v - last[i]
	}
	s.addStep(spare)
	copy(last, later.last())
	s.addMean(later.mean(), later.samples)
	for i := range s.axes {
		copy(spare, later.factorRow(i))
		s.addRow(spare, i)
	}
	// The two tails and the step rows lie side by side, and all simply add.
	from := 2 * s.axes * (3 + s.axes)
	to := 2 * s.axes * (4 + 2*s.axes)
	sums := s.numbers[from:to]
	for i, v := range later.numbers[from:to] {
		sums[i] += v
	}
	return nil
}

// addMean adds count samples that all lie at the given point. Constant data
// thus centres to exactly zero, and is not mistaken for a little excitation.
func (s *Summary) addMean(point []float64, count int) {
	share := float64(count) / float64(s.samples+count)
	weight := math.Sqrt(share * float64(s.samples))
	mean := s.mean()
	row := s.spare()
	for i, v := range point {
		distance := v - mean[i]
		mean[i] += share * distance
		row[i] = weight * distance
	}
	s.samples += count
	s.addRow(row, 0)
}

// addRow rotates row, which is zero before the given column, into the factor.
func (s *Summary) addRow(row []float64, from int) {
	n := s.axes
	factor := s.numbers[3*2*n:] // its rows, one after another
	for i := from; i < n; i++ {
		incoming := row[i:]
		b := incoming[0]
		if b*b < 1e-290 { // its square would lose precision
			continue
		}
		stored := factor[(2*n+1)*i:][:len(incoming)]
		a := stored[0]
		length := math.Sqrt(a*a + b*b)
		c := a / length
		sine := b / length
		stored[0] = length
		for j := 1; j < len(incoming); j++ {
			u := stored[j]
			v := incoming[j]
			stored[j], incoming[j] = c*u+sine*v, c*v-sine*u
		}
	}
	addSquares(s.factorTail(), row[s.axes:])
}

func (s *Summary) addStep(step []float64) {
	n := s.axes
	steps := s.numbers[(4+n)*2*n:] // the step rows, one after another
	for i, scale := range step[:n] {
		rest := step[i:]
		sums := steps[(2*n+1)*i:][:len(rest)]
		for j, v := range rest {
			sums[j] += scale * v
		}
	}
	addSquares(s.stepTail(), step[s.axes:])
}

func addSquares(sums, values []float64) {
	for i, v := range values {
		sums[i] += v * v
	}
}
