package rig

import (
	"fmt"
	"time"

	"example.com/pliant/acquire"
	"example.com/pliant/publish"
)

// enoughForTare is how many samples a tare waits for, if the probes are slow.
const enoughForTare = 10

// Command carries out a command after the samples that have arrived so far, and
// then calls reply. It does not block, and may be called at any time.
func (r *Rig) Command(command publish.Command, reply func(publish.Reply)) {
	if !r.queue.putTask(func() { r.carryOut(command, reply) }, false) {
		reply(publish.NewReply(r.config.Name, command, false, "the rig has stopped, or has too many commands waiting"))
	}
}

func (r *Rig) carryOut(command publish.Command, reply func(publish.Reply)) {
	ok, message := true, ""
	switch command {
	case publish.Tare:
		if r.taring == nil {
			r.beginTare(reply)
			r.timeTare()
			return
		}
		ok, message = false, "a tare is under way already"
	case publish.Reset:
		ok, message = r.cleared(r.engine.clear(), "the window is empty")
	case publish.Pause:
		r.show(func(s *shown) { s.paused = true })
		message = "samples are kept out of the window until resume"
	case publish.Resume:
		r.show(func(s *shown) { s.paused = false })
		message = "samples enter the window"
	default:
		reply(r.newReply(command, false, fmt.Sprintf("%.40q is no command; choose from: tare, reset, pause, resume", command)))
		return
	}
	reply(r.report(r.newReply(command, ok, message)))
}

// cleared follows the emptying of the window, and returns its outcome.
func (r *Rig) cleared(err error, success string) (ok bool, message string) {
	if err != nil {
		return false, err.Error()
	}
	r.recorder.cleared()
	r.show(func(s *shown) { s.latest, s.noiseFloor = nil, r.engine.noiseFloor() })
	return true, success
}

func (r *Rig) newReply(command publish.Command, ok bool, message string) publish.Reply {
	reply := publish.NewReply(r.config.Name, command, ok, message)
	reply.Seq = r.engine.seq
	return reply
}

func (r *Rig) report(reply publish.Reply) publish.Reply {
	r.recorder.command(reply)
	r.journal.command(reply)
	return reply
}

// taring is a tare that is under way.
type taring struct {
	acquire.Tare
	began time.Duration // by the stopwatch, at its first sample
	timer *time.Timer
	reply func(publish.Reply)
}

func (r *Rig) beginTare(reply func(publish.Reply)) {
	r.taring = &taring{Tare: acquire.Tare{Orientation: r.inputs.Orientation}, reply: reply}
	r.show(func(s *shown) { s.taring = true })
}

func (r *Rig) addToTare(s acquire.Sample, elapsed time.Duration) {
	if r.taring.Len() == 0 {
		r.taring.began = elapsed
	}
	if r.taring.timer == nil { // a tare at start waits for the probes, however long they take
		r.timeTare()
	}
	r.taring.Add(s)
}

// timeTare ends the tare even if no further sample comes to do that.
func (r *Rig) timeTare() {
	const recheck = 100 * time.Millisecond
	t, deadline := r.taring, time.Now().Add(r.config.Tare.Duration).Add(r.config.StaleAfter)
	check := func() {
		switch late := time.Now().After(deadline); {
		case r.taring != t:
		case t.Len() >= enoughForTare || (late && t.Len() > 0):
			r.completeTare()
		case late:
			r.endTare(false, "no sample came, so the zero is as it was; check the probes")
		default:
			t.timer.Reset(recheck)
		}
	}
	t.timer = time.AfterFunc(r.config.Tare.Duration, func() { r.queue.putTask(check, true) })
}

func (r *Rig) completeTare() {
	zero, noise := r.taring.Result()
	message := fmt.Sprintf("zeroed on %d samples, and the window is empty", r.taring.Len())
	r.endTare(r.cleared(r.engine.tare(zero, noise), message))
}

func (r *Rig) endTare(ok bool, message string) {
	t, reply := r.taring, r.newReply(publish.Tare, ok, message)
	if ok {
		reply.Noise = r.engine.noise
	}
	if r.taring = nil; t.timer != nil {
		t.timer.Stop()
	}
	r.show(func(s *shown) { s.taring = false })
	t.reply(r.report(reply))
}
