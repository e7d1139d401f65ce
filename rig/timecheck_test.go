package rig_test

import (
	"testing"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/estimator"
	"example.com/pliant/rig"
)

// restamped returns the spring's samples with other times.
func restamped(stamp func(i int, sound time.Time) time.Time) func(int) acquire.Sample {
	return func(i int) acquire.Sample {
		s := springSample(i)
		s.Time = stamp(i, s.Time)
		return s
	}
}

// shifted moves the stamps of the samples from one index up to another.
func shifted(from, to int, by time.Duration) func(int, time.Time) time.Time {
	return func(i int, sound time.Time) time.Time {
		if i >= from && i < to {
			return sound.Add(by)
		}
		return sound
	}
}

const forever = 1 << 30

var stampAccidents = map[string]func(i int, sound time.Time) time.Time{
	"one stamp of 0":            shifted(1500, 1501, -1_800_000_015*time.Second),
	"one stamp 30 s ahead":      shifted(1500, 1501, 30*time.Second),
	"one stamp a year ahead":    shifted(1500, 1501, 8760*time.Hour),
	"two stamps 30 s behind":    shifted(1500, 1502, -30*time.Second),
	"a step back of an hour":    shifted(1500, forever, -time.Hour),
	"a step back of 2 s":        shifted(1500, forever, -2*time.Second),
	"a step ahead of an hour":   shifted(1500, forever, time.Hour),
	"a first stamp in the past": shifted(0, 1, -1_800_000_000*time.Second),
	"every fifth stamp 0": func(i int, sound time.Time) time.Time {
		if i%5 == 4 {
			return time.Unix(0, 0)
		}
		return sound
	},
	"swapped neighbours": func(i int, _ time.Time) time.Time { return springSample(i ^ 1).Time },
}

func TestAnAccidentToTheStampsLeavesTheWindowWhole(t *testing.T) {
	for name, stamp := range stampAccidents {
		t.Run(name, func(t *testing.T) {
			e := newTestEngine(t, rig.Settings{MaxAge: 10 * time.Second})
			e.feed(0, 1200, restamped(stamp))
			for i := 1200; i < 4000; i++ {
				e.feed(i, i+1, restamped(stamp))
				if e.Len() < 998 || e.Len() > 1005 {
					t.Fatalf("after sample %d the window has %d samples, want about 1,001", i, e.Len())
				}
			}
			wantNoWarning(t, e.estimate().Warnings, estimator.BadTime)
		})
	}
}

func TestAPauseInALogAgesTheWindow(t *testing.T) {
	e := newTestEngine(t, rig.Settings{MaxAge: 10 * time.Second})
	e.feed(0, 1510, restamped(shifted(1500, forever, time.Minute)))
	if e.Len() != 10 {
		t.Errorf("the window has %d samples, want the 10 since the pause", e.Len())
	}
}

func TestStampsThatCannotBeBelievedRaiseBadTime(t *testing.T) {
	for want, stamp := range map[string]func(int, time.Time) time.Time{
		"of bench are all 0":      func(int, time.Time) time.Time { return time.Unix(0, 0) },
		"of bench do not advance": func(int, time.Time) time.Time { return epoch },
		"only every 1s":           func(_ int, sound time.Time) time.Time { return sound.Truncate(time.Second) },
		"1000 times too slowly":   func(_ int, sound time.Time) time.Time { return time.Unix(0, sound.UnixNano()/1000) },
		"only 10µs apart":         func(i int, _ time.Time) time.Time { return time.UnixMicro(10 * int64(i)) },
	} {
		e := newTestEngine(t, rig.Settings{MaxAge: 5 * time.Second})
		e.feed(0, 1000, restamped(stamp))
		message := e.estimate()
		wantWarning(t, message.Warnings, estimator.BadTime, want)
		if message.Usable {
			t.Errorf("the estimate is usable though the stamps %s", want)
		}
	}
}

func TestCoarseStampsRaiseNothingWhereTimeChangesNothing(t *testing.T) {
	e := newTestEngine(t, rig.Settings{})
	e.feed(0, 1000, restamped(func(_ int, sound time.Time) time.Time { return sound.Truncate(time.Second) }))
	wantNoWarning(t, e.estimate().Warnings, estimator.BadTime)
}

func TestAProblemOfPairingStandsWhileItsSamplesAreInTheWindow(t *testing.T) {
	e := newTestEngine(t, rig.Settings{WindowSamples: 100})
	doubtful := springSample(0)
	doubtful.TimeProblem = "the dial's stamps are stuck"
	e.feed(0, 1, func(int) acquire.Sample { return doubtful })
	e.feed(1, 100, springSample)
	wantWarning(t, e.estimate().Warnings, estimator.BadTime, "the dial's stamps")
	e.feed(100, 101, springSample)
	wantNoWarning(t, e.estimate().Warnings, estimator.BadTime)
}
