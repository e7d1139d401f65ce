// Package completion extends a compliance from the directions that were pushed
// to those that were not.
//
// The data fix the symmetric part LLᵀ among the pushed directions and the
// coupling Z from them into the others. Every passive extension of least rank
// has the symmetric part [L; P][L; P]ᵀ for some P, which is all that is left to
// choose. In the paper's terms L = W₁Λ^½ and Y = 2PΛ^½.
//
// The matrices here are the transposes of those in the formulas.
package completion

import (
	"math"

	"example.com/pliant/estimator/internal/dense"
)

// Completer finds P, reusing its storage from one problem to the next.
type Completer struct {
	// P is the result.
	P dense.Matrix
	// Optimality is the relative gradient of the norm that MinNorm left.
	Optimality float64
	// Iterations counts the steps of MinNorm.
	Iterations int

	lambda []float64    // the diagonal of LᵀL
	c      dense.Matrix // ZL
	svd    dense.SVD
	work   dense.Matrix
	newton newton
}

// Prepare states the problem. It rotates root, which is L, until LᵀL is diagonal.
func (c *Completer) Prepare(root, coupling *dense.Matrix, tick dense.Tick) error {
	c.Optimality = 0
	c.Iterations = 0
	if err := c.svd.Orthogonalize(root, &dense.Matrix{Rows: root.Rows}, tick); err != nil {
		return err
	}
	c.lambda = c.svd.Squares
	c.c.Mul(root, coupling)
	return nil
}

// Proportional sets Y = αZW₁. With α = 1 the unpushed directions cause no
// displacement along the pushed ones; with α = 2 the coupling is symmetric.
func (c *Completer) Proportional(alpha float64) {
	c.P.Copy(&c.c)
	for j, lambda := range c.lambda {
		dense.Scale(c.P.Row(j), alpha/(2*lambda))
	}
}

// Cardano sets Y = αZW₁ with the α that gives the least norm.
func (c *Completer) Cardano() {
	c.Proportional(1)
	var linear float64 // ‖ZW₁‖²
	for j, lambda := range c.lambda {
		linear += dense.Dot(c.c.Row(j), c.c.Row(j)) / lambda
	}
	c.work.MulT(&c.P, &c.P)
	quartic := 16 * dense.Dot(c.work.Data, c.work.Data) // ‖ZW₁Λ⁻¹W₁ᵀZᵀ‖²
	dense.Scale(c.P.Data, cubicRoot(8*linear/quartic))
}

// cubicRoot returns the real root of α³ + pα = p for p > 0. Cardano's own form
// of it cancels for large p; this one does not.
func cubicRoot(p float64) float64 {
	if !(p < 1/dense.Epsilon) { // no coupling to speak of
		return 1
	}
	return 2 * math.Sqrt(p/3) * math.Sinh(math.Asinh(1.5*math.Sqrt(3/p))/3)
}
