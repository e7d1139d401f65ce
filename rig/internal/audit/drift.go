package audit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/pliant/estimator"
	"example.com/pliant/internal/readable"
)

// tryDrift adds a term in time.
func (q *inquiry) tryDrift() {
	if q.sweep || q.options.FitDrift {
		return
	}
	time := q.timeTerm()
	f := q.solve(q.current.with(time))
	if q.bestReduction(f) < minReduction || q.displaces(f) {
		return
	}
	span := time.values[len(time.values)-1]
	q.propose(explanation{
		code: estimator.Drift, fit: f, score: q.gain(f),
		describe: func() description {
			axis := q.mostImproved(f)
			rate := f.termResponse[axis][len(f.terms)-1]
			return description{
				seen: fmt.Sprintf("the zero moves steadily, by %s of displacement on %s over these samples, "+
					"as when a sensor warms up or the specimen creeps",
					q.options.difference(q.axes+axis, rate*span), q.options.Axes[axis]),
				advice: q.options.set("offset", "drift"),
			}
		},
	})
}

// timed reports whether the records have times that run forwards.
func (q *inquiry) timed() bool {
	for k := 1; k < len(q.records); k++ {
		if q.records[k].seconds < q.records[k-1].seconds {
			return false
		}
	}
	return q.records[len(q.records)-1].seconds > q.records[0].seconds
}

// timeTerm returns the time since the first record: in s if the records have
// times, and else in samples.
func (q *inquiry) timeTerm() term {
	time, timed, first := q.column(), q.timed(), &q.records[0]
	for k := range q.records {
		time[k] = float64(q.records[k].index - first.index)
		if timed {
			time[k] = q.records[k].seconds - first.seconds
		}
	}
	q.spend(10)
	return term{values: time, least: 0.002}
}

// moment says when a record was taken, in words that follow a verb.
func (q *inquiry) moment(k int) string {
	r, newest := &q.records[k], &q.records[len(q.records)-1]
	about := ""
	if k > 0 && r.index-q.records[k-1].index > 1 {
		about = "about "
	}
	switch {
	case !q.options.Flags && q.timed():
		return fmt.Sprintf("about %s s ago", readable.Number(newest.seconds-r.seconds, 2))
	case q.timed():
		return fmt.Sprintf("at %ssample %d, %s s after the first", about, r.index+1, readable.Number(r.seconds, 3))
	default:
		return fmt.Sprintf("at %ssample %d", about, r.index+1)
	}
}

// isSweep reports whether the specimen was loaded just once, as in a tensile
// test. Load and time are then one variable, and whatever seems to depend on the
// time is better put down to the load.
func (q *inquiry) isSweep() bool {
	f := q.current
	strongest := floats.MaxIdx(f.variance)
	travel := q.column()
	for i, component := range q.directions[strongest] {
		floats.AddScaled(travel, component, f.displacements[i])
	}
	switch max(legs(f.pushes[strongest], f.weight), legs(travel, f.weight)) {
	case 0, 1:
		return true
	case 2:
		// A specimen that breaks is unloaded once, while the machine travels on.
		return isOneWay(f) && math.Abs(stat.Correlation(q.timeTerm().values, travel, f.weight)) > 0.9
	default:
		return false
	}
}

// isOneWay reports whether nearly all of the force is along one direction.
func isOneWay(f *fit) bool { return floats.Max(f.variance) > 0.999*floats.Sum(f.variance) }

// legs counts how often a column crosses the middle third of its range.
func legs(c, weight column) (count int) {
	low, high := extent(c, weight)
	third := (high - low) / 3
	last := 0
	for k, value := range c {
		side := last
		if weight[k] > 0 && value <= low+third {
			side = -1
		} else if weight[k] > 0 && value >= high-third {
			side = 1
		}
		if side == -last && side != 0 {
			count++
		}
		last = side
	}
	return count
}

// mostImproved returns the axis on which the explanation that gave f removed most of the misfit.
func (q *inquiry) mostImproved(f *fit) int {
	improvement := make([]float64, q.axes)
	for i, misfit := range f.misfit {
		improvement[i] = (q.current.misfit[i] + q.floor[i]) / (misfit + q.floor[i])
	}
	return floats.MaxIdx(improvement)
}
