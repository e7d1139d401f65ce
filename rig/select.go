package rig

import "example.com/pliant/acquire"

// pauseStage skips the samples that came during a pause or a tare. The stages
// before it have seen them, so that their filters run on without a gap.
type pauseStage struct{ stateless }

func (pauseStage) process(s *sample, out outlet) {
	if s.withheld != "" {
		out.skip(s, s.withheld)
		return
	}
	out.pass(s)
}

// selectStage skips the samples that the caller does not want fitted.
type selectStage struct {
	stateless
	includes func(acquire.Sample) bool
}

func (c selectStage) process(s *sample, out outlet) {
	if !c.includes(s.Sample) {
		out.skip(s, SkippedUnselected)
		return
	}
	out.pass(s)
}
