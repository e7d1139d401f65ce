package web

import (
	"context"
	"slices"
	"sync"
	"time"

	"example.com/pliant/publish"
)

const (
	historyEvery, historyLength = time.Second, 300
	// maxCharted is how many axes a chart has room for.
	maxCharted = 12
)

// history holds a point a second for each rig, so that a page has something to show when it opens.
type history struct {
	mutex  sync.Mutex
	trails map[Rig]*trail
}

type trail struct {
	points []point
	// changed is when the estimate was last seen to be a new one.
	changed time.Time
	latest  *publish.Message
}

// point is empty for a second without a new estimate.
type point struct {
	// Diagonal has null for each axis that was not measured.
	Diagonal []*float64 `json:"diagonal"`
}

// Run keeps the history until ctx ends. The rigs must be comparable, as pointers are.
func (s *Site) Run(ctx context.Context) {
	for ticks := time.Tick(historyEvery); ; {
		s.history.extend(s.options.Rigs())
		select {
		case <-ticks:
		case <-ctx.Done():
			return
		}
	}
}

func (h *history) extend(rigs []Rig) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	trails := make(map[Rig]*trail, len(rigs))
	for _, rig := range rigs {
		t := h.trails[rig]
		if t == nil {
			t = &trail{}
		}
		var next point
		if m := rig.Latest(); m != t.latest && m != nil {
			t.latest, t.changed = m, time.Now()
			for i, isMeasured := range m.Measured()[:min(len(m.Compliance), maxCharted)] {
				if next.Diagonal = append(next.Diagonal, nil); isMeasured {
					next.Diagonal[i] = new(m.Compliance[i][i])
				}
			}
		}
		t.points, trails[rig] = append(t.points[max(0, len(t.points)+1-historyLength):], next), t
	}
	h.trails = trails
}

// of returns a rig's points, and the age of an estimate of it to within a second.
func (h *history) of(rig Rig, estimate *publish.Message) (points []point, age time.Duration) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	t := h.trails[rig]
	if t == nil {
		return []point{}, 0
	}
	if estimate != nil && estimate == t.latest {
		age = time.Since(t.changed)
	}
	return slices.Clone(t.points), age
}
