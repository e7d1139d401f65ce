package rig

import (
	"log/slog"
	"time"

	"golang.org/x/time/rate"

	"example.com/pliant/estimator"
	"example.com/pliant/publish"
)

const (
	// A warning is logged once it has lasted for logAfter, which those of a window
	// that has just begun to fill do not, and again every remindAfter.
	logAfter    = 2 * time.Second
	remindAfter = 10 * time.Minute
)

// journal keeps a rig's log short enough to be read after months.
type journal struct {
	logger   *slog.Logger
	failures rate.Sometimes
	// commands lets a busy minute into the log whole, and a busy month only in part.
	commands  *rate.Limiter
	warnings  map[estimator.Code]*episode
	estimates uint64
}

// episode is an unbroken run of estimates with one warning.
type episode struct {
	began, logged time.Time
	lastEstimate  uint64
}

func newJournal(logger *slog.Logger) *journal {
	return &journal{
		logger:   logger,
		failures: rate.Sometimes{Interval: time.Minute},
		commands: rate.NewLimiter(rate.Every(time.Minute), 30),
		warnings: map[estimator.Code]*episode{},
	}
}

func (j *journal) command(reply publish.Reply) {
	if !j.commands.Allow() {
		return
	}
	if reply.OK {
		j.logger.Info(reply.Message, "command", reply.Command)
	} else {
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
		if e == nil {
			e = &episode{began: now}
			j.warnings[warning.Code] = e
		} else if e.lastEstimate+1 < j.estimates {
			e.began = now
		}
		e.lastEstimate = j.estimates
		// One code may stand several times in a message, once for each axis.
		loggedForThisMessage := now.Equal(e.logged)
		if now.Sub(e.began) >= logAfter && (loggedForThisMessage || now.Sub(e.logged) >= remindAfter) {
			e.logged = now
			j.logger.Warn(warning.Message, "code", warning.Code)
		}
	}
}
