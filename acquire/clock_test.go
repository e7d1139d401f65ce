package acquire_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"example.com/pliant/acquire"
)

func TestUnixClock(t *testing.T) {
	if got, err := acquire.UnixClock(1).Time(1700000000.25, time.Now()); err != nil || !got.Equal(time.Unix(1700000000, 25e7)) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, _ := acquire.UnixClock(1e-3).Time(1700000000070, time.Now()); !got.Equal(time.Unix(1700000000, 7e7)) {
		t.Errorf("milliseconds gave %v", got)
	}
	if _, err := acquire.UnixClock(1).Time(1700000000250, time.Now()); err == nil {
		t.Error("milliseconds passed for seconds")
	}
}

// The device's clock is 0.5 % off, its samples arrive in bursts every 16 ms, and
// it reboots half way.
func TestDeviceClockFollowsRealTimeSmoothly(t *testing.T) {
	for _, rate := range []float64{0.995, 1.005} {
		clock, start := acquire.DeviceClock(1e-3), time.Unix(1e9, 0)
		var previous time.Time
		for i := range 200_000 {
			sinceBoot := i % 100_000
			taken := start.Add(time.Duration(i) * time.Millisecond)
			got, err := clock.Time(float64(sinceBoot)*rate, taken.Truncate(16*time.Millisecond).Add(16*time.Millisecond))
			if err != nil || got.Sub(taken).Abs() > 16*time.Millisecond {
				t.Fatalf("rate %v, sample %d: off by %v, %v", rate, i, got.Sub(taken), err)
			}
			if step := got.Sub(previous); sinceBoot > 0 && (step-time.Millisecond).Abs() > 20*time.Microsecond {
				t.Fatalf("rate %v, sample %d: a step of %v", rate, i, step)
			}
			previous = got
		}
	}
}

// worstError feeds a clock a minute of samples at 500 Hz, which arrive in bursts
// up to 30 ms apart. It returns the largest error from the given second on.
func worstError(t *testing.T, from float64, counter func(seconds float64) float64) (worst time.Duration) {
	clock, start, random := acquire.DeviceClock(1e-6), time.Unix(1e9, 0), rand.New(rand.NewPCG(1, 1))
	var delivery float64
	for i := range 30_000 {
		taken := float64(i) / 500
		for delivery < taken {
			delivery += 0.03 * random.Float64()
		}
		got, err := clock.Time(math.Floor(counter(taken)), start.Add(time.Duration(delivery*1e9)))
		if err != nil {
			t.Fatal(err)
		}
		if taken >= from {
			worst = max(worst, got.Sub(start.Add(time.Duration(taken*1e9))).Abs())
		}
	}
	return worst
}

func TestDeviceClockRidesOutWhatCountersDo(t *testing.T) {
	const drifting = 1e6 * 1.003
	for name, c := range map[string]struct {
		from    float64
		within  time.Duration
		counter func(float64) float64
	}{
		"drift":       {10, 100 * time.Microsecond, func(s float64) float64 { return s * drifting }},
		"a wrap":      {10, 100 * time.Microsecond, func(s float64) float64 { return math.Mod(1<<32-30e6+s*drifting, 1<<32) }},
		"signed wrap": {10, 100 * time.Microsecond, func(s float64) float64 { return float64(int32(int64(1<<31 - 30e6 + s*drifting))) }},
		"short wraps": {10, 100 * time.Microsecond, func(s float64) float64 { return math.Mod(s*drifting, 1<<24) }},
		"a reboot":    {35, time.Millisecond, func(s float64) float64 { return math.Mod(s, 30) * drifting }},
		"a stall":     {35, time.Millisecond, func(s float64) float64 { return (min(s, 27) + max(s-30, 0)) * drifting }},
		"a leap":      {35, time.Millisecond, func(s float64) float64 { return (s + 3600*math.Floor(s/30)) * drifting }},
	} {
		if worst := worstError(t, c.from, c.counter); worst > c.within {
			t.Errorf("%s: off by up to %v", name, worst)
		}
	}
}

func TestDeviceClockKeepsTheSpacingOfABacklog(t *testing.T) {
	clock, start := acquire.DeviceClock(1e-3), time.Unix(1e9, 0)
	for i := range 100_000 { // twenty times as fast as they were taken
		got, _ := clock.Time(float64(i), start.Add(time.Duration(i)*50*time.Microsecond))
		if want := time.Duration(i) * time.Millisecond; (got.Sub(start) - want).Abs() > want/99 {
			t.Fatalf("sample %d is put at %v", i, got.Sub(start))
		}
	}
}
