package rig

import (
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
)

// journal keeps a rig's log short enough to be read after months.
type journal struct {
	logger    *slog.Logger
	failures  *rate.Sometimes
	commands  *rate.Limiter
	warnings  map[estimator.Code]episode
	estimates uint64
}

// episode is an unbroken run of estimates with one warning.
type episode struct {
	began, logged time.Time
	lastEstimate  uint64
}

func newJournal(logger *slog.Logger) journal {
	return journal{logger: logger, failures: &rate.Sometimes{Interval: time.Minute}, commands: newAllowance(), warnings: map[estimator.Code]episode{}}
}

// newAllowance lets a busy minute into the log whole, and a busy month only in part.
func newAllowance() *rate.Limiter { return rate.NewLimiter(rate.Every(time.Minute), 30) }

func (j *journal) command(reply publish.Reply) {
	switch {
	case !j.commands.Allow():
	case reply.OK:
		j.logger.Info(reply.Message, "command", reply.Command)
	default:
		j.logger.Warn(reply.Message, "command", reply.Command)
	}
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
