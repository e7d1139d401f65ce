// Package window keeps the latest samples of a stream, by count and by age.
//
// An update takes the same time however long the window is, and a sample that
// has left has no influence on what remains, not even through rounding: the
// summary is always joined from summaries of samples that are still inside.
package window

import (
	"errors"
	"fmt"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/pliant/estimator"
	"example.com/pliant/internal/limit"
)

// MaxSamples is the longest window there can be. It also bounds a window that
// is limited only by age.
const MaxSamples = limit.MaxSamples

// Options set the size of a window. At least one limit is required; with both,
// a sample leaves when either says so.
type Options struct {
	// Axes is the number of forces, and of displacements, in a sample.
	Axes int
	// Samples, unless zero, is the number of samples to keep.
	Samples int
	// MaxAge, unless zero, drops samples more than this much older than the newest.
	MaxAge time.Duration
	// Drift puts each sample's time into the summary, in seconds, so that the
	// solver fits an offset that moves steadily. See [estimator.Summary.AppendAt].
	Drift bool
}

// Window is a sliding window of samples. It is not safe for concurrent use.
//
// The samples lie in a list of blocks. The oldest block is being emptied and the
// newest filled; those between stand in a queue that knows their joint summary.
type Window struct {
	options   Options
	blockSize int
	length    int

	leaving ladder // on the oldest block
	next    ladder // on the block after it, built a rung an update
	queue   queue
	filling *block
	unused  *block // a list of blocks to reuse

	recent      estimator.Summary // of queue and filling, unless stale
	recentStale bool
	whole       estimator.Summary
	stretches   stretches

	newest time.Time
	clock  time.Duration // since the first sample; it never runs backwards
}

// New returns an empty window, or an error if the options are invalid.
func New(options Options) (*Window, error) {
	switch {
	case options.Axes < 1:
		return nil, fmt.Errorf("a window needs at least one axis, not %d", options.Axes)
	case options.Samples < 0 || options.Samples > MaxSamples:
		return nil, fmt.Errorf("a window holds 1 to %d samples, not %d", MaxSamples, options.Samples)
	case options.MaxAge < 0:
		return nil, fmt.Errorf("the age limit %v is negative", options.MaxAge)
	case options.Samples == 0 && options.MaxAge == 0:
		return nil, errors.New("a window needs a limit on its samples or on their age")
	}
	if options.Samples == 0 {
		options.Samples = MaxSamples
	}
	// A summary is as large as 2n + 5 samples; a block should outweigh its own.
	w := &Window{options: options, blockSize: max(32, 2*options.Axes)}
	w.filling = w.newBlock()
	return w, nil
}

// Len returns the number of samples in the window.
func (w *Window) Len() int { return w.length }

// Push copies a sample into the window and drops those that no longer belong.
// The time matters only with an age limit or Drift, and a step back in it
// counts as no time passing.
//
// Push fails, changing nothing, if the sample has the wrong length or a value
// that is not finite or exceeds [estimator.MaxValue].
func (w *Window) Push(at time.Time, force, displacement []float64) error {
	if len(force) != w.options.Axes {
		return fmt.Errorf("the sample has %d forces, but the window has %d axes", len(force), w.options.Axes)
	}
	clock := w.clockAt(at)
	if err := appendTo(&w.filling.summary, w.options.Drift, clock, force, displacement); err != nil {
		return err
	}
	w.clock = clock
	w.newest = at
	w.filling.store(clock, force, displacement)
	w.length++
	if !w.recentStale {
		must(appendTo(&w.recent, w.options.Drift, clock, force, displacement))
	}
	if w.filling.len() == w.blockSize {
		w.seal()
	}
	for w.length > w.options.Samples || w.oldestExpired() {
		w.dropOldest()
	}
	w.stretches.keep(w.length - w.filling.len())
	w.next.climb(w.queue.front)
	return nil
}

// Summary returns a summary of the samples in the window, divided into stretches.
// It belongs to the window, and is valid until the next Push.
func (w *Window) Summary() *estimator.Summary {
	if w.recentStale {
		w.queue.summarize(&w.recent)
		must(w.recent.Extend(&w.filling.summary))
		w.recentStale = false
	}
	w.leaving.summarize(&w.whole)
	must(w.whole.Extend(&w.recent))
	w.whole.Divide(&w.stretches.shown)
	return &w.whole
}

// Matrices returns copies of the forces X and the displacements B, one sample a
// column and oldest first. Both are nil if the window is empty.
func (w *Window) Matrices() (x, b *mat.Dense) { return w.Newest(w.length) }

// Newest is like Matrices, for at most so many of the newest samples. Its cost
// does not depend on the length of the window.
func (w *Window) Newest(count int) (x, b *mat.Dense) { return w.Snapshot(count).Matrices() }

// clockAt returns what the clock reads for the next sample.
func (w *Window) clockAt(at time.Time) time.Duration {
	if w.length == 0 || (w.options.MaxAge == 0 && !w.options.Drift) {
		return w.clock
	}
	// Ages are differences of the clock, so it may wrap around. Capping a leap
	// keeps those differences in range.
	return w.clock + min(max(at.Sub(w.newest), 0), 1<<62)
}

func (w *Window) oldestExpired() bool {
	if w.options.MaxAge == 0 {
		return false
	}
	oldest := w.filling
	index := 0
	if w.leaving.height > 0 {
		oldest = w.leaving.block
		index = w.leaving.top()
	} else if w.queue.front != nil {
		oldest = w.queue.front
	}
	return w.expired(oldest, index)
}

func (w *Window) expired(b *block, index int) bool {
	return w.options.MaxAge > 0 && w.clock-b.times[index] > w.options.MaxAge
}

// dropOldest drops one sample, or a whole block if all of it is too old.
func (w *Window) dropOldest() {
	if w.leaving.height == 0 {
		if w.queue.front == nil {
			w.seal() // the window is shorter than a block
		}
		oldest := w.queue.pop()
		w.recentStale = true
		w.recycle(w.leaving.block)
		w.leaving, w.next = w.next, w.leaving
		w.next.reset(nil)
		if w.expired(oldest, oldest.len()-1) {
			w.length -= oldest.len()
			w.leaving.reset(oldest)
			return
		}
		w.leaving.complete(oldest)
	}
	w.leaving.height--
	w.length--
}

func (w *Window) seal() {
	w.stretches.add(&w.filling.summary, w.length)
	w.queue.push(w.filling)
	w.filling = w.newBlock()
}

func (w *Window) newBlock() *block {
	b := w.unused
	if b == nil {
		return newBlock(w.options, w.blockSize)
	}
	w.unused = b.newer
	b.reset()
	return b
}

func (w *Window) recycle(b *block) {
	if b != nil {
		b.newer = w.unused
		w.unused = b
	}
}

// appendTo adds a sample to a summary, with its time if the drift is to be fitted.
func appendTo(summary *estimator.Summary, drift bool, at time.Duration, force, displacement []float64) error {
	if drift {
		return summary.AppendAt(at.Seconds(), force, displacement)
	}
	return summary.Append(force, displacement)
}

// must stands where a summary is given samples that one has already accepted.
func must(err error) {
	if err != nil {
		panic("window: " + err.Error())
	}
}
