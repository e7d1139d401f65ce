package mqtt

import (
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"example.com/pliant/acquire"
)

// These bound what waits to be decoded, and for how long.
const (
	maxQueued, maxQueuedBytes = 1 << 14, 32 << 20
	maxWait                   = time.Second
)

var errOverflow = acquire.Overflow.Errorf("messages arrive faster than they can be taken")

type arrival struct {
	time    time.Time
	message paho.Message
}

// inbox stands between paho and the receiver. A handler that blocked would stop
// paho's pings, so what does not fit is counted and dropped.
type inbox struct {
	filled chan struct{}
	spare  []arrival

	mutex          sync.Mutex
	queue          []arrival
	bytes, dropped int
}

func newInbox() *inbox { return &inbox{filled: make(chan struct{}, 1)} }

func (in *inbox) put(_ paho.Client, message paho.Message) {
	now := time.Now()
	in.mutex.Lock()
	if len(in.queue) == maxQueued || in.bytes > maxQueuedBytes || (len(in.queue) > 0 && now.Sub(in.queue[0].time) > maxWait) {
		in.dropped++
	} else {
		in.queue, in.bytes = append(in.queue, arrival{now, message}), in.bytes+len(message.Payload())
	}
	in.mutex.Unlock()
	select {
	case in.filled <- struct{}{}:
	default:
	}
}

// deliver passes on all that is waiting.
func (in *inbox) deliver(to acquire.Receiver) {
	in.mutex.Lock()
	batch, dropped := in.queue, in.dropped
	in.queue, in.bytes, in.dropped = in.spare, 0, 0
	in.mutex.Unlock()

	for _, next := range batch {
		switch payload := next.message.Payload(); {
		case next.message.Retained():
			to.Reject(acquire.Retained.Errorf("the retained message on %s is of unknown age", next.message.Topic()))
		case len(payload) > maxPayload:
			to.Reject(acquire.TooLong.Errorf("a payload of %d bytes exceeds the limit of %d", len(payload), maxPayload))
		default:
			to.Frame(next.time, payload)
		}
	}
	for range dropped {
		to.Reject(errOverflow)
	}
	clear(batch)
	in.spare = batch[:0]
}
