// Package daemon starts, reloads and stops everything that a configuration asks for.
package daemon

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"log/slog"
	"net/url"
	"os"
	"regexp"
	"slices"
	"sync/atomic"
	"time"

	"example.com/pliant/cmd/internal/background"
	"example.com/pliant/cmd/internal/broker"
	"example.com/pliant/cmd/internal/metrics"
	"example.com/pliant/cmd/internal/probes"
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
	// Stdin and Stdout serve the rigs that ask for them. When either ends, so does the daemon.
	Stdin  io.Reader
	Stdout io.Writer
	// Load is called for a new configuration at each signal on Reload.
	Reload <-chan os.Signal
	Load   func() (*configs.Config, error)

	// Inputs, if set, stands in for the probes of every rig.
	Inputs *probes.Inputs
	// Observer, if set, is given every estimate too.
	Observer publish.Sink
	// Started, if set, is called once all is running. The address is "" if HTTP is off.
	Started func(brokers []string, httpAddress string)
}

type daemon struct {
	Options
	// config is as it was loaded. mqtt also names the embedded broker.
	config    configs.Config
	mqtt      configs.MQTT
	publisher *mqtt.Publisher // nil if MQTT is off
	metrics   *metrics.Metrics
	claims    claims
	running   context.Context
	stop      context.CancelCauseFunc
	// benches is replaced whole, and only by the goroutine of Run.
	benches atomic.Pointer[[]*bench]
	ready   atomic.Bool
}

// errFinished is the cause of a stop that is no failure.
var errFinished = errors.New("the pipeline has ended")

// Run runs the rigs until ctx ends, and then shuts down in order: probes first
// and the broker last, so that nothing already measured is lost. A probe or a
// broker that is away is waited for.
func Run(ctx context.Context, config configs.Config, options Options) (err error) {
	d := &daemon{Options: options, config: config, mqtt: config.MQTT}
	d.metrics = metrics.New(d.snapshot)
	d.benches.Store(&[]*bench{})
	running, stop := context.WithCancelCause(ctx)
	d.running, d.stop = running, stop
	defer stop(nil)

	server, err := listenHTTP(config.HTTP.Listen, options.HTTPAdvice)
	if err != nil {
		return err
	}
	defer server.close()
	closeBroker, err := EnsureBroker(&d.mqtt, options.BrokerAdvice, d.Logger)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, closeBroker()) }()

	d.claims = newClaims(d.mqtt)
	defer d.claims.keep(nil)
	if !d.awaitClaims(func() { server.serve(d) }) {
		return nil
	}
	if err := d.run(server); err != nil {
		return err
	}
	d.Logger.Info("stopped")
	if cause := context.Cause(running); !errors.Is(cause, errFinished) && !errors.Is(cause, context.Cause(ctx)) {
		return cause
	}
	return nil
}

func (d *daemon) run(server *httpServer) error {
	id := identify(d.config)
	stopPublishing, err := d.startPublisher(id)
	if err != nil {
		return err
	}
	defer stopPublishing()
	defer func() { d.stopBenches(d.rigs()) }()
	if err := d.apply(d.config.Rigs); err != nil {
		return err
	}
	awaitProbes(d.rigs())
	d.ready.Store(true)
	defer d.ready.Store(false)
	server.serve(d)
	d.Logger.Info("started", "id", id, "broker", redacted(d.mqtt.Brokers), "topics", d.mqtt.Prefix+"/+/estimate", "dashboard", server.url())
	if d.Started != nil {
		d.Started(d.mqtt.Brokers, server.address())
	}

	defer d.supervise()()
	for {
		select {
		case <-d.Reload:
			d.reload()
		case <-d.running.Done():
			return nil
		}
	}
}

func (d *daemon) rigs() []*bench { return *d.benches.Load() }

func (d *daemon) startPublisher(id string) (stop func(), err error) {
	if d.mqtt.Off {
		return func() {}, nil
	}
	d.publisher, err = mqtt.NewPublisher(mqtt.Options{Client: broker.ClientOptions(d.mqtt), Prefix: d.mqtt.Prefix, ID: id, Logger: d.Logger})
	if err != nil {
		return nil, err
	}
	stopPublisher := background.Start(d.publisher.Run)
	select { // so that the first estimates have somewhere to go
	case <-d.publisher.Settled():
	case <-time.After(settleTimeout):
	}
	return func() { <-stopPublisher() }, nil
}

// EnsureBroker starts the embedded broker if config asks for it, and then names
// it there. The function that it returns stops whatever it started.
func EnsureBroker(config *configs.MQTT, advice string, logger *slog.Logger) (stop func() error, err error) {
	if len(config.Brokers) > 0 || config.Off {
		return func() error { return nil }, nil
	}
	settings := config.Embedded
	embedded, err := bind("the embedded broker", settings.Listen, advice, func(address string) (*broker.Embedded, error) {
		settings.Listen = address
		return broker.StartEmbedded(settings, logger)
	})
	if err != nil {
		return nil, err
	}
	config.Brokers, config.Username, config.Password = []string{"tcp://" + embedded.Address()}, settings.Username, settings.Password
	return embedded.Close, nil
}

// awaitProbes lets a script take a healthy daemon to be listening to its probes.
func awaitProbes(benches []*bench) {
	deadline := time.Now().Add(settleTimeout)
	for slices.ContainsFunc(benches, (*bench).Opening) && time.Now().Before(deadline) {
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

// redacted leaves out whatever part of a URL could hold a secret.
func redacted(brokers []string) (safe []string) {
	for _, broker := range brokers {
		if parsed, err := url.Parse(broker); err == nil {
			safe = append(safe, parsed.Scheme+"://"+parsed.Host)
		}
	}
	return safe
}
