package publish

// State is what a rig is doing.
type State string

const (
	// Waiting means that the window is empty: no sample has been admitted yet,
	// or none since a reset or a tare.
	Waiting State = "waiting"
	// Running means that samples are coming.
	Running State = "running"
	// Stale means that they have stopped, so the latest estimate is ageing.
	Stale State = "stale"
	// Paused means that a command keeps samples out of the window.
	Paused State = "paused"
	// Stopped means that the daemon has shut down, or no longer runs the rig.
	Stopped State = "stopped"
)

// Status is the health of a rig, ready for encoding/json. Counts run from the
// start of the rig.
type Status struct {
	Schema int    `json:"schema"`
	Rig    string `json:"rig"`
	State  State  `json:"state"`
	// Daemon is the id under which the daemon says whether it is online.
	Daemon   string        `json:"daemon"`
	Probes   []ProbeStatus `json:"probes"`
	Counters Counters      `json:"counters"`
	// NoiseFloor is the one in force, whether it was configured or measured.
	NoiseFloor float64 `json:"noise_floor"`
	// Warnings are about the rig as a whole. An estimate carries its own.
	Warnings []Warning `json:"warnings"`
}

// NewStatus returns the status of a rig with no probes and nothing counted.
func NewStatus(rig string, state State) Status {
	return Status{Schema: schema, Rig: rig, State: state, Probes: []ProbeStatus{}, Warnings: []Warning{}}
}

// ProbeStatus is the health of one probe.
type ProbeStatus struct {
	// Name is the probe's port or topic.
	Name string `json:"name"`
	// State is opening, open, down or closed.
	State string `json:"state"`
	// Problem says why the probe is down or decodes nothing, or is empty.
	Problem  string `json:"problem"`
	Accepted uint64 `json:"accepted"`
	// Rejected counts the input that was skipped, by cause.
	Rejected map[string]uint64 `json:"rejected"`
}

// Counters account for every sample between the probes and the broker.
type Counters struct {
	// Rejected is the total of the probes' rejections.
	Rejected uint64 `json:"rejected"`
	// Unpaired counts readings of the slowest probe that found no partners,
	// and samples that had no force once the lag was taken out.
	Unpaired uint64 `json:"unpaired"`
	// Idle, Paused and Taring count samples that were kept out of the window by
	// the contact threshold, by a pause, and to measure a zero.
	Idle   uint64 `json:"idle"`
	Paused uint64 `json:"paused"`
	Taring uint64 `json:"taring"`
	// Outliers counts the samples that were rejected as wild. Among the first of a
	// window, one may have been admitted before it was found out.
	Outliers uint64 `json:"outliers"`
	// Samples counts those admitted to the window. Each is then counted in
	// one of Estimates, Merged (into the next solve) and Failed.
	Samples   uint64 `json:"samples"`
	Estimates uint64 `json:"estimates"`
	Merged    uint64 `json:"merged"`
	Failed    uint64 `json:"failed"`
	// Published counts the estimates sent. The others were dropped by the cap
	// on the rate, because the broker was slow, or because it was away.
	Published      uint64 `json:"published"`
	DroppedRate    uint64 `json:"dropped_rate"`
	DroppedBacklog uint64 `json:"dropped_backlog"`
	DroppedOffline uint64 `json:"dropped_offline"`
	// DroppedStdout counts the estimates that standard output was too slow for,
	// and DroppedRecording the rows that a recording lacks.
	DroppedStdout    uint64 `json:"dropped_stdout"`
	DroppedRecording uint64 `json:"dropped_recording"`
}
