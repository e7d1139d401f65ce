// Package jsonl writes estimates as JSON Lines, to standard output or the like.
package jsonl

import (
	"bytes"
	"context"
	"io"
	"sync"

	"example.com/pliant/publish"
	"example.com/pliant/publish/internal/encode"
)

// maxBacklog bounds the bytes that wait for a slow reader.
const maxBacklog = 16 << 20

// Sink is a [publish.Sink] that a slow writer cannot stall. When 16 MiB are
// waiting, they give way to the newest estimate.
type Sink struct {
	ready chan struct{}

	mutex   sync.Mutex
	backlog bytes.Buffer
	dropped uint64
}

// NewSink returns a sink that holds on to its messages until it is run.
func NewSink() *Sink { return &Sink{ready: make(chan struct{}, 1)} }

// Publish implements [publish.Sink].
func (s *Sink) Publish(message *publish.Message) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.backlog.Len() > maxBacklog {
		s.dropped += uint64(bytes.Count(s.backlog.Bytes(), []byte("\n")))
		s.backlog.Reset()
	}
	if line, err := encode.Message(s.backlog.AvailableBuffer(), message); err == nil {
		s.backlog.Write(append(line, '\n'))
	} else {
		s.dropped++
	}
	select {
	case s.ready <- struct{}{}:
	default:
	}
}

// Dropped counts the estimates that gave way. It may be called at any time.
func (s *Sink) Dropped() uint64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.dropped
}

// Run writes whole lines to w, until that fails or until ctx has ended and none is waiting.
func (s *Sink) Run(ctx context.Context, w io.Writer) error {
	var batch bytes.Buffer
	for last := false; !last; {
		select {
		case <-s.ready:
		case <-ctx.Done():
			last = true
		}
		s.mutex.Lock()
		batch, s.backlog = s.backlog, batch
		s.mutex.Unlock()
		if _, err := batch.WriteTo(w); err != nil {
			return err
		}
	}
	return nil
}
