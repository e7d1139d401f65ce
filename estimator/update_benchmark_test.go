package estimator_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

const (
	benchmarkWindow = 1000
	recordingLength = 1 << 13
	// benchmarkFloor lies between the force noise and the weakest push.
	benchmarkFloor = 1e-3
)

// recording is an endless noisy stream with cond(X) = 100, from a specimen that drifts.
type recording struct {
	xt, bt *mat.Dense // one sample a row
	next   int
}

var benchmarkCases = []string{"active", "inactive", "partial"}

func newRecording(n int, kind string) *recording {
	random := seeded(n)
	rank, least := n, -0.2
	switch kind {
	case "inactive":
		least = 0.5
	case "partial":
		rank = 2 * n / 3
	}
	x := forces(random, n, recordingLength, rank, 100)
	a, drift := specimen(random, n, least), scaled(0.05/float64(n), gaussian(random, n, n))
	b := plus(product(a, x), 1e-3, gaussian(random, n, recordingLength))
	change := product(drift, x)
	change.Apply(func(_, j int, v float64) float64 { return v * math.Sin(2*math.Pi*float64(j)/recordingLength) }, change)
	x = plus(x, 1e-4, gaussian(random, n, recordingLength))
	return &recording{xt: mat.DenseCopyOf(x.T()), bt: mat.DenseCopyOf(plus(b, 1, change).T())}
}

func (r *recording) sample() (force, displacement []float64) {
	i := r.next % recordingLength
	r.next++
	return r.xt.RawRowView(i), r.bt.RawRowView(i)
}

// filledStream returns a warm stream whose window is full.
func filledStream(t testing.TB, r *recording, samples int) stream {
	s := newStream(t, r.xt.RawMatrix().Cols, samples, estimator.Options{NoiseFloor: benchmarkFloor})
	for range samples {
		s.push(r.sample())
	}
	for range benchmarkWindow {
		s.update(r.sample())
	}
	return s
}

// ring is the plain window of the baselines: a new sample overwrites the oldest.
type ring struct {
	xt, bt *mat.Dense
	source *recording
}

func filledRing(r *recording) ring {
	n := r.xt.RawMatrix().Cols
	w := ring{mat.NewDense(benchmarkWindow, n, nil), mat.NewDense(benchmarkWindow, n, nil), r}
	for range 2 * benchmarkWindow {
		w.push()
	}
	return w
}

func (w ring) push() {
	row := w.source.next % benchmarkWindow
	force, displacement := w.source.sample()
	w.xt.SetRow(row, force)
	w.bt.SetRow(row, displacement)
}

// checkAgreement confirms that the recording is the case that its name says, and
// that both sides solve it alike. The tolerance is what δ = 1e-6 leaves.
func checkAgreement(t testing.TB, n int, kind string) {
	ours, theirs := newRecording(n, kind), filledRing(newRecording(n, kind))
	s, reference := filledStream(t, ours, benchmarkWindow), baseline{noiseFloor: benchmarkFloor}
	for i := range recordingLength {
		result := s.update(ours.sample())
		theirs.push()
		wrongCase := result.Rank == n && result.ConstraintActive != (kind == "active")
		if wrongCase || (result.Rank < n) != (kind == "partial") || !result.Converged {
			t.Fatalf("update %d: rank %d, constraint active %t, converged %t", i, result.Rank, result.ConstraintActive, result.Converged)
		}
		if i%(recordingLength/4) == 0 {
			wantNear(t, "cond(X)", result.Excitation[0]/result.Excitation[result.Rank-1], 100, 0.1)
			wantClose(t, "the baseline's A", reference.solve(t, theirs.xt, theirs.bt), result.Compliance, 1e-3)
		}
	}
}

func TestBaselineAgrees(t *testing.T) {
	for _, n := range []int{3, 6} {
		for _, kind := range benchmarkCases {
			t.Run(fmt.Sprintf("n=%d/%s", n, kind), func(t *testing.T) { checkAgreement(t, n, kind) })
		}
	}
}

