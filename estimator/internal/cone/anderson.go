package cone

import (
	"math"

	"example.com/pliant/estimator/internal/dense"
)

// andersonMemory is the number of steps after which the history starts afresh.
const andersonMemory = 10

// anderson accelerates an iteration z ← z + step(z). Of the recent iterates, it
// takes the combination whose step would be shortest if step were linear.
type anderson struct {
	// Row i of stepChanges is a change in the step, and the rows are orthonormal.
	// Row i of moves is the change in z + step that goes with it.
	stepChanges, moves dense.Matrix
	known              int // the rows in use

	// These describe the last call of advance, if started is set.
	started     bool
	step, plain []float64 // step, and z + step
	length      float64   // ‖step‖
}

// restart forgets the history, as it must when the iteration changes.
func (a *anderson) restart() {
	a.started = false
	a.known = 0
}

// advance moves z on, given the plain iteration's step from it.
func (a *anderson) advance(z, step []float64) {
	length := math.Sqrt(dense.LongDot(step, step))
	if a.known > 0 && length > a.length {
		// The plain iteration never lengthens the step, so it would have done better.
		copy(z, a.plain)
		a.restart()
		return
	}
	dense.AddScaled(z, 1, step)
	if a.started {
		a.learn(z, step)
	}
	a.started = true
	a.step = append(a.step[:0], step...)
	a.plain = append(a.plain[:0], z...)
	a.length = length
	for i := range a.known {
		dense.AddScaled(z, -dense.LongDot(a.stepChanges.Row(i), step), a.moves.Row(i))
	}
}

// learn adds to the history what has changed since the last call of advance.
func (a *anderson) learn(plain, step []float64) {
	a.stepChanges.Resize(andersonMemory, len(step))
	a.moves.Resize(andersonMemory, len(step))
	a.known %= andersonMemory
	change := a.stepChanges.Row(a.known)
	move := a.moves.Row(a.known)
	for i := range step {
		change[i] = step[i] - a.step[i]
		move[i] = plain[i] - a.plain[i]
	}
	before := dense.LongDot(change, change)
	for i := range a.known {
		overlap := dense.LongDot(change, a.stepChanges.Row(i))
		dense.AddScaled(change, -overlap, a.stepChanges.Row(i))
		dense.AddScaled(move, -overlap, a.moves.Row(i))
	}
	after := dense.LongDot(change, change)
	if after <= dense.Epsilon*before {
		return // what is new in it is rounding error
	}
	dense.Scale(change, 1/math.Sqrt(after))
	dense.Scale(move, 1/math.Sqrt(after))
	a.known++
}
