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
	// maxEchoes is how many of our own statuses may still be on their way back.
	maxEchoes = 16
	// duplicateTimeout is how long another daemon is believed to be there. While it
	// is, the two overwrite each other's status about once a second.
	duplicateTimeout = 3 * time.Second
)

// duplicateDetector notices another daemon's statuses on a rig's topic. It compares
// whole payloads, since two computers cloned from one image give their daemons the same id.
type duplicateDetector struct {
	// overwritten is set when another's status has replaced ours at the broker.
	overwritten atomic.Bool

	mutex     sync.Mutex
	sent      [][]byte
	lastHeard time.Time // of another daemon that had not stopped
}

// remember notes a status of our own, before it is sent.
func (d *duplicateDetector) remember(payload []byte) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.sent = append(d.sent, payload)
	if len(d.sent) > maxEchoes {
		d.sent = d.sent[1:]
	}
}

// hear is given every status on the rig's topic.
func (d *duplicateDetector) hear(payload []byte) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if slices.ContainsFunc(d.sent, func(own []byte) bool { return bytes.Equal(own, payload) }) {
		return
	}
	d.overwritten.Store(true)

	var status struct{ State publish.State }
	if json.Unmarshal(payload, &status) == nil && status.State != publish.Stopped {
		d.lastHeard = time.Now()
	} else {
		d.lastHeard = time.Time{}
	}
}

func (d *duplicateDetector) found() bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return time.Since(d.lastHeard) < duplicateTimeout
}
