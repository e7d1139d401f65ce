package acquire_test

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/acquire"
	"example.com/pliant/estimator"
)

// sensor is a source that reads at a steady rate and delivers in bursts.
type sensor struct {
	hertz, seconds float64
	burst          time.Duration // the longest wait between two
	read           func(seconds float64) acquire.Sample
	skew           time.Duration
	// A drift other than 0 gives it a counter of its own instead of Unix time.
	drift float64
	deaf  func(seconds float64) bool
}

func (s sensor) Run(_ context.Context, emit func(acquire.Sample)) {
	start, clock, random := time.Now(), acquire.DeviceClock(1), rand.New(rand.NewPCG(uint64(s.hertz), 1))
	for i := range int(s.hertz * s.seconds) {
		at := float64(i) / s.hertz
		taken := start.Add(time.Duration(at * 1e9))
		for time.Now().Before(taken) {
			time.Sleep(1 + time.Duration(random.Int64N(int64(s.burst))))
		}
		sample := s.read(at)
		if sample.Time = taken.Add(s.skew); s.drift != 0 {
			sample.Time, _ = clock.Time(at*(1+s.drift), time.Now())
		}
		if s.deaf == nil || !s.deaf(at) {
			emit(sample)
		}
	}
}

type pairingRun struct {
	samples  []acquire.Sample
	unpaired uint64
	problem  string
}

func runPairing(t *testing.T, options acquire.PairingOptions) (run pairingRun) {
	synctest.Test(t, func(t *testing.T) {
		pairing, err := acquire.NewPairing(options)
		if err != nil {
			t.Fatal(err)
		}
		pairing.Run(t.Context(), func(s acquire.Sample) { run.samples = append(run.samples, s) })
		run.unpaired, run.problem = pairing.Unpaired(), pairing.Problem()
	})
	return run
}

func TestFastForceAndSlowPositionInBursts(t *testing.T) {
	truth := mat.NewDense(2, 2, []float64{2, 0.5, -0.3, 1})
	force := func(s float64) []float64 { return []float64{3 * math.Sin(4*math.Pi*s), 2 * math.Cos(4*math.Pi*s)} }
	for name, drift := range map[string]float64{"Unix stamps": 0, "counters that drift": 0.002} {
		run := runPairing(t, acquire.PairingOptions{Streams: []acquire.Stream{
			{Force: []int{0, 1}, Source: sensor{hertz: 500, seconds: 30, burst: 32 * time.Millisecond, drift: drift,
				read: func(s float64) acquire.Sample { return acquire.Sample{Force: force(s)} }}},
			{Displacement: []int{0, 1}, Source: sensor{hertz: 120, seconds: 30, burst: 50 * time.Millisecond, drift: -drift,
				read: func(s float64) acquire.Sample {
					f := force(s)
					return acquire.Sample{Displacement: []float64{floats.Dot(truth.RawRowView(0), f), floats.Dot(truth.RawRowView(1), f)}}
				}}},
		}})
		if len(run.samples) < 3590 || len(run.samples) > 3600 || run.problem != "" {
			t.Fatalf("%s: %d samples, and the problem %q", name, len(run.samples), run.problem)
		}
		var summary estimator.Summary
		for _, s := range run.samples[len(run.samples)-1000:] {
			if err := summary.Append(s.Force, s.Displacement); err != nil {
				t.Fatal(err)
			}
		}
		solver, _ := estimator.NewSolver(estimator.Options{})
		result, err := solver.Solve(t.Context(), &summary)
		if err != nil {
			t.Fatal(err)
		}
		result.Compliance.Sub(result.Compliance, truth)
		relative := mat.Norm(result.Compliance, 2) / mat.Norm(truth, 2)
		if t.Logf("%s: A is off by %.4f %%", name, 100*relative); relative > 0.002 {
			t.Fail()
		}
	}
}

// line is a sensor of one force or displacement, which is the time plus a constant.
func line(hertz, constant float64, isForce bool) sensor {
	return sensor{hertz: hertz, seconds: 10, burst: 20 * time.Millisecond, read: func(s float64) acquire.Sample {
		if isForce {
			return acquire.Sample{Force: []float64{s + constant}}
		}
		return acquire.Sample{Displacement: []float64{s + constant}}
	}}
}

func TestTheSlowestOfOneProbeAnAxisSetsThePace(t *testing.T) {
	run := runPairing(t, acquire.PairingOptions{Streams: []acquire.Stream{
		{Displacement: []int{1}, Source: line(70, 40, false)},
		{Force: []int{1}, Source: line(1, 20, true)},
		{Force: []int{0}, Source: line(300, 10, true)},
		{Displacement: []int{0}, Source: line(33, 30, false)},
	}})
	if len(run.samples) != 10 || run.unpaired != 0 || run.problem != "" {
		t.Fatalf("%d paired and %d did not: %s", len(run.samples), run.unpaired, run.problem)
	}
	for i, s := range run.samples {
		if at := float64(i); !floats.EqualApprox(append(s.Force, s.Displacement...), []float64{at + 10, at + 20, at + 30, at + 40}, 1e-9) {
			t.Errorf("sample %d is %v", i, s)
		}
	}
}

