package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"syscall"
	"time"

	"example.com/pliant/cmd/internal/background"
	"example.com/pliant/cmd/internal/probes"
	"example.com/pliant/cmd/internal/rig"
	"example.com/pliant/configs"
	"example.com/pliant/publish"
	"example.com/pliant/publish/jsonl"
	"example.com/pliant/publish/mqtt"
)

// stdoutGrace is how long the reader of standard output may take over the last
// estimates, unless it was the end of standard input that stopped the daemon.
const stdoutGrace = 2 * time.Second

// bench is a rig and where its estimates go.
type bench struct {
	*rig.Rig
	config configs.Rig
	logger *slog.Logger
	// Either sink may be nil.
	mqtt   *mqtt.Sink
	stdout *jsonl.Sink
	stop   func() (done <-chan struct{})
}

type sinks []publish.Sink

func (s sinks) Publish(message *publish.Message) {
	for _, sink := range s {
		sink.Publish(message)
	}
}

// newBench opens nothing and tells no one.
func (d *daemon) newBench(config configs.Rig) (b *bench, err error) {
	b = &bench{config: config, logger: d.Logger.With("rig", config.Name)}
	var inputs probes.Inputs
	if d.Inputs != nil {
		inputs = *d.Inputs
	} else {
		inputs, err = probes.New(config, probes.Links{MQTT: d.mqtt, Stdin: d.Stdin, StdinEnded: func() { d.stop(errFinished) }}, b.logger)
	}
	if err == nil {
		b.Rig, err = rig.New(config, inputs, b.logger)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", config.Name, err)
	}
	return b, nil
}

func (d *daemon) startBench(b *bench) (err error) {
	var to sinks
	var sent func(time.Duration)
	b.Timing, sent = d.metrics.Timers(b.Name())
	if b.config.Publish.Stdout {
		b.stdout = jsonl.NewSink()
		to = append(to, b.stdout)
	}
	if d.publisher != nil {
		b.mqtt, err = d.publisher.NewSink(mqtt.SinkOptions{Rig: b.Name(), MaxRate: b.config.Publish.MaxRate, Status: b.ownStatus, Command: b.Command, Sent: sent})
		if err != nil {
			return err
		}
		to = append(to, b.mqtt)
	}
	if d.Observer != nil {
		to = append(to, d.Observer)
	}
	b.stop = background.Start(func(ctx context.Context) {
		go rig.Watch(ctx, b.Status, b.logger)
		if b.stdout != nil {
			defer d.writeStdout(b.stdout)()
		}
		if b.Run(ctx, to); b.mqtt != nil {
			b.mqtt.Close()
		}
	})
	return nil
}

func (d *daemon) writeStdout(sink *jsonl.Sink) (finish func()) {
	stop := background.Start(func(ctx context.Context) {
		if err := sink.Run(ctx, d.Stdout); errors.Is(err, syscall.EPIPE) {
			d.stop(errFinished)
		} else if err != nil {
			d.stop(err)
		}
	})
	return func() {
		written := stop()
		select {
		case <-written:
		case <-time.After(stdoutGrace):
			if errors.Is(context.Cause(d.running), errFinished) {
				<-written
			}
		}
	}
}

func (d *daemon) stopBenches(benches []*bench) {
	var stopping sync.WaitGroup
	for _, b := range benches {
		stopping.Go(func() {
			<-b.stop()
			d.metrics.Forget(b.Name())
		})
	}
	stopping.Wait()
}

// Name returns the rig's name.
func (b *bench) Name() string { return b.config.Name }

// ownStatus has all but what the MQTT sink adds.
func (b *bench) ownStatus() publish.Status {
	status := b.Rig.Status()
	if b.stdout != nil {
		status.Counters.DroppedStdout = b.stdout.Dropped()
	}
	return status
}

// Status returns what is published on the status topic.
func (b *bench) Status() publish.Status {
	if b.mqtt != nil {
		return b.mqtt.Status()
	}
	return b.ownStatus()
}
