package publish

// Command is something that a rig can be told to do.
type Command string

const (
	// Tare takes the present force and displacement for zero, measures the
	// noise, and empties the window.
	Tare Command = "tare"
	// Reset empties the window.
	Reset Command = "reset"
	// Pause keeps samples out of the window until Resume.
	Pause Command = "pause"
	// Resume undoes Pause.
	Resume Command = "resume"
)

// Reply says what came of a command, ready for encoding/json.
type Reply struct {
	Schema  int     `json:"schema"`
	Rig     string  `json:"rig"`
	Command Command `json:"command"`
	// ID is whatever the sender gave to know its reply by.
	ID string `json:"id,omitempty"`
	OK bool   `json:"ok"`
	// Message says in words what was done, or why not.
	Message string `json:"message"`
	// Seq is the number of samples admitted before the command took effect.
	Seq uint64 `json:"seq"`
	// Noise is the RMS noise on each force, as a tare has measured it.
	Noise []float64 `json:"noise,omitempty"`
}

// NewReply returns the reply to a command that was carried out, or was not.
func NewReply(rig string, command Command, ok bool, message string) Reply {
	return Reply{Schema: schema, Rig: rig, Command: command, OK: ok, Message: message}
}
