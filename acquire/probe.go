package acquire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

const (
	firstRetry, lastRetry = 250 * time.Millisecond, 2 * time.Second
	// maxValue is the limit of the stages downstream, and beyond any sensor.
	maxValue = 1e100
	// suspiciousRejections is more than a banner explains, if nothing has decoded.
	suspiciousRejections = 20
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
}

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
}

// Probe is a [Source] that reads one device. It reopens a link that fails, and
// counts, logs at a limited rate and skips the input that it cannot use.
type Probe struct {
	options ProbeOptions
	scale   []float64
	limit   rate.Sometimes

	mutex    sync.Mutex
	status   ProbeStatus
	rejected uint64
}

// NewProbe returns a probe, or an error if an option is missing.
func NewProbe(options ProbeOptions) (*Probe, error) {
	scale := slices.Concat(options.ForceScale, options.DisplacementScale)
	if options.Transport == nil || options.Format == nil || len(scale) == 0 {
		return nil, errors.New("a probe needs a transport, a format and a scale for at least one value")
	}
	options.Logger = cmp.Or(options.Logger, slog.Default())
	options.Advice = cmp.Or(options.Advice, "check the format")
	return &Probe{
		options: options,
		scale:   scale,
		limit:   rate.Sometimes{First: 3, Interval: 10 * time.Second},
		status:  ProbeStatus{State: Opening, Rejected: map[Cause]uint64{}},
	}, nil
}

// Status returns a snapshot. It may be called at any time.
func (p *Probe) Status() ProbeStatus {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	status := p.status
	status.Rejected = maps.Clone(status.Rejected)
	return status
}

// Run implements [Source].
func (p *Probe) Run(ctx context.Context, emit func(Sample)) {
	defer p.setState(Closed, "")
	for wait := firstRetry; ; wait = min(2*wait, lastRetry) {
		began := time.Now()
		err := p.options.Transport.Receive(ctx, receiver{p, emit})
		if ctx.Err() != nil {
			return
		}
		if p.setState(Down, fmt.Sprint(err)) {
			p.options.Logger.Warn("the probe is down; retrying", "error", err)
		}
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

func (p *Probe) setState(state ProbeState, problem string) (changed bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	changed = p.status.State != state || p.status.Problem != problem
	p.status.State, p.status.Problem = state, problem
	return changed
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
	sample = Sample{Time: arrival, Force: values[:forces:forces], Displacement: values[forces:count]}
	if p.options.Clock != nil {
		sample.Time, err = p.options.Clock.Time(values[count], arrival)
	}
	return sample, err
}

// receiver keeps the methods of Receiver out of Probe's own.
type receiver struct {
	*Probe
	emit func(Sample)
}

func (r receiver) Opened() {
	r.setState(Open, "")
	r.options.Logger.Info("the probe is open")
}

func (r receiver) Frame(arrival time.Time, data []byte) {
	for values, err := range r.options.Format.Decode(data) {
		var sample Sample
		if err == nil {
			sample, err = r.sample(arrival, values)
		}
		if err != nil {
			r.reject(err, data)
			continue
		}
		r.mutex.Lock()
		r.status.Accepted++
		r.status.Problem = ""
		r.mutex.Unlock()
		r.emit(sample)
	}
}

func (r receiver) Reject(err error) { r.reject(err, nil) }

func (p *Probe) reject(err error, frame []byte) {
	cause := Malformed
	if rejection, ok := errors.AsType[*Rejection](err); ok {
		cause = rejection.Cause
	}
	p.mutex.Lock()
	p.status.Rejected[cause]++
	p.rejected++
	total := p.rejected
	hopeless := p.status.Accepted == 0 && p.status.Problem == "" && (total >= suspiciousRejections || cause == TooLong)
	if hopeless {
		p.status.Problem = "input arrives but none of it decodes; " + p.options.Advice
	}
	problem := p.status.Problem
	p.mutex.Unlock()

	if hopeless {
		p.options.Logger.Error(problem, "error", err)
	}
	p.limit.Do(func() {
		details := []any{"cause", cause, "error", err, "rejected", total}
		if frame != nil {
			details = append(details, "input", string(frame[:min(len(frame), 120)]))
		}
		p.options.Logger.Warn("skipped input", details...)
	})
}
