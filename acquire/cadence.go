package acquire

import "time"

const (
	// A stretch is at least this long, and holds at least so many intervals.
	stretchTime, stretchIntervals = 250 * time.Millisecond, 8

	// An interval is a gap if it is gapFactor times the longest that is usual,
	// within these bounds.
	gapFactor      = 4
	minGap, maxGap = 10 * time.Millisecond, 500 * time.Millisecond
)

// cadence learns the rhythm of a stream from the intervals between its readings.
// It goes by the best of the last few stretches, so that a dropout leaves no mark.
type cadence struct {
	current stretch
	past    []stretch
}

type stretch struct {
	intervals      int
	total, longest time.Duration
}

func (c *cadence) add(interval time.Duration) {
	s := &c.current
	s.intervals++
	s.total += min(interval, time.Hour)
	s.longest = max(s.longest, min(interval, time.Hour))
	if s.intervals >= stretchIntervals && s.total >= stretchTime {
		c.past, c.current = append(c.past[max(0, len(c.past)-2):], *s), stretch{}
	}
}

// period returns the mean interval, once there has been one.
func (c *cadence) period() (period time.Duration, known bool) {
	if len(c.past) == 0 {
		return c.current.total / time.Duration(max(c.current.intervals, 1)), c.current.intervals > 0
	}
	period = time.Hour
	for _, s := range c.past {
		period = min(period, s.total/time.Duration(s.intervals))
	}
	return period, true
}

// gap returns the longest interval that is no gap.
func (c *cadence) gap() time.Duration {
	usual := maxGap
	if len(c.past) == 0 && c.current.intervals >= stretchIntervals && c.current.total >= minGap {
		usual = c.current.longest
	}
	for _, s := range c.past {
		usual = min(usual, s.longest)
	}
	return max(minGap, min(gapFactor*usual, maxGap))
}
