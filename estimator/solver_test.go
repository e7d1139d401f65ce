package estimator_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func TestBadMatricesAreErrors(t *testing.T) {
	good := mat.NewDense(2, 2, []float64{1, 0, 0, 1})
	holding := func(v float64) *mat.Dense { return mat.NewDense(2, 2, []float64{1, 0, v, 1}) }
	for _, c := range []struct {
		x, b mat.Matrix
		want string
	}{
		{nil, good, "X is nil"},
		{good, (*mat.Dense)(nil), "B is nil"},
		{&mat.Dense{}, good, "X is empty"},
		{good, mat.NewDense(2, 3, nil), "X is 2×2 and B is 2×3"},
		{holding(math.NaN()), good, "X has NaN in row 2, column 1"},
		{good, holding(math.Inf(-1)).T(), "B has -Inf in row 1, column 2"},
		{holding(1e200), good, "at most 1e100"},
	} {
		_, err := estimator.Solve(t.Context(), c.x, c.b, estimator.Options{})
		wantError(t, err, c.want)
	}
}

func TestBadOptionsAreErrors(t *testing.T) {
	for want, options := range map[string]estimator.Options{
		`unknown method "newton"`: {Method: "newton"},
		"rank tolerance is 1":     {RankTolerance: 1},
		"rank tolerance is NaN":   {RankTolerance: math.NaN()},
		"noise floor is -1":       {NoiseFloor: -1},
		"noise floor is +Inf":     {NoiseFloor: math.Inf(1)},
		"epsilon is -1":           {Epsilon: -1},
	} {
		_, err := estimator.NewSolver(options)
		wantError(t, err, want)
	}
}

func TestBadSummariesAreErrors(t *testing.T) {
	var one, two estimator.Summary
	solver := newStream(t, 1, 1, estimator.Options{}).solver
	_, err := solver.Solve(t.Context(), &one)
	wantError(t, err, "no samples")
	_, err = solver.Solve(t.Context(), nil)
	wantError(t, err, "no samples")
	_, err = new(estimator.Solver).Solve(t.Context(), &one)
	wantError(t, err, "NewSolver")

	if err := errors.Join(one.Append([]float64{2}, []float64{6}), two.Append([]float64{1, 2}, []float64{3, 4})); err != nil {
		t.Fatal(err)
	}
	wantError(t, one.Append(nil, nil), "at least one")
	wantError(t, one.Append([]float64{1, 2}, []float64{3, 4}), "has 2 axes")
	wantError(t, one.Prepend([]float64{1}, []float64{math.NaN()}), "displacement 1 is NaN")
	wantError(t, one.Extend(&two), "1 axes by one of 2")
	wantError(t, one.Extend(&one), "itself")

	// Nothing was lost, and one solver serves any number of axes.
	for _, summary := range []*estimator.Summary{&two, &one} {
		result, err := solver.Solve(t.Context(), summary)
		if err != nil || result.Samples != 1 || result.RelativeError > 1e-15 {
			t.Errorf("got %+v, %v", result, err)
		}
	}
}

func TestInputsAreLeftAlone(t *testing.T) {
	for _, n := range []int{3, 70} {
		x, b := synthetic(n, 80, 2)
		x0, b0 := mat.DenseCopyOf(x), mat.DenseCopyOf(b)
		solve(t, x, b, estimator.Options{})
		solve(t, x, b, estimator.Options{FitOffset: true})
		wantClose(t, "X", x, x0, 0)
		wantClose(t, "B", b, b0, 0)
	}
}

func TestEveryMethodCopesWithZeros(t *testing.T) {
	for _, n := range []int{1, 3, 10, 70} {
		some, none := gaussian(seeded(n), n, 5), mat.NewDense(n, 5, nil)
		for _, method := range estimator.Methods() {
			for _, pair := range [][2]*mat.Dense{{none, none}, {some, none}, {none, some}, {scaled(1e-200, some), some}} {
				result := solve(t, pair[0], pair[1], estimator.Options{Method: method, Factors: true})
				if norm(result.Compliance) != 0 || !result.Converged || result.Stiffness != nil || math.IsNaN(result.RelativeError) {
					t.Errorf("n=%d, %s: got %+v", n, method, result)
				}
			}
		}
	}
}

