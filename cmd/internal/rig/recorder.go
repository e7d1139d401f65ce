package rig

import (
	"net/url"
	"strconv"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/background"
	"example.com/pliant/publish"
	"example.com/pliant/publish/record"
)

// fate is what became of a sample. A recording gives it as the detail "skipped".
type fate string

const (
	admitted    fate = ""
	keptAsIdle  fate = "idle"
	keptByPause fate = "paused"
	keptForTare fate = "taring"
	refused     fate = "rejected"
)

// recordingGrace is how long a disk that hangs may hold up the end of a rig.
const recordingGrace = 3 * time.Second

// recorder writes down all that a replay needs. Without a writer it does nothing.
type recorder struct {
	writer    *record.Writer
	engine    *Engine
	stopwatch *Stopwatch

	held    acquire.Sample // as it came, before the engine overwrote it
	hadZero bool           // the engine, before that sample
}

func newRecorder(engine *Engine, stopwatch *Stopwatch) (r recorder, err error) {
	r = recorder{engine: engine, stopwatch: stopwatch}
	if config := engine.config.Record; config.Directory != "" {
		r.writer, err = record.NewWriter(record.Options{
			Directory: config.Directory, FileSize: config.FileSize, TotalSize: config.TotalSize,
			Subject: engine.subject, Settings: encodeSettings(engine.config, engine.conditioner.Orientation),
		})
	}
	return r, err
}

func (r *recorder) start() (stop func()) {
	if r.writer == nil {
		return func() {}
	}
	stopWriter := background.Start(r.writer.Run)
	return func() {
		select {
		case <-stopWriter():
		case <-time.After(recordingGrace):
		}
	}
}

func (r *recorder) write(row record.Row) {
	if r.writer != nil {
		row.Elapsed, row.Seq = r.stopwatch.elapsed, r.engine.seq
		r.writer.Write(row)
	}
}

// hold comes before the engine sees a sample, and sample after.
func (r *recorder) hold(s acquire.Sample) {
	if r.writer != nil {
		r.held = acquire.Sample{Time: s.Time, Force: append(r.held.Force[:0], s.Force...), Displacement: append(r.held.Displacement[:0], s.Displacement...)}
		r.hadZero = r.engine.conditioner.Zero.Force != nil
	}
}

func (r *recorder) sample(f fate) {
	if r.writer == nil {
		return
	}
	row := record.Row{Kind: record.Sample, Time: r.held.Time, Force: r.held.Force, Displacement: r.held.Displacement}
	if f != admitted {
		row.Detail = url.Values{"skipped": {string(f)}}
	}
	if r.write(row); !r.hadZero { // the first orientation may have become the reference
		r.zero(row.Time)
	}
}

func (r *recorder) zero(at time.Time) {
	zero := r.engine.conditioner.Zero
	if zero.Force == nil {
		return
	}
	detail := url.Values{"tared": {strconv.FormatBool(r.engine.tared)}}
	for _, noise := range r.engine.noise {
		detail.Add("noise", strconv.FormatFloat(noise, 'g', -1, 64))
	}
	r.write(record.Row{Kind: record.Zero, Time: at, Force: zero.Force, Displacement: zero.Displacement, Detail: detail})
}

func (r *recorder) cleared() {
	r.zero(time.Now())
	r.write(record.Row{Kind: record.Clear, Time: time.Now()})
}

func (r *recorder) command(reply publish.Reply) {
	r.write(record.Row{Kind: record.Command, Time: time.Now(), Detail: url.Values{"command": {string(reply.Command)}, "ok": {strconv.FormatBool(reply.OK)}}})
}

func (r *recorder) estimate(m *publish.Message) {
	if r.writer == nil {
		return
	}
	detail := url.Values{}
	for _, warning := range m.Warnings {
		detail.Add("warning", string(warning.Code))
	}
	r.write(record.Row{Kind: record.Estimate, Time: r.engine.last, Estimate: m, Detail: detail})
}
