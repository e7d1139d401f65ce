package acquire

import (
	"fmt"
	"time"
)

const (
	diagnoseEvery = 2 * time.Second
	// maxSkew is more than a link delays a reading, so it speaks of a wrong clock.
	maxSkew = time.Second
)

// diagnosis is what a pairing has seen since it last gave a verdict.
type diagnosis struct {
	began    time.Time
	paired   uint64
	unpaired uint64 // the total when it began
	blamed   *track // for the last reading that found no partner
}

type verdict struct {
	problem string
	given   time.Time
}

// Problem says why readings arrive and few or none of them pair, or why those
// that do should be doubted. It is otherwise empty. It may be called at any time.
func (p *Pairing) Problem() string {
	if v := p.verdict.Load(); v != nil && time.Since(v.given) < patience {
		return v.problem
	}
	return ""
}

func (p *Pairing) diagnose(now time.Time) {
	d := &p.diagnosis
	if d.began.IsZero() {
		d.began = now
	}
	if now.Sub(d.began) < diagnoseEvery {
		return
	}
	p.verdict.Store(&verdict{p.explain(now), now})
	*d = diagnosis{began: now, unpaired: p.Unpaired()}
	for _, t := range p.tracks {
		t.heard = false
	}
}

func (p *Pairing) explain(now time.Time) string {
	d := &p.diagnosis
	outcome := "nothing pairs"
	if d.paired > 0 {
		outcome = "most readings do not pair"
	}
	ahead, behind := p.pace, p.pace
	for _, t := range p.tracks {
		if d.paired == 0 && now.Sub(t.arrived) > patience {
			return fmt.Sprintf("%s, because %s sends no readings", outcome, t.Name)
		}
		if t.heard && (!ahead.heard || t.lag < ahead.lag) {
			ahead = t
		}
		if t.heard && (!behind.heard || t.lag > behind.lag) {
			behind = t
		}
	}
	failing := d.paired < p.Unpaired()-d.unpaired
	if skew := behind.lag.Seconds() - ahead.lag.Seconds(); skew > maxSkew.Seconds() {
		if !failing && d.paired > 0 {
			outcome = "readings may be paired wrongly"
		}
		return fmt.Sprintf("%s, because the clock of %s is about %.1f s ahead of that of %s; synchronise them, and check each probe's time",
			outcome, ahead.Name, skew, behind.Name)
	}
	if failing && d.blamed != nil {
		return fmt.Sprintf("%s, because the readings of %s have gaps; speed it up, or if the load is slow, raise max_gap", outcome, d.blamed.Name)
	}
	return ""
}
