package rig_test

import (
	"bytes"
	"context"
	"log/slog"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/estimator"
	"example.com/pliant/publish"
	"example.com/pliant/rig"
)

// script is a source that waits a second, and then sends a sample at each interval.
type script struct {
	samples  int
	interval time.Duration
	sample   func(i int) acquire.Sample
	// ends makes it return after the last, instead of falling silent.
	ends bool
}

func (s script) Run(ctx context.Context, emit func(acquire.Sample)) {
	time.Sleep(time.Second)
	for i := range s.samples {
		emit(s.sample(i))
		time.Sleep(s.interval)
	}
	if !s.ends {
		<-ctx.Done()
	}
}

// untimed is the spring's sample i, to be stamped when it arrives.
func untimed(i int) acquire.Sample {
	s := springSample(i)
	s.Time = time.Time{}
	return s
}

// liveRun is what a rig did in a simulated minute.
type liveRun struct {
	// delay is how long each estimate takes, as with a slow solver.
	delay time.Duration

	estimates []*publish.Message
	statuses  []publish.Status // one for each 100 ms
	log       string
	err       error
}

func (r *liveRun) Publish(message *publish.Message) {
	r.estimates = append(r.estimates, message)
	time.Sleep(r.delay)
}

func (r *liveRun) last() *publish.Message { return r.estimates[len(r.estimates)-1] }

func (r *liveRun) counters() publish.Counters { return r.statuses[len(r.statuses)-1].Counters }

func runLive(t *testing.T, options rig.Options, delay time.Duration) *liveRun {
	t.Helper()
	run := &liveRun{delay: delay}
	synctest.Test(t, func(t *testing.T) {
		var log bytes.Buffer
		options.Name = "bench"
		options.Axes = []string{"z"}
		options.Logger = slog.New(slog.NewTextHandler(&log, nil))
		r, err := rig.New(options)
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		finished := make(chan error)
		go func() { finished <- r.Run(ctx, run) }()
		for range 700 {
			run.statuses = append(run.statuses, r.Status())
			time.Sleep(100 * time.Millisecond)
		}
		run.err = <-finished
		run.log = log.String()
	})
	return run
}

func TestARigGoesThroughItsStatesInOrder(t *testing.T) {
	run := runLive(t, rig.Options{Source: script{samples: 300, interval: time.Millisecond, sample: untimed}}, 0)
	var states []publish.State
	for _, status := range run.statuses {
		states = append(states, status.State)
	}
	want := []publish.State{publish.Waiting, publish.Running, publish.Stale, publish.Stopped}
	if states = slices.Compact(states); !slices.Equal(states, want) {
		t.Errorf("went through %v, want %v", states, want)
	}
}

func TestEverySampleIsSolvedFor(t *testing.T) {
	run := runLive(t, rig.Options{Source: script{samples: 3000, interval: time.Millisecond, sample: untimed}}, 0)
	if want := (publish.Counters{Samples: 3000, Estimates: 3000}); run.counters() != want {
		t.Errorf("counted %+v, want %+v", run.counters(), want)
	}
}

func TestSolvesAreMergedButNoSampleIsLost(t *testing.T) {
	source := script{samples: 3000, interval: time.Millisecond, sample: untimed}
	run := runLive(t, rig.Options{Source: source, Settings: rig.Settings{WindowSamples: 5000}}, 20*time.Millisecond)
	if c := run.counters(); c.Merged < 2000 || c.Merged+c.Estimates != 3000 {
		t.Errorf("counted %+v, want most of 3,000 samples merged", c)
	}
	if m := run.last(); m.Samples != 3000 || math.Abs(m.Compliance[0][0]-2) > 1e-13 {
		t.Errorf("the last estimate is %v from %d samples, want 2 from 3,000", m.Compliance, m.Samples)
	}
}

func TestAnOverloadedRigSolvesSeldomButAlwaysForTheLastSample(t *testing.T) {
	source := script{samples: 3010, interval: time.Millisecond, sample: untimed}
	run := runLive(t, rig.Options{Source: source, Overloaded: func() bool { return true }}, 0)
	atFiveSeconds := run.statuses[50].Counters
	if atFiveSeconds.Estimates > 160 || atFiveSeconds.Merged+atFiveSeconds.Estimates != 3010 {
		t.Errorf("counted %+v, want about 150 estimates for all 3,010 samples", atFiveSeconds)
	}
}

