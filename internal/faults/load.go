package faults

import (
	"math"
	"math/rand/v2"
)

// Load is the shape of a force in time.
type Load string

const (
	// Sines push and pull on each axis at a frequency of its own.
	Sines Load = "sines"
	// Triangles do the same at a steady speed, as a testing machine does.
	Triangles Load = "triangles"
	// Pokes press on one axis after another, and rest for as long in between.
	Pokes Load = "pokes"
	// Scattered loads are unrelated from one sample to the next.
	Scattered Load = "scattered"
)

// frequencies are those of the axes, over the slowest. No two are in a simple ratio.
var frequencies = [...]float64{1, 1.37, 1.83, 2.29, 2.71, 3.19}

// load returns the force at time t, which is counted in samples.
func (r Rig) load(t float64) []float64 {
	force := make([]float64, len(r.Amplitude))
	for axis, amplitude := range r.Amplitude {
		if r.OneDirection {
			force[axis] = amplitude * r.wave(t, 0, 1)
		} else {
			force[axis] = amplitude * r.wave(t, axis, len(force))
		}
	}
	return force
}

// wave returns the force, from −1 to 1, on one of so many axes that move independently.
func (r Rig) wave(t float64, axis, axes int) float64 {
	angle := 2*math.Pi*frequencies[axis]*t/r.Cycle + float64(axis)
	switch r.Load {
	case Triangles:
		return 2 / math.Pi * math.Asin(math.Sin(angle))
	case Pokes:
		poke, phase := math.Modf(float64(axes) * max(t, 0) / r.Cycle)
		if int(poke)%axes != axis || phase > 0.5 {
			return 0
		}
		depth := 0.8 + 0.2*math.Cos(2.4*poke)
		return depth * math.Sin(2*math.Pi*phase)
	case Scattered:
		source := rand.NewPCG(r.Seed+uint64(axis), uint64(int64(math.Round(t))))
		return 2*rand.New(source).Float64() - 1
	default:
		return math.Sin(angle)
	}
}
