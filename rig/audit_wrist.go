package rig

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"example.com/pliant/internal/spatial"
)

// auditedWrist shows the audit what the frames stage does to the wrench.
type auditedWrist struct{ *framesStage }

// Down implements [audit.Wrist].
func (f auditedWrist) Down() r3.Vec { return r3.Unit(f.wrist.Gravity) }

// IsTurned implements [audit.Wrist].
func (f auditedWrist) IsTurned() bool { return f.inToolAxes() }

// AdviseOnBias implements [audit.Wrist].
func (f auditedWrist) AdviseOnBias(lacking r3.Vec) string {
	tare := f.engine.zero.zero
	isTared := tare.Wrench != nil && f.isOnWrist()
	switch {
	case lacking == r3.Vec{} && isTared:
		return fmt.Sprintf("check %s, and %s, which pliant tool measures", f.key("sensor_position"), f.key("tool_center"))
	case lacking == r3.Vec{}:
		return fmt.Sprintf("check %s, and %s and %s, which pliant tool measures",
			f.key("sensor_position"), f.key("tool_center"), f.key("torque_bias"))
	case !isTared:
		bias := r3.Add(f.wrist.Bias.Force, lacking)
		return fmt.Sprintf("that is the sensor's bias, so set %s to %s (in N), or measure it with pliant tool",
			f.key("force_bias"), f.vectorText(bias))
	}

	// A weight that is wrong leaves a force that was vertical at the tare.
	const nearlyParallel = 0.9
	gravity := spatial.PoseOf(tare.Pose).Inverse().Orientation.Rotate(f.wrist.Gravity)
	mass := f.wrist.Mass - r3.Dot(lacking, gravity)/r3.Norm2(gravity)
	const retare = "tare again while the tool touches nothing"
	if math.Abs(r3.Cos(lacking, gravity)) < nearlyParallel || mass < -0.1*f.wrist.Mass {
		return "the tare was made under load, or the bias has moved since, so " + retare
	}
	return fmt.Sprintf("the tool seems to weigh %.2g kg, so set %s to that, or measure it with pliant tool; "+
		"if the tare was made under load, %s", max(mass, 0), f.key("tool_mass"), retare)
}

// key names an arm setting as the user would write it.
func (f auditedWrist) key(name string) string {
	if f.engine.options.FromFile {
		return "--" + flagOf(name)
	}
	return "arm." + name
}

// vectorText writes a vector as a setting takes it.
func (f auditedWrist) vectorText(v r3.Vec) string {
	if f.engine.options.FromFile {
		return fmt.Sprintf("%.3g,%.3g,%.3g", v.X, v.Y, v.Z)
	}
	return fmt.Sprintf("[%.3g, %.3g, %.3g]", v.X, v.Y, v.Z)
}
