package acquire

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
)

// rotation is a unit quaternion. Outside this file, an orientation is a rotation
// vector: the axis, times the angle in radians.
type rotation quat.Number

// rotationAt reads the rotation vector that stands at three indices of values.
func rotationAt(values []float64, at []int) rotation {
	return rotation(quat.Exp(quat.Number{Imag: values[at[0]] / 2, Jmag: values[at[1]] / 2, Kmag: values[at[2]] / 2}))
}

// put writes r, as a rotation vector, at three indices of values.
func (r rotation) put(values []float64, at []int) {
	for i, v := range r.vector() {
		values[at[i]] = v
	}
}

// vector goes the short way round, so that q and −q give the same.
func (r rotation) vector() (v [3]float64) {
	sine := math.Sqrt(r.Imag*r.Imag + r.Jmag*r.Jmag + r.Kmag*r.Kmag)
	if sine == 0 {
		return v
	}
	factor := math.Copysign(2*math.Atan2(sine, math.Abs(r.Real))/sine, r.Real)
	return [3]float64{factor * r.Imag, factor * r.Jmag, factor * r.Kmag}
}

// from returns the turn that leads from reference to r. Like a change of
// position, it is given in the fixed frame.
func (r rotation) from(reference rotation) rotation {
	return rotation(quat.Mul(quat.Number(r), quat.Conj(quat.Number(reference))))
}

// then returns r after the given turn.
func (r rotation) then(turn rotation) rotation {
	return rotation(quat.Mul(quat.Number(turn), quat.Number(r)))
}

// towards returns the orientation that lies the given share of the way from r to end.
func (r rotation) towards(end rotation, share float64) rotation {
	v := end.from(r).vector()
	return r.then(rotationAt([]float64{share * v[0], share * v[1], share * v[2]}, []int{0, 1, 2}))
}
