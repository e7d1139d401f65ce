package completion

import (
	"math"
	"testing"
)

func TestCubicRootSolvesItsEquationAtEveryScale(t *testing.T) {
	for exponent := -30; exponent <= 30; exponent++ {
		p := math.Pow(10, float64(exponent))
		alpha := cubicRoot(p)
		if residual := alpha*alpha*alpha + p*alpha - p; !(math.Abs(residual) <= 1e-14*p) {
			t.Errorf("p = %g: α = %v leaves %g, want 0", p, alpha, residual)
		}
	}
}
