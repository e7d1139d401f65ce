// Package daemon starts and stops everything that a configuration asks for.
package daemon

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"log/slog"
	"net/url"
	"os"
	"regexp"
	"slices"
	"sync"
	"time"

	"example.com/pliant/cmd/internal/broker"
	"example.com/pliant/cmd/internal/rig"
	"example.com/pliant/configs"
	"example.com/pliant/publish"
	"example.com/pliant/publish/mqtt"
)

// settleTimeout bounds each wait for a first connection at start.
const settleTimeout = 2 * time.Second

// Options adapt the daemon to the command that runs it.
type Options struct {
	Logger *slog.Logger
	// BrokerAdvice and HTTPAdvice say what to do if that port is busy. Where
	// there is no advice, a free port is taken instead.
	BrokerAdvice, HTTPAdvice string
	// Inputs, if set, stands in for the probes of every rig.
	Inputs *rig.Inputs
	// Observer, if set, is given every estimate too.
	Observer publish.Sink
	// Started, if set, is called once all is running, with the broker's URLs.
	Started func(brokers []string)
}

// Run runs the rigs until ctx ends, and then shuts down in order: probes first
// and the broker last, so that nothing already measured is lost. It fails only
// if it cannot start; a probe or broker that is away is waited for.
func Run(ctx context.Context, config configs.Config, options Options) (err error) {
	logger := options.Logger
	health, err := listenHTTP(config.HTTP.Listen, options.HTTPAdvice)
	if err != nil {
		return err
	}
	defer health.close()
	closeBroker, err := EnsureBroker(&config.MQTT, options.BrokerAdvice, logger)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, closeBroker()) }()

	id := identify(config)
	publisher, err := mqtt.NewPublisher(mqtt.Options{Client: broker.ClientOptions(config.MQTT), Prefix: config.MQTT.Prefix, ID: id, Logger: logger})
	if err != nil {
		return err
	}
	var benches []bench
	for _, settings := range config.Rigs {
		b, err := newBench(settings, config.MQTT, publisher, options)
		if err != nil {
			return fmt.Errorf("%s: %w", settings.Name, err)
		}
		benches = append(benches, b)
	}

	var publishing, measuring sync.WaitGroup
	untilRigsStop, stopPublishing := context.WithCancel(context.WithoutCancel(ctx))
	publishing.Go(func() { publisher.Run(untilRigsStop) })
	select { // so that the first estimates have somewhere to go
	case <-publisher.Settled():
	case <-time.After(settleTimeout):
	}
	for _, b := range benches {
		measuring.Go(func() { b.Run(ctx, b.sinks) })
	}
	awaitProbes(benches)
	health.serve(logger)
	logger.Info("started", "id", id, "broker", redacted(config.MQTT.Brokers), "topics", config.MQTT.Prefix+"/+/estimate", "http", health.address())
	if options.Started != nil {
		options.Started(config.MQTT.Brokers)
	}

	measuring.Wait()
	stopPublishing()
	publishing.Wait()
	logger.Info("stopped")
	return nil
}

// EnsureBroker starts the embedded broker if config names no other, and then
// names it there. The function that it returns stops whatever it started.
func EnsureBroker(config *configs.MQTT, advice string, logger *slog.Logger) (stop func() error, err error) {
	if len(config.Brokers) > 0 {
		return func() error { return nil }, nil
	}
	embedded, err := bind("the embedded broker", config.Embedded.Listen, advice, func(address string) (*broker.Embedded, error) {
		return broker.StartEmbedded(address, logger)
	})
	if err != nil {
		return nil, err
	}
	config.Brokers = []string{"tcp://" + embedded.Address()}
	return embedded.Close, nil
}

// bench is a rig and where its estimates go.
type bench struct {
	*rig.Rig
	sinks sinks
}

type sinks []publish.Sink

func (s sinks) Publish(message *publish.Message) {
	for _, sink := range s {
		sink.Publish(message)
	}
}

func newBench(config configs.Rig, brokers configs.MQTT, publisher *mqtt.Publisher, options Options) (b bench, err error) {
	logger := options.Logger.With("rig", config.Name)
	var inputs rig.Inputs
	if options.Inputs != nil {
		inputs = *options.Inputs
	} else if inputs, err = rig.NewInputs(config, brokers, logger); err != nil {
		return b, err
	}
	if b.Rig, err = rig.New(config, inputs, logger); err != nil {
		return b, err
	}
	sink, err := publisher.NewSink(mqtt.SinkOptions{Rig: config.Name, MaxRate: config.Publish.MaxRate, Status: b.Status})
	if b.sinks = (sinks{sink}); options.Observer != nil {
		b.sinks = append(b.sinks, options.Observer)
	}
	return b, err
}

// awaitProbes lets a script take a healthy daemon to be listening to its probes.
func awaitProbes(benches []bench) {
	deadline := time.Now().Add(settleTimeout)
	for slices.ContainsFunc(benches, bench.Opening) && time.Now().Before(deadline) {
		time.Sleep(5 * time.Millisecond)
	}
}

var notInID = regexp.MustCompile(`[^A-Za-z0-9-]+`)

// identify names a daemon by its host and its rigs. The name survives a restart,
// so the broker does not collect one retained "offline" for every run.
func identify(config configs.Config) string {
	host, _ := os.Hostname()
	hash := fnv.New32a()
	for _, r := range config.Rigs {
		fmt.Fprintln(hash, r.Name)
	}
	return fmt.Sprintf("%s-%08x", notInID.ReplaceAllString(host, "-"), hash.Sum32())
}

func redacted(brokers []string) (safe []string) {
	for _, broker := range brokers {
		if parsed, err := url.Parse(broker); err == nil {
			safe = append(safe, parsed.Redacted())
		}
	}
	return safe
}
