// Package framing cuts a stream of bytes into lines or binary frames.
package framing

import (
	"time"

	"example.com/pliant/acquire"
)

// Splitter passes on the frames in a stream, however its bytes are divided.
type Splitter interface {
	// Write takes the next bytes.
	Write(arrival time.Time, data []byte)
	// Close rejects a frame that is under way.
	Close()
}

// New returns a splitter for the protocol, which may be nil. If the stream was
// joined late, its first line is rejected: the tail of one could pass for a reading.
func New(protocol *acquire.Protocol, to acquire.Receiver, joinedLate bool) Splitter {
	if protocol == nil || protocol.Frame == nil {
		return &lines{to: to, joinedLate: joinedLate}
	}
	return &frames{to: to, find: protocol.Frame, size: max(protocol.FrameSize, 1)}
}
