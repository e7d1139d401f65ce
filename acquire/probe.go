package acquire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"time"
)

const (
	firstRetry, lastRetry = 250 * time.Millisecond, time.Second
	// maxValue is the limit of the stages downstream, and beyond any sensor.
	maxValue = 1e100
)

// ProbeOptions describe a probe. Its format must yield the forces, then the
// displacements, then the time, leaving out whichever the probe does not give.
type ProbeOptions struct {
	Transport Transport
	Format    Format
	// ForceScale and DisplacementScale hold one factor for each value, which
	// converts it to SI. One of them may be empty.
	ForceScale, DisplacementScale []float64
	// Clock, if set, reads the time field. Otherwise a sample's time is its arrival.
	Clock Clock
	// Advice is what to tell the user if input arrives but none of it decodes.
	Advice string
	// Logger is slog.Default() if nil.
	Logger *slog.Logger

	// ForceCalibration and DisplacementCalibration apply after the scales.
	ForceCalibration, DisplacementCalibration Calibration
	// Delay is how long before its time a reading was really taken, as by a filter.
	Delay time.Duration
	// FrameNames, if set, finds the names of coordinate frames in a message.
	FrameNames func(message []byte) Frames
}

// Probe is a [Source] that reads one device. It reopens a link that fails, and
// counts, logs at a limited rate and skips the input that it cannot use.
type Probe struct {
	options ProbeOptions
	scale   []float64
	health  *health
}

// NewProbe returns a probe, or an error if an option is missing or does not fit.
func NewProbe(options ProbeOptions) (*Probe, error) {
	scale := slices.Concat(options.ForceScale, options.DisplacementScale)
	if options.Transport == nil || options.Format == nil || len(scale) == 0 {
		return nil, errors.New("a probe needs a transport, a format and a scale for at least one value")
	}
	if err := errors.Join(options.ForceCalibration.check(len(options.ForceScale)),
		options.DisplacementCalibration.check(len(options.DisplacementScale))); err != nil {
		return nil, err
	}
	health := newHealth(cmp.Or(options.Logger, slog.Default()), cmp.Or(options.Advice, "check the format"))
	return &Probe{options: options, scale: scale, health: health}, nil
}

// Status returns a snapshot. It may be called at any time.
func (p *Probe) Status() ProbeStatus { return p.health.snapshot() }

// finiteTransport is a transport whose input can come to an end.
type finiteTransport interface{ Ended(err error) bool }

// Run implements [Source]. It also returns when the input has ended for good,
// which a transport reports with the optional method Ended(error) bool.
func (p *Probe) Run(ctx context.Context, emit func(Sample)) {
	defer p.health.setState(Closed, "")
	for wait := firstRetry; ; wait = min(2*wait, lastRetry) {
		began := time.Now()
		err := p.options.Transport.Receive(ctx, receiver{p, emit})
		if ctx.Err() != nil {
			return
		}
		if finite, ok := p.options.Transport.(finiteTransport); ok && finite.Ended(err) {
			return
		}
		p.health.setState(Down, fmt.Sprint(err))
		if time.Since(began) > lastRetry {
			wait = firstRetry
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// sample converts one record.
func (p *Probe) sample(arrival time.Time, values []float64) (sample Sample, err error) {
	forces, count := len(p.options.ForceScale), len(p.scale)
	want := count
	if p.options.Clock != nil {
		want++
	}
	if len(values) != want {
		return sample, Malformed.Errorf("the format gave %d values, not %d", len(values), want)
	}
	for i, scale := range p.scale {
		if !(math.Abs(values[i]*scale) <= maxValue) {
			return sample, OutOfRange.Errorf("%v is no reading", values[i])
		}
		values[i] *= scale
	}
	if sample.Force, err = p.options.ForceCalibration.apply("force", values[:forces:forces]); err != nil {
		return sample, err
	}
	if sample.Displacement, err = p.options.DisplacementCalibration.apply("displacement", values[forces:count]); err != nil {
		return sample, err
	}
	if p.options.Clock != nil {
		arrival, err = p.options.Clock.Time(values[count], arrival)
	}
	sample.Time = arrival.Add(-p.options.Delay)
	return sample, err
}

// receiver keeps the methods of Receiver out of Probe's own.
type receiver struct {
	*Probe
	emit func(Sample)
}

func (r receiver) Opened() { r.health.setState(Open, "") }

func (r receiver) Frame(arrival time.Time, data []byte) {
	var names Frames
	if r.options.FrameNames != nil {
		names = r.options.FrameNames(data)
	}
	for values, err := range r.options.Format.Decode(data) {
		var sample Sample
		if err == nil {
			sample, err = r.sample(arrival, values)
		}
		if err != nil {
			r.health.reject(err, data)
			continue
		}
		r.health.accept(arrival)
		sample.Frames = names
		r.emit(sample)
	}
}

func (r receiver) Reject(err error) { r.health.reject(err, nil) }
