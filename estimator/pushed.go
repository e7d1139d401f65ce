package estimator

import (
	"math"
	"slices"

	"example.com/pliant/estimator/internal/dense"
)

// describePushes lists the response along each direction kept. It needs A, whose
// norm is given, still in the solver's units.
func (s *Solver) describePushes(norm float64) {
	r := &s.report
	if s.data.axes() > maxRigAxes {
		return
	}
	unit := s.data.unit()
	r.pushDirections.Copy(&r.directions)
	r.Pushed = slices.Grow(r.Pushed, s.directions.rank)[:s.directions.rank]
	none := math.NaN()
	for j := range r.Pushed {
		u := r.pushDirections.Row(j)
		compliance := max(quadraticForm(&s.factors.a, u), 0)
		push := &r.Pushed[j]
		push.Direction = u
		push.Compliance = compliance * unit
		push.Stiffness = none
		push.ComplianceError = none
		push.StiffnessError = none
		// B has the norm 1, so a matrix that is all rounding has no stiffness either.
		if compliance*maxCondition > max(norm, 1) {
			push.Stiffness = 1 / push.Compliance
		}
	}
}

// quadraticForm returns uᵀAu.
func quadraticForm(a *dense.Matrix, u []float64) (sum float64) {
	for i, share := range u {
		sum += share * dense.Dot(a.Row(i), u)
	}
	return sum
}
