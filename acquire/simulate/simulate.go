// Package simulate stands in for a rig, with a specimen whose compliance is known.
package simulate

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"example.com/pliant/acquire"
)

const (
	period = 5 * time.Millisecond
	// The standard deviations of the sensors' noise, in N and m.
	forceNoise        = 0.01
	displacementNoise = 5e-6
)

// NoiseFloor is a force, in N, that lies between the noise and the pushes.
const NoiseFloor = 5 * forceNoise

// Compliance returns the specimen's A in m/N. It is passive but not symmetric.
func Compliance() [][]float64 {
	return [][]float64{
		{2.0e-3, 0.4e-3, -0.2e-3},
		{0.3e-3, 1.2e-3, 0.25e-3},
		{-0.1e-3, 0.15e-3, 0.6e-3},
	}
}

// Rig is an [acquire.Source] of 200 noisy samples a second. It pushes the
// specimen along x, then along x and y, and from then on along all three axes.
type Rig struct {
	// Stage is how long each of the first two stages lasts.
	Stage time.Duration
}

// Run implements [acquire.Source].
func (r Rig) Run(ctx context.Context, emit func(acquire.Sample)) {
	random := rand.New(rand.NewPCG(1, 2))
	compliance := Compliance()
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for elapsed := time.Duration(0); ; elapsed += period {
		select {
		case <-ctx.Done():
			return
		case now := <-ticker.C:
			force := r.force(elapsed)
			displacement := make([]float64, len(force))
			for i, row := range compliance {
				displacement[i] = row[0]*force[0] + row[1]*force[1] + row[2]*force[2] + displacementNoise*random.NormFloat64()
			}
			for i := range force {
				force[i] += forceNoise * random.NormFloat64()
			}
			emit(acquire.Sample{Time: now, Force: force, Displacement: displacement})
		}
	}
}

// force swings each axis at a frequency of its own, so that they can be told apart.
func (r Rig) force(elapsed time.Duration) []float64 {
	amplitudes := [...]float64{5, 4, 3}
	hertz := [...]float64{0.9, 1.4, 2.3}
	force := make([]float64, len(amplitudes))
	for i := range force {
		if since := elapsed - time.Duration(i)*r.Stage; since > 0 {
			force[i] = amplitudes[i] * math.Sin(2*math.Pi*hertz[i]*since.Seconds())
		}
	}
	return force
}
