package estimator

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator/internal/dense"
)

// maxCondition is the largest ‖A‖‖A⁻¹‖ at which A is safely invertible.
const maxCondition = 1e8

// report is a Result and the storage behind it.
type report struct {
	Result
	factors Factors

	stiffness        dense.Inverse
	directions, work dense.Matrix
	offset, drift    []float64
	errors           standardErrors
	pushDirections   dense.Matrix
	views            [8]mat.Dense
	wiring           wiring
}

// describe turns the solver's state into a Result in the caller's units.
func (s *Solver) describe(o outcome) *Result {
	r := &s.report
	data := &s.data
	d := &s.directions
	a := &s.factors.a
	n := data.axes()
	unit := data.unit()
	norm := a.Norm()
	r.Result = Result{
		Samples:          data.samples,
		Rank:             d.rank,
		SymmetricRank:    o.symmetricRank,
		Norm:             norm * unit,
		RelativeError:    math.Sqrt(s.fit.total),
		ConstraintActive: o.constrained,
		Optimality:       o.optimality,
		Converged:        o.optimality <= o.tolerance,
		Iterations:       o.iterations,
		Truncation: Truncation{
			Residual: math.Sqrt(s.fit.truncated) * data.normB,
			Dropped:  math.Sqrt(dense.Dot(d.sigma[d.rank:], d.sigma[d.rank:])) * data.normX,
		},
		Excitation: r.Excitation,
		Pushed:     r.Pushed[:0],
		Warnings:   r.Warnings[:0],
	}
	r.describeDirections(data, d)

	surveyed := s.noise.survey(data, d, a)
	invertible := d.rank == n && r.stiffness.Invert(a, norm*dense.Epsilon) && r.stiffness.Norm()*norm <= maxCondition
	s.describePushes(norm)
	if surveyed {
		s.describeErrors(norm, invertible)
	}
	s.warn(o, surveyed)

	if invertible {
		dense.Scale(r.stiffness.Data, 1/unit)
		r.Stiffness = r.stiffness.Gonum(&r.views[1])
	}
	dense.Scale(a.Data, unit)
	r.Compliance = a.Gonum(&r.views[2])
	if data.nuisances > 0 {
		r.offset = dense.Resized(r.offset, n)
		for i := range r.offset {
			r.offset[i] = data.meanB[i] - dense.Dot(a.Row(i), data.meanX)
		}
		r.Offset = r.offset
	}
	if s.options.Factors {
		f := &s.factors
		dense.Scale(f.f.Data, math.Sqrt(unit))
		dense.Scale(f.n.Data, unit)
		r.work.Copy(&d.kept)
		r.factors = Factors{F: f.f.Gonum(&r.views[3]), N: f.n.Gonum(&r.views[4]), U: r.work.Gonum(&r.views[5])}
		r.Factors = &r.factors
	}
	lengths(s.options.Lengths).restore(&r.Result)
	if len(data.slopes) > 0 {
		r.drift = data.drift(r.drift, r.Compliance)
		r.Drift = r.drift
	}
	return &r.Result
}

// describeErrors adds every standard error. It needs A, whose norm is given, and
// its inverse still in the solver's units.
func (s *Solver) describeErrors(norm float64, invertible bool) {
	r := &s.report
	e := &r.errors
	unit := s.data.unit()
	e.prepare(&s.noise, &s.directions, s.fit.squares, s.options.Symmetric)
	for j := range r.Pushed {
		push := &r.Pushed[j]
		push.ComplianceError = e.ofPush(j) * unit
		push.StiffnessError = push.ComplianceError * push.Stiffness * push.Stiffness
	}
	if !e.findCompliance(norm) {
		return
	}
	dense.Scale(e.compliance.Data, unit)
	r.StandardError = e.compliance.Gonum(&r.views[0])
	if invertible {
		e.findStiffness(&r.stiffness.Matrix)
		dense.Scale(e.stiffness.Data, 1/unit)
		r.StiffnessError = e.stiffness.Gonum(&r.views[7])
	}
}

func (r *report) describeDirections(data *data, d *directions) {
	if data.axes() > maxRigAxes {
		r.directions.Copy(&d.kept)
	} else {
		if d.u.Rows < d.u.Cols {
			d.u.CompleteBasis() // which standardErrors.symmetricVariance needs too
		}
		r.directions.Copy(&d.u)
	}
	r.Directions = r.directions.Gonum(&r.views[6])

	r.Excitation = zeros(r.Excitation, r.directions.Rows)
	toForce := data.forceUnit()
	for i := range r.Excitation {
		if i < len(d.sigma) && d.sigma[i] > roundingFloor {
			r.Excitation[i] = d.sigma[i] * toForce
		}
		// A direction's sign is arbitrary. Fixing it keeps a plot from jumping.
		row := r.directions.Row(i)
		largest := 0.0
		for _, v := range row {
			if math.Abs(v) > math.Abs(largest) {
				largest = v
			}
		}
		if largest < 0 {
			for j, v := range row {
				row[j] = 0 - v // not −v, which would turn 0 into −0
			}
		}
	}
}
