package mqtt

import (
	"sync"
	"time"

	"example.com/pliant/publish"
)

// An estimate waits for the broker for at most maxWait, and behind at most
// maxQueued others. That lets a burst through whole, and bounds the lag.
const (
	maxWait   = time.Second
	maxQueued = 1 << 14
)

// outbox holds the estimates of one rig that wait to be sent, and accounts for
// every one that is not.
type outbox struct {
	newestOnly bool
	ready      chan struct{} // signals that the queue may not be empty

	mutex    sync.Mutex
	online   bool
	queue    []queued
	latest   *publish.Message
	counters publish.Counters
}

type queued struct {
	message *publish.Message
	since   time.Time
}

func (o *outbox) put(message *publish.Message) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.latest = message
	if !o.online {
		o.counters.DroppedOffline++
		return
	}
	if o.newestOnly {
		o.counters.DroppedRate += uint64(len(o.queue))
		o.queue = o.queue[:0]
	}
	o.queue = append(o.queue, queued{message, time.Now()})
	o.dropStale()
	select {
	case o.ready <- struct{}{}:
	default:
	}
}

// take returns the next estimate to send, or nil.
func (o *outbox) take() *publish.Message {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.dropStale(); len(o.queue) == 0 {
		return nil
	}
	return o.pop()
}

func (o *outbox) dropStale() {
	for len(o.queue) > maxQueued || (len(o.queue) > 1 && time.Since(o.queue[0].since) > maxWait) {
		o.pop()
		o.counters.DroppedBacklog++
	}
}

func (o *outbox) pop() *publish.Message {
	message := o.queue[0].message
	o.queue[0], o.queue = queued{}, o.queue[1:]
	return message
}

// count records what became of an estimate that was taken.
func (o *outbox) count(sent bool) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if sent {
		o.counters.Published++
	} else {
		o.counters.DroppedOffline++
	}
}

func (o *outbox) setOnline(online bool) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.counters.DroppedOffline += uint64(len(o.queue))
	o.online, o.queue = online, nil
}

func (o *outbox) newest() *publish.Message {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.latest
}

// report fills in the counters that are the outbox's to keep.
func (o *outbox) report(counters *publish.Counters) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	counters.Published, counters.DroppedRate = o.counters.Published, o.counters.DroppedRate
	counters.DroppedBacklog, counters.DroppedOffline = o.counters.DroppedBacklog, o.counters.DroppedOffline
}
