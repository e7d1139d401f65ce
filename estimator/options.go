package estimator

import (
	"fmt"
	"math"
	"slices"
)

// Method selects one of the paper's four algorithms.
type Method string

const (
	// MinNorm returns the best fit of least norm. The paper calls it MINGD.
	MinNorm Method = "min-norm"
	// Cardano fits as well as MinNorm, but completes the directions that were
	// not pushed by a closed form, at a slightly larger norm.
	Cardano Method = "cardano"
	// FGM is the fast gradient method on the full problem, for comparison only.
	// It is slow, and what it says of directions not pushed depends on its start.
	FGM Method = "fgm"
	// ANFGM is the method of Baghel, Gillis and Sharma, for comparison only.
	// When X is rank-deficient its answer can be enormous.
	ANFGM Method = "anfgm"
)

// Methods lists every method, the default first.
func Methods() []Method { return []Method{MinNorm, Cardano, FGM, ANFGM} }

// DefaultRankTolerance is what a zero [Options.RankTolerance] stands for.
const DefaultRankTolerance = 1e-8

const (
	defaultEpsilon       = 1e-8
	defaultGradientSteps = 10000
)

// Options adjust the estimate. The zero value is ready to use.
type Options struct {
	// Method is MinNorm if empty.
	Method Method
	// Symmetric also requires A = Aᵀ. The completion is then unique, so
	// MinNorm and Cardano coincide.
	Symmetric bool
	// FitOffset fits B = AX + c instead of B = AX.
	FitOffset bool
	// Lengths, if set, holds 1 for each axis of translation, and for each
	// rotation the characteristic length L at which a torque τ weighs as much as
	// the force τ/L. With S = diag(Lengths), the solver fits Ã to SB and S⁻¹X,
	// and reports A = S⁻¹ÃS⁻¹. The rank, directions, excitation, noise floor,
	// norm, relative error and truncation are then those of the weighted problem.
	Lengths []float64

	// RankTolerance drops each force direction with σ ≤ RankTolerance·σ₁. Zero
	// means DefaultRankTolerance. However small it is, a direction that
	// rounding could have produced (σ ≤ 1e-13‖X‖) is dropped.
	RankTolerance float64
	// NoiseFloor drops each direction whose RMS force, σ/√m, is at most this.
	NoiseFloor float64
	// Epsilon bounds how far ‖AX − B‖²/‖B‖² may exceed its infimum where no
	// matrix attains it, which happens only with Symmetric or ANFGM. Zero means 1e-8.
	Epsilon float64
	// MaxGradientSteps limits the fast gradient method, which is all there is
	// to FGM and ANFGM. It also limits the steps of the others' last resort.
	// Zero means the paper's 10,000.
	MaxGradientSteps int

	// Factors asks for [Result.Factors].
	Factors bool
	// Progress, if set, is called often during a solve, on the caller's goroutine.
	Progress func(Progress)
}

// Progress describes a solve that is under way.
type Progress struct {
	// Stage names the current step, for people. Its wording may change.
	Stage string
	// Steps counts the units of work done in this stage.
	Steps int
}

func (o Options) validate() error {
	switch {
	case o.Method != "" && !slices.Contains(Methods(), o.Method):
		return fmt.Errorf("unknown method %q; choose one of %v", o.Method, Methods())
	case !(o.RankTolerance >= 0 && o.RankTolerance < 1):
		return fmt.Errorf("rank tolerance is %v; it must be at least 0 and below 1", o.RankTolerance)
	case !(o.NoiseFloor >= 0) || math.IsInf(o.NoiseFloor, 0):
		return fmt.Errorf("noise floor is %v; it must be finite and at least 0", o.NoiseFloor)
	case o.Epsilon != 0 && !(o.Epsilon >= 1e-30 && o.Epsilon < 1):
		return fmt.Errorf("epsilon is %v; it must be at least 1e-30 and below 1", o.Epsilon)
	case o.MaxGradientSteps < 0:
		return fmt.Errorf("the limit on gradient steps is %d; it must be at least 0", o.MaxGradientSteps)
	}
	return lengths(o.Lengths).validate()
}
