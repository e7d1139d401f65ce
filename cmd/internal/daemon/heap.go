package daemon

import "runtime"

// heapFloor is how much garbage may gather, at least, between two collections.
const heapFloor = 12 << 20

// raiseHeapFloor makes collections rarer while the heap is small.
//
// Go collects whenever the heap has doubled. A daemon with a short window holds a
// few megabytes and makes a message for each sample, so it would collect ten times
// a second. A higher GOGC would multiply a long window's memory too, and Go has no
// setting for a least size. A block that is never touched counts as heap, and takes
// no memory itself.
func raiseHeapFloor() (lower func()) {
	block := make([]byte, heapFloor)
	return func() { runtime.KeepAlive(block) }
}
