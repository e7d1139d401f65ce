package audit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/estimator"
)

const (
	// maxCauses is the number of explanations that one inquiry may adopt.
	maxCauses = 4
	// minFreedom is the number of spare records that an explanation must leave.
	minFreedom = 4
	// minReduction is the factor by which it must cut the misfit of some axis.
	minReduction = 1.3
	// resolution is the relative residual below which a fit counts as perfect.
	resolution = 1e-4
	// incumbency favours a cause that is already being warned of, so that two
	// rivals that explain alike do not take turns.
	incumbency = 1.25
)

// inquiry is one audit of one selection of the window.
//
// In each round, every rival explanation is fitted to the records. The one that
// removes most of the residual is adopted, and the next round looks at what it
// leaves. The work is cut into short steps, so that a stream can spread it out.
type inquiry struct {
	options *Options
	axes    int
	records []record
	// channels holds the records' forces and then their displacements.
	channels   []column
	directions [][]float64 // of the pushes
	incumbents []estimator.Code

	agenda  []func() // the next step is the last
	scratch *scratch
	work    int // done so far, in operations on one number

	first    *fit      // of the solver's own model, but for the constant
	current  *fit      // with every explanation adopted so far
	floor    []float64 // the misfit of each axis that counts as none
	history  history
	narrowed bool // see dropPhantoms
	best     *explanation
	adopted  []*explanation

	findings []finding
	remarks
}

// remarks are what an inquiry has learnt that bears on the solver's own warnings.
type remarks struct {
	// relativeError is the solver's, for the window that was studied.
	relativeError float64
	// unrelated says that even least squares explains little of some axis that moves far.
	unrelated bool
	// sawBurst says that outliers came in a run, which looked like a change while it lasted.
	sawBurst bool
	// sawSpells says that contact was lost, or a channel stuck, from time to time.
	sawSpells bool

	// The rest hold once the causes found, however minor, are allowed for.
	explained       bool // the fit is good
	passive         bool // no axis moves against its force
	offsetExplained bool // most of the offset is gone
	excited         bool // every direction kept is a measurement, not noise
}

// explanation is a rival's account of the residual.
type explanation struct {
	code estimator.Code
	fit  *fit
	// score is the gain in log-likelihood for each sample, adjusted by how
	// specific the rival's evidence is.
	score float64
	// choices counts what the rival was free to choose, beyond the fit's unknowns.
	choices int
	// axes is where the cause lies. If nil, that is wherever it has its effect.
	axes []int
	// decisive says that it ends the round. A rival could win merely by hiding,
	// or bending to, the few records that it names.
	decisive bool
	// burst says that the records that it sets aside come in runs, with an end to each.
	burst bool
	// describe is called only if the explanation is to be reported.
	describe func() description

	before *fit // what it improves on
}

// newInquiry studies the records along the directions that the solver kept.
func newInquiry(options *Options, records []record, result *estimator.Result, standing []estimator.Code) *inquiry {
	q := &inquiry{options: options, axes: len(options.Axes), records: slices.Clone(records), incumbents: standing}
	q.relativeError = result.RelativeError
	for j := range result.Rank {
		q.directions = append(q.directions, slices.Clone(result.Directions.RawRowView(j)))
	}
	if result.Rank > 0 && len(records) > result.Rank+minFreedom {
		q.then(q.begin)
	}
	return q
}

// then makes these the next steps, in order.
func (q *inquiry) then(steps ...func()) {
	for _, step := range slices.Backward(steps) {
		q.agenda = append(q.agenda, step)
	}
}

func (q *inquiry) done() bool { return len(q.agenda) == 0 }

// step takes the next step, and returns the work that it took.
func (q *inquiry) step() int {
	q.scratch, _ = scratchPool.Get().(*scratch)
	q.scratch.used = 0
	before := q.work
	next := q.agenda[len(q.agenda)-1]
	q.agenda = q.agenda[:len(q.agenda)-1]
	next()
	scratchPool.Put(q.scratch)
	q.scratch = nil
	return q.work - before
}

// spend accounts for so many passes over a column. Each has a cost of its own,
// however short the column is.
func (q *inquiry) spend(passes int) {
	const overhead = 60
	q.work += passes * (len(q.records) + overhead)
}

// begin makes the plain fit.
func (q *inquiry) begin() {
	q.channels = matrix(2*q.axes, len(q.records))
	plain := view{weight: q.column(), displacements: q.channels[q.axes:]}
	for k, r := range q.records {
		plain.weight[k] = r.weight
		for channel, value := range r.values {
			q.channels[channel][k] = value
		}
	}
	q.spend(20 * q.axes)
	q.fitPlain(plain)
}

// fitPlain fits the solver's model along the present directions, and starts the rounds.
func (q *inquiry) fitPlain(plain view) {
	plain.pushes = q.alongDirections(q.channels[:q.axes])
	if q.options.FitDrift {
		plain = plain.with(q.timeTerm())
	}
	q.first = q.solve(plain).keep()
	q.advanceTo(q.first)
	q.unrelated = q.missesAnAxis(q.first)
	if q.findDeadDisplacement() || q.isSteadyLoad() {
		return
	}
	q.then(q.round)
}

// missesAnAxis reports whether f leaves much unexplained on some axis that moves far.
func (q *inquiry) missesAnAxis(f *fit) bool {
	whole := q.displacementVariance(f)
	limit := 0.1
	if q.axes == 1 {
		limit = 0.3 // a single axis cannot be confused with another, so its sign is surer
	}
	for i, displacement := range f.displacements {
		if _, variance := meanOver(displacement, f.weight); variance > 0.05*whole && f.misfit[i] > limit*variance {
			return true
		}
	}
	return false
}

