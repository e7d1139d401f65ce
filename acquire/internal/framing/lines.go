package framing

import (
	"time"

	"example.com/pliant/acquire"
)

// maxLine leaves room for 64 axes at full precision, with labels.
const maxLine = 8192

// lines finds lines that end in CR, LF or both.
type lines struct {
	to   acquire.Receiver
	line []byte
	// The start of the current line was missed, or thrown away.
	joinedLate, overflowed bool
}

func (s *lines) Write(arrival time.Time, data []byte) {
	for _, b := range data {
		switch {
		case b == '\r' || b == '\n':
			s.end(arrival)
		case len(s.line) == maxLine:
			s.to.Reject(acquire.TooLong.Errorf("%d bytes arrived with no end of line", maxLine))
			s.line = s.line[:0]
			s.overflowed = true
		default:
			s.line = append(s.line, b)
		}
	}
}

func (s *lines) end(arrival time.Time) {
	switch {
	case len(s.line) == 0 || s.overflowed:
	case s.joinedLate:
		s.to.Reject(acquire.Incomplete.Errorf("a line was under way when the link opened"))
	default:
		s.to.Frame(arrival, s.line)
	}
	s.line = s.line[:0]
	s.joinedLate = false
	s.overflowed = false
}

func (s *lines) Close() {
	if len(s.line) > 0 {
		s.to.Reject(acquire.Incomplete.Errorf("a line was under way when the link closed"))
	}
}
