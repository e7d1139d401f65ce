package main

import (
	"slices"
	"strconv"

	"example.com/pliant/cmd/internal/rig"
	"example.com/pliant/configs"
	"example.com/pliant/estimator"
)

// estimatorFlags are nil unless given, so that a replay can keep what was recorded.
type estimatorFlags struct {
	Method               *string  `group:"Estimator" enum:"min-norm,cardano,fgm,anfgm" placeholder:"NAME" help:"One of ${enum}. The first is the default, and the last two are for comparison only."`
	Symmetric            *bool    `group:"Estimator" help:"Also require the compliance to be symmetric."`
	RankTolerance        *float64 `group:"Estimator" placeholder:"RATIO" help:"Drop a force direction that is at most this times the strongest (default: 1e-8)."`
	NoiseFloor           *string  `group:"Estimator" placeholder:"FORCE" help:"Drop a force direction whose RMS force is at most this, in N. For a recording, auto takes it from the tare."`
	Offset               *string  `group:"Estimator" enum:"none,fit" placeholder:"none|fit" help:"With fit, the model is displacement = A · force + c."`
	CharacteristicLength *float64 `group:"Estimator" placeholder:"METRES" help:"The length at which torques are weighed against forces (default: 1)."`
}

func override[T any](setting, flag *T) {
	if flag != nil {
		*setting = *flag
	}
}

// apply changes the settings that were given. Only a recording has a measured noise.
func (f estimatorFlags) apply(config *configs.Rig, isRecording bool) (err error) {
	e := &config.Estimator
	override(&e.Method, f.Method)
	override(&e.Symmetric, f.Symmetric)
	override(&e.RankTolerance, f.RankTolerance)
	override(&e.CharacteristicLength, f.CharacteristicLength)
	if f.Offset != nil {
		e.FitOffset = *f.Offset == "fit"
	}
	if f.NoiseFloor != nil {
		if e.NoiseFloor, e.AutoNoiseFloor = 0, *f.NoiseFloor == "auto" && isRecording; !e.AutoNoiseFloor {
			if e.NoiseFloor, err = strconv.ParseFloat(*f.NoiseFloor, 64); err != nil {
				return usagef("--noise-floor must be a force in N, not %q", *f.NoiseFloor)
			}
		}
	}
	if f.CharacteristicLength != nil && !slices.ContainsFunc(config.Axes, configs.IsRotation) {
		return usagef("--characteristic-length weighs the axes rx, ry and rz, but these are %v; name them with --axes", config.Axes)
	}
	if _, err := estimator.NewSolver(rig.EstimatorOptions(*config)); err != nil {
		return usageError{err}
	}
	return nil
}