// isSteadyLoad reports whether the solver's estimate rests on the force's mean
// rather than on its variation. With a constant fitted, as every rival has,
// nothing would be left to study.
func (q *inquiry) isSteadyLoad() bool {
	if q.options.FitOffset {
		return false
	}
	return floats.Sum(q.first.variance) < 1e-4*meanSquare(q.first.pushes[0], q.first.weight) &&
		floats.Sum(q.first.misfit) > 0.5*q.displacementVariance(q.first)
}

func (q *inquiry) displacementVariance(f *fit) (sum float64) {
	for _, displacement := range f.displacements {
		_, variance := meanOver(displacement, f.weight)
		sum += variance
	}
	return sum
}

// alongDirections turns columns over the axes into columns over the pushes.
func (q *inquiry) alongDirections(forces []column) []column {
	pushes := make([]column, len(q.directions))
	for j, direction := range q.directions {
		pushes[j] = q.column()
		for i, component := range direction {
			floats.AddScaled(pushes[j], component, forces[i])
		}
		q.spend(q.axes)
	}
	return pushes
}

// advanceTo makes f the fit that the rivals must improve on.
func (q *inquiry) advanceTo(f *fit) {
	q.current = f
	q.floor = make([]float64, q.axes)
	for i, displacement := range f.displacements {
		_, q.floor[i] = meanOver(displacement, f.weight)
	}
	largest := floats.Max(q.floor)
	for i, variance := range q.floor {
		q.floor[i] = square(resolution)*max(variance, 1e-6*largest) + tiny
	}
	q.history = q.classifyHistory()
	q.spend(20 + 4*q.axes)
}

// round lets every rival that has not yet won make its case.
func (q *inquiry) round() {
	rivals := []struct {
		code estimator.Code
		try  func()
	}{
		{estimator.Outliers, q.tryOutliers},
		{estimator.Saturated, q.trySaturated},
		{estimator.Frozen, q.tryFrozen},
		{estimator.LostContact, q.tryLostContact},
		{estimator.TurningBias, q.tryWrist},
		{estimator.Lag, q.tryLag},
		{estimator.Hysteresis, q.tryHysteresis},
		{estimator.Drift, q.tryDrift},
		{estimator.Changed, q.tryChanged},
		{estimator.Nonlinear, q.tryNonlinear},
		{estimator.ForceNoise, q.tryForceNoise},
	}
	q.then(q.adopt)
	for _, rival := range slices.Backward(rivals) {
		// A specimen may change more than once, and gross outliers hide lesser ones.
		repeats := rival.code == estimator.Changed || rival.code == estimator.Outliers
		if repeats || !q.hasAdopted(rival.code) {
			q.then(rival.try)
		}
	}
}

func (q *inquiry) hasAdopted(code estimator.Code) bool {
	return slices.ContainsFunc(q.adopted, func(e *explanation) bool { return e.code == code })
}

// reduction returns the factor by which f cuts the misfit of an axis, allowing
// for what its further unknowns would cut by chance.
func (q *inquiry) reduction(f *fit, axis int) float64 {
	return (q.current.unbiasedMisfit(axis) + q.floor[axis]) / (f.unbiasedMisfit(axis) + q.floor[axis])
}

// bestReduction returns the greatest reduction on any axis.
func (q *inquiry) bestReduction(f *fit) (best float64) {
	for axis := range q.axes {
		best = max(best, q.reduction(f, axis))
	}
	return best
}

// gain returns twice the gain in log-likelihood for each sample that f uses.
// Every axis counts by its own size, so that soft axes do not hide a stiff one.
func (q *inquiry) gain(f *fit) (gain float64) {
	for axis := range q.axes {
		gain += math.Log(q.reduction(f, axis))
	}
	return gain
}

// propose enters an explanation for this round.
func (q *inquiry) propose(e explanation) {
	if slices.Contains(q.incumbents, e.code) {
		e.score *= incumbency
	}
	qualifies := e.fit.freedom() >= minFreedom && q.bestReduction(e.fit) >= minReduction
	if q.best != nil && q.best.decisive && e.code != q.best.code {
		return
	}
	if !qualifies || !(e.score > 0) || (q.best != nil && e.score <= q.best.score) {
		return
	}
	e.fit = e.fit.keep()
	e.before = q.current
	q.best = &e
	q.spend(8 * (3*q.axes + len(e.fit.terms)))
}

// adopt ends a round.
func (q *inquiry) adopt() {
	winner := q.best
	q.best = nil
	if winner == nil {
		q.then(q.conclude)
		return
	}
	q.adopted = append(q.adopted, winner)
	q.sawBurst = (q.sawBurst || winner.burst) && !q.hasAdopted(estimator.Changed)
	q.advanceTo(winner.fit)
	// Nothing can be added to a filtered view, or told apart from a curve that was followed only once.
	// Nor is anything else worth saying of a wrench in the wrong axes.
	isLast := winner.code == estimator.ForceNoise || winner.code == estimator.FramesDiffer ||
		(winner.code == estimator.Nonlinear && q.history != cycles)
	if isLast || len(q.adopted) == maxCauses {
		q.then(q.conclude)
	} else {
		q.then(q.round)
	}
}

// split returns the current weights in two parts: of the records for which
// aside is false, and of the others.
func (q *inquiry) split(aside func(k int) bool) (kept, removed column) {
	kept = q.column()
	removed = q.column()
	for k, weight := range q.current.weight {
		if weight > 0 && aside(k) {
			removed[k] = weight
		} else {
			kept[k] = weight
		}
	}
	q.spend(10)
	return kept, removed
}
