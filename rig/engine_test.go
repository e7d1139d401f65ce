package rig_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/rig"
)

func TestAddLeavesItsSampleAlone(t *testing.T) {
	e, _ := tareOn(t, rig.Settings{}, atRest(1, 0))
	s := oneAxis(200, 4, 9)
	e.feed(0, 1, func(int) acquire.Sample { return s })
	if s.Force[0] != 4 || s.Displacement[0] != 9 {
		t.Errorf("the sample became %v", s)
	}
}

func TestAnUnusableSampleIsAnError(t *testing.T) {
	e := newTestEngine(t, rig.Settings{})
	for want, s := range map[string]acquire.Sample{
		"the rig has 1 axes": {Force: []float64{1, 2}, Displacement: []float64{1, 2}},
		"must be finite":     oneAxis(0, math.NaN(), 1),
	} {
		if err := e.Add(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if e.Len() != 0 {
		t.Errorf("the window has %d samples, want none", e.Len())
	}
}

func TestSettingsOutOfBoundsAreRefusedByTheirKey(t *testing.T) {
	for key, settings := range map[string]rig.Settings{
		"estimator.noise_floor":           {NoiseFloor: -1},
		"estimator.offset":                {Offset: "yes"},
		"window.samples":                  {WindowSamples: -5},
		"estimator.characteristic_length": {CharacteristicLength: 0.1},
	} {
		_, err := rig.NewEngine(rig.EngineOptions{Axes: []string{"z"}, Settings: settings})
		if err == nil || !strings.HasPrefix(err.Error(), key) {
			t.Errorf("got %v, want an error about %s", err, key)
		}
	}
}

func TestEachDefaultReadsBackAsItIsWritten(t *testing.T) {
	for _, setting := range rig.AllSettings() {
		if setting.Default == "" {
			continue
		}
		var settings rig.Settings
		if err := setting.Set(&settings, setting.Default); err != nil {
			t.Errorf("%s: %v", setting.Key, err)
		}
		if got := setting.Get(settings); got != setting.Default {
			t.Errorf("%s reads back as %q, want %q", setting.Key, got, setting.Default)
		}
	}
}

// The audit allocates, but it works in only a few of the samples.
func TestAddingASampleUsuallyAllocatesNothing(t *testing.T) {
	e := newTestEngine(t, rig.Settings{WindowSamples: 200})
	e.feed(0, 20_000, springSample)
	s := springSample(20_000)
	i := 20_000
	add := func() {
		i++
		s.Time = s.Time.Add(10 * time.Millisecond)
		s.Force[0] = 5 * math.Sin(float64(i)/7)
		s.Displacement[0] = 2 * s.Force[0]
		_ = e.Add(s)
	}
	const tries = 500
	allocating := 0
	for range tries {
		if testing.AllocsPerRun(1, add) > 0 {
			allocating++
		}
	}
	if allocating > tries/4 {
		t.Errorf("%d of %d samples allocate, want at most a quarter", allocating, tries)
	}
}
