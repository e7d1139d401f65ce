package rig

import (
	"bytes"
	"context"
	"log/slog"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/probes"
	"example.com/pliant/configs"
	"example.com/pliant/publish"
)

// spring sends a sample every millisecond, from a second after its start.
type spring struct {
	samples    int
	compliance float64
}

func (s spring) Run(ctx context.Context, emit func(acquire.Sample)) {
	time.Sleep(time.Second)
	for i := range s.samples {
		force := math.Cos(float64(i))
		emit(acquire.Sample{Time: time.Now(), Force: []float64{force}, Displacement: []float64{s.compliance * force}})
		time.Sleep(time.Millisecond)
	}
	<-ctx.Done()
}

// slowSink makes each estimate take a while, as a slow solver would.
type slowSink struct {
	delay time.Duration
	last  *publish.Message
	at    time.Duration // of the last, since the start of the simulated clock
}

func (s *slowSink) Publish(message *publish.Message) {
	s.last, s.at = message, time.Since(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC))
	time.Sleep(s.delay)
}

// runFor runs a rig for a simulated minute. It returns its states, each once.
func runFor(t *testing.T, source spring, sink *slowSink, prepare ...func(*Rig)) (states string, counters publish.Counters, log string) {
	synctest.Test(t, func(t *testing.T) {
		var logged bytes.Buffer
		config := configs.DefaultRig("bench")
		config.Axes, config.Window.Samples = []string{"z"}, 100_000
		logger := slog.New(slog.NewTextHandler(&logged, nil))
		r, err := New(config, probes.Inputs{Source: source}, logger)
		if err != nil {
			t.Fatal(err)
		}
		for _, change := range prepare {
			change(r)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		go r.Run(ctx, sink)
		go Watch(ctx, r.Status, logger)
		for range 700 {
			if state := string(r.Status().State); !strings.HasSuffix(states, state) {
				states += " " + state
			}
			time.Sleep(100 * time.Millisecond)
		}
		synctest.Wait()
		counters, log = r.Status().Counters, logged.String()
	})
	return states, counters, log
}

func TestEverySampleIsSolvedFor(t *testing.T) {
	states, counters, log := runFor(t, spring{3000, 2}, &slowSink{})
	if states != " waiting running stale stopped" || counters != (publish.Counters{Samples: 3000, Estimates: 3000}) {
		t.Errorf("went through%s with %+v", states, counters)
	}
	if strings.Contains(log, "code=") || strings.Count(log, "samples have stopped") != 1 {
		t.Errorf("the log is:\n%s", log)
	}
}

func TestSolvesAreMergedButNoSampleIsLost(t *testing.T) {
	sink := &slowSink{delay: 20 * time.Millisecond}
	_, counters, _ := runFor(t, spring{3000, 2}, sink)
	if counters.Samples != 3000 || counters.Merged < 2000 || counters.Merged+counters.Estimates != 3000 {
		t.Errorf("counted %+v", counters)
	}
	if m := sink.last; m.Seq != 3000 || m.Samples != 3000 || math.Abs(m.Compliance[0][0]-2) > 1e-13 {
		t.Errorf("the last estimate is %+v", m)
	}
}

func TestACrowdedRigSolvesSeldomButAlwaysForTheLastSample(t *testing.T) {
	sink := &slowSink{}
	states, counters, _ := runFor(t, spring{3010, 2}, sink, func(r *Rig) { r.crowding.until = time.Now().Add(time.Hour) })
	if counters.Estimates > 160 || counters.Merged+counters.Estimates != 3010 || sink.last.Seq != 3010 || sink.at > 5*time.Second {
		t.Errorf("went through%s with %+v, and made the last estimate after %v", states, counters, sink.at)
	}
}

func TestALastingWarningIsLoggedOnce(t *testing.T) {
	if _, _, log := runFor(t, spring{10000, -2}, &slowSink{}); strings.Count(log, "code=force_sign_reversed") != 1 {
		t.Errorf("the log is:\n%s", log)
	}
}