func pairOf(force, displacement sensor) acquire.PairingOptions {
	return acquire.PairingOptions{Streams: []acquire.Stream{
		{Name: "the cell", Force: []int{0}, Source: force}, {Name: "the dial", Displacement: []int{0}, Source: displacement},
	}}
}

func TestNothingIsInterpolatedAcrossADropout(t *testing.T) {
	force := line(500, 0, true)
	force.deaf = func(s float64) bool { return s > 5.001 && s < 5.049 }
	options := pairOf(force, line(100, 0, false))
	if run := runPairing(t, options); run.unpaired != 4 || len(run.samples) != 996 {
		t.Errorf("%d paired and %d did not", len(run.samples), run.unpaired)
	}
	options.MaxGap = 60 * time.Millisecond
	if run := runPairing(t, options); run.unpaired != 0 || len(run.samples) != 1000 {
		t.Errorf("with a longer gap allowed, %d paired and %d did not", len(run.samples), run.unpaired)
	}
}

// stepping is a source whose clock is set back by an hour after its tenth
// reading, and which is late from then on.
type stepping struct {
	sensor
	late time.Duration
}

func (s stepping) Run(ctx context.Context, emit func(acquire.Sample)) {
	count := 0
	s.sensor.Run(ctx, func(sample acquire.Sample) {
		if count++; count > 10 {
			sample.Time = sample.Time.Add(-time.Hour)
			time.Sleep(s.late)
		}
		emit(sample)
	})
}

func TestClocksThatStepBackTogetherLoseNothingWhicheverIsHeardFirst(t *testing.T) {
	for late := range 2 {
		options := pairOf(line(5, 0, true), line(5, 0, false))
		for i, stream := range options.Streams {
			options.Streams[i].Source = stepping{stream.Source.(sensor), time.Duration((i+late)%2) * 100 * time.Millisecond}
		}
		if run := runPairing(t, options); len(run.samples) != 50 || run.unpaired != 0 {
			t.Errorf("in order %d, %d paired and %d did not", late, len(run.samples), run.unpaired)
		}
	}
}

func TestPairingSaysWhyItFails(t *testing.T) {
	skewed := func(by time.Duration) sensor {
		s := line(50, 0, false)
		s.skew = by
		return s
	}
	slow := line(0.7, 0, false)
	slow.skew = 10 * time.Millisecond
	for want, options := range map[string]acquire.PairingOptions{
		"nothing pairs, because the cell sends no readings":                            pairOf(sensor{}, skewed(0)),
		"nothing pairs, because the clock of the dial is about 3600.0 s ahead":         pairOf(line(200, 0, true), skewed(time.Hour)),
		"nothing pairs, because the clock of the cell is about 3600.0 s ahead":         pairOf(line(200, 0, true), skewed(-time.Hour)),
		"may be paired wrongly, because the clock of the cell is about 3.0 s ahead of": pairOf(line(200, 0, true), skewed(-3*time.Second)),
		"nothing pairs, because the readings of the cell have gaps":                    pairOf(line(1, 0, true), slow),
	} {
		if run := runPairing(t, options); !strings.Contains(run.problem, want) || run.unpaired == 0 {
			t.Errorf("with %d unpaired:\n got %s\nwant %s", run.unpaired, run.problem, want)
		}
	}
}

// A tool that points down is half a turn from the identity, where a rotation vector flips.
func TestAnOrientationIsInterpolatedTheShortWay(t *testing.T) {
	angle := func(s float64) float64 { return math.Remainder(math.Pi+0.01*math.Sin(20*s), 2*math.Pi) }
	run := runPairing(t, acquire.PairingOptions{Orientation: []int{0, 1, 2}, Streams: []acquire.Stream{
		{Force: []int{0, 1, 2}, Source: sensor{hertz: 97, seconds: 10, burst: time.Millisecond,
			read: func(s float64) acquire.Sample { return acquire.Sample{Force: []float64{angle(s), 0, 0}} }}},
		{Displacement: []int{0, 1, 2}, Source: sensor{hertz: 200, seconds: 10, burst: time.Millisecond,
			read: func(s float64) acquire.Sample { return acquire.Sample{Displacement: []float64{angle(s), 0, 0}} }}},
	}})
	for _, s := range run.samples {
		if math.Abs(math.Remainder(s.Displacement[0]-s.Force[0], 2*math.Pi)) > 1e-4 {
			t.Errorf("got the angle %v, want %v", s.Displacement[0], s.Force[0])
		}
	}
	if len(run.samples) != 970 {
		t.Errorf("%d samples", len(run.samples))
	}
}

func TestStreamsMustMakeUpASample(t *testing.T) {
	for _, streams := range [][]acquire.Stream{
		nil,
		{{Source: sensor{}, Force: []int{0}}},
		{{Source: sensor{}, Force: []int{0, 0}, Displacement: []int{0, 1}}},
		{{Force: []int{0}, Displacement: []int{0}}},
	} {
		if _, err := acquire.NewPairing(acquire.PairingOptions{Streams: streams}); err == nil {
			t.Errorf("%v was accepted", streams)
		}
	}
}
