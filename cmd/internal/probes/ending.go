package probes

import (
	"context"

	"example.com/pliant/acquire"
)

// reportsEnd is a probe that signals when it has run out of input.
type reportsEnd struct {
	probe acquire.Source
	ended chan<- struct{}
}

func (r reportsEnd) Run(ctx context.Context, emit func(acquire.Sample)) {
	r.probe.Run(ctx, emit)
	if ctx.Err() == nil {
		r.ended <- struct{}{}
	}
}

// untilEnded stops all the probes of a rig when one of them has run out of
// input, since no further sample can be completed.
type untilEnded struct {
	source acquire.Source
	ended  <-chan struct{}
	onEnd  func() // may be nil
}

func (u *untilEnded) Run(ctx context.Context, emit func(acquire.Sample)) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	returned := make(chan struct{})
	go func() {
		defer close(returned)
		u.source.Run(ctx, emit)
	}()
	select {
	case <-u.ended:
	case <-returned:
		if len(u.ended) == 0 {
			return
		}
		<-u.ended
	}
	stop()
	<-returned
	if u.onEnd != nil {
		u.onEnd()
	}
}
