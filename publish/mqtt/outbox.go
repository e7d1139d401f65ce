package mqtt

import (
	"sync"
	"sync/atomic"
	"time"

	"example.com/pliant/publish"
)

// An estimate waits for the broker for at most maxWait. A rig may always have
// fairShare waiting, and more while all the rigs together have at most maxQueued.
// That lets a burst through whole, and bounds the lag and the memory.
const (
	maxWait              = time.Second
	maxQueued, fairShare = 1 << 14, 128
)

// outbox holds the estimates of one rig that wait to be sent, and accounts for
// every one that is not.
type outbox struct {
	newestOnly bool
	ready      chan struct{} // signals that the queue may not be empty
	everyones  *atomic.Int64 // the length of all the publisher's queues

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
		o.counters.DroppedRate += o.dropAll()
	}
	o.queue = append(o.queue, queued{message, time.Now()})
	o.everyones.Add(1)
	o.dropStale()
	raise(o.ready)
}

// take returns the next estimate to send. Its message is nil if there is none.
func (o *outbox) take() queued {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.dropStale(); len(o.queue) == 0 {
		return queued{}
	}
	return o.pop()
}

func (o *outbox) dropStale() {
	for (len(o.queue) > fairShare && o.everyones.Load() > maxQueued) || (len(o.queue) > 1 && time.Since(o.queue[0].since) > maxWait) {
		o.pop()
		o.counters.DroppedBacklog++
	}
}

func (o *outbox) pop() queued {
	next := o.queue[0]
	if o.queue[0] = (queued{}); len(o.queue) == 1 {
		o.queue = o.queue[:0] // which keeps its room
	} else {
		o.queue = o.queue[1:]
	}
	o.everyones.Add(-1)
	return next
}

func (o *outbox) dropAll() (count uint64) {
	for ; len(o.queue) > 0; count++ {
		o.pop()
	}
	return count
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
	o.counters.DroppedOffline += o.dropAll()
	o.online = online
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
