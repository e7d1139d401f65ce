// Package configs loads pliant's YAML configuration. The file reference.yaml,
// beside this package's source, explains every key.
package configs

import (
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/estimator"
)

// Config is a configuration that has been checked, with its defaults filled in.
type Config struct {
	MQTT MQTT
	HTTP HTTP
	Rigs []Rig
}

// MQTT says which broker to use, and under which topics.
type MQTT struct {
	// Brokers are URLs, tried in order, each with a port. If there are none,
	// the embedded broker runs.
	Brokers            []string
	Username, Password string
	Embedded           Embedded
	Prefix             string
}

// Embedded configures the embedded broker.
type Embedded struct {
	Listen string
}

// HTTP configures the HTTP server.
type HTTP struct {
	// Listen is empty if the server is off.
	Listen string
}

// Rig is one specimen and the probes on it.
type Rig struct {
	Name string
	Axes []string
	// Probes has one that gives both quantities, or one for each.
	Probes    []Probe
	Window    Window
	Estimator Estimator
	Publish   Publish
}

// Window limits the samples that an estimate rests on. A zero limit is none.
type Window struct {
	Samples int
	MaxAge  time.Duration
}

// Estimator holds the options of package estimator that a rig can set.
type Estimator struct {
	Method                    string
	Symmetric, FitOffset      bool
	RankTolerance, NoiseFloor float64
}

// Publish configures a rig's estimate topic.
type Publish struct {
	// MaxRate is in estimates a second. Zero means one for every sample.
	MaxRate float64
}

// Probe is one device. Exactly one of Serial and MQTT is set, and at least one
// of Force and Displacement.
type Probe struct {
	Serial *Serial
	MQTT   *Subscription
	// Format is "text" or "json".
	Format              string
	Force, Displacement *Quantity
	// Time is nil if a sample's time is that of its arrival.
	Time *Time
	// Exact is set if the fields are the default ones, which must then be all
	// that a record holds.
	Exact bool
}

// Serial is a serial port.
type Serial struct {
	Port string
	Baud int
}

// Subscription is an MQTT topic, which may hold wildcards.
type Subscription struct {
	Topic string
}

// Quantity locates a force or a displacement. Each slice has one element an axis.
type Quantity struct {
	Fields []string
	// Units has an empty SI symbol and a factor of 1 where none was declared.
	Units []acquire.Unit
	Scale []float64
}

// Time locates the time of a sample.
type Time struct {
	Field string
	Unit  acquire.Unit
	// Clock is "unix" or "device".
	Clock string
}

// Default returns the settings of a file that sets nothing. It has no rigs.
func Default() *Config {
	return &Config{
		MQTT: MQTT{Embedded: Embedded{Listen: "127.0.0.1:1883"}, Prefix: "pliant"},
		HTTP: HTTP{Listen: "127.0.0.1:8080"},
	}
}

// DefaultRig returns the settings of a rig that has only a name. It has no probes.
func DefaultRig(name string) Rig {
	return Rig{
		Name:      name,
		Axes:      []string{"x", "y", "z"},
		Window:    Window{Samples: 1000},
		Estimator: Estimator{Method: string(estimator.MinNorm), RankTolerance: estimator.DefaultRankTolerance},
	}
}
