package rig_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/estimator"
	"example.com/pliant/publish"
	"example.com/pliant/rig"
)

var epoch = time.Unix(1_800_000_000, 0)

// springSample is sample i of a spring of compliance 2, pressed at 100 Hz.
func springSample(i int) acquire.Sample {
	force := 5 * math.Sin(float64(i)/7)
	return oneAxis(i, force, 2*force)
}

func oneAxis(i int, force, displacement float64) acquire.Sample {
	at := epoch.Add(time.Duration(i) * 10 * time.Millisecond)
	return acquire.Sample{Time: at, Force: []float64{force}, Displacement: []float64{displacement}}
}

// testEngine is an engine of one axis that keeps its replies.
type testEngine struct {
	*rig.Engine
	t       *testing.T
	replies []publish.Reply
}

func newTestEngine(t *testing.T, settings rig.Settings) *testEngine {
	t.Helper()
	e := &testEngine{t: t}
	keepReply := func(outcome rig.Outcome) {
		if outcome.Reply != nil {
			e.replies = append(e.replies, *outcome.Reply)
		}
	}
	var err error
	e.Engine, err = rig.NewEngine(rig.EngineOptions{Name: "bench", Axes: []string{"z"}, Settings: settings, Report: keepReply})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// feed adds the samples from one index up to another.
func (e *testEngine) feed(from, to int, sample func(i int) acquire.Sample) {
	e.t.Helper()
	for i := from; i < to; i++ {
		if err := e.Add(sample(i)); err != nil {
			e.t.Fatal(err)
		}
	}
}

func (e *testEngine) estimate() *publish.Message {
	e.t.Helper()
	message, err := e.Estimate(e.t.Context())
	if err != nil {
		e.t.Fatal(err)
	}
	return message
}

// warningText returns the message of the warning with that code, or "".
func warningText(warnings []publish.Warning, code estimator.Code) string {
	for _, warning := range warnings {
		if warning.Code == code {
			return warning.Message
		}
	}
	return ""
}

func wantWarning(t *testing.T, warnings []publish.Warning, code estimator.Code, words string) {
	t.Helper()
	if text := warningText(warnings, code); text == "" || !strings.Contains(text, words) {
		t.Errorf("the warnings are %v, want %s with %q", warnings, code, words)
	}
}

func wantNoWarning(t *testing.T, warnings []publish.Warning, code estimator.Code) {
	t.Helper()
	if text := warningText(warnings, code); text != "" {
		t.Errorf("got the warning %s: %s", code, text)
	}
}
