// Package trial opens probes for a moment, and says what they send or why they do not.
package trial

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/probes"
	"example.com/pliant/configs"
)

const (
	// A probe is judged by so many readings, and its rate measured over so long.
	shownReadings = 5
	rateTime      = 2 * time.Second
	keptBytes     = 4096
)

// trial is what one probe did.
type trial struct {
	rig    string
	config configs.Probe
	probe  probes.Probe

	raw      []byte // the first of it
	bytes    int
	readings []acquire.Sample // the first of them
	// count readings arrived from first to last, and the least of them lag after its time.
	count       int
	first, last time.Time
	lag         time.Duration
	status      acquire.ProbeStatus
}

// Write is the tap on the probe's input.
func (t *trial) Write(data []byte) (int, error) {
	t.raw, t.bytes = append(t.raw, data[:min(len(data), keptBytes-len(t.raw))]...), t.bytes+len(data)
	return len(data), nil
}

// Run tries all the probes at once, writes a report on each, and returns the faults.
func Run(ctx context.Context, config *configs.Config, timeout time.Duration, stdin io.Reader, report io.Writer) error {
	var trials []*trial
	for _, r := range config.Rigs {
		begun := len(trials)
		links := probes.Links{MQTT: config.MQTT, Stdin: stdin, Tap: func() io.Writer {
			trials = append(trials, &trial{rig: r.Name})
			return trials[len(trials)-1]
		}}
		inputs, err := probes.New(r, links, slog.New(slog.DiscardHandler))
		if err != nil {
			return err
		}
		for i, probe := range inputs.Probes {
			trials[begun+i].config, trials[begun+i].probe = r.Probes[i], probe
		}
	}
	var running sync.WaitGroup
	for _, t := range trials {
		running.Go(func() { t.run(ctx, timeout) })
	}
	running.Wait()

	faults := []error{ctx.Err()}
	for _, t := range trials {
		t.describe(report)
		if fault := t.fault(timeout); fault != "" {
			faults = append(faults, fmt.Errorf("%s: %s", t.rig, fault))
		}
	}
	return errors.Join(faults...)
}

func (t *trial) run(ctx context.Context, timeout time.Duration) {
	running, stop := context.WithCancel(ctx)
	enough, done := make(chan struct{}), make(chan struct{})
	sayEnough := sync.OnceFunc(func() { close(enough) })
	go func() {
		defer close(done)
		t.probe.Run(running, func(s acquire.Sample) {
			if t.note(s); t.count == shownReadings {
				time.AfterFunc(rateTime-time.Since(t.first), sayEnough)
			}
		})
	}()
	deadline := time.After(timeout)
	for waiting := true; waiting && t.status.State != acquire.Down; t.status = t.probe.Status() {
		select {
		case <-time.After(20 * time.Millisecond):
		case <-enough:
			waiting = false
		case <-deadline:
			waiting = false
		case <-ctx.Done():
			waiting = false
		}
	}
	stop()
	<-done
}

func (t *trial) note(s acquire.Sample) {
	t.last = time.Now()
	lag := t.last.Sub(s.Time)
	if t.count++; t.count == 1 {
		t.first, t.lag = t.last, lag
	}
	if t.lag = min(t.lag, lag); t.count <= shownReadings {
		t.readings = append(t.readings, s)
	}
}
