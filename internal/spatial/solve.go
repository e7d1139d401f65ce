package spatial

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// SolveWhereDetermined solves the normal equations of a fit for one or more vectors.
// Along an eigenvector whose eigenvalue is below floor, the data leave the solution
// open, and it is zero. The least eigenvalue is returned too.
func SolveWhereDetermined(normal mat.Symmetric, right []float64, floor float64) (solution []float64, weakest float64) {
	solution = make([]float64, len(right))
	var eigen mat.EigenSym
	if !eigen.Factorize(normal, true) {
		return solution, 0
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for i, value := range values {
		if value >= floor {
			direction := mat.Col(nil, i, &vectors)
			floats.AddScaled(solution, floats.Dot(direction, right)/value, direction)
		}
	}
	return solution, values[0]
}
