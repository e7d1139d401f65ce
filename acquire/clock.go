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
	// A float64 resolves only a quarter of a microsecond here, so what the product lost is put back.
	whole, fraction := math.Modf(seconds)
	if perSecond := math.Round(1 / float64(unit)); perSecond*float64(unit) == 1 {
		fraction = (reading - whole*perSecond) / perSecond
	}
	return time.Unix(int64(whole), int64(math.Round(fraction*1e9))), nil
}

// DeviceClock returns a clock for one device's free-running counter, in units of
// the given number of seconds.
//
// It keeps the device's spacing of samples, which bursts on the link would blur.
// No sample arrives before it is taken, so the clock steers towards the line
// that runs beneath the recent arrivals, whose slope is the device's drift.
// It follows a counter of 16, 24, 31 or 32 bits through a wrap, and starts afresh
// if the counter leaps, or runs backwards in any other way, as after a reboot.
func DeviceClock(unit float64) Clock { return &deviceClock{unit: unit} }

// deviceClock reckons in seconds from the first sample since it last started afresh.
type deviceClock struct {
	unit, reading float64
	origin        time.Time
	// device and arrived are the last sample's time by the counter and its
	// arrival. The clock gave it the time device + offset.
	device, arrived, offset float64
	floor                   floor
}

const (
	// maxSlew is twice the error of a ceramic resonator.
	maxSlew = 0.01
	// maxSteered is the error, in seconds, beyond which the clock jumps instead.
	maxSteered = 0.02
	// wrapSlack is how well, in seconds, arrivals must bear out a wrap.
	wrapSlack = 0.5
	// maxLeap is how far, in seconds, a step of the counter may outrun the arrivals.
	maxLeap = 5
)

func (c *deviceClock) Time(reading float64, arrival time.Time) (time.Time, error) {
	if !(math.Abs(reading*c.unit) < maxSeconds) {
		return time.Time{}, OutOfRange.Errorf("%v is no time; check the unit of time", reading)
	}
	arrived := arrival.Sub(c.origin).Seconds()
	elapsed, continues := c.elapsed(reading, arrived)
	if c.origin.IsZero() || !continues {
		*c = deviceClock{unit: c.unit, origin: arrival}
		elapsed = 0
		arrived = 0
	}
	c.reading = reading
	c.device += elapsed
	c.arrived = arrived

	c.floor.add(c.device, arrived)
	correction := c.floor.at(c.device) - c.offset
	if math.Abs(correction) <= maxSteered || !c.floor.steady() {
		correction = max(-maxSlew*elapsed, min(correction, maxSlew*elapsed))
	}
	c.offset += correction
	// Going back from the arrival lets the result follow a step of the wall clock.
	return arrival.Add(time.Duration((c.device + c.offset - arrived) * float64(time.Second))), nil
}

// elapsed returns the time since the last reading, if the counter has kept running.
func (c *deviceClock) elapsed(reading, arrived float64) (seconds float64, continues bool) {
	seconds = (reading - c.reading) * c.unit
	if seconds >= 0 {
		leapt := seconds > arrived-c.arrived+maxLeap && c.floor.steady()
		return seconds, !leapt && c.device+seconds < maxSeconds
	}
	for _, span := range [...]float64{1 << 16, 1 << 24, 1 << 31, 1 << 32} {
		if wrapped := seconds + span*c.unit; wrapped >= 0 && math.Abs(wrapped-(arrived-c.arrived)) < wrapSlack {
			return wrapped, true
		}
	}
	return 0, false
}
