package estimator_test

import (
	"encoding/json"
	"os"
	"testing"

	"example.com/pliant/estimator"
)

// knownCase is a problem whose answer comes from an independent solver.
type knownCase struct {
	Name    string
	Options struct {
		Method        estimator.Method
		Symmetric     bool
		RankTolerance float64 `json:"rank_tolerance"`
		NoiseFloor    float64 `json:"noise_floor"`
		Offset        string
	}
	Tolerance     float64
	Rank          int
	SymmetricRank int `json:"symmetric_rank"`

	Compliance, Force, Displacement [][]float64
}

func (c knownCase) check(t *testing.T, result *estimator.Result) {
	t.Helper()
	wantClose(t, "A", result.Compliance, columns(c.Compliance).T(), c.Tolerance)
	wantPassive(t, result.Compliance)
	if result.Rank != c.Rank || result.SymmetricRank != c.SymmetricRank {
		t.Errorf("ranks are %d and %d, want %d and %d", result.Rank, result.SymmetricRank, c.Rank, c.SymmetricRank)
	}
	if !result.Converged {
		t.Errorf("not converged: optimality %g", result.Optimality)
	}
}

func TestKnownCases(t *testing.T) {
	text, err := os.ReadFile("testdata/solver.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []knownCase
	if err := json.Unmarshal(text, &cases); err != nil || len(cases) != 42 {
		t.Fatalf("read %d cases, want 42: %v", len(cases), err)
	}
	for _, c := range cases {
		x, b := columns(c.Force), columns(c.Displacement)
		n, m := x.Dims()
		options := estimator.Options{
			Method: c.Options.Method, Symmetric: c.Options.Symmetric, FitOffset: c.Options.Offset == "fit",
			RankTolerance: c.Options.RankTolerance, NoiseFloor: c.Options.NoiseFloor,
		}
		t.Run(c.Name+"/one call", func(t *testing.T) {
			c.check(t, solve(t, x, b, options))
		})
		t.Run(c.Name+"/streamed", func(t *testing.T) {
			c.check(t, newStream(t, n, m, options).feed(x, b))
		})
		t.Run(c.Name+"/streamed after other samples", func(t *testing.T) {
			s, random := newStream(t, n, m, options), seeded(1)
			s.feed(scaled(1e3, gaussian(random, n, 70)), gaussian(random, n, 70))
			c.check(t, s.feed(x, b))
		})
	}
}
