package publish

import (
	"slices"
	"strings"

	"example.com/pliant/estimator"
)

// Judge sets Usable and Reason. An estimate is usable if some direction was
// pushed, and the code of every warning is among those accepted. [NewMessage]
// accepts none; call Judge again after changing the warnings.
func (m *Message) Judge(accepted []estimator.Code) {
	m.Reason = m.objection(accepted)
	m.Usable = m.Reason == ""
}

func (m *Message) objection(accepted []estimator.Code) string {
	if m.Rank == 0 {
		return "nothing was pushed"
	}
	var codes []string
	for _, warning := range m.Warnings {
		if !slices.Contains(accepted, warning.Code) && !slices.Contains(codes, string(warning.Code)) {
			codes = append(codes, string(warning.Code))
		}
	}
	if len(codes) == 0 {
		return ""
	}
	return "warning: " + strings.Join(codes, ", ")
}

// Under returns m as it stands while its rig has the given status. That is m
// itself if the rig is running with no probe down. Otherwise the estimate no
// longer follows the specimen, and Under returns a copy that is not usable.
func (m *Message) Under(status Status) *Message {
	reason := status.interruption()
	if m == nil || reason == "" {
		return m
	}
	outdated := *m
	outdated.Usable = false
	outdated.Reason = reason
	return &outdated
}

// interruption says why the rig is not measuring, or returns "".
func (s Status) interruption() string {
	if s.State == Stopped || s.State == Paused {
		return "the rig is " + string(s.State)
	}
	for _, probe := range s.Probes {
		if probe.State == "down" {
			return "probe " + probe.Name + " is down"
		}
	}
	switch s.State {
	case Stale:
		return "the rig is stale"
	case Waiting:
		return "the window has been emptied"
	default:
		return ""
	}
}
