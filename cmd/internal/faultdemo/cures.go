package faultdemo

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/acquire"
	"example.com/pliant/internal/faults"
	"example.com/pliant/rig"
)

var demos = []Demo{
	{faults.Outliers, "One reading in a hundred of the force on x is wild.", setAsAdvised("outliers")},
	{faults.Spike, "A single reading of the force on x is 100 N too high.", setAsAdvised("outliers")},
	{faults.Frozen, "The gauge on x sticks after 6 s.", mendSensor},
	{faults.Saturated, "The force sensor on x reads no more than 3.25 N of the 5 N.", dropClipped},
	{faults.LostContact, "The probe is off the specimen for a third of the time.", setAsAdvised("contact_threshold")},
	{faults.Lag, "The force arrives 80 ms late.", setAsAdvised("lag")},
	{faults.Viscous, "The specimen is viscous, and takes 80 ms to follow the force.", loadSlowly},
	{faults.Drift, "The zero of the force on x drifts by 1 N a second.", setAsAdvised("offset")},
	{faults.Changed, "After 6 s, the specimen is swapped for a stiffer one.", setAsAdvised("on_change")},
	{faults.OffsetStep, "After 6 s, the zero of the force on x jumps by 5 N.", setAsAdvised("on_change")},
	{faults.Nonlinear, "The specimen gets softer under load.", loadLightly},
	{faults.ForceNoise, "The force sensor's noise is almost a third of the load.", setAsAdvised("smoothing")},
	{faults.FramesDiffer, "The force sensor is mounted 30° askew.", turnForce},
}

// advised returns the value that a warning gives for a key: a word, or a list of lists.
func advised(key, advice string) (string, error) {
	match := regexp.MustCompile(key + `: (\[\[.*?\]\]|[^\s,;]+)`).FindStringSubmatch(advice)
	if match == nil {
		return "", fmt.Errorf("the warning gives no value for %s", key)
	}
	return match[1], nil
}

// advisedRows is like advised, for a key that takes a list of lists.
func advisedRows(key, advice string) (rows [][]float64, err error) {
	text, err := advised(key, advice)
	if err != nil {
		return nil, err
	}
	err = json.Unmarshal([]byte(text), &rows)
	return rows, err
}

// setAsAdvised returns the cure that gives a setting the value in the warning.
func setAsAdvised(key string) func(*trial, string) (string, error) {
	return func(t *trial, advice string) (string, error) {
		text, err := advised(key, advice)
		if err != nil {
			return "", err
		}
		settings := rig.AllSettings()
		hasKey := func(s rig.Setting) bool { return strings.TrimPrefix(s.Key, "estimator.") == key }
		index := slices.IndexFunc(settings, hasKey)
		return fmt.Sprintf("with %s: %s", key, text), settings[index].Set(&t.settings, text)
	}
}

func dropClipped(t *trial, advice string) (string, error) {
	bounds, err := advisedRows("range", advice)
	t.calibrate = func(s acquire.Sample) bool {
		for axis, force := range s.Force {
			if force < bounds[axis][0] || force > bounds[axis][1] {
				return false
			}
		}
		return true
	}
	return "with that range on the force", err
}

func turnForce(t *trial, advice string) (string, error) {
	rotation, err := advisedRows("rotation", advice)
	t.calibrate = func(s acquire.Sample) bool {
		read := slices.Clone(s.Force)
		for axis, row := range rotation {
			s.Force[axis] = floats.Dot(row, read)
		}
		return true
	}
	return "with that rotation on the force probe. It also takes out the specimen's own slight asymmetry", err
}

func mendSensor(t *trial, _ string) (string, error) {
	t.rig = t.rig.With()
	return "once the gauge has been freed, since no setting can bring back what it did not read", nil
}

func loadSlowly(t *trial, _ string) (string, error) {
	const factor = 10
	t.rig.Cycle *= factor
	t.rig.Length *= factor
	return "loaded ten times as slowly", nil
}

func loadLightly(t *trial, _ string) (string, error) {
	// The simulator's nonlinearity and noise are relative to the amplitude.
	const factor = 20
	floats.Scale(1.0/factor, t.rig.Amplitude)
	t.rig.Faults[0].Size /= factor
	t.rig.ForceNoise *= factor
	t.rig.DisplacementNoise *= factor
	t.settings.NoiseFloor = 0
	return "under a twentieth of the load", nil
}
