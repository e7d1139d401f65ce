package cone

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/pliant/estimator/internal/dense"
)

func carryOn() error { return nil }

// pose returns a random problem with κ = 100 and the given number of negative
// diagonal elements, along with its solution.
func pose(t *testing.T, seed uint64, negative int) (*Projector, []float64) {
	const r = 5
	random := rand.New(rand.NewPCG(seed, 0))
	p := &Projector{MaxSplittingSteps: 1000}
	p.Target.Zero(r, r)
	p.Weight.Resize(r, r)
	for i := range r {
		for j := range r {
			p.Weight.Set(i, j, 1/math.Cosh(float64(i-j)*math.Log(100)/(r-1)))
			p.Target.Set(i, j, 0.05*random.NormFloat64())
		}
		p.Target.Set(i, i, math.Copysign(0.5, float64(i-negative)))
	}
	p.Target.AddTranspose()
	if err := p.Project(0, carryOn); err != nil || p.Optimality > precision || p.Root.Rows != r-negative {
		t.Fatalf("seed %d: rank %d, optimality %g, %v", seed, p.Root.Rows, p.Optimality, err)
	}
	return p, solution(p)
}

func solution(p *Projector) []float64 {
	var solution dense.Matrix
	solution.TMul(&p.Root, &p.Root)
	return solution.Data
}

func TestSplittingAloneFindsNewtonsAnswer(t *testing.T) {
	for seed := range uint64(20) {
		p, want := pose(t, seed, 2)
		p.startSplitting()
		stepsLeft := 200
		for stepsLeft > 0 {
			if err := p.sweepPenalties(&stepsLeft); err != nil {
				t.Fatal(err)
			}
		}
		p.eigen.Root(&p.Root, p.Multiplier.Rows, p.Target.Rows)
		if got := solution(p); !floats.EqualApprox(got, want, 1e-11) || p.Optimality > precision {
			t.Errorf("seed %d: optimality %g; got %v, want %v", seed, p.Optimality, got, want)
		}
	}
}

func TestSplittingHandsOverToNewton(t *testing.T) {
	for seed := range uint64(20) {
		p, _ := pose(t, seed, 2)
		p.Iterations = 0
		err := p.solveBySplitting()
		if err != nil || p.Optimality > precision || p.Iterations > stepsPerPenalty+4 {
			t.Errorf("seed %d: optimality %g after %d steps, %v", seed, p.Optimality, p.Iterations, err)
		}
	}
}

func TestAGuessNeverChangesTheAnswer(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(300) {
		p, want := pose(t, seed, int(seed%4))
		p.Multiplier.Resize(1+random.IntN(2), 5)
		size := math.Pow(10, float64(random.IntN(9)-4))
		for i := range p.Multiplier.Data {
			p.Multiplier.Data[i] = size * random.NormFloat64()
		}
		if err := p.Project(0, carryOn); err != nil || !floats.EqualApprox(solution(p), want, 1e-11) {
			t.Errorf("seed %d: got %v, want %v, %v", seed, solution(p), want, err)
		}
	}
}

func TestAGoodGuessSavesWork(t *testing.T) {
	for negative := 1; negative <= 2; negative++ {
		p, _ := pose(t, 1, negative)
		cold := p.Iterations
		if err := p.Project(0, carryOn); err != nil || p.Iterations > 1 || cold < 2 {
			t.Errorf("%d steps warm, %d cold, %v", p.Iterations, cold, err)
		}
	}
}
