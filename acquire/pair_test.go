package acquire_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/acquire"
)

// ramp is a source whose value, at each of its times, is that time in
// milliseconds. It begins to send after a delay.
type ramp struct {
	delay        time.Duration
	milliseconds []int64
}

func (r ramp) Run(_ context.Context, emit func(acquire.Sample)) {
	time.Sleep(r.delay)
	for _, ms := range r.milliseconds {
		value := []float64{float64(ms)}
		emit(acquire.Sample{Time: time.UnixMilli(ms), Force: value, Displacement: value})
		time.Sleep(time.Millisecond)
	}
}

func TestPairing(t *testing.T) {
	for name, c := range map[string]struct {
		forces, displacements []int64
		want                  []float64
	}{
		"same times":         {[]int64{0, 1000, 2000}, []int64{0, 1000, 2000}, []float64{0, 1000, 2000}},
		"interpolated":       {[]int64{10, 20, 30}, []int64{5, 12, 15, 29, 31}, []float64{12, 15, 29}},
		"a gap":              {[]int64{0, 10, 900, 910}, []int64{5, 400, 905}, []float64{5, 905}},
		"a leap in a clock":  {[]int64{0, 1e9, 20, 30}, []int64{25}, []float64{25}},
		"clocks that differ": {[]int64{0, 10}, []int64{1e9, 1e9 + 5}, nil},
	} {
		for _, delay := range []time.Duration{0, 2 * time.Second} {
			if delay == 0 && name == "a leap in a clock" {
				continue // a displacement that waits when the leap comes is dropped
			}
			synctest.Test(t, func(t *testing.T) {
				pairing := acquire.Pair(ramp{time.Second, c.forces}, ramp{delay, c.displacements})
				var forces, displacements []float64
				pairing.Run(t.Context(), func(s acquire.Sample) {
					forces, displacements = append(forces, s.Force...), append(displacements, s.Displacement...)
				})
				if !floats.EqualApprox(forces, c.want, 1e-12) || !floats.Equal(displacements, c.want) {
					t.Errorf("%s: paired %v with %v, want %v", name, forces, displacements, c.want)
				}
				if want := len(c.displacements) - len(c.want); pairing.Unpaired() != uint64(want) {
					t.Errorf("%s: %d unpaired, want %d", name, pairing.Unpaired(), want)
				}
			})
		}
	}
}
