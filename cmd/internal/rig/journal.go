package rig

import (
	"context"
	"log/slog"
	"time"

	"golang.org/x/time/rate"

	"example.com/pliant/estimator"
	"example.com/pliant/publish"
)

const (
	// A warning is logged once it has lasted for persistence, which those of a
	// window that has just begun to fill do not, and again every reminder.
	persistence = 2 * time.Second
	reminder    = 10 * time.Minute
	// watchEvery is how often the rig's state is looked at.
	watchEvery = time.Second
)

// journal keeps a rig's log short enough to be read after months.
type journal struct {
	logger    *slog.Logger
	failures  *rate.Sometimes
	warnings  map[estimator.Code]episode
	estimates uint64
}

// episode is an unbroken run of estimates with one warning.
type episode struct {
	began, logged time.Time
	lastEstimate  uint64
}

func newJournal(logger *slog.Logger) journal {
	return journal{logger: logger, failures: &rate.Sometimes{Interval: 10 * time.Second}, warnings: map[estimator.Code]episode{}}
}

func (j *journal) failure(what string, err error) {
	j.failures.Do(func() { j.logger.Error(what, "error", err) })
}

func (j *journal) observe(message *publish.Message, now time.Time) {
	j.estimates++
	for _, warning := range message.Warnings {
		e := j.warnings[warning.Code]
		if e.began.IsZero() || e.lastEstimate+1 < j.estimates {
			e.began = now
		}
		e.lastEstimate = j.estimates
		if now.Sub(e.began) >= persistence && (now.Equal(e.logged) || now.Sub(e.logged) >= reminder) {
			e.logged = now
			j.logger.Warn(warning.Message, "code", warning.Code)
		}
		j.warnings[warning.Code] = e
	}
}

// watch logs what no single sample shows: that they have begun, have stopped,
// or cannot be paired.
func (r *Rig) watch(ctx context.Context) {
	logger, unpaired := r.journal.logger, rate.Sometimes{Interval: reminder}
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	for before := r.Status(); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		now := r.Status()
		switch now.State {
		case before.State:
		case publish.Running:
			logger.Info("samples are arriving")
		case publish.Stale:
			logger.Warn("samples have stopped; the latest estimate is ageing")
		}
		if now.Counters.Unpaired-before.Counters.Unpaired > now.Counters.Samples-before.Counters.Samples {
			unpaired.Do(func() {
				logger.Warn("most displacements find no force near them in time; check that both probes send, and that their clocks agree")
			})
		}
		before = now
	}
}
