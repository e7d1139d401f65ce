// Package dynamic presents a complex compliance: that of a cyclic test, or the
// answer to complex X and B. Only pliant solve gives one, so its message extends
// the daemon's instead of adding fields that a rig would never fill.
package dynamic

import (
	"math"
	"math/cmplx"
	"slices"
	"time"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
	"example.com/pliant/publish"
)

// maxPushed is the number of axes beyond which Pushed stays empty.
const maxPushed = 32

// Message is a [publish.Message] that holds the real parts, and the imaginary
// parts beside it.
type Message struct {
	*publish.Message
	// Frequency, in Hz, and the number of Cycles used are set for a cyclic test.
	Frequency float64 `json:"frequency,omitempty"`
	Cycles    int     `json:"cycles,omitempty"`

	ComplianceImaginary [][]float64 `json:"compliance_imaginary"`
	StiffnessImaginary  [][]float64 `json:"stiffness_imaginary"`
	OffsetImaginary     []float64   `json:"offset_imaginary"`
	DirectionsImaginary [][]float64 `json:"directions_imaginary"`
	// Pushed takes the place of the embedded message's.
	Pushed []Push `json:"pushed"`
}

// Push is the response uᴴAu along a direction u. The embedded [publish.Push]
// holds the real parts.
type Push struct {
	publish.Push
	DirectionImaginary  []float64 `json:"direction_imaginary"`
	ComplianceImaginary float64   `json:"compliance_imaginary"`
	// Modulus is nil unless the test was cyclic.
	*Modulus
	// Loop is empty unless the test was cyclic.
	Loop Loop `json:"-"`
}

// Loop is what a figure shows of the steady cycles along one direction.
type Loop struct {
	// Points are some of the samples, each less the mean and the drift of its cycle.
	Points []Point
	// Amplitude is that of the force's sinusoid.
	Amplitude float64
}

// Point is a force and a displacement along one direction, in SI.
type Point struct{ Force, Displacement float64 }

// Modulus is the complex stiffness 1/(uᴴAu), and the standard errors of its
// parts. A figure that cannot be given is nil.
type Modulus struct {
	StorageStiffness *float64 `json:"storage_stiffness"`
	LossStiffness    *float64 `json:"loss_stiffness"`
	// Phase is in degrees, and positive when the displacement trails the force.
	Phase *float64 `json:"phase"`

	StorageStiffnessError *float64 `json:"storage_stiffness_error"`
	LossStiffnessError    *float64 `json:"loss_stiffness_error"`
	PhaseError            *float64 `json:"phase_error"`
}

// NewMessage describes result. Lengths are those that the solver was given.
func NewMessage(subject publish.Subject, lengths []float64, at time.Time, result *estimator.ComplexResult) *Message {
	realParts := estimator.Result{
		Compliance:       realMatrix(result.Compliance),
		Stiffness:        realMatrix(result.Stiffness),
		Offset:           parts(result.Offset, realPart),
		Samples:          result.Samples,
		Rank:             result.Rank,
		SymmetricRank:    result.SymmetricRank,
		Norm:             result.Norm,
		Directions:       realMatrix(result.Directions),
		Excitation:       result.Excitation,
		RelativeError:    result.RelativeError,
		ConstraintActive: result.ConstraintActive,
		Optimality:       result.Optimality,
		Converged:        result.Converged,
		Iterations:       result.Iterations,
		Warnings:         result.Warnings,
	}
	m := &Message{
		Message:             publish.NewMessage(subject, uint64(result.Samples), at, &realParts),
		ComplianceImaginary: imaginaryRows(result.Compliance),
		StiffnessImaginary:  imaginaryRows(result.Stiffness),
		OffsetImaginary:     parts(result.Offset, imaginaryPart),
		DirectionsImaginary: append([][]float64{}, imaginaryRows(result.Directions)...),
		Pushed:              []Push{},
	}
	if len(m.Compliance) <= maxPushed {
		for j := range result.Rank {
			m.Pushed = append(m.Pushed, NewPush(result.Compliance, Load(Row(result.Directions, j), lengths)))
		}
	}
	return m
}

// Load turns a direction in which torques count as forces into the unit vector
// of the load itself. Lengths may be empty.
func Load(direction []complex128, lengths []float64) []complex128 {
	load := slices.Clone(direction)
	for i, length := range lengths {
		load[i] *= complex(length, 0)
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(load, 2), load)
	return load
}

// NewPush returns the response of a along the unit vector u, without errors.
func NewPush(a *mat.CDense, u []complex128) Push {
	var response complex128
	for i, share := range u {
		for j, entry := range Row(a, i) {
			response += cmplx.Conj(share) * entry * u[j]
		}
	}
	push := Push{DirectionImaginary: parts(u, imaginaryPart), ComplianceImaginary: imaginaryPart(response)}
	push.Direction = parts(u, realPart)
	push.Compliance = realPart(response)
	// A real part that is only the rounding error of A has no inverse.
	if math.Abs(push.Compliance) > 1e-8*cmplxs.Norm(a.RawCMatrix().Data, 2) {
		push.Stiffness = Nullable(1 / push.Compliance)
	}
	return push
}

// Nullable returns value as JSON can hold it: nil unless it is finite.
func Nullable(value float64) *float64 {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return nil
	}
	return &value
}

// Row returns row i of m, sharing its storage.
func Row(m *mat.CDense, i int) []complex128 {
	raw := m.RawCMatrix()
	return raw.Data[i*raw.Stride:][:raw.Cols]
}

// Adding zero turns −0 into 0.
func realPart(z complex128) float64      { return real(z) + 0 }
func imaginaryPart(z complex128) float64 { return imag(z) + 0 }

func parts(values []complex128, part func(complex128) float64) (result []float64) {
	for _, z := range values {
		result = append(result, part(z))
	}
	return result
}

// realMatrix returns the real part of m, or nil for nil.
func realMatrix(m *mat.CDense) *mat.Dense {
	if m == nil {
		return nil
	}
	rows, cols := m.Dims()
	result := mat.NewDense(rows, cols, nil)
	for i := range rows {
		result.SetRow(i, parts(Row(m, i), realPart))
	}
	return result
}

func imaginaryRows(m *mat.CDense) (rows [][]float64) {
	if m == nil {
		return nil
	}
	for i := range m.RawCMatrix().Rows {
		rows = append(rows, parts(Row(m, i), imaginaryPart))
	}
	return rows
}
