package estimator

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator/internal/dense"
)

// Solve estimates A from the n×m matrices x and b, which hold one sample a
// column, in the order in which they were taken. Any n, m ≥ 1 and any rank will do.
//
// It fails if the options are invalid, if the matrices are empty or differ in
// shape, if a value is not finite or exceeds [MaxValue], or if ctx ends. An
// iteration that falls short is no error: see [Result.Converged].
func Solve(ctx context.Context, x, b mat.Matrix, options Options) (*Result, error) {
	s, err := NewSolver(options)
	if err != nil {
		return nil, err
	}
	if err := s.data.loadMatrices(x, b, options.FitOffset, options.Lengths); err != nil {
		return nil, err
	}
	outcome, err := s.run(ctx, s.directions.findAfresh)
	if err != nil {
		return nil, err
	}
	s.noise.jackknife.divide(&s.data, s.directions.rank, options.FitOffset)
	return s.describe(outcome), nil
}

// Solver estimates A again and again as samples arrive. It starts from its
// previous answer and, for up to 8 axes, stops allocating once it is warm.
// It is not safe for concurrent use.
//
// What it solved before affects its speed but not its answer, with one
// exception. So that the rank does not flicker, a direction that was dropped
// comes back only when it exceeds 1.25 times [Options.NoiseFloor].
type Solver struct {
	options Options
	monitor monitor
	tick    dense.Tick

	data       data
	directions directions
	reduced    reduced
	factors    factors
	fit        fit
	noise      noise
	report     report
}

// NewSolver returns a solver, or an error if the options are invalid.
func NewSolver(options Options) (*Solver, error) {
	if err := options.validate(); err != nil {
		return nil, err
	}
	options.Method = cmp.Or(options.Method, MinNorm)
	options.RankTolerance = cmp.Or(options.RankTolerance, DefaultRankTolerance)
	options.Epsilon = cmp.Or(options.Epsilon, defaultEpsilon)
	options.MaxGradientSteps = cmp.Or(options.MaxGradientSteps, defaultGradientSteps)
	options.Lengths = slices.Clone(options.Lengths)
	s := &Solver{options: options, monitor: monitor{report: options.Progress}}
	s.tick = s.monitor.tick
	s.reduced.projector.MaxSplittingSteps = options.MaxGradientSteps
	s.report.Warnings = make([]Warning, 0, 16)
	return s, nil
}

// Solve estimates A from the samples in summary. It fails if there are none or
// ctx ends. The result belongs to the solver, and the next call overwrites it.
func (s *Solver) Solve(ctx context.Context, summary *Summary) (*Result, error) {
	if s.tick == nil {
		return nil, errors.New("a Solver must come from NewSolver")
	}
	if err := s.data.loadSummary(summary, s.options.FitOffset, s.options.Lengths); err != nil {
		return nil, err
	}
	outcome, err := s.run(ctx, s.directions.follow)
	if err != nil {
		return nil, err
	}
	s.noise.jackknife.follow(summary, s.directions.rank, &s.options)
	return s.describe(outcome), nil
}

// run finds A and its residuals.
func (s *Solver) run(ctx context.Context, decompose func(*data, dense.Tick) error) (outcome, error) {
	s.monitor.ctx = ctx
	if err := s.monitor.begin("finding the force directions"); err != nil {
		return outcome{}, err
	}
	if err := decompose(&s.data, s.tick); err != nil {
		return outcome{}, err
	}
	s.directions.chooseRank(&s.data, &s.options)

	if err := s.monitor.begin("fitting the measured directions"); err != nil {
		return outcome{}, err
	}
	s.reduced.leastSquares(&s.data, &s.directions)
	result, err := s.constrain()
	if err != nil {
		return outcome{}, err
	}
	s.fit.measure(&s.data, &s.directions, &s.reduced, &s.factors.a, result.leastSquares)
	return result, nil
}

// constrain turns least squares into the answer, s.factors.a.
func (s *Solver) constrain() (result outcome, err error) {
	p := &s.reduced
	d := &s.directions
	options := &s.options
	comparison := options.Method == FGM || options.Method == ANFGM
	if d.rank == s.data.axes() && !comparison && !options.Symmetric && !options.Factors {
		// A healthy rig that was pushed in every direction needs nothing more.
		if s.factors.a.TMul(&p.response, &d.kept); clearlyPassive(&s.factors.a, &s.factors.work) {
			return outcome{symmetricRank: d.rank, leastSquares: true}, nil
		}
	}
	if err := p.solve(d, options.Symmetric, s.tick); err != nil {
		return result, err
	}
	if comparison {
		result, err = s.compare()
	} else {
		result, err = s.complete()
	}
	result.constrained = p.projector.Active
	return result, err
}

// clearlyPassive reports whether a + aᵀ is positive definite by a margin that
// rounding cannot account for.
func clearlyPassive(a, work *dense.Matrix) bool {
	work.Copy(a)
	work.AddTranspose()
	margin := 1e-6 * a.Norm()
	for i := range work.Rows {
		work.Set(i, i, work.At(i, i)-margin)
	}
	return dense.FactorDefinite(work)
}

// outcome is a method's account of its own work.
type outcome struct {
	optimality, tolerance float64
	iterations            int
	// symmetricRank is s, or more for an ε-solution or FGM.
	symmetricRank int
	leastSquares  bool // A is plain least squares
	constrained   bool // that would not have been passive
	unattained    bool // A is an ε-solution
}

// monitor connects a running solve to its caller.
type monitor struct {
	ctx      context.Context
	report   func(Progress)
	progress Progress
}

func (m *monitor) begin(stage string) error {
	m.progress = Progress{Stage: stage}
	return m.tick()
}

func (m *monitor) tick() error {
	if m.report != nil {
		m.report(m.progress)
		m.progress.Steps++
	}
	return m.ctx.Err()
}
