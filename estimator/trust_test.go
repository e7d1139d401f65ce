package estimator_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
)

// slowLoading returns forces that swing a few times, at most, in 1,000 samples.
func slowLoading(random *rand.Rand, n, m int) *mat.Dense {
	x := mat.NewDense(n, m, nil)
	for i := range n {
		period, phase := 900/(1+0.7*float64(i)), 2*math.Pi*random.Float64()
		for j := range m {
			x.Set(i, j, math.Sin(2*math.Pi*float64(j)/period+phase))
		}
	}
	return product(rotation(random, n), x)
}

// autoregressive returns AR(1) noise whose level grows from axis to axis.
func autoregressive(random *rand.Rand, n, m int, correlation float64) *mat.Dense {
	noise := gaussian(random, n, m)
	for i := range n {
		row := noise.RawRowView(i)
		for j := 1; j < m; j++ {
			row[j] = correlation*row[j-1] + math.Sqrt(1-correlation*correlation)*row[j]
		}
		for j := range row {
			row[j] *= float64(1 + i)
		}
	}
	return noise
}

func TestStandardErrorsCoverTheTruth(t *testing.T) {
	for _, c := range []struct {
		n, m        int
		slow        bool
		correlation float64
		options     estimator.Options
	}{
		{n: 3, m: 1000},
		{n: 3, m: 1000, slow: true},
		{n: 3, m: 20},
		{n: 6, m: 200, options: estimator.Options{FitOffset: true}},
		{n: 3, m: 200, options: estimator.Options{Symmetric: true}},
		{n: 3, m: 1000, correlation: 0.9},
		{n: 3, m: 1000, slow: true, correlation: 0.9},
		{n: 6, m: 1000, slow: true, correlation: 0.9},
		{n: 3, m: 300, slow: true, correlation: 0.9},
		{n: 3, m: 1000, slow: true, correlation: 0.9, options: estimator.Options{FitOffset: true}},
		{n: 3, m: 1000, slow: true, correlation: 0.9, options: estimator.Options{Symmetric: true}},
	} {
		name := fmt.Sprintf("n=%d,m=%d,slow=%t,ρ=%g,offset=%t,symmetric=%t", c.n, c.m, c.slow, c.correlation, c.options.FitOffset, c.options.Symmetric)
		t.Run(name, func(t *testing.T) {
			const trials = 400
			random, covered := seeded(1), 0
			for range trials {
				a, x := specimen(random, c.n, 1), forces(random, c.n, c.m, c.n, 5)
				if c.options.Symmetric {
					a = plus(a, 1, a.T())
				}
				if c.slow {
					x = slowLoading(random, c.n, c.m)
				}
				result := solve(t, x, plus(product(a, x), 1e-3, autoregressive(random, c.n, c.m, c.correlation)), c.options)
				for i, miss := range plus(result.Compliance, -1, a).RawMatrix().Data {
					if math.Abs(miss) <= 1.96*result.StandardError.At(i/c.n, i%c.n) {
						covered++
					}
				}
			}
			coverage, least := float64(covered)/float64(trials*c.n*c.n), 0.92
			if c.correlation > 0 {
				least = 0.88
			}
			t.Logf("coverage %.1f %%", 100*coverage)
			if coverage < least || coverage > 0.98 {
				t.Errorf("coverage is %.3f, want %.2f to 0.98", coverage, least)
			}
		})
	}
}

func TestStreamedStandardErrorsEqualBatchOnes(t *testing.T) {
	random := seeded(1)
	x := slowLoading(random, 3, 1500)
	b := plus(product(specimen(random, 3, 1), x), 1e-2, autoregressive(random, 3, 1500, 0.9))
	b.Set(0, 499, 8388607) // the last sample to leave
	for _, options := range []estimator.Options{{}, {FitOffset: true}, {Symmetric: true}} {
		streamed := newStream(t, 3, 1000, options).feed(x, b)
		batch := solve(t, x.Slice(0, 3, 500, 1500), b.Slice(0, 3, 500, 1500), options)
		wantClose(t, "the standard errors", streamed.StandardError, batch.StandardError, 1e-8)
	}
}

func TestOnlyMeasuredEntriesHaveStandardErrors(t *testing.T) {
	random := seeded(1)
	a, x := specimen(random, 3, 1), gaussian(random, 3, 100)
	clear(x.RawRowView(1))
	noise := scaled(0.01, gaussian(random, 3, 100))
	result := solve(t, x, plus(product(a, x), 1, noise), estimator.Options{})
	for i, se := range result.StandardError.RawMatrix().Data {
		if math.IsNaN(se) != (i%3 == 1) || se > 0.002 {
			t.Errorf("entry %d has the standard error %g", i, se)
		}
	}
	if result.Stiffness != nil {
		t.Error("a partial estimate has a stiffness")
	}

	oblique := product(rotation(random, 3), x)
	if solve(t, oblique, plus(product(a, oblique), 1, noise), estimator.Options{}).StandardError != nil {
		t.Error("no axis was pushed alone, yet there are standard errors")
	}
	if square := gaussian(random, 3, 3); solve(t, square, product(a, square), estimator.Options{}).StandardError != nil {
		t.Error("no sample was left over, yet there are standard errors")
	}
}

