package stamps

import (
	"fmt"
	"math"
	"time"
)

// Kind is a way in which stamps go wrong.
type Kind int

const (
	// Sound stamps show no fault.
	Sound Kind = iota
	// Zero stamps were never filled in.
	Zero
	// Stuck stamps have stopped at another value.
	Stuck
	// Coarse stamps advance so seldom that several readings share each.
	Coarse
	// WrongUnit stamps run at a power of 1,000 times the speed of time.
	WrongUnit
	// TooFine stamps lie so close that their unit is in doubt, though nothing proves it wrong.
	TooFine
)

// Fault is what is wrong with a stream's stamps.
type Fault struct {
	Kind   Kind
	tick   time.Duration
	factor float64
}

// Describe names the fault and its cure, or returns "" if there is none. The cure
// is a key of the configuration for a probe, and a flag for a file.
func (f Fault) Describe(source string, isFile bool) string {
	repair := "make it send the time of each reading, or set time: off on the probe to go by arrival"
	setUnit := "correct time.unit on the probe"
	if isFile {
		repair = "log the time of each reading, or choose another column with --time"
		setUnit = "correct --time-unit"
	}
	switch f.Kind {
	case Zero:
		return fmt.Sprintf("the time stamps of %s are all 0; %s", source, repair)
	case Stuck:
		return fmt.Sprintf("the time stamps of %s do not advance; %s", source, repair)
	case Coarse:
		return fmt.Sprintf("several readings of %s share each time, which advances only every %s; %s",
			source, roughly(f.tick), repair)
	case WrongUnit:
		return fmt.Sprintf("the time stamps of %s run %s; %s", source, f.describeSpeed(), setUnit)
	case TooFine:
		return fmt.Sprintf("the time stamps of %s are only %s apart; if the readings are not that fast, %s",
			source, roughly(f.tick), setUnit)
	}
	return ""
}

func (f Fault) describeSpeed() string {
	if f.factor < 1 {
		return fmt.Sprintf("%.0f times too slowly, so their true unit is that much larger", 1/f.factor)
	}
	return fmt.Sprintf("%.0f times too fast, so their true unit is that much smaller", f.factor)
}

// roughly keeps one digit, so that the message does not change with every reading.
func roughly(d time.Duration) time.Duration {
	return d.Round(time.Duration(math.Pow10(int(math.Log10(float64(d))))))
}
