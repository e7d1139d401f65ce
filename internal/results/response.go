// Package results turns estimates into what goes in a report: the stiffness of
// one specimen, and a table of several with their mean and standard deviation.
package results

import (
	"math"

	"example.com/pliant/internal/axis"
	"example.com/pliant/internal/readable"
	"example.com/pliant/publish"
)

// Response is how a specimen gives along one direction, in SI. A figure that
// cannot be given is NaN.
type Response struct {
	// Direction is in words, such as "along z".
	Direction                   string
	Stiffness, StiffnessError   float64
	Compliance, ComplianceError float64
	// Force and Displacement are the SI symbols of the load and of the movement.
	Force, Displacement string
	// Load turns a sample into one force and one displacement: their dot
	// products with it. The slope of the one against the other is Compliance.
	Load []float64

	// weighted is the direction as a unit vector in which torques count as forces.
	weighted []float64
}

// Pushed returns the response along each direction that was pushed, strongest
// first. A load that mixes forces and torques is given in the units of whichever dominates.
func Pushed(m *publish.Message) []Response {
	var responses []Response
	for k, push := range m.Pushed {
		weighted := push.Direction
		if k < len(m.Directions) {
			weighted = m.Directions[k]
		}
		main := largest(weighted)
		// share is 1 unless the rig has both translations and rotations.
		var share float64
		for i, component := range push.Direction {
			if axis.IsRotation(m.Axes[i]) == axis.IsRotation(m.Axes[main]) {
				share += component * component
			}
		}
		if m.CharacteristicLength == 0 {
			share = 1
		}
		response := Response{
			Direction:       readable.Direction(m.Axes, weighted),
			Stiffness:       valueOf(push.Stiffness) * share,
			StiffnessError:  valueOf(push.StiffnessError) * share,
			Compliance:      push.Compliance / share,
			ComplianceError: valueOf(push.ComplianceError) / share,
			weighted:        weighted,
		}
		response.Force, response.Displacement = UnitsOf(m.Subject, main)
		for _, component := range push.Direction {
			response.Load = append(response.Load, math.Copysign(1, weighted[main])*component/math.Sqrt(share))
		}
		responses = append(responses, response)
	}
	return responses
}

// AlongAxis returns the response to a load along one axis alone, and whether
// that was measured. Its stiffness is the inverse of A's diagonal entry: the
// other axes are free to move.
func AlongAxis(m *publish.Message, index int) (response Response, measured bool) {
	if !m.Measured()[index] {
		return Response{}, false
	}
	load := make([]float64, len(m.Axes))
	load[index] = 1
	response = Response{
		Direction:       readable.Axis(m.Axes[index]),
		Stiffness:       math.NaN(),
		Compliance:      m.Compliance[index][index],
		ComplianceError: math.NaN(),
		Load:            load,
		weighted:        load,
	}
	response.Force, response.Displacement = UnitsOf(m.Subject, index)
	if m.StandardError != nil {
		response.ComplianceError = valueOf(m.StandardError[index][index])
	}
	if response.Compliance > rounding*m.Norm {
		response.Stiffness = 1 / response.Compliance
	}
	response.StiffnessError = response.ComplianceError * response.Stiffness * response.Stiffness
	return response, true
}

// rounding is the part of a matrix's norm below which an entry counts as zero.
const rounding = 1e-12

// StiffnessText returns the stiffness with its error and unit, such as "2.003 ± 0.012 N/mm".
// A compliance of zero has none, and comes from a miswired rig more often than from a rigid specimen.
func (r Response) StiffnessText() string {
	if math.IsNaN(r.Stiffness) {
		return "not measurable"
	}
	return readable.StiffnessUnit(r.Force, r.Displacement, r.Stiffness).Measurement(r.Stiffness, r.StiffnessError)
}

// ComplianceText returns the compliance with its error and unit, such as "0.4993 ± 0.0030 mm/N".
func (r Response) ComplianceText() string {
	size := r.Compliance
	if r.ComplianceError > size {
		size = r.ComplianceError
	}
	return readable.ComplianceUnit(r.Force, r.Displacement, size).Measurement(r.Compliance, r.ComplianceError)
}

// UnitsOf returns the SI symbols of an axis, which are empty if none were declared.
func UnitsOf(subject publish.Subject, index int) (force, displacement string) {
	if units := subject.Units; index < len(units.Force) && index < len(units.Displacement) {
		return units.Force[index], units.Displacement[index]
	}
	return "", ""
}

// largest returns the index of the component of the greatest magnitude.
func largest(vector []float64) (index int) {
	for i, component := range vector {
		if math.Abs(component) > math.Abs(vector[index]) {
			index = i
		}
	}
	return index
}

func valueOf(nullable *float64) float64 {
	if nullable == nil {
		return math.NaN()
	}
	return *nullable
}