func TestStiffness(t *testing.T) {
	random := seeded(1)
	a, x := scaled(1e-6, specimen(random, 6, 0.01)), gaussian(random, 6, 30)
	var want mat.Dense
	if err := want.Inverse(a); err != nil {
		t.Fatal(err)
	}
	wantClose(t, "the stiffness", solve(t, x, product(a, x), estimator.Options{}).Stiffness, &want, 1e-11)

	rigid := mat.NewDiagDense(6, []float64{1, 1, 1, 1, 1, 1e-10})
	if solve(t, x, product(rigid, x), estimator.Options{}).Stiffness != nil {
		t.Error("a nearly singular compliance was inverted")
	}
}

// healthy returns three axes of a passive specimen, with 1 % noise on both sensors.
func healthy(seed, m int) (x, b *mat.Dense) {
	random := seeded(seed)
	x = forces(random, 3, m, 3, 3)
	b = product(specimen(random, 3, 0.5), x)
	return plus(x, 0.01, gaussian(random, 3, m)), plus(b, 0.01, gaussian(random, 3, m))
}

func TestFaultsRaiseWarnings(t *testing.T) {
	x, b := healthy(1, 500)
	random := seeded(2)
	diagonal := func(d ...float64) mat.Matrix { return mat.NewDiagDense(3, d) }
	shifted := func(m *mat.Dense, axis int, by float64) *mat.Dense {
		shift := mat.NewDense(3, 500, nil)
		shift.SetRow(axis, slices.Repeat([]float64{by}, 500))
		return plus(m, 1, shift)
	}
	noisy := func(m *mat.Dense) *mat.Dense { return plus(m, 0.01, gaussian(random, 3, 500)) }
	a, line, plane := specimen(random, 3, 1), forces(random, 3, 500, 1, 1), forces(random, 3, 500, 2, 1)
	slow := slowLoading(random, 3, 520)
	lagging := product(a, slow.Slice(0, 3, 0, 500))
	swap := mat.NewDense(3, 3, []float64{0, 1, 0, 1, 0, 0, 0, 0, 1})

	for _, c := range []struct {
		name string
		x, b mat.Matrix
		code estimator.Code
		says string
	}{
		{"all signs", scaled(-1, x), b, estimator.ForceSignReversed, "every direction"},
		{"one sign", product(diagonal(1, -1, 1), x), b, estimator.ForceSignReversed, "on axis y"},
		{"sign of one oblique push", scaled(-1, line), noisy(product(a, line)), estimator.ForceSignReversed, "every direction"},
		{"sign, with hysteresis", scaled(-1, slow.Slice(0, 3, 2, 502)), lagging, estimator.ForceSignReversed, "every direction"},
		{"swapped axes", product(swap, x), b, estimator.NotPassive, "same order"},
		{"noise kept as a direction", noisy(plane), noisy(product(a, plane)), estimator.WeakExcitation, "noise_floor to about 0.019"},
		{"the same, with exact displacements", noisy(plane), product(a, plane), estimator.WeakExcitation, "noise_floor"},
		{"displacement offset", x, shifted(b, 2, 0.05), estimator.OffsetNotFitted, "on axis z is about 0.05"},
		{"force bias", shifted(x, 0, 0.1), b, estimator.OffsetNotFitted, "offset to fit"},
		{"unrelated sensors", x, gaussian(random, 3, 500), estimator.PoorFit, "misses"},
		{"five samples", x.Slice(0, 3, 0, 5), b.Slice(0, 3, 0, 5), estimator.FewSamples, "at least 13"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, m := c.x.Dims()
			streamed := newStream(t, 3, m, estimator.Options{}).feed(mat.DenseCopyOf(c.x), mat.DenseCopyOf(c.b))
			for _, result := range []*estimator.Result{solve(t, c.x, c.b, estimator.Options{}), streamed} {
				var messages []string
				for _, warning := range result.Warnings {
					if warning.Code == c.code {
						messages = append(messages, warning.Message([]string{"x", "y", "z"}))
					}
				}
				if len(messages) != 1 || !strings.Contains(messages[0], c.says) {
					t.Errorf("got %q among %v, want one that says %q", messages, result.Warnings, c.says)
				}
			}
		})
	}
}

func TestHealthyDataRaiseNoWarning(t *testing.T) {
	for seed := range 10 {
		random := seeded(seed)
		a, slow, plane := specimen(random, 3, 0.5), slowLoading(random, 3, 2000), forces(random, 3, 2000, 2, 2)
		noisy := func(m *mat.Dense) *mat.Dense { return plus(m, 0.01, gaussian(random, 3, 2000)) }
		x, b := healthy(seed, 2000)
		rigid := mat.NewDiagDense(3, []float64{1, 0, 2})
		for name, c := range map[string]struct {
			x, b    *mat.Dense
			from    int
			options estimator.Options
		}{
			"white noise":      {x, b, 13, estimator.Options{}},
			"offset fitted":    {x, b, 14, estimator.Options{FitOffset: true}},
			"no noise":         {x, product(rigid, x), 13, estimator.Options{}},
			"a rigid axis":     {x, noisy(product(rigid, x)), 50, estimator.Options{}},
			"two directions":   {noisy(plane), noisy(product(a, plane)), 13, estimator.Options{NoiseFloor: 0.03}},
			"correlated noise": {slow, plus(product(a, slow), 0.01, autoregressive(random, 3, 2000, 0.9)), 1000, estimator.Options{}},
		} {
			s := newStream(t, 3, 1000, c.options)
			for j := range 2000 {
				result := s.update(mat.Col(nil, j, c.x), mat.Col(nil, j, c.b))
				if j+1 >= c.from && len(result.Warnings) > 0 {
					t.Errorf("seed %d, %s, sample %d: %s", seed, name, j+1, result.Warnings[0].Message(nil))
					break
				}
			}
		}
	}
}
