package audit

import (
	"cmp"
	"math"
	"slices"

	"example.com/pliant/estimator"
	"example.com/pliant/publish"
)

const (
	// negligible is the effect below which a cause is not worth a mention.
	negligible = 0.001
	// release is the share of the tolerance down to which a warning that stands is kept.
	release = 0.6
)

// verdict is what the inquiries so far have come to. It changes more slowly than
// their findings do, so that a warning does not flicker.
type verdict struct {
	standing []standing
	// minor lists the causes that stay under the tolerance.
	minor []publish.Warning
	remarks
}

// standing is a cause that is being warned of.
type standing struct {
	warning publish.Warning
	// mattered is the count of samples when its effect was last worth a warning.
	mattered int
	window   int // the window's length then
	// missed counts the latest inquiries that did not find it.
	missed int
	// misfit is the plain fit's on each axis, when it was last found.
	misfit []float64
}

func (v *verdict) codes() (codes []estimator.Code) {
	for _, s := range v.standing {
		codes = append(codes, s.warning.Code)
	}
	return codes
}

// size returns a finding's effect. One that is not known is as bad as any.
func (f finding) size() float64 {
	if math.IsNaN(f.effect) {
		return maxEffect
	}
	return f.effect
}

// update takes in an inquiry that has ended after so many samples.
func (v *verdict) update(q *inquiry, count, window int) {
	tolerance := q.options.Tolerance
	slices.SortStableFunc(q.findings, func(a, b finding) int { return cmp.Compare(b.size(), a.size()) })
	var together float64
	for _, f := range q.findings {
		together += f.size()
	}

	// What was said of a much shorter window counts for nothing now.
	previous := slices.DeleteFunc(v.standing, func(s standing) bool { return 5*s.window < 4*window })
	v.standing = nil
	v.minor = nil
	for rank, f := range q.findings {
		s := standing{warning: q.options.warning(f), mattered: count, window: window, misfit: q.first.misfit}
		index := slices.IndexFunc(previous, func(s standing) bool { return s.warning.Code == f.code })
		switch {
		case f.size() > tolerance, rank == 0 && together > 1.5*tolerance, index >= 0 && f.size() > release*tolerance:
			v.standing = append(v.standing, s)
		case index >= 0 && count-previous[index].mattered < window && !q.hasImprovedOn(previous[index]):
			// The harm of a drift, say, comes and goes as the window slides over the load's cycles.
			s.mattered = previous[index].mattered
			s.window = previous[index].window
			v.standing = append(v.standing, s)
		case f.size() >= negligible:
			v.minor = append(v.minor, s.warning)
		}
	}
	if len(v.standing) > 0 {
		v.remarks = q.remarks
		return
	}

	// A cause that one inquiry misses is not gone, unless the fit is better for it.
	const patience = 2
	for _, s := range previous {
		s.missed++
		if s.missed <= patience && q.first != nil && !q.hasImprovedOn(s) {
			v.standing = append(v.standing, s)
		}
	}
	if len(v.standing) == 0 {
		v.remarks = q.remarks
	}
}

// hasImprovedOn reports whether the plain fit is much better than when a cause was last found.
func (q *inquiry) hasImprovedOn(s standing) bool {
	for axis, misfit := range q.first.misfit {
		if misfit < s.misfit[axis]/4 || (s.misfit[axis] == 0 && misfit > 0) {
			return true
		}
	}
	return false
}
