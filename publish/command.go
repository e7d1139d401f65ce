package publish

import (
	"strings"
	"unicode"
)

// Command is something that a rig can be told to do: a word and, for [Save], a
// label after a space.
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
	// Save keeps the result as a specimen. Send it as Save.WithLabel("spring A").
	Save Command = "save"
)

// WithLabel returns the command followed by a label, which may be empty.
func (c Command) WithLabel(label string) Command {
	return Command(strings.TrimSpace(string(c) + " " + label))
}

// Split returns the command's word, and the label that follows it, if any.
func (c Command) Split() (word Command, label string) {
	end := strings.IndexFunc(string(c), unicode.IsSpace)
	if end < 0 {
		return c, ""
	}
	return c[:end], strings.TrimSpace(string(c[end:]))
}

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
	// Label and File name the specimen that a save has kept, and Estimate is its result.
	Label    string   `json:"label,omitempty"`
	File     string   `json:"file,omitempty"`
	Estimate *Message `json:"estimate,omitempty"`
}

// NewReply returns the reply to a command that was carried out, or was not.
func NewReply(rig string, command Command, ok bool, message string) Reply {
	return Reply{Schema: schema, Rig: rig, Command: command, OK: ok, Message: message}
}
