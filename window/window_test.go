package window_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
	"example.com/pliant/window"
)

func newWindow(t *testing.T, options window.Options) *window.Window {
	t.Helper()
	w, err := window.New(options)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func push(t *testing.T, w *window.Window, at time.Time, force, displacement float64) {
	t.Helper()
	if err := w.Push(at, []float64{force}, []float64{displacement}); err != nil {
		t.Fatal(err)
	}
}

func estimate(t *testing.T, w *window.Window) *estimator.Result {
	t.Helper()
	return solve(t, w.Summary())
}

func solve(t *testing.T, summary *estimator.Summary) *estimator.Result {
	t.Helper()
	solver, err := estimator.NewSolver(estimator.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := solver.Solve(t.Context(), summary)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// The window must hold and summarise what a plain slice would, while the sample
// rate swings and the stream pauses.
func TestWindowMatchesASlice(t *testing.T) {
	for _, samples := range []int{0, 1, 2, 31, 32, 33, 64, 65, 129, 1000} {
		for _, maxAge := range []time.Duration{0, time.Second} {
			if samples > 0 || maxAge > 0 {
				t.Run(fmt.Sprintf("samples=%d/age=%v", samples, maxAge), func(t *testing.T) {
					matchSlice(t, window.Options{Axes: 1, Samples: samples, MaxAge: maxAge})
				})
			}
		}
	}
}

func matchSlice(t *testing.T, options window.Options) {
	w, random := newWindow(t, options), rand.New(rand.NewPCG(uint64(options.Samples), 0))
	var times []time.Time
	var forces, displacements []float64
	now := time.Unix(1e9, 0)
	for i := range 8000 {
		now = now.Add(time.Duration(float64(time.Millisecond) * math.Pow(10, 1.5*math.Sin(float64(i)/700))))
		if random.IntN(500) == 0 {
			now = now.Add(time.Duration(random.IntN(1200)) * time.Millisecond)
		}
		force := 1 + random.Float64()
		displacement := force + math.Sin(float64(i)/9)/2
		push(t, w, now, force, displacement)
		times, forces, displacements = append(times, now), append(forces, force), append(displacements, displacement)
		for (options.Samples > 0 && len(times) > options.Samples) ||
			(options.MaxAge > 0 && now.Sub(times[0]) > options.MaxAge) {
			times, forces, displacements = times[1:], forces[1:], displacements[1:]
		}
		if w.Len() != len(times) {
			t.Fatalf("sample %d: length %d, want %d", i, w.Len(), len(times))
		}
		if random.IntN(8) > 0 {
			continue // the summary need not be asked for after every sample
		}

		x, b := w.Matrices()
		if !slices.Equal(x.RawRowView(0), forces) || !slices.Equal(b.RawRowView(0), displacements) {
			t.Fatalf("sample %d: the window holds the wrong samples", i)
		}
		got := estimate(t, w)
		want, err := estimator.Solve(t.Context(), x, b, estimator.Options{})
		if err != nil || got.Samples != want.Samples || !mat.EqualApprox(got.Compliance, want.Compliance, 1e-13) {
			t.Fatalf("sample %d: got %+v, want %+v, %v", i, got, want, err)
		}
		// Unlike A, the noise model depends on the order of the samples.
		var plain estimator.Summary
		for j := range forces {
			if err := plain.Append(forces[j:j+1], displacements[j:j+1]); err != nil {
				t.Fatal(err)
			}
		}
		undivided := w.Summary()
		undivided.Divide(nil)
		got = solve(t, undivided)
		want = solve(t, &plain)
		if len(times) > 1 && !mat.EqualApprox(got.StandardError, want.StandardError, 1e-9) {
			t.Fatalf("sample %d: standard error %v, want %v", i, got.StandardError, want.StandardError)
		}
	}
}

func TestASampleThatHasLeftLeavesNoTrace(t *testing.T) {
	for _, spike := range []float64{8388607, -1e100} {
		options := window.Options{Axes: 1, Samples: 300}
		clean, spiked, random := newWindow(t, options), newWindow(t, options), rand.New(rand.NewPCG(1, 0))
		for i := range 1000 {
			force, displacement := random.Float64(), random.Float64()
			push(t, clean, time.Time{}, force, displacement)
			if i == 100 {
				force, displacement = spike, spike
			}
			push(t, spiked, time.Time{}, force, displacement)
			if i < 400 {
				continue
			}
			if got, want := estimate(t, spiked), estimate(t, clean); got.Norm != want.Norm ||
				!mat.Equal(got.StandardError, want.StandardError) {
				t.Fatalf("sample %d: %v differs from %v", i, got.Norm, want.Norm)
			}
		}
	}
}

func TestAClockThatJumpsBackStillAgesTheWindow(t *testing.T) {
	w := newWindow(t, window.Options{Axes: 1, MaxAge: 10 * time.Second})
	push(t, w, time.Unix(0, 0), 1, 1)
	push(t, w, time.Unix(1e12, 0), 1, 1)
	for second := range int64(100) {
		push(t, w, time.Unix(second, 0), 1, 1)
	}
	if w.Len() != 11 {
		t.Errorf("length %d, want 11", w.Len())
	}
}

func TestBadInputIsRefusedAndChangesNothing(t *testing.T) {
	for _, options := range []window.Options{{Samples: 1}, {Axes: 1}, {Axes: 1, Samples: -1}, {Axes: 1, MaxAge: -1}, {Axes: 1, Samples: 1e9}} {
		if _, err := window.New(options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
	w := newWindow(t, window.Options{Axes: 1, Samples: 1})
	if x, b := w.Matrices(); x != nil || b != nil || w.Summary().Len() != 0 {
		t.Error("a new window is not empty")
	}
	push(t, w, time.Time{}, 2, 6)
	for want, sample := range map[string][2][]float64{
		"has 2 forces":           {{1, 2}, {1, 2}},
		"as many displacements":  {{1}, nil},
		"force 1 is NaN":         {{math.NaN()}, {1}},
		"displacement 1 is +Inf": {{1}, {math.Inf(1)}},
	} {
		if err := w.Push(time.Time{}, sample[0], sample[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if got := estimate(t, w).Norm; math.Abs(got-3) > 1e-15 {
		t.Errorf("the compliance is %v, want 3", got)
	}
}

func TestMemoryStaysNearThatOfTheSamples(t *testing.T) {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	const samples = 50_000
	for _, axes := range []int{1, 6} {
		before, values := heap(), make([]float64, axes)
		w := newWindow(t, window.Options{Axes: axes, Samples: samples})
		for range 3 * samples {
			if err := w.Push(time.Time{}, values, values); err != nil {
				t.Fatal(err)
			}
		}
		if ratio := (heap() - before) / float64(w.Len()*2*axes*8); ratio > 4 {
			t.Errorf("%d axes: the window takes %.1f times its samples", axes, ratio)
		}
	}
}

func TestNewestIsTheEndOfTheWindow(t *testing.T) {
	w, err := window.New(window.Options{Axes: 1, Samples: 100})
	if err != nil {
		t.Fatal(err)
	}
	for i := range 300 {
		if err := w.Push(time.Time{}, []float64{float64(i)}, []float64{-float64(i)}); err != nil {
			t.Fatal(err)
		}
		for _, count := range []int{1, 33, 99, 1000} {
			x, b := w.Newest(count)
			kept := min(count, w.Len())
			if _, got := x.Dims(); got != kept || x.At(0, 0) != float64(i+1-kept) || b.At(0, kept-1) != -float64(i) {
				t.Fatalf("after sample %d, the newest %d are %v", i, count, x.RawRowView(0))
			}
		}
	}
	if x, b := w.Newest(0); x != nil || b != nil {
		t.Error("no samples are not nil")
	}
}
