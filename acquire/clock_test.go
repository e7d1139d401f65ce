package acquire_test

import (
	"testing"
	"time"

	"example.com/pliant/acquire"
)

func TestUnixClock(t *testing.T) {
	if got, err := acquire.UnixClock(1).Time(1700000000.25, time.Now()); err != nil || !got.Equal(time.Unix(1700000000, 25e7)) {
		t.Errorf("got %v, %v", got, err)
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
