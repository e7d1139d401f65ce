package cone

import (
	"math"
	"slices"

	"example.com/pliant/estimator/internal/dense"
)

const (
	// stepsPerPenalty is how long the splitting stays with one ρ.
	stepsPerPenalty = 20
	// nearestPenalty is how far from 1, in orders of magnitude, a sweep of ρ ends.
	nearestPenalty = 0.8
	// relaxation lengthens each step. Any factor below 2 converges.
	relaxation = 1.5
	// patience is the number of sweeps in which the residual must halve.
	patience = 12
)

// splitting is the Douglas–Rachford iteration, also known as ADMM. For a penalty
// ρ > 0 it splits its iterate by the signs of the eigenvalues into T − M/ρ, and
// moves it by −F/(W + ρ). That converges from any start, and solves no system.
//
// A given ρ is quick only for the part of the error whose curvature is near ρ.
// The iteration therefore sweeps ρ over the orders of magnitude that W spans.
type splitting struct {
	iterate, step dense.Matrix
	penalty       float64
	anderson      anderson
}

// solveBySplitting starts from T = 0. If it runs out of steps or stops making
// progress, p.Optimality says how far it got.
func (p *Projector) solveBySplitting() error {
	p.startSplitting()
	stepsLeft := p.MaxSplittingSteps
	best := math.Inf(1)
	idle := 0
	for sweeps := 1; ; sweeps++ {
		if err := p.sweepPenalties(&stepsLeft); err != nil {
			return err
		}
		idle++
		if p.Optimality < best/2 {
			best = p.Optimality
			idle = 0
		}
		atRounding := p.Optimality <= acceptable && idle > 0
		if p.Optimality <= precision || stepsLeft == 0 || atRounding || idle == patience {
			return nil
		}
		// Newton is far quicker from near the answer. Try it at ever longer intervals.
		if isPowerOfTwo(sweeps) && p.suitsNewton() {
			if solved, err := p.solveNewton(); solved || err != nil {
				return err
			}
		}
	}
}

func (p *Projector) startSplitting() {
	p.splitting.iterate.Zero(p.Target.Rows, p.Target.Cols)
	p.splitting.penalty = 1
	p.splitting.anderson.restart()
}

func isPowerOfTwo(n int) bool { return n&(n-1) == 0 }

// sweepPenalties takes ρ from the most extreme value that helps towards 1, where
// the rounding error is least. It stops early once the problem is solved.
func (p *Projector) sweepPenalties(stepsLeft *int) error {
	// The weights lie all on one side of 1, so their product is the extreme one.
	// The cone's own curvature makes up for two thirds of its orders of magnitude.
	extreme := slices.Min(p.Weight.Data) * slices.Max(p.Weight.Data)
	decades := math.Log10(extreme)
	for level := int(math.Abs(decades) / 3); level >= 0; level-- {
		penalty := math.Pow(10, math.Copysign(float64(level)+nearestPenalty, decades))
		for range stepsPerPenalty {
			if *stepsLeft == 0 {
				return nil
			}
			*stepsLeft--
			if err := p.splittingStep(penalty); err != nil || p.Optimality <= precision {
				return err
			}
		}
	}
	return nil
}

// splittingStep evaluates the iterate, which leaves its Z in p.z, and moves it
// on with the given penalty.
func (p *Projector) splittingStep(penalty float64) error {
	p.Iterations++
	s := &p.splitting
	if err := p.eigen.Factorize(&s.iterate); err != nil {
		return err
	}
	dense.Scale(p.eigen.Values[:p.eigen.CountUpTo(0)], s.penalty)
	p.split()
	p.z.Copy(&s.iterate)
	dense.AddScaled(p.z.Data, 1/s.penalty-1, p.multiplier.Data)
	p.measure()

	if penalty != s.penalty {
		s.penalty = penalty
		s.anderson.restart()
		s.iterate.Copy(&p.z)
		dense.AddScaled(s.iterate.Data, 1-1/penalty, p.multiplier.Data)
	}
	s.step.Resize(p.z.Rows, p.z.Cols)
	for i, w := range p.Weight.Data {
		s.step.Data[i] = -relaxation * p.defect.Data[i] * w / (w + penalty)
	}
	s.anderson.advance(s.iterate.Data, s.step.Data)
	return p.tick()
}