func TestALosslessRigSolvesForEverySampleHoweverSlowly(t *testing.T) {
	source := script{samples: 1000, sample: springSample, ends: true}
	run := runLive(t, rig.Options{Source: source, Lossless: true}, 50*time.Millisecond)
	if len(run.estimates) != 1000 || run.err != nil {
		t.Errorf("got %d estimates and the error %v, want 1,000 and none", len(run.estimates), run.err)
	}
}

func TestInputThatEndsWithinTheFirstTareIsAnError(t *testing.T) {
	source := script{samples: 1000, sample: untimed, ends: true}
	run := runLive(t, rig.Options{Source: source, Lossless: true, Settings: rig.Settings{TareAtStart: true}}, 0)
	if run.err == nil || !strings.Contains(run.err.Error(), "took all 1000 samples") {
		t.Errorf("got the error %v, want one about the tare", run.err)
	}
}

func TestARigGoesOnAndSaysSoIfItsFirstTareIsRefused(t *testing.T) {
	source := script{samples: 300, interval: 10 * time.Millisecond, sample: untimed}
	run := runLive(t, rig.Options{Source: source, Settings: rig.Settings{TareAtStart: true}}, 0)
	wantWarning(t, run.statuses[35].Warnings, "not_tared", "not at rest")
	if len(run.estimates) < 199 {
		t.Errorf("got %d estimates, want those of the two seconds after the tare", len(run.estimates))
	}
}

func TestNoContactIsSaidOnlyAfterASecond(t *testing.T) {
	idle := func(int) acquire.Sample { return acquire.Sample{Force: []float64{0}, Displacement: []float64{0}} }
	source := script{samples: 300, interval: 10 * time.Millisecond, sample: idle}
	run := runLive(t, rig.Options{Source: source, Settings: rig.Settings{ContactThreshold: 1}}, 0)
	wantNoWarning(t, run.statuses[19].Warnings, "no_contact")
	wantWarning(t, run.statuses[22].Warnings, "no_contact", "below contact_threshold")
}

func TestALastingWarningIsLoggedOnce(t *testing.T) {
	reversed := func(i int) acquire.Sample {
		s := untimed(i)
		s.Force[0] *= -1
		return s
	}
	run := runLive(t, rig.Options{Source: script{samples: 1000, interval: 10 * time.Millisecond, sample: reversed}}, 0)
	if strings.Count(run.log, "code=force_sign_reversed") != 1 {
		t.Errorf("the log is:\n%s", run.log)
	}
}

func TestALiveStepThatNoArrivalBearsOutLeavesTheWindowWhole(t *testing.T) {
	source := script{samples: 2000, interval: 10 * time.Millisecond, sample: restamped(shifted(1500, forever, time.Minute))}
	run := runLive(t, rig.Options{Source: source, Settings: rig.Settings{MaxAge: 10 * time.Second}}, 0)
	for _, m := range run.estimates[1000:] {
		if m.Samples < 1000 || m.Samples > 1003 {
			t.Fatalf("at seq %d the window has %d samples, want about 1,001", m.Seq, m.Samples)
		}
	}
}

func TestALivePauseAgesTheWindow(t *testing.T) {
	afterPause := func(i int) acquire.Sample {
		if i == 500 {
			time.Sleep(20 * time.Second)
		}
		return untimed(i)
	}
	source := script{samples: 501, interval: 10 * time.Millisecond, sample: afterPause}
	run := runLive(t, rig.Options{Source: source, Settings: rig.Settings{MaxAge: 10 * time.Second}}, 0)
	if run.last().Samples != 1 {
		t.Errorf("the window has %d samples, want the one since the pause", run.last().Samples)
	}
}

func TestLiveStampsInTheWrongUnitNameTheProbeAndTheKey(t *testing.T) {
	for want, scale := range map[string]float64{"1000 times too slowly": 1e-3, "1000 times too fast": 1e3} {
		stamp := func(i int, _ time.Time) time.Time { return time.Unix(0, int64(float64(i)*1e7*scale)) }
		source := script{samples: 500, interval: 10 * time.Millisecond, sample: restamped(stamp)}
		stream := acquire.Stream{Name: "/dev/cell", Source: source, Force: []int{0}, Displacement: []int{0}}
		run := runLive(t, rig.Options{Streams: []acquire.Stream{stream}}, 0)
		wantWarning(t, run.last().Warnings, estimator.BadTime, "/dev/cell run "+want)
		wantWarning(t, run.last().Warnings, estimator.BadTime, "time.unit")
	}
}
