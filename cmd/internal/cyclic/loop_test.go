package cyclic

import (
	"math"
	"testing"
)

func TestEachLoopLiesOnTheEllipseOfItsOwnAxis(t *testing.T) {
	s := standard()
	s.axes = []string{"x", "rz"}
	s.options.Estimator.Lengths = []float64{1, 0.5}
	s.duration = 60
	s.noise = 1e-4
	s.force = func(t float64, axis int) float64 {
		if int(t/30) != axis {
			return 0
		}
		return sine(t, axis)
	}
	s.distort = func(t float64, force, displacement []float64) {
		force[0] += 5 + 0.2*t
		displacement[1] += 3 - 0.2*t
	}
	m, err := s.run(t)
	if err != nil || len(m.Pushed) != 2 {
		t.Fatalf("got %v and %v, want two directions", m, err)
	}
	for _, push := range m.Pushed {
		loop := push.Loop
		if len(loop.Points) < 1900 || len(loop.Points) > maxLoopPoints+10 || math.Abs(loop.Amplitude-1) > 0.01 {
			t.Errorf("%d points with an amplitude of %v, want about 2000 and 1", len(loop.Points), loop.Amplitude)
		}
		for _, p := range loop.Points {
			quadrature := (p.Displacement - push.Compliance*p.Force) / push.ComplianceImaginary
			if radius := math.Hypot(p.Force, quadrature); math.Abs(radius-1) > 0.02 {
				t.Fatalf("along %v, the point %v lies at a radius of %v, want 1", push.Direction, p, radius)
			}
		}
	}
}
