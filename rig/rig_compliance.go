package rig

import "gonum.org/v1/gonum/floats"

// rigComplianceStage takes out of each displacement what the rig itself gave under
// the force. Subtracting it from the samples, rather than from the estimate, keeps
// the specimen's matrix passive and its stiffness and errors right.
type rigComplianceStage struct {
	stateless
	compliance [][]float64
}

func newRigComplianceStage(e *Engine) *rigComplianceStage {
	compliance, _ := squareCompliance(e.settings.RigCompliance, e.subject.Axes) // the settings were checked
	return &rigComplianceStage{compliance: compliance}
}

func (r *rigComplianceStage) process(s *sample, out outlet) {
	for i, row := range r.compliance {
		s.Displacement[i] -= floats.Dot(row, s.Force)
	}
	out.pass(s)
}

func (r *rigComplianceStage) annotate(e *estimate) { e.Corrections.RigCompliance = r.compliance }
