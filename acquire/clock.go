package acquire

import (
	"math"
	"time"
)

// Clock interprets the time field of a probe.
type Clock interface {
	// Time returns the moment that a reading stands for.
	Time(reading float64, arrival time.Time) (time.Time, error)
}

// maxSeconds is the year 2223, and still fits a time.Duration. A Unix time in
// milliseconds that was declared as seconds lies far beyond it.
const maxSeconds = 8e9

// UnixClock returns a clock for readings that count from 1970, in units of the
// given number of seconds.
func UnixClock(unit float64) Clock { return unixClock(unit) }

type unixClock float64

func (unit unixClock) Time(reading float64, _ time.Time) (time.Time, error) {
	seconds := reading * float64(unit)
	if !(seconds >= 0 && seconds < maxSeconds) {
		return time.Time{}, OutOfRange.Errorf("%v is no Unix time; check the unit of time", reading)
	}
	whole, fraction := math.Modf(seconds)
	return time.Unix(int64(whole), int64(math.Round(fraction*1e9))), nil
}

// DeviceClock returns a clock for one device's free-running counter, in units of
// the given number of seconds.
//
// It keeps the device's spacing of samples, which bursts on the link would blur,
// and steers slowly towards their earliest arrivals so that it cannot drift away.
// It starts afresh when the counter runs backwards, as after a reboot or a wrap.
func DeviceClock(unit float64) Clock { return &deviceClock{unit: unit} }

type deviceClock struct {
	unit    float64
	reading float64
	time    time.Time
}

const (
	// maxSlew is twice the error of a ceramic resonator.
	maxSlew = 0.01
	// catchUp is the time, in seconds, over which a lag is made up. Being early
	// is corrected at the full slew, since no sample arrives before it is taken.
	catchUp = 2
)

func (c *deviceClock) Time(reading float64, arrival time.Time) (time.Time, error) {
	if !(math.Abs(reading*c.unit) < maxSeconds) {
		return time.Time{}, OutOfRange.Errorf("%v is no time; check the unit of time", reading)
	}
	elapsed := (reading - c.reading) * c.unit
	c.reading = reading
	if c.time.IsZero() || elapsed < 0 || elapsed > maxSeconds {
		c.time = arrival
		return arrival, nil
	}
	lag := arrival.Sub(c.time).Seconds() - elapsed
	if lag > 0 {
		lag *= min(elapsed/catchUp, 1)
	}
	elapsed += max(-maxSlew*elapsed, min(lag, maxSlew*elapsed))
	c.time = c.time.Add(time.Duration(elapsed * float64(time.Second)))
	return c.time, nil
}
