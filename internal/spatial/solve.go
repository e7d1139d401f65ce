package spatial

import (
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// SolveWhereDetermined solves the 3×3 normal equations of a fit for a vector. Along
// an eigenvector whose eigenvalue is below floor, the data leave the vector open, and
// it is zero. The least eigenvalue is returned too.
func SolveWhereDetermined(normal mat.Symmetric, right r3.Vec, floor float64) (solution r3.Vec, weakest float64) {
	var eigen mat.EigenSym
	if !eigen.Factorize(normal, true) {
		return solution, 0
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for i, value := range values {
		if value >= floor {
			direction := Vec(mat.Col(nil, i, &vectors))
			solution = r3.Add(solution, r3.Scale(r3.Dot(direction, right)/value, direction))
		}
	}
	return solution, values[0]
}