// BenchmarkUpdate pushes one sample into a full window and solves. Besides
// pliant and published, it times the baseline with a warm start (warm) and
// gonum's unconstrained least squares (lstsq).
func BenchmarkUpdate(b *testing.B) {
	for _, n := range []int{3, 6} {
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) {
			for _, kind := range benchmarkCases {
				b.Run(kind, func(b *testing.B) { benchmarkUpdate(b, n, kind) })
			}
		})
	}
}

func benchmarkUpdate(b *testing.B, n int, kind string) {
	checkAgreement(b, n, kind)
	b.Run("pliant", func(b *testing.B) {
		r := newRecording(n, kind)
		s := filledStream(b, r, benchmarkWindow)
		b.ReportAllocs()
		for b.Loop() {
			s.update(r.sample())
		}
	})
	for _, name := range []string{"published", "warm"} {
		b.Run(name, func(b *testing.B) {
			w, reference := filledRing(newRecording(n, kind)), baseline{noiseFloor: benchmarkFloor, warm: name == "warm"}
			for b.Loop() {
				w.push()
				reference.solve(b, w.xt, w.bt)
			}
		})
	}
	if kind == "inactive" {
		b.Run("lstsq", func(b *testing.B) {
			w := filledRing(newRecording(n, kind))
			var a mat.Dense
			for b.Loop() {
				w.push()
				if err := a.Solve(w.xt, w.bt); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkWindowLength is the active case of BenchmarkUpdate with each update
// timed. It also reports the stream's heap as a multiple of its raw samples.
//
// The tail of the times is mostly the operating system's. To tell that from a
// stall of our own, twin streams then go through more than a whole window, and
// the "twin" figures take the quicker of the two at each update.
func BenchmarkWindowLength(b *testing.B) {
	for _, n := range []int{3, 6} {
		for _, samples := range []int{1000, 1_000_000} {
			b.Run(fmt.Sprintf("n=%d/m=%d", n, samples), func(b *testing.B) {
				r, times := newRecording(n, "active"), make([]time.Duration, 0, 1<<22)
				before := liveHeap()
				s := filledStream(b, r, samples)
				held := liveHeap() - before
				for b.Loop() {
					times = append(times, timeUpdate(s, r))
				}
				slices.Sort(times)
				b.ReportMetric(held/float64(samples*2*n*8), "heap/raw")
				b.ReportMetric(float64(times[len(times)*999/1000]), "p99.9-ns")

				r, twinRecording := newRecording(n, "active"), newRecording(n, "active")
				s, twin := filledStream(b, r, samples), filledStream(b, twinRecording, samples)
				times = times[:0]
				runtime.GC() // of what the filling left, or it would run beside the twins
				for range samples + 100_000 {
					times = append(times, min(timeUpdate(s, r), timeUpdate(twin, twinRecording)))
				}
				slices.Sort(times)
				b.ReportMetric(float64(times[len(times)*999/1000]), "twin-p99.9-ns")
				b.ReportMetric(float64(times[len(times)-1]), "twin-max-ns")
			})
		}
	}
}

func timeUpdate(s stream, r *recording) time.Duration {
	start := time.Now()
	s.update(r.sample())
	return time.Since(start)
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first may only have emptied the pools
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func TestUpdatesDoNotAllocate(t *testing.T) {
	for _, options := range []estimator.Options{{}, {Method: estimator.Cardano, FitOffset: true}, {Symmetric: true}} {
		options.NoiseFloor = benchmarkFloor
		for _, n := range []int{2, 3, 6, 8} {
			for _, kind := range benchmarkCases {
				r, s := newRecording(n, kind), newStream(t, n, 200, options)
				// One long run, since AllocsPerRun rounds its average down. It warms up with another.
				allocations := testing.AllocsPerRun(1, func() {
					for range 600 {
						s.update(r.sample())
					}
				})
				if allocations > 0 {
					t.Errorf("n=%d, %s, %+v: %v allocations in 600 updates", n, kind, options, allocations)
				}
			}
		}
	}
}
