// Package acquire turns what probes send into samples in SI units.
//
// A [Probe] joins a [Transport], which delivers frames and knows no format, to a
// [Format], which finds numbers in frames and knows no transport. A [Pairing]
// joins probes that each give part of a sample, and a [Conditioner] measures the
// result from its zero. The packages below this one hold the transports, the
// formats, the device drivers, a reader of table files and a simulator.
package acquire

import (
	"context"
	"fmt"
	"iter"
	"time"
)

// Sample is what a rig measured at one moment. A probe that gives only one of
// the quantities leaves the other empty.
type Sample struct {
	Time                time.Time
	Force, Displacement []float64
	// TimeProblem, unless empty, says why the times by which this sample was put
	// together cannot be believed, and what to do about it.
	TimeProblem string
	// Wrench and Pose are all six axes of a robot arm, whichever of them the rig
	// has, or else nil. They are a force and a torque, and a position and a
	// rotation vector. [Sample.OnAxes] sets them.
	Wrench, Pose []float64
	// Frames holds the names that came with the sample, if any did.
	Frames Frames
}

// Source is a stream of samples.
type Source interface {
	// Run passes each sample to emit, one at a time, until ctx ends or the
	// input does. The sample's slices are emit's to keep. A source recovers from
	// its own faults.
	Run(ctx context.Context, emit func(Sample))
}

// Transport carries frames, such as lines or messages, from a device.
type Transport interface {
	// Receive opens the link and feeds to, from the calling goroutine, until
	// the link fails or ctx ends. It returns why, and may then be called again.
	Receive(ctx context.Context, to Receiver) error
}

// Receiver is what a transport reports to.
type Receiver interface {
	// Opened reports that the link is up and that no frame will be missed.
	Opened()
	// Frame delivers data, which is valid only during the call.
	Frame(arrival time.Time, data []byte)
	// Reject reports a frame that the transport had to discard.
	Reject(err error)
}

// Format finds numbers in frames.
//
// A [Probe] looks for two more methods, which a format need not have. If it has
// NewSession() Format, each opening of the link is decoded by a new result of
// that, which may remember earlier frames. If it has Warning() string, that is
// called after each reading, and says why it is in doubt, if it is.
type Format interface {
	// Decode yields, for each record in frame, either a new slice of the
	// selected values or the reason why there are none.
	Decode(frame []byte) iter.Seq2[[]float64, error]
}

// Cause says why input was rejected. It is what rejections are counted by.
type Cause string

const (
	// Malformed input does not hold the selected fields as numbers.
	Malformed Cause = "malformed"
	// OutOfRange input holds NaN, infinity, or a value or time too large to be real.
	OutOfRange Cause = "out_of_range"
	// TooLong input exceeds the transport's limit on a frame.
	TooLong Cause = "too_long"
	// Incomplete input was under way when the link opened or closed.
	Incomplete Cause = "incomplete"
	// Retained input is a stored MQTT message, of unknown age.
	Retained Cause = "retained"
	// Overflow input came faster than it could be taken.
	Overflow Cause = "overflow"
	// Checksum input is a stretch of bytes in which no sound frame was found.
	Checksum Cause = "checksum"
	// Overload input is a reading beyond the range of the sensor, by its own account.
	Overload Cause = "overload"
	// DeviceError input is a device's report that it has no reading to give.
	DeviceError Cause = "device_error"
	// Spike input lies outside the range that was declared valid.
	Spike Cause = "spike"
	// Lost input never arrived, as a gap in the device's own count shows.
	Lost Cause = "lost"
	// OutOfOrder input is a datagram that came twice, or after a later one.
	OutOfOrder Cause = "out_of_order"
)

// Rejection is an error with a cause. Any other error counts as Malformed.
type Rejection struct {
	Cause  Cause
	Detail string
	// Count, if more than 1, is how many readings the rejection stands for.
	Count uint64
}

// Error returns the detail.
func (r *Rejection) Error() string { return r.Detail }

// Errorf returns a [Rejection] with this cause.
func (c Cause) Errorf(format string, args ...any) error {
	return &Rejection{Cause: c, Detail: fmt.Sprintf(format, args...)}
}
