package mqtt

import (
	"bytes"
	"encoding/json"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"example.com/pliant/publish"
)

const (
	// echoes is how many of our own statuses may still be on their way back.
	echoes = 16
	// rivalTimeout is how long another daemon is believed to be there. While it
	// is, the two overwrite each other's status about once a second.
	rivalTimeout = 3 * time.Second
)

// rival notices another daemon's statuses on a rig's topic. It goes by the bytes,
// since two computers cloned from one image give their daemons the same id.
type rival struct {
	overwrote atomic.Bool

	mutex sync.Mutex
	sent  [][]byte
	heard time.Time
}

func (r *rival) own(payload []byte) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.sent = append(r.sent[max(0, len(r.sent)+1-echoes):], payload)
}

func (r *rival) hear(payload []byte) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if slices.ContainsFunc(r.sent, func(own []byte) bool { return bytes.Equal(own, payload) }) {
		return
	}
	r.overwrote.Store(true)
	var status struct{ State publish.State }
	if r.heard = (time.Time{}); json.Unmarshal(payload, &status) == nil && status.State != publish.Stopped {
		r.heard = time.Now()
	}
}

func (r *rival) isActive() bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return time.Since(r.heard) < rivalTimeout
}
