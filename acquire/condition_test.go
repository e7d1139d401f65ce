package acquire_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/acquire"
)

func sample(force []float64, displacement ...float64) acquire.Sample {
	return acquire.Sample{Force: slices.Clone(force), Displacement: displacement}
}

func TestTareFindsTheZeroAndTheNoiseBesideALargeBias(t *testing.T) {
	var tare acquire.Tare
	for _, d := range []float64{-1, 0, 1} {
		tare.Add(sample([]float64{1e9 + d, 5}, 7+d, 2))
	}
	zero, noise := tare.Result()
	if got := slices.Concat(zero.Force, zero.Displacement, noise); !slices.Equal(got, []float64{1e9, 5, 7, 2, 1, 0}) {
		t.Errorf("got %v", got)
	}
}

func TestContactIsJudgedFromTheZeroWithTorquesWeighed(t *testing.T) {
	c := acquire.Conditioner{Zero: sample([]float64{10, 1}, 0, 0), ContactThreshold: 0.5, Lengths: []float64{1, 0.1}}
	for force, want := range map[[2]float64]bool{{10.4, 1}: false, {9.4, 1}: true, {10, 1.04}: false, {10.4, 1.04}: true} {
		if c.Apply(sample(force[:], 0, 0)) != want {
			t.Errorf("contact at %v is not %v", force, want)
		}
	}
}

// The tool points down, half a turn about x, and then turns by 0.1 about the fixed z.
func TestAnOrientationIsMeasuredAsATurnInTheFixedFrame(t *testing.T) {
	axes, none := []int{0, 1, 2}, make([]float64, 3)
	tare := acquire.Tare{Orientation: axes}
	tare.Add(sample(none, math.Pi-0.01, 0, 0))
	tare.Add(sample(none, -math.Pi+0.01, 0, 0))
	zero, _ := tare.Result()

	tared, untared := acquire.Conditioner{Zero: zero, Orientation: axes}, acquire.Conditioner{Orientation: axes}
	untared.Apply(sample(none, math.Pi, 0, 0))
	for _, c := range []acquire.Conditioner{tared, untared} {
		s := sample(none, math.Pi*math.Cos(0.05), math.Pi*math.Sin(0.05), 0)
		if c.Apply(s); !floats.EqualApprox(s.Displacement, []float64{0, 0, 0.1}, 1e-14) {
			t.Errorf("the turn is %v", s.Displacement)
		}
	}
}

func TestAZeroMayGiveTheForceAlone(t *testing.T) {
	conditioner := acquire.Conditioner{Zero: acquire.Sample{Force: []float64{1}}}
	s := acquire.Sample{Force: []float64{3}, Displacement: []float64{5}}
	conditioner.Apply(s)
	if s.Force[0] != 2 || s.Displacement[0] != 5 {
		t.Errorf("got the force %v and the displacement %v, want 2 and 5", s.Force, s.Displacement)
	}
}
