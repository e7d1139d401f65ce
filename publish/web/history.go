package web

import (
	"context"
	"slices"
	"sync"
	"time"

	"example.com/pliant/publish"
)

const (
	historyEvery  = time.Second
	historyLength = 300
	// Rates are averaged over the last rateLength seconds.
	rateLength = 3
)

// history holds a point a second for each rig, so that a page has something to show when it opens.
type history struct {
	mutex sync.Mutex
	rigs  map[Rig]*rigHistory
}

type rigHistory struct {
	diagonals []diagonal
	counts    []counts
	latest    *publish.Message
	// changed is when latest was first seen.
	changed time.Time
}

// diagonal is that of A, with nil for each axis that was not measured. It is
// nil itself for a second without a new estimate.
type diagonal []*float64

// counts is a rig's counters at one moment.
type counts struct {
	at                 time.Time
	samples, estimates uint64
	readings           []uint64
}

// rates are in events a second.
type rates struct {
	samples, estimates float64
	readings           []float64
}

func (r rates) ofProbe(i int) float64 {
	if i < len(r.readings) {
		return r.readings[i]
	}
	return 0
}

// Run keeps the history until ctx ends. The rigs must be comparable, as pointers are.
func (s *Site) Run(ctx context.Context) {
	ticker := time.NewTicker(historyEvery)
	defer ticker.Stop()
	for {
		s.history.extend(s.options.Rigs())
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}

// extend adds a point for each rig, and forgets those that are gone.
func (h *history) extend(rigs []Rig) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	kept := make(map[Rig]*rigHistory, len(rigs))
	for _, rig := range rigs {
		past := h.rigs[rig]
		if past == nil {
			past = &rigHistory{}
		}
		past.add(rig.Status(), rig.Latest())
		kept[rig] = past
	}
	h.rigs = kept
}

func (h *rigHistory) add(status publish.Status, m *publish.Message) {
	var next diagonal
	if m != nil && !isSameEstimate(m, h.latest) {
		h.latest = m
		h.changed = time.Now()
		next = make(diagonal, min(len(m.Compliance), maxCharted))
		for i, measured := range m.Measured()[:len(next)] {
			if measured {
				next[i] = new(m.Compliance[i][i])
			}
		}
	}
	h.diagonals = appendWithin(h.diagonals, next, historyLength)

	c := status.Counters
	arrived := c.Samples + c.Idle + c.Paused + c.Taring + c.Outliers
	now := counts{at: time.Now(), samples: arrived, estimates: c.Estimates}
	for _, probe := range status.Probes {
		now.readings = append(now.readings, probe.Accepted)
	}
	h.counts = appendWithin(h.counts, now, rateLength+1)
}

// isSameEstimate also holds for a copy, such as [publish.Message.Under] makes.
func isSameEstimate(a, b *publish.Message) bool {
	return a != nil && b != nil && a.Seq == b.Seq && a.Timestamp == b.Timestamp
}

// appendWithin drops the oldest elements to keep a list within a length.
func appendWithin[T any](list []T, element T, length int) []T {
	return append(list[max(0, len(list)+1-length):], element)
}

func (h *history) diagonals(rig Rig) []diagonal {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if past := h.rigs[rig]; past != nil {
		return slices.Clone(past.diagonals)
	}
	return []diagonal{}
}

// pace returns a rig's rates, and the age of an estimate of it to within a second.
func (h *history) pace(rig Rig, estimate *publish.Message) (r rates, age time.Duration) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	past := h.rigs[rig]
	if past == nil {
		return r, 0
	}
	if isSameEstimate(estimate, past.latest) {
		age = time.Since(past.changed)
	}
	first := past.counts[0]
	last := past.counts[len(past.counts)-1]
	rate := func(from, to uint64) float64 {
		if to <= from {
			return 0
		}
		return float64(to-from) / last.at.Sub(first.at).Seconds()
	}
	r.samples = rate(first.samples, last.samples)
	r.estimates = rate(first.estimates, last.estimates)
	for i := range min(len(first.readings), len(last.readings)) {
		r.readings = append(r.readings, rate(first.readings[i], last.readings[i]))
	}
	return r, age
}