func TestOffsetIsRecovered(t *testing.T) {
	random := seeded(1)
	a, x, offset := specimen(random, 3, 0.5), gaussian(random, 3, 50), []float64{0.1, -20, 3}
	x.Apply(func(_, _ int, v float64) float64 { return v + 100 }, x)
	b := product(a, x)
	b.Apply(func(i, _ int, v float64) float64 { return v + offset[i] }, b)
	options := estimator.Options{FitOffset: true}
	for _, result := range []*estimator.Result{solve(t, x, b, options), newStream(t, 3, 50, options).feed(x, b)} {
		wantClose(t, "A", result.Compliance, a, 1e-12)
		wantClose(t, "c", mat.NewVecDense(3, result.Offset), mat.NewVecDense(3, offset), 1e-10)
	}
}

func TestAConstantForceExcitesNothingOnceCentred(t *testing.T) {
	x, b := mat.NewDense(2, 300, nil), gaussian(seeded(1), 2, 300)
	x.Apply(func(i, _ int, _ float64) float64 { return 0.1 + float64(i)/3 }, x)
	options := estimator.Options{FitOffset: true}
	for _, result := range []*estimator.Result{solve(t, x, b, options), newStream(t, 2, 200, options).feed(x, b)} {
		if result.Rank != 0 {
			t.Errorf("rank %d, want 0", result.Rank)
		}
	}
}

func TestLargeProblemsReportTheTrueError(t *testing.T) {
	random := seeded(1)
	x := forces(random, 70, 90, 12, 100)
	exact := product(specimen(random, 70, 0.5), x)
	for _, noise := range []float64{1e-9, 0.1} {
		for _, tolerance := range []float64{1e-8, 0.1} {
			b := plus(exact, noise, gaussian(random, 70, 90))
			result := solve(t, x, b, estimator.Options{RankTolerance: tolerance})
			wantNear(t, "relative error", result.RelativeError, norm(plus(product(result.Compliance, x), -1, b))/norm(b), 1e-6)
		}
	}
}

func TestSolveCanBeCancelled(t *testing.T) {
	x, b := synthetic(30, 40, 12)
	for _, method := range estimator.Methods() {
		calls := 0
		solve(t, x, b, estimator.Options{Method: method, Progress: func(estimator.Progress) { calls++ }})
		for _, stopAt := range []int{1, calls / 2, calls - 1} {
			ctx, cancel := context.WithCancel(t.Context())
			seen := 0
			_, err := estimator.Solve(ctx, x, b, estimator.Options{Method: method, Progress: func(estimator.Progress) {
				if seen++; seen == stopAt {
					cancel()
				}
			}})
			cancel()
			if !errors.Is(err, context.Canceled) || seen != stopAt {
				t.Errorf("%s: cancelled at step %d of %d, ended at %d with %v", method, stopAt, calls, seen, err)
			}
		}
	}
}

func TestRankDoesNotFlickerAtTheNoiseFloor(t *testing.T) {
	const floor = 0.01
	random, options := seeded(1), estimator.Options{NoiseFloor: floor}
	s := newStream(t, 2, 200, options)
	// run counts the changes of rank, in the stream and in fresh solves.
	run := func(level float64) (rank, changes, freshChanges int) {
		var freshRank int
		for i := range 2000 {
			force := []float64{random.NormFloat64(), level * random.NormFloat64()}
			next := s.update(force, force).Rank
			x, b := s.window.Matrices()
			fresh := solve(t, x, b, options).Rank
			if i > 200 && next != rank {
				changes++
			}
			if i > 200 && fresh != freshRank {
				freshChanges++
			}
			rank, freshRank = next, fresh
		}
		return rank, changes, freshChanges
	}
	if rank, changes, fresh := run(floor); rank != 1 || changes > 1 || fresh < 10 {
		t.Errorf("at the floor: rank %d after %d changes, against %d without hysteresis", rank, changes, fresh)
	}
	if rank, _, _ := run(1.6 * floor); rank != 2 {
		t.Error("a direction well above the floor did not come back")
	}
	if rank, changes, _ := run(1.25 * floor); rank != 2 || changes > 0 {
		t.Errorf("at the upper threshold: rank %d after %d changes", rank, changes)
	}
	if rank, _, _ := run(0.8 * floor); rank != 1 {
		t.Error("a direction below the floor was kept")
	}
}
