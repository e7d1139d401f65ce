package acquire

import (
	"errors"
	"log/slog"
	"maps"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// suspiciousRejections in a row are more than a banner explains.
const suspiciousRejections = 20

// ProbeState says whether a probe's link is up.
type ProbeState string

const (
	// Opening is the state until the first attempt has had its result.
	Opening ProbeState = "opening"
	// Open means that the link is up.
	Open ProbeState = "open"
	// Down means that it is not, and is being retried.
	Down ProbeState = "down"
	// Closed means that Run has returned.
	Closed ProbeState = "closed"
)

// ProbeStatus is a probe's health.
type ProbeStatus struct {
	State ProbeState
	// Problem says why the link is down, or why nothing decodes. It is
	// otherwise empty.
	Problem  string
	Accepted uint64
	Rejected map[Cause]uint64
	// LastAccepted is when the last reading arrived, or the zero time.
	LastAccepted time.Time
	// LastRejection says why input was last rejected, or is empty.
	LastRejection string
}

// health keeps a probe's status, and a log of it that stays short whatever happens.
type health struct {
	logger *slog.Logger
	advice string
	// skipped limits the lines about input, and changes those about the link.
	skipped rate.Sometimes
	changes *rate.Limiter

	mutex         sync.Mutex
	status        ProbeStatus
	total, inARow uint64 // rejections
	// logged holds what has been said since the last reading.
	logged map[string]bool
}

func newHealth(logger *slog.Logger, advice string) *health {
	return &health{
		logger: logger, advice: advice, logged: map[string]bool{},
		skipped: rate.Sometimes{First: 3, Interval: time.Minute},
		changes: rate.NewLimiter(rate.Every(time.Minute), 20),
		status:  ProbeStatus{State: Opening, Rejected: map[Cause]uint64{}},
	}
}

func (h *health) snapshot() ProbeStatus {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	status := h.status
	status.Rejected = maps.Clone(status.Rejected)
	return status
}

// isNews reports whether a problem, or "" for none, is worth a line in the log.
// The mutex must be held.
func (h *health) isNews(problem string) bool {
	if h.logged[problem] || !h.changes.Allow() {
		return false
	}
	if len(h.logged) > 8 { // errors that name a new local port each time
		clear(h.logged)
	}
	h.logged[problem] = true
	if problem != "" {
		delete(h.logged, "")
	}
	return true
}

func (h *health) setState(state ProbeState, problem string) {
	h.mutex.Lock()
	h.status.State, h.status.Problem, h.inARow = state, problem, 0
	news := state != Closed && h.isNews(problem)
	h.mutex.Unlock()
	switch {
	case news && state == Open:
		h.logger.Info("the probe is open")
	case news:
		h.logger.Warn("the probe is down; retrying", "error", problem)
	}
}

func (h *health) accept(arrival time.Time) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.status.Accepted++
	h.status.Problem, h.status.LastAccepted, h.inARow = "", arrival, 0
	clear(h.logged)
}

func (h *health) reject(err error, frame []byte) {
	cause := Malformed
	if rejection, ok := errors.AsType[*Rejection](err); ok {
		cause = rejection.Cause
	}
	h.mutex.Lock()
	h.status.Rejected[cause]++
	h.total++
	h.status.LastRejection = err.Error()
	if cause != Overflow {
		h.inARow++
	}
	hopeless := h.status.Problem == "" && (h.inARow >= suspiciousRejections || (cause == TooLong && h.status.Accepted == 0))
	if hopeless {
		h.status.Problem = "input arrives but none of it decodes; " + h.advice
		if cause != Malformed && cause != Checksum && cause != TooLong {
			h.status.Problem = "every reading is rejected: " + err.Error()
		}
	}
	total, problem, news := h.total, h.status.Problem, hopeless && h.isNews(h.status.Problem)
	h.mutex.Unlock()

	if news {
		h.logger.Error(problem, "error", err)
	}
	h.skipped.Do(func() {
		details := []any{"cause", cause, "error", err, "rejected", total}
		if frame != nil {
			details = append(details, "input", string(frame[:min(len(frame), 120)]))
		}
		h.logger.Warn("skipped input", details...)
	})
}
