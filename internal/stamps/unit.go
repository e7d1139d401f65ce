package stamps

import (
	"math"
	"time"
)

const (
	// Stamps are compared with arrivals over spans of at least this time and so many steps.
	spanTime  = time.Second
	spanSteps = 8

	// implausibleTick is 50 kHz, which few rigs reach, and which 50 Hz becomes if
	// seconds are taken for milliseconds.
	implausibleTick = 20 * time.Microsecond
)

// unitCheck compares the speed of the stamps with that of their arrivals.
type unitCheck struct {
	steps            int
	stamped, arrived span
	// suspected is what the last span showed, and wrongBy what the last two agreed on.
	// Each is the speed of the stamps over that of time, or 0 if it is as it should be.
	suspected, wrongBy float64
}

// span adds up steps. It leaves out the longest, which may be a pause or a leap.
type span struct{ total, longest float64 }

func (s *span) add(step time.Duration) {
	s.total += min(step.Seconds(), s.longest)
	s.longest = max(step.Seconds(), s.longest)
}

func (c *unitCheck) observe(stampStep, arrivalStep time.Duration) {
	c.steps++
	c.stamped.add(stampStep)
	c.arrived.add(arrivalStep)
	if c.steps < spanSteps || c.arrived.total < spanTime.Seconds() {
		return
	}
	next := unitCheck{suspected: unitMistake(c.stamped.total / c.arrived.total), wrongBy: c.wrongBy}
	if next.suspected == c.suspected {
		next.wrongBy = next.suspected
	}
	*c = next
}

// unitMistake returns the power of 1,000 that explains a speed, or 0 if none does.
// Stamps may outrun time for a good reason, as when a log is played fast, so
// those must match the power closely.
func unitMistake(speed float64) float64 {
	power := math.Pow(1000, math.Round(math.Log10(speed)/3))
	tooSlow := speed < 0.01
	tooFast := power > 1 && speed > 0.7*power && speed < 1.4*power
	if tooSlow || tooFast {
		return power
	}
	return 0
}

// looksLikeSecondsForMilliseconds reports whether the stamps lie in January 1970,
// come very fast, and would be a recent date if they were 1,000 times as large.
func (m *Monitor) looksLikeSecondsForMilliseconds() bool {
	if m.tick == 0 || m.tick > time.Millisecond/2 {
		return false
	}
	const year2001, year2100, day = 1e9, 4.1e9, 86400
	date := 1000 * float64(m.run.stamp.Unix())
	if m.isPaced() {
		return math.Abs(date-float64(m.run.arrived.Unix())) < day
	}
	return date > year2001 && date < year2100
}
