package rig

import (
	"runtime"
	"time"
)

const (
	// Every so many samples, a rig times its wait for a turn on a processor.
	crowdingEvery = 128
	// After a wait of crowdedWait it is sparing for crowdedTime, with one solve each crowdedInterval.
	crowdedWait, crowdedTime, crowdedInterval = 100 * time.Millisecond, 2 * time.Second, 20 * time.Millisecond
)

// crowding notices that the rigs together ask for more than the processors have.
// No rig's own queue shows that: the backlog builds up unread, in the sockets and
// at the broker, and would grow for ever if each went on solving for every sample.
type crowding struct {
	samples int
	until   time.Time
	// due is set while a deferred solve is waiting for its time.
	due bool
}

// defersSolve is called for each sample. If it returns true, a task will come to
// the queue soon, and the loop solves before each task.
func (c *crowding) defersSolve(arrived time.Time, q *queue) bool {
	if c.samples++; c.samples%crowdingEvery == 0 {
		began := time.Now()
		if runtime.Gosched(); time.Since(began) > crowdedWait {
			c.until = time.Now().Add(crowdedTime)
		}
	}
	if !c.due && arrived.Before(c.until) {
		c.due = true
		time.AfterFunc(crowdedInterval, func() { q.putTask(func() { c.due = false }, true) })
	}
	return c.due
}
