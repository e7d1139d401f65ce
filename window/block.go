package window

import (
	"time"

	"example.com/pliant/estimator"
)

// block is a run of consecutive samples.
type block struct {
	axes   int
	drift  bool
	times  []time.Duration
	values []float64 // forces, then displacements, sample by sample
	// shared is set once a snapshot refers to values, which must then stay as they are.
	shared bool

	// summary covers the block while it fills. The queue then extends it.
	summary      estimator.Summary
	older, newer *block
}

func newBlock(options Options, size int) *block {
	return &block{
		axes:   options.Axes,
		drift:  options.Drift,
		times:  make([]time.Duration, 0, size),
		values: make([]float64, 0, 2*options.Axes*size),
	}
}

func (b *block) len() int { return len(b.times) }

func (b *block) reset() {
	if b.shared {
		b.values = make([]float64, 0, cap(b.values))
		b.shared = false
	}
	b.times = b.times[:0]
	b.values = b.values[:0]
	b.summary.Reset()
	b.older = nil
	b.newer = nil
}

func (b *block) store(at time.Duration, force, displacement []float64) {
	b.times = append(b.times, at)
	b.values = append(append(b.values, force...), displacement...)
}

func (b *block) sample(i int) (force, displacement []float64) {
	values := b.values[2*b.axes*i : 2*b.axes*(i+1)]
	return values[:b.axes], values[b.axes:]
}

// ladder summarises every tail of one block: rung i covers its last i + 1
// samples. Dropping the oldest sample is then one step down.
type ladder struct {
	block  *block
	rungs  []estimator.Summary
	height int
}

func (l *ladder) reset(b *block) {
	l.block = b
	l.height = 0
}

// top returns the index of the oldest sample that the ladder covers.
func (l *ladder) top() int { return l.block.len() - l.height }

// climb adds a rung on b, which may be nil, if one is missing.
func (l *ladder) climb(b *block) {
	if l.block != b {
		l.reset(b)
	}
	if b == nil || l.height == b.len() {
		return
	}
	if l.height == len(l.rungs) {
		l.rungs = append(l.rungs, estimator.Summary{})
	}
	rung := &l.rungs[l.height]
	l.summarize(rung)
	l.height++
	force, displacement := b.sample(l.top())
	if b.drift {
		must(rung.PrependAt(b.times[l.top()].Seconds(), force, displacement))
	} else {
		must(rung.Prepend(force, displacement))
	}
}

// complete adds every rung that is missing on b.
func (l *ladder) complete(b *block) {
	for l.block != b || l.height < b.len() {
		l.climb(b)
	}
}

// summarize sets dst to the highest rung.
func (l *ladder) summarize(dst *estimator.Summary) {
	if l.height == 0 {
		dst.Reset()
		return
	}
	dst.Set(&l.rungs[l.height-1])
}
