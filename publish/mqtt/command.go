package mqtt

import (
	"bytes"
	"encoding/json"
	"strings"

	"example.com/pliant/publish"
)

const (
	maxCommand = 1024
	// maxReplies bounds those that wait for the broker. Only a flood fills it.
	maxReplies = 256
)

func (s *Sink) receiveCommand(payload []byte) {
	if len(payload) == 0 { // as when a retained command is cleared
		return
	}
	command, id := parseCommand(payload)
	s.options.Command(command, func(reply publish.Reply) {
		reply.ID = id
		select {
		case s.replies <- &reply:
		default:
		}
	})
}

// parseCommand reads a bare word, or {"command": "tare", "id": "any text"}.
// Anything else becomes a command that no rig knows, and gets its reply too.
func parseCommand(payload []byte) (command publish.Command, id string) {
	var request struct {
		Command string
		ID      json.RawMessage
	}
	if len(payload) > maxCommand {
		return "(too long)", ""
	}
	if json.Unmarshal(payload, &request) != nil {
		request.Command = string(bytes.Trim(payload, "\" \t\r\n"))
	}
	if json.Unmarshal(request.ID, &id) != nil {
		id = string(request.ID) // a number, most likely
	}
	return publish.Command(strings.ToLower(request.Command)), id
}
