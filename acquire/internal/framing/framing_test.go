package framing

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/pliant/acquire"
)

// events is a receiver that notes each frame, and the cause of each rejection.
type events []string

func (e *events) Opened()                        {}
func (e *events) Frame(_ time.Time, data []byte) { *e = append(*e, string(data)) }
func (e *events) Reject(err error) {
	rejection, _ := errors.AsType[*acquire.Rejection](err)
	*e = append(*e, string(rejection.Cause))
}

func split(protocol *acquire.Protocol, joinedLate bool, input string, chunkSize int) string {
	var e events
	splitter := New(protocol, &e, joinedLate)
	for chunk := range slices.Chunk([]byte(input), chunkSize) {
		splitter.Write(time.Time{}, chunk)
	}
	splitter.Close()
	return strings.Join(e, " ")
}

// bracketed frames are such as <ab>.
var bracketed = &acquire.Protocol{FrameSize: 4, Frame: func(data []byte) int {
	switch {
	case data[0] == '<' && len(data) < 4:
		return 0
	case data[0] == '<' && data[3] == '>':
		return 4
	}
	return -1
}}

func TestPartsOfFramesAreNoFrames(t *testing.T) {
	for _, c := range []struct {
		protocol    *acquire.Protocol
		joinedLate  bool
		input, want string
	}{
		{nil, true, "3.4\n5\n6", "incomplete 5 incomplete"},
		{nil, true, "\n5\n", "5"},
		{nil, false, strings.Repeat("1", 2*maxLine+9) + "\n5\n", "too_long too_long 5"},
		{bracketed, true, "b><cd><e", "incomplete <cd> incomplete"},
		{bracketed, false, "<ab><c<de><fgh><ij>", "<ab> checksum <de> checksum <ij>"},
		{bracketed, false, "<ab)<cd)<ef)<gh>", "checksum checksum checksum <gh>"},
	} {
		for chunkSize := 1; chunkSize < 8; chunkSize++ {
			if got := split(c.protocol, c.joinedLate, c.input, chunkSize); got != c.want {
				t.Errorf("%.20q in chunks of %d: got %s, want %s", c.input, chunkSize, got, c.want)
			}
		}
	}
}

func FuzzChunkingChangesNothing(f *testing.F) {
	f.Add("1,2\r\n<ab><c\n<de>", uint8(3))
	f.Fuzz(func(t *testing.T, input string, chunkSize uint8) {
		for _, protocol := range []*acquire.Protocol{nil, bracketed} {
			got := split(protocol, false, input, int(chunkSize)+1)
			want := split(protocol, false, input, len(input)+1)
			if got != want {
				t.Errorf("%q: got %q, want %q", input, got, want)
			}
		}
	})
}
