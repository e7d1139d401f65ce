package rig

import (
	"sync"
	"time"

	"example.com/pliant/acquire"
)

// event is a sample, or else a task to do between two samples.
type event struct {
	sample  acquire.Sample
	arrived time.Time
	task    func()
}

// queue feeds a rig's loop. Unlike a channel, it takes no memory for a backlog
// that never comes, which counts with a hundred rigs.
type queue struct {
	mutex          sync.Mutex
	filled, vacant sync.Cond
	events         []event
	// capacity is the number of events at which a sample must wait.
	capacity int
	tasks    int
	closed   bool
}

// maxRequests bounds the commands that wait. Only a flood of them reaches it.
const maxRequests = 256

func newQueue(capacity int) *queue {
	q := &queue{capacity: capacity}
	q.filled.L = &q.mutex
	q.vacant.L = &q.mutex
	return q
}

// putSample waits while the queue is full. A sample without a time gets that of its arrival.
func (q *queue) putSample(s acquire.Sample) {
	arrived := time.Now()
	if s.Time.IsZero() {
		s.Time = arrived
	}
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for len(q.events) >= q.capacity {
		q.vacant.Wait()
	}
	q.events = append(q.events, event{sample: s, arrived: arrived})
	q.filled.Signal()
}

// putRequest queues a task from outside the rig, and reports whether it will be
// done. It will not if the rig has stopped, or too many wait.
func (q *queue) putRequest(task func()) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.tasks < maxRequests && q.appendTask(task)
}

// putTask is like putRequest for the rig's own tasks, which a flood must not crowd out.
func (q *queue) putTask(task func()) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.appendTask(task)
}

func (q *queue) appendTask(task func()) bool {
	if q.closed {
		return false
	}
	q.events = append(q.events, event{task: task})
	q.tasks++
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
func (q *queue) take(done []event) []event {
	clear(done)
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for len(q.events) == 0 && !q.closed {
		q.filled.Wait()
	}
	batch := q.events
	q.events = done[:0]
	q.tasks = 0
	q.vacant.Broadcast()
	return batch
}
