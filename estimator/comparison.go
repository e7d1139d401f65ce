package estimator

import (
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator/internal/dense"
	"example.com/pliant/estimator/internal/published"
)

// comparisonTolerance is the distance from the optimum up to which FGM and ANFGM
// have converged. Their own rule, that the steps have become short, can be met
// far from it.
const comparisonTolerance = 1e-3

// compare runs FGM or ANFGM, and grades it against the exact answer to the
// reduced problem, which s.reduced holds on entry.
func (s *Solver) compare() (outcome, error) {
	p := &s.reduced
	kept := &s.directions.kept
	if kept.Rows == 0 {
		return s.complete()
	}
	// Row j of the optimum is the response to uⱼ: least squares, but for the
	// change that the constraint makes among the directions kept.
	var change, optimum dense.Matrix
	p.change(&change)
	optimum.TMul(&change, kept)
	dense.AddScaled(optimum.Data, 1, p.response.Data)

	if err := s.monitor.begin("running the fast gradient method"); err != nil {
		return outcome{}, err
	}
	run := s.runFGM
	if s.options.Method == ANFGM {
		run = s.runANFGM
	}
	result, err := run()
	if err != nil {
		return result, err
	}

	var distance dense.Matrix
	distance.MulT(kept, &s.factors.a)
	dense.AddScaled(distance.Data, -1, optimum.Data)
	result.optimality = 0
	result.tolerance = comparisonTolerance
	if size := p.response.Norm(); size > 0 {
		result.optimality = distance.Norm() / size
	}
	return result, nil
}

func (s *Solver) runFGM() (outcome, error) {
	f := &s.factors
	kept := &s.directions.kept
	var skew dense.Matrix
	steps, err := s.fastGradient(&f.f, &skew, kept, &s.reduced.response)
	if err != nil {
		return outcome{}, err
	}

	// Every gradient ends in U, so the skew part S has the form NᵀU − UᵀN
	// too, with Nᵀ = (I − UᵀU/2)·S·Uᵀ.
	var inner dense.Matrix
	f.n.MulT(kept, &skew)
	inner.MulT(&f.n, kept)
	f.work.Mul(&inner, kept)
	dense.AddScaled(f.n.Data, -0.5, f.work.Data)
	f.assemble(kept)
	return outcome{iterations: steps, symmetricRank: f.f.Rows}, nil
}

func (s *Solver) runANFGM() (outcome, error) {
	p := &s.reduced
	var axes, response dense.Matrix
	axes.Identity(s.directions.rank)
	response.MulT(&p.response, &s.directions.kept)
	steps, err := s.fastGradient(&p.root, &p.skew, &axes, &response)
	if err != nil {
		return outcome{}, err
	}
	result, err := s.complete()
	result.iterations = steps
	return result, err
}

// fastGradient solves the problem whose force directions and least-squares
// responses are the rows of u and response. It returns the answer as a root of
// its symmetric part, and its skew part.
func (s *Solver) fastGradient(root, skew, u, response *dense.Matrix) (steps int, err error) {
	squares := s.directions.svd.Squares[:u.Rows]
	var weighted, gram, cross dense.Matrix
	weighted.Copy(u)
	for j, square := range squares {
		dense.Scale(weighted.Row(j), square)
	}
	gram.TMul(u, &weighted)
	cross.TMul(response, &weighted)
	problem := published.Problem{
		Gram: gram.Gonum(new(mat.Dense)), Cross: cross.Gonum(new(mat.Dense)),
		Largest: squares[0], Symmetric: s.options.Symmetric, MaxSteps: s.options.MaxGradientSteps,
	}
	if u.Rows == u.Cols {
		problem.Smallest = squares[u.Rows-1]
	}
	var a *mat.Dense
	if s.options.Method == FGM {
		a = problem.DiagonalStart()
	} else if a, err = problem.BlockStart(s.tick); err != nil {
		return 0, err
	}
	if steps, err = problem.FastGradient(a, s.tick); err != nil {
		return steps, err
	}

	var symmetric dense.Matrix
	skew.CopyGonum(a)
	symmetric.Copy(skew)
	symmetric.AddTranspose()
	dense.Scale(symmetric.Data, 0.5)
	floor := 1e-13 * max(skew.Norm(), 1)
	dense.AddScaled(skew.Data, -1, symmetric.Data)
	if s.options.Symmetric {
		clear(skew.Data)
	}
	var eigen dense.Eigen
	if err := eigen.Factorize(&symmetric); err != nil {
		return steps, err
	}
	eigen.Root(root, eigen.CountUpTo(floor), symmetric.Rows)
	return steps, nil
}
