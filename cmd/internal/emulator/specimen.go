package emulator

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"example.com/pliant/acquire/simulate"
	"example.com/pliant/internal/axis"
	"example.com/pliant/internal/spatial"
)

// Compliance returns the specimen's A in SI, on all six axes. The first three are the demo's.
func Compliance() [][]float64 {
	a := simulate.Compliance()
	return [][]float64{
		append(a[0], 0, 1.0e-3, 0),
		append(a[1], -0.8e-3, 0, 0.2e-3),
		append(a[2], 0.1e-3, 0, 0),
		{0, -0.7e-3, 0.1e-3, 20e-3, 2e-3, 0},
		{0.9e-3, 0, 0, 1e-3, 25e-3, -1e-3},
		{0, 0.2e-3, 0, 0, -2e-3, 12e-3},
	}
}

// The load on each axis is a sine wave of its own, in N or N·m.
var (
	amplitudes = [...]float64{5, 4, 3, 0.2, 0.15, 0.25}
	hertz      = [...]float64{0.35, 0.55, 0.45, 0.75, 0.25, 0.65}
)

// restPose is that of a tool that points down, well away from the origin.
var restPose = spatial.Pose{Position: r3.Vec{X: 0.4, Y: -0.1, Z: 0.3}, Orientation: r3.Rotation{Imag: 1}}

// The tool has its mass at toolCenter, in its own frame, and turns by swing about each axis.
const (
	toolMass = 1.0
	swing    = 30 * math.Pi / 180
	// restTime leaves time for a tare before the tool begins to press.
	restTime = 3 * time.Second
)

var (
	toolCenter = r3.Vec{Z: -0.05}
	sensorBias = spatial.WrenchOf([]float64{1.5, -2, 3, 0.1, -0.05, 0.02})
)

// specimen is the one that all emulators measure. Its load depends only on the
// time of day, so that separate processes agree on it.
type specimen struct {
	pushed  []string
	hasTool bool
	// hand, if set, decides the load instead.
	hand *Hand

	begin sync.Once
	// began is when it was first measured.
	began time.Time
}

// measurement is what sensors read at one moment, with their noise.
type measurement struct {
	// wrench acts on the specimen. It is in the base's axes, about the tool's origin.
	// With a tool, it is spoilt by the tool's weight and the sensor's bias.
	wrench       spatial.Wrench
	displacement []float64
	pose         spatial.Pose
}

func (s *specimen) measure(at time.Time) measurement {
	waves := s.waves(at)
	compliance := Compliance()
	load := make([]float64, len(waves))
	for i, name := range axis.Six() {
		switch {
		case !slices.Contains(s.pushed, name):
		case s.hasTool && axis.IsRotation(name):
			load[i] = swing / compliance[i][i] * waves[i]
		default:
			load[i] = amplitudes[i] * waves[i]
		}
	}
	if s.hand != nil {
		load = s.hand.load(at, axis.Find(axis.Six(), s.pushed))
	}
	var m measurement
	for i, name := range axis.Six() {
		displacement := floats.Dot(compliance[i], load)
		if s.hasTool && axis.IsRotation(name) && !slices.Contains(s.pushed, name) {
			displacement = swing * waves[i] // freely, as on a ball
		}
		m.displacement = append(m.displacement, displacement+2e-6*rand.NormFloat64())
	}
	for i := range load {
		load[i] += amplitudes[i] / 1000 * rand.NormFloat64()
	}
	if s.hand != nil {
		for i := range axis.Translations() {
			load[i] += handForceBias
			m.displacement[i] += handPosition
		}
	}
	m.wrench = spatial.WrenchOf(load)
	m.pose = spatial.PoseOf(m.displacement).Mul(spatial.Pose{Orientation: restPose.Orientation})
	m.pose.Position = r3.Add(m.pose.Position, restPose.Position)
	if s.hasTool {
		weight := spatial.ForceAt(r3.Vec{Z: -toolMass * spatial.StandardGravity}, m.pose.Orientation.Rotate(toolCenter))
		onTool := weight.Add(sensorBias.Turn(m.pose.Orientation))
		m.wrench = m.wrench.Add(onTool.Scale(-1))
	}
	return m
}

// waves returns how far each axis is through its swing, from −1 to 1.
func (s *specimen) waves(at time.Time) []float64 {
	s.begin.Do(func() { s.began = at })
	strength := 1.0
	if s.hasTool { // it rests, and then sets to work within a second
		strength = max(0, min((at.Sub(s.began)-restTime).Seconds(), 1))
	}
	seconds := float64(at.UnixMicro()%100e6) / 1e6 // whole periods of each
	waves := make([]float64, len(hertz))
	for i := range waves {
		waves[i] = strength * math.Sin(2*math.Pi*hertz[i]*seconds+float64(i))
	}
	return waves
}

// pick returns the values on the given axes, times a factor.
func pick(values []float64, axes []string, factor float64) (picked []float64) {
	for _, index := range axis.Find(axis.Six(), axes) {
		picked = append(picked, factor*values[index])
	}
	return picked
}
