package acquire

import "math"

const (
	// The floor rests on the least lag of each epoch, which lasts this many seconds.
	floorEpoch  = 0.4
	floorEpochs = 64
	// steadyEpochs is how many must agree before the floor is believed to have moved.
	steadyEpochs = 3
)

// floor is the line that runs beneath the lags of a device's samples, where a
// lag is the time of arrival less the time by the device. All is in seconds.
type floor struct {
	lows       []lag // one for each epoch, oldest first
	current    lag   // of the epoch under way
	epochEnds  float64
	slope, cut float64
}

type lag struct{ device, lag float64 }

func (f *floor) add(device, arrived float64) {
	next := lag{device, arrived - device}
	switch {
	case f.epochEnds == 0:
		f.current = next
		f.epochEnds = arrived + floorEpoch
	case arrived >= f.epochEnds:
		f.lows = append(f.lows[max(0, len(f.lows)+1-floorEpochs):], f.current)
		f.current = next
		f.epochEnds = arrived + floorEpoch
		f.fit()
	case next.lag-f.line(device) < f.current.lag-f.line(f.current.device):
		f.current = next
	}
}

func (f *floor) line(device float64) float64 { return f.cut + f.slope*device }

// at returns the height of the floor, which the epoch under way may have lowered.
func (f *floor) at(device float64) float64 {
	below := f.current.lag - f.line(f.current.device)
	if len(f.lows) > 0 {
		below = min(below, 0)
	}
	return f.line(device) + below
}

// steady reports whether the last epochs differ by no more than drift explains.
// They do not while a backlog is being delivered.
func (f *floor) steady() bool {
	if len(f.lows) < steadyEpochs {
		return false
	}
	first := f.lows[len(f.lows)-steadyEpochs]
	for _, low := range f.lows[len(f.lows)-steadyEpochs+1:] {
		if math.Abs(low.lag-first.lag) > maxSteered/2+maxSlew*(low.device-first.device) {
			return false
		}
	}
	return true
}

// fit finds, of the lines beneath all the lows, the one that is highest half way along.
func (f *floor) fit() {
	if last := f.lows[len(f.lows)-1]; f.steady() && math.Abs(last.lag-f.line(last.device)) > maxSteered {
		f.lows = f.lows[len(f.lows)-steadyEpochs:] // the counter has stalled or leapt
	}
	// That line is an edge of the lower hull, which is walked from the left.
	middle := (f.lows[0].device + f.lows[len(f.lows)-1].device) / 2
	f.slope = 0
	for from := 0; f.lows[from].device < middle; {
		corner := f.lows[from]
		f.slope = math.Inf(1)
		for i := from + 1; i < len(f.lows); i++ {
			if run := f.lows[i].device - corner.device; run > 0 && f.lows[i].lag-corner.lag <= f.slope*run {
				f.slope = (f.lows[i].lag - corner.lag) / run
				from = i
			}
		}
	}
	f.slope = max(-maxSlew, min(f.slope, maxSlew))
	f.cut = math.Inf(1)
	for _, low := range f.lows {
		f.cut = min(f.cut, low.lag-f.slope*low.device)
	}
}
