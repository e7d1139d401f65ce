package window

import "example.com/pliant/estimator"

const (
	// A stretch ends at the block that brings it nearest to this part of the
	// window. One stretch is always leaving, so about eight are whole.
	stretchesPerWindow = 9
	// maxStretches bounds their number while the window grows, and leaves the
	// early ones ever shorter beside it.
	maxStretches = 10
)

// stretches cuts the blocks of a window into the few consecutive runs from which
// the solver measures its standard errors. A stretch is dropped as soon as its
// first sample leaves the window, and is shown only once it is complete.
type stretches struct {
	complete [maxStretches + 1]estimator.Summary // oldest first
	count    int
	open     estimator.Summary
	samples  int // in all of the above

	// shown is what the solver sees. Each change costs it a round of refits, so
	// while the window slides, a new stretch waits for the next old one to leave.
	shown   estimator.Stretches
	sliding bool
}

// add takes in the next block of a window of the given length.
func (s *stretches) add(block *estimator.Summary, length int) {
	must(s.open.Extend(block))
	s.samples += block.Len()
	if s.open.Len()+block.Len()/2 < length/stretchesPerWindow {
		return
	}
	s.complete[s.count].Set(&s.open)
	s.open.Reset()
	s.count++
	if s.count > maxStretches {
		s.joinShortest()
	}
	if !s.sliding {
		s.shown.Set(s.complete[:s.count])
	}
	s.sliding = false
}

// keep drops stretches until they hold at most so many samples.
func (s *stretches) keep(samples int) {
	if s.samples <= samples {
		return
	}
	for s.samples > samples && s.count > 0 {
		s.samples -= s.complete[0].Len()
		s.remove(0)
	}
	if s.samples > samples {
		s.open.Reset()
		s.samples = 0
	}
	s.shown.Set(s.complete[:s.count])
	s.sliding = true
}

// joinShortest joins the two neighbours that are shortest together.
func (s *stretches) joinShortest() {
	pairLength := func(i int) int { return s.complete[i].Len() + s.complete[i+1].Len() }
	shortest := 0
	for i := range s.count - 1 {
		if pairLength(i) < pairLength(shortest) {
			shortest = i
		}
	}
	must(s.complete[shortest].Extend(&s.complete[shortest+1]))
	s.remove(shortest + 1)
}

// remove takes out one stretch, and keeps its storage for a later one.
func (s *stretches) remove(index int) {
	removed := s.complete[index]
	copy(s.complete[index:], s.complete[index+1:s.count])
	s.count--
	s.complete[s.count] = removed
}
