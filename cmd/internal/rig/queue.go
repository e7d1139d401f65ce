package rig

import (
	"sync"
	"time"

	"example.com/pliant/acquire"
)

// event is a sample, or else something to do between two samples.
type event struct {
	acquire.Sample
	arrived time.Time
	do      func()
}

// queue feeds a rig's loop. Unlike a channel, it takes no memory for a backlog
// that never comes, which counts with a hundred rigs.
type queue struct {
	mutex          sync.Mutex
	filled, vacant sync.Cond
	events         []event
	tasks          int
	closed         bool
}

// maxTasks bounds the commands that wait. Only a flood of them reaches it.
const maxTasks = 256

func newQueue() *queue {
	q := &queue{}
	q.filled.L, q.vacant.L = &q.mutex, &q.mutex
	return q
}

// putSample waits while the queue holds limit events.
func (q *queue) putSample(s acquire.Sample, limit int) {
	arrived := time.Now()
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for len(q.events) >= limit {
		q.vacant.Wait()
	}
	q.events = append(q.events, event{Sample: s, arrived: arrived})
	q.filled.Signal()
}

// putTask never waits. It reports whether the task will be done, which a vital
// one is even in a flood.
func (q *queue) putTask(do func(), vital bool) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.closed || (q.tasks >= maxTasks && !vital) {
		return false
	}
	q.events, q.tasks = append(q.events, event{do: do}), q.tasks+1
	q.filled.Signal()
	return true
}

func (q *queue) close() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.closed = true
	q.filled.Signal()
}

// take returns all that is waiting, in exchange for the last batch. It returns
// nothing only when the queue is closed and empty.
func (q *queue) take(done []event) (batch []event) {
	clear(done)
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for len(q.events) == 0 && !q.closed {
		q.filled.Wait()
	}
	batch, q.events, q.tasks = q.events, done[:0], 0
	q.vacant.Broadcast()
	return batch
}
