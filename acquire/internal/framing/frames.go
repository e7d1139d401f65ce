package framing

import (
	"time"

	"example.com/pliant/acquire"
)

// frames finds binary frames, and searches on from the next byte after damage.
type frames struct {
	to   acquire.Receiver
	find func([]byte) int
	size int

	pending []byte
	skipped int  // bytes that are not yet counted as a rejection
	found   bool // whether there has been a sound frame yet
}

func (f *frames) Write(arrival time.Time, data []byte) {
	f.pending = append(f.pending, data...)
	rest := f.pending
	for len(rest) > 0 {
		length := f.find(rest)
		if length == 0 && len(rest) <= maxLine {
			break
		}
		if length <= 0 || length > len(rest) {
			rest = rest[1:]
			f.skipped++
			if f.skipped > f.size+f.size/2 {
				f.reject()
			}
			continue
		}
		if f.skipped > 0 && f.skipped < f.size && !f.found {
			f.to.Reject(acquire.Incomplete.Errorf("a frame was under way when the link opened"))
		} else if f.skipped > 0 {
			f.reject()
		}
		f.skipped = 0
		f.found = true
		f.to.Frame(arrival, rest[:length])
		rest = rest[length:]
	}
	f.pending = append(f.pending[:0], rest...)
}

func (f *frames) reject() {
	f.to.Reject(acquire.Checksum.Errorf("skipped bytes that make no sound frame"))
	f.skipped -= f.size
}

func (f *frames) Close() {
	if len(f.pending) > 0 || f.skipped > 0 {
		f.to.Reject(acquire.Incomplete.Errorf("a frame was under way when the link closed"))
	}
}
