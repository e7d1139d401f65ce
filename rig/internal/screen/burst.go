package screen

// examine finds how a sample stands to the model, and to the samples just before it.
func (s *Screen) examine(e *entry) {
	e.finding = s.judge.examine(s.model, e.point)
	isOrdinary := !e.suspect && e.distance < float64(2*s.model.Unknowns())+square(suspectSigmas)
	if !isOrdinary && s.continuity.isBrokenBy(e.point, s.model) {
		e.spike = true
		e.suspect = true
		e.wild = true
		e.responds = false
	}
}

// rule acts on what was found of the entry at the given index, once all before it have had their turn.
func (s *Screen) rule(index int) {
	e := s.log[index]
	e.loaded = s.loads.isLoaded(e.point, s.model.ForceVariance())
	switch {
	case e.exploring:
		s.explore(index)
	case !e.wild:
		s.endBurst(index)
		e.verdict = Inside
	}
	s.continuity.note(e)
	s.weigh(index)
}

// burst returns the samples that are held just before the given index.
func (s *Screen) burst(end int) []*entry {
	start := end
	for start > 0 && s.log[start-1].verdict == Waiting {
		start--
	}
	return s.log[start:end]
}

// endBurst rules on the samples that are held before the given index, which were outliers.
func (s *Screen) endBurst(end int) {
	for _, e := range s.burst(end) {
		// Among loads in no order, a single push in a new direction is nothing strange.
		if e.responds && s.model.Explains() && !s.loads.areSmooth(s.model.ForceVariance()) {
			s.accept(e)
		} else {
			e.verdict = Outside
		}
	}
}

// explore considers a force in a direction that was never pushed. The model cannot
// say whether it is right, but the displacement follows a real push, and does not
// follow a glitch.
func (s *Screen) explore(index int) {
	burst := s.burst(index + 1)
	if len(burst) < 2 {
		return
	}
	newest := burst[len(burst)-1]
	before := burst[len(burst)-2]
	axes := s.options.Axes
	alike := !newest.dwarfs(before.finding) && !before.dwarfs(newest.finding)
	if !newest.responds || !alike || !s.continuity.leadsOn(before.point, newest.point, axes) {
		return
	}
	for _, e := range burst {
		if !e.spike && !e.dwarfs(newest.finding) && s.continuity.isOnTheWay(e.point, newest.point, axes) {
			s.accept(e)
		} else {
			e.verdict = Outside
		}
	}
	s.closeEpisode(index)
}

// accept clears a doubtful sample.
func (s *Screen) accept(e *entry) {
	e.verdict = Inside
	e.suspect = false
	s.learn(e)
	s.refit()
}
