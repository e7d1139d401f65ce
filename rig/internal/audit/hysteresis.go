package audit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/estimator"
)

// playShares are the amounts of play that are tried, each way, over the range of the force.
var playShares = [...]float64{0.02, 0.04, 0.07, 0.11, 0.16, 0.22}

// tryHysteresis lets the displacement follow the force only once that has taken up
// some play. Friction beside a spring and backlash before it both act so.
func (q *inquiry) tryHysteresis() {
	const noticeable = 0.02
	f := q.current
	isPoor := false
	for axis, displacement := range f.displacements {
		_, variance := meanOver(displacement, f.weight)
		isPoor = isPoor || (f.misfit[axis] > square(noticeable)*variance && q.independence(f, axis) < 0.5)
	}
	// Together with a curve or a lag, the terms could fit nearly anything.
	if q.history == sweep || f.shifted || q.hasAdopted(estimator.Nonlinear) || !isPoor {
		return
	}
	q.then(func() { q.tryPlay(0, 0) })
}

// tryPlay tries one of the playShares, and goes on to the next for as long as that fits better.
func (q *inquiry) tryPlay(index int, lastGain float64) {
	// Under a triangle wave a lag does the same, and it has a cure.
	const preference = 0.75
	terms, axes := q.playTerms(playShares[index])
	f := q.solve(q.current.with(terms...))
	gain := q.gain(f)
	if gain < lastGain {
		return
	}
	if index+1 < len(playShares) {
		q.then(func() { q.tryPlay(index+1, gain) })
	}
	if q.bestReduction(f) < 2 || q.displaces(f) {
		return
	}
	axis := q.mostImproved(f)
	width := 0.0
	if k := slices.Index(axes, axis); k >= 0 {
		low, high := extent(terms[k].values, f.weight)
		width = -(high - low) * f.termResponse[axis][len(q.current.terms)+k]
	}
	if width <= 0 {
		return // the loop runs the wrong way round, and would give out energy
	}
	q.propose(explanation{
		code: estimator.Hysteresis, fit: f, score: preference * gain, choices: 1,
		describe: func() description {
			return description{
				seen: fmt.Sprintf("loading and unloading differ by about %s of displacement on %s, "+
					"as with friction, backlash or a material that absorbs energy", q.options.difference(q.axes+axis, width), q.options.Axes[axis]),
				advice: "look for rubbing or play in the rig; if the loop is the specimen's own, " +
					q.options.accept(estimator.Hysteresis),
			}
		},
	})
}

// playTerms returns the part of the force that is taken up by play, for each axis that is pushed.
func (q *inquiry) playTerms(share float64) (terms []term, axes []int) {
	const leastRange = 0.05
	ranges := make([]float64, q.axes)
	for axis := range ranges {
		low, high := extent(q.channels[axis], q.current.weight)
		ranges[axis] = high - low
	}
	for axis, span := range ranges {
		if span < leastRange*floats.Max(ranges) {
			continue
		}
		taken := q.column()
		for k := range q.records {
			taken[k] = q.records[k].play(axis, share*span)
		}
		q.spend(6 * len(taps))
		terms = append(terms, term{values: taken, least: 0.002})
		axes = append(axes, axis)
	}
	return terms, axes
}

// play follows a channel through the record's past, and returns how much of the given play it has taken up.
func (r *record) play(channel int, limit float64) (taken float64) {
	move := func(by float64) {
		taken += by
		if math.Abs(taken) > limit {
			taken = math.Copysign(limit, taken)
		}
	}
	for tap := len(r.past)/len(r.values) - 1; tap > 0; tap-- {
		move(r.change(tap-1, channel) - r.change(tap, channel))
	}
	if r.has(0) {
		move(-r.change(0, channel))
	}
	return taken
}
