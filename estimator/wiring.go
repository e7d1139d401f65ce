package estimator

import (
	"math"

	"example.com/pliant/estimator/internal/dense"
)

// wiring looks for faults that the constraint would hide. A specimen that seems
// to move against the force gets A ≈ 0, like a rigid one, so these checks study
// plain least squares instead.
type wiring struct {
	plain  dense.Matrix // least squares, in the rig's axes
	chance []float64    // see noise.chance, axis by axis
	signs  []float64    // −1 for an axis that looks reversed, else 1
}

func (s *Solver) checkWiring() {
	r := &s.report
	w := &s.report.wiring
	z := &s.noise
	n := s.data.axes()
	w.plain.TMul(&s.reduced.response, &s.directions.kept)
	w.chance = z.residualSteps(w.chance, &s.data, &w.plain)
	var total float64
	for i, steps := range w.chance {
		w.chance[i] = z.chance(s.fit.plainSquares[i], steps)
		// A few dozen samples of a curved test have residuals so smooth that they
		// could be put down to noise, yet leave no doubt about the sign.
		dwarfed := (2 + 20000/(z.freedom*z.freedom*z.freedom)) * s.fit.plainSquares[i]
		w.chance[i] = min(w.chance[i], max(dwarfed, 1e-20))
		total += w.chance[i]
	}

	reversed := 0
	w.signs = dense.Resized(w.signs, n)
	for i := range n {
		w.signs[i] = 1
		if z.measured(i) && w.plain.At(i, i) < -w.margin(z, i, i) {
			w.signs[i] = -1
			reversed++
		}
	}
	switch {
	case reversed > 0 && !w.curedBySigns(z):
		r.raise(NotPassive, -1, 0)
	case reversed == n && n > 1, reversed == 0 && w.opposesEveryPush(&s.directions, &s.reduced):
		r.raise(ForceSignReversed, -1, 0)
	case reversed > 0:
		for i, sign := range w.signs {
			if sign < 0 {
				r.raise(ForceSignReversed, i, 0)
			}
		}
	case s.fit.truncated-s.fit.plainTotal > total:
		r.raise(NotPassive, -1, 0)
	}
}

// margin returns the largest error that noise could cause in entry (i, j).
func (w *wiring) margin(z *noise, i, j int) float64 {
	return math.Sqrt(w.chance[i] * z.inverse.At(j, j))
}

// curedBySigns reports whether every pair of measured axes would look passive
// with the suspect forces negated. Axes that are swapped would not.
func (w *wiring) curedBySigns(z *noise) bool {
	for i, si := range w.signs {
		for j, sj := range w.signs[:i] {
			if !z.measured(i) || !z.measured(j) {
				continue
			}
			shared := math.Abs(sj*w.plain.At(i, j)+si*w.plain.At(j, i)) - w.margin(z, i, j) - w.margin(z, j, i)
			own := (math.Abs(w.plain.At(i, i)) + w.margin(z, i, i)) * (math.Abs(w.plain.At(j, j)) + w.margin(z, j, j))
			if shared > 2*math.Sqrt(own) {
				return false
			}
		}
	}
	return true
}

// opposesEveryPush reports whether the specimen clearly moves against some
// principal direction and clearly with none. It serves when the pushes were too
// oblique or too few to tell the axes apart.
func (w *wiring) opposesEveryPush(d *directions, p *reduced) (opposes bool) {
	for j := range d.rank {
		var chance float64
		for i, u := range d.u.Row(j) {
			chance += u * u * w.chance[i]
		}
		if along := p.plain.At(j, j) * d.sigma[j]; along*along > chance {
			if along > 0 {
				return false
			}
			opposes = true
		}
	}
	return opposes
}
