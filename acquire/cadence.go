package acquire

import "time"

const (
	// A stretch is at least this long, and holds at least so many intervals.
	stretchTime      = 250 * time.Millisecond
	stretchIntervals = 8
	// keptStretches is how many a cadence remembers.
	keptStretches = 3

	// An interval is a gap if it is gapFactor times the longest that is usual, but
	// never if it is under minGap, and on a live stream always if it is over maxLiveGap.
	gapFactor  = 4
	minGap     = 10 * time.Millisecond
	maxLiveGap = 500 * time.Millisecond

	// maxInterval keeps a wild stamp from overflowing a sum of intervals.
	maxInterval = time.Hour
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
	interval = min(interval, maxInterval)
	s := &c.current
	s.intervals++
	s.total += interval
	s.longest = max(s.longest, interval)
	if s.intervals < stretchIntervals || s.total < stretchTime {
		return
	}
	if len(c.past) == keptStretches {
		c.past = c.past[1:]
	}
	c.past = append(c.past, c.current)
	c.current = stretch{}
}

// period returns the mean interval, once there has been one.
func (c *cadence) period() (period time.Duration, known bool) {
	if len(c.past) == 0 {
		return c.current.total / time.Duration(max(c.current.intervals, 1)), c.current.intervals > 0
	}
	period = maxInterval
	for _, s := range c.past {
		period = min(period, s.total/time.Duration(s.intervals))
	}
	return period, true
}

// gap returns the longest interval that is no gap, up to a ceiling.
func (c *cadence) gap(ceiling time.Duration) time.Duration {
	usual := ceiling
	if len(c.past) == 0 && c.current.intervals >= stretchIntervals && c.current.total >= minGap {
		usual = c.current.longest
	}
	for _, s := range c.past {
		usual = min(usual, s.longest)
	}
	return max(minGap, min(gapFactor*usual, ceiling))
}
