package cone

import (
	"math"
	"slices"

	"example.com/pliant/estimator/internal/dense"
)

// firstNewtonRetry is the gradient step after which Newton is tried again. The
// wait grows fourfold each time.
const firstNewtonRetry = 100

type gradient struct {
	current, ahead dense.Matrix // T, and T with momentum
}

// solveGradient runs the fast gradient method, handing over to Newton as soon
// as that converges. If both run out of steps, p.Optimality says how far they got.
func (p *Projector) solveGradient() error {
	p.startGradient()
	retry := firstNewtonRetry
	for step := 1; step <= p.MaxGradientSteps; step++ {
		if err := p.gradientStep(); err != nil || p.Optimality <= precision {
			return err
		}
		if step == retry && step < p.MaxGradientSteps {
			retry *= 4
			if solved, err := p.solveNewton(); solved || err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *Projector) startGradient() {
	r := p.Target.Rows
	p.gradient.current.Zero(r, r)
	p.gradient.ahead.Zero(r, r)
}

// gradientStep takes one projected step and leaves p.z evaluated.
func (p *Projector) gradientStep() error {
	p.Iterations++
	current, ahead := p.gradient.current.Data, p.gradient.ahead.Data
	largest := slices.Max(p.Weight.Data)
	p.z.Resize(p.Target.Rows, p.Target.Cols)
	for i, y := range ahead {
		p.z.Data[i] = y - p.Weight.Data[i]/largest*(y-p.Target.Data[i])
	}
	if err := p.eigen.Factorize(&p.z); err != nil {
		return err
	}
	p.split()

	q := math.Sqrt(slices.Min(p.Weight.Data) / largest)
	momentum := (1 - q) / (1 + q)
	var uphill float64
	for i, clipped := range p.multiplier.Data {
		next := p.z.Data[i] + clipped
		uphill += (ahead[i] - next) * (next - current[i])
		current[i], ahead[i] = next, next+momentum*(next-current[i])
		p.z.Data[i] = next - largest*clipped // what was clipped is M times the step length
	}
	if uphill > 0 {
		// The cone's curvature often helps more than q knows, and then the
		// momentum only causes ringing.
		copy(ahead, current)
	}
	dense.Scale(p.eigen.Values[:p.Multiplier.Rows], largest)
	p.evaluate()
	return p.tick()
}
