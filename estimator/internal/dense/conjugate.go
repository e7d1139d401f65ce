package dense

// Operator is a symmetric positive definite linear map on matrices.
type Operator interface {
	// Apply sets dst to the image of x.
	Apply(dst, x *Matrix)
}

// ConjugateGradient solves op(X) = B for an operator too large to write out.
type ConjugateGradient struct {
	// Residual is B on entry to Solve and B − op(X) after it.
	Residual Matrix
	// Diagonal approximates the operator's diagonal. The caller sets it.
	Diagonal Matrix
	// X is the solution.
	X Matrix

	direction, image Matrix
}

// maxConjugateSteps bounds one solve. Its callers are Newton iterations, which
// make progress with a rough step too.
const maxConjugateSteps = 400

// Solve iterates from X = 0 until ‖Residual‖ ≤ tolerance or it runs out of steps.
func (c *ConjugateGradient) Solve(op Operator, tolerance float64, tick Tick) error {
	c.X.Zero(c.Residual.Rows, c.Residual.Cols)
	c.direction.Zero(c.Residual.Rows, c.Residual.Cols)
	residual := c.Residual.Data
	diagonal := c.Diagonal.Data
	direction := c.direction.Data
	previous := 1.0
	for range min(4*len(residual)+4, maxConjugateSteps) {
		if c.Residual.Norm() <= tolerance {
			break
		}
		var energy float64
		for i, r := range residual {
			energy += r * r / diagonal[i]
		}
		keep := energy / previous
		for i, r := range residual {
			direction[i] = r/diagonal[i] + keep*direction[i]
		}
		previous = energy

		op.Apply(&c.image, &c.direction)
		curvature := LongDot(direction, c.image.Data)
		if !(curvature > 0) {
			break
		}
		AddScaled(c.X.Data, energy/curvature, direction)
		AddScaled(residual, -energy/curvature, c.image.Data)
		if err := tick(); err != nil {
			return err
		}
	}
	return nil
}
