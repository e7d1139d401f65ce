package audit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/estimator"
)

// A curve is a family of terms in the load u, which is the force measured from
// where the specimen is unloaded. All its terms have no slope at u = 0, so the
// fit's response is the compliance under light load.
type curve struct {
	terms func(q *inquiry, load []column) []term
	// centred takes the mean force for no load, as suits a biased sensor that swings both ways.
	centred bool
	// preference is lower for a family that could fit more.
	preference float64
}

// tryNonlinear tries the simple curves, and the rich ones if any shows promise.
func (q *inquiry) tryNonlinear() {
	if q.sweep && !isOneWay(q.current) {
		return // along a single arc, any curve is a mix of the pushes
	}
	simple := []curve{
		{terms: radial, preference: 1},
		{terms: signedSquares, preference: 1},
		{terms: squares, preference: 1},
		{terms: radial, centred: true, preference: 0.9},
	}
	rich := []curve{
		{terms: ellipsoidal, preference: 0.95},
		{terms: radialCubic, preference: 0.9},
		{terms: polynomial, preference: 0.85},
		{terms: polynomial, centred: true, preference: 0.8},
	}
	promise := 0.0
	var steps []func()
	for _, c := range simple {
		steps = append(steps, func() { promise = max(promise, q.tryCurve(c)) })
	}
	for _, c := range rich {
		steps = append(steps, func() {
			if promise > 1.15 {
				q.tryCurve(c)
			}
		})
	}
	q.then(steps...)
}

// tryCurve proposes one curve, and returns the factor by which it cuts the misfit.
func (q *inquiry) tryCurve(c curve) float64 {
	f := q.solve(q.current.with(c.terms(q, q.load(q.current, c.centred))...))
	reduction := q.bestReduction(f)
	if reduction < minReduction || (len(f.pushes) > 1 && q.displaces(f)) {
		return reduction
	}
	q.propose(explanation{
		code: estimator.Nonlinear, fit: f, score: c.preference * q.gain(f), choices: 1,
		describe: func() description { return q.describeNonlinear(c.centred) },
	})
	return reduction
}

// load returns the force on each axis, measured from the mean or else from the
// end of its range that is nearest to zero.
func (q *inquiry) load(f *fit, centred bool) []column {
	load := make([]column, q.axes)
	for i := range load {
		load[i] = q.column()
		for j, push := range f.pushes {
			floats.AddScaled(load[i], q.directions[j][i], push)
		}
		low, high := extent(load[i], f.weight)
		origin := min(max(0, low), high)
		if centred {
			origin, _ = meanOver(load[i], f.weight)
		}
		floats.AddConst(-origin, load[i])
		q.spend(8 + len(f.pushes))
	}
	return load
}

// magnitude returns the length of each record's load, with a scale for each axis.
func (q *inquiry) magnitude(load []column, scale func(axis column) float64) column {
	length := q.column()
	for _, axis := range load {
		factor := scale(axis)
		for k, value := range axis {
			length[k] += square(factor * value)
		}
	}
	for k, squared := range length {
		length[k] = math.Sqrt(squared)
	}
	q.spend(4*len(load) + 4)
	return length
}

func unscaled(column) float64 { return 1 }

// products returns a term for each axis that bears a load: its load times a factor.
func (q *inquiry) products(load []column, factor func(axis column) column) (terms []term) {
	for _, axis := range load {
		if meanSquare(axis, q.current.weight) > 1e-6*floats.Max(q.current.variance) {
			terms = append(terms, term{values: floats.MulTo(q.column(), axis, factor(axis)), least: 1e-3})
		}
		q.spend(6)
	}
	return terms
}

// radial is u·‖u‖: a specimen that stiffens or softens as a whole.
func radial(q *inquiry, load []column) []term {
	length := q.magnitude(load, unscaled)
	return q.products(load, func(column) column { return length })
}

// ellipsoidal is like radial, but each axis counts by its own range.
func ellipsoidal(q *inquiry, load []column) []term {
	length := q.magnitude(load, func(axis column) float64 {
		low, high := extent(axis, q.current.weight)
		return 1 / max(-low, high, 0.03*math.Sqrt(floats.Max(q.current.variance)))
	})
	return q.products(load, func(column) column { return length })
}

// radialCubic is u·‖u‖².
func radialCubic(q *inquiry, load []column) []term {
	length := q.magnitude(load, unscaled)
	floats.Mul(length, length)
	return q.products(load, func(column) column { return length })
}

// signedSquares is uⱼ·|uⱼ|: each axis on its own, and alike both ways.
func signedSquares(q *inquiry, load []column) []term {
	return q.products(load, func(axis column) column { return q.magnitude([]column{axis}, unscaled) })
}

// squares is uⱼ²: each axis softer one way than the other.
func squares(q *inquiry, load []column) []term {
	return q.products(load, func(axis column) column { return axis })
}

// polynomial is uⱼ² and uⱼ³.
func polynomial(q *inquiry, load []column) []term {
	cubes := q.products(load, func(axis column) column { return floats.MulTo(q.column(), axis, axis) })
	return slices.Concat(squares(q, load), cubes)
}

// describeNonlinear fits the lightest and the heaviest loads apart, so that its
// figures do not depend on the curve.
func (q *inquiry) describeNonlinear(centred bool) description {
	o := q.options
	advice := "keep to the range of load that you will use"
	if o.Flags {
		advice = "fit the range of load that matters with --force-range LOW,HIGH, or the straight stretch with --linear"
	}
	seen := "the compliance depends on the load"

	f := q.current
	load := q.magnitude(q.load(f, centred), unscaled)
	lightest, heaviest := extent(load, f.weight)
	third := (heaviest - lightest) / 3
	strongest := make([]float64, len(f.pushes))
	strongest[floats.MaxIdx(f.variance)] = 1
	compliance := func(low, high float64) float64 {
		_, weight := q.split(func(k int) bool { return load[k] >= low && load[k] <= high })
		part := q.solve(view{pushes: f.pushes, displacements: f.displacements, weight: weight})
		if part.freedom() < 2 || part.unknowns <= len(f.pushes) {
			return math.NaN()
		}
		return q.complianceAlong(part, strongest)
	}
	light, heavy := compliance(lightest, lightest+third), compliance(heaviest-third, heaviest)
	if finite([]float64{light, heavy}) {
		direction := q.inAxes(strongest)
		seen += fmt.Sprintf(": %s it is %s over the lightest third of the loads, and %s over the heaviest",
			o.direction(direction), o.compliance(direction, light), o.compliance(direction, heavy))
	}
	return description{seen: seen, advice: advice, reference: "its value under light load"}
}
