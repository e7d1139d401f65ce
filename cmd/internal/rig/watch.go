package rig

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"example.com/pliant/publish"
)

// Watch logs what no single sample shows, until ctx ends: that they have begun or
// stopped, and each warning that the status gains or loses.
func Watch(ctx context.Context, status func() publish.Status, logger *slog.Logger) {
	allowance := newAllowance()
	log := func(level slog.Level, message string, details ...any) {
		if allowance.Allow() {
			logger.Log(ctx, level, message, details...)
		}
	}
	for before := (publish.Status{State: publish.Waiting}); ; {
		select { // all rigs look at the same moments, so that an idle daemon seldom wakes
		case <-time.After(time.Second - time.Duration(time.Now().Nanosecond())):
		case <-ctx.Done():
			return
		}
		now := status()
		switch now.State {
		case before.State:
		case publish.Running:
			log(slog.LevelInfo, "samples are arriving")
		case publish.Stale:
			log(slog.LevelWarn, "samples have stopped; the latest estimate is ageing")
		}
		for _, w := range faultsOnlyIn(now, before) {
			log(slog.LevelWarn, w.Message, "code", w.Code)
		}
		for _, w := range faultsOnlyIn(before, now) {
			log(slog.LevelInfo, "a warning has ended", "code", w.Code)
		}
		before = now
	}
}

func faultsOnlyIn(one, other publish.Status) []publish.Warning {
	return slices.DeleteFunc(slices.Clone(one.Warnings), func(w publish.Warning) bool {
		return w.Code == codeTaring || w.Code == codeNoContact ||
			slices.ContainsFunc(other.Warnings, func(known publish.Warning) bool { return known.Code == w.Code })
	})
}
