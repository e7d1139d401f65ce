package acquire

// Frames names the coordinate frames of a sample. A name that is not known is empty.
type Frames struct {
	// Force is the frame in whose axes the force is given.
	Force string
	// The displacement is the pose of the frame Tool in the frame Base.
	Base, Tool string
}

// OnAxes takes a sample whose Force and Displacement are a whole wrench and pose,
// and returns it for a rig that has only the given axes of those six, counted
// from 0. The whole is kept in Wrench and Pose. A force without a torque is
// given a torque of zero.
func (s Sample) OnAxes(axes []int) Sample {
	s.Wrench = make([]float64, 6)
	copy(s.Wrench, s.Force)
	s.Pose = make([]float64, 6)
	copy(s.Pose, s.Displacement)
	s.Force = make([]float64, len(axes))
	s.Displacement = make([]float64, len(axes))
	for i, axis := range axes {
		s.Force[i] = s.Wrench[axis]
		s.Displacement[i] = s.Pose[axis]
	}
	return s
}
