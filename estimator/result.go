package estimator

import "gonum.org/v1/gonum/mat"

// Result is an estimate, and what is known about its quality.
type Result struct {
	// Compliance is A.
	Compliance *mat.Dense
	// Offset is c, or nil unless [Options.FitOffset] is set.
	Offset []float64
	// Drift is d, the rate at which the offset moves, or nil unless the samples
	// have times (see [Summary.AppendAt]). Offset is then that at the last sample.
	Drift []float64
	// Stiffness is A⁻¹. It is nil unless Rank is n and ‖A‖‖A⁻¹‖ ≤ 1e8.
	Stiffness *mat.Dense
	// StandardError holds the standard error of each entry of A, allowing for
	// noise that lasts and for a smooth misfit. An entry that was not measured is NaN.
	// The matrix is nil if none was, if no sample is left
	// over to gauge the noise, and beyond 64 axes (16 with [Options.Symmetric]).
	StandardError *mat.Dense
	// StiffnessError holds the standard error of each entry of Stiffness, to
	// first order. It is nil if Stiffness or StandardError is.
	StiffnessError *mat.Dense
	// Pushed holds the response along each of the Rank directions kept,
	// strongest first. It is measured even where no single entry of A is, as
	// after a push that follows no axis. It is empty beyond 64 axes.
	Pushed []Push

	// Samples is m.
	Samples int
	// Rank is r, the number of force directions kept.
	Rank int
	// SymmetricRank is the rank of A + Aᵀ.
	SymmetricRank int
	// Norm is ‖A‖.
	Norm float64
	// Directions holds the principal force directions, one a row and strongest
	// first. A is measured along the first Rank of them and completed along
	// the rest. Beyond 64 axes only the first Rank are listed (nil for none).
	Directions *mat.Dense
	// Excitation is the RMS force along each direction, σ/√m.
	Excitation []float64
	// RelativeError is ‖AX − B‖/‖B‖ with no direction dropped from X, and with
	// both centred if the offset is fitted. It is 0 if B is.
	RelativeError float64
	// ConstraintActive reports that least squares alone would not have been passive.
	ConstraintActive bool

	// Optimality is the relative residual of the optimality conditions. For
	// FGM and ANFGM it is the relative distance from the optimum, along the
	// directions kept.
	Optimality float64
	// Converged reports that Optimality is at most 1e-9 (1e-3 for FGM and ANFGM).
	Converged bool
	// Iterations counts Newton and gradient steps. A closed form takes none.
	Iterations int

	// Truncation bounds the cost of the directions dropped.
	Truncation Truncation
	// Factors is nil unless [Options.Factors] is set.
	Factors *Factors
	// Warnings lists the reasons to doubt the estimate.
	Warnings []Warning
}

// Push is the response of the specimen along one direction of the load.
type Push struct {
	// Direction is the unit vector u. With [Options.Lengths] it is the load in
	// the caller's units, where [Result.Directions] holds the weighted one.
	Direction []float64
	// Compliance is uᵀAu, the displacement along u per force along u.
	Compliance float64
	// Stiffness is 1/Compliance, or NaN if the compliance is zero.
	Stiffness float64
	// ComplianceError and StiffnessError are their standard errors. They are
	// NaN where the value is, or if no sample is left over to gauge the noise.
	ComplianceError, StiffnessError float64
}

// Truncation compares the problem solved, in which X̃ is X without its dropped
// directions, with the problem on X itself.
type Truncation struct {
	// Residual is γ̃ = ‖AX̃ − B‖.
	Residual float64
	// Dropped is ξ = ‖X − X̃‖. The paper rounds it up to ησ₁√(min(n, m) − r)
	// for a rank tolerance η; its proof holds with this exact value.
	Dropped float64
}

// TruncationBounds brackets γ, the least residual ‖A★X − B‖ that could be had
// with no direction dropped, by the paper's theorem on nearly low-rank X:
//
//	γ̃ − ξ‖A★‖ ≤ γ ≤ γ̃ + ξ‖A‖.
//
// The lower bound holds for every passive A★ with ‖A★‖ ≤ norm. It thus says
// how little a matrix of plausible size could gain from what was dropped.
func (r *Result) TruncationBounds(norm float64) (lower, upper float64) {
	t := r.Truncation
	return max(0, t.Residual-t.Dropped*norm), t.Residual + t.Dropped*r.Norm
}

// Factors holds A in O(nr) numbers, one vector a row:
//
//	A = FᵀF + NᵀU − UᵀN.
//
// The first term is the symmetric part; the rest is the skew part, of rank at
// most 2r. A factor with no rows is nil.
type Factors struct {
	F *mat.Dense // SymmetricRank × n
	N *mat.Dense // Rank × n
	U *mat.Dense // Rank × n, the directions kept
}
